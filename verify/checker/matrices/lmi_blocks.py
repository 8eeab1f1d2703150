"""The blocks of an LMI: symmetric matrices F(x) = F0 + x1 F1 + ... + xm Fm, stored sparsely."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from flint import fmpq, fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.fields import Fields, read_number
from verify.checker.limits import MAX_ORDER
from verify.checker.numbers import quoted

# (k, i, j, value) with i <= j adds the value to the entries (i, j) and (j, i) of Fk.
Term = tuple[int, int, int, fmpq]
# A product of real constants, by their indices in rising order. The empty one is 1.
Monomial = tuple[int, ...]


@dataclass(frozen=True)
class Block:
    relation: str
    order: int
    terms: list[Term]

    def at(self, x: Sequence[fmpq]) -> fmpq_mat:
        """x[0] F0 + x[1] F1 + ... + x[m] Fm."""
        M = fmpq_mat(self.order, self.order)
        for k, i, j, value in self.terms:
            M[i, j] = M[j, i] = M[i, j] + x[k] * value
        return M

    @cached_property
    def by_unknown(self) -> dict[int, list[Term]]:
        found = defaultdict(list)
        for term in self.terms:
            found[term[0]].append(term)
        return dict(found)

    def coefficient(self, k: int) -> fmpq_mat:
        """Fk."""
        terms = [(0, i, j, value) for _, i, j, value in self.by_unknown.get(k, [])]
        return Block(self.relation, self.order, terms).at([1])


# A block with real constants: the sum of each monomial times its part. 1 always has a part.
Family = dict[Monomial, Block]


def weight(monomial: Monomial, values: Sequence[Any]) -> Any:
    return math.prod((values[index] for index in monomial), start=fmpq(1))


def pairing(blocks: Sequence[Block], duals: Sequence[fmpq_mat], length: int) -> list[fmpq]:
    """The coefficients <Fk, Z> of g, for k < length."""
    g = [fmpq(0)] * length
    for block, Z in zip(blocks, duals, strict=True):
        twice = 2 * Z
        for k, i, j, value in block.terms:
            g[k] += (Z if i == j else twice)[i, j] * value
    return g


def is_zero(M: fmpq_mat) -> bool:
    return M == M * 0


def read_families(statement: Fields, length: int, constants: int) -> list[Family]:
    listed = statement.parts("blocks")
    families: list[Family] = [{(): block} for block in read_blocks(listed, length)]
    for fields, family in zip(listed, families, strict=True):
        relation, order = family[()].relation, family[()].order
        for part in fields.parts("parts"):
            if (monomial := read_monomial(part, constants)) in family:
                raise BadInput(f"{part.where} has the factor of an earlier part")
            family[monomial] = Block(relation, order, _terms(part, order, length))
    return families


def read_monomial(part: Fields, constants: int) -> Monomial:
    numbers = part.sequence("times")
    if not all(type(number) is int and 1 <= number <= constants for number in numbers):
        raise BadInput(f"{part.where}.times must list constants, by number from 1 to {constants}")
    return tuple(sorted(number - 1 for number in numbers))


def read_blocks(parts: Sequence[Fields], length: int) -> list[Block]:
    orders = [part.integer("order", 1, MAX_ORDER) for part in parts]
    if not parts or sum(order**2 for order in orders) > MAX_ORDER**2:
        raise BadInput(f"the blocks must hold from 1 to {MAX_ORDER**2} matrix entries in all")
    return [
        Block(part.choice("relation", (">=", ">", "=")), order, _terms(part, order, length))
        for part, order in zip(parts, orders, strict=True)
    ]


def _terms(block: Fields, order: int, length: int) -> list[Term]:
    terms = []
    number = cache(lambda text: read_number(text, block.where))
    for term in block.sequence("terms"):
        k, i, j, text = term if isinstance(term, list) and len(term) == 4 else [-1] * 4
        typed = type(k) is type(i) is type(j) is int and type(text) is str
        if not (typed and 0 <= k < length and 1 <= i <= j <= order):
            raise BadInput(
                f"{block.where} has the term {quoted(term)}, which is not [k, i, j, 'value'] "
                f"with 0 <= k <= {length - 1} and 1 <= i <= j <= {order}"
            )
        terms.append((k, i - 1, j - 1, number(text)))
    return terms
