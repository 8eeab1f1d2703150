import copy
from fractions import Fraction
from math import comb

import numpy as np
import pytest
import scipy.linalg
from flint import arb, arb_mat

from tests import held_oracles, oracles
from tests.certificates import decide, redecide, sample, scaled, written
from tests.held_oracles import floats, number
from verify import BadInput, NotProved
from verify.checker.balls import working_precision
from verify.checker.fields import Fields
from verify.checker.rod.held_controller import HeldLoop, _decreases, loop_matrices
from verify.search.convert import to_floats

STABLE, BRACKET = sample("held_controller-stable"), sample("held_controller-bracket")
NEGATIVE, COMPLEX = sample("held_controller-negative"), sample("held_controller-complex")


def with_witness(certificate, side, statement=None, **changes):
    witness = {side: certificate["witness"][side] | changes}
    return redecide(certificate, statement=statement, witness=witness)


def bezier(corners, t):
    d = len(corners) - 1
    return sum(comb(d, i) * t**i * (1 - t) ** (d - i) * S for i, S in enumerate(corners))


def normalised_loop(statement, basis, modes, kept):
    """The oracle's flow and reset, in the normalised rod's time and for (z^M, xi, u, the rest)."""
    flow, reset = held_oracles.flow_and_reset(statement, kept=kept)
    r, T = number(statement, "length", np.pi) / np.pi, float(oracles.time_unit(statement))
    to_own = scipy.linalg.block_diag(np.sqrt(r) * np.eye(kept), basis, 1 / r)
    flow = T * (
        np.linalg.solve(to_own, flow @ to_own) + number(statement, "decay") * np.eye(len(flow))
    )
    reset = np.linalg.solve(to_own, reset @ to_own[:-1, :-1])
    first = [*range(modes), *range(kept, len(flow))]
    order = first + list(range(modes, kept))
    return flow[np.ix_(order, order)], reset[np.ix_(first, first[:-1])], T


@pytest.mark.parametrize("certificate", [STABLE, BRACKET], ids=["at most", "exactly"])
def test_the_functional_falls_on_a_model_of_many_modes_for_the_worst_f(certificate):
    statement, witness = certificate["statement"], certificate["witness"]["stable"]
    modes, basis, P = witness["modes"], floats(witness["basis"]), floats(witness["P"])
    F, R, T = normalised_loop(statement, basis, modes, 60)
    rest, s = np.eye(60 - modes), number(statement, "sigma") * T
    rod = scipy.linalg.block_diag(np.eye(modes), 0 * basis, 0, rest)
    S, theta = np.pad(P, (0, 1)), 0
    for piece in witness["pieces"]:
        corners, end = [S, *(floats(point["S"]) for point in piece["points"])], number(piece, "end")
        for t in np.linspace(0.01, 1, 9):
            S = bezier(corners, t)
            slope = bezier(corners, t + 1e-30j).imag * 1e30 * T / (end - theta)
            V, slope = scipy.linalg.block_diag(S, rest), scipy.linalg.block_diag(slope, 0 * rest)
            assert np.linalg.eigvalsh(V @ F + F.T @ V + s * (V @ rod @ V + rod) - slope)[-1] < 0
            if statement["spacing"] == "at most":
                assert np.linalg.eigvalsh(P - R.T @ S @ R)[0] > 0
        theta = end
    assert np.linalg.eigvalsh(P - R.T @ S @ R)[0] > 0


def test_the_loops_matrices_are_those_of_the_theorem():
    matrices = {"A": [[-2, 1], [-3, -1]], "B": [[1], [2]], "B_u": [[0.25], [-1]], "C": [[-3, 1]]}
    statement = STABLE["statement"] | {"controller": {n: written(M) for n, M in matrices.items()}}
    fields, basis = Fields(statement, "statement"), np.array([[1.0, 2], [-3, 0.5]])
    held = HeldLoop.read(fields, fields.part("controller"))
    with working_precision(128):
        found = loop_matrices(held.loop, held.feedback(arb_mat(basis.tolist())), 3, "parity")
    flow, R, T = normalised_loop(statement, basis, 3, 5)
    gamma = float(oracles.gamma(statement | {"modes": 3, "gain": "parity"}))
    B, sector = (
        T * np.linalg.solve(basis, matrices["B"]),
        number(statement, "sigma") * T * np.eye(3),
    )
    G = scipy.linalg.block_diag(sector, gamma * B @ B.T, 0)
    Q = scipy.linalg.block_diag(sector, 0 * basis, gamma)
    for own, expected in zip(found, (flow[:6, :6], G, Q, R), strict=True):
        assert to_floats(own) == pytest.approx(expected)


@pytest.mark.parametrize("degree", [1, 2, 5])
def test_the_matrices_of_a_piece_make_up_the_inequality_at_every_theta(degree):
    F, *others = np.random.default_rng(degree).normal(size=(degree + 4, 3, 3))
    G, Q, *corners = (M + M.T for M in others)
    balls = [arb_mat(M.tolist()) for M in (*corners, F, G, Q)]
    with working_precision(128):
        found = list(map(to_floats, _decreases(balls[:-3], arb(0.3), *balls[-3:])))
    for t in (0, 0.2, 0.7, 1):
        S, slope = bezier(corners, t), bezier(corners, t + 1e-30j).imag * 1e30 / 0.3
        assert bezier(found, t) == pytest.approx(slope - S @ F - F.T @ S - S @ G @ S - Q)


def test_what_is_concluded():
    stable, bracket, negative = map(redecide, (STABLE, BRACKET, NEGATIVE))
    h = Fraction(STABLE["statement"]["sampling"])
    assert (stable.results["sampling"].lower, stable.results["sampling"].upper) == (h, np.inf)
    assert bracket.results["sampling"].upper == Fraction(BRACKET["witness"]["unstable"]["period"])
    assert (negative.results["sampling"].lower, negative.results["sampling"].upper) == (0, 4)
    assert "stabilizes the whole PDE with decay rate 0.01" in stable.reason
    assert "at most 0.5 apart, with A = [-1], B_y = [1], B_u = [0.1]" in stable.statement
    assert "rate above 0.01" in stable.statement
    assert "w_x(2) = u" in stable.statement
    assert "samples exactly" in bracket.statement
    assert "does not stabilize" in negative.reason


@pytest.mark.parametrize("certificate", [NEGATIVE, COMPLEX], ids=["negative", "complex"])
def test_the_multiplier_is_one_of_a_modal_model(certificate):
    witness, results = certificate["witness"]["unstable"], redecide(certificate).results
    period, c = number(witness, "period"), number(witness, "c")
    found = held_oracles.multipliers(certificate["statement"], [period], c)
    real, imaginary = results["multiplier_real"], results["multiplier_imaginary"]
    assert any(real.contains(m.real) and imaginary.contains(m.imag) for m in found)


@pytest.mark.parametrize(
    "change", [{"q": "0.5"}, {"sigma": "0.5"}, {"decay": "0.5"}, {"diffusivity": "0.1"}], ids=str
)
def test_a_proof_does_not_serve_a_harder_plant(change):
    with pytest.raises(NotProved, match="-V'"):
        redecide(STABLE, statement=change)


@pytest.mark.parametrize("h", ["0.4", "0.6"])
def test_the_pieces_must_end_at_the_period(h):
    with pytest.raises(NotProved, match="do not end"):
        redecide(STABLE, statement={"sampling": h})


def test_no_piece_may_be_missing_or_empty_or_run_backwards():
    first, *rest = STABLE["witness"]["stable"]["pieces"]
    with pytest.raises(NotProved, match="do not end"):
        with_witness(STABLE, "stable", pieces=[])
    for damage in ({"points": []}, {"end": "0"}, {"end": "-1"}):
        with pytest.raises(NotProved, match="empty"):
            with_witness(STABLE, "stable", pieces=[first | damage, *rest])


def test_a_straight_piece_must_follow_the_flow():
    first, *rest = STABLE["witness"]["stable"]["pieces"]
    with pytest.raises(NotProved, match="-V'"):
        with_witness(STABLE, "stable", pieces=[first | {"points": first["points"][-1:]}, *rest])


def test_every_point_must_pass_the_reset():
    pieces = STABLE["witness"]["stable"]["pieces"]
    for at in ((0, 0), (0, -1), (-1, 2), (-1, -1)):
        damaged = copy.deepcopy(pieces)
        point = damaged[at[0]]["points"][at[1]]
        point["reset"] = scaled(point["reset"], 2)
        with pytest.raises(NotProved, match="at a sample"):
            with_witness(STABLE, "stable", pieces=damaged)


def test_a_proof_for_periodic_samples_covers_no_others():
    with pytest.raises(BadInput, match="lacks the field 'reset'"):
        redecide(BRACKET, statement={"spacing": "at most"})
    pieces = copy.deepcopy(BRACKET["witness"]["stable"]["pieces"])
    last = pieces[-1]["points"][-1]
    last["reset"] = scaled(last["reset"], 2)
    with pytest.raises(NotProved, match="at a sample"):
        with_witness(BRACKET, "stable", pieces=pieces)


def test_p_must_be_positive_and_symmetric_and_the_basis_invertible():
    witness = STABLE["witness"]["stable"]
    with pytest.raises(NotProved, match="P is not"):
        with_witness(STABLE, "stable", P=scaled(witness["P"], -1))
    with pytest.raises(NotProved):
        with_witness(STABLE, "stable", basis=[["0"]])
    with pytest.raises(BadInput, match="modes must"):
        with_witness(STABLE, "stable", modes=0)

    def skewed(matrix):
        rows = scaled(matrix, 1)
        rows[0][1] = str(Fraction(rows[0][1]) + Fraction(1, 10**9))
        return rows

    pieces = copy.deepcopy(witness["pieces"])
    pieces[0]["points"][0]["S"] = skewed(pieces[0]["points"][0]["S"])
    for damage in ({"P": skewed(witness["P"])}, {"pieces": pieces}):
        with pytest.raises(BadInput, match="symmetric"):
            with_witness(STABLE, "stable", **damage)


@pytest.mark.parametrize("name", ["A", "B", "B_u", "C"])
def test_each_rounding_is_proved_too(name):
    own = STABLE["statement"]["controller"]
    other = own | {name: scaled(own[name], -30)}
    assert redecide(STABLE, statement={"roundings": [own, own]}).verdict == "proved"
    for change in ({"roundings": [own, other]}, {"controller": other, "roundings": [own]}):
        with pytest.raises(NotProved):
            redecide(STABLE, statement=change)


def test_a_rounding_of_another_order_is_refused():
    other = {"A": [["-1", "0"], ["0", "1"]], "B": [["1"], ["0"]], "C": [["-1", "0"]]}
    with pytest.raises(NotProved, match="another order"):
        redecide(STABLE, statement={"roundings": [other | {"B_u": other["B"]}]})


@pytest.mark.parametrize(
    ("spacing", "h", "covered"),
    [
        ("at most", "5", True),
        ("at most", "3.9", False),
        ("exactly", "4", True),
        ("exactly", "5", False),
    ],
)
def test_the_unstable_period_must_be_one_that_the_statement_covers(spacing, h, covered):
    statement = {"spacing": spacing, "sampling": h}
    if covered:
        assert redecide(NEGATIVE, statement=statement).verdict == "refuted"
    else:
        with pytest.raises(NotProved, match="covers"):
            redecide(NEGATIVE, statement=statement)


def test_the_unstable_f_must_lie_in_the_sector():
    assert NEGATIVE["witness"]["unstable"]["c"] == "-0.2"
    with pytest.raises(NotProved, match="sector"):
        redecide(NEGATIVE, statement={"sigma": "0.19"})


def test_a_multiplier_inside_the_unit_disc_refutes_only_a_decay_rate():
    # With no control the first mode falls like e^(-t/2): by 0.3679 in a period of 2.
    idle = {"A": [["-3"]], "B": [["1"]], "B_u": [["0"]], "C": [["0"]]}
    statement = {
        "controller": idle,
        "q": "-0.5",
        "sigma": "0",
        "sampling": "2",
        "spacing": "exactly",
    }
    place = {"real": "0.3679", "radius": "0.001"}
    witness = {"unstable": {"c": "0", "period": "2", "kept_modes": 1} | place}
    assert decide("held_controller", statement | {"decay": "0.51"}, witness).verdict == "refuted"
    with pytest.raises(NotProved, match="large enough"):
        decide("held_controller", statement | {"decay": "0.49"}, witness)
    witness["unstable"]["kept_modes"] = 0
    with pytest.raises(BadInput, match="kept_modes"):
        decide("held_controller", statement, witness)


def test_a_brackets_ends_must_be_in_order(monkeypatch):
    h = Fields(BRACKET["statement"], "statement").number("sampling")
    monkeypatch.setattr("verify.checker.rod.held_controller.prove_growth", lambda *_: (h, {}, ""))
    with pytest.raises(NotProved, match="not above"):
        redecide(BRACKET)
