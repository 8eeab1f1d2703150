"""Where leading terms say too little: Taylor's theorem, and the ratio test."""

from typing import TYPE_CHECKING

from flint import fmpq

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.analysis.limits import taylor_conditions
from verify.checker.symbolic.language.terms import (
    INFINITIES,
    ONE,
    ZERO,
    Term,
    as_term,
    fact,
    product,
    substituted,
    subterms,
)
from verify.checker.symbolic.proofs.domains import poles
from verify.checker.symbolic.proofs.ratios import Poly
from verify.search.symbolic.analysis.scales import Scale, vanishing
from verify.search.symbolic.polynomials import coefficients, lone_atom
from verify.search.symbolic.prover import Absurd

if TYPE_CHECKING:
    from verify.search.symbolic.analysis.growth import Approach

_MOST_DERIVATIVES = 9


def by_taylor(approach: "Approach", term: Term, root: int) -> tuple[Scale, Term]:
    """Expand top and bottom, which must be analytic, in t = w^(-1/root)."""
    prover, w = approach.prover, approach.w
    scratch = prover.narrower()
    t = scratch.facts.declare(prover.fresh(term, stem="t"))
    in_t = substituted(term, {w.label: t**-root})
    try:
        scratch.assume([fact(t, ">")])
        for part in subterms(in_t):
            scratch.assume(poles(part, scratch.facts))
        ratio = scratch.normal(in_t)
    except Absurd:
        raise NotProved("no limit was found") from None
    require(bool(ratio), "no limit was found")
    small = vanishing(prover, Scale(power=as_term(fmpq(-1, root))), w) if root > 1 else ONE / w
    index = lone_atom(scratch.form(t))
    (above, top), (below, bottom) = (
        _first_term(approach, poly, index, t.label, small) for poly in (ratio.top, ratio.bottom)
    )
    return Scale(power=as_term(fmpq(below - above, root))), top / bottom


def _first_term(
    approach: "Approach", poly: Poly, index: int | None, name: str, small: Term
) -> tuple[int, Term]:
    """Its order in t; and it over that power of t, which is then known to have a limit."""
    prover = approach.prover
    assert index is not None
    shared = next(k for k, part in enumerate(coefficients(poly, index)) if not part.is_zero())
    function = prover.written(poly / poly.context().gen(index) ** shared)
    if name not in function.free:
        return shared, function
    for order in range(_MOST_DERIVATIVES):
        conditions, coefficient = taylor_conditions(prover.facts, function, name, order)
        prover.require(*conditions)
        if (end := prover.tidy(coefficient)) is not ZERO:
            prover.require(fact(coefficient, "==", end))
            quotient = substituted(function, {name: small}) / small**order
            prover.form(quotient)
            prover.require(Term("real", small))
            fields = {"function": function, "variable": name, "at": small, "order": order}
            prover.step("taylor", **fields, **{"is": end})
            return shared + order, quotient
    raise NotProved("too many terms cancel")


def neighbours_ratio(approach: "Approach", term: Term) -> Term:
    """The next term over this one. That of x^w is x, even where x = 0."""
    prover, w = approach.prover, approach.w

    def following(part: Term) -> Term:
        return substituted(part, {w.label: w + 1})

    if not approach.moves(term):
        return ONE
    if term.op == "mul":
        return product(neighbours_ratio(approach, arg) for arg in term.args)
    if term.op == "pow" and not approach.moves(term.args[0]):
        return term.args[0] ** prover.tidy(following(term.args[1]) - term.args[1])
    if term.op == "pow" and not approach.moves(term.args[1]):
        return neighbours_ratio(approach, term.args[0]) ** term.args[1]
    return following(term) / term


def by_ratio(approach: "Approach", term: Term) -> Scale:
    """If the ratio tends to r with |r| < 1, the sequence is small beside any rate above |r|."""
    prover, w = approach.prover, approach.w
    require(approach.facts.is_sequence, "no limit was found")
    ratio = prover.tidy(neighbours_ratio(approach, term))
    plain = not any(p.op in ("gamma", "factorial") and approach.moves(p) for p in subterms(ratio))
    require(plain, "the ratio test does not apply")
    end = approach.limit(ratio)
    require(end not in INFINITIES and prover.proves(fact(end**2, "<", 1)), "the ratio test fails")
    scale = Scale(rate=prover.tidy((end**2 + 1) / 2))
    sequence, ratio = approach.over(term, scale), ratio / scale.rate
    end = approach.tends(ratio, ratio)
    following = substituted(sequence, {w.label: w + 1})
    prover.require(fact(following, "==", ratio * sequence), Term("real", end), fact(end**2, "<", 1))
    prover.step("ratio", of=sequence, ratio=ratio, **{"is": end})
    return scale
