"""Appendix A: the algebra in the proof of Proposition 1, for every N."""

import sympy as sp

import verify
from proofs_checks.model.closed_loop import DESIGNED, FREE, GAINS_EXIST, letters, square
from proofs_checks.model.psi import selectors
from proofs_checks.model.signs import form_is_not_positive, named, squares_are_not_negative
from verify import (
    Finding,
    Matrix,
    Result,
    all_of,
    cited,
    claim,
    compare,
    matrix_identity,
    matrix_inequality,
)

SOURCE = "prop:sigma:proof"
UNSTABLE = letters("N0").where(sigma=0)
epsilon, delta = sp.symbols("epsilon delta", positive=True)
# The norm of the matrix with a tilde.
norm = sp.Symbol("norm", positive=True)


def perturbed(for_X: sp.Symbol, for_Z: sp.Symbol) -> list:
    """The equations of the matrices with a tilde, which are X and Z here."""
    I, A, B, C, X, Z = FREE.I, FREE.A, FREE.B, FREE.C, FREE.X, FREE.Z
    control, filtering = X @ A + A.T @ X - X @ B @ B.T @ X, Z @ A.T + A @ Z - Z @ C.T @ C @ Z
    return [control == -for_X * I, filtering == -for_Z * I]


@claim(
    "cited.gramians",
    r"If $-A_0$ is stable, $(A_0,B_0)$ is controllable and $(A_0,C_0)$ is observable, the two "
    r"Gramians $G$ and $H$ are positive definite, with $A_0G+GA_0^\top=B_0B_0^\top$ and "
    r"$A_0^\top H+HA_0=C_0^\top C_0$.",
    title="The Gramians solve Lyapunov equations",
    source="X0Z0",
    rests_on="cited.hautus",
)
def gramians() -> Result:
    return cited("the Lyapunov equations of the controllability and observability Gramians")


@claim(
    "prop1.lyapunov-to-riccati",
    r"$X_0=G^{-1}$ and $Z_0=H^{-1}$ solve the Riccati equations at $\sigma=0$. Their closed loops "
    r"are similar to $-A_0^\top$ and $-A_0$, so they are stabilizing.",
    title="The inverses of the Gramians solve the Riccati equations",
    source="X0Z0",
    rests_on="cited.gramians",
)
def lyapunov_to_riccati() -> Result:
    G, H = Matrix("G", "N0", positive=True), Matrix("H", "N0", positive=True)
    p = UNSTABLE.where(X=G.inv(), Z=H.inv())
    A, B, C = p.A, p.B, p.C
    of_G, of_H = A @ G + G @ A.T == B @ B.T, A.T @ H + H @ A == C.T @ C
    return all_of(
        [
            matrix_identity(p.ARE4X, 0, given=of_G),
            matrix_identity(p.ARE4Z, 0, given=of_H),
            matrix_identity(A - B @ B.T @ p.X, -G @ A.T @ G.inv(), given=of_G),
            matrix_identity(A.T - C.T @ C @ p.Z, -H @ A @ H.inv(), given=of_H),
        ]
    )


@claim(
    "prop1.padding",
    r"$X=\mathrm{diag}\{X_0,0\}$ and $Z=\mathrm{diag}\{Z_0,0\}$ solve the Riccati equations at "
    r"$\sigma=0$ for any $N>N_0$. Then $XZ=\mathrm{diag}\{X_0Z_0,0\}$, and $K$ and $L$ are those "
    r"of order $N_0$, padded with zeros.",
    title="Padding the solutions with zeros",
    source=[SOURCE, "cor:linear"],
    rests_on="prop1.lyapunov-to-riccati",
)
def padding() -> Result:
    def padded(M: Matrix) -> Matrix:
        return Matrix.block([[M, 0], [0, Matrix.zero("m")]])

    p0 = UNSTABLE.designed()
    A = Matrix.block([[p0.A, 0], [0, Matrix("A_stable", "m")]])
    B = Matrix.block([[p0.B], [Matrix("B_stable", "m", 1)]])
    C = Matrix.block([[p0.C, Matrix("C_stable", 1, "m")]])
    p = letters(A.shape[0]).where(A=A, B=B, C=C, X=padded(p0.X), Z=padded(p0.Z), sigma=0).designed()
    sides = [(p.ARE4X, padded(p0.ARE4X)), (p.ARE4Z, padded(p0.ARE4Z))]
    sides += [(p.X @ p.Z, padded(p0.X @ p0.Z)), (p.K, Matrix.block([[p0.K, Matrix.zero(1, "m")]]))]
    L = Matrix.block([[p0.L], [Matrix.zero("m", 1)]])
    gain = matrix_identity(p.L, L, given=p0.coupling.invertible())
    return all_of([*(matrix_identity(*pair) for pair in sides), gain])


@claim(
    "cited.riccati-continuity",
    r"With $-\varepsilon I$ on the right, each Riccati equation at $\sigma=0$ has a positive "
    r"definite solution, which tends to $X$, or $Z$, as $\varepsilon\to0$. As $\gamma$ is "
    r"continuous in $\sigma$, strict inequalities at $\sigma=0$ persist for small $\sigma$.",
    title="The perturbed solutions exist and converge",
    source=SOURCE,
)
def continuity() -> Result:
    return cited("Lancaster and Rodman (1995), Theorem 9.1.1; Ran and Rodman (1988), Theorem 2.1")


@claim(
    "prop1.inequalities",
    r"At $\tilde X$ the left side of its Riccati equation is "
    r"$-\varepsilon I+\sigma(\gamma\tilde X^2+\gamma^{-1}I)$, which is negative for small "
    r"$\sigma$, and likewise at $\tilde Z$.",
    title="The Riccati inequalities",
    source="ARE:tilde",
    rests_on="cited.riccati-continuity",
)
def inequalities() -> Result:
    p, parts = FREE, []
    small = p.sigma * (p.gamma * norm**2 + 1 / p.gamma) < epsilon
    for left, P, of in zip(
        (p.ARE4X, p.ARE4Z), (p.X, p.Z), perturbed(epsilon, epsilon), strict=True
    ):
        value = -epsilon * p.I + p.sigma * (p.gamma * P**2 + p.I / p.gamma)
        parts.append(matrix_identity(left, value, given=of))
        parts.append(matrix_inequality(left, "<", 0, given=[of, norm**2 * p.I >= P**2, small]))
    return all_of(parts)


@claim(
    "prop1.error-bracket",
    r"If the right sides are $-\delta I$ for $\tilde X$ and $-\varepsilon I$ for $\tilde Z$, the "
    r"largest value of the error's bracket is the form in $e^N$ of $\delta I-\varepsilon"
    r"\gamma^{-2}\tilde Z^{-2}+\sigma(\gamma^{-3}\tilde Z^{-2}-\gamma\tilde X^2)$. It is negative "
    r"if $\delta<\varepsilon(\gamma\|\tilde Z\|)^{-2}$ and $\sigma$ is small.",
    title="The error's bracket under the Riccati inequalities",
    source=[SOURCE, "ARE:tilde"],
    rests_on=["theorem1.error-squares", "cited.riccati-continuity"],
)
def error_bracket() -> Result:
    p, gamma = DESIGNED, DESIGNED.gamma
    in_sigma = gamma**-3 * p.Z**-2 - gamma * p.X**2
    form = delta * p.I - epsilon * gamma**-2 * p.Z**-2 + p.sigma * in_sigma
    given = [*perturbed(delta, epsilon), GAINS_EXIST]
    small = [norm**2 * p.I >= p.Z**2, p.sigma < gamma * (epsilon - delta * (gamma * norm) ** 2)]
    return all_of(
        {
            "the form is negative": matrix_inequality(form, "<", 0, given=small),
            "the bracket is it, less squares": matrix_identity(
                p.Vedot, p.e.T @ form @ p.e - p.dropped_squares, given=given
            ),
            "the squares": squares_are_not_negative(),
        }
    )


@claim(
    "prop1.error-bracket-gap",
    r"The two Riccati inequalities do not make the error's bracket non-positive. For $q=2$ and "
    r"$N=58$ the spectral condition holds at $\sigma=0$, but $\gamma Z_{00}>1$; so for all small "
    r"$\varepsilon$ and smaller $\sigma$ the bracket is positive at some $e^N$, $\zeta$ and $F$.",
    title="The Riccati inequalities leave the error's bracket indefinite",
    source=[SOURCE, "ARE:tilde"],
    rests_on=["prop1.error-bracket", "cited.riccati-continuity"],
    finding=Finding(
        title="The Riccati inequalities do not bound the error's bracket",
        weight="gap",
        printed=r"The inequalities for $\tilde X$ and $\tilde Z$ guarantee that the brackets of "
        r"the state and of the error are not positive.",
        why=r"The error's bracket is governed by $\gamma^{-2}\tilde Z^{-1}R_Z\tilde Z^{-1}-R_X$, "
        r"where $R_X<0$ and $R_Z<0$ are the two left sides, so $R_X$ enters with the wrong sign. "
        r"With one $\varepsilon$ for both, as printed, this tends to "
        r"$\varepsilon(I-\gamma^{-2}\tilde Z^{-2})$ as $\sigma\to0$, which has a positive "
        r"direction when $\gamma\|\tilde Z\|>1$. That happens at $q=2$ and $N=58$, where the "
        r"spectral condition, the only demand that the proof makes of $N$, holds.",
        repair=r"Perturb the equation of $\tilde X$ by some $\delta<\varepsilon(\gamma\|\tilde Z\|)"
        r"^{-2}$ instead of $\varepsilon$, or take $N$ so large that $\gamma\|Z_0\|<1$.",
        consequence="One step in the proof of Proposition 1 needs a further condition, which can "
        "always be met. The proposition, which asks only for a large enough order, is unaffected.",
        repaired_by=["prop1.error-bracket"],
        affects=["prop1.proof"],
    ),
)
def error_bracket_gap() -> Result:
    design = verify.design(q=2, sigma=0, modes=58, certify_controller=False)
    if not design.proved:
        return design
    # At e = Z v, where v is the first unit vector.
    p, v = FREE.where(sigma=0), Matrix("v", "N", 1)
    form, value = (p.Z @ v).T @ p.equation_of_Y @ p.Z @ v, square(p.Z @ v) - square(v) / p.gamma**2
    direction = matrix_identity(form, epsilon * value, given=perturbed(epsilon, epsilon))
    corner = compare(design.values["Z"][0, 0], ">", 1 / design.values["gamma"].lower)
    large = [square(v) == 1, v.T @ p.Z @ v > 1 / p.gamma]
    return all_of(
        {
            "spectral condition": design,
            "form": direction,
            "is positive": matrix_inequality(epsilon * value, ">", 0, given=large),
            "Z[0, 0] > 1/gamma": corner,
        }
    )


@claim(
    "prop1.bound-as-printed",
    r"If the brackets of the state and of the error are not positive, then $\dot{\tilde V}\le "
    r"u^2+\frac\sigma\gamma|z^N|^2-\frac1{\gamma\sigma}-\gamma^{-2}\zeta^2$.",
    title="The bound on the rate of the perturbed functional, as printed",
    source=SOURCE,
    finding=Finding(
        title="The bound on the derivative in Appendix A is misprinted",
        weight="misprint",
        printed=r"$\dot{\tilde V}\le u^2+\frac\sigma\gamma|z^N|^2-\frac1{\gamma\sigma}"
        r"-\gamma^{-2}\zeta^2$.",
        why=r"All four signs are reversed, and the third term lacks its factor $|F|^2$. At rest, "
        r"with every signal zero, it would read $0\le-\frac1{\gamma\sigma}$.",
        repair=r"$\dot{\tilde V}\le-u^2-\frac\sigma\gamma|z^N|^2+\frac1{\gamma\sigma}|F|^2"
        r"+\gamma^{-2}\zeta^2$, as in Appendix B.",
        consequence="None: the integrated inequality that follows has the right form.",
        repaired_by=["prop1.bound"],
    ),
)
def bound_as_printed() -> Result:
    p = FREE
    printed = square(p.u) + p.sigma / p.gamma * square(p.z) - 1 / (p.gamma * p.sigma)
    return _bounds_the_rate(printed - p.gamma**-2 * square(p.zeta))


def _bounds_the_rate(term: Matrix) -> Result:
    p = FREE
    V_dot, bound, Vzdot, Vedot, names = named(
        V_dot=p.V_rate, bound=term, Vzdot=p.Vzdot, Vedot=p.Vedot
    )
    return matrix_inequality(V_dot, "<=", bound, given=[Vzdot <= 0, Vedot <= 0, *names])


@claim(
    "prop1.bound",
    r"The rate of $|z^N|_X^2+|e^N|_Y^2$ is the sum of the two brackets and $-u^2-\frac\sigma\gamma"
    r"|z^N|^2+\frac1{\gamma\sigma}|F|^2+\gamma^{-2}\zeta^2$, which therefore bounds it when the "
    r"brackets are not positive.",
    title="The bound on the rate of the perturbed functional, mended",
    source=[SOURCE, "HinfSigma"],
)
def bound() -> Result:
    split = matrix_identity(FREE.V_rate, FREE.Vzdot + FREE.Vedot + FREE.supply)
    return all_of({"the bound": _bounds_the_rate(FREE.supply), "the sum": split})


verify.include("proofs_checks.appendices.h_infinity")


@claim(
    "prop1.strict",
    r"$\gamma^{-2}|w|^2-|\tilde z|^2-\dot{\tilde V}$ is the sum of two squares and of forms in "
    r"$z^N$ and $e^N$, which are positive definite once $\tilde X$ has a perturbation of its own. "
    r"It vanishes only if $z^N$, $e^N$, $\zeta$ and $F$ do. So the loop is stable, with a gain "
    r"strictly below $\gamma^{-1}$.",
    title="The gain in Proposition 1's proof is strictly below the bound",
    source=[SOURCE, "HinfSigma"],
    rests_on=[
        "prop1.inequalities",
        "prop1.error-bracket",
        "theorem1.spectral",
        "hinf.standard-form",
        "cited.bounded-real",
    ],
)
def strict() -> Result:
    p, at_rest = DESIGNED, DESIGNED.where(z=0 * FREE.z, e=0 * FREE.e)
    forms = -p.z.T @ p.ARE4X @ p.z - p.e.T @ p.equation_of_Y @ p.e
    spare = matrix_identity(p.supply - p.V_rate, forms + p.dropped_squares, given=GAINS_EXIST)
    # Where the forms vanish, the squares are positive definite in the disturbances.
    disturbances = square(p.zeta) / p.gamma**2 + square(p.F) / (p.gamma * p.sigma)
    squares = matrix_identity(at_rest.dropped_squares, disturbances, given=GAINS_EXIST)
    # The matrix of the whole, in z, e, zeta and F, for any gains and any negative left sides.
    z, e, zeta, F = selectors(("N", "N", 1, "N"))
    R_X, R_Y = Matrix("R_X", "N"), Matrix("R_Y", "N")
    whole = FREE.where(z=z, e=e, zeta=zeta, F=F).dropped_squares - z.T @ R_X @ z - e.T @ R_Y @ e
    definite = matrix_inequality(whole, ">", 0, given=[R_X < 0, R_Y < 0])
    return all_of({"it is positive definite": definite, "its form": spare, "at rest": squares})


@claim(
    "prop1.proof",
    r"The algebraic steps in the proof of Proposition 1 hold for every $N$, once the misprinted "
    r"bound is mended and $\tilde X$ has a perturbation of its own. They end in "
    r"$\dot{\tilde V}\le\gamma^{-2}|w|^2-|\tilde z|^2$.",
    title="The algebra of Proposition 1's proof",
    source=SOURCE,
    rests_on=[
        "prop1.padding",
        "gain.vanishes",
        "prop1.bound",
        "prop1.strict",
        "hinf.riccati",
        "hinf.definite",
        "cited.h-infinity",
    ],
)
def proof() -> Result:
    p = DESIGNED
    forms = p.z.T @ p.ARE4X @ p.z + p.e.T @ p.equation_of_Y @ p.e
    V_dot, supply, both, squares, names = named(
        V_dot=p.V_rate, supply=p.supply, forms=forms, squares=p.dropped_squares
    )
    given = [both <= 0, squares >= 0, GAINS_EXIST, *names]
    return all_of(
        {
            "the bound": matrix_inequality(V_dot, "<=", supply, given=given),
            "each form": form_is_not_positive("R", "v"),
            "the squares": squares_are_not_negative(),
        }
    )
