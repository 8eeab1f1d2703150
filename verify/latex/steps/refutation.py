"""A counterexample to a suspect step, which must meet every premise that can bear on it."""

from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from verify.latex.meaning.nodes import Node, Relation
from verify.latex.meaning.sizes import Misfit
from verify.latex.steps import algebra
from verify.latex.steps.omissions import occurs, omissions
from verify.latex.steps.premises import Premise, Premises
from verify.latex.steps.trial import Attempt, Trial
from verify.latex.syntax.tokens import Unread
from verify.result import Result


class Refutation(NamedTuple):
    result: Result | None
    # The counterexample, or why there is none.
    remark: str
    attempt: Attempt | None = None


def refutation(trial: Trial, premises: Premises) -> Refutation:
    """A declared letter is as general as declared, if what defines it is not algebra."""
    claim = trial.claim
    if claim.holds("binder"):
        return Refutation(None, "A step that holds a sum is not refuted")
    attempt, atoms = _connected(trial, premises)
    if unknown := sorted(str(x) for x in atoms if not _is_known(x, premises)):
        return Refutation(None, f"It is not refuted, as {unknown[0]} is no declared letter")
    left_out = list(filter(None, map(premises.definition, sorted(atoms, key=str))))
    for each in (*premises.others, *premises.unread_premises):
        if not each.is_algebraic and _is_about(each, atoms):
            left_out.append(each)
    own = _letters(claim, premises) | claim.atoms
    deciding = [each for each in left_out if _may_decide(each, claim.sign, own, premises)]
    # Values for its other letters would meet it at one point only.
    deciding += [x for x in attempt.hypotheses if x.is_universal and x.relation.atoms - own]
    if doubt := next(chain(deciding, omissions(atoms, claim.sign, premises)), None):
        return Refutation(None, f"It is not refuted, as it may rest on {doubt.origin}")
    if fixed := sorted(str(x) for x in atoms if _is_constant_that_varies(x, premises)):
        return Refutation(None, f"It is not refuted, as {fixed[0]} is not declared varying")
    with suppress(Misfit, Unread):
        if (result := algebra.refuted(trial.stated(attempt).statement)) is not None:
            origins = ", ".join(dict.fromkeys(each.origin for each in left_out))
            caveat = f". What is not algebra is not assumed: {origins}" * bool(origins)
            example = f"For example, {algebra.unquoted(result.reason)}"
            return Refutation(result, example + caveat, attempt)
    return Refutation(None, "No exact values were found that meet its premises and break it")


def _is_known(atom: Node, premises: Premises) -> bool:
    return bool(premises.letters.declaration(atom)) or str(atom) == "\\pi"


def _is_constant_that_varies(atom: Node, premises: Premises) -> bool:
    """It has a dot or a time, which the declaration of its letter does not allow for."""
    declared = premises.letters.declared
    if atom.op != "letter" or atom.label in declared or atom.label.stem not in declared:
        return False
    return "varying" not in declared[atom.label.stem].properties


def _letters(relation: Relation, premises: Premises) -> frozenset[Node]:
    return relation.mapped(lambda side: premises.expanded(side, algebraic=True)).atoms


def _connected(trial: Trial, premises: Premises) -> tuple[Attempt, frozenset[Node]]:
    """With the premises that share a letter with it, or with one of those, and so on."""
    atoms, chosen = _letters(trial.claim, premises), []
    waiting = {x: _letters(x.relation, premises) for x in premises.others if x.is_algebraic}
    while near := [x for x, own in waiting.items() if _bears(x, own, atoms, trial.claim)]:
        chosen += near
        atoms = atoms.union(*map(waiting.pop, near))
    return trial.with_definitions(tuple(chosen), algebraic=True), atoms


def _bears(premise: Premise, own: frozenset[Node], atoms: frozenset[Node], claim: Relation) -> bool:
    """Weak inequalities may force an equation, as `a \\le b \\le a` does. Strict ones cannot."""
    if claim.sign == "=" and premise.relation.sign in ("<", ">"):
        return bool(own) and own <= atoms
    return not own.isdisjoint(atoms)


def _is_about(premise: Premise, atoms: frozenset[Node]) -> bool:
    return premise.defines in atoms if premise.defines else bool(premise.relation.atoms & atoms)


def _may_decide(premise: Premise, sign: str, own: frozenset[Node], premises: Premises) -> bool:
    """As the sum of the powers of q does of `s = 1 + q s`, or a mere number of its letter."""
    if sign == "=" != premise.relation.sign or not _is_about(premise, own):
        return False
    text = str(premise.relation)
    written = [atom for atom in own if occurs(str(atom), text)]
    declared = [name for name in premises.letters.declared if occurs(str(name), text)]
    return len(written) > 1 or len(written) == len(declared) == 1
