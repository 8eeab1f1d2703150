"""Theorem 2 as printed, on the paper's own example."""

from typing import Any

import verify
from proofs_checks.section5.example import EXAMPLE, PRINTED_H, REDUCED_Q
from verify import Finding, Result, all_of, claim, fails


@claim(
    "theorem2.as-printed",
    r"Under the conditions of Theorem 2, the observer as printed, with the innovation "
    r"$-L(y-C\hat z^N)$, stabilizes the sampled-data loop.",
    title="Theorem 2 as printed",
    source=["th:inputDelay", "observerDelay", "controlDelay"],
    main=True,
    finding=Finding(
        title="The sampled-data observer has the wrong sign on its innovation",
        weight="error",
        printed=r"$\dot{\hat z}^N=(A+\gamma\sigma X)\hat z^N+Bu(t_k)-L(y-C\hat z^N)$.",
        why=r"The continuous-time observer has $-L(C\hat z^N-y)$. With the opposite sign the "
        r"estimation error does not obey the equation that the proof uses. In the paper's own "
        r"example every hypothesis of Theorem 2 holds, and yet with $f=0$ the loop diverges.",
        repair=r"Write $-L(C\hat z^N-y)$. The matrix $\Psi$ and the proof already use this sign.",
        consequence="Theorem 2 is false as printed, and a controller built from the printed "
        "equation can destabilize the rod. With the one sign changed, the theorem and its "
        "example stand.",
        repaired_by=["theorem2", "theorem2.error-dynamics", "example.sampling"],
        affects=["theorem2.error-as-printed"],
    ),
)
def sampled_observer_as_printed() -> Result:
    # Theorem 2 has a single q, so the first instance alone is within its letter.
    literal: dict[str, Any] = EXAMPLE | {"sampling": "0.05"}
    papers: dict[str, Any] = EXAMPLE | {"sampling": PRINTED_H, "plant_q": REDUCED_Q}
    counterexample = all_of(
        {
            "hypotheses": verify.design(**literal),
            "conclusion": fails(verify.held_loop(**literal, innovation="C zhat - y")),
            "the paper's example": fails(verify.held_loop(**papers, innovation="C zhat - y")),
        }
    )
    return _refuted_by(counterexample)


def _refuted_by(counterexample: Result) -> Result:
    """A counterexample that does not hold up shows nothing about the theorem."""
    if counterexample.proved:
        return fails(counterexample)
    return verify.observed(False, f"a counterexample ({counterexample.reason})")
