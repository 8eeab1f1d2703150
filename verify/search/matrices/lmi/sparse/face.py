"""Where every dual is singular, as in graph partitioning: guess the exact range that they share."""

from contextlib import suppress
from fractions import Fraction
from itertools import islice

import numpy as np
from flint import fmpq, fmpq_mat

from verify.search.convert import Floats, SearchFailed
from verify.search.matrices.lmi.sparse.steps import iterates
from verify.search.matrices.lmi.sparse.system import System

_MOST_STEPS = 40
_MOST_DENOMINATOR, _TOLERANCE = 100, 2e-5


def dual_ranges(system: System, c: Floats) -> list[fmpq_mat]:
    """For each block, columns that seem to span the range of every dual. `system` has F0 = 0.

    Then every dual is optimal, so the path ends at one of the greatest rank, and S at its kernel.
    """
    path = iterates(system, c, 0)
    first = last = next(path)
    with suppress(SearchFailed, np.linalg.LinAlgError):
        for last in islice(path, _MOST_STEPS):
            if last.gap < 1e-13 * first.gap:
                break
    S, Z = system.by_block(system.at(last.x)), system.by_block(last.Z)
    sizes = [max(np.abs(M).max() for M in side) for side in (S, Z)]
    kernels = []
    for slack, dual in zip(S, Z, strict=True):
        values, vectors = np.linalg.eigh(dual)
        along = ((slack @ vectors) * vectors).sum(axis=0)
        kernels.append(vectors[:, 1e4 * values / sizes[1] < along / sizes[0]].T)
    if not any(map(len, kernels)):
        raise SearchFailed("the duals share no kernel")
    return list(map(_complement, kernels))


def _complement(kernel: Floats) -> fmpq_mat:
    """Simple rational columns that are orthogonal to the rows, by Gauss-Jordan elimination."""
    rows, pivots = kernel.copy(), []
    for at in range(len(rows)):
        pivots.append(pivot := int(np.abs(rows[at]).argmax()))
        unit = rows[at] / rows[at, pivot]
        rows -= np.outer(rows[:, pivot], unit)
        rows[at] = unit
    others = [i for i in range(rows.shape[1]) if i not in pivots]
    U = fmpq_mat(rows.shape[1], len(others))
    for column, i in enumerate(others):
        U[i, column] = 1
        for pivot, entry in zip(pivots, rows[:, i].tolist(), strict=True):
            simple = Fraction(entry).limit_denominator(_MOST_DENOMINATOR)
            if abs(simple - entry) > _TOLERANCE:
                raise SearchFailed("the duals' kernel is no simple one")
            U[pivot, column] = -fmpq(simple.numerator, simple.denominator)
    return U
