"""Recognise: minimize t with Q0 + t Q1 - [A'P + PA, PB; B'P, 0] >= 0, over t and a symmetric P.

In a stiff or weakly controllable system the duals have almost no interior, and an interior-point
method needs many digits to find one. A wrong reading costs only time: the checker has the LMI.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from flint import fmpq, fmpq_mat

from verify.checker.matrices.lmi_blocks import Block
from verify.search.convert import to_floats
from verify.search.matrices.lmi.pencil import Vector
from verify.search.matrices.lmi.sparse.system import Integers, System


@dataclass(frozen=True)
class Kyp:
    """`rows` lists those of the block with the n states first, as Q0, Q1 and H = [A B] have them.

    P[i, j] is the unknown `unknowns[i, j]`, and t is `sign` times the unknown `gain`.
    """

    block: int
    rows: list[int]
    unknowns: Integers
    gain: int
    sign: int
    H: fmpq_mat
    Q0: fmpq_mat
    Q1: fmpq_mat


def readings(blocks: list[Block], c: Vector) -> Iterator[Kyp]:
    costly = [k for k in range(1, len(c)) if c[k]]
    n = math.isqrt(2 * (len(c) - 2))
    if len(costly) != 1 or n * (n + 1) != 2 * (len(c) - 2) or n < 2:
        return
    gain, sign = costly[0], 1 if c[costly[0]] > 0 else -1
    others = [k for k in range(1, len(c)) if k != gain]
    for index, block in enumerate(blocks):
        if block.order <= n or gain not in block.by_unknown:
            continue
        system = System([block], len(c))
        for triangle in (np.triu_indices(n), np.tril_indices(n)):
            unknowns = np.zeros((n, n), dtype=np.intp)
            unknowns[triangle] = unknowns.T[triangle] = others
            for start in range(block.order - n + 1):
                rows = [*range(start, start + n), *range(start), *range(start + n, block.order)]
                H = _dynamics(block, unknowns, rows)
                if _fits(system, unknowns, rows, H):
                    Q0, Q1 = (_reordered(block.coefficient(k), rows) for k in (0, gain))
                    yield Kyp(index, rows, unknowns, gain, sign, H, Q0, sign * Q1)


def _dynamics(block: Block, unknowns: Integers, rows: list[int]) -> fmpq_mat:
    """The coefficient of P[i, i] holds row i of H."""
    H, place = fmpq_mat(len(unknowns), len(rows)), {row: at for at, row in enumerate(rows)}
    for state, k in enumerate(unknowns.diagonal().tolist()):
        for _, i, j, value in block.by_unknown.get(k, []):
            other = j if i == rows[state] else i
            H[state, place[other]] = -value / fmpq(1 + (i == j))
    return H


def _fits(system: System, unknowns: Integers, rows: list[int], H: fmpq_mat) -> bool:
    """At one P that has no pattern."""
    x = np.zeros(system.length)
    x[unknowns] = P = 2 + np.sin(unknowns**2.0)
    half = np.zeros((len(rows), len(rows)))
    half[: len(P)] = P @ to_floats(H)
    found, sizes = (system.at(x, absolute=each)[0][0][np.ix_(rows, rows)] for each in (False, True))
    return bool((np.abs(found + half + half.T) <= 1e-12 * sizes).all())


def _reordered(M: fmpq_mat, rows: list[int]) -> fmpq_mat:
    return fmpq_mat([[M[i, j] for j in rows] for i in rows])
