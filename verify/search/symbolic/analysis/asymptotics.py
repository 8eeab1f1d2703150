"""Limits as a positive symbol w grows, by leading terms."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

import sympy as sp

from verify.search.symbolic.scalar.conditions import Condition, require_defined, requirements
from verify.search.symbolic.scalar.normal_form import is_whole, is_zero, quotient, signs, tidy
from verify.search.symbolic.scalar.ratios import NEGATIVE, POSITIVE
from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported, at_numbers

_MOST_DERIVATIVES = 8
_AT_INFINITY = {sp.atan: sp.pi / 2, sp.tanh: sp.S.One, sp.erf: sp.S.One}


@dataclass(frozen=True)
class Growth:
    """(factor + o(1)) * rate^w * w^power * log(w)^logs. With no factor, O(that scale)."""

    factor: Expr | None
    rate: Expr = sp.S.One
    power: Expr = sp.S.Zero
    logs: Expr = sp.S.Zero

    def versus(self, other: "Growth") -> int:
        """1, 0 or -1, as this scale is larger than the other, the same, or smaller."""
        for gap in (self.rate - other.rate, self.power - other.power, self.logs - other.logs):
            if len(found := signs(gap)) != 1:
                raise Unsupported(f"the sign of {gap} is not known")
            if 0 not in found:
                return min(found)
        return 0

    @property
    def sign(self) -> int:
        """The sign that the function ends with; 0 if that is not known."""
        found = signs(self.factor) if self.factor is not None else ()
        return min(found) if len(found) == 1 else 0

    def __mul__(self, other: "Growth") -> "Growth":
        known = self.factor is not None and other.factor is not None
        factor = sp.Mul(self.factor, other.factor) if known else None
        scale = self.rate * other.rate, self.power + other.power, self.logs + other.logs
        return Growth(factor, *scale)


CONSTANT = Growth(sp.S.One)
_LINEAR, _LOGARITHM = replace(CONSTANT, power=sp.S.One), replace(CONSTANT, logs=sp.S.One)
_QUOTIENTS = {
    sp.tan: lambda cos, sin: (sin, cos),
    sp.cot: lambda cos, sin: (cos, sin),
    sp.sec: lambda cos, sin: (CONSTANT, cos),
    sp.csc: lambda cos, sin: (CONSTANT, sin),
}


def limit(expr: Expr, w: Expr) -> Expr:
    """The limit, which may be oo or -oo. It is also shown that `expr` ends up defined."""
    return _limit(growth(expr, w))


def growth(expr: Expr, w: Expr) -> Growth:
    require_eventually(requirements(expr), w)
    return _growth(expr, w)


def require_eventually(conditions: list[Condition], w: Expr) -> None:
    for each in conditions:
        if each.is_proved():
            continue
        factor = _growth(each.expr, w).factor
        if factor is None or not signs(factor) <= each.allowed - {0}:
            raise Unsupported(f"it is not shown that {each} in the end")


def _limit(found: Growth) -> Expr:
    size = found.versus(CONSTANT)
    if size < 0:
        return sp.S.Zero
    if size == 0 and found.factor is not None:
        return found.factor
    if found.sign:
        return found.sign * sp.oo
    raise Unsupported("no limit was found")


@lru_cache(maxsize=1024)
def _growth(expr: Expr, w: Expr) -> Growth:
    if not expr.has(w):
        return Growth(expr)
    if expr == w:
        return _LINEAR
    if expr.has(sp.gamma, sp.factorial) and w.is_integer and not expr.is_Add:
        with suppress(Unsupported):
            return _by_ratio(expr, w)
    if expr.func in _QUOTIENTS:
        cos, sin = (_growth(f(expr.args[0]), w) for f in (sp.cos, sp.sin))
        above, below = _QUOTIENTS[expr.func](cos, sin)
        return above * _raised(below, -sp.S.One)
    if expr.is_Mul:
        return reduce(Growth.__mul__, (_growth(part, w) for part in expr.args))
    if expr.is_Pow or expr.func == sp.exp:
        return _of_power(expr.base, expr.exp, w)
    found = _of_sum(expr, w) if expr.is_Add else _of_function(expr, w)
    if found.factor is not None and is_zero(found.factor):
        for root in (1, 2):
            with suppress(Unsupported):
                return _by_taylor(expr, w, root)
    return found


def _of_sum(expr: Expr, w: Expr) -> Growth:
    parts = [_growth(part, w) for part in expr.args]
    largest = reduce(lambda a, b: a if a.versus(b) >= 0 else b, parts)
    factors = [part.factor for part in parts if part.versus(largest) == 0]
    return replace(largest, factor=None if None in factors else sp.Add(*factors))


def _of_power(base: Expr, exponent: Expr, w: Expr) -> Growth:
    if exponent.has(w):
        return _of_exponential(base, exponent, w)
    return _raised(_growth(base, w), exponent)


def _raised(found: Growth, exponent: Expr) -> Growth:
    scale = found.rate**exponent, found.power * exponent, found.logs * exponent
    if found.factor is not None:
        natural = exponent.is_Integer and exponent > 0
        if natural or found.sign > 0 or (is_whole(exponent) and 0 not in signs(found.factor)):
            return Growth(found.factor**exponent, *scale)
    if signs(exponent) == POSITIVE:
        return Growth(None, *scale)
    raise Unsupported("a leading coefficient is not shown to be non-zero")


def _of_exponential(base: Expr, exponent: Expr, w: Expr) -> Growth:
    if base.has(w):
        if _growth(base, w).sign <= 0:
            raise Unsupported("the base of a power is not shown to be positive")
        return _of_exponential(sp.E, exponent * sp.log(base), w)
    if signs(base) != POSITIVE:
        slope = tidy(exponent.diff(w))
        if slope.has(w) or not (signs(slope) == POSITIVE or 0 not in signs(base)):
            raise Unsupported(f"it is not shown that {base} > 0")
        return Growth(None, rate=abs(base) ** slope)
    total = CONSTANT
    for scale, function in ((_LINEAR, w), (_LOGARITHM, sp.log(w))):
        found = _growth(exponent, w)
        if found.versus(scale) > 0 and found.sign * _sign_of_log(base) < 0:
            # Such decay beats any rate, or any power; one will do.
            beats = {"rate": sp.S.Half} if scale is _LINEAR else {"power": sp.Integer(-100)}
            return total * Growth(None, **beats)
        if found.versus(scale) == 0 and (slope := found.factor) is not None:
            part = {"rate": base**slope} if scale is _LINEAR else {"power": slope * sp.log(base)}
            total, exponent = total * Growth(sp.S.One, **part), exponent - slope * function
    rest = _limit(_growth(exponent, w))
    if rest.is_infinite:
        raise Unsupported("an exponent grows too fast")
    return total * Growth(at_numbers(base**w, {w: rest}))


def _sign_of_log(base: Expr) -> int:
    return {POSITIVE: 1, NEGATIVE: -1}.get(signs(base - 1), 0)


def _of_function(expr: Expr, w: Expr) -> Growth:
    kind, (*fixed, argument) = expr.func, expr.args
    if any(part.has(w) for part in fixed):
        raise Unsupported(f"limits of {kind} in its first argument are not supported")
    inner = _growth(argument, w)
    if kind == sp.Abs:
        return replace(inner, factor=None if inner.factor is None else abs(inner.factor))
    if inner.versus(CONSTANT) > 0 or inner.factor is None:
        if kind in (sp.sin, sp.cos) and inner.versus(CONSTANT) >= 0:
            return Growth(None)
        if kind in _AT_INFINITY and inner.sign:
            return Growth(inner.sign * _AT_INFINITY[kind])
        if kind in (sp.sinh, sp.cosh):
            way = 1 if kind == sp.cosh else -1
            return _growth(sp.exp(argument) / 2 + way * sp.exp(-argument) / 2, w)
    if kind == sp.log and inner.sign > 0 and inner.versus(CONSTANT):
        if 0 not in signs(inner.rate - 1):
            return replace(_LINEAR, factor=sp.log(inner.rate))
        if 0 not in signs(inner.power):
            return replace(_LOGARITHM, factor=inner.power)
    place, stand_in = _limit(inner), sp.Dummy(real=True)
    if place.is_infinite:
        raise Unsupported(f"the growth of {kind} is not known")
    return Growth(value_at(kind(*fixed, stand_in), stand_in, place))


def value_at(expr: Expr, x: Expr, place: Expr, *, smooth: bool = False) -> Expr:
    """`expr` at x = place, where it must be continuous."""
    require_defined(expr, case={x: place}, smooth=smooth)
    return at_numbers(expr, {x: place})


def _by_taylor(expr: Expr, w: Expr, root: int) -> Growth:
    """Leading terms cancel: expand top and bottom, which must be analytic, in t = w^(-1/root)."""
    t = sp.Dummy("t", positive=True)
    top, bottom = quotient(expr.xreplace({w: t**-root}))
    if top == 0:
        return Growth(top, rate=sp.S.Half)
    (above, a), (below, b) = _first_term(top, t), _first_term(bottom, t)
    if 0 in signs(b):
        raise Unsupported("a leading coefficient is not shown to be non-zero")
    return Growth(a / b, power=sp.Rational(below - above, root))


def _first_term(expr: Expr, t: Expr) -> tuple[int, Expr]:
    require_defined(value_at(expr, t, sp.S.Zero, smooth=True))
    if expr.is_polynomial(t):
        terms = [(k, c) for (k,), c in reversed(sp.Poly(expr, t).terms())]
        return next(((k, c) for k, c in terms if not is_zero(c)), terms[0])
    for order in range(_MOST_DERIVATIVES):
        if not is_zero(factor := value_at(expr, t, sp.S.Zero)):
            return order, factor / sp.factorial(order)
        expr = expr.diff(t)
    raise Unsupported("too many terms cancel")


def _by_ratio(expr: Expr, w: Expr) -> Growth:
    """The ratio test: if it tends to r with |r| < 1, any rate above |r| bounds the sequence."""
    following = expr.xreplace({w: w + 1})
    ratio = tidy(following / expr)
    if not ratio.has(sp.gamma, sp.factorial) and is_zero(following - ratio * expr):
        end = limit(ratio, w)
        if not end.is_infinite and signs(1 - end**2) == POSITIVE:
            return Growth(None, rate=(1 + end**2) / 2)
    raise Unsupported("the ratio test does not apply")
