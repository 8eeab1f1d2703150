"""Shows matrices to be zero, as sums of multiples of the relations that the checker holds."""

import copy
from collections.abc import Iterable
from typing import Any, Self

from verify.checker.errors import NotProved
from verify.checker.fields import Fields
from verify.checker.symbolic.language.terms import ONE, Term, fact, subterms
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.matrix.blocks import Blocks
from verify.checker.symbolic.matrix.facts import MatrixFacts, minus
from verify.checker.symbolic.matrix.steps import combination
from verify.checker.symbolic.matrix.words import Size, Sum, Word, subtracted
from verify.checker.symbolic.proofs.ratios import Poly
from verify.search.symbolic.matrix.coefficients import Coefficients
from verify.search.symbolic.matrix.rewriting import (
    Contradiction,
    Multiple,
    Remainder,
    Rewriter,
    Zero,
    trace_word,
)
from verify.search.symbolic.prover import Prover

SLIGHT, QUICK, THOROUGH = 1_200, 5_000, 100_000
_SHOWN_TERMS = 6


class NotZero(NotProved):
    """`doubtful` are the coefficients that it could not divide by."""

    def __init__(self, message: str, doubtful: list[Poly]) -> None:
        super().__init__(message)
        self.doubtful = doubtful


class Equations:
    def __init__(self, prover: Prover) -> None:
        self.prover = prover
        # The numbers of the checker's relations that are worth rewriting with.
        self.active: list[int] = []
        self.weights: dict[int, int] = {}
        # How a letter is shown.
        self.names: dict[int, Term] = {}
        for letter, number in self.facts.letters.items():
            self.name(number, letter)

    @property
    def facts(self) -> MatrixFacts:
        assert isinstance(self.prover.facts, MatrixFacts)
        return self.prover.facts

    def within(self, prover: Prover) -> Self:
        """For one case of a split."""
        other = copy.copy(self)
        vars(other).update({name: copy.copy(x) for name, x in vars(self).items()}, prover=prover)
        return other

    def name(self, letter: int, term: Term) -> None:
        self.names[self.facts.alphabet[letter].transpose] = Term("transpose", term)
        self.names[letter] = term

    def expand(self, matrix: Term) -> Blocks:
        for part in subterms(matrix):
            if part.op == "scale":
                self.prover.normal(part.args[0])
        return self.facts.expand(matrix)

    def step(self, name: str, /, **fields: Any) -> range:
        """The numbers of the relations that it adds."""
        before = len(self.facts.relations)
        self.prover.step(name, **fields)
        return range(before, len(self.facts.relations))

    def rewriter(self, work: int, also: Iterable[int] = ()) -> tuple[Rewriter, list[Zero]]:
        field = Coefficients(self.prover)
        numbers = dict.fromkeys([*also, *self.active])
        relations = [Zero(field.cleaned(self.facts.relations[n].terms), number=n) for n in numbers]
        return Rewriter(self.facts, field, self.weights, work), relations

    def show_zero(self, matrix: Term, work: int = QUICK, also: Iterable[int] = ()) -> None:
        if matrix in self.facts.vanishing:
            return
        blocks = self.expand(matrix)
        rewriter, relations = self.rewriter(work, also)
        try:
            found = rewriter.remainders(blocks.entries, relations)
        except Contradiction as contradiction:
            self.number(contradiction.zero)
            raise NotProved("the hypotheses contradict each other") from None
        if any(each.terms for each in found.values()):
            raise NotZero(self._remainder_text(blocks, found), rewriter.doubtful)
        entries = []
        for (i, j), (_, multiples) in found.items():
            left = self.facts.alphabet.standard(blocks.entries[i, j].items())
            if multiples:
                listed, terms = self._combination(multiples)
                entries.append({"row": i, "column": j, "multiples": listed})
                left = subtracted(left, terms)
            Coefficients(self.prover).show_zeros(left)
        is_claim = matrix is minus(*self.facts.statement.claim.args)
        self.step("vanishes", **({} if is_claim else {"of": matrix}), blocks=entries)

    def _combination(self, multiples: list[Multiple]) -> tuple[list[dict[str, Any]], Sum]:
        listed = []
        for times, left, zero, right, transposed in multiples:
            number = 2 * self.number(zero) + transposed
            self.prover.form(factor := self.prover.written(times))
            listed.append(
                {"times": factor, "left": list(left), "relation": number, "right": list(right)}
            )
        return listed, combination(self.facts, Fields({"multiples": listed}, "a lemma")).terms

    def number(self, zero: Zero) -> int:
        """Its lemmas are put to the checker, each after those that it rests on."""
        waiting = [zero]
        while waiting:
            last = waiting[-1]
            lacking = [each.of for each in last.multiples if each.of.number is None]
            if last.number is None and lacking:
                waiting += lacking
                continue
            if waiting.pop().number is None:
                listed, terms = self._combination(last.multiples)
                Coefficients(self.prover).show_zeros(terms)
                if list(last.terms) == [()] and not last.traced:
                    self.prover.require(fact(unit := self.prover.written(terms[()]), "!="))
                    self.prover.step("by", term=unit, witness=unit)
                (last.number,) = self.step("trace" if last.traced else "lemma", multiples=listed)
        assert zero.number is not None
        return zero.number

    def word_term(self, word: Word, rows: Size, *, shown: bool = False) -> Term:
        """For a witness, or with `shown` for a reader."""
        letters = [
            Term("trace", self.word_term(trace_word(x), rows, shown=shown))
            if x < 0
            else self.names[x]
            if shown
            else Term("word", label=x)
            for x in word
        ]
        if len(letters) > 1:
            return Term("times", *letters)
        return letters[0] if letters else Term("identity", self.facts.sizes[rows])

    def sum_term(self, terms: Sum, rows: Size, columns: Size, *, shown: bool = False) -> Term:
        parts = []
        for word, factor in terms.items():
            times, term = self.prover.written(factor), self.word_term(word, rows, shown=shown)
            parts.append(term if times is ONE else Term("scale", times, term))
        if len(parts) > 1:
            return Term("plus", *parts)
        return (
            parts[0] if parts else Term("zero", self.facts.sizes[rows], self.facts.sizes[columns])
        )

    def _remainder_text(self, blocks: Blocks, found: dict[Any, Remainder]) -> str:
        (i, j), terms = min((place, each.terms) for place, each in found.items() if each.terms)
        first = dict(list(terms.items())[:_SHOWN_TERMS])
        shown = text(self.sum_term(first, blocks.rows[i], blocks.columns[j], shown=True))
        several = len(blocks.rows) + len(blocks.columns) > 2
        where = f"block ({i + 1}, {j + 1}) of the difference" if several else "the difference"
        return f"{where} reduces to {shown}{' + ...' * (len(terms) > _SHOWN_TERMS)}, not to 0"
