from fractions import Fraction
from functools import cache

import pytest

import verify
from tests import oracles
from tests.certificates import decide, redecide, sample
from verify import BadInput, NotProved
from verify.heat.design.conditions import decide_conditions

EXAMPLE = {"q": "0.1", "sigma": "0.2", "modes": 3, "sampling": "0.1", "plant_q": "0.08"}
AS_PRINTED = "C zhat - y"


@cache
def diverging():
    return verify.held_loop(**EXAMPLE, innovation=AS_PRINTED)


def test_the_printed_sign_diverges_at_the_rate_of_a_modal_model():
    multiplier = diverging().values["multiplier"]
    assert diverging().refuted
    assert oracles.period_map_radius(EXAMPLE | {"gain": "harmonic"}, -1) in multiplier
    assert multiplier.upper - multiplier.lower < 0.005


def test_the_mended_sign_is_not_refuted():
    assert oracles.period_map_radius(EXAMPLE | {"gain": "harmonic"}, +1) == pytest.approx(
        0.952, abs=1e-3
    )
    assert verify.held_loop(**EXAMPLE).verdict == "undecided"


@pytest.mark.parametrize(
    "damage",
    [
        {"statement": {"innovation": "y - C zhat"}},
        {"witness": {"lower": "1.19", "upper": "1.2"}},
        {"witness": {"lower": "1.1", "upper": "1.18"}},
        {"witness": {"lower": "1.005", "upper": "1.2"}},
        {"witness": {"lower": "1.19", "upper": "1.18"}},
        {"witness": {"kept_modes": 5}},
    ],
    ids=str,
)
def test_a_bracket_that_is_not_established_is_refused(damage):
    with pytest.raises(NotProved):
        redecide(sample("held_loop-diverges"), **damage)


def test_a_multiplier_below_one_is_no_divergence():
    stable = verify.held_loop(**EXAMPLE | {"plant_q": "-2"}, innovation=AS_PRINTED)
    assert stable.verdict == "undecided"
    with pytest.raises(NotProved, match="above 1"):
        redecide(sample("held_loop-diverges"), witness={"lower": "1"})


def test_a_negative_multiplier_is_found_for_the_mended_sign():
    statement = EXAMPLE | {"sampling": "3"}
    result = verify.held_loop(**statement)
    assert result.refuted
    assert "by about -1." in result.reason
    assert result.certificates[0]["format"] == 2
    assert (
        oracles.period_map_radius(statement | {"gain": "harmonic"}, +1)
        in result.values["multiplier"]
    )


def test_a_multiplier_inside_the_unit_disc_is_refused():
    certificate = diverging().certificates[0]
    with pytest.raises(NotProved, match="large enough"):
        redecide(certificate, witness={"real": "1.1", "radius": "0.11"})
    assert redecide(certificate, witness={"real": "1.11", "radius": "0.1"}).verdict == "refuted"


def test_an_observer_that_y_does_not_reach_is_left_undecided():
    result = verify.held_loop(q="0.1", sigma=0, modes=2, sampling="0.1", innovation=AS_PRINTED)
    assert result.verdict == "undecided"
    assert "controllable" in result.reason


def test_bad_input():
    with pytest.raises(BadInput, match="innovation"):
        verify.held_loop(**EXAMPLE, innovation="minus")
    assert verify.held_loop(**EXAMPLE | {"sigma": Fraction(1, 2)}).verdict == "undecided"


def test_a_bracket_holds_the_multiplier_over_a_long_period_in_other_units():
    statement = {"q": "0.1", "sigma": "0.02", "modes": 1, "gain": "harmonic", "diffusivity": "2"}
    design = decide_conditions(statement).certificates[0]["witness"]
    statement |= {"sampling": "1.5", "innovation": AS_PRINTED}
    radius = oracles.period_map_radius(statement, -1)
    ends = {"lower": str(radius * 0.99), "upper": str(radius * 1.01)}
    witness = {"design": design, "kept_modes": 40} | ends
    assert decide("held_loop", statement, witness).verdict == "refuted"
    # The open loop's multiplier is e^0.15, or 1.1618.
    assert decide("held_loop", statement, witness | {"lower": "1.163"}).verdict == "refuted"
    with pytest.raises(NotProved, match="open loop"):
        decide("held_loop", statement, witness | {"lower": "1.161"})


def test_with_no_controller_there_is_no_loop():
    refuted = sample("design-spectral")
    statement = refuted["statement"] | {"sampling": "0.1", "innovation": AS_PRINTED}
    witness = diverging().certificates[0]["witness"] | {"design": refuted["witness"]}
    with pytest.raises(NotProved, match="Theorem 1 fail"):
        decide("held_loop", statement, witness)
