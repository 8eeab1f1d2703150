"""From expressions to sums of words. An inverse becomes a letter only once it is known to exist."""

import operator
from collections.abc import Mapping
from functools import reduce
from itertools import product
from typing import Any

from verify.search.symbolic.matrix.blocks import Blocks, assembled
from verify.search.symbolic.matrix.coefficients import Field, Ratio
from verify.search.symbolic.matrix.expression import Equation, Letter, Matrix
from verify.search.symbolic.matrix.question import Question
from verify.search.symbolic.matrix.words import Alphabet, OutOfReach, Sum


class NoInverse(OutOfReach):
    def __init__(self, matrix: Matrix) -> None:
        super().__init__(
            f"the inverse of {matrix} is used, but it is not known to exist: "
            "add that matrix's .invertible() to `given`"
        )


class Expansion:
    """The hypotheses of a question as `relations`: sums of words that are zero.

    `case` replaces some scalar symbols by values.
    """

    def __init__(self, question: Question, case: Mapping[Any, Any]) -> None:
        self._scalars = {s: s.xreplace(case) if case else s for s in question.scalars}
        self.field = Field(self._scalars.values())
        self.alphabet = Alphabet()
        self.relations: list[Sum] = []
        self._letters = {letter: self._declared(letter) for letter in question.letters}
        # Keyed by identity. The node is kept, so that its id is never used again.
        self._expanded: dict[int, tuple[Matrix, Blocks]] = {}
        self._inverses: list[tuple[Blocks, Blocks]] = []
        self._assume_invertible(question.invertible + _equal_to_invertible(question.equations))
        for equation in question.equations:
            self.relations += self.gap(equation).entries.values()
        self._weigh_definitions(question.equations)

    def gap(self, equation: Equation) -> Blocks:
        return self._minus(self._of(equation.left), self._of(equation.right))

    def _minus(self, left: Blocks, right: Blocks) -> Blocks:
        return left + right.times(-self.field.one)

    def _of(self, node: Matrix) -> Blocks:
        if id(node) not in self._expanded:
            self._expanded[id(node)] = node, self._expand(node)
        return self._expanded[id(node)][1]

    def _expand(self, node: Matrix) -> Blocks:
        # Every part is expanded, even under a factor 0, so that no inverse goes unexamined.
        parts, detail = [self._of(part) for part in node._parts], node._detail
        rows, columns = ((size,) for size in node.shape)
        match node._kind:
            case "letter":
                return Blocks(rows, columns, {(0, 0): {(self._letters[detail],): self.field.one}})
            case "identity":
                return Blocks.diagonal(rows, self.field.one)
            case "zero":
                return Blocks(rows, columns, {})
            case "sum":
                return reduce(operator.add, parts)
            case "product":
                return reduce(operator.matmul, parts)
            case "power":
                return reduce(
                    operator.matmul, parts * detail, Blocks.diagonal(rows, self.field.one)
                )
            case "multiple":
                return parts[0].times(self._factor(node))
            case "transpose":
                return parts[0].transposed(self.alphabet)
            case "block":
                return assembled([parts[i : i + detail] for i in range(0, len(parts), detail)])
        return self._inverse(node._parts[0])

    def _factor(self, multiple: Matrix) -> Ratio:
        return self.field[self._scalars[multiple._detail]]

    def _declared(self, letter: Letter) -> int:
        number = self.alphabet.add(letter.name, letter.shape, symmetric=letter.symmetric)
        if letter.invertible:
            self._make_invertible(number, letter)
        if letter.positive:
            self.alphabet.positive |= {number, self.alphabet.inverses[number]}
        return number

    def _make_invertible(self, number: int, letter: Letter) -> None:
        inverse = self.alphabet.add(f"{letter.name}^-1", letter.shape, symmetric=letter.symmetric)
        self.alphabet.pair_as_inverses(number, inverse)
        one = self.field.one
        self.relations += [{w: one, (): -one} for w in ((number, inverse), (inverse, number))]

    def _assume_invertible(self, matrices: list[Matrix]) -> None:
        """One may hold the inverse of another, so those that cannot be expanded yet wait."""
        while matrices:
            waiting = []
            for matrix in matrices:
                try:
                    self._assume(matrix)
                except NoInverse:
                    waiting.append(matrix)
            if len(waiting) == len(matrices):
                self._assume(waiting[0])
            matrices = waiting

    def _assume(self, matrix: Matrix) -> None:
        blocks = self._of(matrix)
        if matrix._kind == "multiple" and self._factor(matrix):
            self.field.take_as_nonzero(self._factor(matrix))
            self._assume(matrix._parts[0])
        elif matrix._kind == "transpose" or _is_product_of_squares(matrix):
            for part in matrix._parts:
                self._assume(part)
        elif self._known_inverse(blocks) is None:
            if matrix._kind == "letter":
                self._make_invertible(self._letters[matrix._detail], matrix._detail)
            else:
                self._adjoin_inverse(blocks, matrix)

    def _inverse(self, matrix: Matrix) -> Blocks:
        blocks = self._of(matrix)
        if (known := self._known_inverse(blocks)) is not None:
            return known
        if matrix._kind == "inverse":
            return self._of(matrix._parts[0])
        if matrix._kind == "transpose":
            return self._inverse(matrix._parts[0]).transposed(self.alphabet)
        if matrix._kind == "multiple" and self._is_nonzero(self._factor(matrix)):
            return self._inverse(matrix._parts[0]).times(self._factor(matrix).reciprocal())
        if self._is_plainly_invertible(blocks):
            return self._adjoin_inverse(blocks, matrix)
        if _is_product_of_squares(matrix):
            factors = matrix._parts * (matrix._detail or 1)
            return reduce(operator.matmul, map(self._inverse, reversed(factors)))
        raise NoInverse(matrix)

    def _is_nonzero(self, factor: Ratio) -> bool:
        return bool(factor) and not self.field.doubtful_factors(factor)

    def _known_inverse(self, blocks: Blocks) -> Blocks | None:
        """For a word of invertible letters, or a multiple of a matrix that was inverted before."""
        if not blocks.entries:
            return None
        place, terms = next(iter(blocks.entries.items()))
        word, factor = next(iter(terms.items()))
        inverses = self.alphabet.inverses
        single = len(blocks.rows) == len(blocks.columns) == len(terms) == 1
        if single and set(word) <= inverses.keys() and self._is_nonzero(factor):
            reverse = tuple(inverses[letter] for letter in reversed(word))
            return Blocks(blocks.rows, blocks.columns, {place: {reverse: factor.reciprocal()}})
        for other, inverse in self._inverses:
            theirs = other.entries.get(place, {}).get(word)
            if theirs is None or (other.rows, other.columns) != (blocks.rows, blocks.columns):
                continue
            if not self._minus(blocks, other).entries:
                return inverse
            proportional = not self._minus(blocks.times(theirs), other.times(factor)).entries
            if proportional and self._is_nonzero(factor) and self._is_nonzero(theirs):
                return inverse.times(theirs * factor.reciprocal())
        return None

    def _is_plainly_invertible(self, blocks: Blocks) -> bool:
        """Block triangular, and each diagonal block is definite or has a known inverse."""
        sides = {i < j for i, j in blocks.entries if i != j}
        diagonal = [(size, blocks.entries.get((i, i), {})) for i, size in enumerate(blocks.rows)]
        return (blocks.rows == blocks.columns and len(sides) < 2) and all(
            self._is_definite(terms)
            or self._known_inverse(Blocks((size,), (size,), {(0, 0): terms})) is not None
            for size, terms in diagonal
        )

    def _is_definite(self, terms: Sum) -> bool:
        """Semidefinite terms of one sign, of which one is invertible."""
        return (
            {self.field.sign(factor) for factor in terms.values()} in ({1}, {-1})
            and all(map(self.alphabet.is_semidefinite, terms))
            and any(set(word) <= self.alphabet.inverses.keys() for word in terms)
        )

    def _adjoin_inverse(self, blocks: Blocks, written: Matrix) -> Blocks:
        """New letters for the blocks of an inverse that exists, and the relations that fix them."""
        entries: dict[tuple[int, int], Sum] = {}
        for (i, rows), (j, columns) in product(enumerate(blocks.columns), enumerate(blocks.rows)):
            place = f"[{i + 1},{j + 1}]" if len(blocks.rows) + len(blocks.columns) > 2 else ""
            letter = self.alphabet.add(f"({written})^-1{place}", (rows, columns))
            entries[i, j] = {(letter,): self.field.one}
        inverse = Blocks(blocks.columns, blocks.rows, entries)
        for unit in (blocks @ inverse, inverse @ blocks):
            identity = Blocks.diagonal(unit.rows, self.field.one)
            self.relations += self._minus(unit, identity).entries.values()
        flipped = blocks.transposed(self.alphabet), inverse.transposed(self.alphabet)
        if blocks.rows == blocks.columns and not self._minus(blocks, flipped[0]).entries:
            self.relations += self._minus(inverse, flipped[1]).entries.values()
        self._inverses += [(blocks, inverse), flipped]
        return inverse

    def _weigh_definitions(self, equations: list[Equation]) -> None:
        """In `K == ...`, K outweighs the other side and so is replaced by it. Only a heuristic."""
        for equation in equations * len(equations):
            if equation.left._kind == "letter":
                letter = self._letters[equation.left._detail]
                both = {letter, self.alphabet.transposes[letter]}
                words = [w for terms in self._of(equation.right).entries.values() for w in terms]
                if words and not any(both & set(word) for word in words):
                    weight = 1 + max(map(self.alphabet.rank, words))[0]
                    for each in both:
                        self.alphabet.weights[each] = weight


def _is_product_of_squares(matrix: Matrix) -> bool:
    if matrix._kind == "power":
        return matrix._detail > 0
    return matrix._kind == "product" and all(part.shape == matrix.shape for part in matrix._parts)


def _equal_to_invertible(equations: list[Equation]) -> list[Matrix]:
    return [
        other
        for each in equations
        for side, other in ((each.left, each.right), (each.right, each.left))
        if side._kind == "identity" or (side._kind == "letter" and side._detail.invertible)
    ]
