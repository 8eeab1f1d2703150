"""A symmetric block matrix from its upper triangle, as papers print it."""

from typing import Any

import cvxpy as cp
import numpy as np

from verify.checker.errors import BadInput
from verify.problems.matrices.modelling.constants import exact


def symmetric(rows: Any) -> Any:
    """The cvxpy matrix with these blocks on and above its diagonal, and their transposes below.

    Below the diagonal write "*", or leave those blocks out. A plain 0 is a zero block of the size
    that fits. A block that is no cvxpy expression goes through `verify.exact`.
    """
    if not isinstance(rows, list | tuple) or not all(isinstance(r, list | tuple) for r in rows):
        raise BadInput("verify.symmetric takes a list of rows, each a list of blocks")
    count, upper = len(rows), {}
    for i, row in enumerate(rows):
        stars = [isinstance(block, str) and block == "*" for block in row]
        if stars not in ([False] * (count - i), [True] * i + [False] * (count - i)):
            raise BadInput(
                f"rows[{i}] must hold its {count - i} blocks from the diagonal on, either alone "
                f'or after {i} times "*"'
            )
        for j, block in enumerate(row[i - count :], i):
            if not (type(block) is int and block == 0):
                upper[i, j] = _matrix(block, i, j)
    sizes = _sizes(upper, count)

    def block_at(i: int, j: int) -> Any:
        if (j, i) in upper and j < i:
            return upper[j, i].H
        return upper[i, j] if (i, j) in upper else np.zeros((sizes[i], sizes[j]))

    return cp.bmat([[block_at(i, j) for j in range(count)] for i in range(count)])


def _matrix(block: Any, i: int, j: int) -> Any:
    block = block if isinstance(block, cp.Expression) else exact(block)
    if block.ndim != 2 and block.size != 1:
        raise BadInput(f"the block [{i}][{j}] has shape {block.shape}: make it a row or a column")
    return block if block.ndim == 2 else cp.reshape(block, (1, 1), order="C")


def _sizes(upper: dict[tuple[int, int], Any], count: int) -> dict[int, int]:
    sizes: dict[int, int] = {}
    for (i, j), block in upper.items():
        wanted = sizes.setdefault(i, block.shape[0]), sizes.setdefault(j, block.shape[1])
        if block.shape != wanted:
            raise BadInput(
                "the block [{}][{}] is {} x {}, and its place is {} x {}; for a multiple of I, "
                "write scalar * np.eye(n)".format(i, j, *block.shape, *wanted)
            )
    if len(sizes) < max(1, count):
        raise BadInput("a whole row of blocks is 0, so its size is unknown: write np.zeros((n, n))")
    return sizes
