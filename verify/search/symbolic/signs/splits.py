"""What to split into cases, when a claim cannot be shown at once."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from verify.checker.symbolic.language.terms import Term
from verify.checker.symbolic.proofs.facts import difference
from verify.checker.symbolic.proofs.ratios import Poly, Ratio, used
from verify.checker.symbolic.proofs.signs import ALLOWED, NONNEGATIVE, REAL
from verify.search.symbolic.polynomials import atoms_in, line_of
from verify.search.symbolic.signs.univariate import real_roots

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover

Split = tuple[Term, tuple[str, ...]]


def next_split(prover: "Prover", claim: Term, *, edges: bool = True) -> Split | None:
    """The first whose branches are all open. With `edges`, a weak hypothesis may be split too."""
    goal = prover.normal(difference(claim))
    if goal.rational is not None or not prover.signs(difference(claim)) & ALLOWED[claim.op]:
        return None
    if not prover.finder.samples.signs(goal.top * goal.bottom) <= ALLOWED[claim.op]:
        return None
    for on, relations in _candidates(prover, goal, claim.op):
        if "==" in relations and not edges:
            continue
        signs = prover.signs(on)
        covered = signs <= frozenset().union(*(ALLOWED[relation] for relation in relations))
        if covered and all(signs & ALLOWED[relation] for relation in relations):
            return on, relations
    return None


def _candidates(prover: "Prover", goal: Ratio, relation: str) -> Iterator[Split]:
    written = prover.written
    atoms = set(atoms_in(goal))
    atoms = atoms.union(*map(written.inside, atoms))
    for factor, _ in (goal.top * goal.bottom).factor()[1] if relation != "==" else ():
        yield from _whole_thresholds(prover, factor)
    for atom in map(written.atom, sorted(atoms)):
        if atom.op == "abs":
            yield atom.args[0], (">=", "<")
    everything = goal.top.context().constant(1)
    for index in atoms:
        everything *= everything.context().gen(index)
    hypotheses = prover.finder.relevant(everything)
    for atom in map(written.atom, sorted({i for each in hypotheses for i in used(each.poly)})):
        if atom.op == "abs":
            yield atom.args[0], (">=", "<")
    for poly, sign in hypotheses:
        if not sign.way and prover.signs(written(poly)) <= REAL:
            yield written(poly), (">", "<")
        elif sign.signs == NONNEGATIVE and relation in ("<", ">", "!="):
            yield written(poly), (">", "==")


def _whole_thresholds(prover: "Prover", factor: Poly) -> Iterator[Split]:
    """A whole number is on one side of a root or on the other, and never close to it."""
    if len(indices := used(factor)) != 1 or factor.total_degree() > 60:
        return
    atom = prover.written.atom(indices[0])
    if prover.facts.is_whole(atom):
        for root in real_roots(line_of(factor, indices[0])):
            yield atom - root.mid().fmpq().floor(), ("<=", ">")
