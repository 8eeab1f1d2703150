import mpmath
import pytest
import sympy as sp
from sympy import Abs, Rational, cos, exp, log, oo, pi, sin, sqrt

from verify import BadInput, integral, tends_to

x, y = sp.symbols("x y", real=True)
a = sp.Symbol("a", positive=True)
n, m = sp.symbols("n m", integer=True, positive=True)


@pytest.mark.parametrize(
    ("integrand", "low", "high", "value"),
    [
        (x**2, 0, a, a**3 / 3),
        (x, 1, 0, Rational(-1, 2)),
        (exp(-a * x), 0, oo, 1 / a),
        (1 / (1 + x**2), -oo, oo, pi),
        (cos(n * x) ** 2, 0, pi, pi / 2),
        (log(x), 0, 1, -1),
        (1 / sqrt(x), 0, 1, 2),
        (1 / (x - 2), 0, 1, -log(2)),
    ],
    ids=str,
)
def test_the_right_integral_is_proved_and_a_wrong_one_refuted(integrand, low, high, value):
    assert integral(integrand, (x, low, high), value).proved
    assert integral(integrand, (x, low, high), value + Rational(1, 10**40)).refuted


@pytest.mark.parametrize(
    ("integrand", "low", "high", "value"),
    [
        (1 / x**2, -1, 1, -2),
        (1 / x, -1, 1, 0),
        (x, -oo, oo, 0),
        (1 / x, 1, oo, 5),
        (exp(-y * x), 0, oo, 1 / y),
        (cos(n * x) * cos(m * x), 0, pi, 0),
    ],
    ids=str,
)
def test_poles_divergence_and_special_parameters_refute(integrand, low, high, value):
    assert integral(integrand, (x, low, high), value).refuted


def test_a_hypothesis_excludes_the_special_case():
    assert integral(cos(n * x) * cos(m * x), (x, 0, pi), 0, given=sp.Ne(n, m)).proved


def test_an_antiderivative_is_checked_and_must_not_jump():
    jumping = 2 / sqrt(3) * sp.atan(sp.tan(x / 2) / sqrt(3))
    before = mpmath.mp.prec
    for value, verdict in ((0, "refuted"), (2 * pi / sqrt(3), "proved")):
        result = integral(1 / (2 + cos(x)), (x, 0, 2 * pi), value, antiderivative=jumping)
        assert result.verdict == verdict
    assert mpmath.mp.prec == before
    assert integral(x, (x, 0, 1), 1, antiderivative=x**2).refuted
    assert integral(1 / cos(x) ** 2, (x, 0, pi), 0, antiderivative=sp.tan(x)).verdict == "undecided"


def test_a_variable_that_leaves_its_assumptions_is_not_integrated():
    assert integral(Abs(a), (a, -1, 1), 0).verdict == "undecided"


@pytest.mark.parametrize(
    ("expr", "approach", "value"),
    [
        (sin(x) / x, (x, 0), 1),
        ((1 - cos(x)) / x**2, (x, 0), Rational(1, 2)),
        (x * sin(1 / x), (x, 0), 0),
        (a * log(a), (a, 0), 0),
        ((1 + x / n) ** n, (n, oo), exp(x)),
        (sqrt(n**2 + n) - n, (n, oo), Rational(1, 2)),
        ((2**n + 3**n) ** (1 / n), (n, oo), 3),
        (2**n / sp.factorial(n), (n, oo), 0),
        (x**5 * exp(-(x**2)), (x, -oo), 0),
        (sp.atan(x), (x, -oo), -pi / 2),
        (1 / x - sp.cot(x), (x, 0), 0),
        (1 / x**2, (x, 0), oo),
    ],
    ids=str,
)
def test_the_right_limit_is_proved_and_a_wrong_one_refuted(expr, approach, value):
    assert tends_to(expr, approach, value).proved
    assert tends_to(expr, approach, -oo if value == oo else value + 1).refuted


def test_both_sides_count_unless_one_is_chosen():
    assert tends_to(Abs(x) / x, (x, 0), 1).refuted
    assert tends_to(Abs(x) / x, (x, 0), 1, side="+").proved
    assert tends_to(Abs(x) / x, (x, 0), -1, side="-").proved
    assert tends_to(Abs(a) / a, (a, 0), 1, side="-").verdict == "undecided"


@pytest.mark.parametrize(
    ("expr", "approach", "value"),
    [
        (sin(1 / x), (x, 0), 0),
        (sin(pi * x), (x, oo), 0),
        ((-1) ** n, (n, oo), 1),
        (1 / (x * sin(x)), (x, oo), 0),
        (sqrt(x), (x, 0), 0),
        (y**n, (n, oo), 0),
        (x / (y * x + 1), (x, oo), 0),
        (y * x, (x, oo), oo),
    ],
    ids=str,
)
def test_a_limit_that_fails_somewhere_is_not_proved(expr, approach, value):
    assert tends_to(expr, approach, value).verdict in ("refuted", "undecided")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: integral(x, (x, 0), 1), "range"),
        (lambda: integral(x, (x, 0, 0.5), 1), "float"),
        (lambda: integral(n, (n, 1, 2), 1), "interval"),
        (lambda: integral(x, (x, 0, 1), 1, given=x > 0), "bound variable"),
        (lambda: tends_to(x, (x, 0), 0, side="left"), "side"),
        (lambda: tends_to(1 / n, (n, 2), 0), "whole number"),
        (lambda: tends_to(x, (x, y * oo), 0), "finite, oo or -oo"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(BadInput, match=cause):
        call()


def test_a_pole_does_not_refute_an_integral_of_infinity():
    assert not integral(1 / x**2, (x, -1, 1), oo).refuted


def test_a_removable_singularity_is_not_taken_for_a_pole():
    integrand = sp.sinh(log(a)) / (a - 1)
    assert not integral(integrand, (a, Rational(1, 2), 2), Rational(3, 4) + log(2)).refuted


def test_a_pole_outside_the_assumptions_of_the_variable_does_not_refute():
    # For a positive a, this arrives as 1 / (2a + 1).
    assert integral(1 / (2 * Abs(a) + 1), (a, -1, 1), log(3)).verdict == "undecided"


def test_quadrature_that_does_not_converge_is_not_quoted():
    assert "quadrature" not in integral(sin(x), (x, 0, oo), 1).reason


def test_a_limit_that_is_real_on_one_side_alone_says_so():
    assert "x > 0 as x tends to 0 from below: `side`" in tends_to(x * log(x), (x, 0), 0).reason


def test_a_limit_at_a_huge_power_is_not_written_out():
    assert tends_to(2**x, (x, 10**10), 1).verdict == "undecided"


@pytest.mark.parametrize(
    ("integrand", "ends", "value"),
    [
        (1 / (1 + x**3), (0, oo), 2 * pi / sqrt(27)),
        (sqrt(1 - x**2), (-1, 1), pi / 2),
        (sp.asin(x), (0, 1), pi / 2 - 1),
    ],
    ids=["logarithms that cancel", "an arcsine at its ends", "the arcsine itself"],
)
def test_an_antiderivative_with_a_hard_limit(integrand, ends, value):
    assert integral(integrand, (x, *ends), value).proved
    assert integral(integrand, (x, *ends), 2 * value).refuted
