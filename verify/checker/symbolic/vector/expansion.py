"""A matrix term as a sum of words in constant letters, each with a scalar that holds the functions.

The integral of x(s)' R y(s) is the word (row, R, column), with the integral of x(s) y(s). In that
scalar, the name of each function says whether it stood as the row or as the column.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import product
from typing import NamedTuple

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import ONE, ZERO, Term, total
from verify.checker.symbolic.vector.rates import rate

ROW, COLUMN = Term("row"), Term("column")
Word = tuple[Term, ...]
Sum = dict[Word, Term]
_MOST_WORDS = 5000


class Grid(NamedTuple):
    """Blocks, with the sizes of their rows and columns as they were written."""

    rows: tuple[Term, ...]
    columns: tuple[Term, ...]
    blocks: dict[tuple[int, int], Sum]

    def mapped(self, change: Callable[[Term], Term]) -> "Grid":
        blocks = {p: {w: change(c) for w, c in block.items()} for p, block in self.blocks.items()}
        return self._replace(blocks=blocks)


def marked(name: str, side: Term) -> str:
    return f"{name} as a {side.op}"


def is_vector(letter: Term) -> bool:
    return letter.args[1] is ONE and letter.args[0] is not ONE


def expansion(term: Term, flipped: bool = False) -> Grid:
    """Of the term's transpose, if `flipped`."""
    args = term.args
    match term.op:
        case "letter" if is_vector(term):
            # A constant vector is the value, at one place, of a function of its own.
            return expansion(Term("vector", term, ZERO, label=0), flipped)
        case "vector":
            require(args[0].op == "letter" and args[0].args[1] is ONE, "a function is no column")
            side = ROW if flipped else COLUMN
            call = Term("call", args[1], label=(marked(args[0].label, side), term.label))
            return _single(args[0], flipped, {(side,): call})
        case "letter":
            return _single(term, flipped, {(Term("transpose", term) if flipped else term,): ONE})
        case "identity" | "zero":
            return _single(term, flipped, {(): ONE} if term.op == "identity" else {})
        case "transpose":
            return expansion(args[0], not flipped)
        case "scale":
            return expansion(args[1], flipped).mapped(lambda c: args[0] * c)
        case "integral" | "sum":
            return expansion(args[0], flipped).mapped(lambda c: term.with_args([c, *args[1:]]))
        case "rate":
            require(args[1].op == "symbol", "a derivative is with respect to a symbol")
            return expansion(args[0], flipped).mapped(lambda c: rate(c, args[1].label))
        case "plus":
            return reduce(_plus, (expansion(arg, flipped) for arg in args))
        case "times":
            return reduce(
                _times, (expansion(arg, flipped) for arg in args[:: -1 if flipped else 1])
            )
        case "block":
            width = term.label
            require(width > 0 and len(args) % width == 0, "the rows of blocks differ in length")
            parts = [expansion(arg, flipped) for arg in args]
            table = [parts[at : at + width] for at in range(0, len(parts), width)]
            return _assembled(list(map(list, zip(*table, strict=True))) if flipped else table)
    raise NotProved(f"'{term.op}' cannot stand beside a vector function")


def _single(shaped: Term, flipped: bool, block: Sum) -> Grid:
    rows, columns = (shaped.args[0], shaped.args[-1])[:: -1 if flipped else 1]
    return Grid((rows,), (columns,), {(0, 0): block})


def _collected(terms: Iterable[tuple[tuple[int, int], Word, Term]]) -> dict[tuple[int, int], Sum]:
    found: dict[tuple[int, int], dict[Word, list[Term]]] = {}
    for count, (place, word, scalar) in enumerate(terms):
        require(count < _MOST_WORDS, f"an expansion has over {_MOST_WORDS} terms")
        found.setdefault(place, {}).setdefault(word, []).append(scalar)
    return {p: {word: total(cs) for word, cs in block.items()} for p, block in found.items()}


def _terms(grid: Grid) -> list[tuple[tuple[int, int], Word, Term]]:
    return [(place, *term) for place, block in grid.blocks.items() for term in block.items()]


def _plus(a: Grid, b: Grid) -> Grid:
    require((a.rows, a.columns) == (b.rows, b.columns), "the blocks of a sum are cut differently")
    return Grid(a.rows, a.columns, _collected(_terms(a) + _terms(b)))


def _times(a: Grid, b: Grid) -> Grid:
    require(a.columns == b.rows, "the blocks of a product are cut differently")
    pairs = product(_terms(a), _terms(b))
    terms = (((i, j), v + w, c * d) for ((i, k), v, c), ((m, j), w, d) in pairs if k == m)
    return Grid(a.rows, b.columns, _collected(terms))


def _assembled(table: list[list[Grid]]) -> Grid:
    heights, widths = [row[0].rows for row in table], [part.columns for part in table[0]]
    blocks: dict[tuple[int, int], Sum] = {}
    for (i, rows), (j, columns) in product(enumerate(heights), enumerate(widths)):
        require(table[i][j][:2] == (rows, columns), "the blocks are cut differently")
        top, left = sum(map(len, heights[:i])), sum(map(len, widths[:j]))
        blocks |= {(top + k, left + m): block for (k, m), block in table[i][j].blocks.items()}
    return Grid(sum(heights, ()), sum(widths, ()), blocks)
