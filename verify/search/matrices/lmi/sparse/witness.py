"""From the float iterates to an exact point, and an exact dual or a ray."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np
from flint import fmpq, fmpq_mat

from verify.checker.certificate import Json
from verify.checker.matrices.lmi_blocks import Block, pairing
from verify.search.convert import Floats, SearchFailed
from verify.search.matrices.lmi.alternative import Dual
from verify.search.matrices.lmi.budget import Budget
from verify.search.matrices.lmi.optimum import Bounds
from verify.search.matrices.lmi.pencil import Reduction, Vector
from verify.search.matrices.lmi.signs import all_positive, is_interior
from verify.search.matrices.lmi.sparse.rounding import (
    exact_matrix,
    exact_vector,
    float_sign,
    shortened,
)
from verify.search.matrices.lmi.sparse.steps import Iterate, iterates
from verify.search.matrices.lmi.sparse.system import System, floats_of

_MOST_STEPS = 100
_MOST_TRIALS = 4
_BITS = 256
# Past this gap floats may yield no exact dual, so the iterate that reaches it is kept.
_SAFE_GAP = 1e-7
# From this order on, the length of its numbers decides what a block costs the checker.
_LARGE = 64
FAILURES = (SearchFailed, np.linalg.LinAlgError, ArithmeticError)


class SparseSearch:
    """For the least c'x. It needs an interior on each side that it is to bound."""

    def __init__(self, blocks: list[Block], c: Vector) -> None:
        self._blocks, self._c = blocks, c
        self.reduction = Reduction(blocks, len(c), affine=True, small_first=True)
        if self.reduction.length == 1 or not self.reduction.is_consistent:
            raise SearchFailed("the equalities leave nothing to search")
        self._cost = self.reduction.cost(c)
        self._system = System(self.reduction.blocks, len(self._cost))

    def run(self, digits: int, budget: Budget) -> Bounds | Dual:
        """With `digits` 0, the first feasible point is enough. A side not found is left empty."""
        c, tolerance = floats_of(self._cost), 10.0**-digits
        points: list[Floats] = []
        feasible = spare = None
        with suppress(*FAILURES):
            path = iterates(self._system, c, tolerance / 20 if digits else 0)
            for iterate in islice(path, _MOST_STEPS * budget.effort):
                if iterate.excess:
                    if self._suggests_infeasible(iterate):
                        return self._refutation(iterate)
                    continue
                points.append(iterate.x)
                if not digits:
                    break
                if iterate.distance(c - iterate.g) < 0.9:
                    feasible = iterate
                    if 2 * iterate.gap < tolerance * abs(c @ iterate.x):
                        break
                    if spare is None and 2 * iterate.gap < _SAFE_GAP * abs(c @ iterate.x):
                        spare = iterate
                elif ray := self._ray(iterate.x, c):
                    return replace(self._best_point(points[:1], c, 0), ray=ray)
            else:
                budget.ran_out = True
        bounds = self._best_point(points, c, digits)
        for each in filter(None, (feasible, spare)):
            with suppress(*FAILURES):
                bounds.dual, bounds.dual_signs = self._dual(each, self._cost, self._c)
                break
        return bounds

    def _best_point(self, points: list[Floats], c: Floats, digits: int) -> Bounds:
        """The best of them that is feasible, in short numbers if it stays so."""
        for x in sorted(points, key=lambda x: c @ x)[:_MOST_TRIALS]:
            for bits in (16 + 4 * digits, 53) if digits < 9 else (53,):
                short = shortened(x, bits)
                signs, y = self._signs_at(short), exact_vector(short)
                if signs or (bits == 53 and is_interior(self.reduction.blocks, y, _BITS)):
                    return Bounds(self.reduction.lifted_point(y), signs=signs)
        return Bounds([])

    def _ray(self, x: Floats, c: Floats) -> Vector | None:
        direction = np.append(0, x[1:])
        if c @ direction < -1e-9 * (np.abs(c) @ np.abs(direction)) and self._signs_at(direction):
            return self.reduction.lifted_point(exact_vector(direction))
        return None

    def _signs_at(self, x: Floats) -> list[Json] | None:
        values, sizes = self._system.at(x), self._system.at(x, absolute=True)
        return self._signs(self._system.by_block(values), self._system.by_block(sizes))

    def _signs(self, matrices: list[Floats], sizes: list[Floats]) -> list[Json] | None:
        """One for each of the original blocks, if floats show every matrix to be positive."""
        cones, signs = zip(matrices, sizes, strict=True), []
        for block in self._blocks:
            if (sign := {} if block.relation == "=" else float_sign(*next(cones))) is None:
                return None
            signs.append(sign)
        return signs

    def _suggests_infeasible(self, iterate: Iterate) -> bool:
        if iterate.g[0] > 0 or iterate.distance(-iterate.g) > 0.5:
            return False
        change = iterate.unscaled(iterate.least_change(-iterate.g)[1])
        value = iterate.g[0] + self._system.pairing(change)[0]
        return bool(value < 0 or (value == 0 and self._is_strict()))

    def _is_strict(self) -> bool:
        return any(block.relation == ">" for block in self._blocks)

    def _refutation(self, iterate: Iterate) -> Dual:
        duals, _ = self._dual(iterate, [fmpq(0)] * len(self._cost), [fmpq(0)] * len(self._c))
        value = pairing(self._blocks, duals, len(self._c))[0]
        if value < 0 or (value == 0 and self._is_strict()):
            return Dual(duals)
        raise SearchFailed("the dual yields no contradiction")

    def _dual(
        self, iterate: Iterate, cost: Vector, c: Vector
    ) -> tuple[list[fmpq_mat], list[Json] | None]:
        """Z > 0 with <Fk, Z> = c[k] exactly, and its witnesses. `cost` is c as reduced.

        Least corrections, which keep Z inside the cone, shrink the residual until what is left
        can go into a few entries.
        """
        system, blocks = self._system, self.reduction.blocks
        rough = iterate.unscaled(iterate.least_change(floats_of(cost) - iterate.g)[1])
        Z = system.by_block([old + new for old, new in zip(iterate.Z, rough, strict=True)])
        pairs = zip(Z, system.by_block(system.at(iterate.x)), strict=True)
        rounded = [exact_matrix((M + M.T) / 2, _harmless(iterate, S)) for M, S in pairs]
        exact, Z = [pair[0] for pair in rounded], [pair[1] for pair in rounded]
        for _ in range(_MOST_TRIALS):
            g = pairing(blocks, exact, len(cost))
            residual = [wanted - found for wanted, found in zip(cost, g, strict=True)]
            duals, near = self._completed(exact, Z, residual)
            signs = self._signs(near, [np.abs(M) for M in Z])
            if signs or (_is_small(near, Z) and all_positive(duals, _BITS)):
                return self._lifted(duals, c), signs
            changes = iterate.unscaled(iterate.least_change(floats_of(residual))[1])
            for index, change in enumerate(system.by_block(changes)):
                exact_change, float_change = exact_matrix((change + change.T) / 2)
                exact[index], Z[index] = exact[index] + exact_change, Z[index] + float_change
        raise SearchFailed("no exact dual is near")

    def _completed(
        self, exact: list[fmpq_mat], Z: list[Floats], residual: Vector
    ) -> tuple[list[fmpq_mat], list[Floats]]:
        duals, near = list(map(fmpq_mat, exact)), [M.copy() for M in Z]
        changes = self.reduction.remainder(residual)
        sizes = floats_of(list(changes.values()))
        for ((index, i, j), change), size in zip(changes.items(), sizes, strict=True):
            duals[index][i, j] = duals[index][j, i] = duals[index][i, j] + change / (1 + (i != j))
            near[index][i, j] = near[index][j, i] = near[index][i, j] + size / (1 + (i != j))
        return duals, near

    def _lifted(self, duals: list[fmpq_mat], c: Vector) -> list[fmpq_mat]:
        lifted = self.reduction.lifted_dual(duals, c)
        # An unknown that was dropped as spare may still move the objective.
        if len(c) > len(self._cost) and pairing(self._blocks, lifted, len(c))[1:] != c[1:]:
            raise SearchFailed("the dual misses an equation")
        return lifted


def _harmless(iterate: Iterate, S: Floats) -> float:
    """A unit to which a large block's Z may be rounded: its least eigenvalue is near mu / |S|."""
    if len(S) < _LARGE or iterate.excess:
        return 0
    return float(1e-3 * iterate.mu / np.linalg.norm(S, 1) / np.sqrt(len(S)))


def _is_small(changed: list[Floats], Z: list[Floats]) -> bool:
    """Whether floats may be unable to tell if the change keeps Z positive."""
    pairs = zip(changed, Z, strict=True)
    return all(np.abs(new - old).max() <= 1e-13 * np.abs(old).max() for new, old in pairs)
