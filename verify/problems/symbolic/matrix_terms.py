"""verify.Matrix expressions as the checker's terms, by their structure alone."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.checker.symbolic.language.terms import Term, bound_names, fact, symbol
from verify.checker.symbolic.statement import Statement
from verify.formats.expressions import Translator, Unsupported

if TYPE_CHECKING:
    from verify.problems.symbolic.matrix_expression import Matrix

_OPERATIONS = {"sum": "plus", "product": "times"}
_MOVING = {"vector": "vector", "rate": "rate", "integral": "integral", "series": "sum"}
_OF_A_SIZE = ["positive", "integer"]
NOT_A_COEFFICIENT = (
    "the coefficient {} is not built from symbols, rational numbers, pi, square roots and powers "
    "up to 200: put a symbol in its place"
)


def nodes_under(roots: Iterable["Matrix"]) -> list["Matrix"]:
    """Every subexpression once, each after its parts."""
    found: dict[int, Matrix] = {}

    def visit(node: "Matrix") -> None:
        if id(node) not in found:
            for part in node._parts:
                visit(part)
            found[id(node)] = node

    for root in roots:
        visit(root)
    return list(found.values())


class MatrixTranslator:
    """For the matrices of one statement. Unless `strict`, it is only to show them."""

    def __init__(
        self, roots: Iterable["Matrix"], relations: Iterable[Any] = (), *, strict: bool = True
    ) -> None:
        self._nodes, self._strict = nodes_under(roots), strict
        scalars = [node._detail for node in self._nodes if node._kind == "multiple"]
        moving = [node for node in self._nodes if node._kind in _MOVING]
        self.has_functions = bool(moving)
        scalars += [*relations, *(each for node in moving for each in node._detail)]
        self.letters = {node._detail: node for node in self._nodes if node._kind == "letter"}
        if strict:
            symbols = {each for scalar in scalars for each in scalar.free_symbols}
            _require_distinct_names([*self.letters, *(s for s in symbols if s.is_Symbol)])
            sizes = {x.name for node in self._nodes for n in node.shape for x in n.free_symbols}
            for dummy in (x for x in symbols if x.is_Dummy and x.name in sizes):
                raise BadInput(f"a Dummy has the name of the size {dummy.name}: rename it")
        self.scalars = Translator(scalars if strict else [])
        self._sizes: dict[Any, Term] = {}
        self._terms: dict[int, Term] = {}

    def term(self, node: "Matrix") -> Term:
        if id(node) not in self._terms:
            self._terms[id(node)] = self._term(node)
        return self._terms[id(node)]

    def _term(self, node: "Matrix") -> Term:
        parts, kind = list(map(self.term, node._parts)), node._kind
        if kind == "letter":
            return Term(kind, *map(self._size, node.shape), label=node._detail.name)
        if kind in ("identity", "zero"):
            return Term(kind, *map(self._size, node.shape[kind == "identity" :]))
        if kind == "multiple":
            return Term("scale", self._scalar(node._detail), *parts)
        if kind in _MOVING:
            return _moving(_MOVING[kind], parts[0], list(map(self._scalar, node._detail)))
        return Term(_OPERATIONS.get(kind, kind), *parts, label=node._detail)

    def _size(self, size: Any) -> Term:
        if size not in self._sizes:
            self._sizes[size] = Translator([size]).term(size)
        return self._sizes[size]

    def _scalar(self, scalar: Any) -> Term:
        try:
            return (self.scalars if self._strict else Translator([scalar])).term(scalar)
        except (Unsupported, BadInput):
            if self._strict:
                raise BadInput(NOT_A_COEFFICIENT.format(quoted(scalar))) from None
            return symbol(str(scalar))

    def statement(self, claim: Term, given: list[Term], *, real: bool = False) -> Statement:
        """A coefficient that has the name of a size is that size."""
        declared = []
        for letter, node in sorted(self.letters.items(), key=lambda pair: pair[0].name):
            words = [word for word in ("symmetric", "invertible") if getattr(letter, word)]
            declared += [
                Term(x, self.term(node)) for x in (["positive"] if letter.positive else words)
            ]
        sizes = [self._size(size) for node in self._nodes for size in node.shape]
        doubtful = dict.fromkeys(size for size in sizes if not _is_plainly_positive(size))
        given = [*declared, *(fact(size, ">=", 1) for size in doubtful), *given]
        symbols = {name: _OF_A_SIZE for size in sizes for name in sorted(size.free)}
        for name in sorted(frozenset().union(claim.free, *(each.free for each in given))):
            own = self.scalars.properties(name, real=real) if name in self.scalars else []
            symbols[name] = list(dict.fromkeys([*symbols.get(name, []), *own]))
        plain = Statement(claim, tuple(given), (), symbols)
        if not self.has_functions:
            return plain
        # For the unknown scalar functions, and the assumptions of the bound variables.
        inner = self.scalars.statement(Term("true"), [], None)
        names = sorted(bound_names(plain.facts()))
        bound = {name: self.scalars.properties(name, real=True) for name in names}
        bound = {name: words for name, words in bound.items() if words != ["real"]}
        return replace(plain, functions=inner.functions, bound=bound)


def _moving(op: str, matrix: Term, scalars: list[Term]) -> Term:
    if op == "vector":
        return Term(op, matrix, scalars[0], label=int(scalars[1].label.p))
    if op == "rate":
        return Term(op, matrix, *scalars)
    return Term(op, matrix, *scalars[1:], label=scalars[0].label)


def _is_plainly_positive(size: Term) -> bool:
    return size.label > 0 if size.op == "number" else all(map(_is_plainly_positive, size.args))


def _require_distinct_names(things: Iterable[Any]) -> None:
    named: dict[str, Any] = {}
    for thing in things:
        if named.setdefault(thing.name, thing) != thing:
            raise BadInput(
                f"the name {quoted(thing.name)} is declared twice, in different ways: "
                "declare it once, or rename one of the two"
            )
