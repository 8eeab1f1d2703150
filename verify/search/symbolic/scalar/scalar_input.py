"""What a caller passes as a scalar, checked and turned into an exact sympy expression."""

import numbers
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy as sp

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted

Expr = Any  # sympy has no type stubs
_MOST_WRITTEN = 500
_LARGEST_EXPONENT = 100_000


class Unsupported(Exception):
    """The expression is outside what a method can handle. This shows nothing about its truth."""


def expression(value: Any, where: str) -> Expr:
    """Text is never parsed, and a float is refused: 0.1 is not one tenth."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, float) or (isinstance(value, sp.Basic) and value.has(sp.Float)):
        raise BadInput(
            f"{where} holds a float, which is not the decimal that was typed: {quoted(value)}. "
            "Write sympy.Rational(1, 10) for 0.1"
        )
    if not isinstance(value, sp.Expr) or value.is_Matrix or isinstance(value, sp.Lambda):
        raise BadInput(
            f"{where} must be a scalar sympy expression, a whole number or a Fraction, "
            f"not {quoted(value)}"
        )
    return value


def variable(value: Any, where: str) -> Expr:
    if not isinstance(value, sp.Symbol) or not value.is_commutative:
        raise BadInput(f"{where} must be a commutative sympy Symbol, not {quoted(value)}")
    return value


def symbols_of(*expressions: Expr) -> list[Expr]:
    """The free symbols, in a fixed order."""
    found = sorted(set().union(*(e.free_symbols for e in expressions)), key=sp.default_sort_key)
    for symbol in found:
        # x[i] and x[1] would be given different values, even where i = 1.
        if not isinstance(symbol, sp.Symbol):
            raise BadInput(f"{symbol} is not a plain sympy Symbol: write a Symbol in its place")
    names = [str(symbol) for symbol in found if not isinstance(symbol, sp.Dummy)]
    for name in names:
        if names.count(name) > 1:
            raise BadInput(f"two symbols are named {name}, with different assumptions")
    return found


def substituted(expr: Expr, case: Mapping[Expr, Expr]) -> Expr:
    """`expr` in a narrower case. If it binds variables, it is left as it is, which only widens."""
    return expr if expr.has(sp.Derivative, sp.Subs, sp.Sum) else expr.xreplace(case)


def at_numbers(expr: Expr, case: Mapping[Expr, Expr]) -> Expr:
    """`expr.xreplace(case)`, unless sympy would set out to write a number such as 2**2**40."""
    for part in sp.postorder_traversal(expr):
        if part.is_Pow or isinstance(part, sp.factorial | sp.gamma):
            size = part.args[-1].xreplace(case)
            if size.is_Rational and abs(size) > _LARGEST_EXPONENT:
                raise Unsupported(f"{part} is too large to write out")
    return expr.xreplace(case)


def meets_assumptions(symbol: Expr, number: Fraction) -> bool:
    exact = sp.Rational(number.numerator, number.denominator)
    return all(getattr(exact, f"is_{fact}") is held for fact, held in symbol.assumptions0.items())


def written_out(expr: Expr) -> Expr:
    """`expr` with each short Sum between numbers replaced by its terms."""
    if not expr.has(sp.Sum):
        return expr
    if not isinstance(expr, sp.Sum):
        plain = expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.Function)
        return expr.func(*map(written_out, expr.args)) if plain else expr
    *inner, (index, first, last) = expr.limits
    if not (first.is_Integer and last.is_Integer and -1 <= last - first < _MOST_WRITTEN):
        return expr
    term = sp.Sum(expr.function, *inner) if inner else expr.function
    indices = range(first, last + 1)
    # sympy has used the index's assumptions already: for a positive n, abs(n) arrives as n.
    if not all(meets_assumptions(index, Fraction(n)) for n in indices):
        raise BadInput(f"the range of {expr} breaks the assumptions on {index}")
    # A pole must stay in sight, and sympy takes 1/zoo for 0.
    parts = term.atoms(sp.Pow, sp.Function)
    if any(part.subs(index, n).has(sp.zoo, sp.nan, sp.oo) for part in parts for n in indices):
        return expr
    return sp.Add(*(written_out(term.subs(index, n)) for n in indices))
