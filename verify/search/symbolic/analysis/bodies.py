"""That the body of a sum, an integral or a limit is defined at a place."""

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import BINDERS, Term, substituted, subterms, symbol
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.domains import (
    domain,
    instance,
    poles,
    properties,
    require_properties,
)
from verify.search.symbolic.prover import Prover


def require_allowed(prover: Prover, binder: Term, place: Term) -> None:
    words = prover.facts.bound.get(binder.label, [])
    try:
        prover.require(*properties(words, place))
        require_properties(prover.facts, words, place)
    except NotProved:
        name = text(symbol(binder.label))
        raise NotProved(
            f"the range of {name} is not shown to meet its assumptions: "
            f"declare {name} with no sign, or with one that holds over all of the range"
        ) from None


def require_body(prover: Prover, binder: Term, place: Term, where: str = "throughout") -> Term:
    """The body there. A failure is told in the binder's own variable."""
    require_allowed(prover, binder, place)
    for part in subterms(binder.args[0]):
        there = substituted(part, {binder.label: place})
        if part.op in BINDERS:
            prover.require_defined(there)
        elif part.args and prover.facts.value(there) is None:
            needed = prover.conditions(there)
            shown = instance(domain(there, prover.facts), *part.args)
            for condition, as_written in zip(needed, shown, strict=True):
                if not prover.proves(condition):
                    raise NotProved(f"it is not shown that {text(as_written)} {where}")
    return substituted(binder.args[0], {binder.label: place})


def scratch_for(prover: Prover, binder: Term, *, whole: bool) -> tuple[Prover, Term, Term]:
    """For guesses: a prover that takes the body to be defined, its variable, and the body."""
    scratch = prover.narrower()
    x = scratch.facts.declare(prover.fresh(binder, stem="v"))
    scratch.assume([Term("whole" if whole else "real", x)])
    body = substituted(binder.args[0], {binder.label: x})
    for part in subterms(body):
        scratch.assume(poles(part, scratch.facts))
    return scratch, x, body
