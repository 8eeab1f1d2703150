"""Theorem 1 for every N, and the remark on exponential stability."""

from collections.abc import Callable
from typing import Any

import sympy as sp

import verify
from proofs_checks.model.checked_steps import checked_again, for_the_design
from proofs_checks.model.closed_loop import DESIGNED, FREE, GAINS_EXIST, THEOREM_1, Loop, square
from proofs_checks.model.real_solutions import eigenvalues, root
from proofs_checks.model.signs import between_weights, named
from verify import Matrix, Result, all_of, cited, claim, matrix_identity, matrix_inequality

verify.include(
    "proofs_checks.section3.controller_structure", "proofs_checks.section3.theorem1_brackets"
)


@claim(
    "cited.spectral-theorem",
    r"A positive definite matrix has a positive definite square root. Congruence keeps "
    r"definiteness, similarity keeps eigenvalues, and for symmetric $P$, "
    r"$\lambda_{\min}(P)I\le P\le\lambda_{\max}(P)I$.",
    title="Facts about symmetric matrices",
    source="spectralCondition",
)
def spectral_theorem() -> Result:
    return cited("the spectral theorem and Sylvester's law of inertia")


@claim(
    "theorem1.spectral",
    r"With $R=Z^{1/2}$, $RYR=\gamma^{-2}I-RXR$, and the positive matrix $RXR$ is similar to $XZ$. "
    r"So $Y>0$ exactly when $\rho(XZ)<\gamma^{-2}$.",
    title="Y is positive exactly when the spectral condition holds",
    source="spectralCondition",
    rests_on="cited.spectral-theorem",
)
def spectral_condition() -> Result:
    def congruent(p: Loop, R: Any) -> tuple[Any, Any]:
        return R @ p.Y @ R, p.gamma**-2 * p.I - R @ p.X @ R

    def similar(p: Loop, R: Any) -> tuple[Any, Any]:
        return R @ p.X @ R, R @ (p.X @ p.Z) @ R**-1

    def with_root(step: Callable[[Loop, Any], tuple[Any, Any]]) -> Result:
        proof = matrix_identity(*step(FREE, R), given=is_root)
        return checked_again(proof, lambda p: step(p, root(p.Z)))

    R = Matrix("R", "N", positive=True)
    is_root, RXR, bound = FREE.Z == R**2, R @ FREE.X @ R, FREE.gamma**-2 * FREE.I
    return all_of(
        {
            "if": matrix_inequality(FREE.Y, ">", 0, given=[is_root, bound > RXR]),
            "only if": matrix_inequality(RXR, "<", bound, given=[is_root, FREE.Y > 0]),
            "the congruence": with_root(congruent),
            "the similarity": with_root(similar),
        }
    )


@claim(
    "theorem1.norm-bounds",
    r"For any $c$, $V-c(\|z\|^2+|e^N|^2)=|z^N|^2_{X-cI}+|e^N|^2_{Y-cI}"
    r"+(\gamma^{-1}-c)\sum_{n\ge N}z_n^2$. It is non-negative at the least $c_1$, and non-positive "
    r"at the greatest $c_2$, of $\gamma^{-1}$ and the eigenvalues of $X$ and $Y$.",
    title="V is equivalent to the norm",
    source="stabilityDefinition",
    rests_on=["cited.parseval", "cited.spectral-theorem", "theorem1.spectral"],
)
def norm_bounds() -> Result:
    def step(p: Loop, c: Any) -> tuple[Any, Any]:
        z, e = p.z, p.e
        V = z.T @ p.X @ z + e.T @ p.Y @ e + p.z_tail / p.gamma
        modes = z.T @ (p.X - c * p.I) @ z + e.T @ (p.Y - c * p.I) @ e
        return V - c * (square(z) + p.z_tail + square(e)), modes + (1 / p.gamma - c) * p.z_tail

    proof = matrix_identity(*step(FREE, sp.Symbol("c")))
    bounds = between_weights(FREE.X, Matrix("Y", "N", symmetric=True))
    return all_of([bounds, checked_again(proof, lambda p: step(p, _weights(p)[0]))])


@claim(
    "theorem1.overshoot",
    r"As $\hat z^N(0)=0$, $\frac{c_2}{c_1}(\|z(\cdot,0)\|^2+|e^N(0)|^2)$ falls short of "
    r"$M\|z(\cdot,0)\|^2$ by $\frac{c_2}{c_1}\sum_{n\ge N}z_n^2(0)\ge0$, where $M=2c_2/c_1$.",
    title="The constant M",
    source="stabilityDefinition",
    rests_on="theorem1.norm-bounds",
)
def overshoot() -> Result:
    def step(p: Loop, c1: Any, c2: Any) -> tuple[Any, Any]:
        M, norm, initial_error = 2 * c2 / c1, square(p.z) + p.z_tail, -p.z
        return M * norm - c2 / c1 * (norm + square(initial_error)), c2 / c1 * p.z_tail

    shortfall, tail = step(FREE, *sp.symbols("c1 c2", positive=True))
    return all_of(
        [
            matrix_inequality(shortfall, ">=", 0, given=FREE.z_tail >= 0),
            checked_again(matrix_identity(shortfall, tail), lambda p: step(p, *_weights(p))),
        ]
    )


@claim(
    "theorem1",
    r"Let $N^2>q+\sigma$, and let $\gamma$ be the residue's gain. "
    r"If the Riccati equations have solutions $X>0$ and $Z>0$ with $\rho(XZ)<\gamma^{-2}$, the "
    r"controller with $K=B^\top X$ and $L=Z(I-\gamma^2XZ)^{-1}C^\top$ makes $\dot V\le0$, and so "
    r"$\|z(\cdot,t)\|^2+|e^N(t)|^2\le M\|z(\cdot,0)\|^2$, for every continuous $f$ with "
    r"$f(t,0)=0$ and Lipschitz constant $\sigma>0$.",
    title="Theorem 1: stabilization of the semilinear system",
    source=["th:stability", "sec:Stability analysis", "stabilityDefinition"],
    rests_on=[
        "cited.well-posedness",
        "cited.monotone",
        "cited.parseval",
        "residue.bound",
        "gain.removable",
        "theorem1.s-procedure",
        "theorem1.split",
        "theorem1.state-bracket",
        "theorem1.error-bracket",
        "theorem1.spectral",
        "theorem1.overshoot",
    ],
    main=True,
)
def theorem1() -> Result:
    def rate(p: Loop) -> tuple[Any, Any]:
        return p.V_rate + p.tail_rate, p.Vinfdot - p.SProc_f - p.dropped_squares

    p = DESIGNED
    V_dot, Vzdot, Vedot, Vinfdot, SProc_f, names = named(
        V_dot=p.V_rate + p.tail_rate,
        Vzdot=p.Vzdot,
        Vedot=p.Vedot,
        Vinfdot=p.Vinfdot,
        SProc_f=p.SProc_f,
    )
    premises = [Vzdot <= 0, Vedot <= 0, Vinfdot <= 0, SProc_f >= 0]
    return all_of(
        {
            "V does not grow": matrix_inequality(
                V_dot, "<=", 0, given=[*premises, GAINS_EXIST, *names]
            ),
            "its rate": for_the_design(rate, given=THEOREM_1),
        }
    )


@claim(
    "decay.shift",
    r"Let $\gamma$, $X$, $K$ and $L$ come from $q+\alpha$, while the observer keeps $q$ in $A$. "
    r"Then $e^{\alpha t}z$ and $e^{\alpha t}\hat z^N$ obey the closed loop of Theorem 1 for "
    r"$q+\alpha$, with the same Lipschitz constant, so the loop decays at the rate $\alpha$.",
    title="Exponential stability by a shift",
    source="rem:expStabl",
    rests_on="theorem1",
)
def shift() -> Result:
    p, (alpha, E) = FREE, sp.symbols("alpha exp(alpha*t)", positive=True)
    signals = {name: E * getattr(p, name) for name in ("z", "e", "F", "zeta", "u")}
    shifted = p.where(A=p.A + alpha * p.I, **signals)
    # The plant's equation holds for any number of modes, so it covers the residual ones.
    plant = matrix_identity(E * (p.z_rate + alpha * p.z), shifted.z_rate)
    observer = matrix_identity(E * (p.estimate_rate + alpha * p.estimate), shifted.estimate_rate)
    # With z and F standing for differences, the slack in the Lipschitz bound only scales.
    slack, shifted_slack = (p.sigma**2 * square(s.z) - square(s.F) for s in (p, shifted))
    return all_of([plant, observer, matrix_identity(shifted_slack, E**2 * slack)])


verify.include("proofs_checks.beyond.closed_form")


def _weights(p: Loop) -> tuple[Any, Any]:
    """c1 and c2."""
    weights = [*eigenvalues(p.X), *eigenvalues(p.Y), 1 / p.gamma]
    return min(weights), max(weights)
