from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from flint import fmpq

import verify
from tests import oracles
from tests.certificates import decide, redecide, sample
from verify import BadInput, NotProved
from verify.checker.balls import working_precision
from verify.checker.fields import Fields
from verify.checker.rod import design
from verify.checker.rod.held_loop import characteristic
from verify.formats.exact import exact_number
from verify.heat.design.conditions import continuous, decide_conditions, read_conditions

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
        redecide(diverging().certificates[0], **damage)


def test_a_multiplier_below_one_is_no_divergence():
    stable = verify.held_loop(**EXAMPLE | {"plant_q": "-2"}, innovation=AS_PRINTED)
    assert stable.verdict == "undecided"
    with pytest.raises(NotProved, match="above 1"):
        redecide(diverging().certificates[0], witness={"lower": "1"})


@pytest.mark.parametrize("h", ["0.01", "0.1", "1"])
def test_the_bound_on_the_other_modes_covers_them(h):
    certificate = diverging().certificates[0]
    plant, hold = read_conditions(certificate["statement"] | {"sampling": h})
    with working_precision(128):
        gains = design.examine(plant, Fields(certificate["witness"]["design"], "witness"))
        rough, fine = (characteristic(plant, hold, gains, -1, kept)(fmpq(3, 2)) for kept in (1, 60))
    assert rough.contains(fine)


def test_an_observer_that_y_does_not_reach_is_left_undecided():
    result = verify.held_loop(q="0.1", sigma=0, modes=2, sampling="0.1", innovation=AS_PRINTED)
    assert result.verdict == "undecided"
    assert "controllable" in result.reason


def test_bad_input():
    with pytest.raises(BadInput, match="innovation"):
        verify.held_loop(**EXAMPLE, innovation="minus")
    assert verify.held_loop(**EXAMPLE | {"sigma": Fraction(1, 2)}).verdict == "undecided"


def determinant_of(statement, kept):
    statement = {"gain": "harmonic"} | statement
    witness = decide_conditions(continuous(statement)).certificates[0]["witness"]
    plant, hold = read_conditions(statement)
    return characteristic(plant, hold, design.examine(plant, Fields(witness, "w")), -1, kept)


def test_the_determinant_vanishes_at_the_multiplier_over_a_long_period_in_other_units():
    statement = {"q": "0.1", "sigma": "0.02", "modes": 1, "sampling": "1.5", "diffusivity": "2"}
    radius = Fraction(oracles.period_map_radius(statement | {"gain": "harmonic"}, -1))
    with working_precision(128):
        determinant = determinant_of(statement, 400)
        below, above = (exact_number(radius * share / 100, "m") for share in (99, 101))
        assert determinant(below) < 0 < determinant(above)


def test_the_bound_on_the_other_modes_is_that_of_the_theorem():
    statement = {"q": "0.1", "sigma": "0.02", "modes": 1, "sampling": "0.7", "gain": "harmonic"}
    A, _, C, X, K, L, gamma, sigma, h = oracles.loop(statement)
    tail = float(oracles.gamma(statement | {"sigma": 0}))
    bound = abs(K * L) * tail * h * np.exp(abs(A + gamma * sigma * X + L * C) * h)
    with working_precision(128):
        assert float(determinant_of(statement, 1)(fmpq(2)).rad()) == pytest.approx(bound.item())


def test_with_no_controller_there_is_no_loop():
    refuted = sample("design-spectral")
    statement = refuted["statement"] | {"sampling": "0.1", "innovation": AS_PRINTED}
    witness = diverging().certificates[0]["witness"] | {"design": refuted["witness"]}
    with pytest.raises(NotProved, match="Theorem 1 fail"):
        decide("held_loop", statement, witness)
