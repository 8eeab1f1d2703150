"""Builds a proof step by step. Each step is put to the checker's own facts as it is taken.

A method that fails raises NotProved, and leaves only true facts behind.
"""

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Self

from verify.checker.errors import NotProved
from verify.checker.fields import Fields
from verify.checker.symbolic.language.terms import (
    BINDERS,
    Term,
    bound_names,
    fact,
    substituted,
    subterms,
    total,
)
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.domains import conditions, poles
from verify.checker.symbolic.proofs.facts import FINITE, Facts, difference
from verify.checker.symbolic.proofs.ratios import Ratio
from verify.checker.symbolic.proofs.signs import ALLOWED, REAL, Signs
from verify.checker.symbolic.proofs.steps import rule_parts, run
from verify.search.symbolic.atoms.rewriting import rewrite_atom
from verify.search.symbolic.equations import use_equation
from verify.search.symbolic.polynomials import Writer, atoms_in, degree, lone_atom, nonzero, weight
from verify.search.symbolic.relations import Relation, divided
from verify.search.symbolic.signs.finder import SignFinder
from verify.search.symbolic.signs.splits import next_split
from verify.search.symbolic.work import Work

_DEEPEST_SPLIT = 8
Steps = list[dict[str, Any]]


class Absurd(Exception):
    """The facts contradict each other, so that this branch of the proof is complete."""


class Prover:
    # How to work out a sum, an integral or a limit. The search for those fills it in.
    binder_methods: dict[str, Callable[["Prover", Term], None]] = {}  # noqa: RUF012

    def __init__(self, facts: Facts, work: Work) -> None:
        self.facts, self.work, self.written = facts, work, Writer(facts.ring)
        self.steps: Steps = []
        # Terms whose signs the checker knows, and that may serve to find those of others.
        self.hypotheses: list[Term] = []
        self.relations: dict[int, Relation] = {}
        # The atoms that have been rewritten, or found to stand; and their known bounds.
        self.settled: set[int] = set()
        self.bounds: dict[int, list[Term]] = {}
        # For each family such as x^(k/n), its n and the atoms that are x^(1/n).
        self.families: dict[Any, tuple[int, frozenset[int]]] = {}
        # Why each binder that was tried has no value here.
        self.obstacles: dict[Term, str] = {}
        self.splits_left = _DEEPEST_SPLIT
        # In a limit: what finds the sign that a term ends with.
        self.in_the_end: Callable[[Term], None] | None = None
        # The caller's guesses, by the integral that they are for.
        self.antiderivatives: dict[Term, Term] = {}
        # The parts of the statement, which suggest where to cut a range and what form to aim at.
        self.parts: list[Term] = []
        self._prepared: set[Term] = set()
        self._applied: set[Term] = set()
        self.finder = SignFinder(self)

    def narrower(self, facts: Facts | None = None) -> Self:
        """For a part of the proof with further hypotheses, which `assume` then adds."""
        other = copy.copy(self)
        vars(other).update(_copied(self), in_the_end=None)
        other.facts, other.steps = facts or self.facts.narrower(), []
        other.reconsider()
        return other

    @contextmanager
    def tentatively(self) -> Iterator[None]:
        """If this part of the proof fails, its steps are taken back."""
        before = _copied(self), _copied(self.facts)
        try:
            yield
        except NotProved:
            vars(self).update(before[0], finder=SignFinder(self))
            vars(self.facts).update(before[1])
            raise

    def reconsider(self) -> None:
        """After a new hypothesis, more may be known of each atom that still stands."""
        replaced = {index for index, relation in self.relations.items() if relation.degree == 1}
        binders = {index for index in self.settled if self.written.atom(index).op in BINDERS}
        self.settled = replaced | binders
        self.bounds, self.finder = {}, SignFinder(self)

    def assume(self, facts: Iterable[Term]) -> None:
        facts = list(facts)
        for each in facts:
            self.facts.assume(each)
        self.note(facts)

    def note(self, facts: Iterable[Term]) -> None:
        """Make use of facts that the checker already knows."""
        if self.facts.absurd:
            raise Absurd
        relations = [each for each in facts if each.op in ALLOWED]
        self.hypotheses += [difference(each) for each in relations if each.op != "=="]
        self.finder = SignFinder(self)
        equations = [difference(each) for each in relations if each.op == "=="]
        # Those in plain symbols first, since they change the arguments of the other atoms.
        for equation in sorted(equations, key=_has_functions):
            with suppress(NotProved):
                use_equation(self, equation)

    def learnt(self, *terms: Term) -> None:
        """The checker has been told their signs, by some other means than the finder's."""
        self.hypotheses += terms
        self.finder = SignFinder(self)

    def step(self, name: str, /, **fields: Any) -> None:
        self.work.spend(2)
        step = {"step": name, **fields}
        run(self.facts, Fields({"steps": [step]}, "a step"))
        self.steps.append(step)
        if self.facts.absurd:
            raise Absurd

    def by(self, term: Term, witness: Term) -> None:
        """The term gets the witness's evident signs. They may differ by multiples of relations."""
        gap = self.form(term) - self.form(witness)
        if gap:
            self.settle(gap)
            remainder, _, cofactors = divided(gap.top, self.relations, trace=True)
            if not remainder.is_zero():
                raise NotProved("no exact argument was found")
            scale = Ratio(gap.bottom) ** -1
            witness = total([witness, *(self.written(c * scale) * zero for c, zero in cofactors)])
            self.form(witness)
        # The checker knows a term by its ratio, so the shorter spelling serves as well.
        shortest = min(term, self.written(self.form(term)), key=lambda each: each.size)
        self.form(shortest)
        if not self.facts.learnt(self.form(term)) <= self.facts.signs(witness):
            self.step("by", term=shortest, witness=witness)

    def rule(self, name: str, /, **values: Term) -> list[Term]:
        """The conclusions of a rule, once its premises are shown."""
        premises, general, _ = rule_parts(name)
        conclusions = [substituted(each, values) for each in general]
        key = Term("rule", *conclusions)
        if key not in self._applied or any(each.op == "like" for each in conclusions):
            self.require(*(substituted(each, values) for each in premises))
            for each in conclusions:
                for side in each.args:
                    self.form(side)
                if each.op == "like":
                    self.signs(each.args[1])
            self.step("rule", name=name, **{"with": values})
            self._applied.add(key)
        return conclusions

    def may_use(self, name: str, /, **values: Term) -> bool:
        """Are the rule's premises plain to see?"""
        return all(self.shows(substituted(each, values)) for each in rule_parts(name)[0])

    def form(self, term: Term) -> Ratio:
        """The checker's ratio, once each denominator is shown not to be zero."""
        if term not in self._prepared:
            for arg in () if term.op in BINDERS else term.args:
                self.form(arg)
            if (self.facts.whole_exponent(term) or 0) < 0:
                base = term.args[0]
                self.require(fact(base, "!="))
                if base.free and not self.facts.divides_nonzero(self.facts.form(base).top):
                    self.step("by", term=base, witness=base)
            self._prepared.add(term)
            self.work.spend(weight(self.facts.form(term)))
        return self.facts.form(term)

    def settle(self, ratio: Ratio) -> None:
        """Rewrite each of its atoms, and those that this brings in."""
        waiting, seen = atoms_in(ratio), set[int]()
        while waiting:
            index = waiting.pop()
            if index not in self.settled:
                self.settled.add(index)
                with suppress(NotProved):
                    rewrite_atom(self, index)
                # A finer root may have unsettled what was seen before.
                waiting += [each for each in seen if each not in self.settled]
                seen.discard(index)
            if index not in seen and index in self.relations:
                waiting += [i for i in atoms_in(Ratio(self.relations[index].poly)) if i != index]
            seen.add(index)

    def keep(self, *atoms: Term) -> None:
        """These are not to be rewritten."""
        self.settled.update(index for atom in atoms for index in atoms_in(self.form(atom)))

    def relate(self, atom: Term, zero: Term, *, given: bool = False) -> None:
        """`zero` vanishes, and is from now on used to lower the power of the atom."""
        index, form = lone_atom(self.form(atom)), self.form(zero)
        if index is not None and degree(form.top, index) > 0:
            earlier = self.relations.get(index)
            order = degree(form.top, index)
            self.relations[index] = Relation(zero, form.top, form.bottom, order, given)
            self.finder.relations_changed()
            if earlier and earlier.given:
                use_equation(self, earlier.zero)

    def normal(self, term: Term, *, linear: bool = False) -> Ratio:
        return self.reduced(self.form(term), linear=linear)

    def reduced(self, ratio: Ratio, *, linear: bool = False) -> Ratio:
        """The same value in settled atoms, each below the power at which its relation applies."""
        while True:
            self.work.spend(1 + weight(ratio))
            self.settle(ratio)
            top, bottom = (
                divided(x, self.relations, linear=linear) for x in (ratio.top, ratio.bottom)
            )
            if top.remainder == ratio.top and bottom.remainder == ratio.bottom:
                return ratio
            if bottom.remainder != ratio.bottom and not self.facts.divides_nonzero(
                bottom.remainder
            ):
                self.by(
                    self.written(bottom.remainder),
                    nonzero(self.written(ratio.bottom * bottom.scale)),
                )
            ratio = Ratio(top.remainder * bottom.scale, bottom.remainder * top.scale)

    def tidy(self, term: Term) -> Term:
        return self.written(self.normal(term))

    def guess(self, term: Term) -> Term:
        return self.written(self.guessed(term))

    def guessed(self, term: Term) -> Ratio:
        """Its normal form where no denominator vanishes. Nothing is shown."""
        scratch = self.narrower()
        try:
            for part in subterms(term):
                scratch.assume(poles(part, scratch.facts))
            return scratch.normal(term)
        except Absurd:
            raise NotProved("a denominator is zero") from None

    def signs(self, term: Term, enough: Signs = frozenset()) -> Signs:
        """What can be found of its signs with no cases; the checker then knows it too."""
        self.form(term)
        for linear in (True, False):
            known = self.facts.signs(term)
            if len(known) == 1 or known <= enough:
                break
            found = self.finder.of_ratio(self.normal(term, linear=linear))
            if not known <= found.signs:
                self.by(term, found.witness())
        known = self.facts.signs(term)
        if self.in_the_end and len(known) > 1 and not known <= enough:
            self.in_the_end(term)
        return self.facts.signs(term)

    def is_zero(self, term: Term) -> bool:
        if self.normal(term):
            return False
        self.by(term, total([]))
        return True

    def shows(self, claim: Term) -> bool:
        """With no cases."""
        try:
            for side in claim.args:
                self.form(side)
            if self.facts.holds(claim):
                return True
            if claim.op == "==":
                return self.is_zero(difference(claim))
            if claim.op == "real":
                self.signs(claim.args[0], REAL)
            elif claim.op in ALLOWED:
                self.signs(difference(claim), ALLOWED[claim.op])
            return self.facts.holds(claim)
        except NotProved:
            return False

    def proves(self, claim: Term) -> bool:
        if self.shows(claim):
            return True
        if claim.op not in ALLOWED or not self.splits_left:
            return False
        with suppress(NotProved):
            if split := next_split(self, claim):
                self.by_cases(*split, difference(claim), lambda inner: inner.require(claim))
                return True
        return False

    def require(self, *claims: Term) -> None:
        for claim in claims:
            if not self.proves(claim):
                raise NotProved(f"it is not shown that {text(claim)}")

    def by_cases(
        self, on: Term, relations: Sequence[str], goal: Term, prove: Callable[[Self], Any]
    ) -> None:
        branches = []
        for relation in relations:
            inner = self.narrower()
            inner.splits_left -= 1
            with suppress(Absurd):
                inner.assume([fact(on, relation)])
                prove(inner)
            branches.append({"if": relation, "steps": inner.steps})
        self.step("cases", on=on, goal=goal, branches=branches)

    def work_out(self, binder: Term) -> None:
        self.settle(self.form(binder))

    def require_defined(self, *terms: Term) -> None:
        for part in subterms(*terms):
            if part.op in BINDERS:
                self.work_out(part)
                if self.facts.outcome(part) != FINITE:
                    raise NotProved(self.obstacles.get(part, f"{text(part)} has no finite value"))
            elif part.args and part.op not in ALLOWED and self.facts.value(part) is None:
                self.require(*self.conditions(part))

    def conditions(self, part: Term) -> list[Term]:
        """Those of a power are milder once the sign of its exponent is known."""
        if part.op == "pow":
            self.signs(part.args[1])
        return conditions(part, self.facts)

    def fresh(self, *terms: Term, stem: str) -> str:
        """A name for a new variable, which no binder in the terms will capture."""
        taken = self.facts.names | bound_names(terms)
        return next(name for n in range(10**6) if (name := f"{stem}{n or ''}") not in taken)


def _copied(owner: object) -> dict[str, Any]:
    containers = list | dict | set
    return {k: copy.copy(x) if isinstance(x, containers) else x for k, x in vars(owner).items()}


def _has_functions(term: Term) -> bool:
    return any(part.args and part.op not in ("add", "mul", "pow") for part in subterms(term))
