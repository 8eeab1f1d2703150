"""A plain sign makes an equation discrete. A hint, or a contradiction, is asked about."""

import control
import numpy as np
import pytest

import verify

MATRICES = {"A": 2, "B": 1, "Q": 0}  # X is 3 in discrete time, and 4 in continuous time


@pytest.mark.parametrize(
    ("more", "asked", "X"),
    [
        ({"Ts": 0.1}, None, 3),
        ({"dt": True}, None, 3),
        ({"Ts": -1}, None, 3),
        ({"fs": 10}, True, 3),
        ({"X": [["2 + sqrt(1)"]]}, True, 3),
        ({"Ts": 0}, None, 4),
    ],
)
def test_which_equation_is_decided(more, asked, X):
    assert X in verify.riccati(MATRICES | more, discrete=asked).values["trace"]


@pytest.mark.parametrize(
    ("more", "asked"),
    [
        ({"fs": 10}, None),
        ({"Ts": 0.1}, False),
        ({"Ts": 0}, True),
        ({"Ts": 0.1, "Ad": 1.2}, None),
        ({"Ts": 0.1, "type": "continuous"}, None),
        ({"A": 2, "B": 1, "Q": 5, "Ts": 0.1, "P": 5}, None),
    ],
)
def test_a_doubt_is_refused(more, asked):
    with pytest.raises(verify.BadInput, match="discrete"):
        verify.riccati(MATRICES | more, discrete=asked)


def test_a_sampled_system_gives_the_solution_of_dlqr():
    system = control.ss([[1, 1], [0, 1]], [[0], [1]], [[1, 0]], 0, dt=0.5)
    found = verify.riccati(system, np.eye(2), 2, [[0.5], [0]]).values["X"].midpoint()
    assert np.allclose(found, control.dlqr(system, np.eye(2), 2, [[0.5], [0]])[1])


def test_a_large_equation_is_decided_from_floats():
    A = np.random.default_rng(0).normal(size=(32, 32)) / 6
    result = verify.riccati(A, np.eye(32, 8), np.eye(32), discrete=True)
    assert result.facts["definiteness"] == "positive definite"
    assert result.certificates[0]["precision"] == 74
