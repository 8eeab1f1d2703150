"""Does the designed controller, under periodic sampling, make the linear rod diverge?"""

from collections.abc import Iterator

from flint import fmpq

from verify.checker.certificate import Json
from verify.checker.fields import Fields
from verify.checker.rod import design
from verify.checker.rod.held_loop import INNOVATIONS, observer
from verify.formats.exact import Number
from verify.heat.design.conditions import (
    conditions_statement,
    continuous,
    decide_conditions,
    read_conditions,
)
from verify.heat.statement import asking
from verify.result import Result, undecided
from verify.search.ladder import certify
from verify.search.rod.held.multipliers import LinearLoop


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
    "y - C zhat" or "C zhat - y". It is refuted or undecided: `controller` proves stability.
    `values["multiplier"]` encloses the modulus of a multiplier, be it negative or complex.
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
    for witness in LinearLoop(feedback, plant.rod, hold.plant_q, fmpq(0)).witnesses(hold.h):
        yield {"design": design_witness} | witness
