"""Section 2: the modal decomposition."""

import sympy as sp

import verify
from proofs_checks.model import one_mode
from proofs_checks.model.one_mode import Expr, b, c, eigenvalue, f, n, phi, q, sigma, u, x, z
from verify import Result, all_of, cited, claim, identity, inequality, integral

# The mode 0, and a symbolic n >= 1.
INDICES = (0, n)
ROD = (x, 0, sp.pi)

verify.unchecked(
    ["HeatBVP", "Output", "fSector"],
    "They define the plant, its output and the class of nonlinearities.",
    definition=True,
)


@claim(
    "modal.eigenpairs",
    r"$\varphi_0=1/\sqrt\pi$ and $\varphi_n=\sqrt{2/\pi}\cos nx$ satisfy "
    r"$-\varphi_n''=n^2\varphi_n$ and $\varphi_n'(0)=\varphi_n'(\pi)=0$.",
    title="The eigenpairs",
    source="sec:modalDecomposition",
)
def eigenpairs() -> Result:
    equation = [identity(-phi(k).diff(x, 2), eigenvalue(k) * phi(k)) for k in INDICES]
    ends = [identity(phi(k).diff(x), 0, given=sp.Eq(x, end)) for k in INDICES for end in ROD[1:]]
    return all_of({"the equation": all_of(equation), "the ends": all_of(ends)})


@claim(
    "modal.orthonormal",
    r"The $\varphi_n$ are orthonormal in $L^2(0,\pi)$.",
    title="Orthonormality",
    source="sec:modalDecomposition",
)
def orthonormal() -> Result:
    gap = sp.Symbol("k", integer=True, positive=True)
    norms = [integral(phi(k) ** 2, ROD, 1) for k in INDICES]
    products = [integral(phi(k) * phi(k + gap), ROD, 0) for k in INDICES]
    return all_of({"norms": all_of(norms), "products": all_of(products)})


@claim(
    "cited.cosine-basis",
    r"The $\varphi_n$ are complete in $L^2(0,\pi)$. For $z\in H^1$ the series $\sum z_n\varphi_n$ "
    r"converges absolutely and uniformly to $z$, and $\sum\lambda_nz_n^2$ is finite.",
    title="The cosine series",
    source="modalDecomposition",
)
def cosine_basis() -> Result:
    return cited("the Fourier series of the even, 2 pi-periodic extension of z, which is in H^1")


@claim(
    "modal.coefficients",
    r"$b_n=\varphi_n(\pi)$ is $1/\sqrt\pi$ for $n=0$ and $(-1)^n\sqrt{2/\pi}$ for $n\ge1$. "
    r"$c_n=\varphi_n(0)$ is $1/\sqrt\pi$ for $n=0$ and $\sqrt{2/\pi}$ for $n\ge1$.",
    title="The input and output coefficients",
    source=["modalDecomposition", "notations"],
)
def coefficients() -> Result:
    return all_of(
        {
            "b": all_of(identity(phi(k), b(k), given=sp.Eq(x, sp.pi)) for k in INDICES),
            "c": all_of(identity(phi(k), c(k), given=sp.Eq(x, 0)) for k in INDICES),
        }
    )


@claim(
    "modal.by-parts",
    r"If $z_x(0)=0$ and $z_x(\pi)=u$, then $\langle z_{xx},\varphi_n\rangle=b_nu-\lambda_nz_n$.",
    title="Integration by parts",
    source=["BC", "modalDecomposition"],
    rests_on=["modal.eigenpairs", "modal.coefficients"],
)
def by_parts() -> Result:
    state, (near, far) = sp.Function("z")(x), sp.symbols("z_0 z_pi", real=True)

    def flux(k: Expr, height: Expr, slope: Expr) -> Expr:
        return slope * phi(k) - height * phi(k).diff(x)

    def integrand(k: Expr, profile: Expr) -> Expr:
        return (profile.diff(x, 2) + eigenvalue(k) * profile) * phi(k)

    exact = [identity(flux(k, state, state.diff(x)).diff(x), integrand(k, state)) for k in INDICES]
    ends = [
        identity(flux(k, far, u).subs(x, sp.pi) - flux(k, near, 0).subs(x, 0), b(k) * u)
        for k in INDICES
    ]
    example = all_of(integral(integrand(k, u * x**2 / (2 * sp.pi)), ROD, b(k) * u) for k in INDICES)
    proof = all_of({"the integrand is a derivative": all_of(exact), "of this": all_of(ends)})
    return verify.cross_checked(proof, example)


@claim(
    "modal.decomposition",
    r"The modes obey $\dot z_n=-(\lambda_n-q)z_n+b_nu+f_n$, and $y=\sum c_nz_n$. The first $N$ of "
    r"them give $\dot z^N=Az^N+Bu+F$ and $y=Cz^N+\zeta$, with "
    r"$\zeta=\sqrt{2/\pi}\sum_{n\ge N}z_n$.",
    title="The modal decomposition",
    source=[
        "PDE",
        "modalDecomposition",
        "HeatModalDecomposition",
        "Nmodes",
        "residue",
        "output",
        "notations",
    ],
    rests_on=["modal.by-parts", "modal.orthonormal", "cited.cosine-basis", "cited.well-posedness"],
)
def decomposition() -> Result:
    diffusion = one_mode.b_n * u - one_mode.lam * z
    diagonal = one_mode.mode_rate().diff(z)
    return all_of(
        {
            "the projected equation": identity(diffusion + q * z + f, one_mode.mode_rate()),
            "the diagonal of A": identity(diagonal, q - one_mode.lam),
            "the residue's coefficients": identity(phi(n).subs(x, 0), sp.sqrt(2 / sp.pi)),
        }
    )


@claim(
    "modal.order",
    r"If $N^2>q+\sigma$, then $\lambda_n>q+\sigma$ for all $n\ge N$: every unstable mode is among "
    r"the first $N$.",
    title="The residual modes are stable",
    source="N",
)
def order() -> Result:
    return inequality(eigenvalue(n), ">", q + sigma, given=one_mode.residual())


@claim(
    "modal.rescaling",
    r"If $w_t=\kappa w_{xx}+qw+f$ on $[x_1,x_1+\ell]$, then $\tilde z(x,t)=w(ax-x_0,bt)$ with "
    r"$a=\ell/\pi$, $b=a^2/\kappa$ and $x_0=-x_1$ obeys the paper's equation on $[0,\pi]$, with "
    r"$bq$ for $q$, $bf$ for $f$, and $au$ for $u$.",
    title="Other lengths and diffusivities",
    source="sec:modalDecomposition",
)
def rescaling() -> Result:
    length, kappa = sp.symbols("ell kappa", positive=True)
    t, start, place, time, w, w_x, w_xx = sp.symbols("t x_1 X T w w_x w_xx", real=True)
    space, clock, shift = length / sp.pi, (length / sp.pi) ** 2 / kappa, -start
    # The derivatives at any one point depend only on the Taylor polynomial of w there.
    dx, dt = space * x - shift - place, clock * t - time
    rescaled = w + w_x * dx + w_xx * dx**2 / 2 + (kappa * w_xx + q * w + f) * dt
    there = {x: (place + shift) / space, t: time / clock}
    rate, equation = rescaled.diff(t), rescaled.diff(x, 2) + clock * (q * rescaled + f)
    return all_of(
        {
            "the equation": identity(rate.subs(there), equation.subs(there)),
            "the flux": identity(rescaled.diff(x).subs(there), space * w_x),
            "the near end": identity((dx + place).subs(x, 0), start),
            "the far end": identity((dx + place).subs(x, sp.pi), start + length),
        }
    ).noting(
        "The paper gives the change of variables alone. It also multiplies q and sigma by b and "
        "the input by a, and divides a sampling period by b."
    )
