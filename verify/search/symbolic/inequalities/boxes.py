"""The range of a symbol, and bisection in Arb where every symbol has a bounded one."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from flint import arb, fmpq

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.analysis.enclosures import Box, signs_in
from verify.checker.symbolic.language.terms import INFINITY, MINUS_INFINITY, Term, fact, symbol
from verify.checker.symbolic.language.values import Value, value
from verify.checker.symbolic.proofs.ratios import Ratio, used
from verify.checker.symbolic.proofs.signs import NONNEGATIVE, POSITIVE
from verify.search.symbolic.inequalities.goal import Goal
from verify.search.symbolic.polynomials import coefficients, degree, lone_atom
from verify.search.symbolic.prover import Prover

Range = tuple[Term, Term]
_DEEPEST = 30


def range_of(prover: Prover, name: str, point: Mapping[str, Value]) -> Range:
    """The tightest ends, at this point, that a hypothesis gives in other symbols."""
    index, ends = lone_atom(prover.form(symbol(name))), {1: [MINUS_INFINITY], -1: [INFINITY]}
    for poly, sign in prover.finder.known(prover.hypotheses):
        if sign.way and index is not None and index in used(poly) and degree(poly, index) == 1:
            rest, slope = coefficients(poly, index)
            end, lead = prover.written(Ratio(-rest, slope)), prover.finder.of(slope)
            with suppress(NotProved):
                if lead.strict and name not in end.free and value(end, point) is not None:
                    ends[lead.way].append(end)
    return max(ends[1], key=lambda x: position(x, point)), min(
        ends[-1], key=lambda x: position(x, point)
    )


def position(end: Term, point: Mapping[str, Value]) -> float:
    return float(end.op.replace("oo", "inf")) if end.op.endswith("oo") else float(value(end, point))


def by_boxes(
    prover: Prover, goal: Goal, known: Mapping[str, Range] = {}, leaves: int = 1500
) -> None:
    box = {}
    for name in sorted(goal.term.free):
        ends = known.get(name) or range_of(prover, name, {})
        low, high = box[name] = _outward(ends[0], -1), _outward(ends[1], 1)
        prover.require(fact(symbol(name), ">=", low), fact(symbol(name), "<=", high))
    budget = [leaves]

    def cuts(box: Box, depth: int) -> list[Any]:
        prover.work.spend(1 + goal.term.size // 20)
        with suppress(NotProved):
            if signs_in(goal.term, box, []) <= (POSITIVE if goal.strict else NONNEGATIVE):
                return []
        budget[0] -= 1
        middle = {name: (low + high) / 2 for name, (low, high) in box.items()}
        hopeful = bool(box) and budget[0] > 0 and depth < _DEEPEST
        require(hopeful and value(goal.term, middle) > 0, "bisection does not settle it")
        name = max(box, key=lambda name: box[name][1] - box[name][0])
        sides = (box[name][0], middle[name]), (middle[name], box[name][1])
        return [name, str(middle[name]), *(cuts({**box, name: side}, depth + 1) for side in sides)]

    written = {name: {"lower": str(low), "upper": str(high)} for name, (low, high) in box.items()}
    prover.form(goal.term)
    prover.step("boxes", term=goal.term, box=written, cuts=cuts(box, 0))


def _outward(end: Term, way: int) -> fmpq:
    number = value(end, {})
    if isinstance(number, arb):
        return fmpq((number.mid().fmpq() * 2**40).floor() + 2 * way, 2**40)
    return number
