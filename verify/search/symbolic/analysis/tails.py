"""Bounds of a series that has no symbols: its first terms, and a bound on each term of the rest."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from verify.checker.errors import NotProved
from verify.checker.symbolic.analysis.sums import pieces, probe
from verify.checker.symbolic.language.terms import (
    INFINITY,
    ONE,
    ZERO,
    Term,
    as_term,
    fact,
    substituted,
    subterms,
)
from verify.checker.symbolic.proofs.ratios import Ratio
from verify.search.symbolic.analysis.limits import approach_of
from verify.search.symbolic.analysis.plans import Classical, Plan
from verify.search.symbolic.analysis.scales import Scale
from verify.search.symbolic.analysis.sums import add_terms, any_term, telescope
from verify.search.symbolic.polynomials import atoms_in
from verify.search.symbolic.prover import Prover

_RATIOS = [fmpq(percent, 100) for percent in (50, 75, 90, 99)]
_MOST_LEADING_TERMS = 8
_HEAD = 200


def enclose_series(prover: Prover, binder: Term) -> tuple[Term, Term]:
    """Terms with no symbols, of which the checker then knows that they bound it."""
    first = prover.form(binder.args[1]).rational
    if binder.args[2] is not INFINITY or first is None or abs(first) > 1000:
        raise NotProved("only an infinite series is enclosed")
    front, rest = pieces(binder, start := as_term(max(first, 0) + _HEAD))
    add_terms(prover, front, written=False)
    prover.keep(rest)
    leading = show_convergent(prover, rest)
    scratch, k, term = any_term(prover, rest)
    prover.step("head", of=binder, before=start)
    _keep_waves(scratch, term)
    for below, above in _plans(scratch, k, term, start, leading):
        with suppress(NotProved), prover.tentatively():
            ends = []
            for plan, relation in ((below, ">="), (above, "<=")):
                bound = telescope(prover, rest, plan, k, relation, _keep_waves)
                closed = _closed(prover, bound)
                gap = (binder - (front + rest)) + (rest - bound) + (bound - closed)
                prover.by(binder - (front + closed), gap)
                ends.append(front + closed)
            return ends[0], ends[1]
    raise NotProved("no bound of the tail was found")


def show_convergent(prover: Prover, binder: Term) -> list[tuple[Term, Scale]]:
    """Returns its leading terms."""
    inner, k, _ = any_term(prover, binder)
    leading = _leading_terms(prover, binder)
    power = as_term(min((1 - leading[0][1].power.label) / 2, 2) if leading else 2)
    prover.require_defined(probe(binder, "converges", power))
    prover.step("converges", of=binder, power=power, variable=k.label, steps=inner.steps)
    return leading


def _closed(prover: Prover, bound: Term) -> Term:
    """The same with no limit in it, so that Arb can enclose it."""
    if not any(part.op == "sequence" for part in subterms(bound)):
        return bound
    prover.require(fact(bound, "==", tidy := prover.tidy(bound)))
    return tidy


def _keep_waves(prover: Prover, term: Term) -> None:
    """All that matters of a sine or a cosine here is that it lies in [-1, 1]."""
    prover.keep(*(part for part in subterms(term) if part.op in ("sin", "cos") and part.free))


def _leading_terms(prover: Prover, binder: Term) -> list[tuple[Term, Scale]]:
    """Powers c n^p with p < -1, each the leading term of what those before it leave."""
    found: list[tuple[Term, Scale]] = []
    sequence = Term("sequence", binder.args[0], INFINITY, label=binder.label)
    with suppress(NotProved):
        approach, term = approach_of(prover, sequence)
        while len(found) < _MOST_LEADING_TERMS:
            factor, scale = approach.growth(term)
            if scale.rate is not ONE or scale.power.op != "number" or scale.power.label >= -1:
                break
            found.append((factor, scale))
            if factor is ZERO or scale.logs is not ZERO:
                break
            term = approach.prover.tidy(term - factor * approach.w**scale.power)
    return found


def _plans(
    scratch: Prover, k: Term, term: Term, start: Term, leading: list[tuple[Term, Scale]]
) -> Iterator[tuple[Plan, Plan]]:
    """Guesses at what lies below each term, and above it; the tightest first."""

    def power(times: Term, scale: Scale) -> Classical:
        return Classical(times, "the series of zeta", {"s": -scale.power, "a": start})

    for count in reversed(range(len(leading))):
        exact, (factor, scale) = [power(*each) for each in leading[:count]], leading[count]
        size = as_term(10) if factor is ZERO else Term("abs", factor) * 2
        yield Plan(ZERO, (*exact, power(-size, scale))), Plan(ZERO, (*exact, power(size, scale)))
    if leading:
        return
    ratio, written = scratch.normal(term), scratch.written
    waves = {i: 1 for i in atoms_in(ratio) if _is_wave(written.atom(i))}
    envelope = written(Ratio(ratio.top.subs(waves), ratio.bottom.subs(waves)))
    way = -1 if scratch.shows(fact(substituted(envelope, {k.label: ZERO}), "<")) else 1
    for rate in _RATIOS:
        yield Plan(envelope * (way / (1 - rate))), Plan(envelope * (-way / (1 - rate)))


def _is_wave(atom: Term) -> bool:
    return bool(atom.free) and (atom.op in ("sin", "cos") or atom.args[:1] == (-ONE,))
