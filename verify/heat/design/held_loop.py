"""Does the designed controller, under periodic sampling, make the linear rod diverge?"""

from collections.abc import Callable, Iterator
from fractions import Fraction

from flint import acb, arb, fmpq

from verify.checker.certificate import Json
from verify.checker.errors import NotProved
from verify.checker.fields import Fields
from verify.checker.rod import design
from verify.checker.rod.held_loop import INNOVATIONS, observer
from verify.checker.rod.period_map import characteristic
from verify.formats.exact import Number, exact_number
from verify.heat.design.conditions import (
    conditions_statement,
    continuous,
    decide_conditions,
    read_conditions,
)
from verify.heat.statement import asking, exact_text
from verify.result import Result, undecided
from verify.search.bisection import bracket
from verify.search.ladder import certify
from verify.search.rod.held.multipliers import LinearLoop

_KEPT_MODES = 200


@asking("the sampled loop with f = 0 is stable")
def held_loop(
    *,
    q: Number,
    sigma: Number,
    modes: int,
    sampling: Number,
    plant_q: Number | None = None,
    gain: str = "harmonic",
    innovation: str = "y - C zhat",
) -> Result:
    """Try to refute that the normalised rod with f = 0 is stable under `design`'s controller.

    The input is held for exactly `sampling`, and the observer adds L times `innovation`, which is
    "y - C zhat" or "C zhat - y". The verdict is refuted or undecided: `design` proves stability.
    """
    statement = conditions_statement(
        q=q,
        sigma=sigma,
        modes=modes,
        gain=gain,
        decay=0,
        sampling=sampling,
        plant_q=plant_q,
        length="pi",
        diffusivity=1,
    ) | {"innovation": innovation}
    Fields(statement, "statement").choice("innovation", [*INNOVATIONS])
    gains = decide_conditions(continuous({n: v for n, v in statement.items() if n != "innovation"}))
    if not gains.proved:
        return undecided(f"there is no controller to test: {gains.reason}")
    certificate = gains.certificates[0]
    return certify(
        "held_loop",
        statement,
        lambda _: _witnesses(statement, certificate["witness"]),
        precisions=[certificate["precision"]],
        advice="the loop may be stable, which `controller` can prove",
    )


def _witnesses(statement: Json, design_witness: Json) -> Iterator[Json]:
    plant, hold = read_conditions(statement)
    assert hold is not None
    gains = design.examine(plant, Fields(design_witness, "witness"))
    feedback = observer(plant, hold, gains, INNOVATIONS[statement["innovation"]])
    loop = LinearLoop(feedback, plant.rod, hold.plant_q, fmpq(0))
    if not (guesses := loop.multipliers(float(hold.h))):
        return
    if any(m.imag == 0 and m.real > 1 for m in guesses):
        chi = characteristic(feedback, plant.rod, hold.plant_q, hold.h, _KEPT_MODES, acb(1))
        for ends in _real_brackets(chi):
            yield {"design": design_witness, "kept_modes": _KEPT_MODES} | ends
    for disc in loop.witnesses(hold.h):
        yield {"design": design_witness} | disc


def _real_brackets(chi: Callable[[acb], acb]) -> Iterator[Json]:
    """A change of sign above 1, which checkers of format 1 can read."""

    def negative(excess: Fraction) -> bool | None:
        """At the multiplier 1 + excess. Far enough out, the determinant is positive."""
        try:
            value = chi(acb(arb(exact_number(1 + excess, "the multiplier")))).real
        except NotProved:
            return None
        return True if value < 0 else False if value > 0 else None

    starts = (Fraction(3, 2) ** power for power in range(12, -24, -1))
    start = next((round(excess, 6) for excess in starts if negative(round(excess, 6))), None)
    if start is not None:
        lower, upper = bracket(negative, start, Fraction(1, 1000))
        if lower is not None and upper is not None:
            yield {
                "lower": exact_text(1 + lower, "lower"),
                "upper": exact_text(1 + upper, "upper"),
            }
