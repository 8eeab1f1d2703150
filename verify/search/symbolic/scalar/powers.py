"""Powers, logarithms and angles as atoms. Every rule holds for the principal complex values."""

import math
from collections.abc import Hashable

import sympy as sp
from flint import fmpq, fmpz

from verify.search.symbolic.scalar.ratios import (
    ANY,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    Atom,
    Ratio,
    Restart,
    Ring,
    rational,
)
from verify.search.symbolic.scalar.scalar_input import Unsupported
from verify.search.symbolic.scalar.signs import SignFinder, product

_MOST_MULTIPLE = 200
_MOST_FACTORED_BITS = 100


class Powers:
    def __init__(self, ring: Ring, orders: dict[Hashable, int]) -> None:
        self.ring, self.signs = ring, SignFinder(ring).of
        # x^(1/2) and x^(1/3) are powers of one atom, x^(1/6): its order outlives a restart.
        self._orders = orders
        self.pi = ring.atom(sp.pi, Atom(sp.pi, True, POSITIVE, POSITIVE))

    def _multiple(self, key: Hashable, factor: fmpq) -> tuple[int, int]:
        """`factor` as count / order, with one order for each key."""
        order = self._orders.setdefault(key, int(factor.q))
        if order % factor.q:
            self._orders[key] = math.lcm(order, int(factor.q))
            raise Restart
        return int((factor * order).p), order

    def absolute(self, x: Ratio) -> Ratio:
        ring, signs = self.ring, self.signs(x)
        if not signs >= NONZERO:
            return x if signs <= NONNEGATIVE else x * -1
        unit = x.top.leading_coefficient()
        x /= unit
        relation = (2, x**2) if ring.is_real(x) else None
        atom = Atom(sp.Abs(ring.meaning(x)), True, product(signs, signs) - {-1}, relation=relation)
        return ring.atom(("abs", x.key), atom) * abs(unit)

    def _factors(self, base: Ratio) -> list[tuple[Ratio, int]]:
        """Factors with their counts. All but the last, which has count 1, are non-negative."""
        (top_unit, above), (bottom_unit, below) = base.top.factor(), base.bottom.factor()
        unit = top_unit / bottom_unit
        rest = self.ring.number(1 if unit > 0 else -1)
        found = [(self.ring.number(p), int(k)) for p, k in _primes(unit.p)]
        found += [(self.ring.number(p), -int(k)) for p, k in _primes(unit.q)]
        for poly, count in [*above, *((poly, -count) for poly, count in below)]:
            factor, count = Ratio(poly), int(count)
            signs = self.signs(factor)
            if not signs >= NONZERO or (count % 2 == 0 and self.ring.is_real(factor)):
                found.append((self.absolute(factor), count))
                rest *= -1 if signs <= NONPOSITIVE and count % 2 else 1
            else:
                rest *= factor**count
        return found if rest.rational == 1 else [*found, (rest, 1)]

    def power(self, base: Ratio, exponent: Ratio) -> Ratio:
        ring, fixed = self.ring, exponent.rational
        if fixed is not None and fixed.q == 1:
            return base ** int(fixed.p)
        if base.rational == 0 and self.signs(exponent) == POSITIVE:
            return base
        natural = ring.is_whole(exponent) and all(
            factor > 0 and self.signs(part) <= NONNEGATIVE for factor, part in exponent.terms()
        )
        # The laws of exponents can fail at a zero base.
        if base.rational == 0 or (fixed is None and not natural and 0 in self.signs(base)):
            meaning = sp.Pow(ring.meaning(base), ring.meaning(exponent))
            return ring.atom(("opaque power", base.key, exponent.key), Atom(meaning))
        total = ring.number(1)
        for factor, count in self._factors(base):
            for multiple, part in (exponent * count).terms():
                total *= self._simple_power(factor, multiple, part)
        return total

    def _simple_power(self, base: Ratio, multiple: fmpq, part: Ratio) -> Ratio:
        ring, key = self.ring, ("power", base.key, part.key)
        if part.rational == 1 and multiple.q == 1:
            return base ** int(multiple.p)
        count, order = self._multiple(key, multiple)
        meaning = sp.Pow(ring.meaning(base), ring.meaning(part) / order)
        relation = (order, base) if part.rational == 1 else None
        whole = order == 1 and ring.is_whole(part) and ring.is_real(base)
        signs = self.signs(base)
        if signs <= NONNEGATIVE and ring.is_real(part):
            past_one = product(self.signs(base - 1), self.signs(part))
            atom = Atom(meaning, True, signs | POSITIVE, past_one, relation=relation)
        elif whole and base.rational == -1:
            atom = Atom(meaning, True, NONZERO, bounded=True, relation=(2, ring.number(1)))
        else:
            atom = Atom(
                meaning, whole, NONZERO if whole and 0 not in signs else ANY, relation=relation
            )
        return ring.atom(key, atom) ** count

    def exp(self, x: Ratio) -> Ratio:
        ring, total = self.ring, self.ring.number(1)
        for multiple, part in x.terms():
            key = ("exp", part.key)
            count, order = self._multiple(key, multiple)
            meaning = sp.exp(ring.meaning(part) / order)
            real = ring.is_real(part)
            atom = Atom(meaning, True, POSITIVE, self.signs(part)) if real else Atom(meaning)
            total *= ring.atom(key, atom) ** count
        return total

    def log(self, x: Ratio) -> Ratio:
        if x.rational == 0:
            raise Unsupported("a logarithm is taken of zero")
        ring, total = self.ring, self.ring.number(0)
        for factor, count in self._factors(x):
            meaning = sp.log(ring.meaning(factor))
            real = self.signs(factor) <= NONNEGATIVE
            atom = Atom(meaning, True, self.signs(factor - 1)) if real else Atom(meaning)
            total += ring.atom(("log", factor.key), atom) * count
        return total

    def turn(self, multiple: fmpq, part: Ratio) -> tuple[Ratio, Ratio]:
        """The cosine and the sine of multiple * part."""
        ring, half_turns = self.ring, part * multiple / self.pi
        if ring.is_whole(half_turns):
            return self.power(ring.number(-1), half_turns), ring.number(0)
        key = ("angle", part.key)
        count, order = self._multiple(key, multiple)
        if abs(count) > _MOST_MULTIPLE:
            raise Unsupported(f"the multiple angle {rational(multiple)} is too large to expand")
        angle, real = ring.meaning(part) / order, ring.is_real(part)
        cos = ring.atom((key, "cos"), Atom(sp.cos(angle), real, bounded=real))
        relation = (2, ring.number(1) - cos**2)
        sin = ring.atom((key, "sin"), Atom(sp.sin(angle), real, bounded=real, relation=relation))
        total = ring.number(1), ring.number(0)
        for _ in range(abs(count)):
            total = added_angles(total, (cos, sin if count > 0 else sin * -1))
        return total


def added_angles(a: tuple[Ratio, Ratio], b: tuple[Ratio, Ratio]) -> tuple[Ratio, Ratio]:
    return a[0] * b[0] - a[1] * b[1], a[1] * b[0] + a[0] * b[1]


def _primes(number: fmpz) -> list[tuple[fmpz, int]]:
    return number.factor() if number.bit_length() <= _MOST_FACTORED_BITS else [(abs(number), 1)]
