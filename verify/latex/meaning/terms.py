"""A formula as a term of the checker, with the shapes that its operations imply."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from verify.checker.symbolic.language.terms import ONE, PI, ZERO, Term, as_term, product, symbol
from verify.latex.meaning.letters import Letters
from verify.latex.meaning.nodes import IMPLIED, Node
from verify.latex.meaning.sizes import Misfit, Sizes
from verify.latex.syntax.tokens import Unread


class Value(NamedTuple):
    term: Term
    # Both are None for a scalar, which commutes with everything.
    rows: Term | None = None
    columns: Term | None = None


class Matrix(NamedTuple):
    term: Term
    rows: Term
    columns: Term


class Translator:
    def __init__(self, letters: Letters, kind: Callable[[Node], str]) -> None:
        self.sizes, self._letters, self._kind = Sizes(), letters, kind
        # Each letter, and what stands for it: itself, or its definition.
        self.atoms: dict[Node, Value] = {}
        self.defined: dict[Node, Value] = {}
        self.inverted: dict[Term, Node] = {}
        # With the letters that stand only within a sum, and so not in the statement.
        self.shapes: dict[Node, Value] = {}

    def value(self, node: Node) -> Value:
        match node.op:
            case "letter" | "call" | "opaque":
                return self._atom(node)
            case "defined":
                return self._defined(*node.args)
            case "number":
                return Value(as_term(fmpq(node.label.numerator, node.label.denominator)))
            case "identity":
                size = self.sizes.unknown()
                return Value(Term("identity", size), size, size)
            case "block":
                return self._block(node)
            case "fraction":
                below = self._single(self.value(node.args[1]), node)
                above = map(self.value, _factors(node.args[0]))
                return self._product([*above, self._power(below, -1, node.args[1])], node)
            case "product":
                return self._product(list(map(self.value, _factors(node))), node)
        parts = list(map(self.value, node.args))
        match node.op:
            case "sum":
                alike = self.alike(parts, node)
                term = Term("plus" if alike[0].rows else "add", *(each.term for each in alike))
                return alike[0]._replace(term=term)
            case "minus":
                return self._product([Value(-ONE), parts[0]], node)
            case "transpose":
                if parts[0].rows is None and parts[0].term is not ZERO and node.label != IMPLIED:
                    raise Unread(f"a transpose on the scalar {node.args[0]}, which may be a power")
                return _transposed(parts[0])
            case "power":
                return self._power(parts[0], node.label, node.args[0])
            case "trace":
                return Value(Term("trace", self.square(parts[0], node).term), ONE, ONE)
            case "norm":
                if parts[0].columns and self.sizes.known(parts[0].columns) is not ONE:
                    raise Unread("the norm of a matrix")
                return self._product([_transposed(parts[0]), *parts[1:], parts[0]], node)
            case "root" if parts[0].rows is None or node.args[0].op == "norm":
                return Value(parts[0].term ** fmpq(1, 2))
        raise Unread("the root of a matrix" if node.op == "root" else "a derivative")

    def _atom(self, node: Node) -> Value:
        if node not in self.shapes:
            shape = self._shape(node)
            is_pi = str(node) == "\\pi" and not self._letters.declaration(node)
            scalar = PI if is_pi else symbol(str(node))
            term = Term("letter", *shape, label=str(node)) if shape else scalar
            self.shapes[node] = Value(term, *shape)
        self.atoms[node] = self.shapes[node]
        return self.atoms[node]

    def _shape(self, atom: Node) -> tuple[Term, ...]:
        """Empty for a scalar."""
        if atom.op == "opaque" and atom.label.like:
            kept = dict(self.atoms), dict(self.defined), dict(self.inverted)
            _, rows, columns = self.value(atom.label.like)
            self.atoms, self.defined, self.inverted = kept
            if rows is None or columns is None or (self._is_one(rows) and self._is_one(columns)):
                return ()
            return rows, columns
        kind, declared = self._kind(atom), self._letters.declaration(atom)
        if declared and declared.shape:
            return tuple(map(self.sizes.declared, declared.shape))
        if kind == "scalar":
            return ()
        return self.sizes.unknown(), ONE if kind == "column" else self.sizes.unknown()

    def _defined(self, atom: Node, body: Node) -> Value:
        if atom not in self.defined:
            value = self.value(body)
            if self._letters.declaration(atom) or self._kind(atom) in ("column", "matrix"):
                own = self._atom(atom)
                if value.rows is None and own.rows and not self._letters.is_solid(atom):
                    self._fit(own.rows, ONE, atom)
                cut = value.rows and "add" in (self.sizes.known(x).op for x in value[1:] if x)
                if not cut:
                    fitted = self.alike([own, value], atom)[1]
                    value = fitted if value.term is ZERO else value
            self.defined[atom] = value
        return self.defined[atom]

    def _fit(self, first: Term, second: Term, where: object) -> None:
        if not self.sizes.unify(first, second):
            raise Misfit(f"the shapes do not fit in {where}")

    def matrix(self, value: Value) -> Matrix:
        """A scalar is 1 x 1, but 0 has any shape."""
        if value.rows and value.columns:
            return Matrix(value.term, value.rows, value.columns)
        if value.term is ZERO:
            shape = self.sizes.unknown(), self.sizes.unknown()
            return Matrix(Term("zero", *shape), *shape)
        return Matrix(Term("scale", value.term, Term("identity", ONE)), ONE, ONE)

    def alike(self, values: list[Value], where: object) -> list[Value]:
        if not any(each.rows for each in values):
            return values
        matrices = list(map(self.matrix, values))
        for each in matrices[1:]:
            self._fit(each.rows, matrices[0].rows, where)
            self._fit(each.columns, matrices[0].columns, where)
        return [Value(*each) for each in matrices]

    def square(self, value: Value, where: object) -> Matrix:
        matrix = self.matrix(value)
        self._fit(matrix.rows, matrix.columns, where)
        return matrix

    def _single(self, value: Value, where: Node) -> Value:
        return self.alike([value, Value(ONE)], where)[0]

    def _power(self, base: Value, exponent: int, node: Node) -> Value:
        if base.rows is None:
            return Value(base.term**exponent)
        term = self.square(base, f"a power of {node}").term
        if exponent < 0:
            self.inverted[term] = node
            term = Term("inverse", term)
        return base._replace(
            term=term if abs(exponent) == 1 else Term("power", term, label=abs(exponent))
        )

    def _product(self, factors: list[Value], where: Node) -> Value:
        """A run of factors that is 1 x 1 is a scalar, and stands wherever the rest lets it."""
        scalars = [each.term for each in factors if each.rows is None]
        word: list[Matrix] = []
        singles: list[Matrix] = []
        for factor in (self.matrix(each) for each in factors if each.rows):
            if self._is_one(factor.rows) and self._is_one(factor.columns):
                singles.append(factor)
                continue
            begins_run = self._is_one(factor.rows) and word and not self._is_one(word[-1].columns)
            if word and not (begins_run and self._closes_later(factor, factors)):
                self._fit(word[-1].columns, factor.rows, where)
            word.append(factor)
            starts = [at for at, each in enumerate(word) if self._is_one(each.rows)]
            if starts and self._is_one(factor.columns):
                singles += word[starts[-1] :]
                del word[starts[-1] :]
        for left, right in pairwise(word):
            self._fit(left.columns, right.rows, where)
        if word and singles:
            joints = [word[0].rows, *(each.columns for each in word)]
            if not any(map(self._is_one, joints)):
                raise Unread("a 1 x 1 product as the coefficient of a matrix")
            at = list(map(self._is_one, joints)).index(True)
            word[at:at] = singles
        if not (word := word or singles):
            return Value(product(scalars))
        term = Term("times", *(each.term for each in word)) if len(word) > 1 else word[0].term
        term = Term("scale", product(scalars), term) if scalars else term
        return Value(term, word[0].rows, word[-1].columns)

    def _closes_later(self, row: Matrix, factors: list[Value]) -> bool:
        later = factors[[each.term for each in factors].index(row.term) + 1 :]
        return any(each.columns and self._is_one(each.columns) for each in later)

    def _is_one(self, size: Term) -> bool:
        return self.sizes.known(size) is ONE

    def _block(self, node: Node) -> Value:
        width = node.label
        entries = [self.matrix(self.value(each)) for each in node.args]
        for at, entry in enumerate(entries):
            self._fit(entry.rows, entries[at - at % width].rows, "a block matrix")
            self._fit(entry.columns, entries[at % width].columns, "a block matrix")
        parts = [each.rows for each in entries[::width]], [each.columns for each in entries[:width]]
        rows, columns = (Term("add", *each) if len(each) > 1 else each[0] for each in parts)
        return Value(Term("block", *(each.term for each in entries), label=width), rows, columns)


def _factors(node: Node) -> list[Node]:
    return [x for each in node.args for x in _factors(each)] if node.op == "product" else [node]


def _transposed(value: Value) -> Value:
    if value.rows is None:
        return value
    return Value(Term("transpose", value.term), value.columns, value.rows)
