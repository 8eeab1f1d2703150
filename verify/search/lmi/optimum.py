"""Bounds on the least c'x of a feasible system: a better point, and a dual or a ray."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import arb, fmpq, fmpq_mat

from verify.checker.lmi import Block, dot, pairing
from verify.search.convert import SearchFailed
from verify.search.lmi.alternative import Dual, Point, Search
from verify.search.lmi.faces import restricted, unrestricted
from verify.search.lmi.path import Station, follow
from verify.search.lmi.pencil import Reduction, Vector, closure, scalar_block, without_constant
from verify.search.lmi.signs import all_positive, shortened


@dataclass
class Bounds:
    """The best witnesses so far."""

    point: Vector
    dual: list[fmpq_mat] | None = None
    ray: Vector | None = None


class Descent:
    """Follows the path of a system that has an interior, and keeps the best of what it passes."""

    def __init__(self, blocks: list[Block], c: Vector, start: Vector, digits: int) -> None:
        self._reduction = Reduction(blocks, len(c), affine=True)
        self._blocks, self._c, self._digits = blocks, c, digits
        self._cost = self._reduction.cost(c)
        self._start = self._reduction.projected(start)
        self.point = start
        self.dual: list[fmpq_mat] | None = None
        self.finished = False

    def rounds(self) -> Iterator[None]:
        """Pauses after each round that falls short."""
        if not any(self._cost[1:]):
            self._keep_dual([fmpq_mat(b.order, b.order) for b in self._reduction.blocks])
            return
        floor, value, feasible = None, None, None
        with suppress(SearchFailed):
            for station in follow(self._reduction.blocks, self._cost, self._start):
                # An optimum of 0 has no digits, so the accuracy is absolute in the end.
                floor = floor or station.gap().min(1) * arb(10) ** -self._digits
                earlier, value = value, arb(dot(self._cost, station.point()))
                allowed = abs(value).max(floor) * arb(10) ** -self._digits
                feasible = station if station.is_dual_feasible() else feasible
                close = feasible is station and 2 * station.gap() < allowed
                # With no dual in sight, go on only while the value still moves.
                still = earlier is not None and abs(earlier - value) + station.gap() < allowed**3
                if close or station.ends_round:
                    self.finished = self._keep(station, feasible) and close
                    if self.finished or (still and self.dual is None):
                        return
                    feasible = None
                if station.ends_round:
                    yield

    def _keep(self, station: Station, feasible: Station | None) -> bool:
        y = shortened(self._reduction.blocks, station.point(), self._digits + 4, station.bits)
        if y is not None and dot(self._cost, y) < dot(self._c, self.point):
            self.point = self._reduction.lifted_point(y)
        if feasible is None:
            return False
        duals = feasible.exact_dual()
        return all_positive(duals, station.bits) and self._keep_dual(duals) and y is not None

    def _keep_dual(self, duals: list[fmpq_mat]) -> bool:
        lifted = self._reduction.lifted_dual(duals, self._c)
        # An unknown that was dropped as spare may still move the objective.
        if fits := pairing(self._blocks, lifted, len(self._c))[1:] == self._c[1:]:
            self.dual = lifted
        return fits


def bound_optimum(blocks: list[Block], c: Vector, found: Point, digits: int) -> Bounds:
    """`found` is a feasible point; with its face, the system has an interior."""
    descent = Descent(found.face or blocks, c, found.x, digits)
    rounds = descent.rounds()
    next(rounds, None)
    recession = None
    if descent.dual is None or found.face:
        recession = _recession(blocks, c)
    if isinstance(recession, Point):
        return Bounds(found.x, ray=recession.x)
    for _ in rounds:
        pass
    dual = None if found.face else descent.dual
    if isinstance(recession, Dual) and not (dual and descent.finished):
        scale = recession.matrices[-1][0, 0]
        first = [Z / scale for Z in recession.matrices[:-1]]
        duals = [dual, first, _dual_in_face(blocks, c, descent.point, first, digits)]
        dual = min(filter(None, duals), key=lambda Z: pairing(blocks, Z, len(c))[0])
    return Bounds(descent.point, dual)


def _recession(blocks: list[Block], c: Vector) -> Point | Dual | None:
    """A ray; or, as its alternative, a feasible dual of the greatest rank."""
    cone = closure(without_constant(blocks))
    improving = scalar_block(">", {k: -value for k, value in enumerate(c) if k and value})
    with suppress(SearchFailed):
        return Search().decide([*cone, improving], len(c))
    return None


def _dual_in_face(
    blocks: list[Block], c: Vector, x: Vector, dual: list[fmpq_mat], digits: int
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
    descent = Descent(relaxed, c, x, digits)
    for _ in descent.rounds():
        pass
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
