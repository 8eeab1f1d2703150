"""The steps that show a matrix to be semidefinite. H and K are each I, or known to be so."""

from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.symbolic.language.terms import Term, fact
from verify.checker.symbolic.matrix.facts import MatrixFacts, minus
from verify.checker.symbolic.matrix.steps import of_matrices, unit_gap
from verify.checker.symbolic.matrix.words import UNIT
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.proofs.steps import proof_step, term_in


def paired(left: Term, core: Term, right: Term, against: Term | None = None) -> Term:
    """U'HV; or the trace of U'HVK, which is a semidefinite inner product of U and V."""
    product = Term("times", Term("transpose", left), core, right)
    return Term("trace", Term("times", product, against)) if against else product


def _are_definite(facts: MatrixFacts, *cores: Term | None) -> bool:
    known = [core.op == "identity" or facts.definite.get(core) for core in cores if core]
    require(None not in known, "a core is not known to be semidefinite")
    return all(known)


def _real_in(facts: MatrixFacts, step: Fields, name: str) -> Term:
    facts.expand(matrix := term_in(step, name, "m"))
    require(facts.is_real(matrix), "a factor is not shown to be real")
    return matrix


@proof_step
def squares(facts: Facts, step: Fields) -> None:
    """A sum of c W'HW is semidefinite if c >= 0 and W is real; so is one of their traces.

    It is definite if those with c > 0 and H > 0 have `left` factors V for which the VW add up to I.
    """
    facts, matrix = of_matrices(facts), term_in(step, "of", "m")
    rest, injective = [], []
    for square in step.parts("squares"):
        weight, factor = term_in(square, "times"), _real_in(facts, square, "factor")
        core = term_in(square, "core", "m")
        against = term_in(square, "against", "m") if "against" in square else None
        strict = _are_definite(facts, core, against)
        facts.require([fact(weight, ">" if "left" in square else ">=")])
        rest.append(Term("scale", -weight, paired(factor, core, factor, against)))
        if "left" in square:
            require(strict, "a square is not shown to be definite")
            injective.append(Term("times", term_in(square, "left", "m"), factor))
    facts.square(matrix)
    require(Term("plus", matrix, *rest) in facts.vanishing, "a matrix is not its sum of squares")
    if injective:
        require(unit_gap(*injective) in facts.vanishing, "the squares may share a kernel")
    facts.definite[matrix] = bool(injective) or facts.definite.get(matrix, False)


def schwarz_gap(u: Term, core: Term, v: Term, against: Term) -> Term:
    pairs = [paired(a, core, b, against) for a, b in ((u, u), (v, v), (u, v))]
    return minus(Term("times", *pairs[:2]), Term("times", pairs[2], pairs[2]))


@proof_step
def schwarz(facts: Facts, step: Fields) -> None:
    """The inequality of Cauchy and Schwarz for that inner product."""
    facts = of_matrices(facts)
    core, against = term_in(step, "core", "m"), term_in(step, "against", "m")
    _are_definite(facts, core, against)
    gap = schwarz_gap(_real_in(facts, step, "left"), core, _real_in(facts, step, "right"), against)
    facts.expand(gap)
    facts.definite.setdefault(gap, False)


def product_gap(left: Term, right: Term) -> Term:
    traces = Term("times", Term("trace", left), Term("trace", right))
    return minus(traces, Term("trace", Term("times", left, right)))


@proof_step
def product(facts: Facts, step: Fields) -> None:
    """HK >= 0 if both are 1 x 1. Otherwise tr H tr K >= tr HK, since H <= (tr H) I."""
    facts, cores = of_matrices(facts), (term_in(step, "left", "m"), term_in(step, "right", "m"))
    strict = _are_definite(facts, *cores)
    scalars = facts.shape(Term("times", *cores)) == (UNIT, UNIT)
    facts.definite.setdefault(
        Term("times", *cores) if scalars else product_gap(*cores), scalars and strict
    )
