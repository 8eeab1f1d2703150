"""Coordinates for a controller's state in which floats can be trusted."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import scipy.linalg
from flint import arb_mat

from verify.checker.balls import working_precision
from verify.search.convert import Floats, to_floats

# A design at its very edge has one pole far left of the rest, which must be split off.
_WIDE_GAP = 30
# Up to this order the choice is refined on exact products.
_SMALL = 50


def good_basis(A: arb_mat, B: arb_mat, C: arb_mat) -> arb_mat:
    """An exact S that leaves S^-1 A S, S^-1 B and C S with little to cancel."""
    rows = [a + b for a, b in zip(A.tolist() + C.tolist(), [*B.tolist(), [0]], strict=True)]
    system, order = arb_mat(rows), A.nrows()
    floats = to_floats(system)
    S = arb_mat(np.diag(scales := _balancing(floats)).tolist())
    floats = floats * scales / scales[:, None]
    for _ in range(4 if order <= _SMALL else 1):
        size, turn = min(_turns(floats), key=lambda found: found[0], default=(np.inf, floats))
        if not size < _coupling(floats) / 10:
            break
        S = (S * arb_mat(turn.tolist())).mid()
        if order <= _SMALL:
            with working_precision(512):
                floats = to_floats(S.solve(system * S, algorithm="approx"))
    return arb_mat([row[:-1] for row in S.tolist()[:-1]])


def _turns(system: Floats) -> Iterator[tuple[float, Floats]]:
    """Changes of basis, each balanced, with the coupling that it leaves."""
    small = len(system) <= _SMALL + 1
    for choose in (_fast_and_slow, _triangular, _modal) if small else (_fast_and_slow,):
        with suppress(np.linalg.LinAlgError, ValueError):
            turn = scipy.linalg.block_diag(choose(system[:-1, :-1]), 1)
            if np.linalg.cond(turn) < 1e12:
                turned = np.linalg.solve(turn, system @ turn)
                scales = _balancing(turned)
                yield _coupling(turned * scales / scales[:, None]), turn * scales


def _coupling(system: Floats) -> float:
    """The largest term off the diagonal, or of B C, against the speeds of its two states."""
    A, B, C = np.abs(system[:-1, :-1]), np.abs(system[:-1, -1:]), np.abs(system[-1:, :-1])
    speeds = np.sqrt(np.sort(np.abs(np.linalg.eigvals(system[:-1, :-1]))) + 1)
    speeds = speeds[np.argsort(np.argsort(A.max(axis=0) * A.max(axis=1)))]
    return float(((A + B @ C) / np.outer(speeds, speeds)).max() + 1)


def _triangular(A: Floats) -> Floats:
    return scipy.linalg.schur(A)[1]


def _modal(A: Floats) -> Floats:
    return scipy.linalg.cdf2rdf(*np.linalg.eig(A))[1].real


def _fast_and_slow(A: Floats) -> Floats:
    """Bases of the two invariant subspaces, if the eigenvalues' sizes have a wide gap."""
    sizes = np.maximum(np.sort(np.abs(np.linalg.eigvals(A))), 1)
    if len(A) == 1 or (gaps := sizes[1:] / sizes[:-1]).max() < _WIDE_GAP:
        return np.eye(len(A))
    middle = sizes[gaps.argmax()] * np.sqrt(gaps.max())

    def is_fast(real: float, imaginary: float) -> bool:
        return bool(np.hypot(real, imaginary) > middle)

    _, right, fast = scipy.linalg.schur(A, sort=is_fast)
    _, left, _ = scipy.linalg.schur(A.T, sort=is_fast)
    # Householder's complement stays near the user's own coordinates, which suit the slow states.
    return np.hstack([right[:, :fast], np.linalg.qr(left[:, :fast], "complete")[0][:, fast:]])


def _balancing(system: Floats) -> Floats:
    """Powers of two that make each state about as easy to excite as to see. y and u keep theirs."""
    scales = _even_rows_and_columns(system)
    if len(system) > _SMALL + 1:
        return scales
    for _ in range(3):
        excited, seen = _energies(system * scales / scales[:, None])
        # A state that is all but hidden is scaled until its other side is small, and no further.
        floor = np.where(excited * seen > 1e-100, 0, 1e-4)
        scales[:-1] *= np.exp2(np.rint(np.log2((excited + floor) / (seen + floor)) / 4))
    return scales


def _energies(system: Floats) -> tuple[Floats, Floats]:
    """Roughly the two Gramians' diagonals, along a ray that is just right of the axis."""
    A, B, C = system[:-1, :-1], system[:-1, -1], system[-1, :-1]
    fastest = np.abs(np.linalg.eigvals(A)).max() + 1
    speeds = np.exp(np.arange(-1, np.log(fastest) + 2))
    shifted = (speeds * np.exp(1.3j))[:, None, None] * np.eye(len(A)) - A
    excited, seen = np.linalg.solve(shifted, B), np.linalg.solve(shifted.transpose(0, 2, 1), C)
    return speeds @ np.abs(excited) ** 2, speeds @ np.abs(seen) ** 2


def _even_rows_and_columns(system: Floats) -> Floats:
    """Osborne's iteration, with the last row and column held."""
    size, scales = np.abs(system), np.ones(len(system))
    np.fill_diagonal(size, 0)
    for _ in range(60):
        before = scales.copy()
        for i in range(len(size) - 1):
            # The floor stops a state that is all but cut off from being scaled without end.
            ratio = (size[i].sum() + 0.01) / (size[:, i].sum() + 0.01)
            factor = np.exp2(np.trunc(np.log2(ratio) / 2))
            size[i] /= factor
            size[:, i] *= factor
            scales[i] *= factor
        if (before == scales).all():
            break
    return scales
