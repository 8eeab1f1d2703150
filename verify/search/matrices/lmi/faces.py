"""Where no interior exists, guess the exact face of the cone from a nearly singular matrix."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, fmpq, fmpq_mat

from verify.checker.balls import column, diagonal
from verify.checker.matrices.lmi_blocks import Block
from verify.search.matrices.lmi.pencil import congruent, scalar_block, times


@dataclass(frozen=True)
class Subspace:
    """The columns of `basis` span it, and those of `complement` what is orthogonal to it."""

    basis: fmpq_mat
    complement: fmpq_mat


def dominant_ranges(
    matrices: Sequence[arb_mat], scales: Sequence[Sequence[fmpq]], threshold: arb, tolerance: arb
) -> list[Subspace] | None:
    """The ranges of the parts above `threshold`, if they are within `tolerance` of simple ones.

    Both are relative, and apply to D M D with D = diag(scales).
    """
    balanced = [diagonal(d) * M * diagonal(d) for M, d in zip(matrices, scales, strict=True)]
    floor = threshold * max(M[i, i].mid() for M in balanced for i in range(M.nrows()))
    subspaces = []
    for M, d in zip(balanced, scales, strict=True):
        pivots = _pivots(M, floor)
        others = [i for i in range(M.nrows()) if i not in pivots]
        basis, complement = fmpq_mat(M.nrows(), len(pivots)), fmpq_mat(M.nrows(), len(others))
        for a, i in enumerate(pivots):
            basis[i, a] = 1
        for b, j in enumerate(others):
            complement[j, b] = 1
        if pivots and others:
            core, side = ([[M[i, j] for j in js] for i in pivots] for js in (pivots, others))
            weights = arb_mat(core).solve(arb_mat(side), algorithm="approx")
            for a, i in enumerate(pivots):
                for b, j in enumerate(others):
                    if (simple := _simple(weights[a, b], tolerance)) is None:
                        return None
                    basis[j, a] = simple * d[i] / d[j]
                    complement[i, b] = -basis[j, a]
        subspaces.append(Subspace(basis, complement))
    return subspaces


def vanishing_on(blocks: Sequence[Block], kernels: Sequence[Subspace]) -> list[Block]:
    """The same system with F(x) = 0 on the kernels: equalities, and smaller blocks."""
    system = []
    for block, kernel in zip(blocks, kernels, strict=True):
        system += [scalar_block("=", form) for form in times(block, kernel.basis).values() if form]
    return system + restricted(blocks, [kernel.complement for kernel in kernels])


def restricted(blocks: Sequence[Block], ranges: Sequence[fmpq_mat]) -> list[Block]:
    """U'F(x)U for each block whose U has a column. Its duals C are the duals U C U' of F."""
    return [congruent(block, U) for block, U in zip(blocks, ranges, strict=True) if U.ncols()]


def unrestricted(cores: Sequence[fmpq_mat], ranges: Sequence[fmpq_mat]) -> list[fmpq_mat]:
    remaining = iter(cores)
    return [U * (next(remaining) if U.ncols() else fmpq_mat(0, 0)) * U.transpose() for U in ranges]


def _pivots(M: arb_mat, floor: arb) -> list[int]:
    """Cholesky's, largest first, down to the floor."""
    pivots: list[int] = []
    while rest := [i for i in range(M.nrows()) if i not in pivots]:
        pivot = max(rest, key=lambda i: M[i, i].mid())
        if not M[pivot, pivot] > floor:
            break
        v = column([M[i, pivot] for i in range(M.nrows())])
        M = (M - v * v.transpose() / M[pivot, pivot]).mid()
        pivots.append(pivot)
    return sorted(pivots)


def _simple(value: arb, tolerance: arb) -> fmpq | None:
    """The first convergent within the tolerance, unless any number would have one as simple."""
    exact, bound = value.mid().fmpq(), tolerance.mid().fmpq()
    rest, (p, q, earlier_p, earlier_q) = exact, (1, 0, 0, 1)
    while True:
        whole = rest.floor()
        p, q, earlier_p, earlier_q = whole * p + earlier_p, whole * q + earlier_q, p, q
        if q > 1 and 30 * q * q * bound > 1:
            return None
        if abs(exact - fmpq(p, q)) <= bound:
            return fmpq(p, q)
        rest = 1 / (rest - whole)
