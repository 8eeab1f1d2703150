"""Sections 3.1 and 3.2: the controller, its error, and the split of the functional's rate."""

from typing import Any

import verify
from proofs_checks.model.checked_steps import for_any_gains
from proofs_checks.model.closed_loop import FREE, Loop, square
from verify import Result, all_of, cited, claim, matrix_inequality

verify.unchecked("sed:main", "A heading: its subsections are checked.", definition=True)
verify.unchecked("LyapunovFunctional", "Defines $V=V_z+V_e+V_\\infty$.", definition=True)


@claim(
    "cited.hautus",
    r"$A$ is diagonal with distinct entries, and no entry of $B$ or $C$ is zero, so $(A,B)$ is "
    r"controllable and $(A,C)$ is observable.",
    title="Controllability and observability",
    source="control",
)
def hautus() -> Result:
    return cited("the Hautus lemma, which the paper takes from Sontag, Lemma 3.3.1")


@claim(
    "cited.well-posedness",
    r"The closed loop has a unique solution, which is classical for initial data in $H^1$, so that "
    r"$V$ may be differentiated along it, mode by mode.",
    title="Well-posedness",
    source="control",
)
def well_posedness() -> Result:
    return cited("Pazy (1983), Theorems 6.1.2 and 6.3.1, as the paper applies them")


@claim(
    "cited.monotone",
    r"A continuous function whose derivative is not positive, except at isolated instants, does "
    r"not grow. A bound on the solutions with data in $H^1$ extends to data in $L^2$, since $H^1$ "
    r"is dense and a solution depends continuously on its data.",
    title="From the rate of the functional to the bound",
    source="stabilityDefinition",
)
def monotone() -> Result:
    return cited("the mean value theorem, and Pazy (1983), Theorem 6.1.2")


@claim(
    "cited.parseval",
    r"The squared $L^2$ norm of a function is the sum of the squares of its modes.",
    title="Parseval's theorem",
    source="SProc_f",
)
def parseval() -> Result:
    return cited("Parseval's theorem, for the cosine basis of L^2(0, pi)")


@claim(
    "theorem1.error-dynamics",
    r"The innovation is $C\hat z^N-y=Ce^N-\zeta$, and the error $e^N=\hat z^N-z^N$ obeys "
    r"$\dot e^N=(A+\gamma\sigma X-LC)e^N+L\zeta-\tilde F$, where $\tilde F=F-\gamma\sigma Xz^N$.",
    title="The error dynamics",
    source=["control", "observer", "e"],
)
def error_dynamics() -> Result:
    innovation = for_any_gains(lambda p: (p.C @ p.estimate - p.y, p.C @ p.e - p.zeta))
    return all_of([innovation, for_any_gains(lambda p: (p.estimate_rate - p.z_rate, p.e_rate))])


@claim(
    "theorem1.s-procedure",
    r"$\frac\sigma\gamma\sum z_n^2-\frac1{\gamma\sigma}\sum f_n^2$ is "
    r"$(\sigma^2\|z\|^2-\|f\|^2)/(\gamma\sigma)$, which the Lipschitz bound and $f(t,0)=0$ make "
    r"non-negative.",
    title="The term that the S-procedure adds",
    source="SProc_f",
    rests_on=["cited.parseval", "residue.sector"],
)
def s_procedure() -> Result:
    def step(p: Loop) -> tuple[Any, Any]:
        slack = p.sigma**2 * (square(p.z) + p.z_tail) - (square(p.F) + p.f_tail)
        return p.gamma * p.sigma * p.SProc_f, slack

    p = FREE
    lipschitz = square(p.F) + p.f_tail <= p.sigma**2 * (square(p.z) + p.z_tail)
    return all_of([for_any_gains(step), matrix_inequality(p.SProc_f, ">=", 0, given=lipschitz)])


@claim(
    "theorem1.split",
    r"$\dot V$ plus the S-procedure's term is the sum of three brackets: one for the state "
    r"$z^N$, one for the error $e^N$ and one for the residue.",
    title="The split of the functional's rate",
    source=["Vdot", "Vzdot", "Vedot", "Vinfdot"],
)
def split() -> Result:
    def step(p: Loop) -> tuple[Any, Any]:
        return p.V_rate + p.tail_rate + p.SProc_f, p.Vzdot + p.Vedot + p.Vinfdot

    return for_any_gains(step)
