"""Whether a relation that is not proved is a slip, an imposed equation, or out of reach."""

import re
from dataclasses import dataclass, field
from enum import Enum

from verify.latex.meaning.calculus import SIGNS_OF_SUMS
from verify.latex.meaning.letters import is_usual_scalar, name_of
from verify.latex.meaning.nodes import Node, Relation, marks
from verify.latex.steps import cues
from verify.latex.steps.calls import tried
from verify.latex.steps.premises import Premise, Premises
from verify.latex.steps.refutation import refutation
from verify.latex.steps.screen import FAILS
from verify.latex.steps.shifts import with_ends_split, with_shifts
from verify.latex.steps.trial import MISFIT, PROVED, UNREAD, Outcome, Trial
from verify.result import Result

_LAWLESS = {
    *("a limit", "a gradient", "an optimization", "a partial derivative", "a derivative"),
    *(f"\\operatorname{{{word}}}" for word in "E cov Cov var Var sin cos tan log ln".split()),  # noqa: SIM905
}
_COUNTS = ("k", "m", "n", "p", "K", "M", "N", "T")


class Role(Enum):
    """How sure it is that the author means a relation to follow."""

    # The notation file says so.
    CLAIMED = 1
    # It goes on a chain, or repeats the left side of the row before.
    CHAINED = 2
    # It repeats an earlier left side, or looks like the equation before it rearranged.
    ECHOED = 3
    # It stands alone.
    OPEN = 4
    # It looks like a definition or a condition.
    IMPOSED = 5
    # It was proved, and is still used after a letter in its proof is defined anew.
    RECHECKED = 6


@dataclass(frozen=True)
class Link:
    relation: Relation
    role: Role
    # The words that lead to it.
    words: str = ""
    # Premises that it is likely to use.
    hinted: tuple[Premise, ...] = ()
    ambiguous: bool = False
    # It repeats a left side after words that may bring in another case.
    anew: bool = False


@dataclass(frozen=True)
class Judgement:
    kind: str
    reason: str
    verdict: str | None = None
    suspect: bool = False
    given: list[str] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)
    # The definitions that its proof puts in.
    definitions: tuple[Premise, ...] = ()


def judged(link: Link, premises: Premises) -> Judgement:
    relation = link.relation
    if side := _unread_side(relation):
        return Judgement("unread", f"it holds {side.label.cause}")
    imposed = link.role is Role.IMPOSED
    if imposed and name_of(relation.left) and (relation.sign != "=" or not relation.right.atoms):
        return _premise(relation)
    if relation.sign != "=" and (lone := _lone_part(relation, premises)):
        if imposed or (link.role is Role.OPEN and not cues.derives(link.words)):
            return _premise(relation)
        return Judgement("unread", f"{lone} is on one side only: {_cause(lone)}")
    if not imposed and (found := _from_earlier_bound(relation, premises)):
        return found
    if found := _by_splitting_sums(relation, premises):
        return found
    premises = with_shifts(relation, premises)
    trial, outcome = tried(relation, premises, None if imposed else list(link.hinted))
    if outcome.status == PROVED:
        proof = outcome.given, outcome.results, outcome.attempt.definitions
        return Judgement("step", outcome.reason, "proved", False, *proof)
    if relation.sign != "=" and cues.derives(link.words) and _fails_at_rest(trial, premises):
        return Judgement("step", "it fails even where all that varies is 0", "undecided", True)
    if imposed:
        return _premise(relation)
    if outcome.status == UNREAD:
        return Judgement("unread", f"it holds {outcome.reason}")
    if outcome.status not in (FAILS, MISFIT):
        return Judgement("step", outcome.reason, "undecided")
    return _Failure(link, premises, trial, outcome).judged()


def _fails_at_rest(trial: Trial, premises: Premises) -> bool:
    """Only a notation file can say what varies."""
    return all(map(premises.letters.declaration, trial.claim.atoms)) and trial.fails_at_rest()


def _from_earlier_bound(relation: Relation, premises: Premises) -> Judgement | None:
    """A bound on the same left side need only be compared with the new one."""
    bounds = (x for x in reversed(premises.others) if x.relation.left == relation.left)
    earlier = next((x for x in bounds if x.relation.sign == relation.sign != "="), None)
    if earlier is None or earlier.relation == relation:
        return None
    outcome = tried(Relation(earlier.relation.right, "=", relation.right), premises, None)[1]
    if outcome.status != PROVED:
        return None
    reason, given = "proved, as it equals an earlier bound", [str(earlier), *outcome.given]
    return Judgement("step", reason, "proved", False, given, outcome.results)


def _by_splitting_sums(relation: Relation, premises: Premises) -> Judgement | None:
    if (split := with_ends_split(relation, premises)) == relation:
        return None
    outcome = tried(split, premises, [])[1]
    if outcome.status != PROVED:
        return None
    reason, given = "proved, with an end term split off", [*outcome.given, "the sum has a term"]
    return Judgement("step", reason, "proved", False, given, outcome.results)


def _unread_side(relation: Relation) -> Node | None:
    sides = (relation.left, relation.right)
    return next((x for x in sides if x.op == "opaque" and not x.label.scalar), None)


def _lone_part(relation: Relation, premises: Premises) -> Node | None:
    """One that is not read, and of which nothing is known, so that no trial can succeed."""
    known = frozenset().union(*(each.relation.atoms for each in premises.others))
    lone = (relation.left.atoms ^ relation.right.atoms) - known
    unread = (x for x in lone if x.op != "letter" and not premises.definition(x))
    return None if not relation.right.atoms else min(unread, key=str, default=None)


def _premise(relation: Relation) -> Judgement:
    named = relation.sign == "=" and name_of(relation.left) is not None
    return Judgement("premise", "a definition" if named else "it is taken as the author imposes it")


class _Failure:
    def __init__(self, link: Link, premises: Premises, trial: Trial, outcome: Outcome) -> None:
        self._link, self._trial, self._outcome = link, trial, outcome
        self._premises, self._letters = premises, premises.letters
        claim = trial.claim
        read, *hypotheses = trial.relations(outcome.attempt) if outcome.status == FAILS else [claim]
        self._read = read
        left, right = read.left.atoms, read.right.atoms
        if link.hinted and link.role is Role.ECHOED:
            left, right = premises.atoms_of([link.hinted[0].relation]), read.atoms
        same = claim.left.atoms == claim.right.atoms and not claim.holds("binder")
        self._lost, self._new = (set(), set()) if same else (set(left - right), set(right - left))
        self._unread = premises.unread & (self._lost | self._new)
        # One equation that is read holds all the letters that come and go.
        equations = [each for each in hypotheses if each.sign == "=" == claim.sign]
        self._is_substitution = any(self._lost | self._new <= each.atoms for each in equations)
        # Or one relation does so as it is written, before any definition is put in.
        lone = claim.left.atoms ^ claim.right.atoms
        known = (each.relation for each in premises.others if each.relation.sign != "=")
        bound = any(lone <= each.atoms <= claim.atoms for each in known)
        is_rescaled = bound and bool(lone) and claim.sign != "=" and not claim.holds("binder")
        if is_rescaled:
            self._lost, self._new = set(), set()
        self._explained = frozenset().union(*(each.atoms for each in hypotheses))
        self._known = all(
            self._letters.declaration(x) or str(x) == "\\pi" or x.op != "letter" for x in read.atoms
        )
        # Unread parts of the definitions of declared letters, which the step does not write.
        inner = (x for x in read.atoms - claim.atoms if x.op == "opaque" and self._known)
        self._hidden = {each for each in inner if not each.label.cause.startswith("a sum")}
        if is_rescaled and self._known:
            self._hidden = set(read.atoms)
        if claim.sign == "=" and self._known:
            self._explained |= _altered_sums(self._lost | self._new, self._explained | read.atoms)

    def judged(self) -> Judgement:
        link = self._link
        changed = sorted((self._lost | self._new) - self._explained - self._hidden, key=str)
        if unread := [each for each in changed if each.op != "letter"]:
            if link.role is Role.OPEN and cues.imposes(link.words):
                return _premise(link.relation)
            return Judgement("unread", f"{unread[0]} is on one side only: {_cause(unread[0])}")
        if not self._is_meant_to_follow():
            derived = link.role is Role.CHAINED or (
                link.relation.sign != "=" and link.role is Role.OPEN and cues.derives(link.words)
            )
            if not derived:
                return _premise(link.relation)
            names = ", ".join(map(str, changed[:6]))
            reason = f"no premise that is read relates {names} to the other side"
            return Judgement("step", reason if names else "it does not follow", "undecided")
        if doubt := self._doubt():
            return Judgement("step", f"it fails as it is read, but {doubt}", "undecided")
        return self._suspect()

    def _is_meant_to_follow(self) -> bool:
        link, role = self._link, self._link.role
        misfit = self._outcome.status == MISFIT and (self._known or role is Role.CHAINED)
        if role is Role.CLAIMED or misfit:
            return True
        if role in (Role.CHAINED, Role.RECHECKED):
            # What an unknown definition replaces goes, and something else comes.
            one_way = not (self._lost and self._new) and (link.relation.sign == "=" or self._known)
            one_way &= not link.anew
            return not (self._lost or self._new) or one_way or self._is_substitution
        imposed = cues.imposes(link.words) or (role is Role.OPEN and self._is_to_be_solved())
        # Young's inequality brings in a positive weight.
        weights = all(is_usual_scalar(x) and self._letters.properties(x) for x in self._new)
        weighted = weights and link.relation.sign != "=" and cues.derives(link.words)
        return not (self._lost or (self._new and not weighted) or imposed)

    def _is_to_be_solved(self) -> bool:
        """It has one unknown, or it is between scalars and has no bracket to multiply out."""
        claim = self._trial.claim
        parts = claim.parts()
        bracketed = any(x.op == "sum" for each in parts for x in each.args)
        matrices = any(self._letters.is_solid(each) for each in claim.atoms)
        return len(self._read.atoms) < 2 or not (bracketed or matrices or claim.sign != "=")

    def _doubt(self) -> str:
        """A reason why the reading may be at fault, and not the author."""
        link, claim = self._link, self._trial.claim
        if link.ambiguous:
            return "it is not clear how its rows join"
        if (
            claim.left.holds("binder") != claim.right.holds("binder")
            and self._outcome.attempt.termwise
        ):
            return "a sum may have a value that its terms do not show"
        parts = claim.parts()
        limits = marks(" ".join(each.label.limits for each in parts if each.op == "binder"))
        if limits & set(map(str, claim.left.atoms ^ claim.right.atoms)):
            return "the number of terms in a sum is not read"
        if any(each.op == "number" and each.label.denominator not in (1, 2, 4) for each in parts):
            return "its decimals may be rounded"
        if self._known and link.role is Role.CLAIMED:
            return ""
        if unread := {each for each in self._unread if not self._letters.declaration(each)}:
            return f"the definition of {min(unread, key=str)} is not read"
        for atom in sorted(self._read.atoms - self._hidden, key=str):
            is_sum = atom.op == "opaque" and atom.label.cause.startswith("a sum")
            settled = self._letters.declaration(atom) or (is_sum and self._known)
            if not settled and _may_have_laws(atom) and not self._is_plain(atom):
                return f"{atom} may have properties that are not read"
        if self._known:
            return ""
        if filled := _given_a_value(claim):
            return f"the text may give {filled} a value that is not read"
        if word := cues.excuse(link.words):
            return f'the text may give a reason ("{word}") that is not read'
        if claim.sign != "=" and self._outcome.status == FAILS and not self._are_signs_known():
            return "the signs of its letters are not known: declare them in a notation file"
        return ""

    def _is_plain(self, atom: Node) -> bool:
        """One unread part on both sides is a mere letter, and so is x^* beside a transpose."""
        claim = self._trial.claim
        if str(atom) == "\\mathbf{1}":
            # A vector of ones has laws only beside its length.
            counted = any(str(x) in _COUNTS for x in self._read.atoms)
            kept = atom in claim.left.atoms & claim.right.atoms and claim.holds("transpose")
            return kept and not counted and self._outcome.status == FAILS
        if name := name_of(atom):
            starred = name.sup in ("*", "\\star") and not name.is_capital
            return starred and claim.holds("transpose")
        alone = all(each == atom or name_of(each) for each in self._read.atoms)
        kind = atom.label.cause if atom.op == "opaque" else atom.label
        on_both = claim.sign == "=" and atom in claim.left.atoms & claim.right.atoms
        is_words = kind.startswith("the words") and not re.search(r"const|order|\.|small", kind)
        return alone and on_both and (kind in _LAWLESS or is_words)

    def _are_signs_known(self) -> bool:
        """Of all the letters but vectors."""
        statement = self._trial.stated(self._outcome.attempt).statement
        signed = {each.args[0] for each in statement.given if each.op in ("positive", "at least")}
        squares = [each for each in statement.letters() if each.args[0] is each.args[1]]
        free = [words for words in statement.symbols.values() if words == ["real"]]
        return not free and signed >= set(squares)

    def _may_be_imposed(self) -> bool:
        """A chain may end in a condition, as in `y = 2 a - b = 0`."""
        link = self._link
        if link.role is not Role.CHAINED:
            return link.role is not Role.CLAIMED
        sides = link.relation.left, link.relation.right
        return cues.imposes(link.words) or not all(side.atoms for side in sides)

    def _suspect(self) -> Judgement:
        outcome, trial = self._outcome, self._trial
        if outcome.status == MISFIT:
            return Judgement("step", outcome.reason, "undecided", True)
        reason, given = trial.difference(outcome.attempt), trial.given(outcome.attempt)
        if not self._letters.declared or self._link.role is Role.RECHECKED:
            return Judgement("step", reason, "undecided", True, given)
        if word := cues.excuse(self._link.words):
            remark = f'It is not refuted, as the text may give a reason ("{word}")'
            return Judgement("step", f"{reason}. {remark}", "undecided", True, given)
        if self._may_be_imposed():
            remark = "It is not refuted, as it may be imposed: name it in the notation's claims"
            return Judgement("step", f"{reason}. {remark}", "undecided", True, given)
        result, remark, attempt = refutation(trial, self._premises)
        if result is None or attempt is None:
            return Judgement("step", f"{reason}. {remark}", "undecided", True, given)
        given = trial.given(attempt)
        return Judgement("step", f"{reason}. {remark}", "refuted", True, given, [result])


def _altered_sums(lone: set[Node], others: frozenset[Node]) -> set[Node]:
    """Those beside which another runs over the same range and the same letters."""

    def outline(atom: Node) -> tuple[str, frozenset[Node]]:
        return atom.label.text.split()[0], atom.label.like.atoms

    sums = [each for each in others if each.op == "opaque" and each.label.like]
    return {x for x in sums if x in lone and any(x != y and outline(x) == outline(y) for y in sums)}


def _given_a_value(claim: Relation) -> Node | None:
    """The letter for which a number is put, if the sides differ in nothing else."""
    numbers = {each for each in claim.right.parts() if each.op == "number"}
    for atom in claim.left.atoms - claim.right.atoms:
        if any(claim.left.rewritten({atom: each}.get) == claim.right for each in numbers):
            return atom
    return None


def _cause(atom: Node) -> str:
    return atom.label.cause if atom.op == "opaque" else "a function that is not read"


def _may_have_laws(atom: Node) -> bool:
    """As e^{At} commutes with A, i^2 is -1, and A^* may be an adjoint."""
    name = name_of(atom)
    if name is None:
        return atom.op == "call" or atom.label.cause not in SIGNS_OF_SUMS
    plain_name = name.sup in ("", "-", "+") or name.sup.startswith("(")
    pseudo_inverse = name.sup == "+" and name.is_capital and not name.sub
    special = name.base == "I" or name.base.startswith("d ")
    special |= str(name) in ("i", "j", "d", "\\mathbf{1}")
    return not plain_name or pseudo_inverse or special
