"""A witness that each inverse exists, and the simplest expansion for it."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import product

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import ONE, Term, fact, subterms
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.matrix.blocks import Blocks
from verify.checker.symbolic.matrix.squares import paired
from verify.checker.symbolic.matrix.steps import inverse_gap, unit_gap
from verify.checker.symbolic.matrix.words import Size, Sum, Word
from verify.checker.symbolic.proofs.ratios import Ratio
from verify.checker.symbolic.proofs.signs import NEGATIVE, NONNEGATIVE, POSITIVE
from verify.search.symbolic.matrix.equations import QUICK, Equations, NotZero
from verify.search.symbolic.prover import Prover


class NoInverse(NotProved):
    def __init__(self, matrix: Term) -> None:
        super().__init__(
            f"the inverse of {text(matrix)} is used, but it is not known to exist: "
            "add that matrix's .invertible() to `given`"
        )


def inverse_of(matrix: Term) -> Term:
    return Term("inverse", matrix)


def times(*factors: Term) -> Term:
    return Term("times", *factors) if len(factors) > 1 else factors[0]


class Inverses(Equations):
    def __init__(self, prover: Prover) -> None:
        super().__init__(prover)
        self.inverse_letters: dict[int, int] = {}
        # For a letter that is positive definite, a core H and a word v for which it is v'Hv.
        self.positive: dict[int, tuple[Term, Word]] = {}
        self.adjoined: list[Term] = []

    def prepared(self, *matrices: Term) -> None:
        """Each inverse in them exists."""
        for part in subterms(*matrices):
            if part.op == "inverse" and part.args[0] not in self.facts.inverses:
                self._invert(part.args[0])

    def assume(self, matrix: Term, partner: Term | None = None, also: Iterable[int] = ()) -> None:
        """It is given to be invertible, or has this partner. Its factors then have inverses too."""
        self.prepared(matrix)
        if matrix in self.facts.inverses:
            return
        if known := self._known_inverse(self.expand(matrix)):
            self.alias(matrix, known)
        elif not (factors := self._factors(matrix)) and matrix.op not in ("scale", "transpose"):
            self._adjoin(matrix, partner, also)
        else:
            own = [*also, *(self.alias(matrix, partner, also) if partner else self._step(matrix))]
            self._assume_parts(matrix, factors, own)
            self._invert(matrix)

    def _assume_parts(self, matrix: Term, factors: list[Term], own: list[int]) -> None:
        inverse = inverse_of(matrix)
        if factors:
            first, rest = factors[0], times(*factors[1:]) if factors[1:] else None
            self.assume(first, times(rest, inverse) if rest else inverse, own)
            if rest:
                self.assume(rest, times(inverse, first), own)
        elif matrix.op == "transpose":
            self.assume(matrix.args[0], Term("transpose", inverse), own)
        else:
            scalar, inner = matrix.args
            self.assume(inner, Term("scale", scalar, inverse), own)
            if not self.prover.shows(fact(scalar, "!=")):
                self.prover.by_cases(
                    scalar, ("!=", "=="), scalar, lambda p: self._nonzero(p, inner, own)
                )
                self.prover.note([fact(scalar, "!=")])

    def _nonzero(self, prover: Prover, matrix: Term, own: list[int]) -> None:
        """Where the factor of an invertible matrix is zero, the relations say that I is."""
        if prover.relations != self.prover.relations:
            self.within(prover).show_zero(Term("power", matrix, label=0), also=own)

    def _factors(self, matrix: Term) -> list[Term]:
        if matrix.op == "power":
            return list(matrix.args * matrix.label)
        squares = matrix.op == "times" and len(set(map(self.facts.shape, matrix.args))) == 1
        return list(matrix.args) if squares else []

    def _step(self, matrix: Term, **fields: object) -> range:
        self.expand(matrix)
        return self.step("inverse", of=matrix, **fields)

    def show_partner(self, matrix: Term, partner: Term, also: Iterable[int], work: int) -> None:
        self.prepared(partner)
        try:
            self.show_zero(inverse_gap(matrix, partner), work, also)
        except NotZero as failure:
            try:
                self.show_zero(inverse_gap(partner, matrix), min(work, QUICK), also)
            except NotZero:
                raise failure from None

    def alias(
        self, matrix: Term, partner: Term, also: Iterable[int] = (), work: int = QUICK
    ) -> range:
        self.show_partner(matrix, partner, also, work)
        return self._step(matrix, partner=partner, letters=0)

    def _adjoin(self, matrix: Term, partner: Term | None = None, also: Iterable[int] = ()) -> None:
        if partner:
            self.show_partner(matrix, partner, also, QUICK)
        self.active += self._step(matrix, **({"partner": partner, "letters": 1} if partner else {}))
        self.adjoined.append(matrix)
        entries = self.facts.inverses[matrix].entries
        for (i, j), ((letter,),) in entries.items():
            place = Term("symbol", label=f"{text(inverse_of(matrix))}[{i + 1},{j + 1}]")
            self.name(letter, place if len(entries) > 1 else inverse_of(matrix))
        if matrix.op == "letter":
            own, alphabet = self.facts.letters[matrix], self.facts.alphabet
            for a, b in ((own, letter), (alphabet[own].transpose, alphabet[letter].transpose)):
                self.inverse_letters |= {a: b, b: a}
            if self.facts.definite.get(matrix):
                self.positive |= {own: (matrix, ()), letter: (matrix, (letter,))}

    def _invert(self, matrix: Term) -> None:
        blocks = self.expand(matrix)
        if known := self._known_inverse(blocks) or self._from_parts(matrix):
            self.alias(matrix, known)
        elif len(blocks.rows) == len(blocks.columns) == 1 and self._is_definite(matrix, blocks):
            self._adjoin(matrix)
        elif known := self._triangular_inverse(blocks):
            self.alias(matrix, known)
        elif (factors := self._factors(matrix)) and self._have_inverses(factors):
            self.alias(matrix, times(*map(inverse_of, reversed(factors))))
        elif self.is_definite_by_search(matrix):
            self._adjoin(matrix)
        else:
            raise NoInverse(matrix)

    def _have_inverses(self, matrices: list[Term]) -> bool:
        with suppress(NoInverse):
            self.prepared(*map(inverse_of, matrices))
            return True
        return False

    def _from_parts(self, matrix: Term) -> Term | None:
        if matrix.op == "inverse":
            return matrix.args[0]
        if matrix.op == "transpose":
            return Term("transpose", inverse_of(matrix.args[0]))
        if matrix.op == "scale" and self.prover.shows(fact(matrix.args[0], "!=")):
            return Term("scale", ONE / matrix.args[0], inverse_of(matrix.args[1]))
        return None

    def _is_nonzero(self, factor: Ratio) -> bool:
        return self.prover.shows(fact(self.prover.written(factor), "!="))

    def word_inverse(self, word: Word, size: Size) -> Term | None:
        if not set(word) <= self.inverse_letters.keys():
            return None
        return self.word_term(tuple(self.inverse_letters[x] for x in reversed(word)), size)

    def _known_inverse(self, blocks: Blocks) -> Term | None:
        """For a word of invertible letters, or a multiple of a matrix that was inverted before."""
        if not blocks.entries:
            return None
        place, terms = next(iter(blocks.entries.items()))
        word, factor = next(iter(terms.items()))
        single = len(blocks.rows) == len(blocks.columns) == len(terms) == 1
        if (
            single
            and (reverse := self.word_inverse(word, blocks.rows[0]))
            and self._is_nonzero(factor)
        ):
            return Term("scale", self.prover.written(factor**-1), reverse)
        for matrix, flipped in product(self.adjoined, (False, True)):
            other, inverse = matrix, inverse_of(matrix)
            if flipped:
                other, inverse = Term("transpose", other), Term("transpose", inverse)
            theirs = self.expand(other)
            if word not in theirs.entries.get(place, {}) or theirs.rows != blocks.rows:
                continue
            share = theirs.entries[place][word] / factor
            alike = theirs.columns == blocks.columns and not (blocks.times(-share) + theirs).entries
            if alike and self._is_nonzero(share) and self._is_nonzero(Ratio(share.bottom)):
                return Term("scale", self.prover.written(share), inverse)
        return None

    def _is_definite(self, matrix: Term, blocks: Blocks) -> bool:
        """Semidefinite words with coefficients of one sign, of which one word is invertible."""
        terms, (size,) = blocks.entries.get((0, 0), {}), blocks.rows
        signs = [self.prover.signs(self.prover.written(factor)) for factor in terms.values()]
        if NEGATIVE in signs:
            matrix, terms = Term("scale", -ONE, matrix), {word: -c for word, c in terms.items()}
        squares = [self._square(word, factor, size) for word, factor in terms.items()]
        strict = [square for square in squares if square and "left" in square]
        if not all(squares) or not strict:
            return False
        for square in strict[1:]:
            del square["left"]
        with suppress(NotProved):
            self.show_squares(matrix, [square for square in squares if square])
            return True
        return False

    def _square(self, word: Word, factor: Ratio, size: Size) -> dict[str, Term] | None:
        """The word as v'v, or as v'Pv with P positive."""
        weight, half, alphabet = self.prover.written(factor), len(word) // 2, self.facts.alphabet
        centred = len(word) % 2 == 0 or word[half] in self.positive
        if not (
            centred and word == alphabet.flipped(word) and self.prover.signs(weight) <= NONNEGATIVE
        ):
            return None
        core, root = self.positive[word[half]] if len(word) % 2 else (None, ())
        root += word[len(word) - half :]
        inner = alphabet[root[0]].rows if root else size
        square = {"times": weight, "factor": self.word_term(root, size)}
        square["core"] = core or self.word_term((), inner)
        if self.prover.signs(weight) == POSITIVE and (left := self.word_inverse(root, size)):
            square["left"] = left
        return square

    def show_squares(self, matrix: Term, squares: list[dict[str, Term]], work: int = QUICK) -> None:
        if injective := [times(x["left"], x["factor"]) for x in squares if "left" in x]:
            self.show_zero(unit_gap(*injective), work)
        rest = [
            Term(
                "scale", -x["times"], paired(x["factor"], x["core"], x["factor"], x.get("against"))
            )
            for x in squares
        ]
        for square in squares:
            self.prover.require(fact(square["times"], ">" if "left" in square else ">="))
            self.prover.require(
                *(Term("real", p.args[0]) for p in subterms(square["factor"]) if p.op == "scale")
            )
        self.show_zero(Term("plus", matrix, *rest), work)
        self.step("squares", of=matrix, squares=squares)

    def is_definite_by_search(self, matrix: Term) -> bool:
        """It or its negative is shown to be positive definite. A subclass looks further."""
        return False

    def _triangular_inverse(self, blocks: Blocks) -> Term | None:
        """By substitution, if each diagonal block has an inverse."""
        sizes, sides = blocks.rows, {i < j for i, j in blocks.entries if i != j}
        if sizes != blocks.columns or len(sizes) == 1 or len(sides) > 1:
            return None

        def entry(i: int, j: int) -> Term:
            terms: Sum = blocks.entries.get((i, j), {})
            return self.sum_term(terms, sizes[i], sizes[j])

        if not self._have_inverses([entry(i, i) for i in range(len(sizes))]):
            return None
        order = list(range(len(sizes)))[:: -1 if True in sides else 1]
        found = {(i, j): self.sum_term({}, sizes[i], sizes[j]) for i, j in product(order, order)}
        for place, i in enumerate(order):
            found[i, i] = inverse_of(entry(i, i))
            for j in order[:place]:
                known = Term("plus", *(times(entry(i, k), found[k, j]) for k in order[:place]))
                found[i, j] = Term("scale", -ONE, times(found[i, i], known))
        return Term("block", *(found[place] for place in sorted(found)), label=len(sizes))
