from fractions import Fraction

import pytest

import verify
from verify import BadInput
from verify.search.bisection import bracket, first_true

LARGEST_SIGMA = {
    "harmonic": ".0376482 .1938287 .2781470 .3275508 .3596248 .3820645",
    "parity": ".0729606 .2701949 .3530767 .3941831 .4183326 .4341642",
}
LEAST_ORDER = {"harmonic": [7, 58, 207, 1027, 102037], "parity": [5, 30, 104, 515, 51020]}


def ends(parameter, **options):
    result = verify.limit(parameter, **options)
    assert result.proved
    assert verify.check(result.certificates[0]).values == result.values
    return result.values["limit"]


@pytest.mark.parametrize("gain", LARGEST_SIGMA)
def test_the_largest_sigma_matches_independent_figures(gain):
    for modes, figure in enumerate(LARGEST_SIGMA[gain].split(), 1):
        limit = ends("sigma", q="0.1", modes=modes, gain=gain)
        assert verify.printed(figure, limit).proved
        assert limit.upper - limit.lower <= limit.lower / 10**9


@pytest.mark.parametrize("gain", LEAST_ORDER)
def test_the_least_order_matches_independent_figures(gain):
    for q, modes in zip(("1.1", "2", "3", "4.5", "10"), LEAST_ORDER[gain], strict=True):
        assert ends("modes", q=q, sigma=0, gain=gain) == verify.Enclosure(modes, modes)


@pytest.mark.parametrize(
    ("options", "figure"),
    [
        ({"q": "0.1", "plant_q": "0.08"}, "0.10971"),
        ({"q": "0.1"}, "0.0796"),
        ({"q": "0.08"}, "0.1201"),
    ],
)
def test_the_longest_period_matches_independent_figures(options, figure):
    limit = ends("sampling", sigma="0.2", modes=3, **options)
    half_unit = Fraction(1, 2 * 10 ** (len(figure) - 2))
    assert limit.overlaps(
        verify.Enclosure(Fraction(figure) - half_unit, Fraction(figure) + half_unit)
    )
    assert limit.upper - limit.lower <= limit.lower / 1000


def test_sampling_lowers_the_largest_sigma():
    assert ends("sigma", q="0.1", modes=2, sampling="0.1").upper < Fraction("0.19")


def test_a_limit_is_found_in_any_units():
    limit = ends("sigma", q="1e-13", modes=3, diffusivity="1e-12")
    assert verify.printed("2.781470e-13", limit).proved


def test_where_nothing_holds_there_is_no_limit():
    assert verify.limit("sigma", q="1.1", modes=3).refuted
    assert verify.limit("sampling", q="0.1", sigma="0.3", modes=3).refuted
    assert verify.limit("modes", q="4", sigma=0).refuted


@pytest.mark.parametrize(
    ("parameter", "options", "cause"),
    [
        ("q", {}, "must be in sigma, modes, sampling"),
        ("sigma", {"sigma": "0.1", "modes": 2}, "leave it out"),
        ("sigma", {}, "needs a value for modes"),
        ("modes", {}, "needs a value for sigma"),
        ("sigma", {"modes": 1, "decay": 2}, r"N\^2 must exceed"),
    ],
)
def test_bad_input_names_its_cause(parameter, options, cause):
    with pytest.raises(BadInput, match=cause):
        verify.limit(parameter, q="0.1", **options)


def test_bisection_stops_where_the_test_cannot_tell():
    lower, upper = bracket(
        lambda x: True if x < 7 else False if x > 8 else None, Fraction(1), Fraction(0)
    )
    assert 6 < lower < 7 < 8 < upper < 9
    assert bracket(lambda _: True, Fraction(1), Fraction(1))[1] is None
    assert [first_true(lambda n: n >= 5, *span) for span in ((1, 4), (1, 5), (7, 9), (9, 7))] == [
        None,
        5,
        7,
        None,
    ]
