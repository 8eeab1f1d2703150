"""A relation between vector functions of any size, decided as one between scalar functions.

docs/kinds/symbolic/vector.md has the argument for both verdicts.
"""

from dataclasses import replace

from verify.checker.conclusion import Conclusion
from verify.checker.errors import BadInput, NotProved, require
from verify.checker.fields import Fields
from verify.checker.symbolic import scalar
from verify.checker.symbolic.language.syntax import MATRIX_FACTS, MATRIX_ORDERS
from verify.checker.symbolic.language.terms import (
    ONE,
    Term,
    bound_names,
    every_part,
    fact,
    product,
    symbol,
    total,
)
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.statement import Statement
from verify.checker.symbolic.vector.expansion import (
    COLUMN,
    ROW,
    Sum,
    Word,
    expansion,
    is_vector,
    marked,
)

_RELATIONS = {"equals": "==", **MATRIX_ORDERS}
_DECLARED = {"symmetric": "real", "invertible": "nonzero", "positive": "positive"}
_COMPARED = {"above": "positive", "at least": "nonnegative"}
_REAL = {"real", "integer", "positive", "negative", "nonnegative", "nonpositive"}
_ALONG_AN_AXIS = "with each vector along the first axis and each matrix a multiple of I"


def decide(fields: Fields, witness: Fields) -> Conclusion:
    statement = Statement.read(fields)
    lowering = Lowering(statement)
    lowered = lowering.special() if "counterexample" in witness else lowering.general()
    found = scalar.decide(Fields(lowered.to_json(), "statement"), witness)
    if found.verdict == "refuted":
        return statement.refuted(f"{_ALONG_AN_AXIS}, {found.reason}")
    reason = str(statement) + found.reason.removeprefix(found.statement)
    return Conclusion("proved", reason, statement=str(statement))


class Lowering:
    def __init__(self, statement: Statement) -> None:
        self._statement, letters = statement, statement.letters()
        parts = every_part(*statement.facts())
        functions = {part.args[0] for part in parts if part.op == "vector"}
        self._vectors = [x.label for x in letters if x in functions or is_vector(x)]
        # What is known of each constant matrix, as the words for a scalar.
        self._known: dict[Term, list[str]] = {
            x: [] for x in letters if x.label not in self._vectors
        }
        self._symmetric: set[Term] = set()
        self._scalar = [each for each in statement.given if each.op not in MATRIX_FACTS]
        self._vanishing: list[Term] = []
        constants = {x for part in parts for x in part.args[part.op == "vector" :]}
        names = [x.label for x in letters] + [*statement.symbols, *statement.functions]
        names += bound_names(statement.facts()) - statement.symbols.keys()
        names += [marked(name, side) for name in self._vectors for side in (ROW, COLUMN)]
        if len(set(names)) < len(names) or functions & constants:
            raise BadInput("a name in the statement stands for two things")
        if statement.claim.op not in _RELATIONS:
            raise BadInput("the claim must be a relation between matrices")
        sizes = {size for x in parts if x.op in ("letter", "identity", "zero") for size in x.args}
        require(all(map(self._is_size, sizes)), "a size must be a name or a positive number")
        if any(part.op == "rate" for part in parts):
            # The chain rule holds only along the reals.
            declared = [*statement.symbols.values(), *statement.functions.values()]
            real = all(_REAL & {*words} for words in declared) and Term("i") not in parts
            require(real, "a derivative needs every scalar to be real")
        for each in statement.given:
            if each.op in MATRIX_FACTS:
                self._assume(each)

    def _is_size(self, size: Term) -> bool:
        if size.op == "number":
            return size.label.q == 1 and size.label > 0
        return size.op == "symbol" and size.label in self._statement.sizes()

    def _assume(self, given: Term) -> None:
        letter = given.args[0]
        words = _DECLARED if len(given.args) == 1 else _COMPARED if _is_zero(given.args[1]) else {}
        if given.op in words and letter in self._known and letter.args[0] is letter.args[1]:
            self._known[letter].append(words[given.op])
            self._symmetric |= set() if given.op == "invertible" else {letter}
        elif given.op == "equals" and list(gap := _block(_gap(given))) == [(COLUMN,)]:
            self._vanishing.append(gap[COLUMN,])
        else:
            for side in given.args:
                expansion(side)  # what is malformed cannot be printed
            raise NotProved(
                f"the hypothesis {text(given)} cannot be used with vector functions: it must be "
                "R > 0 or R >= 0 of a letter, or a linear equation with no matrix in it"
            )

    def special(self) -> Statement:
        """What the first entry says, if each vector is along the first axis, and so on."""
        grid, sides = expansion(_gap(self._statement.claim)), []
        is_order = self._statement.claim.op != "equals"
        require(grid.rows == grid.columns or not is_order, "the sides are not square")
        for side in self._statement.claim.args:
            terms = [
                product([*(symbol(_letter(x).label) for x in word if x.args), self._named(c)])
                for word, c in _block(side).items()
            ]
            sides.append(total(terms))
        claim = fact(sides[0], _RELATIONS[self._statement.claim.op], sides[1])
        symbols = {x.label: sorted({*words, "real"}) for x, words in self._known.items()}
        return self._lowered(claim, symbols, [""])

    def general(self) -> Statement:
        """Each weight is a scalar of its own. If it is not symmetric, its sides are apart too."""
        relation = _RELATIONS[self._statement.claim.op]
        require(len(relation) == 2, "a strict inequality fails where the functions vanish")
        weights: dict[Word, Term] = {}
        symbols, terms, copies = {}, [], {""}
        for word, factor in _block(_gap(self._statement.claim)).items():
            linear = relation == "==" and word[-1:] == (COLUMN,) and word[0] is not ROW
            middle = self._spelt(word[:-1] if linear else word[1:-1])
            quadratic = word[:1] == (ROW,) and word[-1:] == (COLUMN,)
            require((linear or quadratic) and all(x.args for x in middle), "it is not quadratic")
            mirror = self._spelt(tuple(map(_transposed, reversed(middle))))
            ends = ["", ""] if linear or middle == mirror else ["1", "2"]
            if quadratic and _spelling(mirror) < _spelling(middle):
                middle, ends = mirror, ends[::-1]
            key = (COLUMN,) * linear + middle
            weight = weights.setdefault(key, symbol(f"weight {len(weights)}"))
            signed = quadratic and middle == mirror and self._is_square(middle)
            symbols[weight.label] = ["nonnegative", "real"] if signed else ["real"]
            terms.append(weight * self._named(factor, *ends))
            copies |= set(ends)
        return self._lowered(fact(total(terms), relation), symbols, sorted(copies))

    def _spelt(self, word: Word) -> Word:
        return tuple(_letter(x) if x.args and _letter(x) in self._symmetric else x for x in word)

    def _is_square(self, word: Word) -> bool:
        """It is its own transpose, and so U'U or U'RU."""
        centre = self._known[word[len(word) // 2]] if len(word) % 2 else ["nonnegative"]
        return bool({*_COMPARED.values()} & {*centre})

    def _named(self, term: Term, row: str = "", column: str = "") -> Term:
        names = {marked(x, ROW): _copy(x, row) for x in self._vectors}
        names |= {marked(x, COLUMN): _copy(x, column) for x in self._vectors}

        def visit(part: Term) -> Term:
            label = part.label
            if part.op == "call":
                label = (names.get(label[0], label[0]), *label[1:])
            return Term(part.op, *map(visit, part.args), label=label)

        return visit(term)

    def _lowered(self, claim: Term, symbols: dict[str, list[str]], copies: list[str]) -> Statement:
        own = self._statement
        functions = {_copy(name, copy): ["real"] for name in self._vectors for copy in copies}
        fresh = symbols.keys().isdisjoint(own.symbols) and functions.keys().isdisjoint(
            own.functions
        )
        require(fresh and len(functions) == len(self._vectors) * len(copies), "a name is taken")
        zeros = [fact(self._named(x, copy, copy), "==") for x in self._vanishing for copy in copies]
        return replace(
            own,
            claim=claim,
            given=(*self._scalar, *zeros),
            symbols=own.symbols | symbols,
            functions=own.functions | functions,
        )


def _block(term: Term) -> Sum:
    grid = expansion(term)
    require(len(grid.rows) == len(grid.columns) == 1, "a side is a matrix of blocks")
    return grid.blocks.get((0, 0), {})


def _gap(relation: Term) -> Term:
    return Term("plus", relation.args[0], Term("scale", -ONE, relation.args[1]))


def _is_zero(matrix: Term) -> bool:
    return matrix.op == "zero"


def _letter(factor: Term) -> Term:
    return factor.args[0] if factor.op == "transpose" else factor


def _transposed(factor: Term) -> Term:
    return factor.args[0] if factor.op == "transpose" else Term("transpose", factor)


def _spelling(word: Word) -> list[tuple[str, str]]:
    return [(_letter(factor).label, factor.op) for factor in word]


def _copy(name: str, copy: str) -> str:
    return f"{name}, copy {copy}" if copy else name
