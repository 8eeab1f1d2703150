"""A function that is not understood has equal values at equal arguments, and that is all."""

from dataclasses import replace

from verify.latex.meaning.nodes import Node, Relation
from verify.latex.steps.premises import Premise, Premises
from verify.latex.steps.trial import PROVED, Outcome, Trial

_MOST_CALLS = 4


def tried(
    claim: Relation, premises: Premises, hinted: list[Premise] | None
) -> tuple[Trial, Outcome]:
    """Calls on the right are first written as those on the left that they are proved to equal."""
    lemmas: list[Outcome] = []
    for call in _unmatched(claim.right, claim.left, premises):
        for other in _unmatched(claim.left, claim.right, premises):
            if (found := _arguments_agree(other, call, premises)) is not None:
                claim = replace(claim, right=claim.right.rewritten({call: other}.get))
                lemmas += found
                break
    trial = Trial(claim, premises, hinted)
    outcome = (
        Outcome(PROVED)
        if lemmas and claim.left == claim.right and "=" in claim.sign
        else trial.outcome()
    )
    if lemmas and outcome.status == PROVED:
        outcome.reason = "proved, as the arguments of a function are equal"
        outcome.results = [x for each in (*lemmas, outcome) for x in each.results]
        outcome.given = list(dict.fromkeys(x for each in (*lemmas, outcome) for x in each.given))
    return trial, outcome


def _unmatched(side: Node, other: Node, premises: Premises) -> list[Node]:
    calls = (each for each in side.atoms - other.atoms if each.op == "call")
    return sorted((each for each in calls if not premises.definition(each)), key=str)[:_MOST_CALLS]


def _arguments_agree(first: Node, second: Node, premises: Premises) -> list[Outcome] | None:
    if first.label != second.label or len(first.args) != len(second.args):
        return None
    found = []
    for left, right in zip(first.args, second.args, strict=True):
        if left != right:
            found.append(tried(Relation(left, "=", right), premises, [])[1])
            if found[-1].status != PROVED:
                return None
    return found
