"""A sympy expression in Arb, by our own walk of its tree.

A value comes back only if every part of the expression is defined and real at the point.
Rationals stay exact for as long as they can, so that a boundary case is seen as one.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

import sympy as sp
from flint import acb, arb, fmpq, fmpz

from verify.checker.balls import working_precision
from verify.checker.enclosure import Enclosure, as_certified, fraction
from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.exact import exact_number
from verify.search.symbolic.scalar.scalar_input import (
    Expr,
    Unsupported,
    expression,
    meets_assumptions,
    symbols_of,
    variable,
)

Value = Any  # fmpq or arb
MOST_DIGITS = 10_000
_MOST_TERMS = 100_000
_MOST_BITS, _MOST_EXPONENT_BITS = 1_000_000, 1000
_CONSTANTS = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
}
_SAME_NAME = "exp log sin cos tan cot sec csc sinh cosh tanh coth asin acos atan asinh acosh atanh"
_METHODS = {getattr(sp, name): name for name in [*_SAME_NAME.split(), "erf", "erfc", "gamma"]}


class Undefined(Exception):
    """Not shown to be a finite real number. More precision may yet show it."""


def enclose(expr: Any, at: Mapping[Any, Any] | None = None, *, digits: int = 50) -> Enclosure:
    """Enclose `expr` for every value of its symbols in `at`: Enclosures, or exact numbers.

    Precision is raised until `digits` significant digits are right or it no longer helps.
    """
    expr = expression(expr, "the expression")
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= MOST_DIGITS:
        raise BadInput(f"digits must be a whole number from 1 to {MOST_DIGITS}")
    if not isinstance(at, Mapping | None):
        raise BadInput(f"give the values as a dict, {{symbol: value}}, not {quoted(at)}")
    at = {variable(symbol, "each key of `at`"): given for symbol, given in (at or {}).items()}
    if missing := [str(symbol) for symbol in symbols_of(expr) if symbol not in at]:
        raise BadInput(f"no value is given for {', '.join(missing)}")
    best, failure = None, ""
    for extra in (64, 256, 1024, 4096):
        with working_precision(digits * 10 // 3 + extra):
            try:
                found = enclosure(value(expr, {s: _bound(s, given) for s, given in at.items()}))
            except Unsupported as error:
                raise BadInput(str(error)) from None
            except Undefined as error:
                failure = str(error)
                continue
        width = found.upper - found.lower
        stalled = best is not None and 2 * width > best.upper - best.lower
        if width == 0 or found.correct_digits() >= digits or stalled:
            return found
        best = found
    if best is None:
        raise BadInput(f"{failure} is not shown to be a finite real number at the given values")
    return best


def enclosure(number: Value) -> Enclosure:
    if isinstance(number, fmpq):
        return as_certified(Enclosure(fraction(number), fraction(number)))
    for part in (number.mid(), number.rad()):
        if abs(part.man_exp()[1]) > _MOST_BITS:
            raise Unsupported("the value is too large or too small to write out")
    return Enclosure.of_ball(number)


def _bound(symbol: Expr, given: Any) -> Value:
    """sympy has used the symbol's assumptions already, so the value must meet them."""
    where = f"the value of {symbol}"
    if isinstance(given, sp.Basic) and not given.is_Rational:
        if symbols_of(expression(given, where)):
            raise BadInput(f"{where} must be a number, not {given}")
        given = enclosure(value(given, {}))
    pair = (given.lower, given.upper) if isinstance(given, Enclosure) else (given, given)
    low, high = (exact_number(end, where) for end in pair)
    if low == high:
        allowed = meets_assumptions(symbol, fraction(low))
    else:
        crosses = low < 0 < high and not meets_assumptions(symbol, Fraction(0))
        ends = all(meets_assumptions(symbol, fraction(end)) for end in (low, high))
        allowed = low < high and ends and not crosses and not symbol.is_rational
    if not allowed:
        raise BadInput(f"{where} does not meet that symbol's assumptions")
    return low if low == high else arb(low).union(arb(high))


def value(expr: Expr, point: Mapping[Expr, Value]) -> Value:
    """An exact rational or a finite ball, at the working precision."""
    if expr.is_Rational:
        return fmpq(expr.p, expr.q)
    if expr in point:
        return point[expr]
    if expr in _CONSTANTS:
        return _CONSTANTS[expr]()
    if isinstance(expr, sp.Sum):
        return _finite_sum(expr, point)
    if expr in (sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I):
        raise Undefined(expr)
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.func in _METHODS | _SPECIAL):
        raise Unsupported(f"{expr} cannot be enclosed: {type(expr).__name__} is not supported")
    parts = [value(part, point) for part in expr.args]
    try:
        found = _apply(expr, parts)
    except ZeroDivisionError:
        raise Undefined(expr) from None
    if isinstance(found, fmpq) or found.is_finite():
        return found
    raise Undefined(expr)


def _apply(expr: Expr, parts: list[Value]) -> Value:
    if expr.is_Add or expr.is_Mul:
        return reduce(add if expr.is_Add else mul, parts)
    if expr.is_Pow:
        return _power(*parts)
    if expr.func in _SPECIAL:
        return _SPECIAL[expr.func](*parts)
    if len(parts) != 1:
        raise Unsupported(f"{expr} cannot be enclosed: write it with one argument")
    return getattr(arb(parts[0]), _METHODS[expr.func])()


def _whole(number: Value) -> bool:
    return isinstance(number, fmpq) and number.q == 1


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(base, fmpq) and isinstance(exponent, fmpq) and base >= 0 and 1 < exponent.q < 99:
        root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
        if root ** int(exponent.q) == base:
            base, exponent = root, fmpq(exponent.p)
    if not _whole(exponent):
        return arb(base) ** arb(exponent) if base > 0 else arb.nan()
    size = abs(int(exponent.p))
    if size.bit_length() > _MOST_EXPONENT_BITS:
        raise Unsupported("an exponent is too large")
    exact = isinstance(base, fmpq) and size * base.height_bits() <= _MOST_BITS
    # Arb's power of a ball round zero is NaN; a product is not.
    power = base**size if exact else _ball_power(arb(base), size)
    return power if exponent >= 0 else 1 / power


def _ball_power(base: Value, exponent: int) -> Value:
    power = arb(1)
    for bit in f"{exponent:b}":
        power = power * power * base if bit == "1" else power * power
    return power


def _finite_sum(expr: Expr, point: Mapping[Expr, Value]) -> Value:
    *inner, (index, *ends) = expr.limits
    if len(ends) != 2 or any(end.is_infinite for end in ends):
        raise Unsupported(f"{expr} is not a finite sum: use verify.series")
    first, last = (value(end, point) for end in ends)
    if not (_whole(first) and _whole(last) and -1 <= last - first < _MOST_TERMS):
        raise Unsupported(f"{expr} must run upward over at most {_MOST_TERMS} whole numbers")
    term = sp.Sum(expr.function, *inner) if inner else expr.function
    indices = range(int(first.p), int(last.p) + 1)
    telling = [*indices[:3], *indices[-3:], *([0] if 0 in indices else [])]
    if not all(meets_assumptions(index, Fraction(n)) for n in telling):
        raise Unsupported(f"the range of {expr} breaks the assumptions on {index}")
    return sum((value(term, {**point, index: fmpq(n)}) for n in indices), fmpq(0))


def _zeta(s: Value, shift: Value = 1) -> Value:
    return arb(s).zeta(arb(shift)) if shift > 0 else arb.nan()


def _polygamma(order: Value, x: Value) -> Value:
    if not (_whole(order) and order >= 0):
        return arb.nan()
    return acb(x).polygamma(acb(order)).real if order > 0 else arb(x).digamma()


def _factorial(n: Value) -> Value:
    if _whole(n) and 0 <= n <= _MOST_TERMS:
        return fmpq(fmpz.fac_ui(int(n.p)))
    return arb(n + 1).gamma()


def _extreme(name: str) -> Any:
    def pick(a: Value, b: Value) -> Value:
        if isinstance(a, fmpq) and isinstance(b, fmpq):
            return max(a, b) if name == "max" else min(a, b)
        return getattr(arb(a), name)(arb(b))

    return lambda *parts: reduce(pick, parts)


_SPECIAL: dict[Any, Any] = {
    sp.Abs: abs,
    sp.Max: _extreme("max"),
    sp.Min: _extreme("min"),
    sp.zeta: _zeta,
    sp.polygamma: _polygamma,
    sp.factorial: _factorial,
}
