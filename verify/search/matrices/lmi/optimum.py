"""Bounds on the least c'x of a feasible system: a better point, and a dual or a ray."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_mat
from numpy.linalg import LinAlgError

from verify.checker.certificate import Json
from verify.checker.matrices.lmi import dot
from verify.checker.matrices.lmi_blocks import Block, pairing
from verify.search.convert import SearchFailed
from verify.search.matrices.lmi.alternative import Dual, Point, Search
from verify.search.matrices.lmi.budget import Budget
from verify.search.matrices.lmi.faces import restricted, unrestricted
from verify.search.matrices.lmi.path import Station, follow
from verify.search.matrices.lmi.pencil import (
    Reduction,
    Vector,
    closure,
    scalar_block,
    without_constant,
)
from verify.search.matrices.lmi.signs import all_positive, is_interior, roundings

_PATIENCE = 0.25


@dataclass
class Bounds:
    """The best witnesses so far. `point` is empty if there is none yet."""

    point: Vector
    dual: list[fmpq_mat] | None = None
    ray: Vector | None = None
    # The witnesses of the blocks' signs and of the dual's, where floats have given them already.
    signs: list[Json] | None = None
    dual_signs: list[Json] | None = None


class Descent:
    """Follows the path of a system that has an interior, and keeps the best of what it passes."""

    def __init__(
        self, blocks: list[Block], c: Vector, start: Vector, digits: int, budget: Budget
    ) -> None:
        self._reduction = Reduction(blocks, len(c), affine=True)
        self._blocks, self._c, self._digits, self._budget = blocks, c, digits, budget
        self._cost = self._reduction.cost(c)
        self._start = self._reduction.projected(start)
        self._zero = fmpq(0)
        self.point = start
        self.dual: list[fmpq_mat] | None = None
        # A lower bound that is known from elsewhere, or from `dual`.
        self.lower: fmpq | None = None

    def rounds(self) -> Iterator[None]:
        """Pauses after each round that leaves the bounds apart."""
        if not any(self._cost[1:]):
            self._keep_dual([fmpq_mat(b.order, b.order) for b in self._reduction.blocks])
            return
        feasible = None
        with suppress(SearchFailed, LinAlgError):
            path = follow(self._reduction.blocks, self._cost, self._start, _PATIENCE, self._budget)
            for station in path:
                value, gap = dot(self._cost, station.point()), station.gap().mid().fmpq()
                # An optimum of 0 has no digits, so in the end the accuracy is absolute.
                self._zero = self._zero or min(gap, fmpq(1)) / 10**self._digits
                feasible = station if station.is_dual_feasible() else feasible
                near = feasible is station and 2 * gap < self._allowed(value)
                if near or self._meets_lower(value) or station.ends_round:
                    self._keep_point(station)
                    if feasible is not None:
                        self._keep_dual(feasible.exact_dual(), feasible.bits)
                    if near or self.is_tight():
                        return
                if station.ends_round:
                    feasible = None
                    yield

    def is_tight(self) -> bool:
        return self._meets_lower(dot(self._c, self.point))

    def _meets_lower(self, value: fmpq) -> bool:
        return self.lower is not None and value - self.lower <= self._allowed(value)

    def _allowed(self, value: fmpq) -> fmpq:
        return max(abs(value), self._zero) / 10**self._digits

    def _keep_point(self, station: Station) -> None:
        """A gain that is lost in the accuracy asked for is not worth a longer point."""
        x = station.point()
        value = dot(self._cost, x)
        margin = self._allowed(value) / 100
        if value + 2 * margin < dot(self._c, self.point):
            for y in roundings(x, self._digits + 2, station.bits):
                near = dot(self._cost, y) < value + margin
                if near and is_interior(self._reduction.blocks, y, station.bits):
                    self.point = self._reduction.lifted_point(y)
                    return

    def _keep_dual(self, duals: list[fmpq_mat], bits: int | None = None) -> None:
        """With `bits`, the duals have yet to be found positive."""
        if bits is None or all_positive(duals, bits):
            lifted = self._reduction.lifted_dual(duals, self._c)
            g = pairing(self._blocks, lifted, len(self._c))
            # An unknown that was dropped as spare may still move the objective.
            if g[1:] == self._c[1:] and (self.lower is None or self._c[0] - g[0] > self.lower):
                self.dual, self.lower = lifted, self._c[0] - g[0]


def bound_optimum(
    blocks: list[Block], c: Vector, found: Point, digits: int, budget: Budget
) -> Bounds:
    """`found` is a feasible point; with its face, the system has an interior."""
    descent = Descent(found.face or blocks, c, found.x, digits, budget)
    rounds, duals = descent.rounds(), []
    next(rounds, None)
    # A face's duals are not the system's own.
    if descent.dual is None or found.face:
        recession = _recession(blocks, c, budget)
        if isinstance(recession, Point):
            return Bounds(found.x, ray=recession.x)
        if isinstance(recession, Dual):
            first = [Z / recession.matrices[-1][0, 0] for Z in recession.matrices[:-1]]
            duals = [first, _dual_in_face(blocks, c, descent.point, first, digits, budget) or first]
            lowers = [c[0] - pairing(blocks, dual, len(c))[0] for dual in duals]
            descent.lower = max(lowers + ([] if descent.lower is None else [descent.lower]))
    if not descent.is_tight():
        deque(rounds, maxlen=0)
    duals += [descent.dual] if descent.dual and not found.face else []
    best = min(duals, key=lambda dual: pairing(blocks, dual, len(c))[0], default=None)
    return Bounds(descent.point, best)


def _recession(blocks: list[Block], c: Vector, budget: Budget) -> Point | Dual | None:
    """A ray; or, as its alternative, a feasible dual of the greatest rank."""
    cone = closure(without_constant(blocks))
    improving = scalar_block(">", {k: -value for k, value in enumerate(c) if k and value})
    with suppress(SearchFailed, LinAlgError):
        return Search(budget).decide([*cone, improving], len(c))
    return None


def _dual_in_face(
    blocks: list[Block], c: Vector, x: Vector, dual: list[fmpq_mat], digits: int, budget: Budget
) -> list[fmpq_mat] | None:
    """The best dual with the range of `dual`.

    A change of F0 leaves the duals as they are, so a slight one gives the path an interior.
    """
    ranges = [
        fmpq_mat([[1]]) if block.relation == "=" else _range(Z)
        for block, Z in zip(blocks, dual, strict=True)
    ]
    slack = fmpq(10) ** -(2 * digits + 6)
    relaxed = [_relaxed(block, x, slack) for block in restricted(blocks, ranges)]
    descent = Descent(relaxed, c, x, digits + 1, budget)
    deque(descent.rounds(), maxlen=0)
    return descent.dual and unrestricted(descent.dual, ranges)


def _range(Z: fmpq_mat) -> fmpq_mat:
    echelon, rank = Z.rref()
    return fmpq_mat(rank, Z.ncols(), echelon.entries()[: rank * Z.ncols()]).transpose()


def _relaxed(block: Block, x: Vector, slack: fmpq) -> Block:
    if block.relation == "=" or all_positive([block.at(x)], 512):
        return block
    terms = {(k, i, j): value for k, i, j, value in block.terms}
    for i in range(block.order):
        terms[0, i, i] = terms.get((0, i, i), 0) + slack
    return replace(block, terms=[(*place, value) for place, value in terms.items() if value])
