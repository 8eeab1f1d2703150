"""What the probes of the three propositions share."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING, Any

import verify
from verify import Result

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Draw = dict[str, Any]


def draws(**ranges: tuple[str, str] | range) -> "SearchStrategy[Draw]":
    """Each name is a whole number in a range, or a decimal between two with as many places."""
    from hypothesis import strategies

    def one(bounds: tuple[str, str] | range) -> "SearchStrategy[Any]":
        if isinstance(bounds, range):
            return strategies.sampled_from(bounds)
        low, high = map(Decimal, bounds)
        places = len(bounds[0].partition(".")[2])
        # Unlike `integers`, this is uniform; it shrinks toward the lower end all the same.
        steps = strategies.sampled_from(
            range(int(low.scaleb(places)), int(high.scaleb(places)) + 1)
        )
        return steps.map(lambda step: str(Decimal(step).scaleb(-places)))

    return strategies.fixed_dictionaries({name: one(bounds) for name, bounds in ranges.items()})


def conditions(**statement: Any) -> Result:
    """Theorem 1's conditions, or with `sampling` Theorem 2's."""
    return verify.design(**statement, certify_controller=False)


@cache
def linear_order(q: str, gain: str = "harmonic") -> int | None:
    """The least order at sigma = 0; None where q is an eigenvalue, and there is none."""
    least = verify.design(q=q, sigma=0, gain=gain, certify_controller=False)
    return least.modes if least.proved else None


def first_proved(attempts: Iterable[Result], sought: str) -> Result:
    """For a statement that something exists: not finding it refutes nothing."""
    found = next((attempt for attempt in attempts if attempt.proved), None)
    return verify.observed(False, sought) if found is None else found
