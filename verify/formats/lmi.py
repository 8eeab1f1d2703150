"""An LMI in exact numbers, as the readers deliver it, and the size that the search attempts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from flint import fmpq

from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.checker.limits import MAX_ORDER
from verify.checker.matrices.lmi_blocks import Block
from verify.checker.numbers import number_text

MAX_UNKNOWNS = 2500
MAX_BLOCKS = 20_000
MAX_TERMS = 2_000_000
# That are held at once: in full by the dense search, and without zeros by a cvxpy expression.
MAX_COEFFICIENTS = 40_000_000


@dataclass(frozen=True)
class Lmi:
    """Optimise objective[0] + objective[1] x1 + ... over the x that satisfy every block."""

    sense: str
    objective: list[fmpq]
    blocks: list[Block]
    # The names of x1, x2 and so on, if they have any.
    variables: Sequence[str] = ()

    def fits_densely(self) -> bool:
        entries = sum(block.order**2 for block in self.blocks)
        return len(self.objective) * entries <= MAX_COEFFICIENTS

    def statement(self) -> Json:
        # An LMI repeats each number of its data many times. Integers are the quickest keys.
        text = cache(lambda p, q: number_text(fmpq(p, q)))
        blocks = [
            {
                "relation": block.relation,
                "order": block.order,
                "terms": [
                    [k, i + 1, j + 1, text(int(v.p), int(v.q))] for k, i, j, v in block.terms
                ],
            }
            for block in self.blocks
        ]
        objective = list(map(number_text, self.objective))
        named = {"variables": list(self.variables)} if self.variables else {}
        return named | {"sense": self.sense, "objective": objective, "blocks": blocks}


def check_size(unknowns: int, sizes: Iterable[int], where: str) -> None:
    """A negative size stands for that many scalar blocks, as in an SDPA file."""
    sizes = list(sizes)
    entries = sum(size * size if size > 0 else -size for size in sizes)
    for what, amount, limit in (
        ("unknowns", unknowns, MAX_UNKNOWNS),
        ("rows in one block", max(sizes, default=0), MAX_ORDER),
        ("blocks and scalar constraints", sum(max(1, -size) for size in sizes), MAX_BLOCKS),
        ("matrix entries", entries, MAX_ORDER**2),
    ):
        if amount > limit:
            raise BadInput(f"{where} has {amount} {what}, which is past the limit of {limit}")
