"""Floats as short exact numbers, and the witnesses of their signs without exact arithmetic."""

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from verify.checker.certificate import Json
from verify.search.convert import Floats, SearchFailed, integers_json
from verify.search.matrices.lmi.sparse.triangular import cholesky_inverse


def shortened(x: Floats, bits: int) -> Floats:
    mantissas, exponents = np.frexp(x)
    return np.ldexp(np.rint(np.ldexp(mantissas, bits)), exponents - bits)


def exact_vector(x: Floats) -> list[fmpq]:
    return [fmpq(*entry.as_integer_ratio()) for entry in x.tolist()]


def exact_matrix(M: Floats, unit: float = 0) -> tuple[fmpq_mat, Floats]:
    """Rounded to about `unit`, or to the last bit of the least diagonal entry; and as floats."""
    least = max(np.abs(M.diagonal()).min(), 1e-60 * np.abs(M).max())
    integers, exponent = _fixed(M, max(unit, least * 2.0**-53))
    rows = [list(map(int, row)) for row in integers.tolist()]
    return fmpq_mat(fmpz_mat(rows)) * fmpq(2) ** exponent, np.ldexp(integers, exponent)


def float_sign(M: Floats, sizes: Floats) -> Json | None:
    """The witness of M > 0, if that holds by more than the rounding of sums of these `sizes`."""
    if len(M) == 1:
        return {} if M[0, 0] > 1e-13 * sizes[0, 0] else None
    try:
        R = cholesky_inverse(M)
    except np.linalg.LinAlgError:
        return None
    # Independent errors in M's entries move R M R' by about this much.
    weights = (R**2).sum(axis=0)
    noise = 1e-16 * np.hypot(np.sqrt(weights @ sizes**2 @ weights), weights @ M.diagonal())
    if not noise < 0.05:
        return None
    integers, exponent = _fixed(R, 0.2 / np.sqrt(len(M) * M.trace()))
    whole = np.frompyfunc(int, 1, 1) if np.abs(integers).max() > 2**62 else np.int64
    return {"factor": integers_json(whole(integers), exponent)}


def _fixed(M: Floats, unit: float) -> tuple[Floats, int]:
    """Whole numbers, and the exponent of the power of two just below `unit`."""
    exponent = int(np.frexp(unit)[1]) - 1
    integers = np.rint(np.ldexp(M, -exponent))
    if not np.isfinite(integers).all():
        raise SearchFailed("the numbers left the range of floating point")
    return integers, exponent
