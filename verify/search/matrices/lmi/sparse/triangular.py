"""Triangular matrices. numpy has nothing for them, and scipy is slow to load."""

import numpy as np

from verify.search.convert import Floats

_SMALL = 32


def cholesky_inverse(M: Floats) -> Floats:
    """The inverse of M's Cholesky factor, by halves. Raises LinAlgError unless M seems positive."""
    L = np.asarray(np.linalg.cholesky(M), dtype=float)
    _invert(L)
    return L


def _invert(L: Floats) -> None:
    if len(L) <= _SMALL:
        L[:] = np.linalg.inv(L.T).T
        return
    half = len(L) // 2
    first, second = L[:half, :half], L[half:, half:]
    _invert(first)
    _invert(second)
    L[half:, :half] = -(second @ L[half:, :half]) @ first
