"""The blocks of an LMI: symmetric matrices F(x) = F0 + x1 F1 + ... + xm Fm, stored sparsely."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from flint import fmpq, fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.fields import Fields, read_number
from verify.checker.limits import MAX_ORDER
from verify.checker.numbers import quoted

# (k, i, j, value) with i <= j adds the value to the entries (i, j) and (j, i) of Fk.
Term = tuple[int, int, int, fmpq]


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


def read_blocks(statement: Fields, length: int) -> list[Block]:
    parts = statement.parts("blocks")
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
