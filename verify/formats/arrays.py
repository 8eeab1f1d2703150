"""A caller's arrays as exact matrices: text is a decimal, and a float is exactly that float."""

import math
from dataclasses import dataclass
from itertools import starmap
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_ORDER
from verify.formats.exact import exact_number

# The size of all the entries of one matrix. `1e20000` is short to write, and long to hold.
MOST_BITS = 2**30
_WORD = 62
# The spread of exponents up to which doubles share one denominator.
_WIDEST = 4 * _WORD


@dataclass(frozen=True)
class Flat:
    """Entries of which the file does not say whether they are a row or a column."""

    entries: list[Any]


class Unusable(BadInput):
    """A matrix that cannot be taken in. Its shape may still show that it is not needed."""

    def __init__(self, message: str, shape: tuple[int, ...] = ()) -> None:
        super().__init__(message)
        self.shape = shape


def exact_matrix(
    value: Any, where: str, rows: int | None = None, columns: int | None = None
) -> fmpq_mat:
    """A scalar is 1 x 1. A flat vector is a row, unless only a column has the shape asked for."""
    matrix, flat = _converted(value, where)
    if flat and (rows not in (None, 1) or columns not in (None, matrix.ncols())):
        column = matrix.transpose()
        if not _fits(column, rows, columns):
            raise BadInput(
                f"{where} is a flat list of length {column.nrows()}, and must be "
                f"{_wanted(rows, columns)}: write it row by row"
            )
        return column
    if not _fits(matrix, rows, columns):
        raise BadInput(f"{where} is {shape_text(matrix)}, and must be {_wanted(rows, columns)}")
    return matrix


def square_matrix(value: Any, where: str) -> fmpq_mat:
    matrix = exact_matrix(value, where)
    if matrix.nrows() != matrix.ncols():
        raise BadInput(f"{where} is {shape_text(matrix)}, and must be square")
    return matrix


def shape_of(value: Any) -> tuple[int, ...]:
    """Without converting the entries. A scalar has no dimensions, and a flat list has one."""
    if isinstance(value, fmpq_mat | fmpz_mat):
        return value.nrows(), value.ncols()
    if hasattr(value, "shape"):
        return tuple(value.shape)
    value = value.entries if isinstance(value, Flat) else _listed(value)
    if not isinstance(value, list):
        return ()
    first = _listed(value[0]) if value else None
    return (len(value), len(first)) if isinstance(first, list) else (len(value),)


def fits(shape: tuple[int, ...], rows: int, columns: int) -> bool:
    """`exact_matrix` would give a value of this shape these rows and columns."""
    if len(shape) > 1:
        return shape == (rows, columns)
    return 1 in (rows, columns) and math.prod(shape) == rows * columns


def shape_text(matrix: fmpq_mat) -> str:
    return f"{matrix.nrows()} x {matrix.ncols()}"


def place(where: str, row: int, column: int) -> str:
    return f"{where}, row {row + 1}, column {column + 1}"


def require_shape(shape: tuple[int, ...], where: str) -> None:
    """Refuse an announced shape before anything of that size is made."""
    text = " x ".join(map(str, shape[:8]))
    if len(shape) > 2:
        raise Unusable(f"{where} is {text}: a matrix has two dimensions", shape)
    if 0 in shape:
        raise BadInput(f"{where} is empty")
    if not all(0 < size <= MAX_ORDER for size in shape):
        limit = f"the limit of {MAX_ORDER} rows or columns"
        raise Unusable(f"{where} has size {text}, past {limit}", shape)


def past_order(where: str) -> Unusable:
    """For a table of which no more is known than that it is too large."""
    message = f"{where} is past the limit of {MAX_ORDER} rows or columns"
    return Unusable(message, (MAX_ORDER + 1, MAX_ORDER + 1))


def _fits(matrix: fmpq_mat, rows: int | None, columns: int | None) -> bool:
    return rows in (None, matrix.nrows()) and columns in (None, matrix.ncols())


def _wanted(rows: int | None, columns: int | None) -> str:
    return f"{rows or 'm'} x {columns or 'm'}"


def _converted(value: Any, where: str) -> tuple[fmpq_mat, bool]:
    """The matrix, and whether it was flat."""
    if isinstance(value, fmpq_mat | fmpz_mat):
        require_shape((value.nrows(), value.ncols()), where)
        return fmpq_mat(value), False
    if hasattr(value, "toarray"):
        require_shape(value.shape, where)
        value = value.toarray()
    elif hasattr(value, "to_numpy"):
        if any(str(name).startswith("Unnamed: ") for name in getattr(value, "columns", ())):
            raise BadInput(
                f"{where} has a column that pandas calls 'Unnamed', which may be the row labels: "
                "read it with index_col=0, or name the column"
            )
        value = value.to_numpy()
    if isinstance(value, np.ndarray | np.generic):
        require_shape(value.shape, where)
        if np.ma.is_masked(value):
            raise BadInput(f"{where} has masked entries: fill them in")
        return _from_numpy(np.atleast_2d(np.asarray(value)), where), value.ndim < 2
    value = value.entries if isinstance(value, Flat) else _listed(value)
    items = [_listed(item) for item in value] if isinstance(value, list) else [value]
    flat = not any(isinstance(item, list) for item in items)
    return _from_rows([items] if flat else items, where), flat


def _listed(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _from_rows(rows: list[Any], where: str) -> fmpq_mat:
    for index, row in enumerate(rows):
        if not isinstance(row, list):
            raise BadInput(f"{where}, row {index + 1} is not a list, though other rows are")
        if len(row) != len(rows[0]):
            raise BadInput(
                f"{where} is ragged: row {index + 1} has length {len(row)}, "
                f"and row 1 has length {len(rows[0])}"
            )
    require_shape((len(rows), len(rows[0])), where)
    entries: list[fmpq] = []
    bits = 0
    for i, row in enumerate(rows):
        entries += (numbers := [_entry(entry, where, i, j) for j, entry in enumerate(row)])
        bits += sum(map(fmpq.height_bits, numbers))
        if bits > MOST_BITS:
            raise BadInput(f"{where} is past the limit of {MOST_BITS >> 23} MiB of exact digits")
    return fmpq_mat(len(rows), len(rows[0]), entries)


def _entry(value: Any, where: str, row: int, column: int) -> fmpq:
    where = place(where, row, column)
    if isinstance(value, complex | np.complexfloating):
        if value.imag != 0:
            raise BadInput(f"{where} is complex, {value}: only real matrices are covered")
        value = value.real
    if isinstance(value, list):
        raise BadInput(f"{where} is itself a list: a matrix has two dimensions")
    if value is None:
        raise BadInput(f"{where} is missing (null): write the number out")
    if hasattr(value, "_mpf_"):
        return _from_mpmath(value._mpf_, where)
    return exact_number(value, where)


def _from_mpmath(parts: tuple[int, int, int, int], where: str) -> fmpq:
    """mpmath's and sympy's floats, whose infinities and NaN have a negative length."""
    sign, mantissa, exponent, length = parts
    if length < 0 or abs(exponent) > 2**16:
        raise BadInput(f"{where} is not a finite number of reasonable size")
    return (-1) ** sign * int(mantissa) * fmpq(2) ** int(exponent)


def _from_numpy(array: np.ndarray, where: str) -> fmpq_mat:
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real
    if array.dtype.kind in "biu":
        return fmpq_mat(fmpz_mat((array * 1).tolist()))
    if array.dtype.kind == "f" and array.itemsize <= 8:
        return _from_doubles(array.astype(np.float64), where)
    if array.dtype.kind not in "fcOSUT":
        raise BadInput(f"{where} holds values of type {array.dtype}, not real numbers")
    if array.dtype.kind == "S":
        array = np.char.decode(array, "latin-1")
    return _from_rows(array.tolist(), where)


def _from_doubles(array: np.ndarray, where: str) -> fmpq_mat:
    """Integers over one power of two, so that no entry passes through Python code."""
    for i, j in np.argwhere(~np.isfinite(array))[:1]:
        raise BadInput(f"{place(where, i, j)} is {array[i, j]}, which is not a finite number")
    fractions, exponents = np.frexp(array)
    least = int(exponents[array != 0].min(initial=exponents.max()))
    if exponents.max() - least > _WIDEST:
        ratios = map(float.as_integer_ratio, array.ravel().tolist())
        return fmpq_mat(*array.shape, list(starmap(fmpq, ratios)))
    # python-flint takes long integers through text, so they go in as words.
    rest = np.ldexp(fractions, exponents - least + 53)
    integers, weight = fmpz_mat(*array.shape), 1
    while rest.any():
        above = np.trunc(np.ldexp(rest, -_WORD))
        word = rest - np.ldexp(above, _WORD)
        integers += fmpz_mat(*array.shape, word.astype(np.int64).ravel().tolist()) * weight
        rest, weight = above, weight << _WORD
    return fmpq_mat(integers) * fmpq(2) ** (least - 53)
