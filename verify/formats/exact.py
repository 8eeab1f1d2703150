"""A caller's Python numbers as exact ones: text is a decimal, and a float is exactly that float."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from verify.checker.errors import BadInput
from verify.checker.numbers import parse_number, quoted

Number = str | int | float | Fraction | Decimal


def exact_number(value: Any, where: str) -> fmpq:
    if isinstance(value, str | Decimal):
        return parse_number(str(value).strip(), where)
    if isinstance(value, fmpq | fmpz):
        return fmpq(value)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return fmpq(int(value.numerator), int(value.denominator))
    if not isinstance(value, bool) and hasattr(value, "as_integer_ratio"):
        try:
            return fmpq(*value.as_integer_ratio())
        except (OverflowError, ValueError):
            raise BadInput(f"{where} is {value}, which is not a finite number") from None
    raise BadInput(f"{where} must be a real number, not {quoted(value)}")
