"""A function, a norm or an optimum has equal values at equal arguments, and that is all."""

from dataclasses import replace

from verify.latex.meaning.letters import name_of
from verify.latex.meaning.nodes import Node, Relation, marks
from verify.latex.steps.premises import Premise, Premises
from verify.latex.steps.trial import PROVED, Outcome, Trial

_MOST_CALLS = 4


def tried(
    claim: Relation, premises: Premises, hinted: list[Premise] | None
) -> tuple[Trial, Outcome]:
    """Calls on the right are first written as those on the left that they are proved to equal."""
    lemmas: list[Outcome] = []
    parts = claim.parts()
    indices = frozenset(each.label.variable for each in parts if each.op == "binder")
    for call in _unmatched(claim.right, claim.left, premises):
        for other in _unmatched(claim.left, claim.right, premises):
            if (found := _arguments_agree(other, call, premises, indices)) is not None:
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
    calls = (each for each in side.atoms - other.atoms if _application(each))
    return sorted((each for each in calls if not premises.definition(each)), key=str)[:_MOST_CALLS]


def _application(atom: Node) -> tuple[object, tuple[Node, ...], frozenset[str]] | None:
    """The function, its arguments, and the letters over which it runs."""
    if atom.op == "call":
        name = name_of(atom)
        return (
            atom.label,
            atom.args,
            frozenset(marks(name.sub if name and name.base == "E" else "")),
        )
    applied = atom.label.applied if atom.op == "opaque" else None
    return (applied.operator, (applied.operand,), applied.bound) if applied else None


def _arguments_agree(
    first: Node, second: Node, premises: Premises, indices: frozenset[str]
) -> list[Outcome] | None:
    one, other = _application(first), _application(second)
    if not (one and other) or one[0] != other[0] or len(one[1]) != len(other[1]):
        return None
    premises = _for_all(one[2] | indices, premises)
    found = []
    for left, right in zip(one[1], other[1], strict=True):
        if left != right:
            found.append(tried(Relation(left, "=", right), premises, [])[1])
            if found[-1].status != PROVED:
                return None
    return found


def _for_all(bound: frozenset[str], premises: Premises) -> Premises:
    """Without those that fix a letter which runs, as `u = K x` does the u of a minimum."""
    if not bound:
        return premises

    def runs(atom: Node) -> bool:
        if atom.op == "letter":
            return atom.label.base.split()[-1] in bound
        return any(map(atom.mentions, bound))

    def is_general(premise: Premise) -> bool:
        if premise.defines:
            return premise.defines.op == "call" or not runs(premise.defines)
        return not any(map(runs, premise.relation.atoms | premises.atoms_of([premise.relation])))

    general = premises.copy()
    general.keep(is_general)
    return general
