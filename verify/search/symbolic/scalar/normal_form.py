"""A scalar expression as a quotient of polynomials in atoms.

The form has the expression's value wherever every part of the expression is finite. So a zero
form proves; a non-zero one shows nothing, as the atoms may be related in ways unknown to it.
"""

from collections.abc import Callable, Hashable
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any, TypeVar

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from verify.search.symbolic.scalar.powers import Powers, added_angles
from verify.search.symbolic.scalar.ratios import (
    ANY,
    POSITIVE,
    Atom,
    Ratio,
    Restart,
    Ring,
    Signs,
    rational,
)
from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported

Answer = TypeVar("Answer")
_MOST_ATOMS = 512
_MOST_SHIFT = 2000
# Each as a function of (cos, sin) or of (cosh, sinh).
_QUOTIENTS: list[tuple[Any, Any, Callable[[Ratio, Ratio], Ratio]]] = [
    (sp.cos, sp.cosh, lambda c, s: c),
    (sp.sin, sp.sinh, lambda c, s: s),
    (sp.tan, sp.tanh, lambda c, s: s / c),
    (sp.cot, sp.coth, lambda c, s: c / s),
    (sp.sec, sp.sech, lambda c, s: c**-1),
    (sp.csc, sp.csch, lambda c, s: s**-1),
]
_ODD_AND_RISING = (sp.atan, sp.asinh, sp.erf)
_OPAQUE = (AppliedUndef, sp.asin, sp.acos, sp.acosh, sp.atanh, sp.erfc, sp.conjugate, sp.re, sp.im)
_LETTERS = (sp.Derivative, sp.Subs)


def is_zero(expr: Expr) -> bool:
    """True is a proof; False is not."""
    return bool(tidy(expr) == 0)


def tidy(expr: Expr) -> Expr:
    top, bottom = quotient(expr)
    return top / bottom


@lru_cache(maxsize=4096)
def quotient(expr: Expr) -> tuple[Expr, Expr]:
    def parts(former: "Former") -> tuple[Expr, Expr]:
        form, meaning = former.reduced(expr), former.ring.polynomial_meaning
        return meaning(form.top), meaning(form.bottom)

    return _answered(parts)


@lru_cache(maxsize=4096)
def signs(expr: Expr) -> Signs:
    """Holds every sign that `expr` takes. Anything less than ANY also shows that it is real."""
    try:
        return _answered(lambda former: former.signs(former.form(expr)))
    except Unsupported:
        return ANY


def is_whole(expr: Expr) -> bool:
    return _answered(lambda former: former.ring.is_whole(former.reduced(expr)))


def _answered(question: Callable[["Former"], Answer]) -> Answer:
    size = 12
    orders: dict[Hashable, int] = {}
    shifts: dict[Hashable, int] = {}
    for _ in range(200):
        former = Former(Ring(size), orders, shifts)
        try:
            return question(former)
        except Restart:
            size *= 2 if len(former.ring.atoms) == size else 1
        if size > _MOST_ATOMS:
            break
    raise Unsupported("the expression has too many different parts")


class Former(Powers):
    def __init__(self, ring: Ring, orders: dict[Hashable, int], shifts: dict[Hashable, int]):
        super().__init__(ring, orders)
        self._shifts = shifts
        self._forms: dict[Expr, Ratio] = {}

    def reduced(self, expr: Expr) -> Ratio:
        return self.ring.reduced(self.form(expr))

    def form(self, expr: Expr) -> Ratio:
        if expr not in self._forms:
            self._forms[expr] = self._form(expr)
        return self._forms[expr]

    def _form(self, expr: Expr) -> Ratio:
        ring = self.ring
        if not expr.is_commutative:
            raise Unsupported(f"{expr} does not commute")
        if expr.is_Rational:
            return ring.number(fmpq(expr.p, expr.q))
        if isinstance(expr, (sp.Symbol, *_LETTERS)) or expr in (sp.pi, sp.EulerGamma, sp.Catalan):
            return ring.atom(expr, _letter(expr))
        if expr == sp.I:
            return ring.atom(expr, Atom(expr, relation=(2, ring.number(-1))))
        if expr == sp.E:
            return self.exp(ring.number(1))
        if expr.is_Add or expr.is_Mul:
            return reduce(add if expr.is_Add else mul, map(self.form, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return self.form(expr.base) ** int(expr.exp)
        if expr.is_Pow:
            return self.power(*map(self.reduced, expr.args))
        if isinstance(expr, sp.Function | sp.Max | sp.Min) and not expr.has(sp.Piecewise):
            return self._function(expr, [self.reduced(part) for part in expr.args])
        raise Unsupported(f"{expr} has no normal form")

    def _function(self, expr: Expr, parts: list[Ratio]) -> Ratio:
        kind, ring = expr.func, self.ring
        simple = {sp.exp: self.exp, sp.log: self.log, sp.Abs: self.absolute}
        if kind in simple and len(parts) == 1:
            return simple[kind](parts[0])
        for circular, hyperbolic, combined in _QUOTIENTS:
            if kind == circular:
                return combined(*self._cos_sin(parts[0]))
            if kind == hyperbolic:
                rise = self.exp(parts[0])
                return combined((rise + rise**-1) / 2, (rise - rise**-1) / 2)
        if kind in (sp.Max, sp.Min) and all(map(ring.is_real, parts)):
            way = 1 if kind == sp.Max else -1
            return reduce(lambda a, b: (a + b + self.absolute(a - b) * way) / 2, parts)
        if kind in (sp.gamma, sp.factorial):
            return self._gamma(parts[0] + int(kind == sp.factorial))
        if kind == sp.zeta:
            return self._zeta(parts[0], parts[1] if parts[1:] else ring.number(1))
        if kind == sp.polygamma and expr.args[0].is_Integer and 0 <= expr.args[0] <= _MOST_SHIFT:
            order = int(expr.args[0])
            scale = (-1) ** (order + 1) * int(sp.factorial(order))
            return self._hurwitz(parts[0] + 1, parts[1]) * scale
        key = (kind, *(part.key for part in parts))
        if kind in _ODD_AND_RISING:
            return ring.atom(key, Atom(expr, ring.is_real(parts[0]), self.signs(parts[0])))
        if isinstance(expr, _OPAQUE):
            return ring.atom(key, _letter(expr) if isinstance(expr, AppliedUndef) else Atom(expr))
        raise Unsupported(f"the function {kind} is not supported")

    def _cos_sin(self, angle: Ratio) -> tuple[Ratio, Ratio]:
        total = self.ring.number(1), self.ring.number(0)
        for multiple, part in angle.terms():
            if part.key == self.pi.key and 12 % multiple.q == 0:
                known = sp.pi * rational(multiple)
                step = self.form(sp.cos(known)), self.form(sp.sin(known))
            else:
                step = self.turn(multiple, part)
            total = added_angles(total, step)
        return total

    def _steps(self, family: Hashable, x: Ratio) -> int:
        """The whole k for which x + k is the argument that stands for all of x's shifts.

        It is positive if x is: a number goes to (0, 1], and all else to the largest shift met.
        """
        constant = next((c for c, part in x.terms() if part.rational == 1), fmpq(0))
        whole = int(constant.ceil()) - 1
        if x.rational is not None:
            steps = -whole
        else:
            key = (family, (x - whole).key)
            if self._shifts.setdefault(key, whole) < whole:
                self._shifts[key] = whole
                raise Restart
            steps = self._shifts[key] - whole
        if abs(steps) > _MOST_SHIFT:
            raise Unsupported(f"a shift by {abs(steps)} is too long to expand")
        return steps

    def _gamma(self, x: Ratio) -> Ratio:
        ring = self.ring
        if self.signs(x) != POSITIVE:
            return ring.atom(("opaque gamma", x.key), Atom(sp.gamma(ring.meaning(x))))
        steps = self._steps("gamma", x)
        base = sp.gamma(ring.meaning(x + steps))
        known = base.func != sp.gamma
        total = self.form(base) if known else ring.atom(base, Atom(base, True, POSITIVE))
        for k in range(min(steps, 0), max(steps, 0)):
            total *= (x + k) ** (-1 if steps > 0 else 1)
        return total

    def _zeta(self, s: Ratio, x: Ratio) -> Ratio:
        if self.signs(s - 1) == POSITIVE and self.signs(x) == POSITIVE:
            return self._hurwitz(s, x)
        meaning = sp.zeta(self.ring.meaning(s), self.ring.meaning(x))
        return self.ring.atom(("opaque zeta", s.key, x.key), Atom(meaning))

    def _hurwitz(self, s: Ratio, x: Ratio) -> Ratio:
        """The sum of (x + k)^-s over k >= 0; for s = 1, -digamma(x), which shifts alike."""
        ring = self.ring
        if self.signs(x) != POSITIVE:
            order = ring.meaning(s) - 1
            meaning = sp.polygamma(order, ring.meaning(x)) * (-1) ** (order + 1)
            return ring.atom(("polygamma", s.key, x.key), Atom(meaning / sp.factorial(order)))
        steps = self._steps(s.key, x)
        total = self._hurwitz_base(s, x + steps)
        for k in range(min(steps, 0), max(steps, 0)):
            total += self.power(x + k, s * -1) * (1 if steps > 0 else -1)
        return total

    def _hurwitz_base(self, s: Ratio, x: Ratio) -> Ratio:
        ring, digamma = self.ring, s.rational == 1
        order, place = ring.meaning(s), ring.meaning(x)
        if not digamma and x.rational == fmpq(1, 2):
            return (self.power(ring.number(2), s) - 1) * self._hurwitz_base(s, ring.number(1))
        zeta = sp.zeta(order) if place == 1 else sp.zeta(order, place)
        base = -sp.polygamma(0, place) if digamma else zeta
        if not base.has(sp.zeta, sp.polygamma):
            return self.form(base)
        return ring.atom(("hurwitz", s.key, x.key), Atom(base, True, ANY if digamma else POSITIVE))


def _letter(letter: Expr) -> Atom:
    """An atom with what is declared of it, and nothing more."""
    if isinstance(letter, sp.Derivative | sp.Subs) or not letter.is_real:
        return Atom(letter)
    ruled_out = {1: letter.is_positive, 0: letter.is_zero, -1: letter.is_negative}
    possible = frozenset(sign for sign, held in ruled_out.items() if held is not False)
    integer = bool(letter.is_integer)
    past_one = frozenset({0, 1}) if integer and possible == POSITIVE else ANY
    return Atom(letter, True, possible, past_one, integer)
