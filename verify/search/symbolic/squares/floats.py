"""A rational system's solution in floats, as far inside the cone as it can be."""

from math import sqrt
from typing import Any, NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from verify.search.symbolic.squares.system import System
from verify.search.symbolic.work import Work

_SOLVED = ("Solved", "AlmostSolved", "InsufficientProgress", "MaxIterations", "NumericalError")


class Approximate(NamedTuple):
    # Each is in the order of its block's elements.
    grams: list[Any]
    # Their least eigenvalue, and the scale against which that is small or not.
    margin: float
    scale: float


def approximate(system: System, work: Work, *, sparsest: bool = False) -> Approximate | None:
    """With `sparsest`, the least trace is sought instead, which tends to use few elements."""
    offsets, count = {}, 0
    for b, elements in enumerate(system.elements):
        for place, j in enumerate(elements):
            for i in elements[: place + 1]:
                offsets[b, i, j], count = count, count + 1
    keys = {key: row for row, key in enumerate({k: 0 for c in system.columns.values() for k in c})}
    if not count or any(key not in keys for key in system.target):
        return None
    sizes = [len(elements) * (len(elements) + 1) // 2 for elements in system.elements]
    work.spend(50 + count // 4 + sum(size**3 for size in sizes) // 500_000)
    entries = [
        (keys[key], offsets[b, i, j], float(entry) / (1 if i == j else sqrt(2)))
        for (b, i, j), column in system.columns.items()
        for key, entry in column.items()
    ]
    rows, columns, data = zip(*entries, strict=True)
    A = sparse.csr_matrix((data, (rows, columns)), shape=(len(keys), count))
    target = np.zeros(len(keys))
    for key, entry in system.target.items():
        target[keys[key]] = float(entry)
    weights = 1 / abs(A).max(axis=1).toarray().ravel()
    A, target = sparse.diags(weights) @ A, target * weights
    scale = float(np.abs(target).max()) or 1.0
    diagonal = np.array([float(i == j) for _, i, j in offsets])
    found = _solved(A, target / scale, diagonal, system, sparsest=sparsest)
    if found is None:
        return None
    x = found * scale
    grams = [np.zeros((len(elements),) * 2) for elements in system.elements]
    places = [{i: at for at, i in enumerate(elements)} for elements in system.elements]
    for (b, i, j), offset in offsets.items():
        p, q = places[b][i], places[b][j]
        grams[b][p, q] = grams[b][q, p] = x[offset] / (1 if i == j else sqrt(2))
    margin = min(float(np.linalg.eigvalsh(gram)[0]) for gram in grams if len(gram))
    return Approximate(grams, margin, scale) if margin > -1e-5 * scale else None


def _solved(A: Any, target: Any, diagonal: Any, system: System, *, sparsest: bool) -> Any:
    """Unknown are the entries and a margin t <= 1/10, with each G >= t I and a bounded trace."""
    count, column = A.shape[1], sparse.csc_matrix(diagonal[:, None])
    constraints = sparse.bmat(
        [
            [A, None],
            [None, sparse.csc_matrix([[1.0]])],
            [column.T, None],
            [-sparse.identity(count), column * (0.0 if sparsest else 1.0)],
        ],
        format="csc",
    )
    bounds = np.concatenate([target, [0.1, 300 * diagonal.sum()], np.zeros(count)])
    cones = [clarabel.ZeroConeT(A.shape[0]), clarabel.NonnegativeConeT(2)]
    for order in (len(elements) for elements in system.elements if elements):
        cones.append(
            clarabel.PSDTriangleConeT(order) if order > 1 else clarabel.NonnegativeConeT(1)
        )
    spread = 1 + np.random.default_rng(0).random(count)
    cost = np.append(diagonal * spread * sparsest, -1.0)
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_iter, settings.max_threads = False, 60, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-11
    settings.chordal_decomposition_enable = False
    none = sparse.csc_matrix((count + 1, count + 1))
    try:
        solution = clarabel.DefaultSolver(none, cost, constraints, bounds, cones, settings).solve()
    except BaseException as error:
        # The solver's own panic is no Exception.
        if type(error).__name__ != "PanicException":
            raise
        return None
    x = np.array(solution.x[:count])
    solved = str(solution.status) in _SOLVED and np.isfinite(x).all()
    return x if solved and np.abs(A @ x - target).max() < 1e-5 else None
