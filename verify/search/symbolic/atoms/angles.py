"""Sines and cosines, in those of the simplest angles; and the known values of their inverses."""

from typing import TYPE_CHECKING

from flint import fmpq

from verify.checker.symbolic.language.terms import PI, Term
from verify.checker.symbolic.proofs.facts import difference
from verify.checker.symbolic.proofs.ratios import Ratio
from verify.search.symbolic.atoms.equate import apply_rule, halves, multiple
from verify.search.symbolic.polynomials import summands

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover

_MOST_MULTIPLE = 200
_TABULATED = (fmpq(1, 2), fmpq(1, 3), fmpq(1, 4), fmpq(1, 6))


def circular(prover: "Prover", atom: Term, angle: Ratio) -> None:
    op, parts, written = atom.op, summands(angle), prover.written

    def split(a: Term, b: Term) -> None:
        apply_rule(prover, atom, f"{op} of sum", a=a, b=b)

    half_turns = angle / prover.form(PI)
    if prover.shows(Term("whole", turns := written(half_turns))):
        return apply_rule(prover, atom, f"{op} of half turns", a=turns)
    if len(parts) > 1:
        return split(*halves(prover, parts))
    if (share := half_turns.rational) is not None:
        if share in _TABULATED:
            return apply_rule(prover, atom, f"{op} at")
        if (first := _known_share(share)) is not None:
            return split(PI * first, PI * (share - first))
    ((factor, part),) = parts
    if factor < 0:
        return apply_rule(prover, atom, f"{op} of negative", a=written(-angle))
    count, order = multiple(prover, atom, ("angle", part.key), factor, _MOST_MULTIPLE)
    if count > 1:
        first = fmpq(count // 2, order)
        return split(written(part * first), written(part * (factor - first)))
    if op == "sin":
        prover.relate(atom, difference(prover.rule("circle", a=atom.args[0])[0]))
    return None


def _known_share(share: fmpq) -> fmpq | None:
    """A multiple of pi to take off, so that what is left is nearer to the table."""
    if share.floor() != 0:
        return fmpq(share.floor())
    if 12 % share.q:
        return None
    return fmpq(1, 2) if share > fmpq(1, 2) else fmpq(1, 3) if share == fmpq(1, 12) else fmpq(1, 4)


def inverse(prover: "Prover", atom: Term, x: Ratio) -> None:
    if (twelfths := prover.facts.value(atom * 12 / PI)) is None:
        return odd(prover, atom, x) if atom.op == "atan" else None
    nearest = round(float(twelfths))
    if abs(float(twelfths) - nearest) < 1e-12:
        return apply_rule(prover, atom, f"{atom.op} at", a=atom.args[0], b=PI * fmpq(nearest, 12))
    return odd(prover, atom, x) if atom.op == "atan" else None


def odd(prover: "Prover", atom: Term, x: Ratio) -> None:
    if x.top.leading_coefficient() < 0:
        apply_rule(prover, atom, "odd", a=prover.written(-x))
