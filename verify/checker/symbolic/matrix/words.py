"""Sums of words in noncommuting letters, with transposition as an involution.

A word is a tuple of letter numbers, and the empty word is the identity. Wherever a word passes
through size 1 it splits, and its 1 x 1 factors commute and equal their transposes.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from verify.checker.errors import require
from verify.checker.symbolic.proofs.ratios import Ratio

# The key of a polynomial in the names of sizes.
Size = str
UNIT: Size = "1 | 1"
MOST_LETTERS = 10_000
Word = tuple[int, ...]
Sum = dict[Word, Ratio]


class Letter(NamedTuple):
    rows: Size
    columns: Size
    transpose: int
    real: bool


def collected(terms: Iterable[tuple[Word, Ratio]]) -> Sum:
    total: Sum = {}
    for word, factor in terms:
        total[word] = total[word] + factor if word in total else factor
    return {word: factor for word, factor in total.items() if factor}


def scaled(terms: Sum, scale: Ratio) -> Sum:
    return collected((word, factor * scale) for word, factor in terms.items())


def subtracted(left: Sum, right: Sum) -> Sum:
    return collected([*left.items(), *((word, -factor) for word, factor in right.items())])


class Alphabet(list[Letter]):
    """The trace of a word is a 1 x 1 letter too. Its number is negative, and spells the word."""

    def __getitem__(self, letter: Any) -> Any:
        return super().__getitem__(letter) if letter >= 0 else Letter(UNIT, UNIT, letter, False)

    def traced(self, word: Word) -> Word:
        """The trace of a square word that is not empty, as a 1 x 1 word."""
        turns = [word[at:] + word[:at] for at in range(len(word))]
        for turn in (turn for turn in turns if self[turn[0]].rows == UNIT):
            return turn
        least = min(turns + list(map(self.flipped, turns)))
        return (-sum((letter + 1) * MOST_LETTERS**at for at, letter in enumerate(least)),)

    def add(self, rows: Size, columns: Size, *, symmetric: bool, real: bool) -> int:
        """A new letter, and its transpose."""
        letter = len(self)
        require(letter + 2 < MOST_LETTERS, "there are too many letters")
        if symmetric or rows == columns == UNIT:
            self.append(Letter(rows, columns, letter, real))
        else:
            self += [Letter(rows, columns, letter + 1, real), Letter(columns, rows, letter, real)]
        return letter

    def flipped(self, word: Word) -> Word:
        return tuple(self[letter].transpose for letter in reversed(word))

    def transposed(self, terms: Sum) -> Sum:
        return {self.flipped(word): factor for word, factor in terms.items()}

    def columns_after(self, rows: Size, word: Word) -> Size:
        """The columns of a word that can follow a factor with `rows` columns."""
        for letter in word:
            require(self[letter].rows == rows, "the shapes in a word do not fit")
            rows = self[letter].columns
        return rows

    def standard(self, terms: Iterable[tuple[Word, Ratio]]) -> Sum:
        """The sum, with each word in the one spelling that stands for all of its spellings."""
        return collected((self.spelt(word), factor) for word, factor in terms)

    def spelt(self, word: Word) -> Word:
        head, scalars, tail = self.split(word)
        return head + sum(sorted(min(s, self.flipped(s)) for s in scalars), ()) + tail

    def split(self, word: Word) -> tuple[Word, list[Word], Word]:
        """A column, 1 x 1 factors and a row, any of which may be absent."""
        head: Word = ()
        scalars, start = [], 0
        for end, letter in enumerate(word, 1):
            if self[letter].columns == UNIT:
                if self[word[start]].rows == UNIT:
                    scalars.append(word[start:end])
                else:
                    head = word[:end]
                start = end
        return head, scalars, word[start:]
