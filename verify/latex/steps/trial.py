"""One relation against the premises: the fewest that it needs, and the checker's verdict."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain

from verify.latex.meaning.calculus import SIGNS_OF_SUMS, resting, sums_as_letters, term_by_term
from verify.latex.meaning.letters import SIGNS
from verify.latex.meaning.nodes import Node, Relation
from verify.latex.meaning.sizes import Misfit
from verify.latex.meaning.statements import Reading, Stated, stated
from verify.latex.steps import algebra
from verify.latex.steps.premises import Premise, Premises, with_definitions
from verify.latex.steps.screen import FAILS, HOLDS, is_broken, screen
from verify.latex.syntax.tokens import Unread
from verify.result import Result

PROVED, MISFIT, UNREAD = "proved", "misfit", "unread"
# How many of the wider premises are tried one by one: for an inequality, and for an equation.
_MOST_ALONE = (1, 3)
_MOST_DIRECT, _MOST_STAGES = 3, 7
# In terms of the checker: alone, and with an equation among its hypotheses.
_LARGEST_INEQUALITY, _LARGEST_WITH_EQUATION = 600, 200
# An order of magnitude, a constant with no name, an open end, a placeholder, or either sign.
_INDEFINITE = re.compile(
    r"^(?:\\mathcal\{O\}|O|o)\(|const|h\.o\.t|\\dots[)\]]|\((?:\\star|\*|\\bullet)\)|\\pm|\\mp"
)
_OTHER_READINGS = {
    Reading(
        commuting=True
    ): "it holds if its capitals are scalars: declare them in a notation file",
    Reading(single=True): "it holds if its sides are 1 x 1: declare the shapes in a notation file",
}


@dataclass(frozen=True)
class Attempt:
    definitions: tuple[Premise, ...] = ()
    hypotheses: tuple[Premise, ...] = ()
    termwise: bool = False
    reading: Reading = field(default_factory=Reading)
    # An inequality is put as an equation, which is easier to prove where it holds.
    equal: bool = False


@dataclass
class Outcome:
    # PROVED, MISFIT, UNREAD, or what the screen says of a relation that is not proved.
    status: str
    reason: str = ""
    given: list[str] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)
    # Where it fails: the attempt with the most premises that can be met.
    attempt: Attempt = field(default_factory=Attempt)


class Trial:
    def __init__(self, claim: Relation, premises: Premises, hinted: list[Premise] | None) -> None:
        """With `hinted` None, it is likely to be imposed, and few premises are tried."""
        self.claim, self._premises = claim, premises
        close, wide = premises.bearing_on(premises.atoms_of([claim]))
        if hinted is None:
            close, wide = close if claim.sign == "=" else [], []
        self._close = [x for x in dict.fromkeys([*(hinted or ()), *close]) if self._may_help(x)]
        self._wide = [x for x in wide if self._may_help(x) and x not in self._close]
        # Those that need no definition to be put in.
        self._direct = [
            each
            for each in reversed(premises.others)
            if self._may_help(each) and frozenset() < each.relation.atoms <= claim.atoms
        ][:_MOST_DIRECT]
        self._close = list(dict.fromkeys([*self._direct, *self._close]))
        self._screened: dict[Attempt, tuple[str, str]] = {}
        self._stated: dict[Attempt, Stated] = {}

    def _may_help(self, premise: Premise) -> bool:
        return self.claim.sign != "=" or premise.relation.sign == "="

    def outcome(self) -> Outcome:
        unproved, failed, obstacles = None, None, []
        for attempt in self._attempts():
            status, why = self._screen(attempt)
            if status == HOLDS:
                found = self._proved(attempt)
                if found.status == PROVED:
                    return found
                if self._is_broken(attempt):
                    status = FAILS
                elif unproved:
                    break
                else:
                    unproved = found
                    continue
            if status == FAILS:
                # A failure term by term says more, if both sides have the same sums.
                if attempt.termwise and not self._has_same_sums(attempt):
                    continue
                failed = max(
                    attempt, failed or attempt, key=lambda x: (x.termwise, len(x.hypotheses))
                )
            elif status == MISFIT and attempt == Attempt(termwise=True):
                failed, obstacles = None, [Outcome(status, why)]
                break
            elif not attempt.termwise and not attempt.hypotheses:
                obstacles.append(
                    Outcome(status, why or "no values were found at which it is defined")
                )
        if unproved:
            return unproved
        for reading, reason in _OTHER_READINGS.items():
            other = replace(failed or Attempt(), reading=reading)
            if self._screen(other)[0] == HOLDS and not self._is_broken(other):
                return Outcome(HOLDS, reason)
        if failed is None:
            return obstacles[0]
        # It is not shown to fail with its definitions.
        if obstacles and obstacles[-1].status != MISFIT:
            return obstacles[-1]
        return Outcome(FAILS, attempt=failed)

    def _is_broken(self, attempt: Attempt) -> bool:
        return self.claim.sign != "=" and is_broken(self.stated(attempt).statement)

    def _has_same_sums(self, attempt: Attempt) -> bool:
        claim = self.relations(attempt)[0]
        lone = claim.left.atoms ^ claim.right.atoms
        return not any(each.op == "opaque" and each.label.cause in SIGNS_OF_SUMS for each in lone)

    def _attempts(self) -> Iterator[Attempt]:
        close = tuple(self._close)
        groups = [(), *((each,) for each in close), close]
        groups += [(each,) for each in self._wide[: _MOST_ALONE[self.claim.sign == "="]]]
        groups += [(*close, *self._wide)]
        direct = [Attempt((), (each,)) for each in self._direct]
        for attempt in chain(
            [Attempt()], direct, map(self.with_definitions, dict.fromkeys(groups))
        ):
            if attempt in self._screened:
                continue
            yield attempt
            if self._expanded(self.claim, attempt).holds("binder"):
                yield replace(attempt, termwise=True)

    def with_definitions(
        self, hypotheses: tuple[Premise, ...], *, algebraic: bool = False
    ) -> Attempt:
        used: dict[Node, Premise] = {}
        for relation in (self.claim, *(each.relation for each in hypotheses)):
            relation.mapped(lambda side: self._premises.expanded(side, used, algebraic=algebraic))
        return Attempt(tuple(used.values()), hypotheses)

    def _expanded(self, relation: Relation, attempt: Attempt) -> Relation:
        table = {each.defines: each for each in attempt.definitions}
        return relation.mapped(lambda x: with_definitions(x, table.get, self._premises.varies))

    def relations(self, attempt: Attempt) -> list[Relation]:
        """The claim and then the hypotheses, with definitions put in and no sum left."""
        found = [
            self._expanded(x, attempt)
            for x in (self.claim, *(y.relation for y in attempt.hypotheses))
        ]
        found[0] = replace(found[0], sign="=") if attempt.equal else found[0]
        if any(map(self._hides_an_index, found)):
            raise Unread("a letter whose definition depends on the index of a sum")
        if any(map(_defines_an_index, found)):
            raise Unread("the variable of a sum or an integral, which is also defined outside it")
        if attempt.termwise and self.claim.sign in ("<", ">"):
            raise Unread("a strict inequality between sums")
        if attempt.termwise and any(each.holds("binder") for each in found[1:]):
            raise Unread("a premise about a whole sum")
        rule = term_by_term if attempt.termwise else sums_as_letters
        return [each.mapped(lambda side: rule(side, self._premises.varies)) for each in found]

    def _hides_an_index(self, relation: Relation) -> bool:
        return any(
            self._premises.mentions(atom, part.label.variable)
            for part in relation.parts()
            if part.op == "binder" and part.label.variable != "t"
            for atom in part.atoms
            if not atom.mentions(part.label.variable)
        )

    def stated(self, attempt: Attempt) -> Stated:
        if attempt not in self._stated:
            claim, *given = self.relations(attempt)
            self._stated[attempt] = stated(claim, given, self._premises.letters, attempt.reading)
        return self._stated[attempt]

    def _screen(self, attempt: Attempt) -> tuple[str, str]:
        if attempt not in self._screened:
            try:
                self._screened[attempt] = screen(self.stated(attempt).statement), ""
            except (Misfit, Unread) as error:
                self._screened[attempt] = (
                    MISFIT if isinstance(error, Misfit) else UNREAD,
                    str(error),
                )
        return self._screened[attempt]

    def _least(self, attempt: Attempt) -> Attempt:
        """Each premise and property is left out in turn, if the relation holds without it."""

        def shed(smaller: Attempt) -> Attempt:
            return smaller if self._screen(smaller)[0] == HOLDS else attempt

        for each in reversed(attempt.hypotheses):
            attempt = shed(replace(attempt, hypotheses=_without(attempt.hypotheses, each)))
        for each in attempt.definitions:
            attempt = shed(replace(attempt, definitions=_without(attempt.definitions, each)))
        # An inequality or a root may need a sign at values that no draw hits.
        rooted = any(each.holds("root") for each in self.relations(attempt))
        ordered = self.claim.sign != "=" and not attempt.equal
        for word in (*SIGNS * (not rooted and not ordered), "invertible", "symmetric"):
            for own in [x for x in self.stated(attempt).properties if x[1] == word]:
                reading = replace(attempt.reading, without=attempt.reading.without | {own})
                attempt = shed(replace(attempt, reading=reading))
        return attempt

    def _proved(self, full: Attempt) -> Outcome:
        if self.claim.sign in ("<=", ">=") and self._screen(replace(full, equal=True))[0] == HOLDS:
            full = replace(full, equal=True)
        attempt = self._least(full)
        claim, *given = self.relations(attempt)
        if doubt := self._misreading([claim, *given]):
            return Outcome(HOLDS, f"it holds as it is read, but {doubt}")
        statement = self.stated(attempt).statement
        equations = any(each.sign == "=" for each in given)
        largest = _LARGEST_WITH_EQUATION if equations else _LARGEST_INEQUALITY
        large = len(given) > 1 or sum(x.size for x in statement.facts()) > largest
        if claim.sign != "=" and statement.letters() and large:
            return Outcome(
                HOLDS, "it holds on random values, but is too large a search for squares"
            )
        result = algebra.proved(statement)
        signed = replace(attempt, reading=full.reading)
        if not result.proved and attempt != signed and claim.sign == "=":
            attempt, result = signed, algebra.proved(self.stated(signed).statement)
        if not result.proved:
            return Outcome(HOLDS, f"it holds on random values, but {result.reason}")
        needed = self.given(attempt) + algebra.conditions(result)
        how = "proved term by term" if attempt.termwise else "proved"
        return Outcome(PROVED, how + ", with equality" * attempt.equal, needed, [result], attempt)

    def _misreading(self, relations: list[Relation]) -> str:
        """Why a part may not be the one real value that the algebra takes it for."""
        for atom in sorted(frozenset().union(*(each.atoms for each in relations)), key=str):
            if self._premises.letters.declaration(atom):
                continue
            if atom.op != "letter" and _INDEFINITE.search(str(atom)):
                return f"{atom} may stand for something else in each place"
            ordered = relations[0].sign != "=" and not self.claim.holds("binder")
            if ordered and str(atom) in ("i", "j"):
                return f"{atom} may be the imaginary unit"
        return ""

    def given(self, attempt: Attempt) -> list[str]:
        found = self.stated(attempt)
        premises = map(str, (*attempt.definitions, *attempt.hypotheses))
        signs = [text for (atom, _), text in found.properties.items() if atom.op != "opaque"]
        parts = self.claim.parts()
        constants = [
            x for each in parts if each.op == "rate" for x in self._premises.constants(each)
        ]
        taken = [f"{x} scalar" for x in found.scalars] + [f"{x} constant" for x in constants]
        return list(dict.fromkeys([*premises, *signs, *found.inverted, *taken]))

    def difference(self, attempt: Attempt) -> str:
        """The shortest that is found, as the definitions of the lone letters are put in."""
        if self.claim.sign != "=":
            return "it fails on random values"
        found = []
        groups = [(), *((each,) for each in attempt.hypotheses[:_MOST_DIRECT])]
        for hypotheses in groups:
            for definitions in self._stages(hypotheses):
                termwise = attempt.termwise and self.claim.holds("binder")
                simple = Attempt(definitions, hypotheses, termwise, Reading(matrices=True))
                with suppress(Misfit, Unread):
                    found.append(algebra.difference(self.stated(simple).statement))
        shortest = min(filter(None, found), key=len, default="the sides differ on random values")
        if self._screen(replace(attempt, reading=Reading(symmetric=True)))[0] == HOLDS:
            return f"{shortest}; it would hold if every square letter were symmetric"
        return shortest

    def _stages(self, hypotheses: tuple[Premise, ...]) -> Iterator[tuple[Premise, ...]]:
        """More and more definitions: each time, of the letters that are on one side only."""
        chosen: tuple[Premise, ...] = ()
        for _ in range(_MOST_STAGES):
            claim = self._expanded(self.claim, Attempt(chosen))
            sides = claim.left.atoms, claim.right.atoms
            lone = sides[0] ^ sides[1]
            if hypotheses and not all(sides):
                lone ^= self._expanded(hypotheses[0].relation, Attempt(chosen)).atoms
            found = filter(None, map(self._premises.definition, sorted(lone, key=str)))
            new = [
                x for x in found if x not in chosen and (x.is_algebraic or claim.holds("binder"))
            ]
            # The bare sides say nothing, if one is a defined letter or holds a derivative.
            whole = self.claim.left, self.claim.right
            due = [x for x in new if x.defines in whole or "\\dot{" in str(x.defines)]
            if not due:
                yield chosen
            # One that brings in no other letter is likely to be the one that is meant.
            new = due or [x for x in new if x.relation.atoms <= claim.atoms] or new
            if not new:
                return
            chosen = (*chosen, *new)

    def fails_at_rest(self) -> bool:
        """Where all that varies is 0, which is a solution whatever else is meant to hold."""
        varies = self._premises.varies

        def at_rest(relation: Relation) -> Relation:
            return relation.mapped(lambda side: resting(side, varies))

        with suppress(Misfit, Unread):
            close = tuple(each for each in self._close if each.is_algebraic)
            claim, *given = self.relations(self.with_definitions(close, algebraic=True))
            if any(map(varies, claim.atoms)):
                letters = self._premises.letters
                found = stated(at_rest(claim), list(map(at_rest, given)), letters, Reading())
                return screen(found.statement, everywhere=True) == FAILS
        return False


def _defines_an_index(relation: Relation) -> bool:
    """As `k = 1` would, if it were put into a sum over k."""
    return any(
        inner.op == "defined" and str(inner.args[0]) == part.label.variable
        for part in relation.parts()
        if part.op == "binder"
        for inner in part.parts()
    )


def _without(premises: tuple[Premise, ...], one: Premise) -> tuple[Premise, ...]:
    return tuple(each for each in premises if each != one)
