"""Values in Arb, and the kinds `value` and `root`."""

from fractions import Fraction

import mpmath as mp
import pytest
from flint import arb, fmpq

from tests.certificates import decide
from tests.proofs import term, terms
from tests.soundness.meaning import finite
from verify import BadInput, NotProved
from verify.checker.symbolic.language.syntax import UNARY, read_term
from verify.checker.symbolic.language.text import value_text
from verify.checker.symbolic.language.values import value


def enclosed(source, **box):
    at = {name: {"lower": ends[0], "upper": ends[-1]} for name, ends in box.items()}
    return decide("value", {"term": term(source), "at": at}, {})


@pytest.mark.parametrize(
    "source",
    [
        *(f"{op}({'4' if op in ('acosh', 'bernoulli') else '1/3'})" for op in UNARY),
        *(
            "pi + euler*catalan",
            "2**(1/2)",
            "(4/3)**(1/2)",
            "(1/2)**pi",
            "pi**5",
            "(-pi)**-3",
            "pi**0",
        ),
        *("max(pi, 3)", "max(4, pi)", "min(pi, 3)", "zeta(3, 1/2)", "zeta(-1/2, 1)", "gamma(-1/2)"),
        *("polygamma(0, 1/2)", "polygamma(1, 3)", "binomial(7/2, 2)", "(1 + 1/1000000)**2000000"),
    ],
)
def test_an_enclosure_holds_the_value_tightly(source):
    found = enclosed(source).results["value"]
    with mp.workdps(60):
        truth = finite(term(source), {})
        lower, upper = (mp.mpf(x.numerator) / x.denominator for x in (found.lower, found.upper))
        slack = abs(truth) * 1e-50
        assert lower - slack <= truth <= upper + slack and upper - lower <= abs(truth) * 1e-25


@pytest.mark.parametrize(
    ("source", "exact"),
    [
        *[
            ("0**0", 1),
            ("0**(1/2)", 0),
            ("0**pi", 0),
            ("(-2/3)**-3", "-27/8"),
            ("(4/9)**(3/2)", "8/27"),
        ],
        *[
            ("(1/27)**(-1/3)", 3),
            ("max(1/3, 1/7)", "1/3"),
            ("min(1/3, 1/7)", "1/7"),
            ("cos(0)/3", "1/3"),
        ],
        *[
            ("gamma(1)/3", "1/3"),
            ("factorial(40)/factorial(41)", "1/41"),
            ("binomial(5, 2)/3", "10/3"),
        ],
        *[("bernoulli(2)", "1/6"), ("sum(1/k, k, 1, 3)", "11/6"), ("sum(k, k, 1, 0)", 0)],
        ("sum(sum(k, k, 1, p), p, 1, 3)", 10),
        ("sum(sum(k, k, 1, k), k, 1, 3)", 10),
        ("bernoulli(2000)*0", 0),
    ],
)
def test_a_rational_value_stays_exact(source, exact):
    found = value(read_term(term(source)), {})
    assert isinstance(found, fmpq) and found == fmpq(*Fraction(exact).as_integer_ratio())


@pytest.mark.parametrize(
    "source",
    [
        *("0**-1", "0**-pi", "(-1)**(1/2)", "(-8)**(1/3)", "(pi - pi)**(1/2)", "0**(pi - pi)"),
        *("(pi - pi)**-1", "2**2**1001", "log(0)", "0*log(-1)", "asin(2)", "gamma(0)", "gamma(-1)"),
        *("zeta(1, 1)", "zeta(2, 0)", "zeta(2, -1/2)", "polygamma(1/2, 1)", "polygamma(-1, 1)"),
        *("bernoulli(1)", "bernoulli(5/2)", "bernoulli(2001)", "i", "f(1)", "integral(t, t, 0, 1)"),
        *("sum(k, k, 1, -1)", "sum(k, k, 1/2, 2)", "sum(k, k, 1, 5/2)", "sum(k, k, 1, oo)"),
        *("sum(k, k, 0, 100000)", "sum(1/k, k, 0, 1)"),
    ],
)
def test_what_is_not_surely_a_real_number_has_no_value(source):
    with pytest.raises(NotProved, match="not shown to be a finite real number"):
        enclosed(source)


@pytest.mark.parametrize("source", ["exp(10**6)", "exp(-10**6)", "2**3000000"])
def test_a_value_that_would_fill_the_memory_is_not_written_out(source):
    with pytest.raises(NotProved, match="too large or too small"):
        enclosed(source)


def test_an_enclosure_holds_for_the_whole_of_each_interval():
    conclusion = enclosed("x**2*y", x=("-1", "2"), y=("1/3",))
    found = conclusion.results["value"]
    assert found.lower <= 0 and Fraction(4, 3) <= found.upper < 2
    assert conclusion.reason.startswith("x^2*y is in [") and conclusion.reason.endswith(", y = 1/3")
    assert ", for x in [" in conclusion.reason
    assert enclosed("x", x=("1/3",)).results["value"].lower == Fraction(1, 3)


@pytest.mark.parametrize("source", ["max(x, 1/2)", "max(1/2, x)"])
def test_a_maximum_holds_both_of_its_candidates(source):
    found = enclosed(source, x=("0", "1")).results["value"]
    assert found.lower <= Fraction(1, 2) and found.upper >= 1


def test_zero_has_no_power_whose_exponent_may_be_zero():
    with pytest.raises(NotProved):
        value(read_term(term("0**x")), {"x": arb(0, 1).nonnegative_part()})


@pytest.mark.parametrize("source", ["3**-(10**6)", "(1/2)**(10**6)"])
def test_a_long_rational_becomes_a_ball(source):
    assert isinstance(value(read_term(term(source)), {}), arb)


def test_each_symbol_needs_an_interval_that_is_not_empty():
    with pytest.raises(NotProved, match="an interval is empty"):
        enclosed("x", x=("2", "1"))
    with pytest.raises(BadInput, match="lacks the field 'x'"):
        enclosed("x")


def test_a_long_number_is_shown_as_cut_short():
    assert value_text(fmpq(2**64 - 1)) == str(2**64 - 1)
    assert value_text(fmpq(2**64)) == "1.84467440737e+19..."


def roots(source, low, high, cuts=""):
    return decide(
        "root", {"term": term(source), "from": term(low), "to": term(high)}, {"cuts": terms(cuts)}
    )


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (("x**2 - 2", "0", "2", "1, 1.4, 1.5"), {"root": ("7/5", "3/2")}),
        (("2 - x**2", "1", "2"), {"root": (1, 2)}),
        (("x - 1", "1", "2"), {"root": (1, 1)}),
        (("1 - x", "1", "2"), {"root": (1, 1)}),
        (("x - 1", "0", "1"), {"root": (1, 1)}),
        (("x - 1", "0", "2", "1"), {"root": (1, 1)}),
        (("x/4 - 1/8", "0", "1"), {"root": (0, 1)}),
        (("x*x - x + 1/8", "7/8", "2"), {}),
        (("cos(x) + 2", "-1", "1"), {}),
        (("cos(x) - 2", "-1", "1"), {}),
        (("x*x - 1", "-2", "2", "-1/2, 1/2"), {"root 1": (-2, "-1/2"), "root 2": ("1/2", 2)}),
    ],
)
def test_roots_are_counted_and_enclosed(problem, expected):
    conclusion = roots(*problem)
    assert conclusion.verdict == ("proved" if len(expected) == 1 else "refuted")
    assert {name: (x.lower, x.upper) for name, x in conclusion.results.items()} == {
        name: tuple(map(Fraction, ends)) for name, ends in expected.items()
    }


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (("x*y", "0", "1"), "exactly one symbol"),
        (("1", "0", "1"), "exactly one symbol"),
        (("x", "1", "-1"), "not shown to increase"),
        (("x", "-1", "1", "0, 0"), "not shown to increase"),
        (("x", "-1", "1", "2"), "not shown to increase"),
        (("x**3 - x", "-2", "2"), "may not be monotone"),
        (("0*x", "0", "1"), "may not be monotone"),
        (("1/x", "-1", "1"), "finite real number"),
        (("x - pi", "0", "4", "pi"), "a cut may be a root"),
        (("x - pi", "0", "pi"), "a cut may be a root"),
        (("x", "y", "1"), "finite real number"),
    ],
)
def test_cuts_that_do_not_count_the_roots_are_refused(problem, cause):
    with pytest.raises((NotProved, BadInput), match=cause):
        roots(*problem)
