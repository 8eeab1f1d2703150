from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify
from tests import oracles
from tests.certificates import decide, redecide, sample, scaled, written
from verify import BadInput, Enclosure, NotProved
from verify.heat.design.conditions import decide_conditions

EXAMPLE = {"q": "0.1", "sigma": "0.2", "modes": 3, "gain": "harmonic"}
FAILING = {
    "existence": EXAMPLE | {"sigma": "0.9"},
    "positivity": EXAMPLE | {"q": "0.5", "sigma": "0.49"},
    "spectral": EXAMPLE | {"sigma": "0.36", "modes": 5},
}


def certificate(statement):
    return decide_conditions(statement).certificates[0]


def assert_agrees_with_the_papers_equations(statement):
    result = decide_conditions(statement)
    with mp.workdps(70):
        truth = oracles.theorem1(statement)
        if isinstance(truth, str):
            assert (result.verdict, result.facts["failed"]) == ("refuted", truth)
            return
        assert result.proved
        assert oracles.holds(result.values["gamma"], truth["gamma"])
        for name in "XZKL":
            for i, row in enumerate(result.values[name]):
                for j, entry in enumerate(row):
                    assert oracles.holds(entry, truth[name][i, j])
                    assert entry.upper - entry.lower < 1e-14 * (1 + abs(float(entry)))


@given(
    st.fractions("0.01", "0.6", max_denominator=100),
    st.fractions(0, "0.35", max_denominator=100),
    st.integers(2, 4),
    st.sampled_from(["harmonic", "parity", "sobolev"]),
    st.sampled_from([{}, {"decay": "0.05"}, {"length": "2", "diffusivity": "0.6"}]),
)
def test_the_closed_form_solves_the_papers_riccati_equations(q, sigma, modes, gain, more):
    statement = {"q": str(q), "sigma": str(sigma), "modes": modes, "gain": gain} | more
    assert_agrees_with_the_papers_equations(statement)


@pytest.mark.parametrize(
    "statement",
    [
        EXAMPLE,
        *FAILING.values(),
        EXAMPLE | {"sigma": "0.03", "modes": 1},
        EXAMPLE | {"q": "-0.1"},
        EXAMPLE | {"q": "1.1", "sigma": "0", "modes": 6},
        EXAMPLE | {"q": "1.1", "sigma": "0", "modes": 7},
        EXAMPLE | {"q": "1", "sigma": "0", "modes": 5},
        EXAMPLE | {"q": "1", "sigma": "0.001", "modes": 5},
        EXAMPLE | {"q": "0.5", "sigma": "0", "modes": 1},
    ],
    ids=lambda statement: "-".join(map(str, statement.values())),
)
def test_each_outcome_agrees_with_the_papers_equations(statement):
    assert_agrees_with_the_papers_equations(statement)


@pytest.mark.parametrize("condition", FAILING)
def test_a_refutation_names_its_condition(condition):
    assert decide_conditions(FAILING[condition]).facts == {"failed": condition}


def test_more_precision_decides_ever_closer_to_the_edge():
    lower, upper = Fraction("0.0376"), Fraction("0.0377")
    for _ in range(160):
        middle = (lower + upper) / 2
        result = decide_conditions(EXAMPLE | {"modes": 1, "sigma": str(middle)})
        assert result.certificates
        lower, upper = (middle, upper) if result.proved else (lower, middle)
    assert result.certificates[0]["precision"] > 128
    with mp.workdps(90):
        assert isinstance(oracles.theorem1(EXAMPLE | {"modes": 1, "sigma": lower}), dict)
        assert oracles.theorem1(EXAMPLE | {"modes": 1, "sigma": upper}) == "spectral"


@pytest.mark.parametrize("change", [{"sigma": "1e-60"}, {"q": "1", "sigma": "1e-40", "modes": 8}])
def test_what_floats_cannot_see_is_still_decided(change):
    assert decide_conditions(EXAMPLE | change).proved


def test_witnesses_do_not_carry_across_the_edge():
    inside, outside = (certificate(FAILING["spectral"] | {"sigma": s}) for s in ("0.359", "0.36"))
    for source, target in ((inside, outside), (outside, inside)):
        root = {name: target["witness"][name] for name in ("root", "root_factor")}
        for witness in ({}, root):
            with pytest.raises(NotProved):
                redecide(source, statement=target["statement"], witness=witness)


@pytest.mark.parametrize("field", ["root_factor", "inverse", "plus", "minus"])
def test_each_factor_is_needed(field):
    good = certificate(EXAMPLE)
    with pytest.raises(NotProved):
        redecide(good, witness={field: scaled(good["witness"][field], 2)})


@pytest.mark.parametrize(
    "field", ["against_square", "against_inverse", "against_plus", "against_minus"]
)
@pytest.mark.parametrize("vector", [[0, 0, 0], [1, 0, 0], [0, 1, 0]])
def test_true_conditions_cannot_be_refuted(field, vector):
    with pytest.raises(NotProved):
        redecide(certificate(EXAMPLE), witness={field: written([[entry] for entry in vector])})


def test_the_other_square_root_is_refused():
    good = certificate(EXAMPLE)
    with pytest.raises(NotProved, match="root of M"):
        redecide(good, witness={"root": scaled(good["witness"]["root"], -1)})


@pytest.mark.parametrize("factor", ["1/1000", "1/2"])
def test_a_root_of_a_matrix_that_has_none_is_refused(factor):
    statement = {"q": "0.05", "sigma": "0.9", "modes": 1, "gain": "harmonic"}
    root = Fraction(factor)
    witness = {"root": written([[root**2]]), "root_factor": written([[1 / root]])}
    with pytest.raises(NotProved, match="too far"):
        decide("design", statement, witness)


@pytest.mark.parametrize("error", ["1.0001", "0.9999"])
def test_an_inexact_root_widens_the_enclosure_enough(error):
    statement = EXAMPLE | {"modes": 1, "sigma": "0.01"}
    good = certificate(statement)
    found = redecide(good, witness={"root": scaled(good["witness"]["root"], error)})
    with mp.workdps(70):
        truth = oracles.theorem1(statement)
        assert oracles.holds(Enclosure.of_ball(found.matrices["X"][0, 0]), truth["X"][0, 0])
        assert oracles.holds(Enclosure.of_ball(found.results["L"][0, 0]), truth["L"][0, 0])


def test_a_mode_of_unknown_sign_is_not_counted_either_way():
    """On a rod of length 1, this q is above the second eigenvalue, pi^2, by 1e-30."""
    statement = EXAMPLE | {"q": "9.869604401089358618834490999877", "sigma": "0", "length": "1"}
    with pytest.raises(NotProved, match="count the unstable modes"):
        decide("design", statement, {}, precision=64)


def test_a_design_that_is_too_large_or_needless_is_refused():
    with pytest.raises(BadInput, match="limit"):
        verify.design(q="0.1", sigma="0.2", modes=10**9)
    with pytest.raises(BadInput, match="needs no controller"):
        verify.design(q="-1", sigma=0, modes=2)


def test_a_large_order_agrees_with_the_general_riccati_checker():
    N, found = 40, decide_conditions(EXAMPLE | {"modes": 40})
    A, B, _ = map(oracles.floats, oracles.plant(0.1, N))
    gamma, I = float(found.values["gamma"]), np.eye(N)
    general = verify.riccati(A, q=0.2 / gamma * I, g=B @ B.T - 0.2 * gamma * I)
    assert found.values["X"][0, 0].correct_digits() >= 11
    assert np.allclose(found.values["X"].midpoint(), general.values["X"].midpoint(), 0, 1e-11)
    assert decide_conditions(EXAMPLE | {"modes": N, "sigma": "0.5"}).refuted


@pytest.mark.parametrize("name", ["design-existence", "design-proved"])
def test_a_witness_of_the_wrong_size_is_refused_before_a_matrix_is_built(monkeypatch, name):
    monkeypatch.delattr("verify.checker.rod.design.squared_loop")
    with pytest.raises(BadInput, match="must be 2500 x"):
        redecide(sample(name), statement={"modes": 2500})
