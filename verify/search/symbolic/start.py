"""What every search does first: a prover for a statement, and where that is defined."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.syntax import term_json
from verify.checker.symbolic.language.terms import BINDERS, Term, subterms, symbol
from verify.checker.symbolic.proofs.domains import poles, properties
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.proofs.ratios import TooManyAtoms
from verify.checker.symbolic.statement import (
    MOST_ATOMS,
    Statement,
    assume_hypotheses,
    defining,
    open_conditions,
)
from verify.search.symbolic.analysis.integrals import work_out_integral
from verify.search.symbolic.analysis.limits import work_out_limit
from verify.search.symbolic.analysis.sums import work_out_sum
from verify.search.symbolic.functionals.by_parts import work_out_functional
from verify.search.symbolic.prover import Prover, Steps
from verify.search.symbolic.work import Work

Found = TypeVar("Found")
PRECISION = 1024
Prover.binder_methods = {
    "sum": partial(work_out_functional, work_out_sum),
    "integral": partial(work_out_functional, work_out_integral),
    "limit": work_out_limit,
    "sequence": work_out_limit,
}


def with_room(search: Callable[[int], Found]) -> Found:
    """A ring's size is fixed when it is made, and a small one is quicker."""
    for atoms in (40, 100, 250, 640, MOST_ATOMS):
        with suppress(TooManyAtoms):
            return search(atoms)
    raise NotProved("the expression has too many different parts")


def started(
    facts: Facts, statement: Statement, work: Work, then: Callable[[], None] = lambda: None
) -> tuple[Prover, Statement, Steps]:
    """A prover that takes the claim as defined; the statement with `where`; the steps for that."""
    assume_hypotheses(facts, statement)
    known = [f for x, words in statement.symbols.items() for f in properties(words, symbol(x))]
    known += [*_poles(facts, *statement.given), *statement.given]
    defined = Prover(facts.narrower(), work)
    defined.note(known)
    for part in subterms(statement.claim):
        if part.op not in BINDERS and part.args and facts.value(part) is None:
            with suppress(NotProved):
                for condition in defined.conditions(part):
                    with suppress(NotProved), defined.tentatively():
                        defined.require(condition)
    where = open_conditions(defined.facts, statement.claim)
    defining(facts, statement.claim)
    then()
    prover = Prover(facts, work)
    prover.parts = subterms(*statement.facts())
    prover.note(known + _poles(facts, statement.claim))
    return prover, replace(statement, where=where), defined.steps


def _poles(facts: Facts, *terms: Term) -> list[Term]:
    return [each for part in subterms(*terms) for each in poles(part, facts) if each.free]


def as_json(content: Any) -> Any:
    if isinstance(content, Term):
        return term_json(content)
    if isinstance(content, dict):
        return {key: as_json(item) for key, item in content.items()}
    return list(map(as_json, content)) if isinstance(content, list | tuple) else content
