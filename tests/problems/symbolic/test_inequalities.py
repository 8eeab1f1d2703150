"""Scalar inequalities, by each method of the search."""

import pytest
import sympy as sp
from sympy import E, Eq, Max, Min, Rational, Sum, exp, log, oo, pi, sin, tanh

from tests.problems.symbolic.pairs import assert_decided
from verify import inequality
from verify.search.symbolic.scalar import witnesses

x, y, u, v = sp.symbols("x y u v", real=True)
a, b, c = sp.symbols("a b c", positive=True)
p = sp.Symbol("p", nonnegative=True)
n, N = sp.symbols("n N", integer=True, positive=True)
saturated = Max(-1, Min(1, x))

# Each is tight, or nearly: low <= high, given.
SHARP = {
    "itself": (x**2 + y**2, 1, x**2 + y**2 <= 1),
    "Cauchy-Schwarz": ((x * u + y * v) ** 2, (x**2 + y**2) * (u**2 + v**2), ()),
    "Motzkin": (3 * x**2 * y**2, x**4 * y**2 + x**2 * y**4 + 1, ()),
    "Nesbitt": (Rational(3, 2), a / (b + c) + b / (a + c) + c / (a + b), ()),
    "on a surface": (8, (1 + a) * (1 + b) * (1 + c), Eq(a * b * c, 1)),
    "on a region": (2 * y**2 * (x**2 - 1), 0, x**2 + y**2 <= 1),
    "a cube root": (3 * (a * b * c) ** Rational(1, 3), a + b + c, ()),
    "a sector": (0, saturated * (x - saturated), ()),
    "a root of a maximum": (1, sp.sqrt(Max(1, x)), ()),
    "exp": (1 + x, exp(x), ()),
    "sin": (p - p**3 / 6, sin(p), ()),
    "Jordan": (2 * p / pi, sin(p), p <= pi / 2),
    "log": (x / (1 + x), log(1 + x), x > -1),
    "a peak": (p * exp(-a * p), 1 / (a * E), ()),
    "a least point at a logarithm": (a * x, a * log(a) - a + exp(x), ()),
    "in logarithms": (sp.cosh(x), exp(x**2 / 2), ()),
    "under bars": (abs(tanh(x) - tanh(y)), abs(x - y), ()),
    "Bernoulli": (1 + n * x, (1 + x) ** n, x >= -1),
    "by induction": (n**2, 2**n, n >= 4),
    "a tail": (Sum(1 / n**2, (n, N + 1, oo)), 1 / N, ()),
    "a partial sum": (Sum(1 / n**2, (n, 1, N)), 2 - 1 / N, ()),
}


@pytest.mark.parametrize("name", SHARP)
def test_it_is_proved_and_a_little_more_is_refuted(name):
    low, high, given = SHARP[name]
    true, twin = (
        inequality(side, "<=", high, given=given) for side in (low, low + Rational(1, 100))
    )
    assert_decided(true, twin)


def test_a_strict_sign_survives_hypotheses_that_it_does_not_need():
    low, high = a / (a + pi * n**2), a / (pi * p**2)
    assert_decided(*(inequality(low, sign, high, given=[p <= n, p > 0]) for sign in "<>"))


def test_a_strict_sign_is_refuted_at_a_kink():
    assert inequality(abs(y + Rational(1, 100)), ">", 0, given=y <= a).refuted


def test_a_search_that_runs_out_of_work_says_so(monkeypatch):
    monkeypatch.setattr(witnesses, "_WORK", 300)
    result = inequality(p - p**3 / 6, "<=", sin(p))
    assert result.verdict == "supported"
    assert "ran out of work" in result.reason
