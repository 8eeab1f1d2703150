"""An integral, worked out: its value by an antiderivative, or why it has none."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from flint import fmpq

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.analysis.combinations import Parts, combined
from verify.checker.symbolic.analysis.derivatives import derivative, smooth_conditions
from verify.checker.symbolic.analysis.enclosures import by_quadrature
from verify.checker.symbolic.analysis.integrals import end_values, halves, in_order
from verify.checker.symbolic.language.terms import (
    ONE,
    PI,
    ZERO,
    Term,
    as_term,
    body_at,
    fact,
    substituted,
    subterms,
    total,
)
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.facts import FINITE, OUTCOMES
from verify.checker.symbolic.proofs.ratios import Ratio, used
from verify.search.symbolic.analysis.bodies import require_allowed, require_body, scratch_for
from verify.search.symbolic.analysis.guesses import antiderivatives
from verify.search.symbolic.analysis.tables import matches
from verify.search.symbolic.polynomials import atoms_in, line_of, lone_atom
from verify.search.symbolic.prover import Absurd, Prover
from verify.search.symbolic.signs.univariate import real_roots


def work_out_integral(prover: Prover, binder: Term) -> None:
    body, low, high = binder.args
    if all(map(prover.proves, in_order(low, high))):
        return _upward(prover, binder, prover.antiderivatives.get(binder))
    if not all(map(prover.proves, in_order(high, low))):
        raise NotProved(f"it is not shown that {text(low)} < {text(high)}")
    prover.keep(other := binder.with_args([body, high, low]))
    _upward(prover, other, prover.antiderivatives.get(binder))
    prover.step("reverse", of=binder)
    if prover.facts.outcome(binder) == FINITE:
        prover.relate(binder, binder + other)
    return None


def any_point(prover: Prover, name: str, low: Term, high: Term, relation: str) -> tuple:
    inner = prover.narrower()
    x = inner.facts.declare(name)
    inner.assume(in_order(low, x, relation) + in_order(x, high, relation))
    return inner, x


def _upward(prover: Prover, binder: Term, hint: Term | None) -> None:
    if not binder.free and _finds_pole(prover, binder):
        return None
    name = prover.fresh(binder, stem="x")
    inner, x = any_point(prover, name, binder.args[1], binder.args[2], "<")
    body = require_body(inner, binder, x)
    obstacles = []
    plain = substituted(hint, {binder.label: x}) if hint else _of_polynomial(inner, body, x)
    if plain is None and _by_table(prover, inner, binder, body, x):
        return None
    for form in antiderivatives(body, name, inner.facts) if plain is None else [plain]:
        try:
            with prover.tentatively(), inner.tentatively():
                return _by_antiderivative(prover, inner, binder, body, form, name)
        except NotProved as error:
            obstacles.append(error)
        if place := next(_breaks(prover, inner, binder, form * body, x), None):
            with suppress(NotProved), prover.tentatively():
                return in_pieces(prover, binder, place, hint)
    if place := next(_breaks(prover, inner, binder, body, x), None):
        return in_pieces(prover, binder, place, hint)
    first = f" ({obstacles[0]})" if obstacles else ""
    raise NotProved(f"no antiderivative was found that serves{first}: pass `antiderivative`")


def _of_polynomial(inner: Prover, body: Term, x: Term) -> Term | None:
    """Its antiderivative, with no call on sympy."""
    ratio, index = inner.normal(body), lone_atom(inner.form(x))
    moving = {i for i in atoms_in(ratio) if x.label in inner.written.atom(i).free}
    if index is None or moving - {index} or index in used(ratio.bottom):
        return None
    return inner.written(Ratio(ratio.top.integral(index), ratio.bottom))


def _by_table(prover: Prover, inner: Prover, binder: Term, body: Term, x: Term) -> bool:
    ends = binder.args[1:]
    for times, rule, values, known in matches(prover, inner, "integral", body, x, ends):
        with suppress(NotProved), prover.tentatively(), inner.tentatively():
            prover.rule(rule, **values)
            prover.keep(known.args[0])
            inner.require(fact(body, "==", times * require_body(inner, known.args[0], x)))
            gap = accumulate(
                prover, inner, [(ONE, binder), (-times, known.args[0])], ZERO, x.label, ends
            )
            prover.by(binder - times * known.args[1], gap + times * (known.args[0] - known.args[1]))
            prover.relate(binder, binder - times * known.args[1])
            return True
    return False


def _breaks(prover: Prover, inner: Prover, binder: Term, term: Term, x: Term) -> Iterator[Term]:
    """Places inside the range where the term has a kink, or a tangent in it has a pole."""
    for part in (part for part in subterms(term) if x.label in part.free):
        if part.op in ("abs", "max", "min", "tan", "cot"):
            line = part.args[0] - part.args[1] if part.op in ("max", "min") else part.args[0]
            levels = [PI * fmpq(2 * k + (part.op == "tan"), 2) for k in range(-4, 5)]
            for level in levels if part.op in ("tan", "cot") else [ZERO]:
                with suppress(NotProved):
                    place = inner.guess(x - (line - level) / derivative(line, x.label))
                    inside = in_order(binder.args[1], place) + in_order(place, binder.args[2])
                    if x.label not in place.free and all(map(prover.shows, inside)):
                        yield place


def in_pieces(prover: Prover, binder: Term, place: Term, hint: Term | None = None) -> None:
    pieces = halves(binder, place)
    prover.antiderivatives |= dict.fromkeys(pieces, hint) if hint else {}
    prover.require_defined(*pieces)
    prover.step("cut", of=binder, at=place)
    prover.relate(binder, binder - total(pieces))


def show_proper(prover: Prover, binder: Term, show: Callable[[Prover, Term], object]) -> None:
    """It exists, and has the sign that `show` shows of its integrand."""
    name, (_, low, high) = prover.fresh(binder, stem="x"), binder.args
    prover.require(*in_order(low, high))
    closed, x = any_point(prover, name, low, high, "<=")
    closed.require_defined(body_at(binder, x))
    inner, x = any_point(prover, name, low, high, "<")
    show(inner, require_body(inner, binder, x))
    prover.step("proper", of=binder, variable=name, closed=closed.steps, steps=inner.steps)


def enclose_integral(prover: Prover, binder: Term) -> tuple[Term, Term]:
    """Numbers, of which the checker then knows that they bound it."""
    require(not binder.free, "only an integral with no symbols is enclosed")
    show_proper(prover, binder, lambda inner, body: inner.require(Term("real", body)))
    ball = by_quadrature(binder)
    require(ball.is_finite() and ball.rad() < 1000, "quadrature does not converge")
    low, high = (
        fmpq((ball.mid().fmpq() * 2**90).floor(), 2**90)
        + way * (ball.rad().fmpq() * 2 + fmpq(1, 2**88))
        for way in (-1, 1)
    )
    prover.step("quadrature", of=binder, lower=str(low), upper=str(high))
    return as_term(low), as_term(high)


def _by_antiderivative(
    prover: Prover, inner: Prover, binder: Term, body: Term, form: Term, name: str
) -> None:
    inner.require_defined(form)
    inner.require(*smooth_conditions(form, name, inner.facts))
    if not inner.proves(fact(body, "==", derivative(form, name))):
        raise NotProved("the derivative of the antiderivative is not the integrand")
    gap = accumulate(prover, inner, [(ONE, binder)], form, name, binder.args[1:])
    if prover.facts.outcome(binder) == FINITE:
        prover.relate(binder, gap)


def accumulate(
    prover: Prover, inner: Prover, parts: Parts, form: Term, name: str, ends: tuple[Term, ...]
) -> Term:
    """The combination less the change of `form`, which has the sign that `inner` has shown."""
    start, end = end_values(form, name, *ends)
    for limit in (start, end):
        prover.work_out(limit)
        if prover.facts.outcome(limit) == OUTCOMES:
            raise NotProved(prover.obstacles.get(limit, "no limit was found"))
    prover.form(combined(parts))
    fields = {
        "parts": [{"times": c, "of": each} for c, each in parts],
        "from": ends[0],
        "to": ends[1],
    }
    prover.step("antiderivative", **fields, variable=name, form=form, steps=inner.steps)
    return combined(parts) - (end - start)


def _finds_pole(prover: Prover, binder: Term) -> bool:
    for x, q, g, root in _poles(prover, binder):
        for bits in (3, 12, 40):
            left, right = (as_term(fmpq((root * 2**bits).floor() + k, 2**bits)) for k in (-1, 2))
            with suppress(NotProved), prover.tentatively():
                prover.require(
                    *in_order(binder.args[1], left, "<="), *in_order(right, binder.args[2], "<=")
                )
                inner, _ = any_point(prover, x.label, left, right, "<=")
                require_allowed(inner, binder, x)
                inner.require(*smooth_conditions(q * g, x.label, inner.facts))
                apart = inner.narrower()
                apart.assume([fact(q, "!=")])
                apart.require(fact(body_at(binder, x) * q * g, "==", 1))
                ends = {"from": left, "to": right, "variable": x.label}
                prover.step(
                    "singular", of=binder, q=q, g=g, **ends, closed=inner.steps, apart=apart.steps
                )
                return True
    return False


def _poles(prover: Prover, binder: Term) -> list[tuple[Term, Term, Term, fmpq]]:
    """For a rational integrand 1/(q g): its variable, q, g, and roughly a real root of q."""
    found = []
    with suppress(NotProved, Absurd):
        scratch, x, body = scratch_for(prover, binder, whole=False)
        ratio, index = scratch.normal(body), lone_atom(scratch.form(x))
        for factor, _ in ratio.bottom.factor()[1] if atoms_in(ratio) == [index] else ():
            q, g = scratch.written(factor), scratch.written((ratio * Ratio(factor)) ** -1)
            roots = real_roots(line_of(factor, atoms_in(ratio)[0]))
            found += [(x, q, g, root.mid().fmpq()) for root in roots]
    return found
