"""The largest sigma, the least order and the longest sampling period, certified on both sides."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

from flint import fmpq

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.checker.rod.limit import PARAMETERS
from verify.formats.exact import Number
from verify.heat.design.conditions import (
    admissible,
    conditions_statement,
    continuous,
    decide_conditions,
    read_conditions,
)
from verify.heat.design.orders import least_order
from verify.heat.statement import asking, exact_text
from verify.result import Result, undecided
from verify.search.bisection import Test, bracket
from verify.search.ladder import certify
from verify.search.rod.design import seems_feasible

RICCATI_WIDTH = Fraction(1, 10**9)
LMI_WIDTH = Fraction(1, 10**3)
# Up to this order every smaller one is refuted too; above it, the next smaller one.
_ALL_SMALLER = 64


@asking("the conditions of the design have a limit")
def limit(
    parameter: str,
    *,
    q: Number,
    sigma: Number | None = None,
    modes: int | None = None,
    gain: str = "harmonic",
    decay: Number = 0,
    sampling: Number | None = None,
    plant_q: Number | None = None,
    length: Number = "pi",
    diffusivity: Number = 1,
) -> Result:
    """The limit in "sigma", "modes" or "sampling" of the conditions that `design` decides.

    They are proved at `values["limit"].lower` and refuted at its upper end. For "modes" both ends
    are the least order, unless smaller ones are left unchecked. For "sampling" with no `modes`,
    the order is the least of Theorem 1.
    """
    if parameter not in PARAMETERS:
        raise BadInput(f"the limit must be in {', '.join(PARAMETERS)}, not {quoted(parameter)}")
    given: dict[str, Any] = {"sigma": sigma, "modes": modes, "sampling": sampling}
    if given[parameter] is not None:
        raise BadInput(f"{parameter} is what is being sought: leave it out")
    needed = "modes" if parameter == "sigma" else "sigma"
    if given[needed] is None:
        raise BadInput(f"the limit in {parameter} needs a value for {needed}")
    statement = conditions_statement(
        q=q,
        sigma=0 if sigma is None else sigma,
        modes=1 if modes is None else modes,
        gain=gain,
        decay=decay,
        sampling=1 if parameter == "sampling" else sampling,
        plant_q=plant_q,
        length=length,
        diffusivity=diffusivity,
    )
    if parameter == "modes":
        return _limit_in_modes(statement)
    if parameter == "sigma":
        return limit_in_sigma(statement)
    if modes is None:
        least = least_order(continuous(statement))
        if not least.proved:
            return least
        statement["modes"] = least.certificates[0]["statement"]["modes"]
    return limit_in_sampling(statement)


def limit_in_sigma(statement: Json) -> Result:
    linear = statement | {"sigma": "0"}
    if not admissible(linear):
        return decide_conditions(linear)  # which raises the error that names the cause
    if "sampling" in statement:
        return _bracketed(statement, "sigma", LMI_WIDTH)

    def guess(sigma: Fraction) -> bool:
        trial = statement | {"sigma": exact_text(sigma, "sigma")}
        return admissible(trial) and seems_feasible(read_conditions(trial)[0])

    return _bracketed(statement, "sigma", RICCATI_WIDTH, guess)


def limit_in_sampling(statement: Json) -> Result:
    gains = decide_conditions(continuous(statement))
    return _bracketed(statement, "sampling", LMI_WIDTH) if gains.proved else gains


def _bracketed(statement: Json, name: str, width: Fraction, guess: Test | None = None) -> Result:
    @cache
    def decided(value: Fraction) -> Result:
        trial = statement | {name: exact_text(value, name)}
        return decide_conditions(trial) if admissible(trial) else undecided("N^2 <= q + sigma")

    def holds(value: Fraction) -> bool | None:
        return decided(value).proved if decided(value).certificates else None

    start = _natural_scale(statement, name)
    lower, upper = bracket(guess, start, width) if guess else (None, None)
    if lower is None or upper is None or not (decided(lower).proved and decided(upper).refuted):
        lower, upper = bracket(holds, start, width)
    if lower is None and name == "sigma" and (linear := decided(Fraction(0))).refuted:
        return linear.noting("no positive sigma was found at which they hold, either")
    if lower is None or upper is None:
        outcome = "hold" if lower is None else "fail"
        return undecided(f"no value of {name} was found at which the conditions {outcome}")
    found = _joined(name, decided(lower), [decided(upper)], {"fails_at": exact_text(upper, name)})
    if upper - lower > width * lower:
        return found.noting(
            f"the ends are more than {float(width):g} apart: in between is undecided, "
            "and no option makes the search go further"
        )
    return found


def _natural_scale(statement: Json, name: str) -> Fraction:
    """A power of ten near the value sought, whatever the units."""
    with working_precision(64):
        time_unit = read_conditions(statement)[0].rod.rate(fmpq(1))
        exponent = round(float(time_unit.log_base(10)))
    return Fraction(10) ** ((exponent if name == "sampling" else -exponent) - 1)


def _limit_in_modes(statement: Json) -> Result:
    least = least_order(statement)
    if not least.proved:
        return least
    modes = least.certificates[0]["statement"]["modes"]
    monotone = statement["sigma"] == "0" and "sampling" not in statement
    lowest = 1 if modes <= _ALL_SMALLER and not monotone else max(modes - 1, 1)
    trials = (statement | {"modes": fewer} for fewer in range(modes - 1, lowest - 1, -1))
    failures = [decide_conditions(trial) for trial in trials if admissible(trial)]
    if not all(failure.refuted for failure in failures):
        return undecided(f"the conditions hold at N = {modes}, but a smaller order is undecided")
    return _joined("modes", least, failures, {})


def _joined(parameter: str, holds: Result, failures: list[Result], extra: Json) -> Result:
    """One certificate out of those for the two sides."""
    inside, *outside = (result.certificates[0] for result in (holds, *failures))
    fails = [certificate["witness"] for certificate in outside]
    witness = {"holds": inside["witness"], "fails": fails if parameter == "modes" else fails[0]}
    precision = max(certificate["precision"] for certificate in (inside, *outside))
    statement = inside["statement"] | {"parameter": parameter} | extra
    found = certify("limit", statement, lambda _: [witness], precisions=[precision])
    return replace(found, facts={"modes": statement["modes"]})
