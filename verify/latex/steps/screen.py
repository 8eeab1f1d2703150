"""A statement on random matrices, in floats. It chooses what to prove, and decides nothing."""

import operator
from collections.abc import Callable
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from verify.checker.symbolic.language.syntax import MATRIX_ORDERS
from verify.checker.symbolic.language.terms import Term, subterms
from verify.checker.symbolic.statement import Statement

Array = NDArray[np.float64]
HOLDS, FAILS, UNKNOWN = "holds", "fails", "unknown"
_EQUATIONS = ("equals", "==")
_NEWTON_STEPS, _NUDGE, _MARGIN = 20, 1e-7, 0.01
_MOST_UNKNOWNS, _MOST_ROWS, _COPIES = 400, 60, 40
# The size of the matrices, and how many points are moved.
_SEARCHES = ((1, 200), (2, 24))


def screen(statement: Statement, *, everywhere: bool = False) -> str:
    """UNKNOWN if no values meet the hypotheses. With `everywhere`, it must fail at all that do."""
    equations = [each for each in statement.given if each.op in _EQUATIONS]
    ordered = statement.claim.op not in _EQUATIONS
    space = _Space(statement, 2 if equations or ordered else 3)
    if space.dimension > _MOST_UNKNOWNS or space.tallest > _MOST_ROWS:
        return UNKNOWN
    bounded = ordered or any(_is_order(each) for each in statement.given)
    count = (48 if equations else 1500) if bounded else 8
    with np.errstate(all="ignore"):
        points = space.drawn(count, spread=bounded and not equations)
        if equations:
            points = _solved(space, points, lambda values: _gaps(values, equations))
        if equations and ordered:
            points = space.varied(points, equations)
        broken = _broken(space, points, 1e-5 if equations else 1e-9)
    if not len(broken):
        return UNKNOWN
    return FAILS if (broken.all() if everywhere else broken.any()) else HOLDS


def is_broken(statement: Statement) -> bool:
    """For an inequality that random values keep: points are moved towards where it fails."""
    equations = [each for each in statement.given if each.op in _EQUATIONS]
    orders = list(filter(_is_order, statement.given))

    def residuals(values: _Values) -> list[Array]:
        short = [values.violation(each) + _MARGIN for each in orders]
        short.append(10 * _MARGIN - values.violation(statement.claim))
        return [*_gaps(values, equations), *(each.clip(min=0) for each in short)]

    with np.errstate(all="ignore"):
        for size, count in _SEARCHES[: 1 + bool(statement.letters())]:
            space = _Space(statement, size)
            points = _solved(space, space.drawn(count, spread=True), residuals)
            if _broken(space, _solved(space, points, residuals), 1e-6).any():
                return True
    return False


def _gaps(values: "_Values", equations: list[Term]) -> list[Array]:
    return [values.of(each.args[0]) - values.of(each.args[1]) for each in equations]


def _broken(space: "_Space", points: Array, tolerance: float) -> NDArray[np.bool_]:
    """Whether the claim fails, at each of the points that meet the hypotheses."""
    statement, values = space.statement, _Values(space, points)
    gaps = {each: values.violation(each) for each in (statement.claim, *statement.given)}
    valid = np.isfinite(values.scale) & (values.scale < 1e8)
    for each in statement.given:
        valid &= gaps[each] <= 1e-11 * values.scale
    return (gaps[statement.claim] > tolerance * values.scale)[valid]


def _is_order(fact: Term) -> bool:
    defined = fact.op == "positive" and fact.args[0].op != "letter"
    return defined or MATRIX_ORDERS.get(fact.op, fact.op)[0] in "<>"


class _Space:
    """The values of all the letters, as one vector."""

    def __init__(self, statement: Statement, size: int) -> None:
        self.statement, self._size = statement, size
        self.places: dict[Term | str, slice] = {}
        self.dimension = 0
        letters = statement.letters()
        scalars = [x for x, words in statement.symbols.items() if "integer" not in words]
        counts = [self.size(x.args[0]) * self.size(x.args[1]) for x in letters] + [1] * len(scalars)
        unknowns: list[Term | str] = [*letters, *scalars]
        for each, count in zip(unknowns, counts, strict=True):
            self.places[each] = slice(self.dimension, self.dimension + count)
            self.dimension += count
        self.tallest = max((self.size(x) for each in letters for x in each.args), default=1)

    def size(self, term: Term) -> int:
        if term.op == "add":
            return sum(map(self.size, term.args))
        return int(term.label) if term.op == "number" else self._size

    def drawn(self, count: int, *, spread: bool) -> Array:
        """With `spread`, the letters differ widely in size, as an inequality may need to fail."""
        random = np.random.default_rng(0)
        points = random.normal(size=(count, self.dimension))
        for place in self.places.values() if spread else ():
            points[:, place] *= np.exp(0.7 * random.normal(size=(count, 1)))
        return points

    def varied(self, points: Array, equations: list[Term]) -> Array:
        """Many copies of each solution, with new values for the letters that no equation holds."""
        copies = np.tile(points, (_COPIES, 1))
        fresh = self.drawn(len(copies), spread=True)
        held = {x.label if x.op == "symbol" else x for x in subterms(*equations)}
        for place in (place for each, place in self.places.items() if each not in held):
            copies[:, place] = fresh[:, place]
        return copies


class _Values:
    """At many points at once. A scalar is a 1 x 1 matrix."""

    def __init__(self, space: _Space, points: Array) -> None:
        self._space, self._points = space, points
        self._known: dict[Term, Array] = {}
        # The largest magnitude met at each point, which bounds the rounding errors.
        self.scale = np.ones(len(points))

    def of(self, term: Term) -> Array:
        if term not in self._known:
            value = self._value(term)
            self._known[term] = np.broadcast_to(value, (len(self._points), *value.shape[-2:]))
            self.scale = np.maximum(self.scale, np.abs(value).max(axis=(-2, -1)))
        return self._known[term]

    def violation(self, fact: Term) -> Array:
        if fact.op in ("invertible", "symmetric"):
            return np.zeros(len(self._points))
        sign = MATRIX_ORDERS.get(fact.op, ">" if fact.op == "positive" else fact.op)
        gap = reduce(operator.sub, map(self.of, fact.args))
        if fact.op in _EQUATIONS:
            return np.abs(gap).max(axis=(1, 2))
        gap = np.nan_to_num(gap if sign[0] == "<" else -gap).clip(-1e100, 1e100)
        return np.linalg.eigvalsh(gap + gap.mT).max(axis=1)

    def _value(self, term: Term) -> Array:
        size = self._space.size
        match term.op:
            case "number" | "pi":
                return np.full((1, 1), np.pi if term.op == "pi" else float(term.label))
            case "symbol":
                return self._scalar(term)
            case "letter":
                return self._letter(term)
            case "identity":
                return np.eye(size(term.args[0]))
            case "zero":
                return np.zeros((size(term.args[0]), size(term.args[1])))
        parts = list(map(self.of, term.args))
        match term.op:
            case "add" | "plus":
                return reduce(operator.add, parts)
            case "mul" | "scale":
                return reduce(operator.mul, parts)
            case "pow":
                return parts[0] ** parts[1]
            case "times" | "power":
                return reduce(operator.matmul, parts * (term.label or 1))
            case "transpose":
                return parts[0].mT
            case "trace":
                return np.trace(parts[0], axis1=1, axis2=2)[:, None, None]
            case "inverse":
                singular = ~(np.abs(np.linalg.det(parts[0])) > 1e-100)[:, None, None]
                regular = np.where(singular, np.eye(parts[0].shape[1]), parts[0])
                return np.where(singular, np.nan, np.linalg.inv(regular))
        return np.block([parts[at : at + term.label] for at in range(0, len(parts), term.label)])

    def _scalar(self, term: Term) -> Array:
        words = self._space.statement.symbols[term.label]
        if "integer" in words:
            return np.full((1, 1), float(self._space.size(term)))
        value = self._points[:, self._space.places[term.label], None]
        return (
            value if len(words) == 1 else np.exp(0.5 * value) * (-1 if "negative" in words else 1)
        )

    def _letter(self, term: Term) -> Array:
        shape = list(map(self._space.size, term.args))
        value = self._points[:, self._space.places[term]].reshape(-1, *shape)
        given = self._space.statement.given
        zero = Term("zero", *term.args)
        if Term("positive", term) in given or Term("at least", term, zero) in given:
            return value @ value.mT / shape[0] + 0.1 * np.eye(shape[0])
        return (value + value.mT) / 2 if Term("symmetric", term) in given else value


def _solved(space: _Space, points: Array, gaps_at: Callable[[_Values], list[Array]]) -> Array:
    """Each point is moved to a zero of the gaps near it, by damped Gauss-Newton steps."""
    count, dimension = points.shape
    nudges = np.vstack([np.zeros(dimension), _NUDGE * np.eye(dimension)])
    for _ in range(_NEWTON_STEPS if dimension else 0):
        values = _Values(space, (points[:, None] + nudges).reshape(-1, dimension))
        gaps = gaps_at(values)
        residuals = np.concatenate([x.reshape(count, dimension + 1, -1) for x in gaps], axis=2)
        residuals = np.nan_to_num(residuals).clip(-1e50, 1e50)
        if np.mean(np.abs(residuals[:, 0]).max(axis=1) < 1e-12) > 0.6:
            break
        slopes = (residuals[:, 1:] - residuals[:, :1]).mT / _NUDGE
        gram = slopes @ slopes.mT
        damping = 1e-11 * (1e-6 + np.trace(gram, axis1=1, axis2=2))[:, None, None]
        weights = np.linalg.solve(gram + damping * np.eye(len(gram[0])), residuals[:, 0, :, None])
        steps = (slopes.mT @ weights)[:, :, 0]
        points = points - steps / np.maximum(1, np.linalg.norm(steps, axis=1, keepdims=True))
    return points
