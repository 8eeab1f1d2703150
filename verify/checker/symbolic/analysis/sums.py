"""Sums. One is defined if its range runs upward, each term is defined, and it converges."""

from flint import fmpq

from verify.checker.errors import NotProved, require
from verify.checker.fields import Fields
from verify.checker.symbolic.analysis.combinations import (
    conclude,
    defined_body,
    read_parts,
    require_existing,
)
from verify.checker.symbolic.language.terms import (
    INFINITY,
    ZERO,
    Term,
    as_term,
    body_at,
    fact,
    substituted,
    subterms,
    symbol,
    total,
)
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.domains import poles, require_properties
from verify.checker.symbolic.proofs.facts import FINITE, OUTCOMES, Facts
from verify.checker.symbolic.proofs.signs import ALLOWED, NEGATIVE, NONZERO, POSITIVE
from verify.checker.symbolic.proofs.steps import binders_in, name_in, proof_step, run, term_in

MOST_TERMS = 2000


def count_of(binder: Term) -> Term:
    _, first, last = binder.args
    return INFINITY if last is INFINITY else last - first + 1


def range_conditions(binder: Term) -> list[Term]:
    whole = [Term("whole", end) for end in binder.args[1:] if end is not INFINITY]
    return whole if count_of(binder) is INFINITY else [*whole, fact(count_of(binder), ">=")]


def index_range(k: Term, count: Term) -> list[Term]:
    """The facts of the offset k of any one term."""
    return [Term("whole", k), fact(k, ">="), *([] if count is INFINITY else [fact(count, ">", k)])]


def _any_term(facts: Facts, step: Fields, binders: list[Term]) -> tuple[Facts, Term, list[Term]]:
    count = count_of(binders[0])
    for binder in binders:
        facts.require(range_conditions(binder))
        require(facts.are_equal(count_of(binder), count), "the sums differ in length")
    inner = facts.narrower()
    k = inner.declare(name_in(step, "variable"))
    for each in index_range(k, count):
        inner.assume(each)
    run(inner, step)
    return inner, k, [defined_body(inner, each, each.args[1] + k) for each in binders]


@proof_step
def telescope(facts: Facts, step: Fields) -> None:
    """Term by term, the combination of the sums differs from T(k + 1) - T(k) by a known sign."""
    parts, form = read_parts(facts, step, "sum"), term_in(step, "form")
    require(len(parts) > 0, "there is no sum to work out")
    inner, k, bodies = _any_term(facts, step, [binder for _, binder in parts])
    term = total(factor * body for (factor, _), body in zip(parts, bodies, strict=True))
    rest = inner.signs(term - (substituted(form, {k.label: k + 1}) - form))
    count = count_of(parts[0][1])
    if count is INFINITY:
        end = Term("sequence", form, INFINITY, label=k.label) if k.label in form.free else form
        require_existing(facts, [] if end is form else [end])
    else:
        end = substituted(form, {k.label: count})
        for _, binder in parts:
            facts.settle(binder, FINITE)
    maybe_empty = count is not INFINITY and not facts.signs(count) <= POSITIVE
    conclude(facts, parts, rest, end - substituted(form, {k.label: ZERO}), maybe_empty=maybe_empty)


@proof_step
def terms(facts: Facts, step: Fields) -> None:
    """Each term of a short sum is defined. If `written`, the sum is also equated to them."""
    binder = term_in(step, "of", op=("sum",))
    facts.require(range_conditions(binder))
    count = facts.form(count_of(binder)).rational
    if not (isinstance(count, fmpq) and count <= MOST_TERMS):
        raise NotProved(f"a sum is not one of at most {MOST_TERMS} terms")
    bodies = [defined_body(facts, binder, place) for place in places(binder, int(count.p))]
    facts.settle(binder, FINITE)
    if step.integer("written", 0, 1):
        facts.assume(fact(binder, "==", total(bodies)))


def places(binder: Term, count: int) -> list[Term]:
    first = binder.args[1]
    return [as_term(first.label + j) if first.op == "number" else first + j for j in range(count)]


def pieces(binder: Term, start: Term) -> tuple[Term, Term]:
    body, first, last = binder.args
    return binder.with_args([body, first, start - 1]), binder.with_args([body, start, last])


@proof_step
def head(facts: Facts, step: Fields) -> None:
    """A sum is its first terms, whose sum exists, and the rest."""
    binder = term_in(step, "of", op=("sum",))
    front, rest = pieces(binder, term_in(step, "before"))
    facts.require(range_conditions(front) + range_conditions(rest))
    require_existing(facts, [front])
    if facts.outcome(rest) == FINITE:
        facts.assume(fact(binder, "==", front + rest))
    else:
        facts.require([Term("real", front)])
    facts.settle(binder, facts.outcome(rest))


def probe(binder: Term, test: str, power: Term = ZERO) -> Term:
    """The limit that a test of convergence looks at."""
    term, n = binder.args[0], symbol(binder.label)
    bodies = {"converges": term * n**power, "diverges": term * n * Term("log", n), "stays": term**2}
    return Term("sequence", bodies[test], INFINITY, label=binder.label)


def _sign_in_the_end(facts: Facts, sequence: Term) -> frozenset[int]:
    if facts.outcome(sequence) == FINITE:
        return facts.signs(sequence)
    require(facts.outcome(sequence) in ({"oo"}, {"-oo"}), "a limit is not known")
    return POSITIVE if "oo" in facts.outcome(sequence) else NEGATIVE


def _series_in(step: Fields) -> Term:
    binder = term_in(step, "of", op=("sum",))
    require(count_of(binder) is INFINITY, "the sum is not a series")
    return binder


@proof_step
def converges(facts: Facts, step: Fields) -> None:
    """Its terms are defined, and at most a multiple of n^-p, for some p > 1."""
    binder, power = _series_in(step), term_in(step, "power")
    _any_term(facts, step, [binder])
    require(binder.label not in power.free, "the power depends on the index")
    facts.require([fact(power, ">", 1)])
    require_existing(facts, [probe(binder, "converges", power)])
    facts.settle(binder, FINITE)


@proof_step
def diverges(facts: Facts, step: Fields) -> None:
    """Its terms end up beyond a multiple of 1/(n log n). With `steps`, all are defined and real."""
    binder = _series_in(step)
    sign = _sign_in_the_end(facts, probe(binder, "diverges"))
    require(sign in (POSITIVE, NEGATIVE), "the terms are not shown to be large")
    outcomes = {"oo" if sign == POSITIVE else "-oo", "none"}
    if "steps" in step:
        inner, _, (body,) = _any_term(facts, step, [binder])
        inner.require([Term("real", body)])
        outcomes.remove("none")
    facts.settle(binder, outcomes)
    facts.remarks.append("the series diverges, by the size of its terms")


@proof_step
def stays(facts: Facts, step: Fields) -> None:
    binder = _series_in(step)
    require(_sign_in_the_end(facts, probe(binder, "stays")) <= NONZERO, "the terms may tend to 0")
    facts.settle(binder, OUTCOMES - FINITE)
    facts.remarks.append("the series diverges: its terms do not tend to 0")


@proof_step
def pole(facts: Facts, step: Fields) -> None:
    """At one index in the range, the `part` of the term divides by zero."""
    binder, index = term_in(step, "of", op=("sum",)), term_in(step, "at")
    body, first, last = binder.args
    facts.require([Term("whole", index), fact(index, ">=", first)])
    facts.require([] if last is INFINITY else [fact(index, "<=", last)])
    require_properties(facts, facts.bound.get(binder.label, []), index)
    part = term_in(step, "part")
    require(part in subterms(body) and not binders_in(body), "that is not a part of the term")
    there = body_at(binder.with_args([part, first, last]), index)
    vanishes = any(facts.are_equal(*each.args) for each in poles(there, facts))
    require(vanishes, "the term is not shown to have a pole")
    facts.settle(binder, ["none"])
    what = "takes the logarithm of" if part.op == "log" else "divides by"
    where = f"{text(symbol(binder.label))} = {text(index)}"
    facts.remarks.append(f"the sum is undefined: the term {where} {what} zero")


@proof_step
def induction(facts: Facts, step: Fields) -> None:
    """A relation to 0 holds at the first index, and passes from each index to the next."""
    term, name = term_in(step, "term"), name_in(step, "variable")
    first, last = term_in(step, "from"), term_in(step, "to")
    relation, inner = step.choice("relation", list(ALLOWED)), facts.narrower()

    def at(index: Term) -> Term:
        return fact(substituted(term, {name: index}), relation)

    facts.require([Term("whole", first), Term("whole", last), fact(first, "<=", last), at(first)])
    n = inner.declare(name)
    for each in (Term("whole", n), fact(n, ">=", first), fact(n, "<", last)):
        inner.assume(each)
    run(inner, step, "before")
    inner.assume(at(n))
    run(inner, step)
    inner.require([at(n + 1)])
    facts.assume(at(last))
