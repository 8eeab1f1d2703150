"""Which methods to try on a relation between scalars, the cheap ones first."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import Term, fact
from verify.checker.symbolic.proofs.facts import difference
from verify.checker.symbolic.proofs.signs import ALLOWED
from verify.search.symbolic.inequalities.boxes import by_boxes
from verify.search.symbolic.inequalities.goal import Goal
from verify.search.symbolic.inequalities.induction import by_induction
from verify.search.symbolic.inequalities.lemmas import Lemma, add_lemmas, lemma_sets
from verify.search.symbolic.inequalities.polynomial import by_order, by_squares, refute_hypotheses
from verify.search.symbolic.inequalities.slopes import (
    by_plain_slope,
    by_slopes,
    transcendental_symbols,
)
from verify.search.symbolic.prover import Prover
from verify.search.symbolic.signs.splits import next_split

NO_ARGUMENT = "no exact argument was found"
_DEEPEST = 3
_SHARE = 20_000


def establish(prover: Prover, claim: Term, depth: int = _DEEPEST) -> None:
    """`depth` bounds how often one method may hand a part of its work back to them all."""
    if prover.shows(claim):
        return None
    ratio = prover.normal(difference(claim))
    require(prover.finder.samples.signs(ratio.top * ratio.bottom) <= ALLOWED[claim.op], NO_ARGUMENT)
    if not prover.finder.samples.points():
        with suppress(NotProved):
            refute_hypotheses(prover)
    for method in _methods(prover, claim, depth):
        with suppress(NotProved), prover.tentatively(), prover.work.at_most(_SHARE * depth + 5000):
            method()
            return prover.require(claim)
    raise NotProved("the search ran out of work" if prover.work.ran_out else NO_ARGUMENT)


def _methods(prover: Prover, claim: Term, depth: int) -> Iterator[Callable[[], None]]:
    def in_cases(*, edges: bool) -> Iterator[Callable[[], None]]:
        if prover.splits_left and (split := next_split(prover, claim, edges=edges)):
            again = partial(establish, claim=claim, depth=depth)
            yield partial(prover.by_cases, *split, difference(claim), again)

    further = partial(establish, depth=depth - 1)
    splits = list(in_cases(edges=False))
    yield from splits
    if (
        claim.op == "=="
        and not splits
        and depth
        and (prover.hypotheses or prover.normal(difference(claim)).top.total_degree() < 4)
    ):
        yield partial(_both_ways, prover, claim, further)
    if claim.op in ("==", "!="):
        return
    goal = Goal.of(claim)
    transcendental = transcendental_symbols(prover, goal.essential(prover))
    if not splits:
        yield partial(by_squares, prover, goal, 0)
        if transcendental and depth:
            yield partial(by_plain_slope, prover, goal, further)
            for lemmas in filter(None, lemma_sets(goal.term, *prover.hypotheses)):
                yield partial(_with_lemmas, prover, goal, lemmas)
            if depth == _DEEPEST:
                yield partial(by_induction, prover, goal, further)
            yield partial(by_slopes, prover, goal, further)
        yield partial(by_order, prover, goal)
        yield partial(by_squares, prover, goal, 1)
        yield partial(by_boxes, prover, goal)
        yield from in_cases(edges=True)


def _both_ways(prover: Prover, claim: Term, establish: Callable[[Prover, Term], None]) -> None:
    with prover.work.at_most(_SHARE):
        for relation in (">=", "<="):
            establish(prover, fact(claim.args[0], relation, claim.args[1]))


def _with_lemmas(prover: Prover, goal: Goal, lemmas: list[Lemma]) -> None:
    with prover.work.at_most(6000):
        require(add_lemmas(prover, lemmas), NO_ARGUMENT)
        if not prover.shows(goal.claim):
            by_squares(prover, goal, 0)
