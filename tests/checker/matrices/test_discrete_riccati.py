"""Each check of the kind `discrete_riccati` is seen to pass and to fail."""

from fractions import Fraction

import numpy as np
import pytest

import verify
from tests.certificates import decide, redecide, sample
from tests.soundness.matrix_truth import discrete_solution
from verify import Enclosure, NotProved


def scalar(**numbers):
    return {name: [[str(number)]] for name, number in numbers.items()}


def test_the_radius_and_its_condition_are_those_of_the_theorem():
    # X = 3 solves it. About 3 + 1/k, the loop is 2/(1 + X) and G is 1/(1 + X).
    statement = scalar(A=2, B=1, Q=0)
    X = Fraction(31, 10)
    found = decide("discrete_riccati", statement, scalar(X=X, P_root=1))
    loop = 2 / (1 + X)
    radius = 2 * abs(4 * X / (1 + X) - X) / (1 - loop**2)
    assert float(Enclosure.of_ball(found.results["trace"]).upper) == pytest.approx(X + radius)
    assert decide("discrete_riccati", statement, scalar(X="3.7", P_root=1)).verdict == "proved"
    for witness, message in (
        (scalar(X="3.8", P_root=1), "residual"),
        (scalar(X=0, P_root=1), "P "),
    ):
        with pytest.raises(NotProved, match=message):
            decide("discrete_riccati", statement, witness)


def test_semidefinite_weights_must_be_so():
    witness = scalar(X=3, P_root=1)
    weights = {"range": [["0"], ["1"]], "core": [["1"]], "factor": [["1"]]}
    found = decide("discrete_riccati", scalar(A=2, B=1, Q=0), witness | {"weights": weights})
    assert found.facts["definiteness"] == "positive semidefinite"
    with pytest.raises(NotProved):
        decide(
            "discrete_riccati",
            scalar(A=2, B=1, Q=0, R=-1),
            scalar(X=-3, P_root=1) | {"weights": weights},
        )


@pytest.mark.parametrize("obstacle", ["imaginary root", "not a graph"])
def test_a_solvable_equation_is_not_refuted(obstacle):
    witness = scalar(shift=1) | {"obstacle": obstacle}
    with pytest.raises(NotProved):
        decide("discrete_riccati", scalar(A=2, B=1, Q=1, R=0), witness)
    with pytest.raises(NotProved, match="shift"):
        decide("discrete_riccati", scalar(A=2, B=1, Q=1, R=-1), witness)


@pytest.mark.parametrize(
    ("numbers", "cause"),
    [((-1, 1, 0, 1), "unit circle"), ((1, 1, -1, 1), "unit circle"), ((0, 0, 1, 0), "every X")],
)
def test_the_causes_of_a_refutation(numbers, cause):
    result = verify.riccati(*numbers, discrete=True)
    assert result.refuted and cause in result.reason


def test_the_statement_has_the_terms_that_are_there():
    assert redecide(sample("discrete_riccati-descriptor")).statement.startswith(
        "A'XA - E'XE - (A'XB + S) (R + B'XB)^-1 (B'XA + S') + Q = 0 has"
    )
    assert "A'XB (I + B'XB)^-1 B'XA" in verify.riccati(2, 1, 1, discrete=True).statement
    lyapunov = verify.riccati("0.5", q=3, g=0, x=5, discrete=True)
    assert lyapunov.statement.startswith("A'XA - X + Q = 0") and 1 in lyapunov.values["error"]
    assert verify.riccati(1, q=3, g=0, discrete=True).refuted


@pytest.mark.parametrize("seed", range(40))
def test_random_equations_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(1, 4), rng.integers(1, 3)
    A, B, Q, R, S = (
        rng.integers(-2, 3, shape) for shape in [(n, n), (n, m), (n, n), (m, m), (n, m)]
    )
    E = np.eye(n, dtype=int) * 2 + np.eye(n, k=1, dtype=int)
    result = verify.riccati(
        A, B, Q + Q.T + 4 * (seed % 2) * np.eye(n), R + R.T, E, S, discrete=True
    )
    X = discrete_solution(result.certificates[0]["statement"])
    assert result.proved == (X is not None)
    assert result.refuted or np.allclose(result.values["X"].midpoint(), X, atol=1e-7)


def test_a_singular_weight_or_a_poor_p_proves_nothing():
    for statement, witness in (
        (scalar(A=2, B=1, Q=0), scalar(X=-1, P_root=1)),
        (scalar(A=1, B=0, Q=0), scalar(X=0, P_root=1)),
    ):
        with pytest.raises(NotProved, match="P does not"):
            decide("discrete_riccati", statement, witness)


def test_the_witness_must_be_symmetric():
    skew = [["1", "1"], ["0", "1"]]
    with pytest.raises(verify.BadInput, match="symmetric"):
        redecide(sample("discrete_riccati-descriptor"), witness={"X": skew})


def test_equations_of_order_two_on_the_edge():
    I = np.eye(2)
    assert "unit circle" in verify.riccati(np.diag([-1, 2]), I, 0, discrete=True).reason
    singular = verify.riccati(I / 2, [1, 0], np.diag([1, 0]), 2, s=[1, 0], discrete=True)
    assert singular.facts["definiteness"] == "positive semidefinite"
    assert "(R + B'XB)^-1" in verify.riccati("0.5", 0, 1, 2, discrete=True).statement


def test_a_singular_weight_is_not_hidden_by_a_zero_b():
    # From about this order on, FLINT's product of a zero matrix and a NaN one is zero.
    zero, unit = (np.diag([entry] * 70).astype(str).tolist() for entry in (0, 1))
    statement, witness = {"A": zero, "B": zero, "Q": unit}, {"X": unit, "P_root": unit}
    assert decide("discrete_riccati", statement, witness).verdict == "proved"
    with pytest.raises(NotProved, match="invertible"):
        decide("discrete_riccati", statement | {"R": zero}, witness)
