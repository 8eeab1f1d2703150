import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from verify import BadInput, Enclosure, agree, compare, observed, printed


def between(lower, upper=None):
    return Enclosure(Fraction(lower), Fraction(upper or lower))


@pytest.mark.parametrize(
    ("text", "value", "judgement"),
    [
        ("2.83", "2.8254", "matches when rounded"),
        ("2.82", "2.8254", "matches only when truncated"),
        ("-2.82", "-2.8254", "matches only when truncated"),
        ("2.84", "2.8254", "does not match"),
        ("2.83", "2.8249", "does not match"),
        ("2.82", "2.83", "does not match"),
        ("-2.83", "2.83", "does not match"),
        ("0.360", "0.3596", "matches when rounded"),
        ("0.3600", "0.3596", "does not match"),
        ("0.00", "-0.008", "matches only when truncated"),
        ("1.2e3", "1249", "matches when rounded"),
        ("1.2e3", "1299", "matches only when truncated"),
        ("7", "7", "matches when rounded"),
    ],
)
def test_a_printed_number_gets_one_of_three_judgements(text, value, judgement):
    strict, lenient = (printed(text, between(value), truncation=flag) for flag in (False, True))
    assert strict.exhibits[0].judgement == judgement
    assert strict.verdict == ("proved" if judgement == "matches when rounded" else "refuted")
    assert lenient.verdict == ("refuted" if judgement == "does not match" else "proved")


@pytest.mark.parametrize("ends", [("2.824", "2.826"), ("2.829", "2.831"), ("2", "3")])
def test_a_wide_enclosure_judges_nothing(ends):
    assert printed("2.82", between(*ends)).verdict == "undecided"


@pytest.mark.parametrize(
    "arguments", [(2.82, between(2)), ("1/3", between(2)), ("2.82", 2.82), ("", between(1))]
)
def test_printed_needs_text_and_a_certified_value(arguments):
    with pytest.raises(BadInput):
        printed(*arguments)


@pytest.mark.parametrize(
    ("left", "relation", "right", "verdict"),
    [
        (between(0, 1), "<", 2, "proved"),
        (between(0, 1), "<=", 1, "proved"),
        (between(0, 1), "<", 1, "undecided"),
        (between(0, 1), ">", 1, "refuted"),
        (between(0, 1), ">=", 1, "undecided"),
        (between(-1, 1), "<=", 0, "undecided"),
        (between(-1, 1), ">", 0, "undecided"),
        (Enclosure(-math.inf, math.inf), ">", 0, "undecided"),
        ("0.1", "<", "1/10", "refuted"),
        ("0.1", ">=", "1/10", "proved"),
    ],
)
def test_comparisons(left, relation, right, verdict):
    assert compare(left, relation, right).verdict == verdict


@pytest.mark.parametrize("tenth", [0.1, np.float32(0.1), mpmath.mpf("0.1")], ids=repr)
def test_a_float_is_not_compared(tenth):
    with pytest.raises(BadInput, match="approximation"):
        compare(tenth, ">", "0.1")


def test_agreement_supports_and_never_decides():
    with mpmath.workdps(60):
        third = mpmath.mpf(1) / 3
        assert agree({"a": third, "b": "1/3"}).verdict == "supported"
        for other in (third + mpmath.mpf(10) ** -48, -third, mpmath.nan, mpmath.inf, between(0, 1)):
            assert agree({"a": third, "b": other}).verdict == "undecided"
    assert [observed(seen, "it").verdict for seen in (True, False)] == ["supported", "undecided"]
