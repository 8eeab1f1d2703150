"""Where every dual is singular, as in graph partitioning: guess the exact range that they share."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

import numpy as np
from flint import arb_mat, fmpq, fmpq_mat

from verify.checker.certificate import Json
from verify.checker.matrices.lmi_blocks import Block
from verify.search.convert import Floats, SearchFailed
from verify.search.matrices.definite import find_factor
from verify.search.matrices.lmi.budget import Budget
from verify.search.matrices.lmi.faces import restricted, unrestricted
from verify.search.matrices.lmi.linear import solved
from verify.search.matrices.lmi.optimum import Bounds
from verify.search.matrices.lmi.pencil import Reduction, Vector, times, without_constant
from verify.search.matrices.lmi.signs import matrix_json, signs_at
from verify.search.matrices.lmi.sparse.rounding import exact_vector
from verify.search.matrices.lmi.sparse.steps import iterates
from verify.search.matrices.lmi.sparse.system import System, floats_of
from verify.search.matrices.lmi.sparse.witness import SparseSearch

_MOST_STEPS = 40
_MOST_COEFFICIENTS = 4_000_000
_BITS = 256
_MOST_DENOMINATOR, _TOLERANCE = 100, 2e-5


def bounds_on_face(
    blocks: list[Block], c: Vector, reduction: Reduction, digits: int, budget: Budget
) -> Iterator[Bounds]:
    """The dual, and then a point, from the problem in which F(x) counts only on those ranges."""
    homogeneous, cost = without_constant(reduction.blocks), reduction.cost(c)
    cone_ranges, rough = _dual_ranges(System(homogeneous, len(cost)), floats_of(cost))
    cones = iter(cone_ranges)
    ranges = [fmpq_mat([[1]]) if block.relation == "=" else next(cones) for block in blocks]
    found = SparseSearch(restricted(blocks, ranges), c).run(digits, budget)
    if not (isinstance(found, Bounds) and found.dual):
        return
    cores, signs = iter(found.dual), list[Json]()
    for U in ranges:
        C = next(cores) if U.ncols() else None
        signs.append({} if C is None or U.nrows() == 1 else _singular_sign(U, C))
    yield Bounds([], unrestricted(found.dual, ranges), dual_signs=signs)
    if found.point:
        direction = reduction.lifted_point(_free_direction(homogeneous, cone_ranges, rough))
        yield _far_along(blocks, found.point, direction, digits)


def _free_direction(homogeneous: list[Block], ranges: list[fmpq_mat], rough: Floats) -> Vector:
    """A d near `rough` with F(d) = 0 on the ranges. It costs nothing, and is positive off them."""
    pairs = zip(homogeneous, ranges, strict=True)
    forms = (form for block, U in pairs for form in times(block, U).values() if form)
    equations = list({str(form): form for form in forms}.values())
    if len(equations) * len(rough) > _MOST_COEFFICIENTS:
        raise SearchFailed("the duals' kernel takes too many equations")
    d = exact_vector(np.rint(np.append(0, rough[1:] / np.abs(rough[1:]).max() * 2**30)))
    for k, form in solved(equations).items():
        d[k] = sum((d[free] * value for free, value in form.items()), fmpq(0))
    return d


def _far_along(blocks: list[Block], x: Vector, direction: Vector, digits: int) -> Bounds:
    """A point that is positive on the ranges is feasible once it has gone far enough."""
    size = max(map(abs, x)).ceil()
    for power in (digits, 2 * digits + 4):
        far = [entry + size * 10**power * step for entry, step in zip(x, direction, strict=True)]
        if signs := signs_at(blocks, far, _BITS):
            return Bounds(far, signs=signs)
    raise SearchFailed("no point is feasible along the free direction")


def _dual_ranges(system: System, c: Floats) -> tuple[list[fmpq_mat], Floats]:
    """For each block, columns that seem to span the range of every dual; and the x that shows it.

    `system` has F0 = 0, so every dual is optimal: the path ends at one of the greatest rank.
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
    return list(map(_complement, kernels)), last.x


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


def _singular_sign(U: fmpq_mat, C: fmpq_mat) -> Json:
    factor = find_factor(arb_mat(C), "a dual's core")
    return {"range": matrix_json(U), "core": matrix_json(C), "factor": factor}
