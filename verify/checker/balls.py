"""Ball matrices. Every bound here holds for every matrix inside the balls."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from operator import mul

from flint import arb, arb_mat, ctx, fmpq_mat

from verify.checker.errors import TooLarge
from verify.checker.limits import MAX_MATRIX_BITS

_PRECISION_LOCK = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """FLINT's precision is global to the process: hold it alone, then put it back."""
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def require_room(rows: int, columns: int, exact_bits: int = 0) -> None:
    """For entries that are balls at the working precision, or exact numbers of `exact_bits`."""
    bits = max(ctx.prec, exact_bits)
    if rows * columns * bits > MAX_MATRIX_BITS:
        size = f"a {rows} x {columns} matrix at {bits} bits an entry"
        raise TooLarge(f"{size} is past the limit of {MAX_MATRIX_BITS} bits in one matrix")


def diagonal(entries: Sequence[arb | int]) -> arb_mat:
    require_room(len(entries), len(entries))
    matrix = arb_mat(len(entries), len(entries))
    for index, entry in enumerate(entries):
        matrix[index, index] = entry
    return matrix


def identity(order: int) -> arb_mat:
    return diagonal([1] * order)


def exact_identity(order: int) -> fmpq_mat:
    return fmpq_mat([[int(i == j) for j in range(order)] for i in range(order)])


def column(entries: Sequence[arb | int]) -> arb_mat:
    return arb_mat(len(entries), 1, entries)


def blocks(a: arb_mat, b: arb_mat, c: arb_mat, d: arb_mat) -> arb_mat:
    """[[a, b], [c, d]]."""
    lefts, rights = a.tolist() + c.tolist(), b.tolist() + d.tolist()
    return arb_mat([left + right for left, right in zip(lefts, rights, strict=True)])


def norm_bound(matrix: arb_mat) -> arb:
    """An exact upper bound of the Frobenius norm, so of the spectral norm too. NaN if unknown."""
    entries = matrix.entries()
    return sum(map(mul, entries, entries), arb(0)).abs_upper().sqrt().upper()


def error_ball(radius: arb) -> arb:
    """A ball that holds [-r, r] for every r in `radius`."""
    return arb(0, 1) * radius


def widened(matrix: arb_mat, radius: arb) -> arb_mat:
    """Holds every matrix whose entries are within `radius` of those of `matrix`."""
    errors = column([error_ball(radius)] * matrix.nrows())
    return matrix + errors * column([1] * matrix.ncols()).transpose()
