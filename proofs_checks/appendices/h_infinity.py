"""From a dissipation inequality to the Riccati equations: the end of Appendices A and B."""

import sympy as sp

from proofs_checks.model.closed_loop import FREE, square
from verify import (
    Finding,
    Matrix,
    Result,
    all_of,
    cited,
    claim,
    compare,
    fails,
    matrix_identity,
    matrix_inequality,
)

_I, _ONE, _WEIGHT = FREE.I, Matrix.identity(1), sp.sqrt(FREE.sigma / FREE.gamma)
B_1 = Matrix.block([[Matrix.zero("N", 1), _WEIGHT * _I]])
D_21 = Matrix.block([[_ONE, Matrix.zero(1, "N")]])
C_1 = Matrix.block([[_WEIGHT * _I], [Matrix.zero(1, "N")]])
D_12 = Matrix.block([[Matrix.zero("N", 1)], [_ONE]])
w = Matrix.block([[FREE.zeta], [sp.sqrt(FREE.gamma / FREE.sigma) * FREE.F]])
_BOTH = ["prop:sigma:proof", "prop:N:proof"]


@claim(
    "hinf.standard-form",
    r"At any order, with $w=\mathrm{col}\{\zeta,\sqrt{\gamma/\sigma}F\}$, the printed $B_1$, "
    r"$C_1$, $D_{12}$ and $D_{21}$ reproduce the plant, and $\gamma^{-2}|w|^2-|\tilde z|^2="
    r"\frac{\zeta^2}{\gamma^2}+\frac{|F|^2}{\gamma\sigma}-u^2-\frac\sigma\gamma|z^N|^2$.",
    title="The standard H-infinity form",
    source=[*_BOTH, "HinfSigma", "HinfN+1"],
)
def standard_form() -> Result:
    p = FREE
    controlled = C_1 @ p.z + D_12 @ p.u
    plant = matrix_identity(p.A @ p.z + B_1 @ w + p.B @ p.u, p.z_rate)
    output = matrix_identity(p.C @ p.z + D_21 @ w, p.y)
    supply = matrix_identity(p.gamma**-2 * square(w) - square(controlled), p.supply)
    return all_of([plant, output, supply])


@claim(
    "hinf.riccati",
    r"That form is normalised ($D_{12}^\top D_{12}=1=D_{21}D_{21}^\top$, $D_{12}^\top C_1=0$, "
    r"$B_1D_{21}^\top=0$), and its two $H_\infty$ Riccati equations at the level $\gamma^{-1}$ are "
    r"those of Theorem 1.",
    title="The H-infinity Riccati equations are Theorem 1's",
    source=_BOTH,
    rests_on="hinf.standard-form",
)
def riccati_equations() -> Result:
    p = FREE
    A, B, C, X, Z, level = p.A, p.B, p.C, p.X, p.Z, 1 / p.gamma
    control = X @ A + A.T @ X - X @ (B @ B.T - B_1 @ B_1.T / level**2) @ X + C_1.T @ C_1
    filtering = Z @ A.T + A @ Z - Z @ (C.T @ C - C_1.T @ C_1 / level**2) @ Z + B_1 @ B_1.T
    sides = [(D_12.T @ D_12, 1), (D_21 @ D_21.T, 1), (D_12.T @ C_1, 0), (B_1 @ D_21.T, 0)]
    sides += [(control, p.ARE4X), (filtering, p.ARE4Z)]
    return all_of(matrix_identity(*pair) for pair in sides)


@claim(
    "cited.h-infinity",
    r"Let a normalised plant have $(A,B)$ and $(A,B_1)$ controllable, and $(A,C)$ and $(A,C_1)$ "
    r"observable. Some internally stabilizing linear controller gives it an $L^2$ gain strictly "
    r"below $\gamma^{-1}$ exactly when its two Riccati equations have stabilizing solutions "
    r"$X\ge0$ and $Z\ge0$ with $\rho(XZ)<\gamma^{-2}$.",
    title="The H-infinity synthesis theorem",
    source=_BOTH,
    rests_on="cited.hautus",
)
def synthesis() -> Result:
    return cited("standard H-infinity theory; the paper cites Green and Limebeer, Theorem 8.3.2")


@claim(
    "cited.bounded-real",
    r"A linear system with state $x$ is stable, with an $L^2$ gain strictly below $\gamma^{-1}$, "
    r"exactly when, for some positive definite quadratic form $V(x)$, "
    r"$\gamma^{-2}|w|^2-|\tilde z|^2-\dot V$ is a positive definite form in $x$ and $w$.",
    title="The strict bounded real lemma",
    source=_BOTH,
)
def bounded_real() -> Result:
    return cited("the bounded real lemma, in its standard form as a strict matrix inequality")


@claim(
    "hinf.definite",
    r"If $X$ is symmetric and $Xv=0$, the left side of its Riccati equation has the quadratic form "
    r"$\frac\sigma\gamma|v|^2$ at $v$, and likewise for $Z$. So for $\sigma>0$ the non-negative "
    r"solutions are positive definite.",
    title="The solutions are positive definite",
    source=_BOTH,
)
def definite() -> Result:
    p = FREE.where(X=Matrix("X", "N", symmetric=True), Z=Matrix("Z", "N", symmetric=True))
    v = Matrix("v", "N", 1)
    parts, form = [], p.sigma / p.gamma * square(v)
    for equation, solution in ((p.ARE4X, p.X), (p.ARE4Z, p.Z)):
        in_kernel = solution @ v == 0
        parts.append(matrix_identity(v.T @ equation @ v, form, given=in_kernel))
        # So a solution has no kernel.
        parts.append(matrix_inequality(square(v), "<=", 0, given=[in_kernel, equation == 0]))
    return all_of(parts)


@claim(
    "prop2.strictness-gap",
    r"A gain of at most $\gamma^{-1}$ does not give the strict conclusion. For $A=\sigma=\frac14$ "
    r"and $B=C=\gamma=1$, the stabilizing controller $u=-y$ has $\|\tilde z\|\le\gamma^{-1}\|w\|$, "
    r"yet the stabilizing solutions are $X=Z=1$, and $\rho(XZ)<\gamma^{-2}$ fails.",
    title="A non-strict bound does not give the strict conditions",
    source=[*_BOTH, "HinfSigma", "HinfN+1"],
    rests_on=["hinf.standard-form", "cited.riccati-uniqueness"],
    finding=Finding(
        title="Two appendices draw a strict conclusion from a non-strict bound",
        weight="gap",
        printed=r"A controller with $\|\tilde z\|\le\gamma^{-1}\|w\|$ exists, so the Riccati "
        r"equations have stabilizing solutions with $\rho(XZ)<\gamma^{-2}$.",
        why=r"That conclusion needs a gain strictly below $\gamma^{-1}$. For a scalar plant in the "
        r"same standard form, with $A=\sigma=\frac14$ and $B=C=\gamma=1$, the controller $u=-y$ "
        r"meets the non-strict bound, while $\rho(XZ)=\gamma^{-2}$ exactly.",
        repair="Keep the squares that the proofs drop. With a strict margin they make a positive "
        "definite form, so the loop is stable and its gain is strictly below the bound. For "
        "Proposition 1 the margin comes from the strict Riccati inequalities; for Proposition 2, "
        r"from the converse half of the $H_\infty$ theorem with $N$ modes.",
        consequence="The two proofs need this further step, which goes through. The example is "
        "not an instance of the heat equation, and it refutes neither proposition.",
        repaired_by=["prop1.strict", "prop2.strict"],
        affects=["prop1.proof", "prop2.proof"],
    ),
)
def strictness_gap() -> Result:
    a, sigma, gamma, X = sp.Rational(1, 4), sp.Rational(1, 4), sp.Integer(1), sp.Integer(1)
    one, (z, F) = Matrix.identity(1), (Matrix(name, 1) for name in "zF")
    p = FREE.where(I=one, A=a * one, B=one, C=one, X=X * one, Z=X * one, z=z, F=F)
    p = p.where(gamma=gamma, sigma=sigma, u=-p.y)
    return all_of(
        {
            "u = -y stabilizes": compare(a - 1, "<", 0),
            "the supply exceeds the rate of z^2": matrix_inequality(
                2 * z @ p.z_rate, "<=", p.supply
            ),
            "X and Z solve": all_of(matrix_identity(each, 0) for each in (p.ARE4X, p.ARE4Z)),
            "they are stabilizing": compare(a - (1 - gamma * sigma) * X, "<", 0),
            "the spectral condition fails": fails(compare(X * X, "<", gamma**-2)),
        }
    )
