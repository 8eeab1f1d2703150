"""The remark on exponential stability, under its two readings."""

from fractions import Fraction
from typing import Any

import verify
from verify import Finding, Result, all_of, claim

ROD: dict[str, Any] = {"q": "0.1", "sigma": "0.05"}
ALPHA, SHIFTED_Q, MODES = "0.4", "0.5", 6


@claim(
    "decay.as-printed",
    r"With $q$ replaced by $q+\alpha$ throughout Theorem 1, the observer's $A$ included, the "
    r"loop decays at the rate $\alpha$.",
    title="Exponential stability, read literally",
    source="rem:expStabl",
    finding=Finding(
        title="The decay rate needs q, not q + alpha, in the observer",
        weight="ambiguity",
        printed=r"The rate $\alpha$ follows from Theorem 1 if $q$ is replaced by $q+\alpha$.",
        why=r"Theorem 1 also builds the observer from $A$. If that $A$ is shifted too, the "
        r"argument breaks: for $q=0.1$, $\alpha=0.4$, $\sigma=0.05$ and $N=6$ the closed loop "
        r"has a pole to the right of $-\alpha$ (the controller is rounded to 16 digits).",
        repair=r"Compute $\gamma$, $X$, $K$ and $L$ with $q+\alpha$, and keep $q$ in the "
        r"observer's $A$.",
        consequence="The remark is right under the intended reading. Under the literal one, an "
        "engineer gets a slower loop than was promised.",
        repaired_by=["decay.shift", "decay.example"],
    ),
)
def shifted_observer() -> Result:
    shifted = verify.design(**dict(ROD, q=SHIFTED_Q), modes=MODES, certify_controller=False)
    # The second rod is the first with f = sigma z, the worst linear case.
    rods: dict[str, Any] = {
        "any f": ROD,
        "f = sigma z": {"q": sum(map(Fraction, ROD.values())), "sigma": 0},
    }
    return all_of(
        {f: verify.controller(shifted.controller, **rod, decay=ALPHA) for f, rod in rods.items()}
    )


@claim(
    "decay.example",
    r"With the gains from $q+\alpha$ and $q$ in the observer, the same example decays at the "
    r"rate $\alpha=0.4$.",
    title="Exponential stability, as intended",
    source="rem:expStabl",
    rests_on="decay.shift",
)
def shifted_gains() -> Result:
    design = verify.design(**ROD, modes=MODES, decay=ALPHA, certify_controller=False)
    return all_of([design, verify.controller(design.controller, **ROD, decay=ALPHA)])
