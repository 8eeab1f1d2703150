"""What sums and integrals share: a linear combination of them, bounded term by term."""

from collections.abc import Iterable

from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.symbolic.language.terms import Term, body_at, total
from verify.checker.symbolic.proofs.domains import require_defined, require_properties
from verify.checker.symbolic.proofs.facts import FINITE, Facts
from verify.checker.symbolic.proofs.signs import NULL, Signs, plus
from verify.checker.symbolic.proofs.steps import term_in

Parts = list[tuple[Term, Term]]


def read_parts(facts: Facts, step: Fields, op: str) -> Parts:
    parts = [
        (term_in(each, "times"), term_in(each, "of", op=(op,))) for each in step.parts("parts")
    ]
    facts.form(combined(parts))  # so that none of them holds the variable that comes next
    return parts


def combined(parts: Parts) -> Term:
    return total(factor * binder for factor, binder in parts)


def defined_body(facts: Facts, binder: Term, place: Term) -> Term:
    """sympy has used what was declared of the variable, so the place must meet that too."""
    require_properties(facts, facts.bound.get(binder.label, []), place)
    require_defined(facts, body_at(binder, place))
    return body_at(binder, place)


def conclude(facts: Facts, parts: Parts, rest: Signs, change: Term, *, maybe_empty: bool) -> None:
    """The combination, less `change`, accumulates terms whose signs are `rest`.

    If they vanish, the first of its parts exists because the others do.
    """
    if parts and rest <= NULL and facts.is_nonzero(parts[0][0]):
        require_existing(facts, [binder for _, binder in parts[1:]])
        facts.settle(parts[0][1], FINITE)
    require_existing(facts, [binder for _, binder in parts])
    facts.learn(combined(parts) - change, plus(rest, rest) | (NULL if maybe_empty else Signs()))


def require_existing(facts: Facts, binders: Iterable[Term]) -> None:
    require(all(facts.outcome(each) == FINITE for each in binders), "a value is not shown to exist")


def opposite(outcomes: Iterable[str]) -> set[str]:
    return {{"oo": "-oo", "-oo": "oo"}.get(outcome, outcome) for outcome in outcomes}
