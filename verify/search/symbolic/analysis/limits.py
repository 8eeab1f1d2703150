"""A one-sided limit, worked out."""

from verify.checker.symbolic.analysis.limits import near
from verify.checker.symbolic.language.terms import INFINITIES, ONE, Term, symbol
from verify.checker.symbolic.language.text import text
from verify.search.symbolic.analysis.bodies import require_body
from verify.search.symbolic.analysis.growth import Approach
from verify.search.symbolic.prover import Prover


def approach_of(prover: Prover, binder: Term) -> tuple[Approach, Term]:
    """The approach, and the body along it, which is shown to end up defined."""
    place = binder.args[1]
    where = f"as {text(symbol(binder.label))} tends to {text(place)}"
    if place not in INFINITIES:
        prover.require(Term("real", place))
        where += " from above" if binder.args[-1] is ONE else " from below"
    approach = Approach(prover, prover.fresh(binder, stem="w"), whole=binder.op == "sequence")
    return approach, require_body(approach.prover, binder, near(binder, approach.w), where)


def work_out_limit(prover: Prover, binder: Term) -> None:
    approach, body = approach_of(prover, binder)
    end = approach.limit(body)
    if end not in INFINITIES:
        prover.form(end)
    fields = {"of": binder, "variable": approach.w.label, "is": end}
    prover.step("limit", **fields, steps=approach.prover.steps)
    if end not in INFINITIES:
        prover.relate(binder, binder - end)
