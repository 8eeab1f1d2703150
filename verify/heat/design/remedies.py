"""What would work, when a design is refuted. Each suggestion is itself proved."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from verify.checker.certificate import Json
from verify.checker.enclosure import Enclosure
from verify.heat.design.conditions import continuous, decide_conditions
from verify.heat.design.limits import limit_in_sampling, limit_in_sigma
from verify.heat.design.orders import least_order
from verify.result import Result

MOST_MODES = 128


def remedies(statement: Json, failed: str, trying: Callable[[str], None]) -> Iterator[str]:
    """`trying` is told of each search as it starts."""
    if failed == "sampling":
        trying("a shorter period")
        yield from _smaller(statement, "sampling", limit_in_sampling(statement))
    else:
        scope = "" if statement == continuous(statement) else " (for Theorem 1)"
        statement = continuous(statement)
        trying("more modes")
        if (least := least_order(statement, MOST_MODES)).proved:
            yield f"more modes{scope}: --modes {least.certificates[0]['statement']['modes']}"
        if statement["sigma"] != "0" and statement["modes"] <= MOST_MODES:
            trying("a smaller sigma")
            for remedy in _smaller(statement, "sigma", limit_in_sigma(statement)):
                yield remedy + scope
        if statement["sigma"] == "0" and failed == "existence":
            trying("a positive sigma")
            trial = statement | {"sigma": "1e-6"}
            if (least := least_order(trial, MOST_MODES)).proved:
                modes = least.certificates[0]["statement"]["modes"]
                yield f"a positive sigma{scope}: --sigma 1e-6 --modes {modes}"
    trying("the parity gain")
    if statement["gain"] != "parity" and decide_conditions(statement | {"gain": "parity"}).proved:
        yield "the parity gain: --gain parity"


def _smaller(statement: Json, name: str, limit: Result) -> Iterator[str]:
    if limit.proved:
        lower = Fraction(limit.values["limit"].lower)
        value = Enclosure(lower, lower).to_json(4)["lower"]
        if decide_conditions(statement | {name: value}).proved:
            yield f"a {'smaller sigma' if name == 'sigma' else 'shorter period'}: --{name} {value}"
