"""A real number between two exact ends."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

from flint import arb, fmpq

from verify.checker.errors import BadInput
from verify.checker.numbers import parse_number, quoted

Bound = Fraction | float  # a float only for -inf and inf


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


class Source(NamedTuple):
    """A certificate on which an enclosure rests, and the sentence that it establishes."""

    finding: str
    certificate: dict[str, Any]


@dataclass(frozen=True, init=False)
class Enclosure:
    """The number lies in [lower, upper]. The ends are Fractions, or -inf and inf.

    Give an end as text, which is an exact decimal, or as any exact number. `certified` is true of
    an enclosure that the toolkit has established, and false of one that was built by hand.
    """

    lower: Bound
    upper: Bound
    certified: bool = field(default=False, init=False, compare=False, repr=False)
    # What it encloses, and every certificate that this takes; none if any step lacks one.
    _name: str = field(default="", init=False, compare=False, repr=False)
    _sources: tuple[Source, ...] = field(default=(), init=False, compare=False, repr=False)

    def __init__(self, lower: Any, upper: Any) -> None:
        object.__setattr__(self, "lower", _end(lower))
        object.__setattr__(self, "upper", _end(upper))
        if self.lower > self.upper:
            raise BadInput("an enclosure has its ends the wrong way round: give the lower first")

    @classmethod
    def of_ball(cls, ball: arb, *, slack: int = 1) -> "Enclosure":
        if not ball.is_finite():
            return as_certified(cls(-math.inf, math.inf))
        centre, radius = ball.mid().fmpq(), ball.rad().fmpq() * slack
        return as_certified(cls(fraction(centre - radius), fraction(centre + radius)))

    def hull(self, *others: "Enclosure") -> "Enclosure":
        """The least enclosure that holds this one and the others. It is certified if they are."""
        parts = (self, *others)
        hull = Enclosure(min(part.lower for part in parts), max(part.upper for part in parts))
        if not all(part.certified for part in parts):
            return hull
        backed = all(part._sources for part in parts)
        return as_certified(hull, "", (each for part in parts for each in part._sources if backed))

    def __contains__(self, other: "Enclosure | Bound | int") -> bool:
        low, high = (other.lower, other.upper) if isinstance(other, Enclosure) else (other, other)
        return self.lower <= low and high <= self.upper

    def overlaps(self, other: "Enclosure") -> bool:
        return self.lower <= other.upper and other.lower <= self.upper

    def __float__(self) -> float:
        """The midpoint, which is an approximation and no longer certified."""
        return float((self.lower + self.upper) / 2)

    def to_json(self, digits: int | None = None) -> dict[str, str]:
        """Both ends rounded outward; by default to the digits that the width deserves."""
        digits = digits or max(17, self.correct_digits() + 3)
        return {
            "lower": _decimal(self.lower, digits, ROUND_FLOOR),
            "upper": _decimal(self.upper, digits, ROUND_CEILING),
        }

    def correct_digits(self) -> int:
        """At most log10(size / width); for a point, as many as write out an ordinary double."""
        if isinstance(self.lower, float) or isinstance(self.upper, float):
            return 0
        if self.lower == self.upper:
            return min(60, self.lower.numerator.bit_length() + self.lower.denominator.bit_length())
        ratio = max(abs(self.lower), abs(self.upper)) / (self.upper - self.lower)
        return max(0, (int(ratio).bit_length() - 1) * 30102 // 100000)

    def __str__(self) -> str:
        return "[{lower}, {upper}]".format_map(self.to_json(min(12, self.correct_digits() + 6)))


def as_certified(enclosure: Enclosure, name: str = "", sources: Iterable[Source] = ()) -> Enclosure:
    """For the toolkit's own findings."""
    marked = Enclosure(enclosure.lower, enclosure.upper)
    object.__setattr__(marked, "certified", True)
    object.__setattr__(marked, "_name", name)
    object.__setattr__(marked, "_sources", tuple({id(each): each for each in sources}.values()))
    return marked


def _end(value: Any) -> Bound:
    if isinstance(value, Fraction):
        return value
    if isinstance(value, Rational | fmpq):
        return Fraction(int(value.numerator), int(value.denominator))
    if not isinstance(value, str | Decimal | float):
        raise BadInput(f"an end of an enclosure must be text or a number, not {quoted(value)}")
    if isinstance(value, float) and math.isfinite(value):
        return Fraction(value)
    text = str(value).strip()
    if text in ("inf", "-inf"):
        return float(text)
    return fraction(parse_number(text, "an end of an enclosure"))


def _decimal(bound: Bound, digits: int, rounding: str) -> str:
    if isinstance(bound, float):
        return str(bound)
    context = Context(digits, rounding, MIN_EMIN, MAX_EMAX, capitals=0, traps=[])
    return context.to_sci_string(
        context.divide(Decimal(bound.numerator), Decimal(bound.denominator))
    )
