"""A hypothesis that is an equation, as a relation that eliminates an atom or lowers its power."""

from typing import TYPE_CHECKING

from verify.checker.symbolic.language.terms import Term, fact, product
from verify.checker.symbolic.proofs.ratios import used
from verify.search.symbolic.polynomials import coefficients, degree

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover


def use_equation(prover: "Prover", zero: Term) -> None:
    ratio, written = prover.normal(zero), prover.written
    if not ratio:
        return
    poly, witness = ratio.top, [zero, written(ratio.bottom)]
    for factor, count in poly.factor()[1]:
        if prover.shows(fact(written(factor), "!=")):
            poly /= factor**count
            witness.append(written(factor) ** -int(count))
    prover.by(written(poly), product(witness))
    atoms = [index for index in used(poly) if written.varies(index)]
    nested = set().union(*map(written.inside, atoms))

    for index in atoms:
        # If it would be a number where an atom vanishes, then that atom does not.
        rest, atom = poly.subs({index: 0}), written.atom(index)
        if rest.is_constant() and not rest.is_zero() and not prover.shows(fact(atom, "!=")):
            prover.by(written(poly - rest), written(poly) - written(rest))

    def rank(index: int) -> tuple:
        lead = coefficients(poly, index)[-1]
        whole = prover.facts.is_whole(written.atom(index))
        return degree(poly, index), not lead.is_constant(), whole, -index

    for index in sorted(set(atoms) - nested, key=rank):
        if prover.shows(fact(written(coefficients(poly, index)[-1]), "!=")):
            prover.relate(written.atom(index), written(poly), given=True)
            prover.reconsider()
            return
    prover.hypotheses.append(written(poly))
