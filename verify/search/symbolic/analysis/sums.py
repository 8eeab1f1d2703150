"""A sum, worked out: its value, or why it has none."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.analysis.sums import (
    count_of,
    index_range,
    pieces,
    places,
    probe,
    range_conditions,
)
from verify.checker.symbolic.language.terms import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    Term,
    as_term,
    fact,
    substituted,
    subterms,
    total,
)
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.domains import poles
from verify.checker.symbolic.proofs.facts import FINITE
from verify.checker.symbolic.proofs.ratios import used
from verify.search.symbolic.analysis.bodies import require_allowed, require_body, scratch_for
from verify.search.symbolic.analysis.plans import NeedsHead, Plan, Planner
from verify.search.symbolic.polynomials import line_of, lone_atom
from verify.search.symbolic.prover import Absurd, Prover

_MOST_WRITTEN = 500
# The first terms are taken one by one, until the rest is plainly defined.
_HEADS = (1, 2, 4, 8, 16, 64)


def work_out_sum(prover: Prover, binder: Term) -> None:
    _, first, last = binder.args
    if not all(map(prover.proves, range_conditions(binder))):
        raise NotProved(
            f"it is not shown that the range from {text(first)} to {text(last)} runs upward"
        )
    if not binder.free and _finds_pole(prover, binder):
        return None
    count = None if last is INFINITY else prover.form(count_of(binder)).rational
    if count is not None and count <= _MOST_WRITTEN:
        return add_terms(prover, binder, written=True)
    if last is INFINITY and _finds_divergence(prover, binder):
        return None
    try:
        any_term(prover, binder)
    except NotProved:
        if last is not INFINITY:
            raise
        return _after_head(prover, binder, _HEADS)
    try:
        with prover.tentatively():
            return _by_plan(prover, binder)
    except NeedsHead as needed:
        return _after_head(prover, binder, [needed.count])


def _after_head(prover: Prover, binder: Term, heads: Iterable[int]) -> None:
    obstacle = NotProved("no exact sum was found")
    for count in heads:
        front, rest = pieces(binder, start := prover.tidy(binder.args[1] + count))
        try:
            with prover.tentatively():
                prover.require(*range_conditions(front), *range_conditions(rest))
                add_terms(prover, front, written=True)
                _by_plan(prover, rest)
                prover.step("head", of=binder, before=start)
                return prover.relate(binder, binder - (front + rest))
        except NeedsHead as needed:
            return _after_head(prover, binder, [count + needed.count])
        except NotProved as error:
            obstacle = error
    raise obstacle


def add_terms(prover: Prover, binder: Term, *, written: bool) -> None:
    count = prover.form(count_of(binder)).rational
    assert count is not None
    bodies = [require_body(prover, binder, place) for place in places(binder, int(count.p))]
    if written:
        prover.form(total(bodies))
    prover.step("terms", of=binder, written=int(written))
    prover.keep(binder)
    if written:
        prover.relate(binder, binder - total(bodies))


def any_term(prover: Prover, binder: Term, *others: Term) -> tuple[Prover, Term, Term]:
    """A prover for the term at the offset k, then k, and that term. The others' are defined too."""
    inner = prover.narrower()
    k = inner.facts.declare(prover.fresh(binder, *others, stem="k"))
    try:
        inner.assume(index_range(k, count_of(binder)))
    except Absurd:
        raise NotProved("the range is empty") from None
    for sine in (x for x in prover.hypotheses if x.op == "sin" and 0 not in prover.facts.signs(x)):
        with suppress(NotProved):
            for index in {binder.args[1] + k, k + 1}:
                inner.note(inner.rule("not whole", n=index, a=prover.tidy(sine.args[0] / PI)))
    bodies = [require_body(inner, each, each.args[1] + k) for each in (binder, *others)]
    return inner, k, bodies[0]


def _by_plan(prover: Prover, binder: Term) -> None:
    scratch, k, term = any_term(prover, binder)
    obstacle = NotProved("no exact sum was found")
    for plan in Planner(prover, scratch, k, count_of(binder)).plans(term):
        try:
            with prover.tentatively():
                value = telescope(prover, binder, plan, k, "==")
                prover.keep(binder)
                return prover.relate(binder, binder - value)
        except NotProved as error:
            obstacle = error
    raise obstacle


def telescope(
    prover: Prover,
    binder: Term,
    plan: Plan,
    k: Term,
    relation: str | None,
    prepare: Callable[[Prover, Term], object] = lambda *_: None,
    show: Callable[[Prover, Term], None] = Prover.require,
) -> Term:
    """Each term is in the relation to the plan's, and so is the sum to the value returned."""
    equations = [prover.rule(each.rule, **each.values)[0] for each in plan.classical]
    series = [equation.args[0] for equation in equations]
    prover.keep(*series)
    inner, own, term = any_term(prover, binder, *series)
    form, count = substituted(plan.form, {k.label: own}), count_of(binder)
    prepare(inner, term)
    if relation:
        show(inner, fact(term, relation, Plan(form, plan.classical).term(own)))
    start, end = substituted(form, {own.label: ZERO}), form
    if count is not INFINITY:
        end = substituted(form, {own.label: count})
        prover.signs(count)
    elif own.label in form.free:
        prover.require_defined(end := Term("sequence", form, INFINITY, label=own.label))
    factors = [each.times for each in plan.classical]
    parts = [(ONE, binder), *((-c, each) for c, each in zip(factors, series, strict=True))]
    bounded = total(c * each for c, each in parts) - (end - start)
    prover.form(bounded)
    listed = [{"times": c, "of": each} for c, each in parts]
    prover.step("telescope", parts=listed, variable=own.label, form=form, steps=inner.steps)
    value = total([end - start, *(c * e.args[1] for c, e in zip(factors, equations, strict=True))])
    known = (c * (e.args[0] - e.args[1]) for c, e in zip(factors, equations, strict=True))
    prover.by(binder - value, total([bounded, *known]))
    return value


def _finds_pole(prover: Prover, binder: Term) -> bool:
    body, first, last = binder.args
    for index in sorted(set(_suspects(prover, binder))):
        place = as_term(index)
        inside = [
            fact(place, ">=", first),
            *([] if last is INFINITY else [fact(place, "<=", last)]),
        ]
        for part in subterms(body) if all(map(prover.shows, inside)) else ():
            with suppress(NotProved):
                there = substituted(part, {binder.label: place})
                if there.op == "pow":
                    prover.signs(there.args[1])
                if any(
                    prover.shows(fact(p.args[0], "==", p.args[1]))
                    for p in poles(there, prover.facts)
                ):
                    require_allowed(prover, binder, place)
                    prover.step("pole", of=binder, at=place, part=part)
                    return True
    return False


def _suspects(prover: Prover, binder: Term) -> Iterator[int]:
    """The first two indices, and the whole roots of what the term divides by."""
    if (first := prover.form(binder.args[1]).rational) is not None:
        yield from (int(first.p), int(first.p) + 1)
    with suppress(NotProved, Absurd):
        scratch, n, body = scratch_for(prover, binder, whole=True)
        index = lone_atom(scratch.form(n))
        for part in (part for part in subterms(body) if part.op in ("pow", "log")):
            poly = scratch.normal(part.args[0]).top
            for factor, _ in poly.factor()[1]:
                if used(factor) == [index] and factor.total_degree() == 1:
                    ((root, _),) = line_of(factor, used(factor)[0]).roots()
                    yield from [int(root.p)] * (root.q == 1)


def _finds_divergence(prover: Prover, binder: Term) -> bool:
    def probed(test: str) -> None:
        prover.work_out(sequence := probe(binder, test))
        if prover.facts.outcome(sequence) == FINITE:
            require(0 not in prover.signs(sequence), "the terms are small")

    with suppress(NotProved), prover.tentatively():
        probed("diverges")
        fields = {}
        with suppress(NotProved):
            inner, k, term = any_term(prover, binder)
            inner.require(Term("real", term))
            fields = {"variable": k.label, "steps": inner.steps}
        prover.step("diverges", of=binder, **fields)
        return True
    with suppress(NotProved), prover.tentatively():
        probed("stays")
        prover.step("stays", of=binder)
        return True
    return False
