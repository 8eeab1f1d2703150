"""Limits. Each becomes one as a new variable w grows, where a fact holds for all large w."""

import math
from typing import Self

from verify.checker.errors import NotProved, require
from verify.checker.fields import Fields
from verify.checker.symbolic.analysis.derivatives import derivative, smooth_conditions, smoothness
from verify.checker.symbolic.language.terms import (
    INFINITIES,
    INFINITY,
    ONE,
    ZERO,
    Term,
    body_at,
    fact,
    substituted,
    subterms,
    symbol,
)
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.domains import require_defined, require_properties
from verify.checker.symbolic.proofs.facts import FINITE, Facts
from verify.checker.symbolic.proofs.steps import name_in, proof_step, run, term_in


class Eventually(Facts):
    """What holds for all large w, and the limits that are known."""

    def __init__(self, facts: Facts, name: str, *, whole: bool) -> None:
        vars(self).update(vars(facts.narrower()))
        w = self.declare(name)
        self.variable: str | None = name
        for each in (fact(w, ">"), fact(w, ">", 1), Term("whole" if whole else "real", w)):
            self.assume(each)
        self.is_sequence = whole
        self._limits = {self.form(ONE / w).key: ZERO}

    def narrower(self) -> Self:
        """Under a further hypothesis or variable, "for all large w" is no longer the meaning."""
        other = super().narrower()
        other.variable = None
        return other

    def is_fixed(self, term: Term) -> bool:
        return self.variable is not None and self.variable not in term.free

    def limit(self, term: Term) -> Term:
        """A known one, or else by continuity."""
        if self.variable is None or term is symbol(self.variable):
            raise NotProved("a limit is not known")
        if self.is_fixed(term):
            return term
        if known := self._limits.get(self.form(term).key):
            return known
        ends = {arg: self.limit(arg) for arg in term.args}
        self.require(smoothness(term, self.variable, self, ends.__getitem__))
        return term.with_args(map(ends.__getitem__, term.args))

    def holds(self, fact: Term) -> bool:
        if fact.op == "fixed":
            return self.is_fixed(fact.args[0])
        if fact.op == "tends":
            term, end = fact.args
            return self.is_fixed(end) and self.are_equal(self.limit(term), end)
        return super().holds(fact)

    def assume(self, fact: Term) -> None:
        if fact.op != "tends":
            return super().assume(fact)
        require(self.is_fixed(fact.args[1]), "a limit depends on its own variable")
        self._limits[self.form(fact.args[0]).key] = fact.args[1]
        return None


def near(binder: Term, w: Term) -> Term:
    """The variable of a one-sided limit, in terms of w."""
    place = binder.args[1]
    if place in INFINITIES:
        return w if place is INFINITY else -w
    one_sided = binder.op == "limit" and binder.args[2] in (ONE, -ONE)
    require(one_sided, "a limit at a finite place is taken from one side")
    return place + binder.args[2] / w


def reached(body: Term, end: Term) -> list[Term]:
    if end in INFINITIES:
        return [fact(body, ">" if end is INFINITY else "<"), Term("tends", ONE / body, ZERO)]
    return [Term("tends", body, end)]


@proof_step
def limit(facts: Facts, step: Fields) -> None:
    binder, end = term_in(step, "of", op=("limit", "sequence")), term_in(step, "is", "e")
    name, place = name_in(step, "variable"), binder.args[1]
    if place not in INFINITIES:
        facts.require([Term("real", place)])
    inner = Eventually(facts, name, whole=binder.op == "sequence")
    run(inner, step)
    x = near(binder, symbol(name))
    require_properties(inner, facts.bound.get(binder.label, []), x)
    require_defined(inner, body_at(binder, x))
    inner.require(reached(body_at(binder, x), end))
    facts.settle(binder, [end.op] if end in INFINITIES else FINITE)
    if end not in INFINITIES:
        facts.assume(fact(binder, "==", end))


def taylor_conditions(facts: Facts, function: Term, name: str, order: int) -> tuple[list, Term]:
    """That it is smooth at 0, with no term below this order; and the coefficient of that one."""

    def at_zero(term: Term) -> Term:
        return substituted(term, {name: ZERO})

    conditions = smooth_conditions(function, name, facts, at_zero)
    for part in (part for part in subterms(function) if name in part.free):
        # An unknown function is smooth only along the reals.
        slopes = [derivative(arg, name) for arg in part.args] if part.op == "call" else []
        if part.op == "abs" or any(name in slope.free for slope in slopes):
            raise NotProved(f"{text(function)} is not known to be smooth")
        conditions += [Term("real", slope) for slope in slopes]
    for _ in range(order):
        conditions.append(fact(at_zero(function), "=="))
        function = derivative(function, name)
    return conditions, at_zero(function) / math.factorial(order)


@proof_step
def taylor(facts: Facts, step: Fields) -> None:
    """If u tends to 0, then F(u)/u^m tends to the first Taylor coefficient that may not be 0."""
    function, name = term_in(step, "function"), name_in(step, "variable")
    u, order = term_in(step, "at"), step.integer("order", 0, 100)
    conditions, coefficient = taylor_conditions(facts, function, name, order)
    fixed = Term("fixed", substituted(function, {name: ZERO}))
    end = term_in(step, "is")
    facts.require(
        [Term("tends", u, ZERO), Term("real", u), fixed, *conditions, fact(coefficient, "==", end)]
    )
    facts.assume(Term("tends", substituted(function, {name: u}) / u**order, end))


@proof_step
def ratio(facts: Facts, step: Fields) -> None:
    """A sequence tends to 0 if the ratio of neighbours tends to a number inside (-1, 1)."""
    term, factor, end = term_in(step, "of"), term_in(step, "ratio"), term_in(step, "is")
    if not (isinstance(facts, Eventually) and facts.is_sequence and facts.variable is not None):
        raise NotProved("the ratio test is for the limit of a sequence")
    following = substituted(term, {facts.variable: symbol(facts.variable) + 1})
    facts.require([fact(following, "==", factor * term), Term("tends", factor, end)])
    facts.require([Term("real", end), fact(end**2, "<", 1)])
    facts.assume(Term("tends", term, ZERO))
