"""Theorem 1: the brackets of the state and of the error are not positive."""

from typing import Any

from proofs_checks.model.checked_steps import for_any_gains, for_the_design
from proofs_checks.model.closed_loop import DESIGNED, FREE, GAINS_EXIST, THEOREM_1, Loop, square
from proofs_checks.model.signs import named, squares_are_not_negative
from verify import Result, all_of, claim, matrix_inequality


@claim(
    "theorem1.state-terms",
    r"Along the first $N$ modes, the state's bracket is a quadratic form in $z^N$, less "
    r"$|B^\top Xe^N|^2$, plus the terms in $u$ and the terms in $F$.",
    title="The state's bracket, expanded",
    source="Vzdot",
)
def state_terms() -> Result:
    def step(p: Loop) -> tuple[Any, Any]:
        z, X, F, gamma, sigma = p.z, p.X, p.F, p.gamma, p.sigma
        form = z.T @ (X @ p.A + p.A.T @ X + sigma / gamma * p.I) @ z
        in_u = 2 * z.T @ X @ p.B @ p.u + p.u**2
        in_F = 2 * z.T @ X @ F - square(F) / (gamma * sigma) + square(p.F_tilde) / (gamma * sigma)
        return p.Vzdot, form - square(p.B.T @ X @ p.e) + in_u + in_F

    return for_any_gains(step)


@claim(
    "theorem1.input-square",
    r"$2(z^N)^\top XBu+u^2=|B^\top Xz^N+u|^2-|B^\top Xz^N|^2$, which is "
    r"$|B^\top Xe^N|^2-|B^\top Xz^N|^2$ when $u=-B^\top X\hat z^N$.",
    title="Completing the square in the input",
    source=["u", "controlGains"],
)
def input_square() -> Result:
    def completed(p: Loop, base: Any) -> tuple[Any, Any]:
        return 2 * p.z.T @ p.X @ p.B @ p.u + p.u**2, square(base) - square(p.B.T @ p.X @ p.z)

    any_input = for_any_gains(lambda p: completed(p, p.B.T @ p.X @ p.z + p.u))
    feedback = for_the_design(lambda p: completed(p, p.B.T @ p.X @ p.e), given=())
    return all_of([any_input, feedback])


@claim(
    "theorem1.nonlinearity-square",
    r"$2(z^N)^\top XF-\frac1{\gamma\sigma}|F|^2+\frac1{\gamma\sigma}|\tilde F|^2"
    r"=\gamma\sigma(z^N)^\top X^2z^N$.",
    title="Completing the square in the nonlinearity",
    source="Vzdot",
)
def nonlinearity_square() -> Result:
    def step(p: Loop) -> tuple[Any, Any]:
        left = 2 * p.z.T @ p.X @ p.F + (square(p.F_tilde) - square(p.F)) / (p.gamma * p.sigma)
        return left, p.gamma * p.sigma * p.z.T @ p.X**2 @ p.z

    return for_any_gains(step)


@claim(
    "theorem1.state-bracket",
    r"With $K=B^\top X$, the state's bracket is the quadratic form in $z^N$ of the left side of "
    r"the Riccati equation for $X$, and so is zero.",
    title="The state's bracket is zero",
    source=["Vzdot", "ARE4X"],
    rests_on=["theorem1.state-terms", "theorem1.input-square", "theorem1.nonlinearity-square"],
)
def state_bracket() -> Result:
    form = for_the_design(lambda p: (p.Vzdot, p.z.T @ p.ARE4X @ p.z), given=())
    return all_of([form, for_the_design(lambda p: (p.Vzdot, 0 * p.u), given=FREE.ARE4X == 0)])


@claim(
    "theorem1.error-squares",
    r"For any $L$, the error's bracket is a quadratic form in $e^N$, less both "
    r"$|\gamma L^\top Ye^N-\zeta/\gamma|^2$ and "
    r"$\frac1{\gamma\sigma}|\tilde F+\gamma\sigma Ye^N|^2$.",
    title="Completing the squares in the residue and the nonlinearity",
    source="Vedot",
    rests_on="theorem1.error-dynamics",
)
def error_squares() -> Result:
    def step(p: Loop) -> tuple[Any, Any]:
        X, Y, L, B, gamma = p.X, p.Y, p.L, p.B, p.gamma
        linear = Y @ p.worst_A + p.worst_A.T @ Y - 2 * Y @ L @ p.C
        quadratic = gamma**2 * Y @ L @ L.T @ Y + X @ B @ B.T @ X + gamma * p.sigma * Y**2
        return p.Vedot, p.e.T @ (linear + quadratic) @ p.e - p.dropped_squares

    return for_any_gains(step)


@claim(
    "theorem1.observer-gain",
    r"With $Y=\gamma^{-2}Z^{-1}-X$, the gain $L=Z(I-\gamma^2XZ)^{-1}C^\top$ is "
    r"$\gamma^{-2}Y^{-1}C^\top$, and $-2YLC+\gamma^2YLL^\top Y=-\gamma^{-2}C^\top C$.",
    title="The observer gain in terms of Y",
    source="controlGains",
)
def observer_gain() -> Result:
    def gain(p: Loop) -> tuple[Any, Any]:
        return p.L, p.gamma**-2 * p.Y**-1 @ p.C.T

    def terms_in_L(p: Loop) -> tuple[Any, Any]:
        YL = p.Y @ p.L
        return -2 * YL @ p.C + p.gamma**2 * YL @ YL.T, -(p.gamma**-2) * p.C.T @ p.C

    both_exist = [GAINS_EXIST, FREE.Y.invertible()]
    return all_of([for_the_design(gain, given=both_exist), for_the_design(terms_in_L)])


@claim(
    "theorem1.equation-of-y",
    r"Let $R_X$ and $R_Z$ be the left sides of the two Riccati equations. Then "
    r"$Y(A+\gamma\sigma X)+(A+\gamma\sigma X)^\top Y+XBB^\top X+\gamma\sigma Y^2"
    r"-\gamma^{-2}C^\top C=\gamma^{-2}Z^{-1}R_ZZ^{-1}-R_X$.",
    title="The equation of Y reduces to the two Riccati equations",
    source=["ARE", "ARE4X", "ARE4Z"],
)
def equation_of_Y() -> Result:
    def step(p: Loop) -> tuple[Any, Any]:
        return p.equation_of_Y, p.gamma**-2 * p.Z**-1 @ p.ARE4Z @ p.Z**-1 - p.ARE4X

    return for_any_gains(step)


@claim(
    "theorem1.error-bracket",
    r"If $X$ and $Z$ solve the Riccati equations and $L=Z(I-\gamma^2XZ)^{-1}C^\top$, the "
    r"error's bracket is minus a sum of two squares, and so is not positive.",
    title="The error's bracket is not positive",
    source=["Vedot", "ARE"],
    rests_on=["theorem1.error-squares", "theorem1.observer-gain", "theorem1.equation-of-y"],
)
def error_bracket() -> Result:
    Vedot, squares, names = named(Vedot=DESIGNED.Vedot, squares=DESIGNED.dropped_squares)
    given = [squares >= 0, *THEOREM_1, *names]
    return all_of(
        {
            "the bracket": matrix_inequality(Vedot, "<=", 0, given=given),
            "the squares": squares_are_not_negative(),
            "it is minus them": for_the_design(
                lambda p: (p.Vedot, -p.dropped_squares), given=THEOREM_1
            ),
        }
    )
