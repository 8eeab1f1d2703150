"""The values that symbols may take: their assumptions, and the hypotheses in `given`."""

import random
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import Any

import sympy as sp
from flint import fmpq

from verify.checker.balls import working_precision
from verify.checker.enclosure import fraction
from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.search.symbolic.scalar.conditions import Condition, requirements
from verify.search.symbolic.scalar.evaluate import Undefined, value
from verify.search.symbolic.scalar.normal_form import is_whole, quotient, signs, tidy
from verify.search.symbolic.scalar.ratios import NONNEGATIVE, NONZERO, POSITIVE, ZERO, rational
from verify.search.symbolic.scalar.scalar_input import (
    Expr,
    Unsupported,
    expression,
    meets_assumptions,
    symbols_of,
)

Case = dict[Expr, Expr]
Point = dict[Expr, fmpq]
_ALLOWED = {">": POSITIVE, ">=": NONNEGATIVE, "!=": NONZERO, "==": ZERO}
_SIMPLE = [Fraction(x) for x in ["1", "2", "0", "3", "-1", "1/2", "-2", "1/3", "-1/2", "5", "4"]]
_MOST_COVERS = 6
_DRAWS = 400


class Region:
    def __init__(self, expressions: Iterable[Expr], given: Any, *, real: bool = True) -> None:
        self._given = [each for each in listed(given) if each is not sp.true]
        self.hypotheses = [part for each in self._given for part in _hypothesis(each)]
        bounded = [condition.expr for condition in self.hypotheses]
        self.symbols = symbols_of(*expressions, *bounded)
        self._real: Case = {}
        ordered = set().union(*map(_ordered_symbols, self._given))
        for symbol in self.symbols if real else symbols_of(*bounded):
            if symbol.is_real is False or not symbol.is_commutative:
                raise BadInput(f"{symbol} must be real here, and its assumptions say it is not")
            if not symbol.is_real and (real or symbol in ordered):
                self._real[symbol] = sp.Dummy(symbol.name, real=True)
        # A complex z != 0 need not be positive or negative, nor does |z| < 1 put z in (-1, 1).
        self._usable = [
            c
            for c in self.hypotheses
            if c.allowed == ZERO or all(s.is_real or s in self._real for s in c.expr.free_symbols)
        ]

    def proves(self, proof: Callable[[Case], bool]) -> bool:
        """Is there a set of substitutions that reaches the whole region, each with a `proof`?"""
        obstacle = None
        for cover in islice(_covers(self._real, self._usable), _MOST_COVERS):
            try:
                if all(map(proof, cover)):
                    return True
            except Unsupported as error:
                obstacle = obstacle or error
        if obstacle:
            raise obstacle
        return False

    def implies(self, condition: Condition) -> bool:
        if condition in (self.hypotheses if condition.allowed == NONZERO else self._usable):
            return True
        return self.proves(lambda case: condition.replaced(case).is_proved())

    def points(self, hints: Iterable[Point] = ()) -> Iterator[Point]:
        """Different exact points that are sure to lie in the region, simple ones first."""
        seen = set()
        for point in self._candidates(hints):
            key = tuple(point[symbol] for symbol in self.symbols)
            if key not in seen and self._holds(point):
                yield point
            seen.add(key)

    def _holds(self, point: Point) -> bool:
        with working_precision(256):
            met = all(meets_assumptions(s, fraction(x)) for s, x in point.items())
            return met and all(condition.holds_at(point) for condition in self.hypotheses)

    def _candidates(self, hints: Iterable[Point]) -> Iterator[Point]:
        chance = random.Random(0)
        cases = [{}, *next(_covers(self._real, self.hypotheses))] if self.hypotheses else [{}]
        for draw in range(_DRAWS if self.symbols else 1):
            if draw == 20:
                yield from hints
            images = [cases[draw % len(cases)].get(symbol, symbol) for symbol in self.symbols]
            free = {s: _drawn(s, draw, chance) for s in symbols_of(*images)}
            try:
                with working_precision(64):
                    found = [value(image, free) for image in images]
            except (Undefined, Unsupported):
                continue
            exact = [x if isinstance(x, fmpq) else x.mid().fmpq() for x in found]
            yield dict(zip(self.symbols, exact, strict=True))

    def __str__(self) -> str:
        kinds: dict[str, list[str]] = {}
        for symbol in self.symbols:
            kinds.setdefault(_kind(symbol, symbol in self._real), []).append(str(symbol))
        text = "; ".join(f"{kind} {', '.join(names)}".strip() for kind, names in kinds.items())
        given = f" with {', '.join(map(_relation_text, self._given))}" if self._given else ""
        return f" for all {text}{given}" if text else ""


def listed(given: Any) -> list[Any]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    parts = [
        each.args if isinstance(each, sp.And) else [each]
        for each in (given if several else [given])
    ]
    return [relation for part in parts for relation in part]


def point_text(point: Point) -> str:
    return f"at {', '.join(f'{s} = {x}' for s, x in point.items())}, " if point else ""


def as_case(point: Point) -> Case:
    return {symbol: rational(number) for symbol, number in point.items()}


def _relation_text(relation: Expr) -> str:
    return f"{relation.lhs} {relation.rel_op.replace('==', '=')} {relation.rhs}"


def _kind(symbol: Expr, taken_real: bool) -> str:
    def first(*facts: str) -> str:
        return next((fact for fact in facts if getattr(symbol, f"is_{fact}")), "")

    sign = first("zero", "positive", "negative", "nonnegative", "nonpositive", "nonzero")
    sort = first("prime", "even", "odd", "integer", "rational", "irrational", "imaginary")
    return f"{sign} {sort}".strip() or ("real" if symbol.is_real or taken_real else "")


def _ordered_symbols(relation: Expr) -> set[Expr]:
    """The symbols that a hypothesis takes for real, by comparing them with < or the like."""
    if relation.rel_op in ("==", "!="):
        return set()
    parts = relation.atoms(sp.Abs, sp.re, sp.im, sp.arg, sp.conjugate)
    return set(relation.free_symbols).difference(*(part.free_symbols for part in parts))


def _hypothesis(given: Any) -> list[Condition]:
    if isinstance(given, bool):
        raise BadInput(
            f"a hypothesis arrived as {given}: Python's == and != compare how expressions are "
            "written, so use sympy.Eq(x, y) or sympy.Ne(x, y)"
        )
    if given is sp.false:
        raise BadInput("a hypothesis contradicts the assumptions of its symbols")
    if not isinstance(given, sp.Rel):
        raise BadInput(f"a hypothesis is x < y, sympy.Eq(x, y) or the like, not {quoted(given)}")
    relation = given.reversed if given.rel_op in ("<", "<=") else given
    left, right = (expression(side, "a hypothesis") for side in relation.args)
    allowed = _ALLOWED[relation.rel_op]
    if right.func == sp.Abs and allowed in (POSITIVE, NONNEGATIVE) and _is_real(right.args[0]):
        inner = right.args[0]
        return [Condition(left + inner, allowed), Condition(left - inner, allowed)]
    return [Condition(left - right, allowed)]


def _is_real(expr: Expr) -> bool:
    """With its symbols real, as those of a hypothesis are."""
    try:
        return all(condition.allowed == NONZERO for condition in requirements(expr))
    except Unsupported:
        return False


def _drawn(symbol: Expr, draw: int, chance: random.Random) -> fmpq:
    for _ in range(60):
        if draw < 16 or chance.random() < 0.2:
            number = chance.choice(_SIMPLE[: 1 + draw])
        elif symbol.is_integer:
            number = Fraction(chance.randint(-40, 40))
        else:
            scale = Fraction(10) ** chance.choice((0, 0, 0, 0, 1, 1, -1, -1, 2, -3))
            number = Fraction(chance.randint(-40, 40), chance.choice((7, 10, 13))) * scale
        if meets_assumptions(symbol, number):
            break
    return fmpq(number.numerator, number.denominator)


def _covers(case: Case, hypotheses: list[Condition]) -> Iterator[list[Case]]:
    """Ways to trade hypotheses for slack variables. To drop one only enlarges the region."""
    if not hypotheses:
        yield [case]
        return
    first, *rest = hypotheses
    for steps in [*_eliminations(first.replaced(case)), [{}]]:
        cases = [{s: e.xreplace(step) for s, e in case.items()} | step for step in steps]
        if len(cases) == 1:
            yield from _covers(cases[0], rest)
        else:
            yield [each for narrower in cases for each in next(_covers(narrower, rest))]


def _eliminations(condition: Condition) -> list[list[Case]]:
    """Each way to solve the condition for a symbol in which it is linear, the best first."""
    try:
        if condition.is_proved() or not all(c.is_proved() for c in requirements(condition.expr)):
            return []
        top, bottom = quotient(condition.expr)
        if len(below := signs(bottom)) > 1:
            return []
        ranked = []
        for x in symbols_of(top):
            slope = tidy(top.diff(x)) if top.is_polynomial(x) else x
            if not slope.has(x) and signs(slope) in (POSITIVE, {-1}):
                way = min(signs(slope)) * min(below)
                ranked += _solved(x, tidy(x - top / slope), way, condition)
    except Unsupported:
        return []
    return [steps for _, steps in sorted(ranked, key=lambda pair: pair[0])]


def _solved(x: Expr, bound: Expr, way: int, condition: Condition) -> list[tuple[int, list[Case]]]:
    """Substitutions that reach each x for which way * (x - bound) meets the condition."""
    allowed = condition.allowed
    if x.is_integer and not is_whole(bound):
        return []
    if allowed == ZERO:
        return [(0 if signs(bound) <= signs(x) else 2, [{x: bound}])]
    kind = "nonnegative" if 0 in allowed else "positive"
    slack = sp.Dummy("t", **{kind: True}, **({"integer": True} if x.is_integer else {}))
    if allowed == NONZERO:
        return [(0, [_beyond(x, bound, side, slack) for side in (1, -1)])]
    beyond = {x: bound + way * slack}
    if signs(beyond[x]) <= signs(x):
        return [(0, [beyond])]
    if x.is_integer or way in signs(x):
        return [(2, [beyond])]
    # x lies between 0 and the bound.
    share = sp.Dummy("t", positive=True)
    ends = [{x: bound}] * (0 in allowed) + [{x: sp.S.Zero}] * (0 in signs(x))
    return [(1, [{x: bound * share / (1 + share)}, *ends]), (2, [beyond])]


def _beyond(x: Expr, bound: Expr, side: int, slack: Expr) -> Case:
    """Between two like symbols, keep the smaller, whose sign still says something."""
    if side < 0 and bound.is_Symbol and bound.assumptions0 == x.assumptions0:
        return {bound: x + slack}
    return {x: bound + side * slack}
