"""Sign conditions, and those under which an expression is defined."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from verify.search.symbolic.scalar.evaluate import Undefined, Value, value
from verify.search.symbolic.scalar.normal_form import is_whole, is_zero, signs
from verify.search.symbolic.scalar.ratios import NONNEGATIVE, NONZERO, POSITIVE, ZERO, Signs
from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported, substituted
from verify.search.symbolic.scalar.signs import number_signs

_RELATIONS = {POSITIVE: ">", NONNEGATIVE: ">=", NONZERO: "!=", ZERO: "="}
_SMOOTH = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.sech, sp.atan, sp.asinh, sp.erf)
_DIVISORS = {sp.tan: sp.cos, sp.sec: sp.cos, sp.cot: sp.sin, sp.csc: sp.sin}
_LETTERS = (AppliedUndef, sp.conjugate, sp.re, sp.im)
_ADVICE = {
    sp.Sum: "use verify.series",
    sp.Integral: "use verify.integral",
    sp.Limit: "use verify.tends_to",
    sp.Derivative: "call its .doit() first",
    sp.Subs: "call its .doit() first",
}


@dataclass(frozen=True)
class Condition:
    expr: Expr
    allowed: Signs

    def replaced(self, case: Mapping[Expr, Expr]) -> "Condition":
        return Condition(substituted(self.expr, case), self.allowed)

    def is_proved(self) -> bool:
        return signs(self.expr) <= self.allowed

    def holds_at(self, point: Mapping[Expr, Value]) -> bool:
        """True only if it is certain."""
        try:
            return number_signs(value(self.expr, point)) <= self.allowed
        except (Undefined, Unsupported):
            return False

    def __str__(self) -> str:
        return f"{self.expr} {_RELATIONS[self.allowed]} 0"


def requirements(expr: Expr, *, smooth: bool = False, letters: bool = False) -> list[Condition]:
    """Enough for `expr` to be real, finite and continuous (or `smooth`: analytic), inner first.

    With `letters`, unknown functions and the imaginary unit are let through as finite.
    """
    return list(dict.fromkeys(_requirements(expr, smooth, letters)))


def require_defined(
    expr: Expr, *, case: Mapping[Expr, Expr] | None = None, smooth: bool = False
) -> None:
    """Show that `expr` is defined after the substitution `case`, which could hide a pole."""
    for condition in requirements(expr, smooth=smooth):
        if not condition.replaced(case or {}).is_proved():
            raise Unsupported(f"it is not shown that {condition}")


def are_equal(left: Expr, right: Expr) -> bool:
    """A proof that both are defined and equal, for all values that their symbols may take."""
    require_defined(left)
    require_defined(right)
    return is_zero(left - right)


def _requirements(expr: Expr, smooth: bool, letters: bool) -> Iterator[Condition]:
    if expr.is_Rational or isinstance(expr, sp.Symbol | sp.NumberSymbol):
        return
    if letters and (inner := _arguments_of_letter(expr)) is not None:
        for part in inner:
            yield from _requirements(part, smooth, letters)
        return
    own = _own(expr, POSITIVE if smooth else NONNEGATIVE)
    for part in expr.args:
        yield from _requirements(part, smooth, letters)
    yield from own


def _arguments_of_letter(expr: Expr) -> tuple[Expr, ...] | None:
    """None, unless `expr` is i, an unknown function or a derivative of one, or the like."""
    if isinstance(expr, _LETTERS) or expr == sp.I:
        return tuple(expr.args)
    if isinstance(expr, sp.Derivative) and isinstance(expr.expr, AppliedUndef):
        return tuple(expr.expr.args)
    if isinstance(expr, sp.Subs) and (inner := _arguments_of_letter(expr.expr)) is not None:
        return tuple(
            part.subs(zip(expr.variables, expr.point, strict=True), simultaneous=True)
            for part in inner
        )
    return None


def _own(expr: Expr, edge: Signs) -> list[Condition]:
    kind, smooth = expr.func, edge == POSITIVE
    if expr.is_Add or expr.is_Mul or kind in (*_SMOOTH, sp.erfc):
        return []
    if expr.is_Pow:
        return _of_power(expr.base, expr.exp, edge)
    if kind in (sp.Max, sp.Min) and not smooth:
        return []
    if kind == sp.zeta:
        shifts = [Condition(x, POSITIVE) for x in expr.args[1:]]
        return [Condition(expr.args[0] - 1, NONZERO), *shifts]
    if kind == sp.polygamma and expr.args[0].is_Integer and expr.args[0] >= 0:
        return [Condition(expr.args[1], POSITIVE)]
    if isinstance(expr, sp.Function) and len(expr.args) == 1:
        x = expr.args[0]
        if kind in _DIVISORS:
            return [Condition(_DIVISORS[kind](x), NONZERO)]
        rules = {
            sp.Abs: [Condition(x, NONZERO)] if smooth else [],
            sp.coth: [Condition(x, NONZERO)],
            sp.csch: [Condition(x, NONZERO)],
            sp.log: [Condition(x, POSITIVE)],
            sp.gamma: [Condition(x, POSITIVE)],
            sp.factorial: [Condition(x + 1, POSITIVE)],
            sp.asin: [Condition(1 - x**2, edge)],
            sp.acos: [Condition(1 - x**2, edge)],
            sp.acosh: [Condition(x - 1, edge)],
            sp.atanh: [Condition(1 - x**2, POSITIVE)],
        }
        if kind in rules:
            return rules[kind]
    if kind in _ADVICE:
        raise Unsupported(f"{expr} is not worked out here: {_ADVICE[kind]}")
    raise Unsupported(f"{expr} is {'not finite and real' if expr.is_Atom else 'not supported'}")


def _of_power(base: Expr, exponent: Expr, edge: Signs) -> list[Condition]:
    if exponent.is_Integer or is_whole(exponent):
        return [] if signs(exponent) <= NONNEGATIVE else [Condition(base, NONZERO)]
    return [Condition(base, edge if signs(exponent) == POSITIVE else POSITIVE)]
