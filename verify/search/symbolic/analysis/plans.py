"""A term as a difference T(k + 1) - T(k), plus multiples of the terms of classical series."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from itertools import chain
from math import factorial
from typing import NamedTuple

from flint import fmpq

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.analysis.derivatives import derivative
from verify.checker.symbolic.language.terms import (
    INFINITY,
    ONE,
    ZERO,
    Term,
    as_term,
    body_at,
    fact,
    product,
    substituted,
    total,
)
from verify.checker.symbolic.proofs.ratios import Ratio
from verify.checker.symbolic.proofs.steps import rule_parts
from verify.search.symbolic.analysis.guesses import antidifferences
from verify.search.symbolic.analysis.tables import matches
from verify.search.symbolic.polynomials import atoms_in, coefficients, lone_atom
from verify.search.symbolic.prover import Prover
from verify.search.symbolic.squares.linear import Span

_MOST_SHIFT, _MOST_PLACES = 1000, 4


class NeedsHead(NotProved):
    """So many terms must be added apart, before a classical series serves for the rest."""

    def __init__(self, count: int) -> None:
        super().__init__("no exact sum was found")
        self.count = count


class Classical(NamedTuple):
    times: Term
    rule: str
    values: dict[str, Term]

    def series(self) -> Term:
        return substituted(rule_parts(self.rule)[1][0].args[0], self.values)


@dataclass(frozen=True)
class Plan:
    form: Term = ZERO
    classical: tuple[Classical, ...] = ()

    def __add__(self, other: "Plan") -> "Plan":
        return Plan(total([self.form, other.form]), self.classical + other.classical)

    def term(self, k: Term) -> Term:
        parts = (each.times * body_at(each.series(), k) for each in self.classical)
        return total([substituted(self.form, {k.label: k + 1}) - self.form, *parts])


class Planner:
    """`prover` knows that k is whole and not negative. Its steps are thrown away."""

    def __init__(self, outer: Prover, prover: Prover, k: Term, count: Term) -> None:
        self.outer, self.prover, self.k, self.infinite = outer, prover, k, count is INFINITY
        self.last = count if self.infinite else outer.tidy(count - 1)

    def plans(self, term: Term) -> Iterator[Plan]:
        methods = [self._by_powers, self._by_telescoping, self._by_parts, self._by_table]
        # Partial fractions give values of digamma, which do not turn into a cotangent.
        if any(part.op in ("cot", "tan", "sin", "csc") for part in self.prover.parts):
            methods.insert(0, methods.pop())
        for method in methods:
            try:
                yield from (plan for plan in method(term) if self._fits(plan, term))
            except NeedsHead:
                raise
            except NotProved:
                continue

    def _fits(self, plan: Plan, term: Term) -> bool:
        return self.prover.shows(fact(term, "==", plan.term(self.k)))

    def _at(self, term: Term, place: Term) -> Term:
        return self.prover.guess(substituted(term, {self.k.label: place}))

    def _fixed(self, term: Term) -> Term:
        tidy = self.prover.guess(term)
        require(self.k.label not in tidy.free, "no exact sum was found")
        return tidy

    def _by_powers(self, term: Term) -> Iterator[Plan]:
        """A sum of c/(k + a)^s, perhaps times (-1)^k."""
        prover, plan = self.prover, Plan()
        ratio, sign = prover.normal(term), lone_atom(prover.form((-ONE) ** self.k))
        even, odd = (
            Ratio(ratio.top.subs({sign: x}), ratio.bottom.subs({sign: x})) for x in (1, -1)
        )
        for part, alternating in (((even + odd) / 2, False), ((even - odd) / 2, True)):
            for times, a, s in self._fractions(part) if part else ():
                plan += self._power(times, a, s, alternating)
        yield plan

    def _power(self, times: Term, a: Term, s: Term, alternating: bool) -> Plan:
        if (number := self.prover.facts.value(a)) is not None and not number > 0:
            require(-number < _MOST_SHIFT, "a pole is too far from the first term")
            raise NeedsHead(int(-float(number)) + 1)
        if self.infinite:
            name = "the alternating series of" if alternating else "the series of"
            if s is ONE:
                return Plan(classical=(Classical(times, f"{name} digamma", {"a": a}),))
            return Plan(classical=(Classical(times, f"{name} zeta", {"a": a, "s": s}),))
        require(not alternating, "no exact sum was found")
        x = self.k + a
        return Plan(times * (Term("polygamma", ZERO, x) if s is ONE else -Term("zeta", s, x)))

    def _fractions(self, ratio: Ratio) -> Iterator[tuple[Term, Term, Term]]:
        """(c, a, s) for each c/(k + a)^s."""
        prover, k, written = self.prover, self.k, self.prover.written
        index = lone_atom(prover.form(k))
        assert index is not None
        if others := [
            x for i in atoms_in(ratio) if i != index and k.label in (x := written.atom(i)).free
        ]:
            powers = all(x.op == "pow" and k.label not in x.args[1].free for x in others)
            require(powers, "no exact sum was found")
            term = written(ratio)
            line = prover.guess(term / derivative(term, k.label))
            s = self._fixed(-ONE / derivative(line, k.label))
            a = self._fixed(-s * line - k)
            yield self._fixed(term * (k + a) ** s), a, s
            return
        roots = [
            (root, int(count))
            for factor, count in ratio.bottom.factor()[1]
            for root in self._roots(list(map(written, coefficients(factor, index))))
        ]
        lead = written(coefficients(ratio.bottom, index)[-1])
        for root, order in roots:
            rest = written(ratio.top) / lead / product((k - r) ** m for r, m in roots if r != root)
            for j in range(order):
                yield self._at(rest / factorial(j), root), prover.tidy(-root), as_term(order - j)
                rest = derivative(rest, k.label)

    def _roots(self, parts: list[Term]) -> list[Term]:
        if len(parts) < 3:
            return [self.prover.tidy(-parts[0] / parts[1])] if parts[1:] else []
        require(len(parts) == 3, "no exact sum was found")
        c, b, a = parts
        square = b**2 - a * c * 4
        require(self.prover.shows(fact(square, ">")), "no exact sum was found")
        return [self.prover.tidy((square ** fmpq(1, 2) * way - b) / (a * 2)) for way in (1, -1)]

    def _by_telescoping(self, term: Term) -> Iterator[Plan]:
        prover, tidy = self.prover, self.prover.tidy(term)
        parts = [part for each in (term, tidy) if each.op == "add" for part in each.args]
        if self.k.label not in tidy.free:
            yield Plan(tidy * self.k)
        yield from (Plan(-part) for part in parts if len(parts) <= 8)
        guesses = (antidifferences(each, self.k.label, prover.facts) for each in (term, tidy))
        for guess in chain.from_iterable(guesses):
            with suppress(NotProved):
                yield Plan(prover.guess(guess))

    def _by_table(self, term: Term) -> Iterator[Plan]:
        """Multiples of a classical term, a few places on, and the difference of another."""
        prover, k, ends = self.prover, self.k, (ZERO, self.last)
        for _, rule, values, known in matches(
            self.outer, prover, "sum", term, k, ends, rational=True
        ):
            own = body_at(known.args[0], k)
            shifts = [body_at(known.args[0], k + j) for j in range(_MOST_PLACES)]
            plans = [
                Plan(total(shifts[:j]), (Classical(ONE, rule, values),))
                for j in range(_MOST_PLACES if self.infinite else 1)
            ]
            plans += [Plan(k**j * own) for j in range(1, _MOST_PLACES)] if self.infinite else []
            if weights := self._weights(term / own, [plan.term(k) / own for plan in plans]):
                used_plans = [(weight, plans[number]) for number, weight in weights.items()]
                times = total(weight for weight, plan in used_plans if plan.classical)
                form = total(
                    weight * plan.form for weight, plan in used_plans if plan.form is not ZERO
                )
                yield Plan(
                    prover.guess(form) if self.infinite else ZERO, (Classical(times, rule, values),)
                )
            elif self.infinite and self._weights(term / own, [body_at(known.args[0], k - 1) / own]):
                raise NeedsHead(1)

    def _weights(self, target: Term, columns: list[Term]) -> dict[int, Term] | None:
        """Factors, free of k, that add the columns up to the target; the first alone if it can."""
        prover, index = self.prover, lone_atom(self.prover.form(self.k))
        assert index is not None
        for chosen in (columns[:1], columns):
            with suppress(NotProved):
                ratios = [prover.guessed(each) for each in (target, *chosen)]
                others = {i for ratio in ratios for i in atoms_in(ratio)} - {index}
                if any(self.k.label in prover.written.atom(i).free for i in others):
                    continue
                common = Ratio(reduce(lambda a, b: a * b / a.gcd(b), (x.bottom for x in ratios)))
                wanted, *vectors = (
                    {
                        j: Ratio(c)
                        for j, c in enumerate(coefficients((x * common).top, index))
                        if c != 0
                    }
                    for x in ratios
                )
                span = Span(prover)
                for number, vector in enumerate(vectors):
                    span.add(number, vector)
                if found := span.solution(wanted):
                    return {number: prover.written(weight) for number, weight in found.items()}
        return None

    def _by_parts(self, term: Term) -> Iterator[Plan]:
        require(term.op == "add", "no exact sum was found")
        plans = [next(self.plans(part), None) for part in term.args]
        if all(plans):
            yield sum(filter(None, plans), Plan())
