"""Definite integrals and limits (docs/scalar-identities.md)."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import mpmath
import sympy as sp
from flint import arb
from sympy.simplify.fu import TR8

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.result import Result
from verify.search.symbolic.analysis.asymptotics import limit, require_eventually, value_at
from verify.search.symbolic.analysis.closed_form import (
    Method,
    NoValue,
    Question,
    decide,
    difference,
    question,
)
from verify.search.symbolic.scalar.conditions import require_defined
from verify.search.symbolic.scalar.evaluate import Value, value
from verify.search.symbolic.scalar.normal_form import is_zero, quotient, signs
from verify.search.symbolic.scalar.ratios import NEGATIVE, POSITIVE, ZERO
from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported, expression
from verify.search.symbolic.scalar.trials import number_text, rational_polynomial, real_roots

_SIDES = {None: (1, -1), "+": (1,), "-": (-1,)}


def integral(
    integrand: Any, span: Any, closed_form: Any, *, given: Any = (), antiderivative: Any = None
) -> Result:
    """Decide whether the integral over `span` = (x, low, high) is `closed_form`.

    A proof takes an antiderivative, sympy's unless one is given, and checks its derivative, that
    it is smooth inside the range, and its limits at the ends, which may be infinite or singular.
    """
    asked = question(integrand, span, "(x, low, high)")
    if asked.x.is_rational:
        raise BadInput(f"{asked.x} runs over an interval, so it cannot be declared rational")
    if antiderivative is not None:
        asked = replace(asked, hint=expression(antiderivative, "the antiderivative"))
    return decide(asked, closed_form, given, Method("integral", _integrated, _quadrature))


def tends_to(
    expr: Any, approach: Any, closed_form: Any, *, given: Any = (), side: str | None = None
) -> Result:
    """Decide whether `expr` tends to `closed_form`, where `approach` is (x, place).

    The place and the value may be oo or -oo. The limit is from each side that the assumptions of x
    allow, or from the one `side`, "+" or "-".
    """
    if side not in (None, "+", "-"):
        raise BadInput(f"side must be '+' or '-', not {quoted(side)}")
    asked = question(expr, approach, "(x, place)")
    if asked.x.is_integer and not asked.ends[0].is_infinite:
        raise BadInput(f"{asked.x} is a whole number, so it can tend only to oo or -oo")
    return decide(asked, closed_form, given, Method("limit", partial(_limits, _SIDES[side])))


def _near(place: Expr, side: int, w: Expr) -> Expr:
    return w if place == sp.oo else -w if place == -sp.oo else place + side / w


def _limits(sides: tuple[int, ...], asked: Question) -> list[tuple[Expr, str]]:
    x, (place,) = asked.x, asked.ends
    if x.is_even or x.is_odd or x.is_prime or x.is_composite:
        raise Unsupported(f"{x} has assumptions that are not supported in a limit")
    w = sp.Dummy("w", positive=True, **({"integer": True} if x.is_integer else {}))
    found = []
    for side in sides[:1] if place.is_infinite else sides:
        near = _near(place, side, w)
        ending = signs(near) if place.is_infinite or signs(place) == ZERO else signs(place)
        if not ending & signs(x):
            continue
        where = "" if place.is_infinite else " from above" if side > 0 else " from below"
        for need in asked.needs:
            try:
                require_eventually([need.replaced({x: near})], w)
            except Unsupported:
                advice = ": `side` takes one side alone" if where and len(sides) > 1 else ""
                approach = f"as {x} tends to {place}{where}"
                raise Unsupported(f"it is not shown that {need} {approach}{advice}") from None
        if not (ending | ({side} if 0 in ending else set())) - ZERO <= signs(x):
            raise Unsupported(f"{x} is not shown to meet its assumptions near {place}")
        found.append((limit(asked.body.xreplace({x: near}), w), f"by its leading term{where}"))
    if not found:
        raise Unsupported(f"the assumptions of {x} keep it from tending to {place} in that way")
    if len(found) == 2 and found[0][0] == found[1][0]:
        return [(found[0][0], "by its leading term on each side")]
    return found


def _integrated(asked: Question) -> list[tuple[Expr, str]]:
    low, high = asked.ends
    if low == sp.oo or high == -sp.oo or signs(high - low) == NEGATIVE:
        if low == high:
            raise Unsupported("the range is empty")
        return [(-found, how) for found, how in _integrated(replace(asked, ends=(high, low)))]
    inside, x = _inside(low, high), sp.Dummy(asked.x.name, real=True)
    asked.require_allowed(inside)
    _look_for_poles(asked)
    asked.at(inside)
    integrand = asked.body.xreplace({asked.x: x})
    obstacles = []
    for F in _antiderivatives(asked, x):
        try:
            require_defined(F, case={x: inside}, smooth=True)
            miss = F.diff(x) - integrand
            if not (is_zero(miss) or is_zero(miss.xreplace({x: inside}))):
                raise Unsupported("the derivative of the antiderivative is not the integrand")
            total = difference(_end_value(F, x, high, -1), _end_value(F, x, low, 1))
        except Unsupported as error:
            obstacles.append(error)
            continue
        return [(total, "by an antiderivative that is checked, and smooth inside the range")]
    first = f" ({obstacles[0]})" if obstacles else ""
    raise Unsupported(f"no antiderivative was found that serves{first}: pass `antiderivative`")


def _inside(low: Expr, high: Expr) -> Expr:
    """Runs over the whole open interval."""
    t = sp.Dummy("t", positive=True)
    if low.is_infinite:
        return sp.Dummy("t", real=True) if high.is_infinite else high - t
    if high.is_infinite:
        return low + t
    if signs(high - low) != POSITIVE:
        raise Unsupported(f"it is not shown that {low} < {high}")
    return (low + high * t) / (1 + t)


def _look_for_poles(asked: Question) -> None:
    if not all(end.is_Rational or end.is_infinite for end in asked.ends):
        return
    top, bottom = (rational_polynomial(part, asked.x) for part in quotient(asked.body))
    if top is None or bottom is None:
        return
    low, high = (arb(float(end)) if end.is_infinite else value(end, {}) for end in asked.ends)
    # Two atoms can mean the same, as exp(log(x)) and x do, and leave a common factor.
    for root in real_roots(bottom // bottom.gcd(top)):
        if root > low and root < high:
            raise NoValue(f"the integral diverges at the pole {asked.x} = {number_text(root)}")


def _antiderivatives(asked: Question, x: Expr) -> Iterator[Expr]:
    """Guesses, none of them trusted."""
    if asked.hint is not None:
        yield asked.hint.xreplace({asked.x: x})
        return
    try:
        # TR8 turns products of sines and cosines into sums, which integrate at once.
        guess = sp.integrate(TR8(asked.body.xreplace({asked.x: x})), x, meijerg=False)
        guess = sp.piecewise_fold(guess)
    except Exception:
        return
    for F in [pair.expr for pair in guess.args] if guess.is_Piecewise else [guess]:
        if not F.has(sp.Integral):
            yield F
            yield F.replace(sp.log, lambda u: sp.log(u**2) / 2)


def _end_value(F: Expr, x: Expr, end: Expr, side: int) -> Expr:
    if not end.is_infinite:
        with suppress(Unsupported):
            return value_at(F, x, end)
    w = sp.Dummy("w", positive=True)
    return limit(F.xreplace({x: _near(end, side, w)}), w)


def _quadrature(asked: Question) -> tuple[Value, bool]:
    def height(x: Any) -> Any:
        return mpmath.mpf(arb(value(asked.body, {asked.x: arb(x)})).mid())

    low, high = asked.ends
    asked.at(_inside(low, high))
    with mpmath.workdps(30):
        ends = [float(e) if e.is_infinite else mpmath.mpf(arb(value(e, {}))) for e in asked.ends]
        found, error = mpmath.quad(height, ends, error=True)
        if not error < 1e-9 * min(1 + abs(found), 1e6):
            raise Unsupported("quadrature does not converge")
        return arb(found), False
