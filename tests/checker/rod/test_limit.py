from fractions import Fraction

import pytest

import verify
from tests.certificates import decide, redecide
from verify import BadInput, NotProved
from verify.heat.design.conditions import decide_conditions

PLANT = {"q": "0.1", "sigma": "0.3", "modes": 4, "gain": "harmonic"}


def witness(**change):
    return decide_conditions(PLANT | change).certificates[0]["witness"]


def in_sigma(lower, upper):
    statement = PLANT | {"parameter": "sigma", "sigma": lower, "fails_at": upper}
    return decide(
        "limit", statement, {"holds": witness(sigma=lower), "fails": witness(sigma=upper)}
    )


def in_modes(modes, refuted, **change):
    statement = PLANT | change | {"parameter": "modes", "modes": modes}
    fails = [witness(**change, modes=N) for N in refuted]
    return decide("limit", statement, {"holds": witness(**change, modes=modes), "fails": fails})


def test_the_limit_is_between_its_two_ends():
    limit = in_sigma("0.3", "0.35").results["limit"]
    assert (limit.lower, limit.upper) == (Fraction("0.3"), Fraction("0.35"))


@pytest.mark.parametrize(("lower", "upper"), [("0.2", "0.3"), ("0.35", "0.4")])
def test_two_ends_on_one_side_are_no_limit(lower, upper):
    with pytest.raises(NotProved):
        in_sigma(lower, upper)


def test_the_failing_end_must_be_the_upper():
    """At q = 1 the conditions fail at sigma = 0 and hold just above it."""
    plant = {"q": "1", "modes": 8}
    statement = PLANT | plant | {"parameter": "sigma", "sigma": "0.001", "fails_at": "0"}
    ends = {"holds": witness(**plant, sigma="0.001"), "fails": witness(**plant, sigma="0")}
    with pytest.raises(NotProved, match="not above"):
        decide("limit", statement, ends)


def test_the_least_order_says_how_far_down_it_was_checked():
    assert "no smaller order" in in_modes(4, [3, 2, 1]).reason
    by_proposition = in_modes(4, [3, 2])
    assert "down to 2, and so, given the paper's Proposition 2" in by_proposition.reason
    assert by_proposition.results["limit"] == verify.Enclosure(4, 4)
    unchecked = in_modes(3, [2], gain="parity")
    assert "down to 2; those below are not checked" in unchecked.reason
    assert unchecked.results["limit"] == verify.Enclosure(1, 3)
    assert "no smaller order" in in_modes(7, [6], q="1.1", sigma="0").reason
    assert "no smaller order" in in_modes(1, [], sigma="0.01").reason


@pytest.mark.parametrize(
    ("modes", "refuted", "change"),
    [
        (5, [], {}),
        (5, [4], {}),
        (2, [], {"sigma": "0.01"}),
        (4, [3, 2, 1, 1], {}),
        (8, [], {"q": "1.1", "sigma": "0"}),
        (3, [2, 1], {}),
    ],
)
def test_an_order_that_is_not_the_least_is_not_accepted(modes, refuted, change):
    with pytest.raises(NotProved):
        in_modes(modes, refuted, **change)


def test_a_limit_in_h_needs_h_and_both_its_ends():
    found = verify.limit("sampling", q="0.1", sigma="0.02", modes=1).certificates[0]
    assert redecide(found).results["limit"].lower == Fraction(found["statement"]["sampling"])
    with pytest.raises(NotProved):
        redecide(
            found,
            statement={
                "fails_at": str(Fraction(found["statement"]["sampling"]) + Fraction(1, 10**12))
            },
        )
    del found["statement"]["sampling"]
    with pytest.raises(BadInput, match="sampling"):
        redecide(found)


@pytest.mark.parametrize("change", [{"q": "0.99"}, {"q": "0.5", "decay": "0.49"}])
def test_an_order_that_breaks_the_bound_on_n_needs_no_witness(change):
    change |= {"sigma": "0.01", "gain": "parity"}
    assert in_modes(5, [4, 3, 2], **change).results["limit"] == verify.Enclosure(5, 5)


def test_nothing_is_below_the_first_order():
    assert "no smaller order" in in_modes(1, [], q="-0.5", sigma="0.1").reason


@pytest.mark.parametrize(
    ("modes", "change"),
    [(4, {"sigma": "0.2", "sampling": "0.1"}), (3, {"q": "0.7", "sigma": "0", "sampling": "1e-6"})],
)
def test_with_sampling_no_smaller_order_is_taken_for_granted(modes, change):
    change = change | ({"gain": "parity"} if change["sigma"] == "0" else {})
    assert in_modes(modes, [modes - 1], **change).results["limit"] == verify.Enclosure(1, modes)


def test_a_limit_in_sigma_under_sampling_moves_sigma():
    ends = [witness(sigma=sigma, sampling="0.1", modes=3) for sigma in ("0.1", "0.2")]
    statement = PLANT | {"parameter": "sigma", "sampling": "0.1", "modes": 3}
    statement |= {"sigma": "0.1", "fails_at": "0.2"}
    found = decide("limit", statement, dict(zip(("holds", "fails"), ends, strict=True)))
    assert "fail at sigma = 0.2" in found.reason
