"""Integrals over an interval, which may be improper at its ends."""

from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.symbolic.analysis.combinations import (
    conclude,
    defined_body,
    opposite,
    read_parts,
    require_existing,
)
from verify.checker.symbolic.analysis.derivatives import derivative, smooth_conditions
from verify.checker.symbolic.language.terms import (
    INFINITIES,
    INFINITY,
    MINUS_INFINITY,
    ONE,
    Term,
    body_at,
    fact,
    substituted,
    subterms,
    symbol,
    total,
)
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.domains import require_defined, require_properties
from verify.checker.symbolic.proofs.facts import FINITE, OUTCOMES, Facts
from verify.checker.symbolic.proofs.signs import NULL, plus
from verify.checker.symbolic.proofs.steps import binders_in, name_in, proof_step, run, term_in


def in_order(low: Term, high: Term, relation: str = "<") -> list[Term]:
    """That the ends are real, or infinite on their own side, and in this order."""
    if low is INFINITY or high is MINUS_INFINITY:
        return [fact(1, "==")]
    finite = [end for end in (low, high) if end not in INFINITIES]
    real = [Term("real", end) for end in finite]
    return [*real, fact(low, relation, high)] if len(finite) == 2 else real


def _any_point(facts: Facts, step: Fields, low: Term, high: Term, relation: str) -> tuple:
    """Its proof is `steps` for the open interval, and `closed` for the closed one."""
    facts.require(in_order(low, high))
    inner = facts.narrower()
    x = inner.declare(name_in(step, "variable"))
    for each in in_order(low, x, relation) + in_order(x, high, relation):
        inner.assume(each)
    run(inner, step, "steps" if relation == "<" else "closed")
    return inner, x


def end_values(form: Term, name: str, low: Term, high: Term) -> tuple[Term, Term]:
    return Term("limit", form, low, ONE, label=name), Term("limit", form, high, -ONE, label=name)


@proof_step
def antiderivative(facts: Facts, step: Fields) -> None:
    """Inside the range, the combination of the integrands differs from F' by a known sign.

    With no integrals, this says how F changes from one end to the other.
    """
    parts, form = read_parts(facts, step, "integral"), term_in(step, "form")
    low, high = term_in(step, "from", "e"), term_in(step, "to", "e")
    for _, binder in parts:
        require(all(map(facts.are_equal, binder.args[1:], (low, high))), "the ranges differ")
    inner, x = _any_point(facts, step, low, high, "<")
    inner.require(smooth_conditions(form, x.label, inner))
    integrand = total(factor * defined_body(inner, binder, x) for factor, binder in parts)
    rest = inner.signs(integrand - derivative(form, x.label))
    start, end = end_values(form, x.label, low, high)
    outcomes = [opposite(facts.outcome(start)), set(facts.outcome(end))]
    if all(each == FINITE for each in outcomes):
        return conclude(facts, parts, rest, end - start, maybe_empty=False)
    known = all(each in (FINITE, {"oo"}, {"-oo"}) for each in outcomes)
    alone = len(parts) == 1 and parts[0][0] is ONE and rest <= NULL
    require(known and alone, "the antiderivative is not shown to have a limit at each end")
    infinite = set().union(*outcomes) - FINITE
    facts.settle(parts[0][1], infinite if len(infinite) == 1 else ["none"])
    facts.remarks.append("the integral diverges, as its antiderivative does")
    return None


@proof_step
def proper(facts: Facts, step: Fields) -> None:
    """What is defined on a closed and bounded range is continuous there, and has an integral."""
    binder = term_in(step, "of", op=("integral",))
    body, low, high = binder.args
    nested = any(binder.label in each.free for each in binders_in(body))
    require(not nested and not {low, high} & {*INFINITIES}, "the integral is not proper")
    closed, x = _any_point(facts, step, low, high, "<=")
    require_defined(closed, body_at(binder, x))
    inner, x = _any_point(facts, step, low, high, "<")
    signs = inner.signs(defined_body(inner, binder, x))
    facts.settle(binder, FINITE)
    facts.learn(binder, plus(signs, signs))


def halves(binder: Term, place: Term) -> tuple[Term, Term]:
    body, low, high = binder.args
    return binder.with_args([body, low, place]), binder.with_args([body, place, high])


@proof_step
def cut(facts: Facts, step: Fields) -> None:
    """The integrand need not be defined at the one place between the two pieces."""
    binder, place = term_in(step, "of", op=("integral",)), term_in(step, "at")
    facts.require(in_order(binder.args[1], place) + in_order(place, binder.args[2]))
    require_existing(facts, halves(binder, place))
    facts.settle(binder, FINITE)
    facts.assume(fact(binder, "==", total(halves(binder, place))))


@proof_step
def reverse(facts: Facts, step: Fields) -> None:
    binder = term_in(step, "of", op=("integral",))
    body, low, high = binder.args
    other = binder.with_args([body, high, low])
    facts.settle(binder, opposite(facts.outcome(other)))
    if facts.outcome(other) == FINITE:
        facts.assume(fact(binder, "==", -other))


def moved(binder: Term, name: str, slope: Term, offset: Term) -> Term:
    """In the variable `name`, which is slope times the old one, plus offset."""
    body = body_at(binder, (symbol(name) - offset) / slope)
    return Term("integral", body, *(slope * end + offset for end in binder.args[1:]), label=name)


@proof_step
def substitute(facts: Facts, step: Fields) -> None:
    binder, name = term_in(step, "of", op=("integral",)), name_in(step, "variable")
    slope, offset = term_in(step, "slope"), term_in(step, "offset")
    require(not {*binder.args} & {*INFINITIES}, "the range must be bounded")
    require(name not in binder.free | slope.free | offset.free, "the variable is not new")
    require(not facts.bound.get(binder.label), "the old variable has assumptions")
    facts.require([Term("real", slope), Term("real", offset), fact(slope, "!=")])
    require_existing(facts, [other := moved(binder, name, slope, offset)])
    facts.settle(binder, FINITE)
    facts.assume(fact(binder * slope, "==", other))


@proof_step
def singular(facts: Facts, step: Fields) -> None:
    """On a piece of the range the integrand is 1/(q g), with q and g analytic, and q changes sign.

    `closed` shows that they are analytic, and `apart` shows the identity where q is not zero.
    """
    binder, q, g = term_in(step, "of", op=("integral",)), term_in(step, "q"), term_in(step, "g")
    (_, low, high), left, right = binder.args, term_in(step, "from"), term_in(step, "to")
    facts.require(in_order(low, left, "<=") + in_order(right, high, "<="))
    inner, x = _any_point(facts, step, left, right, "<=")
    require_properties(inner, facts.bound.get(binder.label, []), x)
    moving = [part for part in subterms(q, g) if x.label in part.free]
    require(
        not binders_in(q, g) and all(p.op not in ("abs", "call") for p in moving), "not analytic"
    )
    inner.require([*smooth_conditions(q * g, x.label, inner), Term("real", q)])
    ends = [substituted(q, {x.label: end}) for end in (left, right)]
    facts.require([fact(ends[0] * ends[1], "<")])
    inner.assume(fact(q, "!="))
    run(inner, step, "apart")
    inner.require([fact(body_at(binder, x) * q * g, "==", 1)])
    facts.settle(binder, OUTCOMES - FINITE)
    facts.remarks.append(f"the integral diverges at a pole between {text(left)} and {text(right)}")
