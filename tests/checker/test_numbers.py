import math
from fractions import Fraction

import pytest
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

from verify import BadInput, Enclosure
from verify.checker.enclosure import fraction
from verify.checker.limits import MAX_DIGITS, MAX_EXPONENT
from verify.checker.numbers import number_text, parse_number, quoted
from verify.formats.exact import exact_number


@pytest.mark.parametrize(
    "text",
    ["0.1", "-0.1", "+2", "1e-3", "1E+3", "-1.25e2", ".5", "5.", "1/3", "-7/2", "007", "0e0"],
)
def test_text_is_read_exactly(text):
    assert fraction(parse_number(text, "x")) == Fraction(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1", "decimal point"),
        ("nan", "not a finite number; write"),
        ("inf", "not a finite number"),
        ("", "not a finite number"),
        (".", "not a finite number"),
        ("1e", "not a finite number"),
        ("1_000", "not a finite number"),
        ("\u0661", "not a finite number"),
        ("1\n", "not a finite number"),
        ("1/-3", "not a finite number"),
        ("1/0", "divides by zero"),
        ("1e999999999", "exponent"),
        (f"1e-{MAX_EXPONENT + 1}", "exponent"),
        ("1" * (MAX_DIGITS + 1), "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_text_is_refused_with_its_cause(text, cause):
    with pytest.raises(BadInput, match=cause):
        parse_number(text, "x")


def test_the_limits_themselves_are_allowed():
    assert parse_number(f"1e-{MAX_EXPONENT}", "x") == fmpq(1, 10**MAX_EXPONENT)
    assert parse_number("9" * MAX_DIGITS, "x") == 10**MAX_DIGITS - 1


@given(st.fractions() | st.decimals(allow_nan=False, allow_infinity=False).map(Fraction))
def test_written_numbers_read_back(value):
    assert fraction(parse_number(number_text(exact_number(value, "x")), "x")) == value


def test_short_decimals_are_written_as_decimals():
    texts = ["0.1", "-0.36", "1e-40", "1/3", "12", "1e+40", "0.5", "100", "1/" + str(2**44)]
    assert [number_text(parse_number(text, "x")) for text in texts] == texts


def test_a_float_is_that_float_and_not_the_decimal():
    assert fraction(exact_number(0.1, "x")) == Fraction(0.1) != Fraction("0.1")


@pytest.mark.parametrize("value", [math.nan, math.inf, True, None, 1j, [1]])
def test_what_is_no_real_number_is_refused(value):
    with pytest.raises(BadInput, match="sigma"):
        exact_number(value, "sigma")


def test_quoted_input_is_short_and_has_no_control_characters():
    assert quoted("a\x1b[2J") == "'a\\x1b[2J'"
    assert [len(quoted("a" * length)) for length in (58, 59, 1000)] == [60, 60, 60]
    assert "..." not in quoted("a" * 58)


@given(st.fractions(), st.fractions(min_value=0), st.none() | st.integers(1, 30))
def test_decimals_are_rounded_outward(lower, width, digits):
    ends = Enclosure(lower, lower + width).to_json(digits)
    assert Fraction(ends["lower"]) <= lower
    assert Fraction(ends["upper"]) >= lower + width


def test_decimals_keep_the_digits_that_are_known():
    third = Fraction(1, 3)
    ends = Enclosure(third, third + Fraction(1, 10**40)).to_json()
    assert Fraction(ends["upper"]) - Fraction(ends["lower"]) < Fraction(11, 10**41)
    point = Fraction(0.1)
    assert set(map(Fraction, Enclosure(point, point).to_json().values())) == {point}


@pytest.mark.parametrize("digits", [0, 1, 7, 50, 1000])
def test_correct_digits_are_never_overstated(digits):
    near = 1 - Fraction(1, 10**digits)
    for ends in ((near, Fraction(1)), (Fraction(-1), -near)):
        assert digits - 1 <= Enclosure(*ends).correct_digits() <= digits
    assert Enclosure(1 - (1 - near) * Fraction(101, 100), Fraction(1)).correct_digits() < max(
        digits, 1
    )
    assert Enclosure(Fraction(1), math.inf).correct_digits() == 0


@pytest.mark.parametrize("ball", [arb("nan"), arb("inf"), arb(0, "inf")], ids=str)
def test_a_ball_that_is_not_finite_says_nothing(ball):
    assert Enclosure.of_ball(ball).to_json() == {"lower": "-inf", "upper": "inf"}


def test_a_ball_becomes_its_own_ends():
    enclosure = Enclosure.of_ball(arb(3, 1))
    assert Enclosure(Fraction(2), Fraction(4)) in enclosure
    assert enclosure in Enclosure(Fraction("1.99"), Fraction("4.01"))
    assert float(enclosure) == 3


def test_containment_and_overlap_include_the_ends():
    unit = Enclosure(Fraction(0), Fraction(1))
    assert [x in unit for x in (-1, 0, 1, 2)] == [False, True, True, False]
    others = [Enclosure(Fraction(a), Fraction(a + 1)) for a in (-2, -1, 1, 2)]
    assert [unit.overlaps(other) for other in others] == [False, True, True, False]
    assert not any(other in unit for other in others)


def test_how_many_digits_are_shown():
    third = Fraction(1, 3 * 10**9)
    assert Enclosure(third, third).to_json(3) == {"lower": "3.33e-10", "upper": "3.34e-10"}
    assert Enclosure(third, 2 * third).to_json()["lower"] == "3.3333333333333333e-10"
    assert str(Enclosure(third, 2 * third)) == "[3.33333e-10, 6.66667e-10]"
    assert str(Enclosure(third, third + third**9)) == "[3.33333333333e-10, 3.33333333334e-10]"
