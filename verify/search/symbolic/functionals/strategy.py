"""Inequalities that hold sums or integrals which have no closed form."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.analysis.sums import count_of
from verify.checker.symbolic.language.terms import (
    INFINITY,
    ONE,
    ZERO,
    Term,
    fact,
    product,
    substituted,
    subterms,
    symbol,
    total,
)
from verify.checker.symbolic.proofs.ratios import Ratio, used
from verify.checker.symbolic.proofs.steps import binders_in
from verify.search.symbolic.analysis.integrals import enclose_integral, show_proper
from verify.search.symbolic.analysis.plans import Plan
from verify.search.symbolic.analysis.sums import telescope
from verify.search.symbolic.analysis.tails import enclose_series, show_convergent
from verify.search.symbolic.functionals.by_parts import Range
from verify.search.symbolic.functionals.quadratic import (
    by_quadratic_form,
    functional_atoms,
    is_quadratic,
)
from verify.search.symbolic.inequalities.goal import Goal
from verify.search.symbolic.inequalities.strategy import NO_ARGUMENT, establish
from verify.search.symbolic.polynomials import atoms_in, coefficients, raised
from verify.search.symbolic.prover import Prover

_SHARE = 40_000


def bound_somehow(prover: Prover, binder: Term) -> None:
    """That it exists, with numbers that bound it if it has no symbols."""
    if binder.op not in ("sum", "integral"):
        return
    with suppress(NotProved), prover.tentatively():
        require(not binder.free, NO_ARGUMENT)
        ends = (enclose_series if binder.op == "sum" else enclose_integral)(prover, binder)
        for end, way in zip(ends, (-1, 1), strict=True):
            number = _outward(prover, end, way)
            prover.by(binder - number, (binder - end) + (end - number))
            prover.learnt(binder - number)
        return
    with suppress(NotProved), prover.tentatively():
        if binder.op == "integral":
            show_proper(prover, binder, lambda inner, body: inner.signs(body))
        elif binder.args[2] is INFINITY:
            show_convergent(prover, binder)
            telescope(
                prover, binder, Plan(), symbol(""), None, lambda inner, term: inner.signs(term)
            )
        else:
            Range(prover, binder).show_sign(binder, lambda inner, body: inner.signs(body))


def _outward(prover: Prover, end: Term, way: int) -> Term:
    if (number := prover.facts.value(end)) is None:
        raise NotProved(NO_ARGUMENT)
    middle = number if end.op == "number" else number.mid().fmpq()
    return (ONE * (middle * 2**100).floor() + 4 * way) / 2**100


def establish_with_binders(prover: Prover, claim: Term) -> None:
    if claim.op not in ("==", "!="):
        goal = Goal.of(claim)
        functional = functional_atoms(prover, prover.normal(goal.term))
        methods = [_term_by_term, _by_schwarz if functional else _by_telescoping, _in_cases]
        if functional and is_quadratic(prover, prover.normal(goal.term)):
            methods = [_weight_by_weight, _term_by_term]
        for method in methods:
            with suppress(NotProved), prover.tentatively(), prover.work.at_most(_SHARE):
                return method(prover, goal)
    return establish(prover, claim)


def _weight_by_weight(prover: Prover, goal: Goal) -> None:
    """w A + B is not negative for every w >= 0 only if neither A nor B is."""
    ratio = prover.normal(goal.term)
    for index in used(ratio.top):
        weight, parts = prover.written.atom(index), coefficients(ratio.top, index)
        elsewhere = [prover.written.atom(i) for i in atoms_in(ratio) if i != index]
        alone = weight.op == "symbol" and all(weight.label not in x.free for x in elsewhere)
        bounded = any(weight.free & x.free and x.free - weight.free for x in prover.hypotheses)
        if alone and not bounded and len(parts) == 2 and index not in used(ratio.bottom):
            with suppress(NotProved), prover.tentatively():
                prover.require(fact(weight, ">="))
                rest, share = (prover.written(Ratio(x, ratio.bottom)) for x in parts)
                for part in (rest, share):
                    if not prover.shows(fact(part, ">=")):
                        _weight_by_weight(prover, Goal(part, strict=False))
                prover.by(goal.term, rest + weight * share)
                return prover.require(goal.claim)
            break
    return by_quadratic_form(prover, goal)


def _in_cases(prover: Prover, goal: Goal) -> None:
    """On the sign of a sum or an integral that stands between bars."""
    bars = [part for part in subterms(goal.term) if part.op == "abs" and binders_in(part)]
    require(bool(bars), NO_ARGUMENT)

    def visit(term: Term, way: int) -> Term:
        if term is bars[0]:
            return term.args[0] * way
        return term.with_args(visit(arg, way) for arg in term.args)

    def branch(inner: Prover) -> None:
        plain = visit(goal.term, 1 if inner.facts.holds(fact(bars[0].args[0], ">=")) else -1)
        establish_with_binders(inner, Goal(plain, goal.strict).claim)
        inner.by(goal.term, plain)

    prover.by_cases(bars[0].args[0], (">=", "<"), goal.term, branch)
    prover.require(goal.claim)


def _linear(prover: Prover, goal: Goal) -> tuple[list[tuple[Term, Term]], Term]:
    """The goal as multiples of the statement's own sums or integrals, and the rest."""
    binders = [part for part in binders_in(goal.term) if part.op in ("sum", "integral")]

    def at(chosen: Term | None) -> Term:
        def visit(term: Term) -> Term:
            return (
                (ONE if term is chosen else ZERO)
                if term in binders
                else term.with_args(map(visit, term.args))
            )

        return visit(goal.term)

    parts = [(prover.guess(at(binder) - at(None)), binder) for binder in binders]
    linear = total(c * each for c, each in parts) + at(None)
    require(bool(parts) and not prover.form(goal.term) - prover.form(linear), NO_ARGUMENT)
    return parts, at(None)


def _term_by_term(prover: Prover, goal: Goal) -> None:
    parts, rest = _linear(prover, goal)
    span = Range(prover, parts[0][1])
    require(
        all(x.op == span.op and x.args[1:] == parts[0][1].args[1:] for _, x in parts), NO_ARGUMENT
    )

    def show(inner: Prover, body: Term) -> None:
        establish(inner, fact(body, ">" if goal.strict else ">="), 1)

    gap = span.accumulated(parts, -rest * span.x / span.length, show)
    prover.by(goal.term, gap)
    prover.require(goal.claim)


def _by_telescoping(prover: Prover, goal: Goal) -> None:
    """A bound B(N) on a sum that starts or ends at N: each term is at most the step of B."""
    ((factor, binder),), rest = _one(_linear(prover, goal))
    way = min(prover.signs(factor))
    require(binder.op == "sum" and prover.signs(factor) in ({1}, {-1}), NO_ARGUMENT)
    bound, k = prover.tidy(-rest / factor), symbol(prover.fresh(goal.term, stem="j"))
    for name in sorted(binder.args[1].free | binder.args[2].free):
        if name in binder.args[1].free:
            form = -substituted(bound, {name: symbol(name) + k})
        else:
            form = substituted(bound, {name: symbol(name) - count_of(binder) + k})
        with suppress(NotProved), prover.tentatively():
            return _telescoped(prover, goal, binder, factor, Plan(form), k, way)
    raise NotProved(NO_ARGUMENT)


def _one(found: tuple[list[tuple[Term, Term]], Term]) -> tuple[list[tuple[Term, Term]], Term]:
    require(len(found[0]) == 1, NO_ARGUMENT)
    return found


def _telescoped(
    prover: Prover, goal: Goal, binder: Term, factor: Term, plan: Plan, k: Term, way: int
) -> None:
    relation = (">" if way > 0 else "<") + "=" * (not goal.strict)
    value = telescope(
        prover, binder, plan, k, relation, show=lambda inner, claim: establish(inner, claim, 2)
    )
    spare = prover.tidy(goal.term - factor * (binder - value))
    establish(prover, fact(spare, ">="), 1)
    prover.by(goal.term, factor * (binder - value) + spare)
    prover.require(goal.claim)


def _by_schwarz(prover: Prover, goal: Goal) -> None:
    """(uv)^2 <= (uu)(vv) for the moments that the goal holds; the rest is about numbers."""
    atoms = [x for x in functional_atoms(prover, prover.normal(goal.term)) if x.op != "call"]
    pairs = list(_pairs(prover, atoms))
    # The means are seldom needed, and each one is another variable.
    for chosen in ([pair for pair in pairs if pair[2] is not ONE], pairs):
        with suppress(NotProved), prover.tentatively(), prover.work.at_most(15_000):
            require(bool(chosen), NO_ARGUMENT)
            prover.learnt(*(_schwarz(prover, *pair) for pair in chosen))
            return establish(prover, goal.claim, 0)
    raise NotProved(NO_ARGUMENT)


def _pairs(prover: Prover, atoms: list[Term]) -> Iterator[tuple[Term, Term, Term]]:
    roots = [(x, root) for x in atoms if (root := _square_root(x.args[0]))]
    for (first, u), (second, v) in combinations([*roots, *((x, ONE) for x, _ in roots)], 2):
        if first.args[1:] == second.args[1:] and u is not ONE and (v is not ONE or first is second):
            cross = first.with_args([u * v, *first.args[1:]])
            if functional_atoms(prover, prover.narrower().normal(cross)):
                yield first, u, v


def _square_root(body: Term) -> Term | None:
    factors = body.args if body.op == "mul" else (body,)
    even = all(
        x.op == "pow" and x.args[1].op == "number" and (x.args[1].label / 2).q == 1 for x in factors
    )
    return (
        product(raised(x.args[0], int(x.args[1].label.p) // 2) for x in factors) if even else None
    )


def _schwarz(prover: Prover, binder: Term, u: Term, v: Term) -> Term:
    def over(body: Term) -> Term:
        return binder.with_args([body, *binder.args[1:]])

    def square(inner: Prover, root: Term) -> Term:
        inner.require_defined(*subterms(over(root))[:-1])
        span = Range(inner, over(root**2))
        span.show_sign(
            over(root**2), lambda within, body: within.require(Term("real", body.args[0]))
        )
        return over(root**2)

    uu, vv, uv = square(prover, u), square(prover, v), over(u * v)
    prover.require_defined(uv)
    uu_, vv_, uv_ = map(prover.tidy, (uu, vv, uv))
    gap = uu_ * vv_ - uv_**2
    prover.by(vv_, vv)
    prover.by(uu_, uu)

    def branch(inner: Prover) -> None:
        if inner.facts.holds(fact(vv_, ">")):
            inner.by(gap, square(inner, vv_ * u - uv_ * v) / vv_)
        else:
            inner.by(gap, square(inner, uv_ * u - (uu_ + 1) * v) / (uu_ + 2))

    prover.by_cases(vv_, (">", "=="), gap, branch)
    return gap
