"""A relation that holds at a whole symbol's least value, and passes from each value to the next."""

from contextlib import suppress

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import INFINITIES, Term, fact, substituted, symbol
from verify.search.symbolic.inequalities.boxes import range_of
from verify.search.symbolic.inequalities.goal import Establish, Goal
from verify.search.symbolic.inequalities.slopes import transcendental_symbols
from verify.search.symbolic.prover import Prover

_MOST_WORK = 15_000


def by_induction(prover: Prover, goal: Goal, establish: Establish) -> None:
    for name in transcendental_symbols(prover, goal.essential(prover)):
        if prover.facts.is_whole(symbol(name)):
            with suppress(NotProved), prover.tentatively(), prover.work.at_most(_MOST_WORK):
                return _on(prover, goal, name, establish)
    raise NotProved("no exact argument was found")


def _on(prover: Prover, goal: Goal, name: str, establish: Establish) -> None:
    first, last = range_of(prover, name, {})[0], symbol(name)
    require(first not in INFINITIES, "there is no least value")
    inner = prover.narrower()
    n = inner.facts.declare(prover.fresh(goal.term, stem="n"))

    def at(index: Term) -> Term:
        return substituted(goal.claim, {name: index})

    prover.require(fact(first, "<=", last))
    establish(prover, at(first))
    inner.assume([Term("whole", n), fact(n, ">=", first), fact(n, "<", last)])
    inner.form(at(n).args[0])
    before, inner.steps = inner.steps, []
    inner.assume([at(n)])
    establish(inner, at(n + 1))
    fields = {"from": first, "to": last, "before": before, "steps": inner.steps}
    prover.step("induction", term=at(n).args[0], variable=n.label, relation=goal.claim.op, **fields)
