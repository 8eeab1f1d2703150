"""Exact quotients of polynomials in atoms, such as x, pi and cos(x). No atom is related to another.

An atom is an operation on ratios, so cos(2(x + 1)) and cos(2x + 2) are the same one.
"""

import math
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from verify.checker.errors import BadInput, require
from verify.checker.symbolic.language.terms import Term

Poly = Any  # fmpq_mpoly
_MOST_TERMS = 200_000
_MOST_BITS = 2_000_000


class TooManyAtoms(BadInput):
    """The ring was made too small."""


class Ratio:
    """In lowest terms, with a monic denominator. So equal ratios have equal keys."""

    def __init__(self, top: Poly, bottom: Poly | None = None) -> None:
        bottom = top.context().constant(1) if bottom is None else bottom
        if not bottom.is_one():
            require(not bottom.is_zero(), "a denominator is zero")
            common = top.gcd(bottom)
            common *= (bottom / common).leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    def _like(self, other: Any) -> "Ratio":
        return other if isinstance(other, Ratio) else Ratio(self.top.context().constant(other))

    def __add__(self, other: Any) -> "Ratio":
        other = self._like(other)
        if self.bottom == other.bottom:
            return Ratio(self.top + other.top, self.bottom)
        top = _times(self.top, other.bottom) + _times(other.top, self.bottom)
        return Ratio(top, _times(self.bottom, other.bottom))

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Any) -> "Ratio":
        return self + -other

    def __mul__(self, other: Any) -> "Ratio":
        other = self._like(other)
        return Ratio(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def __truediv__(self, other: Any) -> "Ratio":
        return self * self._like(other) ** -1

    def __pow__(self, exponent: int) -> "Ratio":
        require(self.can_raise(exponent), "the expanded expression is too large")
        top, bottom = self.top ** abs(exponent), self.bottom ** abs(exponent)
        return Ratio(top, bottom) if exponent >= 0 else Ratio(bottom, top)

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def can_raise(self, exponent: int) -> bool:
        """Is the power small enough to write out?"""
        k = abs(exponent)
        for poly in (self.top, self.bottom) if k > 1 else ():
            bits = k * max((c.height_bits() for c in poly.coeffs()), default=1)
            if bits > _MOST_BITS or (k > 2000 and len(poly) > 1):
                return False
            many = len(poly) > 1 and math.comb(len(poly) + k - 1, k) > _MOST_TERMS
            if many and math.prod(int(d) * k + 1 for d in poly.degrees()) > _MOST_TERMS:
                return False
        return True

    @cached_property
    def key(self) -> str:
        return f"{self.top} | {self.bottom}"

    @cached_property
    def direction(self) -> tuple[str, int]:
        """A key that all its rational multiples share, and the sign of this multiple."""
        lead = self.top.leading_coefficient()
        return f"{self.top / lead} | {self.bottom}", 1 if lead > 0 else -1

    @property
    def rational(self) -> fmpq | None:
        if self.top.is_constant() and self.bottom.is_one():
            return self.top.leading_coefficient() if self else fmpq(0)
        return None


def _times(a: Poly, b: Poly) -> Poly:
    require(len(a) * len(b) <= 50 * _MOST_TERMS, "the expanded expression is too large")
    return a * b


def used(poly: Poly) -> list[int]:
    degrees = () if poly.is_zero() else poly.degrees()
    return [index for index, degree in enumerate(degrees) if degree]


class Ring:
    def __init__(self, size: int) -> None:
        self.context = fmpq_mpoly_ctx.get(("a", size), "lex")
        # For each atom, a term that it stands for, and the ratios of that term's arguments.
        self.atoms: list[tuple[Term, tuple[Ratio, ...]]] = []
        self._known: dict[Any, Ratio] = {}

    def number(self, value: Any) -> Ratio:
        return Ratio(self.context.constant(value))

    def atom(self, term: Term, *args: Ratio) -> Ratio:
        """With no `args`, the term is opaque: it is the same atom only as itself."""
        key = (term.op, term.label, *(arg.key for arg in args)) if args else term
        if key not in self._known:
            if len(self.atoms) == self.context.nvars():
                raise TooManyAtoms("the proof has more atoms than it states")
            self._known[key] = Ratio(self.context.gen(len(self.atoms)))
            self.atoms.append((term, args))
        return self._known[key]
