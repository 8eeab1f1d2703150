import random

import pytest
import sympy as sp
from sympy import Rational, factorial, log, oo, pi, sqrt

from verify import BadInput, enclose, series

n, N = sp.symbols("n N", integer=True, positive=True)
k = sp.Symbol("k", integer=True, nonnegative=True)
j = sp.Symbol("j")
x = sp.Symbol("x", real=True)
s = sp.Symbol("s", positive=True)
ALL = (n, 1, oo)


@pytest.mark.parametrize(
    ("term", "right", "wrong"),
    [
        (n / ((n + 1) * (n + 3) * (n + 6)), Rational(49, 300), Rational(163, 3600)),
        ((n - 10) ** 2 / 2**n, 66, Rational("65.994")),
        (n ** Rational(-3, 2), sp.zeta(Rational(3, 2)), Rational("2.591")),
        (1 / n**2, pi**2 / 6, pi**2 / 6 + Rational(1, 10**50)),
        ((-1) ** (n + 1) / n, log(2), -log(2)),
        (1 / (2 * n - 7) - 1 / (2 * n - 5), Rational(-1, 5), Rational(1, 5)),
        (n / factorial(n + 1), 1, Rational(1, 2)),
        (1 / sqrt(n) - 1 / sqrt(n + 1), 1, 0),
        (1 / n**2 + 2**-n, pi**2 / 6 + 1, pi**2 / 6),
        ((2 * n + 1) / ((n**2 - 5) * ((n + 1) ** 2 - 5)), Rational(-1, 4), Rational(1, 4)),
        (1 / n, oo, 100),
    ],
    ids=str,
)
def test_the_right_sum_is_proved_and_a_wrong_one_refuted(term, right, wrong):
    assert series(term, ALL, right).proved
    assert series(term, ALL, wrong).refuted


@pytest.mark.parametrize(
    ("term", "span", "value", "cause"),
    [
        (1 / ((n - 3) * (n - 4)), ALL, Rational(-1, 3), "n = 3 divides by zero"),
        (1 / (n - 10**6) ** 2, ALL, 1, "n = 1000000 divides by zero"),
        (1 / (j - 2), (j, 1, 3), 0, "j = 2 divides by zero"),
        (3**n, ALL, Rational(-1, 2), "diverges"),
        (3**n, ALL, Rational(-3, 2), "diverges"),
        ((-3) ** n, ALL, Rational(-3, 4), "diverges"),
        ((-1) ** k, (k, 0, oo), Rational(1, 2), "diverges"),
        (n, ALL, Rational(-1, 12), "diverges"),
        (n**-s, ALL, sp.zeta(s), "diverges"),
        (x**k, (k, 0, oo), 1 / (1 - x), "diverges"),
        (sqrt(n + 1) - sqrt(n), ALL, -1, "diverges"),
    ],
    ids=str,
)
def test_a_pole_or_divergence_refutes(term, span, value, cause):
    result = series(term, span, value)
    assert result.refuted
    assert cause in result.reason


def test_a_pole_outside_the_range_does_no_harm():
    assert series(1 / ((n - 3) * (n - 4)), (n, 5, oo), 1).proved
    assert series(1 / ((n - 3) * (n - 4)), (n, 1, 2), Rational(2, 3)).proved
    assert not series((n - 3) ** (n - 2), (n, 1, 4), Rational(3, 2)).refuted


def test_a_pole_that_depends_on_a_parameter_stops_the_proof():
    telescoping = 1 / ((n + x) * (n + x + 1))
    assert series(telescoping, ALL, 1 / (x + 1), given=x > -1).proved
    assert series(telescoping, ALL, 1 / (x + 1)).verdict in ("refuted", "undecided")


def test_parameters_and_symbolic_ends():
    assert series(x**k, (k, 0, oo), 1 / (1 - x), given=abs(x) < 1).proved
    assert series(x**k, (k, 0, oo), 1 / (1 - x), given=[x >= -1, x < 1]).refuted
    assert series(x**k / factorial(k), (k, 0, oo), sp.exp(x)).proved
    assert series(n**-s, ALL, sp.zeta(s), given=s > 1).proved
    assert series(j**2, (j, 1, N), N * (N + 1) * (2 * N + 1) / 6).proved
    assert series(j**2, (j, 1, N), N * (N + 1) * (2 * N - 1) / 6).refuted
    geometric = series(x**k, (k, 0, N), (1 - x ** (N + 1)) / (1 - x))
    assert geometric.proved
    assert "1 - x != 0" in geometric.reason


def test_an_enclosure_refutes_but_only_supports():
    term, truth = (-1) ** (n + 1) / (2 * n - 1) ** 3, pi**3 / 32
    supported = series(term, ALL, truth)
    assert supported.verdict == "supported"
    assert supported.values["sum"].correct_digits() > 15
    assert series(term, ALL, truth + Rational(1, 10**15)).refuted
    assert series(sp.sin(n) / n**2, ALL, 2).refuted
    assert series(sp.sin(n) / n**2, ALL, 1).verdict == "undecided"


@pytest.mark.parametrize(
    ("term", "truth"),
    [
        (1 / (n * 2**n), log(2)),
        (1 / (n**2 + 1), (pi * sp.coth(pi) - 1) / 2),
        ((-1) ** n / (n * 3**n), -log(Rational(4, 3))),
    ],
    ids=str,
)
def test_the_enclosure_of_a_sum_holds_the_truth(term, truth):
    assert series(term, ALL, 5).values["sum"].overlaps(enclose(truth))


def test_sums_built_backwards_from_their_answer():
    chance = random.Random(3)
    for _ in range(4):
        shift, ratio = (
            Rational(chance.randint(-9, 9), 7) + Rational(1, 2),
            Rational(chance.choice([-2, 1, 3]), 3),
        )
        T = chance.randint(1, 5) * ratio**n / (n + shift) ** chance.randint(1, 2)
        term = sp.together(T - T.subs(n, n + 1))
        assert series(term, ALL, T.subs(n, 1)).proved, T
        assert series(term, ALL, T.subs(n, 2)).refuted, T


def test_an_index_that_leaves_its_assumptions_is_not_summed():
    assert series(abs(n), (n, -2, 2), 0).verdict == "undecided"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((1 / n**2, (n, 1), 1), "range"),
        ((1 / n**2, ("n", 1, oo), 1), "Symbol"),
        ((1 / n**2, (n, Rational(1, 2), oo), 1), "whole number"),
        ((1 / n**2, (n, -oo, oo), 1), "whole number"),
        ((1 / n**2, (n, 1, sp.zoo), 1), "finite, oo or -oo"),
        ((n, (n, 1, n), 1), "own range"),
        ((j, (j, 1, 3), j), "bound variable"),
        ((n**-1.5, ALL, 1), "float"),
        (("1/n**2", ALL, 1), "sympy expression"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(BadInput, match=cause):
        series(*arguments)


@pytest.mark.parametrize("term", [factorial(n), sp.exp(n**2)], ids=str)
def test_divergence_does_not_refute_a_sum_of_infinity(term):
    assert not series(term, ALL, oo).refuted
    assert series(term, ALL, 1).refuted


def test_a_pole_outside_the_assumptions_of_the_index_does_not_refute():
    # For a positive n, this term arrives as 1 / (n + 1).
    result = series(1 / (abs(n) + 1), (n, -1, 1), 2)
    assert result.verdict == "undecided"
    assert "assumptions" in result.reason


def test_an_index_without_assumptions_takes_its_sign_from_the_range():
    assert series(x**j, (j, 0, oo), 1 / (1 - x), given=abs(x) < 1).proved
    assert series(abs(j), (j, -2, 2), 6).proved
    assert not series(abs(j) / j, (j, 0, 2), 3).proved
    assert not series(sp.floor(j) / j, (j, 0, 2), 3).proved


def test_a_huge_power_is_not_written_out():
    assert series(2**n, (n, 1, 10**10), 1).verdict == "undecided"
    assert series(1 / 2**2**n, (n, 1, 100), 1).verdict == "undecided"


def test_a_classical_series_may_start_a_place_early_and_is_named():
    j, shift = sp.Symbol("j", integer=True), sp.Symbol("shift", positive=True)
    value = (pi * shift * sp.coth(pi * shift) + 1) / (2 * shift**2)
    result = series(1 / (j**2 + shift**2), (j, 0, sp.oo), value)
    assert result.proved
    assert "the expansion of coth" in result.reason
