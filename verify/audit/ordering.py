"""The order of two enclosed numbers, which the checker decides on the ends that matter."""

from contextlib import suppress
from fractions import Fraction

from flint import fmpq

from verify.checker.certificate import Json, issue_certificate
from verify.checker.enclosure import Bound, Enclosure
from verify.checker.errors import BadInput, NotProved
from verify.checker.symbolic.language.terms import fact
from verify.checker.symbolic.statement import Statement
from verify.result import Result, concluded

_PROOF: Json = {"atoms": 1, "defined": [], "steps": []}
_REFUTATION: Json = {"counterexample": {"atoms": 1, "symbols": {}, "functions": {}, "steps": []}}
# Few digits come first: they read well, and hold the wider ends that certificates state.
_DIGITS = (6, 17, 60, None)
_PRECISION = 64


def ordered(small: Enclosure, relation: str, large: Enclosure) -> Result | None:
    """For < or <=: proved if it holds at the worst ends, and refuted if it fails at the best."""
    for digits in _DIGITS:
        left, right = _widened(small, digits), _widened(large, digits)
        for low, high, witness in (
            (left.upper, right.lower, _PROOF),
            (left.lower, right.upper, _REFUTATION),
        ):
            if (ends := _finite(low, high, proving=witness is _PROOF)) is None:
                continue
            statement = Statement(fact(ends[0], relation, ends[1])).to_json()
            with suppress(NotProved, BadInput):
                certificate, found = issue_certificate("scalar", statement, witness, _PRECISION)
                return concluded(found, certificate)
    return None


def _widened(value: Enclosure, digits: int | None) -> Enclosure:
    if digits is None or value.lower == value.upper:
        return value
    return Enclosure(**value.to_json(digits))


def _finite(low: Bound, high: Bound, *, proving: bool) -> tuple[fmpq, fmpq] | None:
    """An infinite end on the side that helps gives way to a finite one, which says less."""
    gap = 1 if proving else -1
    if isinstance(low, float):
        if gap * low > 0:
            return None
        low = Fraction(0) if isinstance(high, float) else high - gap
    if isinstance(high, float):
        if gap * high < 0:
            return None
        high = low + gap
    return fmpq(*low.as_integer_ratio()), fmpq(*high.as_integer_ratio())
