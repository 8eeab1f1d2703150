"""The theorem of the alternative for a homogeneous system F(x) = x0 F0 + ... + xm Fm.

Either some x satisfies it, or a Z >= 0 with every <Fk, Z> = 0 is not zero on a strict block.
Minimising s with F(x) + s D > 0 finds whichever of the two is positive definite. If neither is, the
path shows the face to which each is confined, and the search goes on inside it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat

from verify.checker.balls import working_precision
from verify.checker.matrices.lmi_blocks import Block
from verify.search.matrices.lmi.budget import Budget
from verify.search.matrices.lmi.faces import (
    Subspace,
    dominant_ranges,
    restricted,
    unrestricted,
    vanishing_on,
)
from verify.search.matrices.lmi.frame import table_of
from verify.search.matrices.lmi.path import Station, follow
from verify.search.matrices.lmi.pencil import Reduction, Vector, scalar_block
from verify.search.matrices.lmi.signs import all_positive, is_interior, roundings

# A face is tried as if the path had reached it to these powers of its own accuracy.
_ACCURACIES = (0.8, 0.45, 0.22)
_MOST_GUESSES = 12


@dataclass(frozen=True)
class Point:
    x: Vector
    # If x is on the boundary: a system with the same solutions, which has x in its interior.
    face: list[Block] | None = None

    def dehomogenised(self) -> "Point":
        return replace(self, x=[entry / self.x[0] for entry in self.x])


@dataclass(frozen=True)
class Dual:
    matrices: list[fmpq_mat]


class Search:
    """One search, with its allowance of guessed faces. A `quick` one has one round of floats."""

    def __init__(self, budget: Budget | None = None, *, quick: bool = False) -> None:
        self._budget, self._quick = budget or Budget(), quick
        self._guesses = _MOST_GUESSES * self._budget.effort

    def decide(self, blocks: Sequence[Block], length: int, want: type | None = None) -> "Outcome":
        """A Point or a Dual. Faces are tried only for what is wanted: by default, for both."""
        reduction = Reduction(blocks, length)
        found = self._decide_reduced(reduction.blocks, reduction.length, want)
        if isinstance(found, Dual):
            return Dual(reduction.lifted_dual(found.matrices))
        if found is None:
            return None
        return Point(reduction.lifted_point(found.x), found.face and reduction.lifted(found.face))

    def _decide_reduced(self, blocks: list[Block], length: int, want: type | None) -> "Outcome":
        scales, tried = _balance(blocks, length), set()
        for station in _margin_path(blocks, scales, length, self._budget):
            if not station.ends_round:
                if found := _interior(blocks, station):
                    return found
                continue
            for side, ranges in _guessed_faces(blocks, scales, station):
                key = (side, *(str(subspace.basis.tolist()) for subspace in ranges))
                if want in (None, side) and key not in tried and self._guesses:
                    tried.add(key)
                    if found := self._on_face(blocks, length, side, ranges):
                        return found
            if self._quick:
                break
        self._budget.ran_out |= not (self._guesses or self._quick)
        return None

    def _on_face(
        self, blocks: list[Block], length: int, side: type, ranges: list[Subspace]
    ) -> "Outcome":
        """`ranges` are the other side's, on which this side must vanish."""
        strict = [r for block, r in zip(blocks, ranges, strict=True) if block.relation == ">"]
        if side is Point and not any(subspace.basis.ncols() for subspace in strict):
            self._guesses -= 1
            face = vanishing_on(blocks, ranges)
            if isinstance(found := self.decide(face, length, Point), Point):
                return Point(found.x, found.face or face)
        if side is Dual and any(subspace.complement.ncols() for subspace in strict):
            self._guesses -= 1
            complements = [subspace.complement for subspace in ranges]
            found = self.decide(restricted(blocks, complements), length, Dual)
            if isinstance(found, Dual):
                return Dual(unrestricted(found.matrices, complements))
        return None


Outcome = Point | Dual | None


def _margin_path(
    blocks: list[Block], scales: list[Vector], length: int, budget: Budget
) -> Iterator[Station]:
    """The last unknown is s. The last block, s > -1, keeps it independent of the others."""
    shifted = [
        replace(b, terms=b.terms + [(length, i, i, d**-2) for i, d in enumerate(scale)])
        for b, scale in zip(blocks, scales, strict=True)
    ]
    floor = scalar_block(">", {0: fmpq(1), length: fmpq(1)})
    c = [fmpq(0)] * length + [fmpq(1)]
    return follow([*shifted, floor], c, [fmpq(1), *c[1:]], 0, budget)


def _interior(blocks: list[Block], station: Station) -> Outcome:
    *x, s = station.point()
    if s < 0:
        # The first unknown is the one that an affine problem divides by.
        x = [entry / (abs(x[1]) or 1) for entry in x]
        for short in roundings(x, 4, station.bits):
            if is_interior(blocks, short, station.bits):
                return Point(short)
    if station.is_dual_feasible():
        duals = station.exact_dual()[:-1]
        if all_positive(duals, station.bits):
            return Dual(duals)
    return None


def _guessed_faces(
    blocks: list[Block], scales: list[Vector], station: Station
) -> list[tuple[type, list[Subspace]]]:
    x = station.point()
    guesses: list[tuple[type, list[Subspace]]] = []
    inverses = [[1 / d for d in scale] for scale in scales]
    with working_precision(station.bits):
        S = [arb_mat(block.at(x)) for block in station.frame.blocks[:-1]]
        Z = station.rough_dual()[:-1]
        accuracy = station.gap() / (_trace(S, scales) * _trace(Z, inverses))
        for power in _ACCURACIES if accuracy < 1e-4 else ():
            for side, matrices, weights in ((Point, Z, inverses), (Dual, S, scales)):
                threshold = accuracy ** min(0.6, 0.6 * power / 0.8 + 0.05)
                ranges = dominant_ranges(matrices, weights, threshold, accuracy**power)
                guesses += [(side, ranges)] if ranges else []
    return guesses


def _trace(matrices: list[arb_mat], scales: list[Vector]) -> arb:
    pairs = zip(matrices, scales, strict=True)
    return sum((M[i, i] * d**2 for M, scale in pairs for i, d in enumerate(scale)), arb(0))


def _balance(blocks: list[Block], length: int) -> list[Vector]:
    """Powers of two for the rows, after which rows and unknowns have largest entries near 1."""
    starts = np.cumsum([0] + [block.order for block in blocks])
    tables = zip(map(table_of, blocks), starts, strict=False)
    columns = [(k, i + at, j + at, exponents - 1) for (k, i, j, _, exponents), at in tables]
    k, i, j, size = np.concatenate(columns, axis=1)
    # A lone sign condition says nothing about the scale of its unknown.
    telling = np.concatenate([np.full(len(b.terms), len(b.terms) > 1) for b in blocks])
    rows = np.zeros(starts[-1])
    for _ in range(8):
        scaled = size + rows[i] + rows[j]
        scaled -= _largest(k[telling], scaled[telling], length)[k]
        rows -= _largest(np.concatenate([i, j]), np.tile(scaled, 2), len(rows)) / 2
    scales = [fmpq(2) ** round(exponent) for exponent in rows.tolist()]
    return [scales[at : at + block.order] for block, at in zip(blocks, starts, strict=False)]


def _largest(places: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    largest = np.full(count, -np.inf)
    np.maximum.at(largest, places, values)
    return np.where(np.isfinite(largest), largest, 0)
