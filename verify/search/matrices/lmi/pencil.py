"""Exact changes to a system of blocks: equalities solved, spare unknowns dropped, faces taken."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_mat

from verify.checker.matrices.lmi_blocks import Block, pairing
from verify.search.matrices.lmi.linear import Basis, Form, combination, solved, substituted

Entries = dict[tuple[int, int], Form]
Vector = list[fmpq]


def scalar_block(relation: str, form: Form) -> Block:
    return Block(relation, 1, [(k, 0, 0, value) for k, value in form.items()])


def block_of(relation: str, order: int, entries: Entries) -> Block:
    terms = [(k, i, j, v) for (i, j), form in entries.items() for k, v in form.items()]
    return Block(relation, order, terms)


def entries_of(block: Block) -> Entries:
    """The upper triangle. Unlike a certificate's, the search's blocks never repeat a term."""
    entries: Entries = defaultdict(dict)
    for k, i, j, value in block.terms:
        entries[i, j][k] = value
    return entries


def basis_of(blocks: Sequence[Block], *, small_first: bool = False) -> Basis:
    """Row k maps the entries of Z to <Fk, Z>, but for the factor 2 off the diagonal.

    `small_first` prefers columns in small blocks, which keeps long numbers out of large ones.
    """
    rows: dict[int, dict[tuple[int, int, int], fmpq]] = defaultdict(dict)
    for index, block in sorted(enumerate(blocks), key=lambda pair: small_first * pair[1].order):
        for k, i, j, value in block.terms:
            rows[k][index, i, j] = value
    return Basis(rows)


def renumbered(blocks: Iterable[Block], place: dict[int, int]) -> list[Block]:
    """The unknowns that have no place are set to zero."""
    return [
        Block(b.relation, b.order, [(place[k], i, j, v) for k, i, j, v in b.terms if k in place])
        for b in blocks
    ]


def times(block: Block, U: fmpq_mat) -> Entries:
    """F(x) U, entry by entry."""
    rows, parts = _sparse_rows(U), defaultdict(list)
    for (i, j), form in entries_of(block).items():
        for left, right in {(i, j), (j, i)}:
            for a, u in rows[right]:
                parts[left, a].append((u, form))
    return {place: combination(scaled) for place, scaled in parts.items()}


def congruent(block: Block, U: fmpq_mat) -> Block:
    """U' F(x) U."""
    rows, parts = _sparse_rows(U), defaultdict(list)
    for (i, b), form in times(block, U).items():
        for a, u in rows[i]:
            if a <= b:
                parts[a, b].append((u, form))
    entries = {place: combination(scaled) for place, scaled in parts.items()}
    return block_of(block.relation, U.ncols(), entries)


def _sparse_rows(U: fmpq_mat) -> list[list[tuple[int, fmpq]]]:
    return [[(a, u) for a, u in enumerate(row) if u] for row in U.tolist()]


class Reduction:
    """A system in `length` unknowns, as one with no equalities and independent unknowns.

    These are numbered from 1. If `affine`, unknown 0 is the constant 1 and stays as it is.
    """

    def __init__(
        self,
        blocks: Sequence[Block],
        length: int,
        *,
        affine: bool = False,
        small_first: bool = False,
    ) -> None:
        self._original, self._length = blocks, length
        self._equalities = [block for block in blocks if block.relation == "="]
        equations = [entries_of(block)[0, 0] for block in self._equalities]
        Basis(dict(enumerate(equations))).require_short_solutions()
        self._solution = solved(equations)
        cones = [self._eliminated(block) for block in blocks if block.relation != "="]
        self._cones = cones
        self._basis = basis_of(
            without_constant(cones) if affine else cones, small_first=small_first
        )
        self._kept = self._basis.independent
        # In an affine system, the equalities must leave the constant alone.
        self.is_consistent = 0 not in self._solution
        self._place = {k: index for index, k in enumerate(self._kept, 1)}
        self._place |= {0: 0} if affine else {}
        unchanged = len(self._place) == length and affine
        self.blocks = cones if unchanged else renumbered(cones, self._place)
        self.length = len(self._kept) + 1

    def cost(self, c: Vector) -> Vector:
        form = substituted(dict(enumerate(c)), self._solution)
        return [form.get(k, fmpq(0)) for k in [0, *self._kept]]

    def remainder(self, residual: Vector) -> dict[tuple[int, int, int], fmpq]:
        """For an affine system, a few entries (block, i, j) whose `Basis` rows make `residual`."""
        return self._basis.solve(self._in_old_places(residual))

    def _in_old_places(self, y: Vector) -> Vector:
        return [y[self._place[k]] if k in self._place else fmpq(0) for k in range(self._length)]

    def projected(self, x: Vector) -> Vector:
        """For an affine system, the y at which the blocks are as they are at x."""
        y = [fmpq(1), *(x[k] for k in self._kept)]
        spare = [fmpq(0) if k in self._place else entry for k, entry in enumerate(x)]
        if not any(spare[k] for block in self._cones for k, *_ in block.terms):
            return y
        # The spare unknowns' share of each entry goes to the others; 0 stands for the factor 1.
        kept = self._place.keys() - {0}
        equations = [
            {k: v for k, v in form.items() if k in kept}
            | {0: -sum((spare[k] * v for k, v in form.items()), fmpq(0))}
            for block in self._cones
            for form in entries_of(block).values()
        ]
        change = solved(equations)
        return [fmpq(1), *(x[k] + change[k].get(0, 0) for k in self._kept)]

    def lifted(self, blocks: Sequence[Block]) -> list[Block]:
        """A system in the new unknowns, in the old ones."""
        return self._equalities + renumbered(blocks, {new: old for old, new in self._place.items()})

    def lifted_point(self, y: Vector) -> Vector:
        x = self._in_old_places(y)
        for k, form in self._solution.items():
            x[k] = sum((x[free] * value for free, value in form.items()), fmpq(0))
        return x

    def lifted_dual(self, duals: Sequence[fmpq_mat], c: Vector | None = None) -> list[fmpq_mat]:
        """With multipliers for the equalities, so that <Fk, Z> = c[k] for k > 0 (or 0 for all)."""
        if not self._equalities:
            return list(duals)
        cones = [block for block in self._original if block.relation != "="]
        g = pairing(cones, duals, self._length)
        right = [(c[k] if c else 0) - g[k] for k in range(self._length)]
        found = basis_of(without_constant(self._equalities) if c else self._equalities).solve(right)
        multipliers = (fmpq_mat([[found.get((i, 0, 0), 0)]]) for i in range(len(self._equalities)))
        others = iter(duals)
        return [next(multipliers if b.relation == "=" else others) for b in self._original]

    def _eliminated(self, block: Block) -> Block:
        if not self._solution:
            return block
        entries = {at: substituted(form, self._solution) for at, form in entries_of(block).items()}
        return block_of(block.relation, block.order, entries)


def without_constant(blocks: Iterable[Block]) -> list[Block]:
    return [Block(b.relation, b.order, [term for term in b.terms if term[0]]) for b in blocks]


def closure(blocks: Iterable[Block]) -> list[Block]:
    return [Block(">=", b.order, b.terms) if b.relation == ">" else b for b in blocks]
