"""A change of coordinates, at the working precision, in which floats can see an LMI.

Near the boundary an LMI is too ill-conditioned for floats. Shifting to the current point,
whitening the unknowns and scaling each block by a congruence makes it look like a fresh problem.
Only these products need many digits: every factorisation stays in floats.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from flint import arb, arb_mat, fmpq
from numpy.typing import NDArray

from verify.checker.balls import column, diagonal
from verify.checker.matrices.lmi_blocks import Block
from verify.search.convert import Floats, binary_exponent, to_floats
from verify.search.matrices.lmi.newton import Iterate, Stacks, packed

Integers = NDArray[np.integer]

_FLOOR = 1e-13


def table_of(block: Block) -> tuple[Integers, Integers, Integers, Floats, Integers]:
    """The terms as arrays: k, i, j, and the values as mantissas and binary exponents."""
    *places, values = zip(*block.terms, strict=True) if block.terms else [()] * 4
    k, i, j = np.array(places, dtype=int)
    with suppress(OverflowError):
        floats = np.array(list(map(float, values)))
        if (np.abs(floats) > 1e-300).all():
            return k, i, j, *np.frexp(floats)
    exponents = [binary_exponent(arb(value)) for value in values]
    mantissas = [float(value * fmpq(2) ** -e) for value, e in zip(values, exponents, strict=True)]
    return k, i, j, np.array(mantissas), np.array(exponents)


def balls(matrix: Floats) -> arb_mat:
    return arb_mat(matrix.reshape(len(matrix), -1).tolist())


@dataclass(frozen=True)
class Frame:
    """x = origin + T y, block j is seen as R[j] F(x) R[j]', and the cost as c'T y / weight."""

    blocks: Sequence[Block]
    origin: list[fmpq]
    T: arb_mat
    R: list[arb_mat]
    weight: arb

    def groups(self) -> list[list[int]]:
        """The blocks' indices, by order."""
        groups = defaultdict(list)
        for index, block in enumerate(self.blocks):
            groups[block.order].append(index)
        return list(groups.values())

    def by_block(self, stacks: Stacks) -> list[Floats]:
        pairs = zip(self.groups(), stacks, strict=True)
        found = {index: stack[at] for group, stack in pairs for at, index in enumerate(group)}
        return [found[index] for index in range(len(self.blocks))]

    def stacked(self, pencils: list[Floats]) -> Stacks:
        return [np.stack([pencils[index] for index in group], axis=1) for group in self.groups()]

    def pencil(self) -> Stacks:
        return self.stacked([self._seen(b, R) for b, R in zip(self.blocks, self.R, strict=True)])

    def covector(self, c: Sequence[fmpq]) -> arb_mat:
        """A linear form in x[1:], as a row that acts on y."""
        return arb_mat(1, len(c) - 1, c[1:]) * self.T / self.weight

    def point(self, y: Floats) -> list[fmpq]:
        x = column(self.origin[1:]) + self.T * balls(y)
        return [fmpq(1), *(entry.mid().fmpq() for entry in x.entries())]

    def scalings(self, R: Stacks) -> list[arb_mat]:
        return [(balls(new) * old).mid() for new, old in zip(self.by_block(R), self.R, strict=True)]

    def moved(self, iterate: Iterate) -> "Frame":
        """The frame in which the iterate has y = 0, mu = 1, and orthonormal columns."""
        root = iterate.mu**0.5
        return Frame(
            self.blocks,
            self.point(iterate.y),
            (self.T * balls(np.linalg.inv(iterate.T) * root)).mid(),
            self.scalings([R / root**0.5 for R in iterate.R]),
            (self.weight * iterate.mu).mid(),
        )

    def whitened(self, F: Stacks) -> "Frame":
        """For a start that floats cannot see: a frame that is better by some twelve digits."""
        R = []
        for stack in F:
            values, vectors = np.linalg.eigh(stack[0])
            R.append((vectors / np.sqrt(np.maximum(values, _FLOOR * values[:, -1:]))[:, None]).mT)
        columns = packed([new @ stack[1:] @ new.mT for new, stack in zip(R, F, strict=True)])
        lengths = np.abs(columns).max(axis=1, keepdims=True).clip(1e-300)
        U, values, _ = np.linalg.svd(columns / lengths, full_matrices=False)
        T = self.T * balls(U / lengths / np.maximum(values, _FLOOR * values[0]))
        return replace(self, T=T.mid(), R=self.scalings(R))

    def _seen(self, block: Block, R: arb_mat) -> Floats:
        n = block.order
        places = {at: index for index, at in enumerate({term[1:3] for term in block.terms})}
        coefficients = arb_mat(self.T.nrows(), len(places))
        for k, i, j, value in block.terms:
            if k:
                coefficients[k - 1, places[i, j]] = value
        matrices = [arb_mat(block.at(self.origin))]
        for row in (self.T.transpose() * coefficients).mid().tolist():
            matrices.append(M := arb_mat(n, n))
            for (i, j), entry in zip(places, row, strict=True):
                M[i, j] = M[j, i] = entry
        return np.array([to_floats(R * M * R.transpose()) for M in matrices])


def first_frame(blocks: Sequence[Block], start: list[fmpq]) -> tuple[Frame, Stacks]:
    """Powers of two that bring F(start)'s diagonal, and each Fk's largest entry, near 1."""
    values = [arb_mat(block.at(start)) for block in blocks]
    rows = [np.array([-(binary_exponent(S[i, i]) // 2) for i in range(S.nrows())]) for S in values]
    tables = list(map(table_of, blocks))
    largest = np.full(len(start), -(10**9))
    for (k, i, j, _, exponents), row in zip(tables, rows, strict=True):
        np.maximum.at(largest, k, exponents + row[i] + row[j])
    R, pencils = [_powers(row) for row in rows], []
    for (k, i, j, mantissas, exponents), row, S, D in zip(tables, rows, values, R, strict=True):
        F = np.zeros((len(start), len(row), len(row)))
        F[k, i, j] = F[k, j, i] = np.ldexp(mantissas, exponents + row[i] + row[j] - largest[k])
        F[0] = to_floats(D * S * D)
        pencils.append(F)
    frame = Frame(blocks, start, _powers(-largest[1:]), R, arb(1))
    return frame, frame.stacked(pencils)


def _powers(exponents: Integers) -> arb_mat:
    return diagonal([arb(2) ** int(exponent) for exponent in exponents])
