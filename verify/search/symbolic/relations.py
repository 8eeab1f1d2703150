"""Equations that lower the power of an atom, and division by them that keeps the cofactors."""

from typing import NamedTuple

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.terms import Term
from verify.checker.symbolic.proofs.ratios import Poly, Ratio
from verify.search.symbolic.polynomials import coefficients

_MOST_DIVISIONS = 5000
_MOST_TERMS = 200_000


class Relation(NamedTuple):
    """`zero` is known to vanish. Its numerator `poly` is of `degree` in the atom."""

    zero: Term
    poly: Poly
    bottom: Poly
    degree: int
    # It came from a hypothesis, so no rule will bring it back.
    given: bool = False


class Division(NamedTuple):
    """The polynomial is remainder/scale, plus each cofactor times its relation's `zero`."""

    remainder: Poly
    scale: Poly
    cofactors: list[tuple[Ratio, Term]]


def divided(
    poly: Poly, relations: dict[int, Relation], *, linear: bool = False, trace: bool = False
) -> Division:
    """With `linear`, only the relations that replace an atom outright are used."""
    scale = poly.context().constant(1)
    cofactors: list[tuple[Ratio, Term]] = []
    for _ in range(_MOST_DIVISIONS):
        degrees = poly.degrees() if relations else ()
        pending = [i for i, r in relations.items() if degrees[i] >= r.degree]
        pending = [i for i in pending if relations[i].degree == 1] or ([] if linear else pending)
        if not pending:
            return Division(poly, scale, cofactors)
        relation = relations[max(pending)]
        remainder, factor = _pseudo_remainder(poly, relation, max(pending))
        scale *= factor
        if trace:
            quotient = (poly * factor - remainder) / relation.poly
            cofactors.append((Ratio(quotient * relation.bottom, scale), relation.zero))
        poly = remainder
    raise NotProved("the relations lead in a circle")


def _pseudo_remainder(poly: Poly, relation: Relation, index: int) -> tuple[Poly, Poly]:
    rest, (*lower, lead) = coefficients(poly, index), coefficients(relation.poly, index)
    factor = poly.context().constant(1)
    if not lead.is_constant():
        factor = lead ** (len(rest) - relation.degree)
        rest = [part * factor for part in rest]
    while len(rest) > relation.degree:
        step = rest.pop() / lead
        require(len(step) * len(relation.poly) <= 50 * _MOST_TERMS, "an expansion is too large")
        for place, part in enumerate(lower, len(rest) - relation.degree):
            rest[place] -= step * part
    atom = poly.context().gen(index)
    return sum((part * atom**k for k, part in enumerate(rest)), poly * 0), factor
