"""A statement's matrices. Writing them out is a fifth of the time for a large equation."""

from typing import Any

import numpy as np
from flint import fmpq_mat

from verify.search.convert import exact_json

_FEWEST_ENTRIES = 400
_WIDEST_SPREAD = 900


def matrix_json(exact: fmpq_mat, source: Any) -> Any:
    """`source` is what `exact` was converted from. Doubles are written out from there."""
    plain = type(source) is np.ndarray and source.dtype == np.float64 and source.ndim == 2
    if not plain or source.size <= _FEWEST_ENTRIES or not source.any():
        return exact_json(exact)
    fractions, exponents = np.frexp(source[source != 0])
    mantissas = np.ldexp(fractions, 53).astype(np.int64)
    lowest_bits = exponents - 54 + np.frexp(mantissas & -mantissas)[1]
    least = int(lowest_bits.min())
    if exponents.max() - least > _WIDEST_SPREAD:
        return exact_json(exact)
    whole = np.ldexp(source, -least).tolist()
    return {"exponent": least, "rows": [list(map(str, map(int, row))) for row in whole]}
