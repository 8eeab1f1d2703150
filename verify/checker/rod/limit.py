"""A limit: the conditions hold for the statement, and fail just beyond it in one parameter."""

from dataclasses import replace
from fractions import Fraction

from verify.checker.conclusion import Conclusion
from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.numbers import number_text
from verify.checker.rod import design, sampling
from verify.checker.rod.gain import Plant
from verify.checker.rod.sampling import Hold

PARAMETERS = ("sigma", "modes", "sampling")


def decide(statement: Fields, witness: Fields) -> Conclusion:
    parameter, plant = statement.choice("parameter", PARAMETERS), Plant.read(statement)
    sampled = "sampling" in statement or parameter == "sampling"
    hold = Hold.read(statement, plant) if sampled else None
    holds = _examine(plant, hold, witness.part("holds"))
    require(holds.verdict == "proved", holds.reason)
    if parameter == "modes":
        least, beyond = _fewer_modes(plant, hold, witness.parts("fails"))
        limit = Enclosure(Fraction(least), Fraction(plant.modes))
    else:
        upper = statement.number("fails_at")
        if hold is not None and parameter == "sampling":
            lower, name, hold = hold.h, "h", replace(hold, h=upper)
        else:
            lower, name, plant = plant.sigma, "sigma", replace(plant, sigma=upper)
        require(lower < upper, "the end that fails is not above the end that holds")
        _require_failure(plant, hold, witness.part("fails"))
        beyond = f"they fail at {name} = {number_text(upper)}"
        limit = Enclosure(fraction(lower), fraction(upper))
    return Conclusion("proved", f"{holds.reason}, and {beyond}", {"limit": limit})


def _fewer_modes(plant: Plant, hold: Hold | None, witnesses: list[Fields]) -> tuple[int, str]:
    """A lower bound on the least order. The witnesses refute N - 1, N - 2, and so on."""
    untried = plant.modes - len(witnesses) - 1
    require(untried >= 0, "there are more witnesses than smaller orders")
    for fewer, witness in enumerate(witnesses, 1):
        _require_failure(replace(plant, modes=plant.modes - fewer), hold, witness)
    inadmissible = plant.rod.pole(untried, plant.q + plant.decay + plant.sigma) >= 0
    if untried == 0 or inadmissible:
        return plant.modes, "no smaller order meets them"
    require(len(witnesses) > 0, "the next smaller order is not refuted")
    # In the linear case X does not depend on N, and gamma falls as N grows.
    if plant.sigma == 0 and hold is None:
        return plant.modes, "no smaller order meets them"
    refuted = f"they fail at each smaller order down to {untried + 1}"
    if plant.gain == "harmonic" and hold is None:
        return plant.modes, f"{refuted}, and so, given the paper's Proposition 2, at all below"
    return 1, f"{refuted}; those below are not checked"


def _require_failure(plant: Plant, hold: Hold | None, witness: Fields) -> None:
    conclusion = _examine(plant, hold, witness)
    require(conclusion.verdict == "refuted", f"that is no limit: {conclusion.reason}")


def _examine(plant: Plant, hold: Hold | None, witness: Fields) -> Conclusion:
    if hold is None:
        return design.examine(plant, witness)
    return sampling.examine(plant, hold, witness)
