"""What a caller passes as a scalar, checked and turned into an exact sympy expression."""

import numbers
from typing import Any

import sympy as sp

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted

Expr = Any  # sympy has no type stubs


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
    if not isinstance(value, sp.Expr) or value.is_Matrix:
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
    names = [str(symbol) for symbol in found if not isinstance(symbol, sp.Dummy)]
    for name in names:
        if names.count(name) > 1:
            raise BadInput(f"two symbols are named {name}, with different assumptions")
    return found
