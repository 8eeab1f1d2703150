"""Normal forms modulo relations, by a bounded noncommutative Buchberger completion.

Each step subtracts (coefficient) (word) (relation) (word), and is recorded for the witness.
"""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count, islice, permutations, product
from typing import Any, NamedTuple

from verify.checker.symbolic.matrix.facts import MatrixFacts
from verify.checker.symbolic.matrix.words import (
    MOST_LETTERS,
    Alphabet,
    Sum,
    Word,
    scaled,
    subtracted,
)
from verify.checker.symbolic.proofs.ratios import Poly, Ratio
from verify.search.symbolic.matrix.coefficients import Coefficients
from verify.search.symbolic.work import OutOfWork, Work

_MAX_SPELLINGS = 400
_OVERLAP_SPELLINGS = 8


class Multiple(NamedTuple):
    times: Ratio
    left: Word
    of: "Zero"
    right: Word
    transposed: bool = False


@dataclass(eq=False)
class Zero:
    """A sum that vanishes: the checker's relation of this number, or a sum of multiples."""

    terms: Sum
    multiples: list[Multiple] = field(default_factory=list)
    number: int | None = None
    # It is the trace of that sum.
    traced: bool = False


class Remainder(NamedTuple):
    """The goal is the terms, plus the multiples."""

    terms: Sum
    multiples: list[Multiple]


class Contradiction(Exception):
    """The relations imply I = 0."""

    def __init__(self, zero: Zero) -> None:
        self.zero = zero


def trace_word(letter: int) -> Word:
    rest, word = -letter, []
    while rest:
        rest, digit = divmod(rest, MOST_LETTERS)
        word.append(digit - 1)
    return tuple(word)


def spellings(alphabet: Alphabet, word: Word) -> Iterator[Word]:
    """The words that equal this one by reordering and transposing its 1 x 1 factors."""
    head, scalars, tail = alphabet.split(word)
    for order in permutations(scalars):
        for chosen in product(*(dict.fromkeys((s, alphabet.flipped(s))) for s in order)):
            yield head + sum(chosen, ()) + tail


class Rewriter:
    def __init__(
        self, facts: MatrixFacts, field: Coefficients, weights: Mapping[int, int], work: int
    ) -> None:
        self._facts, self._traced, alphabet = facts, set[tuple[Word, Word]](), facts.alphabet
        self._alphabet, self._field, self._weights, self._work = (
            alphabet,
            field,
            weights,
            Work(work),
        )
        # The factors that may vanish, for which a relation was passed over.
        self.doubtful: list[Poly] = []
        # Each relation by its leading word, whose coefficient is 1.
        self.rules: dict[Word, Zero] = {}
        self._lengths: list[int] = []
        self._queue: list[tuple[int, int, list[Multiple]]] = []
        self._arrival = count()

    def remainders(self, goals: dict[Any, Sum], relations: Iterable[Zero]) -> dict[Any, Remainder]:
        """What is left of the goals when they are zero, or the work or the relations end."""
        found = {key: Remainder(self._standard(terms.items()), []) for key, terms in goals.items()}
        for relation in relations:
            self._enqueue(relation)
        with suppress(OutOfWork):
            while self._queue and any(each.terms for each in found.values()):
                weight, _, multiples = heapq.heappop(self._queue)
                self._learn(multiples)
                if not self._queue or self._queue[0][0] > weight:
                    found = {key: self.reduced(*each) for key, each in found.items()}
                    self._enqueue_traces(
                        [w for each in found.values() for w in each.terms], any_term=True
                    )
        return found

    def rank(self, word: Word) -> tuple[int, Word]:
        """The place of a word in a well-ordering: by weight, then as in a dictionary."""
        return sum(map(self._weight, word)), word

    def _weight(self, letter: int) -> int:
        return self._weights.get(letter, 1) if letter >= 0 else self.rank(trace_word(letter))[0]

    def complete(self, relations: Iterable[Zero]) -> None:
        """As far as the work allows. Words can then be reduced at any cost."""
        for relation in relations:
            self._enqueue(relation)
        with suppress(OutOfWork):
            while self._queue:
                self._learn(heapq.heappop(self._queue)[2])
        self._work = Work(10**9)

    def normal(self, terms: Sum) -> Sum:
        """After `complete`."""
        while True:
            terms, self._queue = self.reduced(self._standard(terms.items()), []).terms, []
            self._enqueue_traces(terms)
            if not self._queue:
                return terms
            for _, _, multiples in list(self._queue):
                self._learn(multiples)

    def _enqueue_traces(self, words: Iterable[Word], *, any_term: bool = False) -> None:
        """A rule with a term that ends a turn of a word gives a relation for its trace."""
        letters = sorted({letter for word in words for letter in word if letter < 0})
        for inner, (leader, rule) in product(map(trace_word, letters), list(self.rules.items())):
            turns = [inner[at:] + inner[:at] for at in range(len(inner))]
            for turn, word in product(turns, filter(None, rule.terms) if any_term else [leader]):
                left = turn[: -len(word)]
                if turn[-len(word) :] == word and (leader, left) not in self._traced:
                    self._traced.add((leader, left))
                    multiple = Multiple(self._field.one, left, rule, ())
                    terms = self._facts.trace(self._value(multiple), self._alphabet[turn[0]].rows)
                    self._enqueue(Zero(self._standard(terms.items()), [multiple], traced=True))

    def _standard(self, terms: Iterable[tuple[Word, Ratio]]) -> Sum:
        return self._field.cleaned(self._alphabet.standard(terms))

    def _enqueue(self, relation: Zero) -> None:
        for transposed in (False, True):
            multiple = Multiple(self._field.one, (), relation, (), transposed)
            heapq.heappush(self._queue, (0, next(self._arrival), [multiple]))

    def _value(self, *multiples: Multiple) -> Sum:
        terms = []
        for times, left, zero, right, transposed in multiples:
            self._work.spend(len(zero.terms))
            middle = self._alphabet.transposed(zero.terms) if transposed else zero.terms
            plain = times is self._field.one
            terms += [(left + w + right, c if plain else c * times) for w, c in middle.items()]
        return self._standard(terms)

    def _leader(self, terms: Sum) -> Word:
        return max(terms, key=self.rank)

    def reduced(self, terms: Sum, multiples: list[Multiple]) -> Remainder:
        done, rest, multiples = {}, dict(terms), list(multiples)
        while rest:
            self._work.spend(1 + len(rest) // 16)
            word = self._leader(rest)
            if (found := self._relation_led_by(word)) is None:
                done[word] = rest.pop(word)
                continue
            multiple, relation = found
            times = rest[word] / relation[word]
            multiples.append(multiple._replace(times=times))
            rest = self._field.cleaned(subtracted(rest, scaled(relation, times)))
        return Remainder(done, multiples)

    def _relation_led_by(self, word: Word) -> tuple[Multiple, Sum] | None:
        for spelling in islice(spellings(self._alphabet, word), _MAX_SPELLINGS):
            self._work.spend()
            for multiple in self._occurrences(spelling):
                relation = self._value(multiple)
                # Respelling can reorder and merge the terms, so look again.
                leads = word in relation and self._leader(relation) == word
                if leads and not self._field.doubtful_factors(relation[word]):
                    return multiple, relation
        return None

    def _occurrences(self, word: Word) -> Iterator[Multiple]:
        for length in self._lengths:
            for start in range(len(word) - length + 1):
                if rule := self.rules.get(word[start : start + length]):
                    yield Multiple(self._field.one, word[:start], rule, word[start + length :])

    def _learn(self, multiples: list[Multiple]) -> None:
        terms, taken = self.reduced(self._value(*multiples), [])
        if not terms:
            return
        leader = self._leader(terms)
        if doubtful := self._field.doubtful_factors(terms[leader]):
            self.doubtful += doubtful
            return
        scale = terms[leader] ** -1
        parts = [each._replace(times=each.times * scale) for each in multiples]
        parts += [each._replace(times=-each.times * scale) for each in taken]
        rule = Zero(self._field.cleaned(scaled(terms, scale)), parts)
        if not leader:
            raise Contradiction(rule)
        for word in [word for word in self.rules if _contains(word, leader)]:
            self._enqueue(self.rules.pop(word))
        self.rules[leader] = rule
        self._lengths = sorted(set(map(len, self.rules)))
        self._work.spend(len(self.rules))
        for word in self.rules:
            self._enqueue_overlaps(leader, word)
            if word != leader:
                self._enqueue_overlaps(word, leader)

    def _enqueue_overlaps(self, first: Word, second: Word) -> None:
        one = self._field.one
        spelt = (islice(spellings(self._alphabet, w), _OVERLAP_SPELLINGS) for w in (first, second))
        for a, b in product(*spelt):
            for shared in range(1, min(len(a), len(b))):
                if a[-shared:] == b[:shared]:
                    self._work.spend()
                    pair = [
                        Multiple(one, (), self.rules[first], b[shared:]),
                        Multiple(-one, a[:-shared], self.rules[second], ()),
                    ]
                    weight = self.rank(a + b[shared:])[0]
                    heapq.heappush(self._queue, (weight, next(self._arrival), pair))


def _contains(word: Word, part: Word) -> bool:
    return any(word[i : i + len(part)] == part for i in range(len(word) - len(part) + 1))
