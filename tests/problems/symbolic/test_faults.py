"""Statements that once had a false verdict, or a raw error."""

import sympy as sp
from sympy import Max, Rational, oo, pi, sin, sqrt

from verify import check, identity, inequality, series, tends_to

m, L = sp.symbols("m L", integer=True)
n, N = sp.symbols("n N", integer=True, positive=True)
j, k, x, y = sp.symbols("j k x y")
HALF = Rational(1, 2)


def rechecked(result):
    assert result.certified
    (certificate,) = result.certificates
    return check(certificate, time_limit=float("inf"), memory_limit=float("inf"))


def test_an_absolute_value_does_not_tend_to_a_negative_number():
    distance = abs(1 / (m * N) - HALF)
    assert rechecked(tends_to(distance, (m, oo), -HALF)).refuted
    assert rechecked(tends_to(distance, (m, oo), HALF)).proved


def test_a_maximum_is_kept_where_sympy_would_drop_it():
    result = inequality(Max(1 / (m * L), Rational(1, 100)), "<=", 1 / (m * L), given=[m > 0, L > 0])
    assert rechecked(result).refuted
    point = result.certificates[0]["witness"]["counterexample"]["symbols"]
    assert int(point["m"]) * int(point["L"]) > 100


def test_a_sum_whose_first_term_is_undefined_has_no_value():
    result = series(sin(pi * j) / sqrt(j), (j, 0, 5), 0)
    assert rechecked(result).refuted
    assert "undefined: the term j = 0" in result.reason


def test_two_symbols_of_one_name_are_kept_apart():
    d = sp.Dummy("k")
    assert rechecked(series(d * k, (d, 0, 3), 14)).refuted
    assert rechecked(series(d * k, (d, 0, 3), 6 * k)).proved


def test_a_point_where_a_hypothesis_is_not_real_refutes_nothing():
    assert not inequality(x, ">=", 0, given=sqrt(x) + y > sqrt(x)).refuted


def test_a_hypothesis_that_arrived_as_true_is_shown_so():
    result = inequality(n * N, "<", 100, given=1 / (n * N) > Rational(1, 100))
    assert "given True" in result.statement
    assert any("arrived as True" in note for note in result.notes)
    kept = sp.Gt(1 / (n * N), Rational(1, 100), evaluate=False)
    assert rechecked(inequality(n * N, "<", 100, given=kept)).proved


def test_the_chain_rule_is_proved():
    f, g = sp.Function("f"), sp.Function("g")
    assert rechecked(identity(f(g(x)).diff(x), f(g(x)).diff(g(x)) * g(x).diff(x))).proved
