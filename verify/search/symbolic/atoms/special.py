"""Gamma, zeta and digamma: each family of shifted arguments is written in one of its members."""

from typing import TYPE_CHECKING

from flint import fmpq

from verify.checker.symbolic.language.terms import ZERO, Term, as_term, fact
from verify.checker.symbolic.proofs.facts import difference
from verify.checker.symbolic.proofs.ratios import Ratio
from verify.search.symbolic.atoms.equate import apply_rule
from verify.search.symbolic.polynomials import summands

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover

_MOST_SHIFT = 400


def _shifted(prover: "Prover", atom: Term, x: Ratio, name: str, **values: Term) -> bool:
    """Step towards the argument whose constant part is in (0, 1], as far as it stays positive."""
    constant = next((factor for factor, part in summands(x) if part.rational == 1), fmpq(0))
    if abs(constant) > _MOST_SHIFT:
        return False
    if constant > 1 and prover.shows(fact(lower := prover.written(x - 1), ">")):
        apply_rule(prover, atom, name, a=lower, **values)
        return True
    if constant <= 0 and prover.shows(fact(atom.args[-1], ">")):
        prover.relate(atom, difference(prover.rule(name, a=atom.args[-1], **values)[0]))
        return True
    return False


def gamma(prover: "Prover", atom: Term, x: Ratio) -> None:
    if not _shifted(prover, atom, x, "gamma step") and x.rational == fmpq(1, 2):
        apply_rule(prover, atom, "gamma at")


def zeta(prover: "Prover", atom: Term, s: Ratio, x: Ratio) -> None:
    if _shifted(prover, atom, x, "zeta step", s=atom.args[0]):
        return
    if x.rational == fmpq(1, 2):
        apply_rule(prover, atom, "zeta at a half", s=atom.args[0])
    elif x.rational == 1 and s.rational is not None and (s.rational / 2).q == 1:
        apply_rule(prover, atom, "Euler's values of zeta", n=as_term(s.rational / 2))


def polygamma(prover: "Prover", atom: Term, order: Ratio, x: Ratio) -> None:
    if atom.args[0] is not ZERO:
        return apply_rule(prover, atom, "polygamma", n=atom.args[0], a=atom.args[1])
    tabulated = x.rational is not None and 0 < x.rational <= 1 and x.rational.q in (1, 2, 3, 4, 6)
    if not _shifted(prover, atom, x, "digamma step") and tabulated:
        apply_rule(prover, atom, "Gauss's values of digamma")
    return None


def asinh(prover: "Prover", atom: Term, x: Ratio) -> None:
    if prover.facts.value(atom) is not None:
        apply_rule(prover, atom, "asinh", a=atom.args[0])
