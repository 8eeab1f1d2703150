"""A certified real number: an interval with exact ends."""

import math
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from flint import arb, fmpq

Bound = Fraction | float  # a float only for -inf and inf


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


@dataclass(frozen=True)
class Enclosure:
    """The number lies in [lower, upper]. The ends are Fractions, or -inf and inf."""

    lower: Bound
    upper: Bound

    @classmethod
    def of_ball(cls, ball: arb, *, slack: int = 1) -> "Enclosure":
        if not ball.is_finite():
            return cls(-math.inf, math.inf)
        centre, radius = ball.mid().fmpq(), ball.rad().fmpq() * slack
        return cls(fraction(centre - radius), fraction(centre + radius))

    def __contains__(self, other: "Enclosure | Bound | int") -> bool:
        inner = other if isinstance(other, Enclosure) else Enclosure(other, other)
        return self.lower <= inner.lower and inner.upper <= self.upper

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


def _decimal(bound: Bound, digits: int, rounding: str) -> str:
    if isinstance(bound, float):
        return str(bound)
    context = Context(digits, rounding, MIN_EMIN, MAX_EMAX, capitals=0, traps=[])
    return context.to_sci_string(
        context.divide(Decimal(bound.numerator), Decimal(bound.denominator))
    )
