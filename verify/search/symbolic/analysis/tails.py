"""The tail of a series in a ball. Leading terms suggest a bound; exact signs prove it."""

from contextlib import suppress

import sympy as sp
from flint import arb, fmpq

from verify.checker.balls import error_ball
from verify.search.symbolic.analysis.asymptotics import growth
from verify.search.symbolic.scalar.evaluate import Value, value
from verify.search.symbolic.scalar.normal_form import signs, tidy
from verify.search.symbolic.scalar.ratios import NONNEGATIVE
from verify.search.symbolic.scalar.scalar_input import Expr, Unsupported

_RATIOS = [sp.Rational(p, 100) for p in (50, 75, 90, 99)]
_MOST_LEADING_TERMS = 8


def tail(term: Expr, n: Expr, start: int) -> Value:
    """Holds the sum over n >= start > 0, where `term` is known to be defined."""
    w = sp.Dummy("w", integer=True, positive=True)
    term = term.xreplace({n: w})
    for ratio in _RATIOS:
        if _never_negative((ratio * term) ** 2 - term.xreplace({w: w + 1}) ** 2, w, start):
            return error_ball(abs(arb(value(term / (1 - ratio), {w: fmpq(start)}))))
    for summed, rest, size, power in reversed(_expansions(term, w, start)):
        # A sine or a cosine may take any value in [-1, 1].
        waves = {f: sp.cos(sp.Dummy(real=True)) for f in rest.atoms(sp.sin, sp.cos) if f.has(w)}
        if all(
            _never_negative(size * w**power + way * rest.xreplace(waves), w, start)
            for way in (1, -1)
        ):
            return value(summed, {}) + error_ball(arb(value(size * _zeta(-power, start), {})))
    raise Unsupported("no bound of the tail was found")


def _never_negative(expr: Expr, w: Expr, start: int) -> bool:
    far = start + sp.Dummy(integer=True, nonnegative=True)
    return signs(expr.xreplace({w: far})) <= NONNEGATIVE


def _zeta(s: Expr, start: int) -> Expr:
    return sp.zeta(s, start, evaluate=False)


def _expansions(term: Expr, w: Expr, start: int) -> list[tuple[Expr, Expr, Expr, Expr]]:
    """(The sum of the powers taken out, what is left, c, p), guessing that it is below c w^p."""
    found, summed = [], sp.S.Zero
    with suppress(Unsupported):
        for _ in range(_MOST_LEADING_TERMS):
            leading = growth(term, w)
            if leading.rate != 1 or not (leading.power.is_Rational and leading.power < -1):
                break
            size = 10 if leading.factor is None else 2 * abs(leading.factor)
            found.append((summed, term, size, leading.power))
            if leading.factor is None or leading.logs != 0:
                break
            summed += leading.factor * _zeta(-leading.power, start)
            term = tidy(term - leading.factor * w**leading.power)
    return found
