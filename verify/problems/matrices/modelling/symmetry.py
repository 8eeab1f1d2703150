"""`M >> 0` needs a symmetric M. cvxpy takes any M's symmetric part, which can hide a mistake."""

from collections import defaultdict
from collections.abc import Callable
from itertools import combinations

import numpy as np
from flint import fmpq

from verify.checker.errors import BadInput
from verify.problems.matrices.modelling.forms import Forms
from verify.search.matrices.lmi.linear import Form, combination, substituted
from verify.search.matrices.lmi.pencil import Entries

_ROUNDING = fmpq(1, 2**43)


def upper_triangle(M: Forms) -> tuple[Entries, list[tuple[int, int]]]:
    """That of M's symmetric part, and the places at which M is not symmetric."""
    rows = M.tolist()
    entries = {(i, j): row[j] for i, row in enumerate(rows) for j in range(i, len(M)) if row[j]}
    differing = [(i, j) for i, j in combinations(range(len(M)), 2) if rows[i][j] != rows[j][i]]
    for i, j in differing:
        entries[i, j] = combination([(fmpq(1, 2), rows[i][j]), (fmpq(1, 2), rows[j][i])])
    return entries, differing


def symmetric_part(
    M: Forms, name: str, solution: Callable[[], dict[int, Form]], size: int
) -> tuple[Entries, bool]:
    """Its upper triangle, and whether it differs from M, by rounding, where the equalities hold.

    `size` is half of M's order if M is the real form of a complex matrix.
    """
    entries, differing = upper_triangle(M)
    # If the constant 1 must vanish, the equalities alone have no solution.
    if not differing or 0 in solution():
        return entries, False
    reduced = np.frompyfunc(lambda form: substituted(form, solution()), 1, 1)(M)
    sizes = [_sizes([*reduced[i], *reduced[:, i]]) for i in range(len(M))]
    rounded = False
    for i, j in differing:
        for k, gap in combination([(1, reduced[i, j]), (-1, reduced[j, i])]).items():
            rounded = True
            if gap**2 > _ROUNDING**2 * sizes[i][k] * sizes[j][k]:
                shape, i, j = "symmetric" if size == len(M) else "hermitian", i % size, j % size
                raise BadInput(
                    f"{name} is not {shape}: its entries [{i}, {j}] and [{j}, {i}] differ. "
                    f"Declare matrix variables {shape}=True, look for a missing transpose, or "
                    "write (M + M.T) / 2 if that is what is meant"
                )
    return entries, rounded


def _sizes(forms: list[Form]) -> dict[int, fmpq]:
    """Each unknown's largest coefficient."""
    sizes: dict[int, fmpq] = defaultdict(fmpq)
    for form in forms:
        for k, value in form.items():
            sizes[k] = max(sizes[k], abs(value))
    return sizes
