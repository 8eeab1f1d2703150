"""Tangents and monotonicity from the table, as further hypotheses about a claim's own parts."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import Term, subterms
from verify.checker.symbolic.proofs.facts import difference
from verify.search.symbolic.prover import Prover

Lemma = tuple[str, dict[str, Term]]
_MOST_PARTS = 5


def lemma_sets(*terms: Term) -> Iterator[list[Lemma]]:
    """A few at a time serve best: monotonicity, then the tangents at one place."""
    parts = [part for part in subterms(*terms) if part.free]
    exps, logs = ([p.args[0] for p in parts if p.op == op][:_MOST_PARTS] for op in ("exp", "log"))
    powers = [part.args for part in parts if part.op == "pow" and part.args[1].free][:_MOST_PARTS]
    growth: list[Lemma] = [("exp grows", {"a": a, "b": b}) for a, b in combinations(exps, 2)]
    growth += [("log grows", {"a": a, "b": b}) for a, b in combinations(logs, 2)]
    for (a, c), (b, other) in combinations(powers, 2):
        growth += [("power grows", {"a": a, "b": b, "c": c})] * (c is other)
    yield growth
    for centre in dict.fromkeys([None, *exps, *logs, *(base for base, _ in powers)]):
        found: list[Lemma] = []
        for a in (a for a in exps if a is not centre and centre in (None, *exps)):
            found.append(("tangent of exp", {"a": a - centre if centre else a}))
        for a in (a for a in logs if a is not centre and centre in (None, *logs)):
            found.append(("tangent of log", {"a": a / centre if centre else a}))
        for a, b in (
            x for x in powers if x[0] is not centre and (not centre or (centre, x[1]) in powers)
        ):
            values = {"a": a / centre if centre else a, "b": b}
            found += [("Bernoulli", values), ("Bernoulli below one", values)]
        yield found


def add_lemmas(prover: Prover, lemmas: list[Lemma]) -> bool:
    found = []
    for name, values in lemmas:
        with suppress(NotProved):
            if prover.may_use(name, **values):
                conclusions = prover.rule(name, **values)
                found += [x.args[0] if x.op == "like" else difference(x) for x in conclusions]
    prover.learnt(*found)
    return bool(found)
