"""Constants that keep their exact value in a cvxpy expression, and floats that have lost theirs."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import cvxpy as cp
import numpy as np
from flint import fmpq

from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.arrays import exact_matrix, require_shape

_WHERE = "the value given to verify.exact"
# cvxpy folds away a constant whose float is zero, and cannot hold one whose float is infinite.
_LARGEST = fmpq(10) ** 300
# A float of so few bits, such as 0.375, was meant as it is. One rounding in 2^13 passes for such.
_SHORT_BITS = 40
_SHORT_DIGITS = 12
_MOST_KEPT = 20


class ExactConstant(cp.Constant):
    """Solvers see the nearest floats, and `verify.lmi` sees `entries`, row by row."""

    def __init__(self, entries: list[fmpq], shape: tuple[int, ...], given_floats: list[float]):
        self.entries, self.given_floats = entries, given_floats
        super().__init__(np.reshape([float(fraction(entry)) for entry in entries], shape))


def exact(value: Any) -> Any:
    """A constant for a cvxpy expression that `verify.lmi` takes at its exact value.

    `value` is text such as "0.1" or "1/3", an integer, a Fraction, a Decimal or a sympy Rational;
    or a vector or a matrix of these, row by row. A float stays exactly that float.
    """
    if isinstance(value, ExactConstant):
        return value
    if hasattr(value, "shape"):
        require_shape(value.shape, _WHERE)
    if hasattr(value, "toarray"):
        value = value.toarray()
    try:
        given = np.array(value.tolist() if hasattr(value, "tolist") else value, dtype=object)
    except ValueError:
        raise BadInput(f"the rows of {_WHERE} differ in length") from None
    rationals = np.frompyfunc(_rational, 1, 1)(given)
    entries = exact_matrix(rationals, _WHERE).entries()
    if not all(1 / _LARGEST <= abs(entry) <= _LARGEST for entry in entries if entry):
        raise BadInput(f"{_WHERE} is not between 1e-300 and 1e300 in size: rescale the problem")
    floats = [entry for entry in given.flat if isinstance(entry, float)]
    return ExactConstant(entries, given.shape, floats)


def rounded_floats(values: Any) -> list[float]:
    """Some of those that fill their mantissa, as the rounding of a decimal or a fraction does."""
    floats = np.asarray(values, dtype=float).ravel()
    mantissas = np.ldexp(np.frexp(floats)[0], _SHORT_BITS)
    long = (mantissas != np.trunc(mantissas)) & (floats != np.trunc(floats))
    return floats[long | (np.abs(floats) >= 2.0**53)][:_MOST_KEPT].tolist()


def rounding_remark(floats: Sequence[float]) -> str:
    """cvxpy has rounded a Fraction before we see it, so we can only say what arrived."""
    texts = sorted(dict.fromkeys(_meant(abs(value)) for value in floats), key=len)
    if not texts:
        return ""
    others = ", and other rounded floats" if texts[1:] else ""
    return (
        f"this is with a rounded {texts[0]}, the float that cvxpy holds{others}: "
        f'for the exact number, write verify.exact("{texts[0]}")'
    )


def _meant(value: float) -> str:
    """The shortest decimal or simple fraction that rounds to it."""
    ratio = Fraction(value).limit_denominator(10_000)
    if len(repr(value)) > _SHORT_DIGITS and float(ratio) == value:
        return str(ratio)
    return repr(value)


def _rational(entry: Any) -> Any:
    if isinstance(entry, Enclosure) and entry.lower == entry.upper:
        return entry.lower
    symbolic = hasattr(entry, "is_Rational") and not (entry.is_Rational or entry.is_Float)
    if symbolic or isinstance(entry, Enclosure):
        raise BadInput(
            f"verify.exact takes only rational numbers, and {quoted(str(entry))} is not given as "
            "one: decide the problem at a rational bound on it, such as an end of verify.enclose"
        )
    return entry
