"""Witnesses for and against M > 0, at any condition number.

Floats can only make R M R' roughly the identity. Forming that product at the working precision
and treating it again gains about twelve digits a round.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx

from verify.checker.balls import column, diagonal, identity
from verify.search.convert import (
    Floats,
    SearchFailed,
    balls_json,
    binary_exponent,
    floats_json,
    to_balls,
    to_floats,
)

# Relative to the largest, an eigenvalue above this has a sign that floats can be believed on.
_CLEAR = 1e-11


@dataclass(frozen=True)
class Sign:
    """R with R M R' near I if `positive`; otherwise a column v with v'Mv < 0."""

    positive: bool
    witness: dict[str, Any]


def find_sign(M: arb_mat, *, sharp: bool = False, digits: int = 4) -> Sign:
    """R is cut to the bits that make R M R' - I about 10^-digits, which keeps the check cheap.

    `sharp` makes it as small as the working precision allows, for a tight inverse.
    """
    M = M.mid()
    if not sharp:
        with suppress(np.linalg.LinAlgError, SearchFailed):
            return Sign(True, float_factor(to_floats(M), digits))
    R = diagonal([arb(2) ** -(binary_exponent(M[i, i]) // 2) for i in range(M.nrows())])
    for _ in range(ctx.prec // 30):
        values, vectors = np.linalg.eigh(to_floats(R * M * R.transpose()))
        floor = _CLEAR * np.abs(values).max()
        if values[0] < -floor:
            v = R.transpose() * column(vectors[:, 0].tolist())
            return Sign(False, balls_json(v, ctx.prec - 8))
        if floor == 0:
            break
        R = (to_balls((vectors / np.sqrt(np.maximum(values, floor))).T) * R).mid()
        if values[0] > floor:
            for _ in range(2 if sharp else 0):
                R = ((3 * identity(M.nrows()) - R * M * R.transpose()) * R / 2).mid()
            return Sign(True, balls_json(R, ctx.prec - 8))
    raise SearchFailed("a matrix is too close to singular for its sign to be found")


def find_factor(M: arb_mat, name: str) -> dict[str, Any]:
    """The witness R for M > 0, where no other outcome is of use."""
    sign = find_sign(M)
    if not sign.positive:
        raise SearchFailed(f"{name} is not positive definite")
    return sign.witness


def float_factor(M: Floats, digits: int) -> dict[str, Any]:
    """The inverse Cholesky factor in floats. Raises unless it is plainly good enough."""
    R = np.tril(np.linalg.inv(np.linalg.cholesky(M)))
    rounding = 1e-15 * np.linalg.norm(np.abs(R) @ np.abs(M) @ np.abs(R).T)
    spread = np.abs(R).max() * np.sqrt(M.trace()) * len(R)
    if not (rounding < 1e-2 and spread < 1e16):
        raise SearchFailed("a matrix is too ill-conditioned for floats")
    return floats_json(R, min(62, int(np.log2(spread * 10.0**digits)) + 1))
