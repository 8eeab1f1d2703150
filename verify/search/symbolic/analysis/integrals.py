"""An integral, worked out: its value by an antiderivative, or why it has none."""

from contextlib import suppress

from flint import fmpq

from verify.checker.errors import NotProved
from verify.checker.symbolic.analysis.derivatives import derivative, smooth_conditions
from verify.checker.symbolic.analysis.integrals import end_values, in_order
from verify.checker.symbolic.language.terms import (
    ONE,
    Term,
    as_term,
    body_at,
    fact,
    substituted,
)
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.facts import FINITE, OUTCOMES
from verify.checker.symbolic.proofs.ratios import Ratio
from verify.search.symbolic.analysis.bodies import require_allowed, require_body, scratch_for
from verify.search.symbolic.analysis.guesses import antiderivatives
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
    guesses = [substituted(hint, {binder.label: x})] if hint else None
    obstacles = []
    for form in guesses or antiderivatives(body, name, inner.facts):
        try:
            with prover.tentatively(), inner.tentatively():
                return _by_antiderivative(prover, inner, binder, body, form, name)
        except NotProved as error:
            obstacles.append(error)
    first = f" ({obstacles[0]})" if obstacles else ""
    raise NotProved(f"no antiderivative was found that serves{first}: pass `antiderivative`")


def _by_antiderivative(
    prover: Prover, inner: Prover, binder: Term, body: Term, form: Term, name: str
) -> None:
    inner.require_defined(form)
    inner.require(*smooth_conditions(form, name, inner.facts))
    if not inner.proves(fact(body, "==", derivative(form, name))):
        raise NotProved("the derivative of the antiderivative is not the integrand")
    start, end = end_values(form, name, *binder.args[1:])
    for limit in (start, end):
        prover.work_out(limit)
        if prover.facts.outcome(limit) == OUTCOMES:
            raise NotProved(prover.obstacles.get(limit, "no limit was found"))
    parts = [{"times": ONE, "of": binder}]
    prover.step("antiderivative", parts=parts, variable=name, form=form, steps=inner.steps)
    if prover.facts.outcome(binder) == FINITE:
        prover.relate(binder, binder - (end - start))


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
                    "singular", of=binder, q=q, g=g, **ends, steps=inner.steps, apart=apart.steps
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
