import math

import numpy as np
import pytest

import verify
from tests import oracles
from verify import BadInput

EXAMPLE = {"q": "0.1", "sigma": "0.2", "modes": 3}


def rightmost_pole(controller, *rod):
    return oracles.rightmost_pole(controller.A, controller.B, controller.C, *rod)


def test_the_examples_gains_match_independent_figures():
    design = verify.design(**EXAMPLE)
    K, L = design.values["K"], design.values["L"]
    for n, (k, l) in enumerate(
        [("1.33437966", "2.82541921"), ("-0.15582108", "0.00837678"), ("0.06477689", "0.05175793")]
    ):
        assert verify.printed(k, K[0, n]).proved
        assert abs(float(L[n, 0]) - float(l)) < 1e-8
    assert design.controller_result.proved


def test_the_decay_rate_keeps_q_in_the_observer():
    design = verify.design(q="0.1", sigma="0.05", modes=6, decay="0.4")
    assert rightmost_pole(design.controller, 0.15) == pytest.approx(-0.590, abs=1e-3)
    assert design.controller_result.proved


def test_physical_units_scale_the_loop_and_nothing_else():
    length, diffusivity = 0.5, 1e-4
    T = (length / math.pi) ** 2 / diffusivity
    rod = verify.design(q=0.1 / T, sigma=0.2 / T, modes=3, length=length, diffusivity=diffusivity)
    normalised = rightmost_pole(verify.design(**EXAMPLE).controller, 0.3)
    assert rightmost_pole(rod.controller, 0.3 / T, length, diffusivity) * T == pytest.approx(
        normalised
    )
    assert normalised < 0
    assert rod.controller_result.proved


@pytest.mark.parametrize(
    ("options", "modes"),
    [
        ({"q": "0.1", "sigma": "0.359"}, 5),
        ({"q": "0.1", "sigma": "0.360"}, 6),
        ({"q": "0.1", "sigma": "0.35", "gain": "parity"}, 3),
        ({"q": "1.1", "sigma": 0}, 7),
        ({"q": "0.1", "sigma": "0.2", "sampling": "0.1"}, 4),
    ],
)
def test_the_least_order_is_picked(options, modes):
    design = verify.design(**options, certify_controller=False)
    assert (design.verdict, design.modes) == ("proved", modes)


def test_when_no_order_is_found_nothing_is_refuted():
    design = verify.design(q="3e6", sigma="0.1")
    assert (design.verdict, design.modes) == ("undecided", None)
    with pytest.raises(BadInput, match="no controller"):
        design.controller  # noqa: B018


def test_the_linear_case_is_zero_on_the_stable_modes():
    small, large = (verify.design(q=q, sigma=0, certify_controller=False) for q in ("1.1", "10"))
    assert small.values["X"].shape == (7, 7)
    assert small.values["X"][6, 6] == small.values["K"][0, 2] == verify.Enclosure(0, 0)
    assert [large.values[name].shape for name in "XKL"] == [(4, 4), (1, 102037), (102037, 1)]
    assert "controller" not in large.to_json()


def test_the_sampled_observer_closes_to_the_continuous_controller():
    content = verify.design(**EXAMPLE, sampling="0.1", plant_q="0.08").to_json()
    observer = {name: np.array(matrix) for name, matrix in content["observer"].items()}
    closed = observer["A"] + observer["B_u"] @ observer["C"]
    assert closed == pytest.approx(np.array(content["controller"]["A"]))
    assert content["controller_certified"]


def test_only_a_refuted_design_has_remedies():
    assert verify.design(**EXAMPLE).remedies() == []
    (remedy,) = verify.design(q=1, sigma=0, modes=3).remedies()
    assert remedy == "a positive sigma: --sigma 1e-6 --modes 5"
