"""The searches in turn, quickest first, until the bounds are as tight as was asked."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from verify.checker.matrices.lmi import dot
from verify.checker.matrices.lmi_blocks import Block
from verify.formats.lmi import Lmi
from verify.search.convert import SearchFailed
from verify.search.matrices.lmi.alternative import Dual
from verify.search.matrices.lmi.budget import Budget
from verify.search.matrices.lmi.kyp.reading import readings
from verify.search.matrices.lmi.modes.mode import Mode
from verify.search.matrices.lmi.optimum import Bounds
from verify.search.matrices.lmi.path import work_of
from verify.search.matrices.lmi.pencil import Vector
from verify.search.matrices.lmi.sparse.face import bounds_on_face
from verify.search.matrices.lmi.sparse.witness import FAILURES, SparseSearch
from verify.search.matrices.lmi.witness import cost_of, search

# Below this the dense search takes a moment, and it alone finds short and exact optima.
_LEAST_WORK = 2 * 10**6


def best_found(problem: Lmi, digits: int, budget: Budget) -> Bounds | Dual | Mode:
    blocks, c = problem.blocks, cost_of(problem)
    digits = digits if any(c[1:]) else 0
    best = Bounds([])
    for found in _quick_searches(blocks, c, digits, budget):
        if isinstance(found, Dual):
            return found
        best = _merged(blocks, c, best, found)
        if best.point and (not digits or best.ray or _is_tight(blocks, c, best, digits)):
            return best
    budget.too_large = not problem.fits_densely()
    try:
        if budget.too_large:
            raise SearchFailed("double precision shows neither a feasible point nor a dual")
        last = search(problem, digits, budget=budget)
    except FAILURES:
        if best.point:
            return best
        raise
    return _merged(blocks, c, best, last) if isinstance(last, Bounds) else last


def _quick_searches(
    blocks: list[Block], c: Vector, digits: int, budget: Budget
) -> Iterator[Bounds | Dual]:
    if work_of(blocks, len(c)) < _LEAST_WORK:
        return
    if digits and (kyp := next(readings(blocks, c), None)):
        # This loads scipy.
        from verify.search.matrices.lmi.kyp.witness import kyp_bounds

        with suppress(*FAILURES):
            yield from kyp_bounds(kyp, blocks, c, digits)
    with suppress(*FAILURES):
        sparse = SparseSearch(blocks, c)
        yield (found := sparse.run(digits, budget))
        if isinstance(found, Bounds) and found.point and not found.dual:
            yield from bounds_on_face(blocks, c, sparse.reduction, digits, budget)


def _merged(blocks: list[Block], c: Vector, old: Bounds, new: Bounds) -> Bounds:
    if new.ray and new.point:
        return new
    points = [each for each in (old, new) if each.point]
    duals = [each for each in (old, new) if each.dual]
    upper = min(points, key=lambda each: dot(c, each.point), default=old)
    lower = max(duals, key=lambda each: _lower(blocks, c, each), default=old)
    return Bounds(upper.point, lower.dual, signs=upper.signs, dual_signs=lower.dual_signs)


def _is_tight(blocks: list[Block], c: Vector, bounds: Bounds, digits: int) -> bool:
    value = dot(c, bounds.point)
    return bool(bounds.dual) and (value - _lower(blocks, c, bounds)) * 10**digits <= abs(value)


def _lower(blocks: list[Block], c: Vector, bounds: Bounds) -> fmpq:
    """c0 - <F0, Z>."""
    pairs = zip(blocks, bounds.dual or [], strict=True)
    parts = (Z[i, j] * v * (1 + (i != j)) for b, Z in pairs for k, i, j, v in b.terms if not k)
    return c[0] - sum(parts, fmpq(0))
