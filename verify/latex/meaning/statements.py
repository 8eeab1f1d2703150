"""A step and its hypotheses as a statement of the checker, under one reading of the letters."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, combinations

from verify.checker.symbolic.language.syntax import MATRIX_ORDERS
from verify.checker.symbolic.language.terms import ONE, Term, fact, substituted, symbol
from verify.checker.symbolic.statement import Statement
from verify.latex.meaning.letters import SIGNS, Letters, Uses, is_usual_scalar
from verify.latex.meaning.nodes import Node, Relation
from verify.latex.meaning.sizes import Misfit
from verify.latex.meaning.terms import Translator, Value
from verify.latex.syntax.tokens import Unread

_OF_MATRICES = {"=": "equals"} | {sign: op for op, sign in MATRIX_ORDERS.items()}
_ORDERS = dict(zip(SIGNS, (">", ">=", "<"), strict=True))
_DEFINITE = dict(
    zip(SIGNS, ("positive definite", "positive semidefinite", "negative definite"), strict=True)
)
_MOST_OPEN = 5
_SOMETIMES_SCALARS = "LMNT"

Property = tuple[Node, str]


@dataclass(frozen=True)
class Reading:
    # The properties that are not assumed, though they might be.
    without: frozenset[Property] = frozenset()
    # Capitals that are never used as matrices are scalars.
    commuting: bool = False
    # The sides are 1 x 1, whatever that makes of the letters.
    single: bool = False
    # Every square letter is symmetric.
    symmetric: bool = False
    # Even a statement about scalars is one about 1 x 1 matrices.
    matrices: bool = False


@dataclass
class Stated:
    statement: Statement
    # Each with its wording.
    properties: dict[Property, str] = field(default_factory=dict)
    inverted: list[str] = field(default_factory=list)
    # The letters that commute only since they are taken for scalars.
    scalars: list[str] = field(default_factory=list)


def stated(claim: Relation, given: list[Relation], letters: Letters, reading: Reading) -> Stated:
    """Raises Misfit, or Unread. A small letter is a column if it can be, which claims more."""
    relations = [claim, *given]
    sides = [side for each in relations for side in (each.left, each.right)]
    sides += [x for side in sides for x in _summed(side)]
    here = Uses(sides)
    kinds = {atom: letters.kind(atom, here) for side in sides for atom in _all_atoms(side)}
    beside_matrices = any(map(letters.is_solid, kinds))
    for atom, kind in kinds.items():
        unknown = not (letters.is_solid(atom) or letters.declaration(atom))
        unknown &= not beside_matrices or str(atom)[0] in _SOMETIMES_SCALARS
        if reading.commuting and kind == "matrix" and unknown:
            kinds[atom] = "scalar"
    has_matrices = {"matrix", "column"} & set(kinds.values())
    undecided = [x for x, kind in kinds.items() if kind == "open" and has_matrices]
    undecided = sorted((x for x in undecided if "leading" not in here[x.label.stem]), key=str)
    usual = sorted((x for x, kind in kinds.items() if kind == "usual" and has_matrices), key=str)
    misfits = []
    for columns in chain(_choices(undecided), _choices(undecided + usual) if usual else ()):
        chosen = {x: "scalar" if kind in ("open", "usual") else kind for x, kind in kinds.items()}
        chosen |= dict.fromkeys(columns, "column")
        try:
            return _Builder(letters, chosen, reading).built(relations, columns)
        except Misfit as misfit:
            misfits.append(misfit)
    raise misfits[0]


def _summed(node: Node) -> Iterator[Node]:
    for atom in node.atoms:
        if atom.op == "opaque" and atom.label.like:
            yield atom.label.like
            yield from _summed(atom.label.like)


def _all_atoms(node: Node) -> Iterator[Node]:
    yield from node.atoms
    yield from (part.args[0] for part in node.parts() if part.op == "defined")


def _choices(letters: list[Node]) -> Iterator[tuple[Node, ...]]:
    counts = range(len(letters), -1, -1) if len(letters) <= _MOST_OPEN else (len(letters), 0)
    return (chosen for count in counts for chosen in combinations(letters, count))


class _Builder:
    def __init__(self, letters: Letters, kinds: dict[Node, str], reading: Reading) -> None:
        self._letters, self._kinds, self._reading = letters, kinds, reading
        self._translator = Translator(letters, kinds.__getitem__)
        self._known = self._translator.sizes.known

    def built(self, relations: list[Relation], columns: tuple[Node, ...]) -> Stated:
        translator = self._translator
        try:
            pairs = [self._sides(each) for each in relations]
        except Unread:
            self._require_solid(columns)
            raise
        self._square_the_invertible()
        if self._reading.single:
            translator.alike([pairs[0][0], Value(ONE)], "the step")
        self._require_solid(columns)
        values = translator.atoms | translator.defined
        is_matrix = self._reading.matrices or any(side.rows for pair in pairs for side in pair)
        if is_matrix and pairs[0][0].rows is None:
            pairs[0] = translator.alike(
                [Value(*translator.matrix(x)) for x in pairs[0]], "the step"
            )
        claim, *given = (
            _fact(pair[0], pair[1], each.sign) for pair, each in zip(pairs, relations, strict=True)
        )
        signs: dict[str, list[str]] = {}
        properties = {}
        for atom, value in sorted(values.items(), key=lambda pair: str(pair[0])):
            for word in self._properties(atom, value):
                if value.term.op == "symbol":
                    signs[value.term.label] = ["real", word]
                else:
                    given.append(self._property(value, word))
                shown = _DEFINITE.get(word, word) if value.rows else _ORDERS[word] + " 0"
                properties[atom, word] = f"{atom} {shown}"
        inverted = {
            x: y for x, y in translator.inverted.items() if Term("positive", x) not in given
        }
        given += [Term("invertible", each) for each in inverted]
        statement = self._statement(claim, given, signs)
        invertible = [f"{each} invertible" for each in inverted.values()]
        return Stated(statement, properties, invertible, self._taken_for_scalars(relations[0]))

    def _square_the_invertible(self) -> None:
        for atom, value in self._translator.atoms.items():
            is_said = "invertible" in self._letters.properties(atom)
            is_used = (atom, "invertible") not in self._reading.without
            if is_said and is_used and value.rows and value.columns:
                self._translator.sizes.unify(value.rows, value.columns)

    def _taken_for_scalars(self, claim: Relation) -> list[str]:
        """Capitals, and beside matrices the small letters that might be vectors."""
        atoms = self._translator.atoms
        single = {x for x, y in atoms.items() if all(self._known(z) is ONE for z in y[1:] if z)}
        products = [x for x in claim.parts() if x.op == "product" and len(x.atoms) > 1]
        return sorted(
            str(atom)
            for atom in single & frozenset().union(*(each.atoms for each in products))
            if atom.op == "letter"
            and not (self._letters.declaration(atom) or is_usual_scalar(atom))
            if atom.label.is_capital or single != atoms.keys() or claim.holds("norm")
        )

    def _sides(self, relation: Relation) -> list[Value]:
        translator = self._translator
        sides = [translator.value(relation.left), translator.value(relation.right)]
        if relation.sign != "=" and any(each.rows for each in sides):
            shapes = [(x.rows, x.columns) for x in sides if x.rows and x.columns]
            if any((self._known(a) is ONE) != (self._known(b) is ONE) for a, b in shapes):
                raise Unread("an inequality between vectors")
            translator.square(translator.alike(sides, "the two sides")[0], "the inequality")
        return translator.alike(sides, "the two sides")

    def _require_solid(self, columns: tuple[Node, ...]) -> None:
        """Any shapes fit if all are 1 x 1, and then a slip would go unseen."""
        for atom, value in self._translator.shapes.items():
            solid = atom in columns or self._letters.is_solid(atom)
            if solid and value.rows and all(self._known(x) is ONE for x in value[1:] if x):
                raise Misfit(f"the shapes do not fit, unless {atom} is 1 x 1")

    def _properties(self, atom: Node, value: Value) -> list[str]:
        words = self._letters.properties(atom, defined=atom in self._translator.defined)
        if value.rows is None or value.columns is None:
            words = set() if not value.term.free else words & set(SIGNS)
        elif self._known(value.rows) is not self._known(value.columns):
            words = set()
        elif self._known(value.rows) is ONE:
            words.discard("symmetric")
        elif self._reading.symmetric:
            words.add("symmetric")
        words = {word for word in words if (atom, word) not in self._reading.without}
        return sorted(words - {"symmetric"} if "positive" in words else words)

    def _property(self, value: Value, word: str) -> Term:
        term = value.term
        if value.rows is None:
            return fact(term, _ORDERS[word])
        if word == "symmetric" and term.op != "letter":
            return Term("equals", Term("transpose", term), term)
        if word in ("nonnegative", "negative"):
            return Term(_OF_MATRICES[_ORDERS[word]], term, Term("zero", value.rows, value.rows))
        return Term(word, term)

    def _statement(self, claim: Term, given: list[Term], signs: dict[str, list[str]]) -> Statement:
        """The sizes that are still unknown are named n1, n2 and so on."""
        unknowns = sorted({x for each in (claim, *given) for x in each.free if x[0] == "?"})
        sizes = {name: self._known(symbol(name)) for name in unknowns}
        left = sorted({x for size in sizes.values() for x in size.free if x[0] == "?"})
        names = {name: symbol(f"n{number}") for number, name in enumerate(left, 1)}
        sizes = {name: substituted(size, names) for name, size in sizes.items()}
        claim, *given = (substituted(each, sizes) for each in (claim, *given))
        free = sorted(frozenset().union(*(each.free for each in (claim, *given))))
        scalars = {x.term.label for x in self._translator.atoms.values() if x.term.op == "symbol"}
        shapes = (x.shape or () for x in self._letters.declared.values())
        scalars -= {name for shape in shapes for size in shape for name in size.split("+")}
        symbols = {
            name: signs.get(name, ["real"]) if name in scalars else ["positive", "integer"]
            for name in free
        }
        return Statement(claim, tuple(dict.fromkeys(given)), (), symbols)


def _fact(left: Value, right: Value, sign: str) -> Term:
    op = _OF_MATRICES[sign] if left.rows else "==" if sign == "=" else sign
    return Term(op, left.term, right.term)
