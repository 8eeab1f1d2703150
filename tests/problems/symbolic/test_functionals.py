"""Integrals and sums of unknown functions: scalars, then vectors with a matrix weight."""

import pytest
import sympy as sp
from sympy import Eq, Rational, Sum, pi, sqrt

from tests.problems.symbolic.pairs import assert_decided
from verify import BadInput, Matrix, identity, inequality, matrix_identity, matrix_inequality

s, t = sp.symbols("s t", real=True)
h = sp.Symbol("h", positive=True)
k, N = sp.symbols("k N", integer=True, positive=True)
f, g = sp.Function("f", real=True), sp.Function("g", real=True)
slope, FIXED = f(s).diff(s), [Eq(f(0), 0), Eq(f(1), 0)]
x, R = Matrix.function("x", "n"), Matrix("R", "n", positive=True)


def over(integrand, end=1):
    return sp.Integral(integrand, (s, 0, end))


SHARP = {
    "Jensen": (over(f(s), h) ** 2, h * over(f(s) ** 2, h), ()),
    "Bessel": (over(f(s)) ** 2 + 3 * over((2 * s - 1) * f(s)) ** 2, over(f(s) ** 2), ()),
    "Wirtinger": (over(f(s) ** 2, h), 4 * h**2 / pi**2 * over(slope**2, h), FIXED[0]),
    "both ends": (over(f(s) ** 2), over(slope**2) / pi**2, FIXED),
    "a trace": (f(1) ** 2, over(slope**2), FIXED[0]),
    "Schwarz": (over(f(s) * g(s)) ** 2, over(f(s) ** 2) * over(g(s) ** 2), ()),
    "Agmon": (f(1) ** 2, f(0) ** 2 + 2 * sqrt(over(f(s) ** 2)) * sqrt(over(slope**2)), ()),
    "a sum": (Sum(f(k), (k, 1, N)) ** 2, N * Sum(f(k) ** 2, (k, 1, N)), ()),
}


@pytest.mark.parametrize("name", SHARP)
def test_the_sharp_constant_is_proved_and_a_larger_one_refuted(name):
    low, high, given = SHARP[name]
    factors = (1, Rational(101, 100))
    assert_decided(*(inequality(c * low, "<=", high, given=given) for c in factors))


def test_integration_by_parts_needs_its_boundary_conditions():
    sides = over(f(s) * f(s).diff(s, 2)), -over(slope**2)
    assert_decided(identity(*sides, given=FIXED), identity(*sides, given=FIXED[0]))


def test_the_wirtinger_based_inequality_for_vectors():
    past = (s, t - h, t)
    jump = x(t) - x(t - h)
    bend = x(t) + x(t - h) - 2 / h * x(s).integral(past)
    energy = h * (x(s, 1).T @ R @ x(s, 1)).integral(past)
    bounds = (jump.T @ R @ jump + c * bend.T @ R @ bend for c in (3, 4))
    assert_decided(*(matrix_inequality(bound, "<=", energy) for bound in bounds))


def test_a_weight_must_be_known_to_be_semidefinite():
    mean = x(s).integral((s, 0, 1))
    true, twin = (
        matrix_inequality(mean.T @ W @ mean, "<=", (x(s).T @ W @ x(s)).integral((s, 0, 1)))
        for W in (R, Matrix("W", "n", symmetric=True))
    )
    assert_decided(true, twin)


def test_the_derivative_of_a_functional():
    V = (x(s).T @ R @ x(s)).integral((s, t - h, t))
    now, then = x(t).T @ R @ x(t), x(t - h).T @ R @ x(t - h)
    assert_decided(matrix_identity(V.diff(t), now - then), matrix_identity(V.diff(t), now + then))


def test_a_range_must_keep_the_assumptions_of_its_variable():
    positive = sp.Symbol("p", positive=True)
    with pytest.raises(BadInput, match=r"p runs from (-h \+ t|t - h) to t"):
        x(positive).integral((positive, t - h, t))
    moment = sp.Integral(abs(positive) * f(positive), (positive, -1, 1))
    with pytest.raises(BadInput, match="p runs from -1 to 1"):
        identity(f(0), 0, given=Eq(moment, 0))
