"""Triangular matrices. numpy has nothing for them, and scipy is slow to load."""

import numpy as np

from verify.search.convert import Floats

_SMALL = 32


def lower_inverse(L: Floats) -> Floats:
    """By halves."""
    if len(L) <= _SMALL:
        return _divided(np.eye(len(L)), L)
    half, inverse = len(L) // 2, np.zeros(L.shape)
    inverse[:half, :half] = lower_inverse(L[:half, :half])
    inverse[half:, half:] = lower_inverse(L[half:, half:])
    # A product with the first half's inverse would square the condition number.
    inverse[half:, :half] = -_divided(inverse[half:, half:] @ L[half:, :half], L[:half, :half])
    return inverse


def _divided(B: Floats, L: Floats) -> Floats:
    """X with X L = B, by substitution."""
    if len(L) <= _SMALL:
        return np.linalg.solve(L.T, B.T).T
    half = len(L) // 2
    right = _divided(B[:, half:], L[half:, half:])
    return np.hstack([_divided(B[:, :half] - right @ L[half:, :half], L[:half, :half]), right])
