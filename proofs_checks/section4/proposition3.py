"""Proposition 3, probed."""

from fractions import Fraction

import verify
from proofs_checks.model.draws import Draw, conditions, draws, first_proved, linear_order
from verify import Result, claim, fails, probe

_RANGES = {"q": ("0.01", "0.60"), "share": ("0.05", "0.95"), "reduction": ("0.05", "1.00")}
_DOMAIN = (
    "q from 0.01 to 0.6, N the least feasible order or one more, sigma from 5% to 95% of its "
    "limit, q reduced by 5% to 100%"
)


def _instance(draw: Draw) -> Draw | None:
    """A plant that meets the conditions of Theorem 1, with a smaller q for A."""
    if (least := linear_order(draw["q"])) is None:
        return None
    plant = {"q": draw["q"], "modes": least + draw["extra"]}
    if not (largest := verify.limit("sigma", **plant)).proved:
        return None
    plant["sigma"] = round(largest.values["limit"].lower * Fraction(draw["share"]), 12)
    reduced = Fraction(draw["q"]) * (1 - Fraction(draw["reduction"]))
    return plant | {"plant_q": reduced} if conditions(**plant).proved else None


@claim(
    "prop3",
    r"If the conditions of Theorem 1 hold for $q$, and $A$ in $\Psi$ has $\tilde q\in[0,q)$, "
    r"then $\Psi\le0$ is feasible for a small enough $h>0$.",
    title="Proposition 3: feasibility for small h",
    source="prop:h",
    rests_on="prop3.proof",
    main=True,
)
def small_period() -> Result:
    def build(draw: Draw) -> Result | None:
        if (plant := _instance(draw)) is None:
            return None
        attempts = (conditions(**plant, sampling=f"1e-{k}") for k in range(2, 12, 2))
        return first_proved(attempts, "an h that works")

    return probe(draws(**_RANGES, extra=range(2)), build, domain=f"{_DOMAIN}; h = 1e-2, 1e-4, ...")


@claim(
    "prop3.probe-bites",
    r"The probe refutes the false variant of Proposition 3 in which every $h$ works.",
    title="The probe of Proposition 3 can fail",
    source="prop:h",
)
def every_period() -> Result:
    def test(draw: Draw) -> Result | None:
        plant = _instance(draw)
        return None if plant is None else conditions(**plant, sampling=draw["h"])

    examples = draws(**_RANGES, extra=range(2), h=range(1, 21))
    return fails(probe(examples, test, domain=f"{_DOMAIN}; h from 1 to 20"))
