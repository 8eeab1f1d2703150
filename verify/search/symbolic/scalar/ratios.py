"""Exact quotients of polynomials in atoms, such as x, pi, sqrt(x) and cos(x).

Invariant: where the expression that gave a Ratio is finite, its denominator is not zero.
"""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported

Poly = Any  # fmpq_mpoly
# The signs that a quantity may take. ANY also stands for "perhaps not real".
Signs = frozenset[int]
ANY, ZERO = frozenset({-1, 0, 1}), frozenset({0})
POSITIVE, NONNEGATIVE = frozenset({1}), frozenset({0, 1})
NEGATIVE, NONPOSITIVE = frozenset({-1}), frozenset({-1, 0})
NONZERO = frozenset({-1, 1})
_MOST_TERMS = 200_000
_HIGHEST_POWER = 100_000


class Restart(Exception):
    """An earlier choice of atoms does not serve: begin again with what has been learnt."""


class Ratio:
    def __init__(self, top: Poly, bottom: Poly | None = None) -> None:
        bottom = top.context().constant(1) if bottom is None else bottom
        if bottom.is_zero():
            raise Unsupported("a denominator is identically zero")
        if not bottom.is_one():
            common = top.gcd(bottom)
            common *= (bottom / common).leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    def _like(self, other: Any) -> "Ratio":
        return other if isinstance(other, Ratio) else Ratio(self.top.context().constant(other))

    def __add__(self, other: Any) -> "Ratio":
        other = self._like(other)
        top = _times(self.top, other.bottom) + _times(other.top, self.bottom)
        return Ratio(top, _times(self.bottom, other.bottom))

    def __sub__(self, other: Any) -> "Ratio":
        return self + other * -1

    def __mul__(self, other: Any) -> "Ratio":
        other = self._like(other)
        return Ratio(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def __truediv__(self, other: Any) -> "Ratio":
        return self * self._like(other) ** -1

    def __pow__(self, exponent: int) -> "Ratio":
        top, bottom = (_raised(part, abs(exponent)) for part in (self.top, self.bottom))
        return Ratio(top, bottom) if exponent >= 0 else Ratio(bottom, top)

    @property
    def key(self) -> str:
        return f"{self.top} | {self.bottom}"

    @property
    def rational(self) -> fmpq | None:
        if self.top.is_zero():
            return fmpq(0)
        constant = self.top.is_constant() and self.bottom.is_one()
        return self.top.leading_coefficient() if constant else None

    def terms(self) -> Iterator[tuple[fmpq, "Ratio"]]:
        """This as a sum of rational multiples of simpler ratios."""
        context = self.top.context()
        whole, rest = divmod(self.top, self.bottom)
        for part, bottom in ((whole, None), (rest, self.bottom)):
            for powers, factor in part.terms():
                yield factor, Ratio(context.term(1, powers), bottom)


def _times(a: Poly, b: Poly) -> Poly:
    if len(a) * len(b) > 50 * _MOST_TERMS:
        raise Unsupported("the expanded expression is too large")
    return a * b


def _raised(poly: Poly, exponent: int) -> Poly:
    if exponent > _HIGHEST_POWER or (exponent > 2000 and len(poly) > 1):
        raise Unsupported(f"the power {exponent} is too high to expand")
    dense = math.prod(int(degree) * exponent + 1 for degree in poly.degrees())
    if min(dense, math.comb(len(poly) + exponent, exponent)) > _MOST_TERMS:
        raise Unsupported("the expanded expression is too large")
    return poly**exponent


@dataclass(frozen=True)
class Atom:
    meaning: Expr
    real: bool = False
    signs: Signs = ANY
    # The signs of atom - 1.
    past_one: Signs = ANY
    integer: bool = False
    # It lies in [-1, 1].
    bounded: bool = False
    # (k, r) says that atom^k = r, where r holds earlier atoms only.
    relation: tuple[int, Ratio] | None = None


def used(poly: Poly) -> list[int]:
    return [index for index, degree in enumerate(poly.degrees()) if degree > 0]


def coefficients(poly: Poly, index: int) -> dict[int, Poly]:
    """`poly` by powers of one atom."""
    groups: dict[int, dict[tuple[int, ...], fmpq]] = {}
    for powers, factor in poly.terms():
        others = (*powers[:index], 0, *powers[index + 1 :])
        groups.setdefault(int(powers[index]), {})[others] = factor
    return {power: poly.context().from_dict(group) for power, group in groups.items()}


class Ring:
    def __init__(self, size: int) -> None:
        self.context = fmpq_mpoly_ctx.get(("a", size), "lex")
        self.atoms: list[Atom] = []
        self._places: dict[Hashable, int] = {}

    def number(self, value: Any) -> Ratio:
        return Ratio(self.context.constant(value))

    def atom(self, key: Hashable, atom: Atom) -> Ratio:
        if key not in self._places:
            if len(self.atoms) == self.context.nvars():
                raise Restart
            self._places[key] = len(self.atoms)
            self.atoms.append(atom)
        return Ratio(self.context.gen(self._places[key]))

    def atoms_in(self, ratio: Ratio) -> list[Atom]:
        return [self.atoms[index] for index in used(ratio.top) + used(ratio.bottom)]

    def is_real(self, ratio: Ratio) -> bool:
        return all(atom.real for atom in self.atoms_in(ratio))

    def is_whole(self, ratio: Ratio) -> bool:
        whole = ratio.bottom.is_one() and all(factor.q == 1 for factor in ratio.top.coeffs())
        return whole and all(atom.integer for atom in self.atoms_in(ratio))

    def reduced(self, ratio: Ratio) -> Ratio:
        """The same value, with each atom below the power at which its relation applies."""
        for index in reversed(range(len(self.atoms))):
            relation = self.atoms[index].relation
            degree = max(ratio.top.degrees()[index], ratio.bottom.degrees()[index])
            if relation and degree >= relation[0]:
                top = self._lowered(ratio.top, index, *relation)
                ratio = top / self._lowered(ratio.bottom, index, *relation)
        return ratio

    def _lowered(self, poly: Poly, index: int, order: int, power: Ratio) -> Ratio:
        atom, total = self.context.gen(index), self.number(0)
        for k, factor in coefficients(poly, index).items():
            total += Ratio(factor * atom ** (k % order)) * power ** (k // order)
        return total

    def polynomial_meaning(self, poly: Poly) -> Expr:
        return sp.Add(
            *(
                sp.Mul(rational(factor), *(self.atoms[i].meaning ** int(k) for i, k in present))
                for powers, factor in poly.terms()
                for present in [[(i, k) for i, k in enumerate(powers) if k]]
            )
        )

    def meaning(self, ratio: Ratio) -> Expr:
        return self.polynomial_meaning(ratio.top) / self.polynomial_meaning(ratio.bottom)


def rational(number: fmpq) -> Expr:
    return sp.Rational(int(number.p), int(number.q))
