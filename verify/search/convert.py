"""Between floats, balls and the exact matrices of a certificate, without a loop where one can."""

from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz_mat
from numpy.typing import NDArray

from verify.checker.numbers import number_text

Floats = NDArray[np.float64]


class SearchFailed(Exception):
    """No candidate was found. This refutes nothing."""


def to_floats(matrix: arb_mat | fmpq_mat) -> Floats:
    """The midpoints. Raises SearchFailed if one is outside the range of floats."""
    balls = matrix if isinstance(matrix, arb_mat) else arb_mat(matrix)
    return _finite(np.array(list(map(float, balls.entries()))).reshape(balls.nrows(), -1))


def to_balls(matrix: Floats) -> arb_mat:
    """The floats, rounded to 62 bits of the largest; Arb multiplies such matrices fastest."""
    integers, exponent = fixed_point(matrix, 62)
    return arb_mat(fmpz_mat(integers.tolist())) * arb(2) ** exponent


def floats_json(matrix: Floats, bits: int = 62) -> dict[str, Any]:
    """A witness matrix: the floats, rounded to `bits` (at most 62) of the largest."""
    return integers_json(*fixed_point(matrix, bits))


def integers_json(integers: Any, exponent: int) -> dict[str, Any]:
    """A witness matrix: an array of integers, times 2^exponent."""
    return {"exponent": exponent, "rows": [list(map(str, row)) for row in integers.tolist()]}


def balls_json(matrix: arb_mat, bits: int) -> dict[str, Any]:
    """A witness matrix: the midpoints, rounded to `bits` of the largest. Symmetry is kept."""
    centre = matrix.mid()
    largest = max(map(abs, centre.entries()))
    if not largest.is_finite():
        raise SearchFailed("the candidate is not finite")
    exponent = binary_exponent(largest) - bits

    def rounded_down(entry: arb) -> str:
        mantissa, power = entry.man_exp()
        shift = int(power) - exponent
        return str(int(mantissa) << shift if shift >= 0 else int(mantissa) >> -shift)

    return {"exponent": exponent, "rows": [list(map(rounded_down, row)) for row in centre.tolist()]}


def exact_json(matrix: fmpq_mat) -> Any:
    """A statement's matrix, exactly: readable numbers, or the quicker form if large and binary."""
    integers, denominator = matrix.numer_denom()
    binary = denominator & (denominator - 1) == 0 and denominator.bit_length() < 4000
    if binary and matrix.nrows() * matrix.ncols() > 400:
        return integers_json(integers, 1 - denominator.bit_length())
    return [[number_text(fmpq(entry)) for entry in row] for row in matrix.tolist()]


def binary_exponent(ball: arb) -> int:
    """The least e with |midpoint| < 2^e; 0 for 0."""
    mantissa, exponent = ball.mid().man_exp()
    return int(exponent) + mantissa.bit_length()


def symmetrised(matrix: arb_mat) -> arb_mat:
    return ((matrix + matrix.transpose()) / 2).mid()


def _finite(matrix: Floats) -> Floats:
    if not np.isfinite(matrix).all():
        raise SearchFailed("the numbers left the range of floating point")
    return matrix


def fixed_point(matrix: Floats, bits: int) -> tuple[NDArray[np.int64], int]:
    exponent = int(np.frexp(np.abs(_finite(matrix)).max())[1]) - bits
    return np.rint(np.ldexp(matrix, -exponent)).astype(np.int64), exponent
