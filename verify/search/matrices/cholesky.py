"""The witness for M > 0 that the checker tests in one product, for a well-conditioned M."""

import numpy as np

from verify.checker.certificate import Json
from verify.search.convert import Floats, SearchFailed, floats_json


def shifted_cholesky(M: Floats, blur: float = 0.0) -> Json:
    """L with M - L L' near a positive multiple of I. The checker's M is within `blur` of this."""
    values = np.linalg.eigvalsh(M)
    shift = values[0] * 0.9
    if not shift > 4 * blur + 1e-14 * len(M) * values[-1]:
        raise SearchFailed("a matrix is not plainly positive definite")
    L = np.linalg.cholesky(M - shift * np.eye(len(M)))
    spread = np.abs(L).max() * np.linalg.norm(L) * np.sqrt(len(M)) / shift
    return floats_json(L, min(62, int(np.log2(spread)) + 6))
