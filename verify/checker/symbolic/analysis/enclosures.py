"""Signs and integrals that Arb encloses."""

from collections.abc import Mapping
from functools import reduce
from operator import add, mul
from typing import Any

from flint import acb, arb, fmpq

from verify.checker.balls import working_precision
from verify.checker.errors import BadInput, NotProved, require
from verify.checker.fields import Fields, read_number
from verify.checker.symbolic.analysis.combinations import require_existing
from verify.checker.symbolic.analysis.integrals import in_order
from verify.checker.symbolic.language.terms import Term, as_term, fact, is_whole_number, symbol
from verify.checker.symbolic.language.values import value
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.proofs.signs import Signs, signs_of_value
from verify.checker.symbolic.proofs.steps import proof_step, term_in

Box = Mapping[str, tuple[fmpq, fmpq]]
_BITS = 128
_MEROMORPHIC = ("exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth", "erf", "erfc")


def signs_in(term: Term, box: Box, cuts: Any) -> Signs:
    """`cuts` is empty, or holds a symbol, a number, and the cuts on each side of that number."""
    if cuts == []:
        with working_precision(_BITS):
            point = {name: arb(low).union(arb(high)) for name, (low, high) in box.items()}
            return signs_of_value(value(term, point))
    if not (isinstance(cuts, list) and len(cuts) == 4 and cuts[0] in list(box)):
        raise BadInput("a cut must be a symbol, a number, and two further lists of cuts")
    name, middle = cuts[0], read_number(cuts[1], "a cut")
    below, above = (
        {**box, name: ends} for ends in ((box[name][0], middle), (middle, box[name][1]))
    )
    return signs_in(term, below, cuts[2]) | signs_in(term, above, cuts[3])


@proof_step
def boxes(facts: Facts, step: Fields) -> None:
    term, ranges, box = term_in(step, "term"), step.part("box"), {}
    for name in sorted(term.free):
        ends = ranges.part(name)
        low, high = box[name] = ends.number("lower"), ends.number("upper")
        facts.require([fact(symbol(name), ">=", low), fact(symbol(name), "<=", high)])
    facts.learn(term, signs_in(term, box, step.raw("cuts")))


def _continued(term: Term, z: acb, analytic: bool) -> acb:
    """A real integrand off the axis. With `analytic`, it is not finite where it may not be so."""
    if not term.free:
        return acb(arb(value(term, {})))
    args = [_continued(arg, z, analytic) for arg in term.args]
    if not all(arg.is_finite() for arg in args):
        return acb(arb.nan())
    match term.op:
        case "symbol":
            return z
        case "add" | "mul":
            return reduce(add if term.op == "add" else mul, args)
        case "pow" if is_whole_number(term.args[1]):
            return args[0] ** int(term.args[1].label.p)
        case "pow":
            return args[0].pow(args[1], analytic=analytic)
        case "log":
            return args[0].log(analytic=analytic)
        case "abs":
            # The argument need not be real, but it is wherever its continuation is finite.
            return args[0].real_abs(analytic=True) if analytic else acb(abs(args[0]))
        case "atan":
            return args[0].atan() if abs(args[0].imag) < 1 else acb(arb.nan())
        case op if op in _MEROMORPHIC:
            return getattr(args[0], op)()
    raise NotProved(f"'{term.op}' is not known to quadrature")


def by_quadrature(binder: Term) -> arb:
    body, low, high = binder.args
    with working_precision(_BITS):
        ends = [acb(arb(value(end, {}))) for end in (low, high)]
        _continued(body, ends[0], False)  # an error cannot pass through Arb's own loop
        limits = {"rel_tol": arb(2) ** -80, "abs_tol": arb(2) ** -80, "eval_limit": 20_000}
        return acb.integral(lambda z, analytic: _continued(body, z, analytic), *ends, **limits).real


@proof_step
def quadrature(facts: Facts, step: Fields) -> None:
    """Of an integral with no symbols, that is known to exist and to be real."""
    binder = term_in(step, "of", op=("integral",))
    low, high = step.number("lower"), step.number("upper")
    require(not binder.free, "the integral holds a symbol")
    require_existing(facts, [binder])
    facts.require([Term("real", binder), *in_order(binder.args[1], binder.args[2])])
    found = by_quadrature(binder)
    require(found > low and found < high, "quadrature does not give those bounds")
    facts.assume(fact(binder, ">", as_term(low)))
    facts.assume(fact(binder, "<", as_term(high)))
