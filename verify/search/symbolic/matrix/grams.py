"""The squares W'HW that a symmetric matrix may be a sum of: their words, and their products."""

from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement, islice
from typing import NamedTuple

from verify.checker.errors import require
from verify.checker.symbolic.language.terms import Term
from verify.checker.symbolic.matrix.blocks import Blocks
from verify.checker.symbolic.matrix.words import UNIT, Size, Sum, Word, collected
from verify.search.symbolic.matrix.equations import QUICK
from verify.search.symbolic.matrix.inverses import Inverses
from verify.search.symbolic.matrix.rewriting import Contradiction, spellings, trace_word
from verify.search.symbolic.squares.linear import cleaned
from verify.search.symbolic.squares.system import System, Vector, summed

_MOST_PRODUCTS = 14_000


class Element(NamedTuple):
    """A W whose only block is this word."""

    row: int
    word: Word
    column: int


class Family(NamedTuple):
    core: Term
    # With it, the squares are the traces of W'HWK.
    against: Term | None
    elements: list[Element]


class Grams:
    def __init__(self, algebra: Inverses, matrix: Term) -> None:
        self._algebra, self._alphabet = algebra, algebra.facts.alphabet
        self.blocks, self._one = algebra.expand(matrix), algebra.facts.ring.number(1)
        require(self.blocks.rows == self.blocks.columns, "its rows and columns are cut differently")
        self._rewriter, relations = algebra.rewriter(QUICK)
        try:
            self._rewriter.complete(relations)
        except Contradiction as contradiction:
            algebra.number(contradiction.zero)
        self._normal: dict[Word, Sum] = {}
        self.entries = {place: self.normal(terms) for place, terms in self.blocks.entries.items()}

    def normal(self, terms: Sum) -> Sum:
        for word in terms.keys() - self._normal.keys():
            self._algebra.prover.work.spend()
            self._normal[word] = self._rewriter.normal({word: self._one})
        total = summed((factor, self._normal[word]) for word, factor in terms.items())
        return cleaned(self._algebra.prover, total)

    def is_symmetric(self) -> bool:
        def flipped(i: int, j: int) -> Sum:
            return self.normal(self._alphabet.transposed(self.entries.get((j, i), {})))

        pairs = ([(1, terms), (-1, flipped(*place))] for place, terms in self.entries.items())
        return not any(map(summed, pairs))

    def words(self, column: int | None = None) -> list[Word]:
        """As written and in normal form, in each of their spellings."""
        both = [*self.blocks.entries.items(), *self.entries.items()]
        words = {w for (_, j), terms in both if column in (None, j) for w in terms}
        return sorted({each for w in words for each in islice(spellings(self._alphabet, w), 16)})

    def _rows(self, word: Word, columns: Size) -> Size:
        return self._alphabet[word[0]].rows if word else columns

    def _extended(self, words: set[Word], letters: Iterable[int], columns: Size) -> set[Word]:
        """With each letter put in front where it fits. Only words in normal form are kept."""
        longer = {
            (letter, *word)
            for letter in letters
            for word in words
            if self._alphabet[letter].columns == self._rows(word, columns)
        }
        return {each for word in words | longer for each in self.normal({word: self._one})}

    def _roots(
        self, seeds: Iterable[Word], columns: Size, reach: int, cores: list[Term]
    ) -> set[Word]:
        """The ends of the words; then with an inverse in front; then with any letter."""
        words = {()} | {word[at:] for word in seeds for at in range(len(word))}
        blocks = [self._algebra.facts.inverses[each] for each in self._algebra.adjoined]
        inverses = self._letters(blocks)
        others = self._letters([self.blocks, *map(self._algebra.expand, cores)])
        for letters in [[], inverses, others, inverses][: reach + 1]:
            words = self._extended(words, letters, columns)
        return words

    def _letters(self, matrices: list[Blocks]) -> list[int]:
        words = [word for each in matrices for terms in each.entries.values() for word in terms]
        return sorted({x for word in words for x in (*word, *self._alphabet.flipped(word))})

    def families(self, cores: list[Term], reach: int) -> Iterator[Family]:
        roots = [
            self._roots(self.words(j), size, reach, cores)
            for j, size in enumerate(self.blocks.columns)
        ]
        for core in cores:
            if elements := self._elements(core, roots, self.blocks.columns):
                yield Family(core, None, elements)
        if self.blocks.rows == (UNIT,) and self.traces():
            for place, against in enumerate(cores):
                sizes = self._algebra.expand(against).rows
                turns = [x for x in self.turns() if (self._alphabet[x[-1]].columns,) == sizes]
                inner = [self._roots(turns, sizes[0], reach, cores)] if turns else []
                for core in cores[place:] if inner else ():
                    if elements := self._elements(core, inner, sizes):
                        yield Family(core, against, elements)

    def constant(self) -> list[Element]:
        return [Element(0, (), 0)]

    def traces(self) -> list[Word]:
        return sorted({trace_word(x) for word in self.words() for x in word if x < 0})

    def turns(self) -> list[Word]:
        words = [each for word in self.traces() for each in (word, self._alphabet.flipped(word))]
        return sorted({word[at:] + word[:at] for word in words for at in range(len(word))})

    def _elements(self, core: Term, roots: list[set[Word]], columns: tuple[Size, ...]) -> list:
        return [
            Element(i, word, j)
            for i, rows in enumerate(self._algebra.expand(core).rows)
            for j, words in enumerate(roots)
            for word in sorted(words, key=self._rewriter.rank)
            if self._rows(word, columns[j]) == rows
        ]

    def system(self, families: list[Family], most: int | None = None) -> System:
        count = sum(len(each.elements) ** 2 // 2 for each in families)
        require(count <= (most or _MOST_PRODUCTS), "there are too many squares to try")
        columns = {}
        for b, family in enumerate(families):
            for (p, u), (q, v) in combinations_with_replacement(enumerate(family.elements), 2):
                pairs = [(u, v)] if p == q else [(u, v), (v, u)]
                columns[b, p, q] = summed((1, self._product(family, *pair)) for pair in pairs)
        target = {(*place, w): c for place, x in self.entries.items() for w, c in x.items()}
        elements = [list(range(len(each.elements))) for each in families]
        return System(elements, columns, {k: c for k, c in target.items() if k[0] <= k[1]})

    def _product(self, family: Family, u: Element, v: Element) -> Vector:
        if u.column > v.column:
            return {}
        algebra, left = self._algebra, self._alphabet.flipped(u.word)
        middle = algebra.expand(family.core).entries.get((u.row, v.row), {})
        terms = {left + word + v.word: factor for word, factor in middle.items()}
        if family.against:
            last = algebra.expand(family.against)
            ends = last.entries.get((0, 0), {}).items()
            terms = collected((w + x, c * d) for w, c in terms.items() for x, d in ends)
            terms = algebra.facts.trace(terms, last.rows[0])
        return {(u.column, v.column, word): factor for word, factor in self.normal(terms).items()}
