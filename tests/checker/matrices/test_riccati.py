"""Hand-made witnesses, each of which only one test of the checker keeps from a false verdict."""

from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq_mat

import verify
from verify import BadInput, Enclosure, NotProved
from verify.checker.certificate import issue_certificate
from verify.checker.matrices.riccati_equation import Equation


def table(value):
    rows = value if isinstance(value, list) else [[value]]
    return [[str(entry) for entry in row] for row in rows]


def decide(statement, precision=128, **witness):
    plain = ("obstacle", "frequency")
    fields = {
        name: value if name in plain or isinstance(value, dict) else table(value)
        for name, value in witness.items()
    }
    statement = {name: table(value) for name, value in statement.items()}
    return issue_certificate("riccati", statement, fields, precision)[1]


def first_entry(conclusion):
    return Enclosure.of_ball(conclusion.matrices["X"][0, 0])


# 1 - X^2 = 0, whose stabilizing solution is 1.
UNIT = {"A": 0, "G": 1, "Q": 1}
HALF = {"P": "1/2", "P_factor": "1.4"}
ONE = {"range": [["1"]], "core": [["1"]], "factor": [["1"]]}


@pytest.mark.parametrize("P", ["1/2", "1/5", "1/50", "3/5"])
@pytest.mark.parametrize("X", ["0.9", "0.99", "1.05"])
def test_a_rough_witness_gives_the_radius_of_the_theorem(X, P):
    x, p = Fraction(X), Fraction(P)
    radius = 2 * p / (1 - abs(1 - 2 * p * x)) * abs(1 - x * x)
    found = first_entry(decide(UNIT, X=X, P=P, P_factor=float(p) ** -0.5))
    assert 1 in found
    assert float(found.upper - found.lower) / 2 == pytest.approx(float(radius), rel=1e-6)


def test_the_contraction_condition_is_sharp():
    """-X^2 - e = 0 has no solution, yet 4 p^2 |G| |N| is only just above 1 at X~ = 1."""
    with pytest.raises(NotProved, match="residual"):
        decide({"A": 0, "G": 1, "Q": "-1e-6"}, X=1, **HALF)
    with pytest.raises(NotProved, match="residual"):
        decide({"A": 0, "G": 64, "Q": "-1e-6"}, X="1/64", **HALF)
    assert Fraction(1, 1000) in first_entry(decide({"A": 0, "G": 1, "Q": "1e-6"}, X=1, **HALF))


def test_a_solution_on_the_edge_is_not_stabilizing():
    with pytest.raises(NotProved, match="residual"):
        decide({"A": 0, "G": 1, "Q": 0}, X=1, **HALF)


@pytest.mark.parametrize(
    ("witness", "reason"),
    [
        ({"P": "-1/2", "P_factor": "1.4"}, "positive definite"),
        (HALF, "Lyapunov"),
        ({"P_root": "0.7"}, "Lyapunov"),
        ({"P_root": "-1/2"}, "Lyapunov"),
        ({"P_root": 0}, "Lyapunov"),
    ],
)
def test_the_destabilizing_solution_is_not_accepted(witness, reason):
    with pytest.raises(NotProved, match=reason):
        decide(UNIT, X=-1, **witness)


def test_p_may_be_given_by_a_root():
    conclusion = decide(UNIT, X=1, P_root="0.7")
    assert first_entry(conclusion) == Enclosure(1, 1)
    assert conclusion.facts == {"definiteness": "not determined"}


def test_a_sign_must_hold_for_the_whole_enclosure():
    """X is -1e-6, or 1e-6, and X~ has the other sign."""
    below, above = ({"A": -1, "G": 0, "Q": Q} for Q in ("-2e-6", "2e-6"))
    with pytest.raises(NotProved, match="positive definite"):
        decide(below, X="1e-6", X_factor=1000, **HALF)
    with pytest.raises(NotProved, match="negative"):
        decide(above, X="-1e-6", X_vector=1, **HALF)


@pytest.mark.parametrize(
    ("statement", "weights"),
    [
        ({"A": -1, "G": 0, "Q": -2}, {"Q": ONE, "G": {}}),
        ({"A": 0, "G": -1, "Q": -1}, {"Q": ONE, "G": ONE}),
        ({"A": 1, "G": -2, "Q": 0}, {"Q": {}, "G": ONE}),
        ({"A": 1, "B": 1, "R": "-1/2", "Q": 0}, {"Q": {}, "R": ONE}),
        ({"A": 0, "B": 1, "S": 2, "Q": 1}, {"Q": ONE}),
    ],
)
def test_a_negative_solution_is_not_called_semidefinite(statement, weights):
    assert Enclosure(-1, -1) == first_entry(decide(statement, X=-1, **HALF))
    with pytest.raises(NotProved, match="range"):
        decide(statement, X=-1, **HALF, **weights)


def test_the_error_of_a_given_x_allows_for_the_enclosure():
    error = Enclosure.of_ball(decide(UNIT | {"X": "0.99"}, X="0.99", **HALF).results["error"])
    assert Fraction(1, 100) in error
    error = Enclosure.of_ball(decide(UNIT | {"X": 3}, X="0.99", **HALF).results["error"])
    assert 2 in error and error.upper - error.lower < 0.05


ZERO, I = [[0, 0], [0, 0]], [[1, 0], [0, 1]]
HALVES = {"P": [["1/2", 0], [0, "1/2"]], "P_factor": [["1.4", 0], [0, "1.4"]]}


def test_the_error_is_that_of_the_worst_entry():
    statement = {"A": ZERO, "G": I, "Q": I, "X": [[1, -3], [1, 1]]}
    assert Enclosure.of_ball(decide(statement, X=I, **HALVES).results["error"]) == Enclosure(3, 3)


SOLVABLE = [
    UNIT,
    {"A": -1, "G": 0, "Q": 1},
    {"A": 1, "G": "1e-40", "Q": 0},
    {"A": -1, "G": -1, "Q": "0.99999999999999999999"},
    {"A": [["-1e-30", 1], [-1, "-1e-30"]], "G": ZERO, "Q": I},
    {"A": [[0, 1], [0, 0]], "G": [[0, 0], [0, 1]], "Q": I},
]


@pytest.mark.parametrize("precision", [32, 128, 4096])
@pytest.mark.parametrize("statement", SOLVABLE)
@pytest.mark.parametrize(
    "witness",
    [{"obstacle": "sign change", "frequency": w} for w in ("0", "1", "1e9")]
    + [{"obstacle": "imaginary root"}, {"obstacle": "not a graph"}],
)
def test_no_obstacle_refutes_a_solvable_equation(statement, witness, precision):
    with pytest.raises(NotProved):
        decide(statement, precision, **witness)


@pytest.mark.parametrize(
    ("statement", "W", "M", "reason"),
    [
        (UNIT, 0, 1, "dependent"),
        ({"A": -1, "G": 0, "Q": 1}, [[1], [0]], [[-1, 0], [0, 1]], "dependent"),
        ({"A": 1, "G": 1, "Q": 1}, 1, 1, "WG"),
        ({"A": -1, "G": 0, "Q": 1}, 1, 1, "WA"),
        ({"A": "-1e-60", "G": 0, "Q": 1}, 1, "-1e-60", "unstable"),
    ],
)
def test_each_condition_of_unstabilizability_is_needed(statement, W, M, reason):
    with pytest.raises(NotProved, match=reason):
        decide(statement, obstacle="unstabilizable", W=W, M=M)


@pytest.mark.parametrize(
    ("statement", "witness"),
    [
        ({"A": 0, "G": 1, "Q": -4}, {"obstacle": "sign change", "frequency": "1.99"}),
        ({"A": 0, "G": 1, "Q": 0}, {"obstacle": "imaginary root"}),
        ({"A": 0, "G": 0, "Q": 1}, {"obstacle": "unstabilizable", "W": 1, "M": 0}),
        ({"A": 1, "G": 0, "Q": 1}, {"obstacle": "not a graph"}),
    ],
)
def test_each_obstacle_refutes(statement, witness):
    assert decide(statement, **witness).verdict == "refuted"


@pytest.mark.parametrize(
    "witness", [{"X": 1, **HALF}, {"obstacle": "sign change", "frequency": "0"}]
)
def test_an_inverse_lost_to_rounding_decides_nothing(witness):
    statement = {"A": 0, "B": [[1, 0]], "R": [[1, 1], [1, "1." + "0" * 60 + "1"]], "Q": 1}
    with pytest.raises(NotProved):
        decide(statement, **witness)


def test_the_graph_test_needs_a_stable_half():
    with pytest.raises(NotProved, match="n stable"):
        decide({"A": 0, "G": 0, "Q": 1}, obstacle="not a graph")


def test_a_tiny_determinant_is_not_taken_for_zero():
    """The algebraic integer `gram` is 0.009 here, and the equation has a solution."""
    statement = {"A": [[1, 2], [-1, 1]], "G": [[1, 2], [2, 2]], "Q": [[1, 2], [2, 1]]}
    with pytest.raises(NotProved, match="no graph"):
        decide(statement, 8192, obstacle="not a graph")


@pytest.mark.parametrize(
    "statement",
    [
        {"A": 0, "B": 1, "R": 0, "Q": 1},
        UNIT | {"E": 0},
        UNIT | {"B": 1},
        UNIT | {"S": 1},
        UNIT | {"X": I},
        {"A": I, "G": I, "Q": [[1, 1], [0, 1]]},
        {"A": I, "G": [[1, 1], [0, 1]], "Q": I},
        {"A": 0, "B": [[1, 1]], "R": [[1, 1], [0, 1]], "Q": 1},
    ],
)
def test_a_malformed_statement_is_bad_input(statement):
    with pytest.raises(BadInput, match="statement"):
        decide(statement, X=1, **HALF)


@pytest.mark.parametrize("name", ["X", "P"])
def test_x_and_p_must_be_symmetric(name):
    witness = {"X": I} | HALVES
    witness[name] = [[witness[name][0][0], "1e-9"], witness[name][1]]
    with pytest.raises(BadInput, match="symmetric"):
        decide({"A": ZERO, "G": I, "Q": I}, **witness)


def test_a_root_of_p_cannot_make_it_negative():
    """The square of this root is -I/2, which would pass the antistabilizing solution."""
    with pytest.raises(NotProved):
        decide({"A": ZERO, "G": I, "Q": I}, X=[[-1, 0], [0, -1]], P_root=[[0, "0.7"], ["-0.7", 0]])


def test_the_sentence_gives_the_definiteness():
    assert "is not determined" in decide(UNIT, X=1, **HALF).reason
    assert "it is positive definite" in decide(UNIT, X=1, X_factor=1, **HALF).reason


def test_unsymmetric_descriptor_and_cross_terms_enter_as_written():
    A, B, E, S = np.random.default_rng(0).normal(size=(4, 3, 3))
    Q = 9 * np.eye(3)
    X = np.array(verify.riccati(A, B, Q, np.eye(3), E, S).values["X"].midpoint())
    cross = E.T @ X @ B + S
    assert np.allclose(E.T @ X @ A + A.T @ X @ E + Q, cross @ cross.T)


@pytest.mark.parametrize(
    ("statement", "witness"),
    [
        # The Hamiltonian's eigenvalues are +-2i and +-3i.
        ({"Q": [[-4, 0], [0, -9]]}, {"obstacle": "sign change", "frequency": "2.5"}),
        ({"Q": [[-4, 0], [0, 9]]}, {"obstacle": "imaginary root"}),
        (
            {"A": [[1, 0], [0, -1]], "G": ZERO},
            {"obstacle": "unstabilizable", "W": I, "M": [[1, 0], [0, -1]]},
        ),
    ],
)
def test_one_bad_mode_among_good_ones_refutes(statement, witness):
    assert decide({"A": ZERO, "G": I, "Q": I} | statement, **witness).verdict == "refuted"


def test_the_graph_test_asks_for_the_precision_of_the_theorem():
    """The third mode is unstable and out of reach. Its irrational neighbours make `gram` a ball."""
    A, G = np.array([[1, 2, 1], [1, 3, 1], [0, 0, 2]]), np.diag([1, 1, 0])
    Q, n = np.eye(3, dtype=int), 3
    size = np.linalg.norm(np.block([[A, -G], [-Q, -A.T]]))
    bits = 2**n * 2 * n * n * np.log2(2 * size)
    statement = {"A": A.tolist(), "G": G.tolist(), "Q": Q.tolist()}
    # The determinant vanishes to second order, so half those bits are enough.
    assert decide(statement, int(bits / 2) + 36, obstacle="not a graph").verdict == "refuted"
    with pytest.raises(NotProved, match="no graph"):
        decide(statement, int(bits / 2) - 16, obstacle="not a graph")


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ({"G": 1}, "XA + A'X - XGX + Q = 0"),
        ({"G": 0}, "XA + A'X + Q = 0"),
        ({"B": 1}, "XA + A'X - XB B'X + Q = 0"),
        ({"B": 1, "R": 2, "E": 3}, "E'XA + A'XE - E'XB R^-1 B'XE + Q = 0"),
        ({"B": 1, "R": 2, "S": 3}, "XA + A'X - (XB + S) R^-1 (B'X + S') + Q = 0"),
    ],
)
def test_the_equation_is_written_with_just_the_matrices_that_it_has(given, text):
    matrices = {name: fmpq_mat([[entry]]) for name, entry in ({"A": 1, "Q": 1} | given).items()}
    assert Equation(**matrices).text() == text
