from functools import cache

import numpy as np
import pytest
from flint import arb, arb_mat

from tests import oracles
from tests.certificates import decide, entries, redecide, scaled, written
from verify import BadInput, NotProved
from verify.checker.balls import working_precision
from verify.checker.fields import Fields
from verify.checker.rod import design
from verify.checker.rod.sampling import adjoint, contribution, psi, without_zero_rows
from verify.heat.design.conditions import continuous, decide_conditions, read_conditions
from verify.search.convert import to_floats
from verify.search.matrices.definite import find_factor

EXAMPLE = {"q": "0.1", "sigma": "0.2", "modes": 3, "gain": "harmonic", "plant_q": "0.08"}
UNKNOWNS = ("P_z", "P_e", "W_z", "W_e")


@cache
def certificate(h):
    return decide_conditions(EXAMPLE | {"sampling": h}).certificates[0]


def parts_of_psi(statement):
    plant, hold = read_conditions(statement)
    witness = decide_conditions(continuous(statement)).certificates[0]["witness"]
    return psi(plant, hold, design.examine(plant, Fields(witness, "witness")))


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"sigma": "0"},
        {"sigma": "0.05", "decay": "0.1"},
        {"length": "2", "diffusivity": "0.7", "decay": "0.02", "plant_q": "0.1"},
    ],
    ids=str,
)
def test_the_checkers_psi_is_the_papers_and_its_adjoint_is_the_adjoint(change):
    statement = EXAMPLE | {"sampling": "0.3"} | change
    random = np.random.default_rng(0)
    unknowns = [(M := random.normal(size=(3, 3))) + M.T for _ in UNKNOWNS]
    with working_precision(128):
        Psi, terms = parts_of_psi(statement)
        F = random.normal(size=(Psi.nrows(), 2))
        for name, P in zip(UNKNOWNS, unknowns, strict=True):
            term = contribution(terms[name], arb_mat(P.tolist()))
            paired = np.trace(P @ to_floats(adjoint(terms[name], arb_mat((F @ F.T).tolist()))))
            assert np.trace(F.T @ to_floats(term) @ F) == pytest.approx(paired)
            Psi += term
    assert to_floats(Psi) == pytest.approx(oracles.printed_psi(statement, *unknowns), abs=1e-10)


@pytest.mark.parametrize(
    ("h", "verdict"),
    [
        ("1e-9", "proved"),
        ("0.1", "proved"),
        ("0.1097", "proved"),
        ("0.10972", "refuted"),
        ("0.2", "refuted"),
        ("1000", "refuted"),
    ],
)
def test_both_sides_of_the_largest_period(h, verdict):
    assert certificate(h)["verdict"] == verdict


@pytest.mark.parametrize(("h", "verdict"), [("1e-5", "proved"), ("0.1", "refuted")])
def test_the_linear_case(h, verdict):
    statement = {"q": "1.1", "sigma": "0", "modes": 7, "gain": "harmonic", "sampling": h}
    assert decide_conditions(statement).verdict == verdict


def test_a_failure_of_theorem_1_refutes_theorem_2():
    result = decide_conditions(EXAMPLE | {"sigma": "0.28", "sampling": "0.01"})
    assert (result.verdict, result.facts) == ("refuted", {"failed": "spectral"})


def test_witnesses_do_not_carry_across_the_edge():
    for source, target in (("0.1097", "0.10972"), ("0.10972", "0.1097"), ("0.2", "0.05")):
        with pytest.raises(NotProved):
            redecide(certificate(source), statement={"sampling": target})


@pytest.mark.parametrize("h", ["0.1", "0.2"])
@pytest.mark.parametrize("name", UNKNOWNS)
def test_each_factor_is_needed(h, name):
    spoilt = scaled(certificate(h)["witness"][f"{name}_factor"], 2)
    with pytest.raises(NotProved, match=name):
        redecide(certificate(h), witness={f"{name}_factor": spoilt})


def test_a_zero_dual_proves_nothing():
    with pytest.raises((NotProved, BadInput)):
        redecide(certificate("0.2"), witness={"dual": [["0"] * 22] * 22})


@pytest.mark.parametrize(("weight", "cause"), [(10**6, "constant"), (-(10**6), "the dual is")])
def test_positive_adjoints_alone_do_not_refute(weight, cause):
    """The diagonal entry for zeta moves the constant, and leaves the adjoints as they are."""
    D = entries(certificate("0.2")["witness"]["dual"])
    D[9][9] += weight * max(map(max, D))
    witness = {"dual": written(D)}
    if weight > 0:
        with working_precision(128):
            balls = arb_mat(Fields(witness, "witness").matrix("dual"))
            witness["dual_factor"] = find_factor(balls, "D")
    with pytest.raises(NotProved, match=cause):
        redecide(certificate("0.2"), witness=witness)


def test_only_rows_that_are_exactly_zero_are_dropped():
    M = arb_mat([[0, 0, 0, 0], [0, arb(0, 1), 0, 0], [0, 0, 0, 1], [0, 0, 1, 2]])
    assert to_floats(without_zero_rows(M)).tolist() == [[0, 0, 0], [0, 0, 1], [0, 1, 2]]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"plant_q": "0.1000001"}, "must not exceed"),
        ({"sampling": "0"}, "must be positive"),
        ({"modes": 358}, "7N"),
    ],
)
def test_statements_outside_the_theorem_are_refused(change, cause):
    with pytest.raises(BadInput, match=cause):
        redecide(certificate("0.1"), statement=change)


def test_the_size_of_psi_is_judged_before_it_is_built():
    statement = {"q": "0.1", "sigma": "0", "modes": 357, "gain": "harmonic"}
    gains = {"design": decide_conditions(statement).certificates[0]["witness"]}
    with pytest.raises(BadInput, match="2143 x 2143 matrix at 512 bits"):
        decide("sampling", statement | {"sampling": "0.1"}, gains, 512)


def test_at_sigma_zero_the_sentence_says_so():
    assert "linear form" in decide_conditions(EXAMPLE | {"sigma": "0", "sampling": "0.1"}).reason
