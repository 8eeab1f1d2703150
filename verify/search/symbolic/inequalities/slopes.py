"""A function is not negative because it is not at its least point, as its derivative shows."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

from verify.checker.balls import working_precision
from verify.checker.errors import NotProved, require
from verify.checker.symbolic.analysis.derivatives import derivative, smooth_conditions
from verify.checker.symbolic.analysis.integrals import end_values
from verify.checker.symbolic.language.terms import (
    INFINITIES,
    ONE,
    PI,
    ZERO,
    Term,
    as_term,
    fact,
    substituted,
    subterms,
    symbol,
)
from verify.checker.symbolic.language.values import Value, value
from verify.checker.symbolic.proofs.ratios import Poly, Ratio, used
from verify.checker.symbolic.proofs.signs import ALLOWED
from verify.search.symbolic.analysis.integrals import accumulate, any_point
from verify.search.symbolic.inequalities.boxes import Range, by_boxes, position, range_of
from verify.search.symbolic.inequalities.goal import Establish, Goal
from verify.search.symbolic.polynomials import coefficients, degree
from verify.search.symbolic.prover import Prover

_DEEPEST = 12
_BRIEF = 16_000
_INVERSES = {"exp": "log", "log": "exp"}
_TINY = 1e-40
_NEAR_ENDS = [1e-4, 1e-3, 4e-3]
_SHARES = sorted([*_NEAR_ENDS, *np.linspace(0.01, 0.99, 43), *(1 - x for x in _NEAR_ENDS)])


class Profile(NamedTuple):
    """A function and its slope along the range, for one value of the other symbols."""

    point: dict[str, Value]
    places: list[float]
    heights: list[float]
    slopes: list[float]


def transcendental_symbols(prover: Prover, poly: Poly) -> list[str]:
    atoms = [prover.written.atom(index) for index in used(poly)]
    algebraic = ("symbol", "abs", "call", "sum", "integral", "limit", "sequence")
    parts = [p for p in subterms(*atoms) if p.args and p.op not in ("add", "mul", *algebraic)]
    parts = [p for p in parts if p.op != "pow" or p.args[1].op != "number"]
    return sorted(frozenset().union(*(part.free for part in parts)))


def by_plain_slope(prover: Prover, goal: Goal, establish: Establish) -> None:
    _by_first(prover, goal, establish, [(Slopes.as_written, _BRIEF)])


def by_slopes(prover: Prover, goal: Goal, establish: Establish) -> None:
    methods = [(Slopes.in_logarithms, _BRIEF), (Slopes.show, prover.work.left)]
    _by_first(prover, goal, establish, methods)


def _by_first(
    prover: Prover, goal: Goal, establish: Establish, methods: Sequence[tuple[Callable, int]]
) -> None:
    """Each method has its bound on work, and is tried on each symbol, the whole ones last."""
    names = transcendental_symbols(prover, goal.essential(prover))
    names.sort(key=lambda name: prover.facts.is_whole(symbol(name)))
    points = [point for point, _ in prover.finder.samples.points()][:4] or [{}]
    for (method, work), name in product(methods, names[:3]):
        with suppress(NotProved), prover.tentatively(), prover.work.at_most(work):
            ends = range_of(prover, name, points[0])
            return method(Slopes(establish, points), prover, goal, name, ends)
    raise NotProved("no exact argument was found")


class Slopes:
    def __init__(self, establish: Establish, points: list[dict[str, Value]]) -> None:
        self._establish, self._points = establish, points

    def as_written(self, prover: Prover, goal: Goal, name: str, ends: Range) -> None:
        """To clear its denominators would spoil a slope that is simple as it stands."""
        own = Goal(_without_abs(prover, goal.term), goal.strict)
        anchor = self._anchor(prover, own, name, ends, self._profiles(prover, own, name, ends))
        if anchor is None:
            raise NotProved("no least point was found")
        self._from_anchor(prover, own, name, ends, anchor, 1)
        prover.by(goal.term, own.term)

    def in_logarithms(self, prover: Prover, goal: Goal, name: str, ends: Range) -> None:
        """Where one side is a product with a power in it, which its logarithm takes apart."""
        poly = goal.essential(prover)
        a, b = (_part_of_sign(poly, way) for way in (1, -1))
        sides = {"a": prover.written(a), "b": prover.written(b)}
        powers = [p for p in subterms(*sides.values()) if p.op in ("exp", "pow")]
        varying = any(name in power.args[-1].free for power in powers)
        require(varying and min(len(a), len(b)) == 1, "neither side is a product of powers")
        (like,) = prover.rule("log grows", **sides)
        self.show(prover, Goal(like.args[0], goal.strict), name, ends, 3)
        # In the wrong case the rule contradicts what has just been shown.
        gap, cases = sides["a"] - sides["b"], (">", "<=") if goal.strict else (">=", "<")
        prover.by_cases(gap, cases, gap, lambda inner: inner.rule("log grows", **sides))
        goal.follows(prover, gap)

    def show(
        self, prover: Prover, goal: Goal, name: str, ends: Range, depth: int = _DEEPEST
    ) -> None:
        if prover.shows(goal.claim):
            return None
        poly = goal.essential(prover)
        if not depth or name not in transcendental_symbols(prover, poly):
            return self._establish(prover, goal.claim)
        own = Goal(prover.written(poly), goal.strict)
        self._show_essential(
            prover, own, name, ends, self._profiles(prover, own, name, ends), depth
        )
        return goal.follows(prover, own.term)

    def _profiles(self, prover: Prover, goal: Goal, name: str, ends: Range) -> list[Profile]:
        prover.work.spend(len(self._points) * (50 + 4 * len(subterms(goal.term))))
        profiles = [_profile(goal.term, name, ends, point) for point in self._points]
        require(all(min(each.heights) > -_TINY for each in profiles), "it is negative somewhere")
        return profiles

    def _anchor(
        self, prover: Prover, goal: Goal, name: str, ends: Range, profiles: list[Profile]
    ) -> Term | None:
        for anchor in _anchors(prover, goal.term, name, ends):
            if all(_is_least(anchor, each, ends) for each in profiles):
                return anchor
        return None

    def _show_essential(
        self,
        prover: Prover,
        goal: Goal,
        name: str,
        ends: Range,
        profiles: list[Profile],
        depth: int,
    ) -> None:
        alone = goal.term.free == {name} and not any(end.free for end in ends)
        heights = profiles[0].heights
        clear = alone and not {*ends} & {*INFINITIES} and min(heights) > 1e-3 * max(heights)
        if clear:
            with suppress(NotProved), prover.tentatively():
                return by_boxes(prover, goal, {name: ends}, 300)
        if (anchor := self._anchor(prover, goal, name, ends, profiles)) is not None:
            with suppress(NotProved), prover.tentatively():
                return self._from_anchor(prover, goal, name, ends, anchor, depth)
        require(alone, "no exact argument was found")
        anchors = list(dict.fromkeys(_anchors(prover, goal.term, name, ends)))
        if (cut := _cut(goal.term, name, ends, anchors, profiles[0])) is None:
            return by_boxes(prover, goal, {name: ends})

        def piece(inner: Prover) -> None:
            above = inner.facts.holds(fact(symbol(name), ">=", cut))
            self.show(inner, goal, name, (cut, ends[1]) if above else (ends[0], cut), depth - 1)

        return prover.by_cases(symbol(name) - cut, ("<=", ">="), goal.term, piece)

    def _from_anchor(
        self, prover: Prover, goal: Goal, name: str, ends: Range, anchor: Term, depth: int
    ) -> None:
        x = symbol(name)

        def side(inner: Prover) -> None:
            if anchor in INFINITIES:
                return self._along(inner, goal, name, ends, anchor, anchor is ends[0], depth)
            if inner.facts.holds(fact(x, "==", anchor)):
                return self._establish(inner, goal.claim)
            above = inner.facts.holds(fact(x, ">", anchor))
            return self._along(inner, goal, name, ends, anchor, above, depth)

        if anchor in INFINITIES:
            return side(prover)
        signs = prover.signs(x - anchor)
        relations = [each for each in ("==", ">", "<") if signs & ALLOWED[each]]
        return prover.by_cases(x - anchor, relations, goal.term, side)

    def _along(
        self,
        prover: Prover,
        goal: Goal,
        name: str,
        ends: Range,
        anchor: Term,
        above: bool,
        depth: int,
    ) -> None:
        """It rises on the way from the anchor to the symbol."""
        span = (anchor, symbol(name)) if above else (symbol(name), anchor)
        inner, t = any_point(prover, prover.fresh(goal.term, stem="t"), *span, "<")
        form = substituted(goal.term, {name: t})
        start = end_values(form, t.label, *span)[not above]
        prover.require_defined(start)
        least = Goal(prover.tidy(start), goal.strict)
        strict_slope = goal.strict and not prover.proves(least.claim)
        self._establish(prover, Goal(least.term, False).claim)
        inner.require(*smooth_conditions(form, t.label, inner.facts))
        slope = Goal(derivative(form, t.label) * (1 if above else -1), strict_slope)
        self.show(
            inner, slope, t.label, (anchor, ends[1]) if above else (ends[0], anchor), depth - 1
        )
        inner.by(-derivative(form, t.label), slope.term * (-1 if above else 1))
        change = accumulate(prover, inner, [], form, t.label, span)
        prover.by(goal.term, least.term + change * (-1 if above else 1))


def _without_abs(prover: Prover, term: Term) -> Term:
    """Where the sign under it is known."""
    if term.op == "abs":
        for relation, way in ((">=", 1), ("<=", -1)):
            if prover.shows(fact(term.args[0], relation)):
                return _without_abs(prover, term.args[0]) * way
    if term.op in ("add", "mul"):
        return term.with_args(_without_abs(prover, arg) for arg in term.args)
    return term


def _profile(term: Term, name: str, ends: Range, point: dict[str, Value]) -> Profile:
    low, high = (position(end, point) for end in ends)
    require(low < high, "the range is empty")
    if np.isfinite(high - low):
        places = [low + (high - low) * share for share in _SHARES]
    else:
        steps = [*np.geomspace(1e-4, 0.1, 6), *np.linspace(0.15, 8, 50), *np.geomspace(9, 300, 12)]
        centre = low if np.isfinite(low) else high if np.isfinite(high) else 0
        places = sorted(
            x for step in steps for x in (centre - step, centre + step) if low < x < high
        )
    slope, found = derivative(term, name), []
    with working_precision(256):
        for place in places:
            at, known = {**point, name: arb(float(place))}, dict[Term, Value]()
            found.append([float(arb(value(each, at, known))) for each in (term, slope)])
    return Profile(point, places, [x for x, _ in found], [x for _, x in found])


def _anchors(prover: Prover, term: Term, name: str, ends: Range) -> Iterator[Term]:
    """The ends, simple numbers, other symbols, and where a part of it or of its slope vanishes."""
    yield from (*ends, ZERO, ONE, -ONE, PI / 2, *map(symbol, sorted(term.free - {name})))
    parts = [part.args[0] for part in subterms(term) if part.op not in ("add", "mul") and part.args]
    for part in (derivative(term, name), *parts, *(part - 1 for part in parts)):
        with suppress(NotProved):
            for factor, _ in prover.form(prover.guess(part)).top.factor()[1]:
                yield from _roots(prover, factor, symbol(name))


def _roots(prover: Prover, poly: Poly, x: Term) -> Iterator[Term]:
    """Where it is linear in x, exp(x) or log(x), and holds x in no other way."""
    for index in (index for index in used(poly) if degree(poly, index) == 1):
        atom, (rest, slope) = prover.written.atom(index), coefficients(poly, index)
        root = prover.written(Ratio(-rest, slope))
        if x.label in root.free:
            continue
        if atom is x:
            yield root
        elif atom.op in _INVERSES and atom.args[0] is x:
            yield Term(_INVERSES[atom.op], root)


def _part_of_sign(poly: Poly, way: int) -> Poly:
    terms = {powers: factor * way for powers, factor in poly.terms() if factor * way > 0}
    return poly.context().from_dict(terms)


def _is_least(anchor: Term, profile: Profile, ends: Range) -> bool:
    try:
        place, (low, high) = (
            position(anchor, profile.point),
            (position(x, profile.point) for x in ends),
        )
    except NotProved:
        return False
    pairs = zip(profile.places, profile.slopes, strict=True)
    falls_then_rises = all(
        slope * np.sign(x - place) > -_TINY for x, slope in pairs if abs(x - place) > 1e-12
    )
    return falls_then_rises and (low <= place <= high or bool(anchor.free))


def _cut(term: Term, name: str, ends: Range, anchors: list[Term], profile: Profile) -> Term | None:
    """At a zero inside the range; or short of where it stops being monotone beside a hard end."""
    _, places, heights, slopes = profile
    for anchor in (each for each in anchors if each not in ends):
        with suppress(NotProved):
            inside = places[0] < position(anchor, {}) < places[-1]
            if inside and abs(float(value(substituted(term, {name: anchor}), {}))) < _TINY:
                return anchor
    for end, step in ((0, 1), (1, -1)):
        xs, ys, rises = places[::step], heights[::step], [x * step > 0 for x in slopes[::step]]
        if ends[end] in INFINITIES or ys[0] < 1e-3 * max(ys):
            run = next((k for k, rise in enumerate(rises) if rise != rises[0]), len(rises) // 2)
            return _simple_between(xs[max(0, run * 3 // 5 - 1)], xs[max(1, run * 4 // 5)])
    return None


def _simple_between(a: float, b: float) -> Term:
    scale = 1
    while scale * abs(a - b) < 2:
        scale *= 2
    return as_term(fmpq(round((a + b) / 2 * scale), scale))
