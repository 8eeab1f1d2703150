"""The search for the least controller order at which the conditions hold."""

from functools import cache

from verify.checker.certificate import Json
from verify.checker.limits import MAX_MODES
from verify.heat.design.conditions import admissible, continuous, decide_conditions, read_conditions
from verify.result import Result, undecided
from verify.search.bisection import first_true
from verify.search.rod.design import seems_feasible

MOST_MODES = 1200
_FURTHER_TRIES = 12


def least_order(statement: Json, most: int = MOST_MODES) -> Result:
    """The conditions, proved at the least order that is found; or why there is none.

    The statement's own order is ignored. `most` bounds the search when sigma > 0.
    """

    @cache
    def decided(modes: int, *, sampled: bool = False) -> Result:
        return decide_conditions(
            (statement if sampled else continuous(statement)) | {"modes": modes}
        )

    def seems_to_hold(modes: int) -> bool:
        if linear:
            return decided(modes).proved
        return seems_feasible(read_conditions(continuous(statement) | {"modes": modes})[0])

    linear = statement["sigma"] == "0"
    most = MAX_MODES if linear else most
    first = first_true(lambda N: admissible(continuous(statement) | {"modes": N}), 1, most)
    if first is not None and linear and decided(first).facts.get("failed") == "existence":
        return decided(first).noting("a mode is exactly marginal, so no order helps at sigma = 0")
    guess = None if first is None else first_true(seems_to_hold, first, most)
    if first is None or guess is None:
        return undecided(
            f"no order up to {most} was found to meet the conditions of Theorem 1; "
            "give a higher one with --modes, or try a smaller sigma or decay rate, or --gain parity"
        )
    while guess > first and decided(guess - 1).proved:
        guess -= 1
    for modes in range(guess, min(guess + _FURTHER_TRIES, most + 1)):
        result = decided(modes, sampled=True) if "sampling" in statement else decided(modes)
        if not result.refuted:
            return result
    return undecided(
        f"the conditions fail at each order from {guess} to {modes}; try a shorter h, or give the "
        f"order (--modes {guess}), and its controller is put to a sharper test than Theorem 2"
    )
