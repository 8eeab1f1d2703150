"""The checker's own expression tree. Nothing is simplified as it is built."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any
from weakref import WeakValueDictionary

from flint import fmpq

from verify.checker.errors import require

# The first argument of each is a body, in which the label is a bound variable.
BINDERS = ("sum", "integral", "limit", "sequence")
_BUILT: WeakValueDictionary[tuple, "Term"] = WeakValueDictionary()


class Term:
    """An operation on arguments. Equal terms are one object, so they compare and hash at once.

    The label is a number's value, a name, a function's name and derivative orders, or a width.
    """

    __slots__ = ("__weakref__", "args", "free", "label", "op", "size")
    op: str
    label: Any
    args: tuple["Term", ...]
    free: frozenset[str]
    size: int

    def __new__(cls, op: str, *args: "Term", label: Any = None) -> "Term":
        key = (op, str(label) if op == "number" else label, args)
        if (term := _BUILT.get(key)) is None:
            term = _BUILT[key] = super().__new__(cls)
            term.op, term.label, term.args = op, label, args
            inside = [arg.free for arg in args]
            if op in BINDERS:
                inside[0] -= {label}
            term.free = frozenset([label] if op == "symbol" else []).union(*inside)
            term.size = 1 + sum(arg.size for arg in args)
        return term

    def with_args(self, args: Iterable["Term"]) -> "Term":
        return Term(self.op, *args, label=self.label)

    def __add__(self, other: Any) -> "Term":
        return Term("add", self, as_term(other))

    def __sub__(self, other: Any) -> "Term":
        return self + -as_term(other)

    def __mul__(self, other: Any) -> "Term":
        return Term("mul", self, as_term(other))

    def __truediv__(self, other: Any) -> "Term":
        return self * as_term(other) ** -1

    def __pow__(self, other: Any) -> "Term":
        return Term("pow", self, as_term(other))

    def __neg__(self) -> "Term":
        return as_term(-self.label) if self.op == "number" else _MINUS_ONE * self


def as_term(value: Any) -> Term:
    return value if isinstance(value, Term) else Term("number", label=fmpq(value))


def symbol(name: str) -> Term:
    return Term("symbol", label=name)


def fact(left: Any, relation: str, right: Any = 0) -> Term:
    return Term(relation, as_term(left), as_term(right))


ZERO, ONE, PI = as_term(0), as_term(1), Term("pi")
_MINUS_ONE = as_term(-1)
INFINITY, MINUS_INFINITY = Term("oo"), Term("-oo")
INFINITIES = (INFINITY, MINUS_INFINITY)


def total(terms: Iterable[Term]) -> Term:
    parts = [term for term in terms if term is not ZERO] or [ZERO]
    return Term("add", *parts) if len(parts) > 1 else parts[0]


def product(terms: Iterable[Term]) -> Term:
    parts = [term for term in terms if term is not ONE] or [ONE]
    return Term("mul", *parts) if len(parts) > 1 else parts[0]


def is_whole_number(term: Term) -> bool:
    return term.op == "number" and term.label.q == 1


def subterms(*roots: Term) -> list[Term]:
    """Each once, after its arguments. Those that hold a bound variable are left out."""
    seen: set[tuple[Term, frozenset[str]]] = set()

    def visit(term: Term, bound: frozenset[str]) -> Iterator[Term]:
        if (term, bound) not in seen:
            seen.add((term, bound))
            for place, arg in enumerate(term.args):
                binds = term.op in BINDERS and place == 0
                yield from visit(arg, bound | {term.label} if binds else bound)
            if not term.free & bound:
                yield term

    return list(dict.fromkeys(term for root in roots for term in visit(root, frozenset())))


def every_part(*roots: Term) -> set[Term]:
    """The subterms, and those that hold a bound variable too."""
    parts = set(subterms(*roots))
    return parts.union(*(every_part(part.args[0]) for part in parts if part.op in BINDERS))


def bound_names(roots: Iterable[Term]) -> set[str]:
    return {part.label for part in every_part(*roots) if part.op in BINDERS}


def substituted(root: Term, values: Mapping[str, Term]) -> Term:
    """All at once. A value never comes under a binder of one of its own symbols."""

    @cache
    def visit(term: Term) -> Term:
        if term.free.isdisjoint(values):
            return term
        if term.op == "symbol":
            return values[term.label]
        if term.op not in BINDERS:
            return term.with_args(map(visit, term.args))
        inside = {name: values[name] for name in term.args[0].free - {term.label} if name in values}
        captured = any(term.label in value.free for value in inside.values())
        require(not captured, "a symbol has the name of a bound variable")
        return term.with_args([substituted(term.args[0], inside), *map(visit, term.args[1:])])

    return visit(root)


def body_at(binder: Term, place: Term) -> Term:
    return substituted(binder.args[0], {binder.label: place})
