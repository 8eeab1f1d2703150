"""A claim tried at exact points: for a counterexample, and failing that for support."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import mpmath
from flint import arb

from verify.checker.enclosure import Enclosure
from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import BINDERS, INFINITIES, Term, fact, subterms
from verify.checker.symbolic.language.text import value_text
from verify.checker.symbolic.language.values import Value, enclosure, value
from verify.checker.symbolic.proofs.facts import FINITE, OUTCOMES, difference
from verify.checker.symbolic.proofs.signs import ALLOWED, signs_of_value
from verify.checker.symbolic.proofs.steps import binders_in
from verify.checker.symbolic.scalar import NOUNS, claimed_infinity, one_sided
from verify.checker.symbolic.statement import Statement
from verify.search.symbolic.analysis.bodies import require_body
from verify.search.symbolic.analysis.integrals import any_point, enclose_integral
from verify.search.symbolic.analysis.tails import enclose_series
from verify.search.symbolic.functionals.strategy import bound_somehow
from verify.search.symbolic.scalar.descent import descents
from verify.search.symbolic.scalar.finite import Finite, expanded
from verify.search.symbolic.scalar.points import Sampler, Values
from verify.search.symbolic.scalar.witnesses import AtPoint, Witness, at_point, opposite

_DIGITS, _DIGITS_OF_A_BINDER = 100, 12
_FIRST_TRIALS, _TRIALS, _ANALYTIC_TRIALS, _MOST_EXACT_TRIALS = 3, 120, 8, 16


class Trials:
    def __init__(self, statement: Statement, antiderivatives: Mapping[Term, Term] | None) -> None:
        """With None for the antiderivatives, a side that has no value refutes nothing."""
        self._statement, self._hints = statement, antiderivatives
        self._finite, self._claim = Finite(statement), statement.claim
        self._screen = self._finite.statement
        # What has no value in Arb is worked out at each point.
        binders = binders_in(self._screen.claim)
        self.analytic = any(
            not statement.functions or x.op != "sum" or x.args[2] in INFINITIES for x in binders
        )
        self._sampler = Sampler(self._screen)
        self._points = self._sampler.points(None if self.analytic else self._screen.claim)
        self._gap = (
            difference(self._claim) if self.analytic else expanded(difference(self._screen.claim))
        )
        self._tried: list[Values] = []
        self._exact_trials = self.passed = self.unclear = 0
        # What the last trial saw of a sum or an integral.
        self.remark = ""
        self.values: dict[str, Enclosure] = {}

    def counterexamples(self, *, thorough: bool) -> Iterator[Witness]:
        for values in self._candidates(thorough=thorough):
            if self.analytic:
                before = self.passed
                found = at_point(self._statement, *self._finite.split(values), self._worked_out)
                self.unclear += self.passed == before
            else:
                found = self._evaluated(values)
            if found:
                yield {"counterexample": found}

    def _candidates(self, *, thorough: bool) -> Iterator[Values]:
        if self.analytic:
            yield from islice(self._points, _ANALYTIC_TRIALS * thorough)
            return
        for values in islice(self._points, _TRIALS if thorough else _FIRST_TRIALS):
            self._tried.append(values)
            yield values
        if thorough and self._claim.op != "==":
            counts = self.passed, self.unclear
            yield from descents(self._screen, self._sampler, self._tried)
            self.passed, self.unclear = counts

    def summary(self) -> str:
        digits = _DIGITS_OF_A_BINDER if self.analytic else _DIGITS
        how = f"to {digits} digits" if self._claim.op == "==" else "in Arb"
        if not self._statement.symbols:
            return self.remark or f"it holds {how}"
        return f"it holds {how} at {self.passed} real sample points"

    def _evaluated(self, values: Values) -> Witness | None:
        allowed = ALLOWED[self._claim.op]
        try:
            point = {name: value(number, {}) for name, number in values.items()}
            left, _, gap = (value(term, point) for term in (*self._screen.claim.args, self._gap))
        except NotProved:
            return None
        signs = signs_of_value(gap)
        may_touch = 0 not in allowed and 0 in signs
        if (not signs & allowed or may_touch) and self._exact_trials < _MOST_EXACT_TRIALS:
            self._exact_trials += 1
            if found := at_point(self._statement, *self._finite.split(values), self._broken):
                return found
        close = 0 in allowed and abs(arb(gap)) * 10**_DIGITS < 1 + abs(arb(left))
        holds = signs <= allowed or (bool(signs & allowed) and close)
        self.passed, self.unclear = self.passed + holds, self.unclear + (not holds)
        return None

    def _broken(self, at: AtPoint) -> Witness:
        at.require_meaningful(claim := at(self._claim))
        at.prover.require(opposite(claim))
        return _sides(at, claim) | at.witness()

    def _worked_out(self, at: AtPoint) -> Witness | None:
        at.prover.antiderivatives = {at(key): at(hint) for key, hint in (self._hints or {}).items()}
        claims, holds = one_sided(at(self._claim)), True
        for side, claim in enumerate(claims):
            try:
                extra = self._one_claim(at, claim)
            except NotProved:
                holds = False
                continue
            if extra is not None:
                return at.witness() | extra | ({"side": side} if len(claims) > 1 else {})
        self.passed += holds
        if not holds and len(claims) > 1:
            self.remark = ""
        return None

    def _one_claim(self, at: AtPoint, claim: Term) -> Witness | None:
        """The counterexample's further fields; None if it holds. Raises NotProved if unclear."""
        prover, (left, right), end = at.prover, claim.args, claimed_infinity(claim)
        if left.op not in BINDERS or claim.op != "==":
            for binder in binders_in(claim):
                prover.work_out(binder)
                if prover.facts.outcome(binder) == OUTCOMES:
                    bound_somehow(prover, binder)
            at.require_meaningful(claim)
            if prover.proves(opposite(claim)):
                return _sides(at, claim)
            prover.require(claim)
            return None
        prover.require_defined(right, *subterms(left)[:-1])
        prover.work_out(left)
        if (end or "finite") not in prover.facts.outcome(left):
            require(self._hints is not None, "a side has no value")
            return {}
        if end and prover.facts.outcome(left) == {end}:
            return None
        if prover.facts.outcome(left) == FINITE:
            low = high = prover.tidy(left)
            prover.require(fact(left, "==", low))
        elif left.op == "sum":
            low, high = enclose_series(prover, left)
        else:
            require(left.op == "integral" and not end, "there is no value to compare")
            try:
                low, high = enclose_integral(prover, left)
            except NotProved:
                self._by_quadrature(at, left, value(right, {}))
                return None
        return {} if end else self._compared(at, claim, low, high)

    def _compared(self, at: AtPoint, claim: Term, low: Term, high: Term) -> Witness | None:
        prover, (left, right) = at.prover, claim.args
        for bound, relation in ((low, ">"), (high, "<")):
            prover.form(bound - right)
            if prover.facts.holds(fact(bound, relation, right)):
                prover.by(left - right, (left - bound) + (bound - right))
                return {"between": {"lower": low, "upper": high}}
        ball = arb(value(low, {})).union(arb(value(high, {})))
        require(_are_close(ball, value(right, {})), "the enclosure is too wide")
        self.values = {NOUNS[left.op]: enclosure(ball)}
        self.remark = f"the {NOUNS[left.op]} is in {enclosure(ball)}, as is the closed form"
        return None

    def _by_quadrature(self, at: AtPoint, integral: Term, target: Value) -> None:
        body, *ends = integral.args
        name = at.prover.fresh(integral, stem="x")
        low, high = sorted(ends, key=_approximate)
        inner, x = any_point(at.prover, name, low, high, "<")
        require_body(inner, integral, x)

        def height(x: object) -> object:
            return mpmath.mpf(arb(value(body, {integral.label: arb(x)})).mid())

        with mpmath.workdps(30):
            found, error = mpmath.quad(height, list(map(_approximate, ends)), error=True)
            require(bool(error < 1e-9 * min(1 + abs(found), 1e6)), "quadrature does not converge")
            self.remark = f"quadrature gives {value_text(arb(found))}"
            require(_are_close(arb(found), target), self.remark)


def _sides(at: AtPoint, claim: Term) -> Witness:
    """With their sums and integrals worked out, so that the verdict can show their values."""
    if not binders_in(claim):
        return {}
    sides = dict(zip(("left", "right"), map(at.prover.tidy, claim.args), strict=True))
    equations = map(fact, claim.args, ["==", "=="], sides.values())
    return sides if all(map(at.prover.shows, equations)) else {}


def _approximate(end: Term) -> Any:
    if end in INFINITIES:
        return mpmath.mpf(end.op.replace("oo", "inf"))
    return mpmath.mpf(arb(value(end, {})).mid())


def _are_close(a: Value, b: Value) -> bool:
    digits = _DIGITS_OF_A_BINDER
    return bool(abs(arb(a - b)) * 10**digits <= abs(arb(b)) + arb(10) ** -digits)
