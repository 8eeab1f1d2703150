"""Beyond the paper: the closed form on which the checker's shortcut for Theorem 1 relies."""

from typing import Any

from proofs_checks.model.checked_steps import checked_again
from proofs_checks.model.closed_loop import FREE, Loop
from proofs_checks.model.real_solutions import root
from verify import Matrix, Result, all_of, cited, claim, matrix_identity, matrix_inequality

S, R = Matrix("S", "N", symmetric=True), Matrix("R", "N", symmetric=True)
SYMMETRIC = FREE.where(A=Matrix("A", "N", symmetric=True))
MIRRORED = SYMMETRIC.where(Z=S @ FREE.X @ S, C=FREE.B.T @ S)
REFLECTION = S @ S == FREE.I


@claim(
    "cited.riccati-uniqueness",
    r"A Riccati equation $XA+A^\top X-XGX+Q=0$ with symmetric $G$ and $Q$ has at most one "
    r"symmetric solution for which $A-GX$ is stable.",
    title="The stabilizing solution is unique",
    source="ARE",
    beyond=True,
)
def uniqueness() -> Result:
    return cited("the difference of two such solutions solves a Sylvester equation with no kernel")


@claim(
    "structure.mirror",
    r"Let $S=\mathrm{diag}((-1)^n)$, so that $C=B^\top S$ and $SA=AS$. Then $SXS$ is a stabilizing "
    r"solution of the equation for $Z$ exactly when $X$ is one of its own: $Z=SXS$.",
    title="One Riccati equation is the mirror image of the other",
    source="ARE",
    rests_on="cited.riccati-uniqueness",
    beyond=True,
)
def mirror() -> Result:
    X = Matrix("X", "N", symmetric=True)
    p = MIRRORED.where(X=X, Z=S @ X @ S)
    weight = p.gamma * p.sigma * p.I
    given = [REFLECTION, S @ p.A == p.A @ S]
    filtered = p.A.T - (p.C.T @ p.C - weight) @ p.Z
    equation = matrix_identity(p.ARE4Z, S @ p.ARE4X @ S, given=given)
    poles = matrix_identity(filtered, S @ _closed_loop(p) @ S, given=given)
    return checked_again(all_of([equation, poles]), lambda p: (p.Z, _signs(p) @ p.X @ _signs(p)))


@claim(
    "structure.square-root",
    r"Let $M=A^2-\sigma^2I+\frac\sigma\gamma BB^\top$ and $X^{-1}=\frac\gamma\sigma(R-A)$. Then "
    r"$X$ solves its Riccati equation exactly when $R^2=M$, and its closed loop is then similar "
    r"to $-R$. So the stabilizing solution has $R=M^{1/2}$, and needs $M>0$.",
    title="X from one square root",
    source="ARE4X",
    rests_on=["cited.spectral-theorem", "hinf.definite"],
    beyond=True,
)
def square_root() -> Result:
    p = SYMMETRIC.where(X=Matrix("X", "N", symmetric=True, invertible=True))
    P = p.X.inv()
    R = p.A + p.sigma / p.gamma * P
    equation = matrix_identity(P @ p.ARE4X @ P, p.gamma / p.sigma * (R**2 - _M(p)))
    poles = matrix_identity(_closed_loop(p), -P @ R @ p.X, given=p.ARE4X == 0)
    return checked_again(
        all_of([equation, poles]), lambda p: (p.X**-1, p.gamma / p.sigma * (root(_M(p)) - p.A))
    )


@claim(
    "structure.spectral",
    r"With $Z=SXS$ and $R=X^{1/2}$, $XZ$ is similar to $(RSR)^2$, and "
    r"$R(X^{-1}\pm\gamma S)R=I\pm\gamma RSR$. So $\rho(XZ)<\gamma^{-2}$ exactly when both "
    r"$X^{-1}+\gamma S$ and $X^{-1}-\gamma S$ are positive definite.",
    title="The spectral condition as two definite matrices",
    source="spectralCondition",
    rests_on=["structure.mirror", "cited.spectral-theorem"],
    beyond=True,
)
def spectral() -> Result:
    p, R = MIRRORED, Matrix("R", "N", positive=True)
    sides = [(R.inv() @ p.X @ p.Z @ R, (R @ S @ R) ** 2)]
    for gamma in (p.gamma, -p.gamma):
        sides.append((R @ (p.X.inv() + gamma * S) @ R, p.I + gamma * R @ S @ R))
    is_root, square, bound = p.X == R**2, (R @ S @ R) ** 2, p.gamma**-2 * p.I
    both = [p.X.inv() + p.gamma * S, p.X.inv() - p.gamma * S]
    return all_of(
        {
            "if": matrix_inequality(square, "<", bound, given=[is_root, *(M > 0 for M in both)]),
            "only if": all_of(
                matrix_inequality(M, ">", 0, given=[is_root, square < bound]) for M in both
            ),
            "the algebra": all_of(matrix_identity(*pair, given=is_root) for pair in sides),
        }
    )


@claim(
    "structure.observer-gain",
    r"With $Z=SXS$ and $C=B^\top S$, "
    r"$L=\frac12S\left((X^{-1}-\gamma S)^{-1}+(X^{-1}+\gamma S)^{-1}\right)B$.",
    title="L from the same two matrices",
    source="controlGains",
    rests_on="structure.mirror",
    beyond=True,
)
def observer_gain() -> Result:
    def step(p: Loop, S: Any) -> tuple[Any, Any]:
        below, above = p.X**-1 - p.gamma * S, p.X**-1 + p.gamma * S
        return p.L, S / 2 @ (below**-1 + above**-1) @ p.B

    p = MIRRORED.designed()
    inverted = [p.coupling, p.X.inv() - p.gamma * S, p.X.inv() + p.gamma * S]
    proof = matrix_identity(*step(p, S), given=[REFLECTION, *(M.invertible() for M in inverted)])
    return checked_again(proof, lambda p: step(p, _signs(p)))


@claim(
    "structure.closed-form",
    r"For $\sigma>0$, if $M>0$ and $M^{1/2}>A$, then "
    r"$X^{-1}=\frac\gamma\sigma(M^{1/2}-A)$ and $Z=SXS$ solve both Riccati "
    r"equations, and the spectral condition and $L$ follow from $X^{-1}\pm\gamma S$. For "
    r"$\sigma=0$, $X$ is the inverse of a Gramian on the unstable modes, and zero elsewhere.",
    title="Theorem 1's conditions in closed form",
    source=["ARE", "spectralCondition"],
    rests_on=[
        "structure.square-root",
        "structure.spectral",
        "structure.observer-gain",
        "prop1.padding",
    ],
    beyond=True,
)
def closed_form() -> Result:
    p = MIRRORED
    given = [
        p.X.inv() == p.gamma / p.sigma * (R - p.A),
        _M(p) == R @ R,
        REFLECTION,
        S @ p.A == p.A @ S,
    ]
    return all_of(matrix_identity(equation, 0, given=given) for equation in (p.ARE4X, p.ARE4Z))


def _M(p: Loop) -> Any:
    return p.A**2 - p.sigma**2 * p.I + p.sigma / p.gamma * p.B @ p.B.T


def _closed_loop(p: Loop) -> Any:
    return p.A - (p.B @ p.B.T - p.gamma * p.sigma * p.I) @ p.X


def _signs(p: Loop) -> Any:
    return p.I.ctx.diag([(-1) ** n for n in range(p.I.rows)])
