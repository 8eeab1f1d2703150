"""What is known of matrices. An inverse expands only once it is shown to exist."""

import operator
from functools import reduce
from itertools import product
from typing import NamedTuple

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import ONE, Term, fact, subterms, total
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.matrix.blocks import Blocks, assembled
from verify.checker.symbolic.matrix.words import UNIT, Alphabet, Size, Sum, collected
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.statement import Statement


class Relation(NamedTuple):
    """A sum of words that is zero."""

    rows: Size
    columns: Size
    terms: Sum


def minus(left: Term, right: Term) -> Term:
    return Term("plus", left, Term("scale", -ONE, right))


def excess(relation: Term) -> Term:
    """What an equation says is zero, or an inequality says is positive."""
    left, right = relation.args[:: -1 if relation.op in ("below", "at most") else 1]
    return left if right.op == "zero" and relation.op != "equals" else minus(left, right)


def is_strict(relation: Term) -> bool:
    return relation.op in ("below", "above")


class MatrixFacts(Facts):
    def __init__(self, atoms: int, statement: Statement) -> None:
        super().__init__(atoms, statement.bound, statement.functions)
        self.statement, self.alphabet = statement, Alphabet()
        self.relations: list[Relation] = []
        # The terms that are shown to be zero.
        self.vanishing: set[Term] = set()
        # Those that are real, symmetric and semidefinite; True if definite.
        self.definite: dict[Term, bool] = {}
        self.letters: dict[Term, int] = {}
        self.inverses: dict[Term, Blocks] = {}
        self.expansions: dict[Term, Blocks] = {}
        # A term for each size that has been met.
        self.sizes: dict[Size, Term] = {}
        self._shapes: dict[Term, tuple[Size, Size]] = {}

    def declare_letters(self) -> None:
        given = self.statement.given
        symmetric = {each.args[0] for each in given if each.op in ("symmetric", "positive")}
        for letter in self.statement.letters():
            shape = self.square(letter) if letter in symmetric else self.shape(letter)
            self.letters[letter] = self.alphabet.add(
                *shape, symmetric=letter in symmetric, real=True
            )
        self.definite |= {each.args[0]: True for each in given if each.op == "positive"}

    def size(self, term: Term) -> Size:
        key = self.form(term).key
        if key not in self.sizes:
            positive = self.holds(fact(term, ">")) or self.holds(fact(term, ">=", 1))
            require(positive and self.is_whole(term), f"the size {text(term)} may not be one")
            self.sizes[key] = term
        return key

    def shape(self, term: Term) -> tuple[Size, Size]:
        if term not in self._shapes:
            self._shapes[term] = self._shape(term)
        return self._shapes[term]

    def square(self, term: Term) -> tuple[Size, Size]:
        require(len(set(self.shape(term))) == 1, "a matrix is not square")
        return self.shape(term)

    def _shape(self, term: Term) -> tuple[Size, Size]:
        match term.op:
            case "letter" | "zero" | "identity":
                return self.size(term.args[0]), self.size(term.args[-1])
            case "word":
                require(term.label < len(self.alphabet), "there is no such letter")
                return self.alphabet[term.label][:2]
            case "scale":
                return self.shape(term.args[1])
            case "transpose":
                return self.shape(term.args[0])[::-1]
            case "inverse" | "power":
                return self.square(term.args[0])
            case "trace":
                self.square(term.args[0])
                return self.size(ONE), UNIT
        require(term.op in ("plus", "times", "block"), "a function stands among constant matrices")
        rows, columns = zip(*map(self.shape, term.args), strict=True)
        if term.op == "block":
            width = term.label
            require(width > 0 and len(rows) % width == 0, "the rows of blocks differ in length")
            heights, widths = rows[::width], columns[:width]
            fit = list(zip(rows, columns, strict=True)) == list(product(heights, widths))
            require(fit, "the blocks do not fit")
            height, breadth = (total(map(self.sizes.__getitem__, x)) for x in (heights, widths))
            return self.size(height), self.size(breadth)
        alike = len(set(rows)) == len(set(columns)) == 1
        require(alike if term.op == "plus" else rows[1:] == columns[:-1], "the shapes do not fit")
        return rows[0], columns[-1]

    def is_real(self, matrix: Term) -> bool:
        parts = subterms(matrix)
        letters = all(self.alphabet[part.label].real for part in parts if part.op == "word")
        return letters and all(
            self.holds(Term("real", p.args[0])) for p in parts if p.op == "scale"
        )

    def expand(self, term: Term) -> Blocks:
        if term not in self.expansions:
            self.expansions[term] = self._expand(term)
        return self.expansions[term]

    def _expand(self, term: Term) -> Blocks:
        rows, columns = self.shape(term)
        one = self.ring.number(1)
        match term.op:
            case "letter" | "word":
                require(term.op == "word" or term in self.letters, "there is no such letter")
                word = (self.letters.get(term, term.label),)
                return Blocks((rows,), (columns,), {(0, 0): {word: one}})
            case "identity":
                return Blocks.diagonal((rows,), one)
            case "zero":
                return Blocks((rows,), (columns,), {})
            case "scale":
                return self.expand(term.args[1]).times(self.form(term.args[0]))
        # Every part is expanded, even under a factor 0, so that no inverse goes unexamined.
        parts = list(map(self.expand, term.args))
        match term.op:
            case "plus" | "times":
                return reduce(operator.add if term.op == "plus" else operator.matmul, parts)
            case "power":
                return reduce(operator.matmul, parts * term.label, Blocks.diagonal((rows,), one))
            case "transpose":
                return parts[0].transposed(self.alphabet)
            case "trace":
                require(parts[0].rows == parts[0].columns, "a trace is of blocks cut unevenly")
                diagonal = (
                    (parts[0].rows[i], x) for (i, j), x in parts[0].entries.items() if i == j
                )
                terms = collected(
                    each for size, x in diagonal for each in self.trace(x, size).items()
                )
                return Blocks((UNIT,), (UNIT,), {(0, 0): terms})
            case "block":
                width = term.label
                return assembled([parts[at : at + width] for at in range(0, len(parts), width)])
        if term.args[0] not in self.inverses:
            raise NotProved(f"it is not shown that {text(term.args[0])} is invertible")
        return self.inverses[term.args[0]]

    def trace(self, terms: Sum, size: Size) -> Sum:
        order = self.form(self.sizes[size])
        return collected(
            (self.alphabet.traced(w), c) if w else (w, c * order) for w, c in terms.items()
        )

    def relate(self, blocks: Blocks) -> None:
        """The blocks are known to be zero."""
        for (i, j), terms in sorted(blocks.entries.items()):
            standard = self.alphabet.standard(terms.items())
            self.relations.append(Relation(blocks.rows[i], blocks.columns[j], standard))

    def adjoin(self, matrix: Term) -> Blocks:
        """New letters for the blocks of an inverse. They are symmetric if the matrix plainly is."""
        blocks, one = self.expand(matrix), self.ring.number(1)
        entries: dict[tuple[int, int], Sum] = {}
        flipped = blocks.transposed(self.alphabet).times(-one)
        symmetric = blocks.rows == blocks.columns and not (blocks + flipped).entries
        real = self.is_real(matrix)
        for (i, rows), (j, columns) in product(enumerate(blocks.columns), enumerate(blocks.rows)):
            if symmetric and j < i:
                entries[i, j] = self.alphabet.transposed(entries[j, i])
            else:
                own = symmetric and i == j
                entries[i, j] = {(self.alphabet.add(rows, columns, symmetric=own, real=real),): one}
        return Blocks(blocks.columns, blocks.rows, entries)
