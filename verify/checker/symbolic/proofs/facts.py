"""What is known at a point that meets the hypotheses, and what follows from it with no witness.

Every scalar term has a complex value at every point: 0^c is 0 unless c = 0, and a function has
some fixed value outside its domain. Whether a term is defined is asked apart.
"""

import copy
from collections.abc import Iterable
from contextlib import suppress
from functools import reduce
from operator import add, mul
from typing import Self

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.syntax import SIGNATURES
from verify.checker.symbolic.language.terms import BINDERS, ZERO, Term, symbol
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.language.values import NoValue, Value, value
from verify.checker.symbolic.proofs.ratios import Poly, Ratio, Ring, used
from verify.checker.symbolic.proofs.signs import (
    ALLOWED,
    ANY,
    NULL,
    REAL,
    Signs,
    plus,
    raised,
    signs_of_value,
    times,
)

# What may come of a sum, an integral or a limit. "none" is no value at all.
OUTCOMES = frozenset({"finite", "oo", "-oo", "none"})
FINITE = frozenset({"finite"})
Properties = dict[str, list[str]]


class Facts:
    def __init__(self, atoms: int, bound: Properties, functions: Properties) -> None:
        self.ring = Ring(atoms)
        # What was declared of bound variables, and of unknown functions.
        self.bound, self.functions = bound, functions
        self.names: set[str] = set()
        # The facts contradict each other: no point meets them.
        self.absurd = False
        self.outcomes: dict[Term, frozenset[str]] = {}
        # For the verdict's wording, from all of the proof: why a value is lacking, and the
        # classical formulas that were used.
        self.remarks: list[str] = []
        self.classical: list[str] = []
        self._values: dict[Term, Value] = {}
        self._forms: dict[Term, Ratio] = {}
        self._learnt: dict[str, Signs] = {}
        self._evident: dict[Term, Signs] = {}
        self._whole: set[str] = set()
        self._nonzero: list[Poly] = []

    def narrower(self) -> Self:
        """A copy, to which further hypotheses may be added."""
        other = copy.copy(self)
        for name, content in vars(self).items():
            if name not in ("ring", "remarks", "classical", "_values"):
                setattr(other, name, copy.copy(content))
        return other

    def declare(self, name: str) -> Term:
        require(name not in self.names, f"the variable {text(symbol(name))} is not new")
        self.names.add(name)
        return symbol(name)

    def form(self, term: Term) -> Ratio:
        """A ratio with the term's value, whose denominator is not zero."""
        if term not in self._forms:
            require(term.free <= self.names, "a term holds a symbol that is not declared")
            self._forms[term] = self._form(term)
        return self._forms[term]

    def _form(self, term: Term) -> Ratio:
        if term.op == "number":
            return self.ring.number(term.label)
        require(SIGNATURES[term.op][0] == "s", f"'{term.op}' is not a finite scalar")
        args = [] if term.op in BINDERS else list(map(self.form, term.args))
        if term.op in ("add", "mul"):
            return reduce(add if term.op == "add" else mul, args)
        if (exponent := self.whole_exponent(term)) is not None:
            if exponent < 0 and not self.is_nonzero(term.args[0]):
                raise NotProved(f"it is not shown that {text(term.args[0])} != 0")
            if args[0].can_raise(exponent):
                return args[0] ** exponent
        return self.ring.atom(term, *args)

    def whole_exponent(self, term: Term) -> int | None:
        exponent = self.form(term.args[1]).rational if term.op == "pow" else None
        return int(exponent.p) if exponent is not None and exponent.q == 1 else None

    def is_nonzero(self, term: Term) -> bool:
        return self.divides_nonzero(self.form(term).top) or 0 not in self.signs(term)

    def divides_nonzero(self, poly: Poly) -> bool:
        """Each of its factors is a factor of something that is not zero."""
        for known in self._nonzero:
            while not poly.is_constant() and not (common := poly.gcd(known)).is_constant():
                poly /= common
        return poly.is_constant() and not poly.is_zero()

    def signs(self, term: Term) -> Signs:
        """Holds its sign: by what was learnt of it, by its arguments' signs, and by Arb."""
        if self.absurd:
            return frozenset()
        if term not in self._evident:
            self._evident[term] = self._signs(term)
        return self._evident[term]

    def _signs(self, term: Term) -> Signs:
        form = self.form(term)
        found = self.learnt(form)
        if form.rational is not None:
            return found
        if term.op in ("add", "mul"):
            found &= reduce(plus if term.op == "add" else times, map(self.signs, term.args))
        elif (exponent := self.whole_exponent(term)) is not None:
            found &= raised(self.signs(term.args[0]), exponent)
        if len(found) > 1 and (number := self.value(term)) is not None:
            found &= signs_of_value(number)
        return found

    def learnt(self, form: Ratio) -> Signs:
        if form.rational is not None:
            return signs_of_value(form.rational)
        key, way = form.direction
        return times(self._learnt.get(key, ANY), frozenset({way}))

    def value(self, term: Term) -> Value | None:
        if not term.free:
            with suppress(NoValue):
                return value(term, {}, self._values)
        return None

    def learn(self, term: Term, signs: Signs) -> None:
        form, signs = self.form(term), signs & self.signs(term)
        self._evident.clear()
        if not signs:
            self.absurd = True
        elif form.rational is None:
            key, way = form.direction
            self._learnt[key] = times(signs, frozenset({way}))
            if 0 not in signs and not self.divides_nonzero(form.top):
                self._nonzero.append(form.top)

    def is_whole(self, term: Term) -> bool:
        form = self.form(term)
        if form.key in self._whole:
            return True
        if form.bottom.is_one() and all(factor.q == 1 for factor in form.top.coeffs()):
            atoms = (Ratio(self.ring.context.gen(index)) for index in used(form.top))
            if all(atom.key in self._whole for atom in atoms):
                return True
        return term.op in ("add", "mul") and all(map(self.is_whole, term.args))

    def holds(self, fact: Term) -> bool:
        match fact.op:
            case "true":
                return True
            case "real":
                return self.signs(fact.args[0]) <= REAL
            case "whole":
                return self.absurd or self.is_whole(fact.args[0])
            case "!=":
                return self.is_nonzero(difference(fact))
        return fact.op in ALLOWED and self.signs(difference(fact)) <= ALLOWED[fact.op]

    def require(self, facts: Iterable[Term]) -> None:
        for fact in facts:
            if not self.holds(fact):
                raise NotProved(f"it is not shown that {text(fact)}")

    def assume(self, fact: Term) -> None:
        match fact.op:
            case "real":
                self.learn(fact.args[0], REAL)
            case "whole":
                self.learn(fact.args[0], REAL)
                self._whole.add(self.form(fact.args[0]).key)
            case "like":
                self.require([Term("real", fact.args[1])])
                self.learn(fact.args[0], self.signs(fact.args[1]))
            case "exists":
                self.settle(fact.args[0], FINITE)
            case relation if relation in ALLOWED:
                self.learn(difference(fact), ALLOWED[relation])

    def outcome(self, binder: Term) -> frozenset[str]:
        return self.outcomes.get(binder, OUTCOMES)

    def settle(self, binder: Term, outcomes: Iterable[str]) -> None:
        self.form(binder)
        self.outcomes[binder] = self.outcome(binder).intersection(outcomes)

    def are_equal(self, left: Term, right: Term) -> bool:
        return left is right or self.signs(left - right) <= NULL


def difference(fact: Term) -> Term:
    left, right = fact.args
    return left if right is ZERO else left - right
