import math
from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import verify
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


@pytest.mark.parametrize(
    ("ends", "lenient"),
    [
        (("2.5291", "2.5299"), "proved"),
        (("2.5288", "2.5299"), "proved"),
        (("2.5291", "2.53"), "undecided"),
        (("2.5284", "2.5299"), "undecided"),
    ],
)
def test_with_truncation_it_need_not_be_known_whether_rounding_matches_too(ends, lenient):
    assert printed("2.529", ends, truncation=True).verdict == lenient
    assert printed("-2.529", [f"-{end}" for end in ends[::-1]], truncation=True).verdict == lenient
    assert printed("2.529", ends).verdict == "undecided"


def test_the_ends_of_an_enclosure_may_be_any_exact_numbers():
    found = Enclosure("6.059", "6.0594")
    assert found == between("6.059", "6.0594") and printed("6.059", found).proved
    assert Enclosure(0.5, 2).to_json() == {"lower": "0.5", "upper": "2"}
    assert 10**400 in Enclosure("1/3", "inf")


@pytest.mark.parametrize("ends", [(3, 1), ("x", 1), (math.nan, 1), (None, 1)])
def test_what_is_no_enclosure_is_refused(ends):
    with pytest.raises(BadInput, match="enclosure"):
        Enclosure(*ends)


def test_only_the_toolkits_own_enclosures_are_certified():
    own, given = verify.riccati(0, 1, 2).values["X"][0, 0], Enclosure("1.4141", "1.4143")
    assert own.certified and own.hull(verify.enclose(2)).certified
    assert not own.hull(given).certified and not replace(own, upper=2).certified
    assert "as given" in printed("1.414", given).reason
    assert "as given" not in printed("1.414", own).reason


def test_the_reports_show_a_hand_built_enclosure_as_given(cli, tmp_path):
    (tmp_path / "claims.py").write_text(
        "import verify\n"
        "@verify.claim('n', 'It is 6.059.')\n"
        "def number():\n"
        "    return verify.printed('6.059', verify.Enclosure('6.059', '6.0594'))\n"
    )
    assert cli("audit", tmp_path / "claims.py", "--out", tmp_path / "out").status == 0
    for name in ("audit.md", "audit.html"):
        page = (tmp_path / "out" / name).read_text().partition("Printed numbers")[2]
        assert "(as given)" in page.replace("\\", "") and "Certified" not in page
