"""Which classical series or integral a given one may be a multiple of."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from flint import fmpq

from verify.checker.errors import NotProved
from verify.checker.symbolic.analysis.derivatives import derivative
from verify.checker.symbolic.language.terms import (
    INFINITIES,
    ONE,
    PI,
    Term,
    as_term,
    body_at,
    substituted,
    subterms,
)
from verify.checker.symbolic.language.terms import product as multiplied
from verify.checker.symbolic.language.values import Value, value
from verify.checker.symbolic.proofs.rules import CLASSICAL
from verify.checker.symbolic.proofs.steps import rule_parts
from verify.search.symbolic.polynomials import coefficients, lone_atom
from verify.search.symbolic.prover import Prover

# Partial fractions find these.
_BY_FRACTIONS = ("zeta", "digamma")
_HALF = fmpq(1, 2)
_TELLING = ("sin", "cos", "gamma", "binomial")


class Match(NamedTuple):
    times: Term
    rule: str
    values: dict[str, Term]
    equation: Term


def matches(
    outer: Prover,
    inner: Prover,
    op: str,
    body: Term,
    x: Term,
    ends: tuple[Term, ...],
    *,
    rational: bool = False,
) -> Iterator[Match]:
    """With `rational`, the multiple may be a rational function of the variable; those come last."""
    pool, later = None, []
    for rule in (rule for rule in CLASSICAL if not rule.endswith(_BY_FRACTIONS)):
        _, (general, *_), letters = rule_parts(rule)
        own = general.args[0]
        if own.op != op or _functions(own.args[0], own.label) != _functions(body, x.label):
            continue
        if (own.args[2] in INFINITIES) != (ends[1] in INFINITIES):
            continue
        pool = pool or _candidates(inner, body, x)
        for chosen in product(*([ends[1]] if letter == "n" else pool for letter in letters)):
            values = dict(zip(letters, chosen, strict=True))
            equation = substituted(general, values)
            share = body / body_at(equation.args[0], x)
            trend = _trend(outer, share, x, whole=op == "sum", finite=ends[1] not in INFINITIES)
            if trend == "varying" or (trend == "rational" and not rational):
                continue
            if trend == "rational" and _is_shifted(outer, body, equation.args[0], x):
                trend = "constant"
            with suppress(NotProved):
                if all(
                    map(_same_end, [outer] * 2, equation.args[0].args[1:], ends)
                ) and outer.may_use(rule, **values):
                    match = Match(ONE if rational else inner.guess(share), rule, values, equation)
                    later += [match] * (trend == "rational")
                    yield from [match] * (trend == "constant" and x.label not in match.times.free)
    yield from later[:6]


def _is_shifted(prover: Prover, body: Term, series: Term, x: Term) -> bool:
    """The term is a multiple of the series' own, one place before or after."""
    shares = (
        substituted(body, {x.label: x + 1}) / body_at(series, x),
        body / body_at(series, x + 1),
    )
    return any(_trend(prover, share, x, whole=True, finite=True) == "constant" for share in shares)


def _same_end(prover: Prover, end: Term, other: Term) -> bool:
    return end is other or (not {end, other} & {*INFINITIES} and prover.is_zero(end - other))


def _functions(body: Term, name: str) -> set[str]:
    ops = {part.op.replace("factorial", "gamma") for part in subterms(body) if name in part.free}
    return ops & {*_TELLING}


def _candidates(prover: Prover, body: Term, x: Term) -> list[Term]:
    """Values for a rule's letters: bases, rates, exponents and the roots of constants."""
    found, bases = [ONE, as_term(2)], []
    for part in (part for part in subterms(body) if x.label in part.free):
        with suppress(NotProved):
            if part.op == "pow" and x.label in part.args[1].free:
                bases.append((part.args[0], prover.guess(derivative(part.args[1], x.label))))
                found.append(part.args[0])
            elif part.op == "pow":
                found += [part.args[1] + 1, *_roots(prover, part.args[0], x)]
            elif part.op in ("exp", "sin", "cos"):
                slope = derivative(part.args[0], x.label)
                found += [slope, slope / 2, slope / (x * 2), slope + PI, Term("exp", slope)]
    for period in (1, 2) if bases else ():
        unsigned = (base ** (slope / period) for base, slope in bases if base is not -ONE)
        found.append(multiplied(unsigned))
    tidy = []
    for each in found:
        with suppress(NotProved):
            if x.label not in (simple := prover.guess(each)).free:
                tidy += [simple, prover.guess(-simple)]
    return list(dict.fromkeys(tidy))


def _roots(prover: Prover, base: Term, x: Term) -> list[Term]:
    """For c ((x + b)^2 + d), the root of d or of -d."""
    index = lone_atom(prover.form(x))
    parts = coefficients(prover.guessed(base).top, index) if index is not None else []
    if len(parts) != 3:
        return []
    c, b, a = map(prover.written, parts)
    offset = prover.guess(c / a - (b / a) ** 2 / 4)
    roots = [prover.guess((offset * way) ** _HALF) for way in (1, -1)]
    # Only its square counts, so |a| may as well be a.
    return roots + [part.args[0] for part in subterms(*roots) if part.op == "abs"]


def _trend(prover: Prover, share: Term, x: Term, *, whole: bool, finite: bool) -> str:
    """Is it constant, like a rational function, or neither, at a sample of the other symbols?"""
    points = [point for point, _ in prover.finder.samples.points()]
    points.sort(key=lambda point: sum(number in (0, 1, -1) for number in point.values()))
    places = [fmpq(k) for k in (1, 2, 3, 400, 401)] if whole else [fmpq(k, 7) for k in (1, 2, 5)]
    prover.work.spend()
    for point in points[:4] or [{name: fmpq(3, 7) for name in share.free}]:
        with suppress(NotProved, ZeroDivisionError):
            found: list[Value] = [value(share, {**point, x.label: at}) for at in places[:2]]
            if abs(found[1] / found[0] - 1) < fmpq(1, 10**30):
                return "constant"
            if not whole or finite:
                return "varying"
            far = [value(share, {**point, x.label: at}) for at in places[3:]]
            return "rational" if abs(far[1] / far[0] - 1) < fmpq(1, 50) else "varying"
    return "rational" if whole else "varying"
