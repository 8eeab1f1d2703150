"""Sums of words in noncommuting letters, with transposition as an involution.

A word is a tuple of letter numbers, and the empty word is the identity. Wherever a word passes
through size 1 it splits, and its 1 x 1 factors commute and equal their transposes.
"""

from collections.abc import Iterable, Iterator
from itertools import permutations, product

from verify.search.symbolic.matrix.coefficients import Ratio
from verify.search.symbolic.matrix.operands import Size

Word = tuple[int, ...]
Sum = dict[Word, Ratio]


class OutOfReach(Exception):
    """The method cannot go on. The message says why."""


def collected(terms: Iterable[tuple[Word, Ratio]]) -> Sum:
    total: Sum = {}
    for word, factor in terms:
        total[word] = total[word] + factor if word in total else factor
    return {word: factor for word, factor in total.items() if factor}


def scaled(terms: Sum, scale: Ratio) -> Sum:
    return collected((word, factor * scale) for word, factor in terms.items())


def difference(left: Sum, right: Sum) -> Sum:
    return collected([*left.items(), *((word, -factor) for word, factor in right.items())])


class Alphabet:
    def __init__(self) -> None:
        self.names: list[str] = []
        self.weights: list[int] = []
        self.transposes: list[int] = []
        self.inverses: dict[int, int] = {}
        self.positive: set[int] = set()
        self._one_row: set[int] = set()
        self._one_column: set[int] = set()

    def add(self, name: str, shape: tuple[Size, Size], *, symmetric: bool = False) -> int:
        """A new letter, and its transpose."""
        letter = len(self.names)
        own = symmetric or shape == (1, 1)
        self.names += [name] if own else [name, f"{name}'"]
        self.weights += [1] if own else [1, 1]
        self.transposes += [letter] if own else [letter + 1, letter]
        for each, (rows, columns) in ((letter, shape), (self.transposes[letter], shape[::-1])):
            if rows == 1:
                self._one_row.add(each)
            if columns == 1:
                self._one_column.add(each)
        return letter

    def pair_as_inverses(self, letter: int, inverse: int) -> None:
        for a, b in ((letter, inverse), (self.transposes[letter], self.transposes[inverse])):
            self.inverses[a], self.inverses[b] = b, a

    def rank(self, word: Word) -> tuple[int, Word]:
        """The place of a word in a well-ordering: by weight, then as in a dictionary."""
        return sum(map(self.weights.__getitem__, word)), word

    def flipped(self, word: Word) -> Word:
        return tuple(self.transposes[letter] for letter in reversed(word))

    def transposed(self, terms: Sum) -> Sum:
        return {self.flipped(word): factor for word, factor in terms.items()}

    def standard(self, terms: Iterable[tuple[Word, Ratio]]) -> Sum:
        """The sum, with each word in the one spelling that stands for all of its spellings."""
        return collected((self._standard(word), factor) for word, factor in terms)

    def spellings(self, word: Word) -> Iterator[Word]:
        """The words that equal this one by reordering and transposing its 1 x 1 factors."""
        head, scalars, tail = self._split(word)
        for order in permutations(scalars):
            for chosen in product(*(dict.fromkeys((s, self.flipped(s))) for s in order)):
                yield head + sum(chosen, ()) + tail

    def is_semidefinite(self, word: Word) -> bool:
        """It reads v'v, or v'Pv with P positive."""
        centred = len(word) % 2 == 0 or word[len(word) // 2] in self.positive
        return centred and word == self.flipped(word)

    def text(self, word: Word) -> str:
        return " ".join(self.names[letter] for letter in word) or "I"

    def _standard(self, word: Word) -> Word:
        head, scalars, tail = self._split(word)
        return head + sum(sorted(min(s, self.flipped(s)) for s in scalars), ()) + tail

    def _split(self, word: Word) -> tuple[Word, list[Word], Word]:
        """A column, 1 x 1 factors and a row, any of which may be absent."""
        head: Word = ()
        scalars, start = [], 0
        for end, letter in enumerate(word, 1):
            if letter in self._one_column:
                if word[start] in self._one_row:
                    scalars.append(word[start:end])
                else:
                    head = word[:end]
                start = end
        return head, scalars, word[start:]
