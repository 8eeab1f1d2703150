"""An equation's matrices. Large arrays of doubles are made exact only if the search needs that."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from flint import arb_mat, fmpq_mat

from verify.checker.certificate import Json
from verify.formats.arrays import exact_matrix
from verify.search.convert import Floats, exact_json, to_floats

Matrix: TypeAlias = Floats | fmpq_mat

_FEWEST_ENTRIES = 400
_WIDEST_SPREAD = 800


@dataclass(frozen=True)
class Matrices:
    """By their names in the statement. An array among them `is_plain`."""

    given: Mapping[str, Matrix]

    @cached_property
    def exact(self) -> dict[str, fmpq_mat]:
        return {name: as_exact(M) for name, M in self.given.items() if name != "X"}

    @property
    def order(self) -> int:
        return shape(self.given["A"])[0]

    def statement(self) -> Json:
        return {name: matrix_json(M) for name, M in self.given.items()}


def is_plain(value: Any, rows: int | None, columns: int | None) -> bool:
    """A large array of finite doubles in this shape, not all zero, that `matrix_json` can write."""
    if type(value) is not np.ndarray or value.dtype != np.float64 or value.ndim != 2:
        return False
    if rows not in (None, value.shape[0]) or columns not in (None, value.shape[1]):
        return False
    if value.size <= _FEWEST_ENTRIES or not value.any() or not np.isfinite(value).all():
        return False
    return bool(np.ptp(np.frexp(value[value != 0])[1]) <= _WIDEST_SPREAD)


def shape(M: Matrix) -> tuple[int, ...]:
    return M.shape if isinstance(M, np.ndarray) else (M.nrows(), M.ncols())


def as_exact(M: Matrix) -> fmpq_mat:
    return exact_matrix(M, "a matrix") if isinstance(M, np.ndarray) else M


def as_floats(M: Matrix | arb_mat) -> Floats:
    return M if isinstance(M, np.ndarray) else to_floats(M)


def matrix_json(M: Matrix) -> Any:
    if not isinstance(M, np.ndarray):
        return exact_json(M)
    fractions, exponents = np.frexp(M[M != 0])
    mantissas = np.ldexp(fractions, 53).astype(np.int64)
    least = int((exponents - 54 + np.frexp(mantissas & -mantissas)[1]).min())
    whole = np.ldexp(M, -least).tolist()
    return {"exponent": least, "rows": [list(map(str, map(int, row))) for row in whole]}
