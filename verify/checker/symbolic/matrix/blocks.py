"""Block matrices whose blocks are sums of words. Their shapes as a whole are checked before."""

from dataclasses import dataclass
from itertools import product

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.matrix.words import Alphabet, Size, Sum, collected, scaled
from verify.checker.symbolic.proofs.ratios import Ratio

Partition = tuple[Size, ...]
_MAX_TERMS = 50_000


@dataclass(frozen=True, eq=False)
class Blocks:
    rows: Partition
    columns: Partition
    # Blocks that are zero are left out.
    entries: dict[tuple[int, int], Sum]

    def __post_init__(self) -> None:
        for place in [place for place, terms in self.entries.items() if not terms]:
            del self.entries[place]

    @staticmethod
    def diagonal(sizes: Partition, factor: Ratio) -> "Blocks":
        return Blocks(sizes, sizes, {(i, i): collected([((), factor)]) for i in range(len(sizes))})

    def times(self, factor: Ratio) -> "Blocks":
        entries = {place: scaled(terms, factor) for place, terms in self.entries.items()}
        return Blocks(self.rows, self.columns, entries)

    def transposed(self, alphabet: Alphabet) -> "Blocks":
        entries = {(j, i): alphabet.transposed(terms) for (i, j), terms in self.entries.items()}
        return Blocks(self.columns, self.rows, entries)

    def __add__(self, other: "Blocks") -> "Blocks":
        fixed = max(self, other, key=Blocks._firmness)
        a, b = (each.cut(fixed.rows, fixed.columns).entries for each in (self, other))
        entries = {p: collected([*a.get(p, {}).items(), *b.get(p, {}).items()]) for p in a | b}
        return Blocks(fixed.rows, fixed.columns, entries)

    def __matmul__(self, other: "Blocks") -> "Blocks":
        if self.columns != other.rows:
            if self._firmness() < other._firmness():
                return self.cut(other.rows if self.entries else self.rows, other.rows) @ other
            return self @ other.cut(self.columns, self.columns if other.entries else other.columns)
        terms: dict[tuple[int, int], list] = {}
        for ((i, k), a), ((m, j), b) in product(self.entries.items(), other.entries.items()):
            if k == m:
                require(len(a) * len(b) <= _MAX_TERMS, f"an expansion has over {_MAX_TERMS} terms")
                products = [(v + w, c * d) for v, c in a.items() for w, d in b.items()]
                terms.setdefault((i, j), []).extend(products)
        return Blocks(self.rows, other.columns, {p: collected(t) for p, t in terms.items()})

    def cut(self, rows: Partition, columns: Partition) -> "Blocks":
        """The same matrix in other blocks. Only zero and multiples of I can be cut anew."""
        if (rows, columns) == (self.rows, self.columns):
            return self
        if not self.entries:
            return Blocks(rows, columns, {})
        if self._is_scalar() and rows == columns:
            return Blocks.diagonal(rows, self.entries[0, 0][()])
        raise NotProved("blocks that are cut differently meet: write both in the same blocks")

    def _is_scalar(self) -> bool:
        return len(self.rows) == len(self.columns) == 1 and list(self.entries[0, 0]) == [()]

    def _firmness(self) -> tuple[int, int]:
        kind = 0 if not self.entries else 1 if self._is_scalar() else 2
        return kind, len(self.rows) + len(self.columns)


def assembled(grid: list[list[Blocks]]) -> Blocks:
    """One block matrix from a grid of them."""
    heights = [max((part.rows for part in row), key=len) for row in grid]
    widths = [max((part.columns for part in line), key=len) for line in zip(*grid, strict=True)]
    entries = {}
    for (i, rows), (j, columns) in product(enumerate(heights), enumerate(widths)):
        top, left = sum(map(len, heights[:i])), sum(map(len, widths[:j]))
        for (k, m), terms in grid[i][j].cut(rows, columns).entries.items():
            entries[top + k, left + m] = terms
    return Blocks(sum(heights, ()), sum(widths, ()), entries)
