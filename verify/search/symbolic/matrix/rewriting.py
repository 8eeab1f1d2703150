"""Normal forms modulo relations, by a bounded noncommutative Buchberger completion.

Each step subtracts (coefficient) (word) (relation) (word), and each new relation is a sum of such
terms. So whatever reduces to zero is zero wherever the relations hold, complete or not.
"""

import heapq
from collections.abc import Iterator
from itertools import count, islice, product
from typing import Any

from verify.search.symbolic.matrix.coefficients import Field
from verify.search.symbolic.matrix.words import Alphabet, OutOfReach, Sum, Word, difference, scaled

_MAX_SPELLINGS = 400
_OVERLAP_SPELLINGS = 8
# The left word, a relation and the right word.
Multiple = tuple[Word, Sum, Word]


class Contradiction(Exception):
    """The relations imply I = 0."""


class Rewriter:
    """With `generic`, it divides by coefficients that may vanish, and lists them in `assumed`."""

    def __init__(self, alphabet: Alphabet, field: Field, *, work: int, generic: bool) -> None:
        self._alphabet, self._field, self._work, self._generic = alphabet, field, work, generic
        self.assumed: list[Any] = []
        self.passed_over = False
        # Each relation by its leading word, whose coefficient is 1.
        self._rules: dict[Word, Sum] = {}
        self._lengths: list[int] = []
        self._queue: list[tuple[int, int, Multiple, Multiple]] = []
        self._arrival = count()

    def remainders(self, goals: dict[Any, Sum], relations: list[Sum]) -> dict[Any, Sum]:
        """What is left of the goals, where it is not zero, when the work or the relations end."""
        goals = {key: self._alphabet.standard(terms.items()) for key, terms in goals.items()}
        for relation in relations:
            self._enqueue(relation)
        try:
            while self._queue and any(goals.values()):
                weight, _, first, second = heapq.heappop(self._queue)
                self._learn(difference(self._product(*first), self._product(*second)))
                if not self._queue or self._queue[0][0] > weight:
                    goals = {key: self._reduced(terms) for key, terms in goals.items()}
        except OutOfReach:
            pass
        return {key: terms for key, terms in goals.items() if terms}

    def _enqueue(self, relation: Sum) -> None:
        for terms in (relation, self._alphabet.transposed(relation)):
            heapq.heappush(self._queue, (0, next(self._arrival), ((), terms, ()), ((), {}, ())))

    def _product(self, left: Word, terms: Sum, right: Word) -> Sum:
        self._spend(len(terms))
        return self._alphabet.standard((left + word + right, c) for word, c in terms.items())

    def _spend(self, work: int) -> None:
        self._work -= work
        if self._work < 0:
            raise OutOfReach

    def _leader(self, terms: Sum) -> Word:
        return max(terms, key=self._alphabet.rank)

    def _reduced(self, terms: Sum) -> Sum:
        done, rest = {}, dict(terms)
        while rest:
            self._spend(1 + len(rest) // 16)
            word = self._leader(rest)
            if (relation := self._relation_led_by(word)) is None:
                done[word] = rest.pop(word)
            else:
                rest = difference(rest, scaled(relation, rest[word]))
        return done

    def _relation_led_by(self, word: Word) -> Sum | None:
        for spelling in islice(self._alphabet.spellings(word), _MAX_SPELLINGS):
            self._spend(1)
            for multiple in self._occurrences(spelling):
                relation = self._product(*multiple)
                # Respelling can reorder and merge the terms, so look again.
                leads = word in relation and self._leader(relation) == word
                if leads and not self._field.doubtful_factors(relation[word]):
                    return scaled(relation, relation[word].reciprocal())
        return None

    def _occurrences(self, word: Word) -> Iterator[Multiple]:
        for length in self._lengths:
            for start in range(len(word) - length + 1):
                if rule := self._rules.get(word[start : start + length]):
                    yield word[:start], rule, word[start + length :]

    def _learn(self, relation: Sum) -> None:
        if not (relation := self._reduced(relation)):
            return
        leader = self._leader(relation)
        if doubtful := self._field.doubtful_factors(relation[leader]):
            if not self._generic:
                self.passed_over = True
                return
            self.assumed += doubtful
            self._field.take_as_nonzero(relation[leader])
        if not leader:
            raise Contradiction
        rule = scaled(relation, relation[leader].reciprocal())
        for word in [word for word in self._rules if _contains(word, leader)]:
            self._enqueue(self._rules.pop(word))
        self._rules[leader] = rule
        self._lengths = sorted(set(map(len, self._rules)))
        self._spend(len(self._rules))
        for word in self._rules:
            self._enqueue_overlaps(leader, word)
            if word != leader:
                self._enqueue_overlaps(word, leader)

    def _enqueue_overlaps(self, first: Word, second: Word) -> None:
        spelt = (islice(self._alphabet.spellings(w), _OVERLAP_SPELLINGS) for w in (first, second))
        for a, b in product(*spelt):
            for shared in range(1, min(len(a), len(b))):
                if a[-shared:] == b[:shared]:
                    self._spend(1)
                    weight = self._alphabet.rank(a + b[shared:])[0]
                    one = (), self._rules[first], b[shared:]
                    other = a[:-shared], self._rules[second], ()
                    heapq.heappush(self._queue, (weight, next(self._arrival), one, other))


def _contains(word: Word, part: Word) -> bool:
    return any(word[i : i + len(part)] == part for i in range(len(word) - len(part) + 1))
