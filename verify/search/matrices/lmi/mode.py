"""Recognise a Lyapunov inequality among the blocks, and read its matrix A off the coefficients."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, permutations, product

from flint import fmpq, fmpq_mat

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.errors import NotProved
from verify.checker.fields import Fields
from verify.checker.matrices.lmi_blocks import Block
from verify.checker.matrices.lmi_mode import prove_unstable_mode
from verify.search.convert import exact_json
from verify.search.matrices.lmi.pencil import entries_of

_MOST_PAIRS = 1000
# A, T, and (a, b, c) of the theorem.
Pair = tuple[fmpq_mat, fmpq_mat, list[fmpq | int]]


@dataclass(frozen=True)
class Mode:
    witness: Json


def find_unstable_mode(blocks: list[Block]) -> Mode | None:
    matrices = [index for index, block in enumerate(blocks) if block.order > 1]
    # P is all of another block, or the leading half of the same one.
    for f, g in islice(product(matrices, repeat=2), _MOST_PAIRS):
        n = blocks[f].order // (1 + (f == g))
        # Any seed will do, but for a set of measure zero.
        seed = fmpq_mat([[pow(48271, i + 1, 65537)] for i in range(n)])
        common = {"S": _selection(blocks[f].order, n, 0), "seed": seed}
        for A, T, region in _Slopes(blocks[f], n, blocks[g]).pairs():
            fields = common | {"T": T, "A": A, "region": fmpq_mat([region])}
            witness = {"F": f + 1, "G": g + 1} | {name: exact_json(M) for name, M in fields.items()}
            with suppress(NotProved), working_precision(1024):
                prove_unstable_mode(blocks, Fields(witness, "mode"))
                return Mode(witness)
    return None


def _selection(rows: int, columns: int, start: int) -> fmpq_mat:
    return fmpq_mat([[int(i == start + j) for j in range(columns)] for i in range(rows)])


class _Slopes:
    """How G's entries change with those of P, the leading n x n part of F."""

    def __init__(self, F: Block, n: int, G: Block) -> None:
        self._n, self._order, self._G = n, G.order, entries_of(G)
        terms = [term for term in F.terms if term[0] and term[2] < n]
        uses = Counter(term[0] for term in terms)
        self._unknowns = {(i, j): (k, value) for k, i, j, value in terms if uses[k] == 1}

    def pairs(self) -> Iterator[Pair]:
        """Guesses, for each place on G's diagonal at which a function of P seems to start."""
        n, places = self._n, range(self._order - self._n + 1)
        if not places or any((i, i) not in self._unknowns for i in range(n)):
            return
        starts = [o for o in places if any(self._slope(0, 0, o, o + j) for j in range(n))]
        for start in sorted({0, *starts}):
            yield self._continuous(start)
            yield from self._discrete(start)
        for start, other in permutations(starts, 2):
            if abs(start - other) >= n:
                yield self._schur_form(start, other)

    def _continuous(self, o: int) -> Pair:
        """G holds -(A'P + PA)."""
        A = fmpq_mat(self._n, self._n)
        for i, j in product(range(self._n), repeat=2):
            A[i, j] = -self._slope(i, i, o + i, o + j) / (1 + (i == j))
        return A, _selection(self._order, self._n, o), [1, 0, 0]

    def _schur_form(self, o: int, other: int) -> Pair:
        """G holds [r P, A'P; PA, s P]."""
        s, A = self._slope(0, 0, other, other) or 1, fmpq_mat(self._n, self._n)
        for i, j in product(range(self._n), repeat=2):
            A[i, j] = self._slope(i, i, other + i, o + j) / s
        T = _selection(self._order, self._n, o) - _selection(self._order, self._n, other) * A
        return A, T, [0, s, -self._slope(0, 0, o, o)]

    def _discrete(self, o: int) -> Iterator[Pair]:
        """G holds r P - s A'PA. A is scaled to have a 1 off its diagonal, at (i, j)."""
        n = self._n
        places = [(i, j) for i, j in permutations(range(n), 2) if self._slope(i, i, o + j, o + j)]
        for i, j in places[:1]:
            s, A = -self._slope(i, i, o + j, o + j), fmpq_mat(n, n)
            for column in range(n):
                A[i, column] = -self._slope(i, i, o + j, o + column) / s
            r = self._slope(i, i, o + i, o + i) + s * A[i, i] ** 2
            for row in (row for row in range(n) if row != i):
                A[row, j] = -self._slope(i, row, o + j, o + j) / (2 * s)
                for column in (column for column in range(n) if column != j):
                    own = r if (row, column) == (j, i) else 0
                    both = (own - self._slope(i, row, o + j, o + column)) / s
                    A[row, column] = both - A[row, j] * A[i, column]
            yield A, _selection(self._order, self._n, o), [0, s, -r]

    def _slope(self, i: int, j: int, row: int, column: int) -> fmpq:
        """The derivative of G[row, column] by P[i, j]."""
        k, value = self._unknowns.get((min(i, j), max(i, j)), (None, 1))
        form = self._G.get((min(row, column), max(row, column)), {})
        return fmpq(0) if k is None else form.get(k, fmpq(0)) / value
