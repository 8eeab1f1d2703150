import json
from fractions import Fraction

import control
import numpy as np
import pytest
import scipy.io
import scipy.signal
from hypothesis import given, settings
from hypothesis import strategies as st

import verify
from tests.certificates import entries
from verify import BadInput, Controller

LOW_PASS = ([-4], [1, 4])


def designed(**options):
    return verify.design(**options, certify_controller=False).controller


def truncated_loop(given, q, modes):
    n = np.arange(modes)
    c = np.sqrt(np.where(n, 2, 1) / np.pi)
    top = [np.diag(q - n**2.0), np.outer(c * (-1.0) ** n, given.C)]
    return np.block([top, [np.outer(given.B, c), given.A]])


@pytest.mark.parametrize(
    ("make", "ceiling"),
    [
        (lambda: designed(q="0.1", sigma="0.037", modes=1), 0.2511),
        (lambda: designed(q="0.1", sigma="0.2", modes=3), 0.3031),
        (lambda: LOW_PASS, 0.2132),
    ],
)
def test_the_largest_sigma_is_within_one_percent_of_the_stability_radius(make, ceiling):
    found = verify.controller(make(), q="0.1")
    ends = found.values["sigma"]
    assert 0.99 * ceiling < ends.lower < ceiling < ends.upper < 1.15 * ceiling
    assert verify.check(found.certificates[0]).values["sigma"] == ends


@pytest.mark.parametrize(("modes", "largest"), [(10, 0.1983), (40, 0.2098)])
def test_a_fixed_number_of_modes_gives_the_independent_figure(modes, largest):
    found = verify.controller(LOW_PASS, q="0.1", modes=modes)
    assert float(found.values["sigma"].lower) == pytest.approx(largest, abs=2e-4)


@settings(max_examples=10)
@given(st.integers(2, 20), st.integers(2, 30), st.integers(0, 6))
def test_the_bracket_agrees_with_a_truncated_models_frequency_response(gain, pole, zero):
    given = Controller.from_transfer_function([-zero, -gain], [1, pole + 1, pole])
    found, F = verify.controller(given, q="0.05", modes=12), truncated_loop(given, 0.05, 40)
    assert found.refuted == (np.linalg.eigvals(F).real.max() > 0)
    if found.proved:
        responses = (
            np.linalg.inv(1j * w * np.eye(42) - F)[:40, :40] for w in np.linspace(0, 2, 40)
        )
        assert found.values["sigma"].lower * max(np.linalg.norm(R, 2) for R in responses) < 1


def test_a_controller_that_is_stable_on_its_own_model_spills_over():
    given = Controller.from_transfer_function([-100], [1, 4])
    assert np.linalg.eigvals(truncated_loop(given, 0.1, 1)).real.max() < -1
    found = verify.controller(given, q="0.1")
    assert found.refuted
    rightmost = np.linalg.eigvals(truncated_loop(given, 0.1, 200)).real.max()
    assert float(found.values["pole_real"]) == pytest.approx(rightmost, abs=1e-3)
    assert not found.notes


def test_between_the_two_ends_it_is_undecided_and_shows_them():
    found = verify.controller(LOW_PASS, q="0.1", sigma="0.22", modes=10)
    assert found.verdict == "undecided"
    assert Fraction("0.22") in found.values["sigma"]
    assert not found.certificates


def test_the_opposite_sign_is_named_when_it_works():
    found = verify.controller(([4], [1, 4]), q="0.1", sigma="0.1")
    assert found.refuted
    assert found.facts["opposite_sign_stable_at"] == "0.1"


def test_a_cancelled_double_pole_is_refuted_and_explained():
    found = verify.controller(([-4, 8, -4], [1, 2, -7, 4]), q="0.1", sigma="0.1")
    assert 1 in found.values["pole_real"]
    assert "cancel" in found.notes[0]


def test_units_change_nothing_but_the_numbers():
    # Time runs 50 times slower, on a rod that is about twice as long.
    length, T = Fraction(710, 113), 50
    given = ([-4 / 2 / T], [1, 4 / T])
    found = verify.controller(given, q=0.1 / T, length=length, diffusivity=4 / T, modes=10)
    assert float(found.values["sigma"].lower) * T == pytest.approx(0.1983, abs=3e-4)


@pytest.mark.parametrize("power", [-9, -3, 4])
def test_the_unit_of_time_may_be_any_power_of_ten(power):
    rate = Fraction(10) ** power
    found = verify.controller(([-4 * rate], [1, 4 * rate]), q=rate / 10, diffusivity=rate, modes=10)
    assert float(found.values["sigma"].lower / rate) == pytest.approx(0.1983, abs=2e-4)


def test_a_decay_rate_is_decided_on_both_sides():
    rate = -np.linalg.eigvals(truncated_loop(Controller.of(LOW_PASS), 0.1, 100)).real.max()
    assert verify.controller(LOW_PASS, q="0.1", sigma=0, decay=0.95 * rate).proved
    assert verify.controller(LOW_PASS, q="0.1", sigma=0, decay=1.001 * rate).refuted


@pytest.mark.parametrize("gain", ["harmonic", "sobolev", "parity"])
@pytest.mark.parametrize("modes", [2, 20])
def test_a_design_at_its_very_edge_is_certified(gain, modes):
    sigma = verify.limit("sigma", q="0.1", modes=modes, gain=gain).values["limit"].lower
    given = designed(q="0.1", sigma=sigma, modes=modes, gain=gain)
    assert np.abs(given.B).max() > 1e7
    assert verify.controller(given, q="0.1", sigma=sigma).proved


@pytest.mark.parametrize(("q", "modes"), [("1.1", 7), ("2", 58)])
def test_a_linear_design_of_least_order_is_certified(q, modes):
    assert verify.controller(designed(q=q, sigma=0, modes=modes), q=q, sigma=0).proved


def test_a_badly_scaled_transfer_function_of_high_order_is_certified():
    lags = np.poly(-np.geomspace(50, 1e5, 11))
    assert verify.controller(
        ([-4 * lags[-1]], np.polymul(lags, [1, 4])), q="0.1", sigma="0.1"
    ).proved


@pytest.mark.parametrize(
    ("given", "q", "cause"),
    [((-np.eye(351), np.ones(351), np.ones(351)), 0, "order 351"), (LOW_PASS, 10**9, "")],
)
def test_what_is_too_large_is_never_proved(given, q, cause):
    found = verify.controller(given, q=q, sigma=0)
    assert not found.proved
    assert cause in found.reason


@pytest.mark.parametrize("suffix", [".json", ".npz", ".mat"])
@pytest.mark.parametrize("gain", ["-4.1", "-13/3", -4.1])
def test_the_certificate_states_the_very_numbers_of_each_export(tmp_path, suffix, gain):
    given = Controller([[-4]], [1], [gain])
    statement = verify.controller(given, q="0.1", sigma="0.1").certificates[0]["statement"]
    given.save(file := tmp_path / f"k{suffix}")
    reread = verify.controller(file, q="0.1", sigma="0.1").certificates[0]["statement"]
    covered = [entries(each["C"]) for each in (statement["controller"], *statement["roundings"])]
    assert covered[0] == [[Fraction(gain)]]
    assert entries(reread["controller"]["C"]) in covered


@pytest.mark.parametrize(
    "source",
    [
        control.tf([-4], [1, 4]),
        control.ss(-4, 1, -4, 0),
        scipy.signal.lti([-4], [1, 4]),
        scipy.signal.lti([], [-4], -4),
        scipy.signal.lti(-4, 1, -4, 0),
        {"a": -4, "b": "1", "c": [[-4]], "d": 0},
        ([0, -8], [0, 2, 8]),
    ],
)
def test_each_way_to_hold_a_controller_gives_the_same_one(source):
    assert Controller.of(source).to_control()(2j) == pytest.approx(-4 / (2j + 4))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ((-1, 1, 1, 2), "feedthrough"),
        (([1, 1], [1, 2]), "feedthrough"),
        (([1, 1, 1], [1, 2]), "improper"),
        (([1], [0]), "denominator is zero"),
        ((-1, [[1, 1]], 1), "several inputs"),
        ((-1, 1, [[1], [1]]), "several outputs"),
        ((-np.eye(2), [1, 1, 1], [1, 1]), "must be 2 x 1"),
        (([[1, 2]], 1, 1), "square"),
        (([[1, 2], [3]], 1, 1), "differ in length"),
        ((np.nan, 1, 1), "finite"),
        ((1j, 1, 1), "real"),
        (("1e400", 1, 1), "1e300"),
        (control.tf([1], [1, 1], 0.1), "discrete"),
        (scipy.signal.dlti([1], [1, 1]), "discrete"),
        (control.tf([[[1], [1]]], [[[1, 1], [1, 2]]]), "several inputs"),
        ({"A": -1, "B": 1, "C": 1, "Ts": 0.1}, "discrete"),
        ({"A": -1, "B": 1, "C": 1, "E": 2}, "descriptor"),
        ({"A": -1, "B": 1, "C": 1, "num": 1, "den": [1, 1]}, "twice"),
        ({"A": -1}, "needs either"),
        (3, "not a controller"),
    ],
)
def test_what_is_no_controller_is_refused_with_its_cause(source, cause):
    with pytest.raises(BadInput, match=cause):
        Controller.of(source)


@pytest.mark.parametrize("more", [[], ["--sampling", "0.05"]])
def test_the_command_reads_what_design_prints(cli, tmp_path, more):
    plant = ["--q", "0.1", "--sigma", "0.2"]
    (file := tmp_path / "design.json").write_text(cli("design", *plant, *more, "--json").out)
    found = cli("controller", file, *plant, "--json", "--certificate", tmp_path / "c.json")
    assert (found.status, found.json["values"]["sigma"]) == (0, {"lower": "0.2", "upper": "inf"})
    assert cli("check", tmp_path / "c.json").status == 0


@pytest.mark.parametrize(
    ("content", "options", "status", "text"),
    [
        ({"num": [-100], "den": [1, 4]}, [], 1, "pole at"),
        ({"num": [-4], "den": [1, 4]}, ["--sigma", "0.22", "--modes", 10], 3, "neither"),
        ({"num": [-4], "den": [1, 4], "mass": 1}, ["--sigma", "0"], 0, "not used"),
        ({"num": [-4], "den": [1, 4], "InputDelay": 10}, [], 2, "InputDelay means a delay"),
        ({"num": [-4], "den": [1, 4]}, ["--sigma", "-1"], 2, "negative"),
        ({"num": [-4], "den": [1, 4]}, ["--gain", "best"], 2, "gain must be"),
        ({"num": [-4], "den": [1, 4]}, ["--sigma", "2", "--modes", 1], 2, "more modes"),
        ({"A": -4, "B": 1, "C": -4, "D": 1}, [], 2, "k.json: the controller has direct"),
        ({"A": -4, "B": 1}, [], 2, "lacks a controller"),
        ({"verdict": "refuted"}, [], 2, "no controller"),
    ],
)
def test_the_commands_status_and_message(cli, tmp_path, content, options, status, text):
    (file := tmp_path / "k.json").write_text(json.dumps(content))
    found = cli("controller", file, "--q", "0.1", *options)
    assert found.status == status
    assert text in found.out + found.err
