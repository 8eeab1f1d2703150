"""From a rule to a relation that replaces an atom."""

import math
from collections.abc import Hashable
from typing import TYPE_CHECKING

from flint import fmpq

from verify.checker.errors import require
from verify.checker.symbolic.language.terms import Term, fact, total
from verify.checker.symbolic.proofs.facts import difference
from verify.checker.symbolic.proofs.ratios import Ratio
from verify.search.symbolic.polynomials import atoms_in, lone_atom

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover


def same(prover: "Prover", left: Term, right: Term) -> None:
    prover.require(*(fact(a, "==", b) for a, b in zip(left.args, right.args, strict=True)))
    prover.form(right)
    prover.step("same", left=left, right=right)


def apply_rule(
    prover: "Prover", atom: Term, name: str, backwards: bool = False, /, **values: Term
) -> None:
    """One side of one of the rule's equations is the atom, up to how its arguments are written."""
    equations = [each for each in prover.rule(name, **values) if each.op == "=="]
    index = lone_atom(prover.form(atom))
    exact = [each for each in equations if lone_atom(prover.form(each.args[backwards])) == index]
    equation = (exact or equations)[0]
    own, other = equation.args[backwards], equation.args[not backwards]
    if not exact:
        same(prover, atom, own)
        prover.by(atom - other, (atom - own) + difference(equation) * (-1 if backwards else 1))
    prover.relate(atom, atom - other)


def multiple(prover: "Prover", atom: Term, family: Hashable, factor: fmpq, most: int) -> tuple:
    """`factor` as count / order, with one order a family: x^(1/2) and x^(1/3) share x^(1/6)."""
    order, roots = prover.families.get(family, (1, frozenset()))
    finer = math.lcm(order, int(factor.q))
    count = int((factor * finer).p)
    require(max(abs(count), finer) <= most, "a multiple is too large to expand")
    if finer != order:
        prover.settled -= roots
        roots = frozenset()
    if count == 1:
        roots |= set(atoms_in(prover.form(atom)))
    prover.families[family] = finer, roots
    return count, finer


def halves(prover: "Prover", parts: list[tuple[fmpq, Ratio]]) -> tuple[Term, Term]:
    terms = [prover.written(part * factor) for factor, part in parts]
    return total(terms[: len(terms) // 2]), total(terms[len(terms) // 2 :])
