"""F(x) = F0 + x1 F1 + ... + xm Fm in floats, as lists of its non-zero entries."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.checker.matrices.lmi_blocks import Block
from verify.search.convert import Floats, SearchFailed

Integers = NDArray[np.intp]
# One array for each order, which holds all the blocks of that order.
Stacks = list[Floats]

# Products of four such numbers must fit a float.
_RANGE = 1e70


@dataclass(frozen=True)
class Terms:
    """For the blocks of one order: entry (i, j) of Fk in a block has the value. Sorted by k."""

    count: int
    order: int
    k: Integers
    block: Integers
    i: Integers
    j: Integers
    value: Floats

    def where(self, chosen: Any) -> "Terms":
        columns = (self.k, self.block, self.i, self.j, self.value)
        return Terms(self.count, self.order, *(column[chosen] for column in columns))

    def weights(self) -> Floats:
        """An entry off the diagonal counts twice in <Fk, Z>."""
        return np.where(self.i == self.j, self.value, 2 * self.value)


class System:
    def __init__(self, blocks: Sequence[Block], length: int) -> None:
        by_order = defaultdict(list)
        for index, block in enumerate(blocks):
            by_order[block.order].append(index)
        self._members = list(by_order.values())
        self.length = length
        self.groups = [_terms([blocks[index] for index in members]) for members in self._members]
        self._places = [(t.block * t.order + t.i) * t.order + t.j for t in self.groups]
        self._weights = [terms.weights() for terms in self.groups]

    def at(self, x: Floats, *, absolute: bool = False) -> Stacks:
        """x[0] F0 + x[1] F1 + ... + x[m] Fm; or the sum of those terms' absolute values."""
        stacks = []
        for terms, places, weights in zip(self.groups, self._places, self._weights, strict=True):
            n, values = terms.order, weights * x[terms.k] / 2
            half = np.bincount(places, np.abs(values) if absolute else values, terms.count * n * n)
            stack = half.reshape(-1, n, n).astype(float, copy=False)
            stacks.append(stack + stack.mT)
        return stacks

    def pairing(self, Z: Stacks) -> Floats:
        """<Fk, Z> for k from 0 to m."""
        g = np.zeros(self.length)
        for terms, places, weights, stack in zip(
            self.groups, self._places, self._weights, Z, strict=True
        ):
            g += np.bincount(terms.k, weights * stack.take(places), self.length)
        return g

    def by_block(self, stacks: Stacks) -> list[Floats]:
        found: dict[int, Floats] = {}
        for members, stack in zip(self._members, stacks, strict=True):
            found.update(zip(members, stack, strict=True))
        return [found[index] for index in range(len(found))]


def floats_of(numbers: Sequence[Any]) -> Floats:
    try:
        values = np.array([int(number.p) / int(number.q) for number in numbers])
    except OverflowError:
        values = np.array([np.inf])
    if (np.abs(values) > _RANGE).any():
        raise SearchFailed("the numbers leave the range of floating point")
    return values


def _terms(blocks: list[Block]) -> Terms:
    listed = [term for block in blocks for term in block.terms]
    k, i, j = (np.array([term[at] for term in listed], dtype=np.intp) for at in range(3))
    owners = np.repeat(np.arange(len(blocks)), [len(block.terms) for block in blocks])
    values = floats_of([term[3] for term in listed])
    if (np.abs(values) < 1 / _RANGE).any():
        raise SearchFailed("the numbers leave the range of floating point")
    terms = Terms(len(blocks), blocks[0].order, k, owners, i, j, values)
    return terms.where(np.argsort(k, kind="stable"))
