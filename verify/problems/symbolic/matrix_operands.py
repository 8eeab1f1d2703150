"""What may stand beside a matrix: its sizes and its coefficients."""

import numbers
from typing import Any

import sympy

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.expressions import OUT_OF_RANGE, expression, keeps_assumptions, variable

# A sympy polynomial in the letters that name sizes.
Size = Any

NOT_OURS = (
    "sympy's matrices and noncommutative symbols are not accepted, since sympy cancels inverses "
    "that may not exist as it builds them: declare the letters with verify.Matrix"
)


def size(value: Any) -> Size:
    """A positive whole number, a name, or a sympy polynomial such as n + 1. Names identify."""
    if isinstance(value, str) and value.isidentifier():
        return sympy.Symbol(value, integer=True, positive=True)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool) and int(value) > 0:
        return sympy.Integer(int(value))
    if isinstance(value, sympy.Expr) and value.is_commutative and _is_polynomial(value):
        named = {symbol: _size_symbol(symbol) for symbol in value.free_symbols}
        polynomial = sympy.expand(value.xreplace(named))
        if any(factor > 0 for factor in polynomial.as_coefficients_dict().values()):
            return polynomial
    raise BadInput(
        "a size is a positive whole number, a name such as 'n', or a sympy expression such as "
        f"n + 1, not {quoted(value)}"
    )


def shape_text(shape: tuple[Size, Size]) -> str:
    return " x ".join(f"({each})" if each.is_Add else str(each) for each in shape)


def coefficient(value: Any) -> Any:
    """An exact, commuting scalar as a sympy expression."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if is_sympy_matrix(value):
        raise BadInput(NOT_OURS)
    if isinstance(value, float) or (isinstance(value, sympy.Expr) and value.has(sympy.Float)):
        raise BadInput(
            f"the coefficient {quoted(value)} holds a float, which is not exact: "
            "divide by a whole number, or use a Fraction or sympy.Rational"
        )
    if not isinstance(value, sympy.Expr):
        raise BadInput(f"{quoted(value)} is neither a verify.Matrix nor an exact scalar")
    return value


def scalar_range(span: Any, noun: str) -> tuple[Any, ...]:
    if not isinstance(span, tuple | list) or len(span) != 3:
        raise BadInput(f"the range of the {noun} is (variable, from, to), not {quoted(span)}")
    low, high = (expression(end, f"an end of the {noun}") for end in span[1:])
    index, whole = variable(span[0], f"the variable of the {noun}"), noun == "sum"
    if not keeps_assumptions(index, low, high, ends=whole, whole=whole):
        raise BadInput(OUT_OF_RANGE.format(index=index, low=low, high=high))
    return index, low, high


def is_sympy_matrix(value: Any) -> bool:
    if isinstance(value, sympy.Basic):
        parts = sympy.preorder_traversal(value)
        return any(p.is_Matrix or (p.is_Symbol and not p.is_commutative) for p in parts)
    return isinstance(value, sympy.MatrixBase)


def _is_polynomial(value: Any) -> bool:
    return all(
        part.is_Symbol
        or part.is_Integer
        or part.is_Add
        or part.is_Mul
        or (part.is_Pow and part.exp.is_Integer and part.exp > 0)
        for part in sympy.preorder_traversal(value)
    )


def _size_symbol(symbol: Any) -> Any:
    plain = sympy.Symbol(symbol.name, integer=True, positive=True)
    if not symbol.assumptions0.items() <= plain.assumptions0.items():
        raise BadInput(f"the size {symbol} may be assumed a positive integer, and nothing else")
    return plain
