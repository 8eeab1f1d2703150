"""The central path to any precision: rounds of float steps, each round in a new frame."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat

from verify.checker.balls import working_precision
from verify.checker.matrices.lmi_blocks import Block, pairing
from verify.search.convert import Floats, SearchFailed, symmetrised, to_floats
from verify.search.matrices.lmi.budget import Budget
from verify.search.matrices.lmi.frame import Frame, balls, first_frame
from verify.search.matrices.lmi.newton import Iterate, Stacks, diagonals, iterates, scaled
from verify.search.matrices.lmi.pencil import Vector, basis_of, without_constant

# Each round adds 64 bits, and the checker is asked for 4,096 at most.
_USUAL_ROUNDS, _MOST_ROUNDS = 24, 48
# Products at the working precision that one path may spend, roughly: some tens of seconds.
_WORK = 6 * 10**8


@dataclass(frozen=True)
class Station:
    """An iterate with its frame. Its methods run at a precision of `bits`."""

    frame: Frame
    iterate: Iterate
    c: Vector
    seen_cost: Floats
    bits: int
    ends_round: bool = False

    def point(self) -> Vector:
        with working_precision(self.bits):
            return self.frame.point(self.iterate.y)

    def gap(self) -> arb:
        return self.frame.weight * self.iterate.gap

    def is_dual_feasible(self) -> bool:
        return self.iterate.is_dual_feasible(self.seen_cost)

    def rough_dual(self) -> list[arb_mat]:
        with working_precision(self.bits):
            return self._unscaled(diagonals(self.iterate.lam), self.frame.scalings(self.iterate.R))

    def exact_dual(self) -> list[fmpq_mat]:
        """Z with <Fk, Z> = c[k] exactly for k > 0.

        Least corrections in the scaled norm, which keep Z inside the cone, shrink the residual to
        the working precision. What is left goes into a few entries, whatever that magnifies it by.
        """
        with working_precision(self.bits):
            scalings, Z = self.frame.scalings(self.iterate.R), self.rough_dual()
            previous = arb("inf")
            for _ in range(self.bits // 16):
                duals = list(map(_exact, Z))
                residual = self._residual(duals)
                seen = self.frame.covector(residual).mid()
                size = max(map(abs, seen.entries()))
                if not 0 < size < previous / 1000:
                    break
                step = self.iterate.correction(to_floats(seen / size)[0])
                pairs = zip(Z, self._unscaled(step, scalings), strict=True)
                Z, previous = [(old + change * size).mid() for old, change in pairs], size
        remainder = basis_of(without_constant(self.frame.blocks)).solve(residual)
        for (index, i, j), change in remainder.items():
            duals[index][i, j] = duals[index][j, i] = duals[index][i, j] + change / (1 + (i != j))
        return duals

    def _residual(self, duals: list[fmpq_mat]) -> Vector:
        g = pairing(self.frame.blocks, duals, len(self.c))
        return [wanted - found for wanted, found in zip(self.c, g, strict=True)]

    def _unscaled(self, stacks: Stacks, scalings: list[arb_mat]) -> list[arb_mat]:
        pairs = zip(self.frame.by_block(stacks), scalings, strict=True)
        return [symmetrised(R.transpose() * balls(Z) * R * self.frame.weight) for Z, R in pairs]


def follow(
    blocks: Sequence[Block], c: Vector, start: Vector, patience: float, budget: Budget
) -> Iterator[Station]:
    """Towards the least c'x, from a start at which every block is positive definite.

    The unknowns must be independent. Each round's last station comes a second time, marked.
    """
    frame, F, R, bits = _departure(blocks, c, start)
    lam = [np.ones(stack.shape[1:3]) for stack in F]
    usual = min(_USUAL_ROUNDS, 1 + _WORK // work_of(blocks, len(c)))
    rounds = min(_MOST_ROUNDS, budget.effort * usual)
    for remaining in reversed(range(rounds)):
        with working_precision(bits):
            seen_cost = to_floats(frame.covector(c))[0]
        station = None
        for iterate in iterates(F, seen_cost, R, lam, patience):
            yield (station := Station(frame, iterate, c, seen_cost, bits))
        if station is None:
            return
        yield replace(station, ends_round=True)
        if remaining:
            bits += 64
            with working_precision(bits):
                frame = frame.moved(station.iterate)
                F = frame.pencil()
            lam = [values / station.iterate.mu**0.5 for values in station.iterate.lam]
            R = diagonals([np.ones_like(values) for values in lam])
    budget.ran_out |= rounds < _MOST_ROUNDS


def work_of(blocks: Sequence[Block], length: int) -> int:
    """The products in one change of frame, roughly."""
    return length * sum(b.order**2 * (length + 4 * b.order + 100) + 50 for b in blocks)


def _departure(
    blocks: Sequence[Block], c: Vector, start: Vector
) -> tuple[Frame, Stacks, Stacks, int]:
    """A frame in which floats see the start, and R with R'R = S^-1: a perfectly centred dual."""
    with working_precision(128):
        frame, F = first_frame(blocks, start)
    for bits in range(128, 2048, 64):
        with working_precision(bits + 64):
            if (first := _centred(F)) is not None:
                seen = frame.covector(c).mid()
                size = max(map(abs, seen.entries()))
                length = float(np.linalg.norm(first.whitened(to_floats(seen / size)[0])))
                return replace(frame, weight=(size * length).mid()), F, first.R, bits
            frame = frame.whitened(F)
            F = frame.pencil()
    raise SearchFailed("the data are too ill-conditioned")


def _centred(F: Stacks) -> Iterate | None:
    try:
        R = [np.linalg.inv(np.linalg.cholesky(stack[0])) for stack in F]
    except np.linalg.LinAlgError:
        return None
    unit = diagonals([np.ones(stack.shape[1:3]) for stack in F])
    return scaled(F, [np.abs(stack) for stack in F], np.zeros(len(F[0]) - 1), R, unit)


def _exact(M: arb_mat) -> fmpq_mat:
    entries: list[fmpq] = [entry.fmpq() for entry in M.entries()]
    return fmpq_mat(M.nrows(), M.ncols(), entries)
