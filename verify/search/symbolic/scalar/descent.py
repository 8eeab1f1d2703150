"""Counterexamples in a narrow place: floats descend to it, and rationals are tried nearby."""

import math
import warnings
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq
from scipy.optimize import minimize

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import Term, as_term, subterms, symbol
from verify.checker.symbolic.language.values import value
from verify.checker.symbolic.proofs.domains import properties
from verify.checker.symbolic.proofs.facts import difference
from verify.checker.symbolic.statement import Statement
from verify.search.symbolic.scalar.points import Sampler, Values

Point = dict[str, float]
_STARTS, _MOST_OPERATIONS, _FAR = 12, 1_200_000, 1e4
_WAYS = {">": 1, ">=": 1, "<": -1, "<=": -1, "==": 1}
_FLOATS: dict[str, Any] = {
    **{op: getattr(math, op) for op in ("exp", "log", "sin", "cos", "tan", "atan", "tanh")},
    **{"add": lambda *x: sum(x), "mul": lambda *x: math.prod(x), "pow": math.pow},
    **{"abs": abs, "max": max, "min": min, "sinh": math.sinh, "cosh": math.cosh},
}


class _Spent(Exception):
    pass


def _compiled(terms: list[Term], budget: list[int]) -> Callable[[Point], list[float]]:
    """Shared parts are evaluated once. What floats lack is left to Arb."""
    parts = subterms(*terms)
    places = {part: place for place, part in enumerate(parts)}
    program = [
        (x, _FLOATS.get(x.op) if x.free else None, [places.get(a, 0) for a in x.args])
        for x in parts
    ]
    constants = {part: float(value(part, {})) for part in parts if not part.free}

    def evaluate(point: Point) -> list[float]:
        found: list[float] = []
        for part, function, args in program:
            if function:
                found.append(function(*(found[arg] for arg in args)))
            elif part.free and part.op != "symbol":
                budget[0] -= 20 * part.size
                found.append(float(value(part, {x: _exact(point[x]) for x in part.free})))
            else:
                found.append(point[part.label] if part.free else constants[part])
        budget[0] -= len(program) + 100
        if budget[0] < 0:
            raise _Spent
        return [found[places[term]] for term in terms]

    return evaluate


def _exact(number: float) -> fmpq:
    return fmpq(*float(number).as_integer_ratio())


def descents(statement: Statement, sampler: Sampler, starts: list[Values]) -> Iterator[Values]:
    try:
        yield from _Descent(statement, sampler).run(starts)
    except (_Spent, NotProved):
        return


class _Descent:
    def __init__(self, statement: Statement, sampler: Sampler) -> None:
        self._sampler, self._way = sampler, _WAYS[statement.claim.op]
        self._moving = [x for x, words in statement.symbols.items() if "integer" not in words]
        declared = [f for x in self._moving for f in properties(statement.symbols[x], symbol(x))]
        self._hypotheses = [each for each in (*declared, *statement.given) if each.op in _WAYS]
        terms = [*statement.claim.args, *map(difference, self._hypotheses)]
        # The coefficients of an unknown function make a claim long, and its landscape simple.
        self._evaluate = _compiled(terms, [_MOST_OPERATIONS // (4 if statement.functions else 1)])
        self._last: tuple[Any, list[float]] = (None, [])

    def _values(self, point: Point) -> list[float]:
        """The gap, relative to the sides and not; then the hypotheses. NaN where undefined."""
        if self._last[0] != point:
            try:
                left, right, *rest = self._evaluate(point)
                gap = (left - right) * self._way
                found = [gap / (abs(left) + abs(right) + 1e-300), math.asinh(gap), *rest]
            except (ArithmeticError, ValueError, NotProved):
                found = [math.nan] * (2 + len(self._hypotheses))
            self._last = point, found
        return self._last[1]

    def run(self, starts: list[Values]) -> Iterator[Values]:
        points = [
            (values, {x: float(value(t, {})) for x, t in values.items()}) for values in starts
        ]
        ranked = [(self._values(point)[0], at) for at, (_, point) in enumerate(points)]
        order = [at for gap, at in sorted(pair for pair in ranked if not math.isnan(pair[0]))]
        # The closest calls first, but not those alone: they may all be one case of equality.
        chosen = dict.fromkeys(order[:4] + order[:: max(1, len(order) // _STARTS)])
        for number, at in enumerate(chosen if self._moving else ()):
            values, start = points[at]
            end = self._lowest(start, number % 2)
            if self._values(end)[0] < -1e-12:
                yield from self._near(values, start, end)

    def _lowest(self, start: Point, measure: int) -> Point:
        def at(x: Any) -> list[float]:
            return self._values(start | dict(zip(self._moving, map(float, x), strict=True)))

        def objective(x: Any) -> float:
            return 1e3 if math.isnan(found := at(x)[measure]) else found * 100

        constraints = [
            {
                "type": "eq" if each.op == "==" else "ineq",
                "fun": lambda x, k=k, way=_WAYS[each.op]: at(x)[k] * way,
            }
            for k, each in enumerate(self._hypotheses, 2)
        ]
        first = np.array([start[name] for name in self._moving]) + 1e-3
        options = {"maxiter": 40, "ftol": 1e-12}
        with warnings.catch_warnings(action="ignore"):
            found = minimize(
                objective,
                first,
                method="SLSQP",
                constraints=constraints,
                options=options,
                bounds=[(-_FAR, _FAR)] * len(first),
            )
        return start | dict(zip(self._moving, map(float, np.nan_to_num(found.x)), strict=True))

    def _near(self, values: Values, start: Point, end: Point) -> Iterator[Values]:
        """A little way back towards the start keeps a strict hypothesis."""
        for share, limit in ((0, 4), (0, 12), (1e-2, 100), (0, 1000), (1e-3, 10**4), (1e-6, 10**8)):
            for _ in range(3):
                near = {
                    x: Fraction(end[x] + share * (start[x] - end[x])).limit_denominator(limit)
                    for x in self._moving
                }
                rounded = {x: as_term(fmpq(n.numerator, n.denominator)) for x, n in near.items()}
                if mended := self._sampler.mended(values | rounded):
                    yield mended
                if mended == values | rounded:
                    break
