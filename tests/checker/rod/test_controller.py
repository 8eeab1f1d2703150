from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import scipy.linalg
from flint import arb_mat, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

import verify
from tests import oracles
from tests.certificates import decide, entries, redecide, sample, written
from verify import BadInput, NotProved
from verify.checker.balls import working_precision
from verify.checker.fields import Fields
from verify.checker.rod.controller import Loop, growth, matrices_text, normalised

LOW_PASS = {"A": [["-4"]], "B": [["1"]], "C": [["-4"]]}
PLAIN = {"controller": LOW_PASS, "q": "0.1", "sigma": "0"}
PHYSICAL = {
    "controller": {"A": [["-3", "1"], ["0.5", "-7"]], "B": [["1"], ["2"]], "C": [["-6", "0.25"]]},
    "q": "0.2",
    "sigma": "0.05",
    "decay": "0.03",
    "length": "2",
    "diffusivity": "0.7",
}


def matrices(statement):
    return [np.array(entries(statement["controller"][name]), dtype=float) for name in "ABC"]


def loop_terms(statement, modes, gain="parity"):
    """F, G and Q, as docs/kinds/rod/controller.md writes them."""
    A, B, C = matrices(statement)
    q, sigma, alpha = map(float, oracles.rates(statement))
    T, r = float(oracles.time_unit(statement)), float(statement.get("length", np.pi)) / np.pi
    gamma = float(oracles.gamma(statement | {"modes": modes, "gain": gain}))
    poles, b, c = (np.array(m.tolist(), dtype=float) for m in oracles.plant(q + alpha, modes))
    F = np.block([[poles, b @ C * r], [T * B @ c, T * A + alpha * np.eye(len(A))]])
    G = scipy.linalg.block_diag(sigma * np.eye(modes), gamma * T**2 * B @ B.T)
    return F, G, scipy.linalg.block_diag(sigma * np.eye(modes), gamma * r**2 * C.T @ C)


def factor(M):
    """The inverse Cholesky factor if there is one, and otherwise as good a try as any."""
    values, vectors = np.linalg.eigh(M)
    return written((vectors / np.sqrt(np.abs(values))).T.tolist())


def stable_witness(P, left_side, modes, order=1):
    P = (P + P.T) / 2
    proof = {"modes": modes, "gain": "parity", "basis": written(np.eye(order).tolist())}
    factors = {"factor": factor(P), "decrease": factor(-left_side)}
    return {"stable": [proof | {"P": written(P.tolist())} | factors]}


def pole_witness(s, c="0", radius="1e-9"):
    place = {"real": mp.nstr(mp.re(s), 40), "imaginary": mp.nstr(mp.im(s), 40)}
    return {"unstable": {"c": c, "radius": radius} | place}


def true_pole(statement, guess, c=0):
    A, B, C = (mp.matrix(written(entries(statement["controller"][name]))) for name in "ABC")
    length = oracles.real(statement["length"]) if "length" in statement else mp.pi

    def loop(s):
        k = mp.sqrt(
            (s - oracles.real(statement["q"]) - oracles.real(c))
            / oracles.real(statement.get("diffusivity", 1))
        )
        return k * mp.sinh(k * length) - (C * mp.inverse(s * mp.eye(A.rows) - A) * B)[0]

    return mp.findroot(loop, mp.mpc(guess))


@pytest.fixture(autouse=True)
def _digits():
    with mp.workdps(50):
        yield


@pytest.mark.parametrize("gain", ["harmonic", "sobolev", "parity"])
def test_each_term_of_the_inequality_is_the_theorems(gain):
    F, G, Q = loop_terms(PHYSICAL, 3, gain)
    root = np.random.default_rng(0).normal(size=(5, 5))
    P, S = root @ root.T, np.array([[2.0, 1], [0, -0.5]])
    turn = scipy.linalg.block_diag(np.eye(3), S)
    with working_precision(128):
        fields = Fields(PHYSICAL, "statement")
        loop = Loop.read(fields, fields.part("controller"))
        controller = normalised(loop, arb_mat(S.tolist()))
        found = growth(loop, controller, 3, gain, arb_mat((turn.T @ P @ turn).tolist()))
    expected = turn.T @ (P @ F + F.T @ P + P @ G @ P + Q) @ turn
    assert np.array(found.tolist(), dtype=float) == pytest.approx(expected, rel=1e-9)


def test_an_unstable_loop_fails_on_the_sign_of_p_alone():
    statement = PLAIN | {"controller": LOW_PASS | {"C": [["4"]]}}
    F, G, Q = loop_terms(statement, 8)
    P = scipy.linalg.solve_continuous_lyapunov(F.T, -Q - 0.001 * np.eye(9))
    for _ in range(30):
        P = scipy.linalg.solve_continuous_lyapunov(F.T, -Q - P @ G @ P - 0.001 * np.eye(9))
    left = P @ F + F.T @ P + P @ G @ P + Q
    assert np.linalg.eigvalsh(left).max() < 0
    with pytest.raises(NotProved, match=r"^P is not"):
        decide("controller", statement, stable_witness(P, left, 8))


def test_a_lyapunov_matrix_of_the_truncated_model_proves_nothing():
    statement = PLAIN | {"controller": LOW_PASS | {"C": [["-100"]]}}
    F, _, _ = loop_terms(statement, 1)
    P = scipy.linalg.solve_continuous_lyapunov(F.T, -np.eye(2))
    assert np.linalg.eigvalsh(P).min() > 0
    with pytest.raises(NotProved, match="V'"):
        decide("controller", statement, stable_witness(P, -np.eye(2), 1))


@pytest.mark.parametrize("change", [{"sigma": "0.23"}, {"q": "0.4"}, {"decay": "0.3"}])
def test_a_proof_does_not_stretch_to_a_false_statement(change):
    with pytest.raises(NotProved):
        redecide(sample("controller-stable"), statement=change)


def test_a_singular_basis_proves_nothing():
    certificate = sample("controller-stable")
    proof = certificate["witness"]["stable"][0] | {"basis": [["0"]]}
    with pytest.raises(NotProved, match="basis is not shown to be invertible"):
        redecide(certificate, witness={"stable": [proof]})


def test_too_few_modes_are_refused():
    with pytest.raises(BadInput, match="must exceed"):
        redecide(sample("controller-stable"), statement={"q": "100"})


def test_every_rounding_is_checked():
    certificate, unstable = sample("controller-stable"), LOW_PASS | {"C": [["4"]]}
    (proof,) = certificate["witness"]["stable"]
    assert redecide(certificate, statement={"roundings": [LOW_PASS]}).verdict == "proved"
    for proofs in ([proof], [proof] * 2, [proof] * 3, []):
        with pytest.raises(NotProved):
            statement = {"roundings": [LOW_PASS, unstable]}
            redecide(certificate, statement=statement, witness={"stable": proofs})
    with pytest.raises(NotProved, match="one witness"):
        redecide(certificate, witness={"stable": [proof, proof]})


def test_a_pole_is_enclosed_in_the_users_units():
    statement = PHYSICAL | {"sigma": "2"}
    s = true_pole(statement, 1 + 1j, c=2)
    found = decide("controller", statement, pole_witness(s, "2"), 256)
    assert found.verdict == "refuted"
    assert oracles.exact(s.real) in verify.Enclosure.of_ball(found.results["pole_real"])
    assert oracles.exact(s.imag) in verify.Enclosure.of_ball(found.results["pole_imaginary"])
    assert found.results["sigma"] == verify.Enclosure(-np.inf, 2)


def test_a_stable_pole_refutes_only_a_faster_decay():
    s = true_pole(PLAIN, -0.2 + 0.4j)
    assert -0.3 < s.real < -0.2
    assert decide("controller", PLAIN | {"decay": "0.3"}, pole_witness(s)).verdict == "refuted"
    for statement in (PLAIN, PLAIN | {"decay": "0.2"}):
        with pytest.raises(NotProved, match="right of"):
            decide("controller", statement, pole_witness(s))


def test_the_whole_disc_must_lie_right_of_the_decay_rate():
    s = true_pole(PLAIN, -0.2 + 0.4j)
    statement = PLAIN | {"decay": mp.nstr(-s.real - mp.mpf("1e-20"), 40)}
    with pytest.raises(NotProved, match="right of"):
        decide("controller", statement, pole_witness(s + mp.mpf("2e-20")))


@pytest.mark.parametrize(("q", "c"), [("0.1", "0.5"), ("1.1", "-0.5")])
def test_the_harmful_f_must_be_in_the_sector(q, c):
    statement = PLAIN | {"q": q}
    witness = pole_witness(true_pole(statement, 0.3 + 0.3j, c), c)
    found = decide("controller", statement | {"sigma": "0.5"}, witness)
    assert found.results["sigma"].upper == Fraction(1, 2)
    with pytest.raises(NotProved, match="sector"):
        decide("controller", statement | {"sigma": "0.499"}, witness)


@pytest.mark.parametrize("radii", [1.001, 1.5, 3, 1000])
@pytest.mark.parametrize("direction", [1, -1, 1j, -1j])
def test_a_disc_beside_a_pole_is_refused(radii, direction):
    statement = PLAIN | {"q": "0.6"}
    s = true_pole(statement, 0.3 + 0.3j) + mp.mpf("1e-9") * radii * direction
    with pytest.raises(NotProved, match="hold a pole"):
        decide("controller", statement, pole_witness(s))


@pytest.mark.parametrize("scale", ["1e-30", "1", "1e30"])
@pytest.mark.parametrize("radius", ["1e-9", "0.4", "4"])
def test_a_stable_loop_has_no_unstable_pole_at_any_scale(scale, radius):
    statement = PLAIN | {"controller": LOW_PASS | {"A": [[f"-{scale}"]], "C": [["0"]]}, "q": "-1"}
    for centre in (0.5, 5, 50):
        with pytest.raises(NotProved):
            decide("controller", statement, pole_witness(mp.mpf(centre), radius=radius))


def test_a_brackets_upper_end_is_checked():
    certificate = sample("controller-bracket")
    pole = certificate["witness"]["unstable"]
    assert redecide(certificate).results["sigma"].upper == Fraction(pole["c"])
    with pytest.raises(NotProved):
        redecide(certificate, witness={"unstable": pole | {"c": "0.2"}})


@given(
    pole=st.fractions(-2, 2, max_denominator=8),
    shear=st.sampled_from([0, 1, 1000]),
    scale=st.sampled_from([1, 10**6, Fraction(1, 10**9)]),
    offset=st.sampled_from([Fraction(1, 20), Fraction(1, 10**5)]),
)
def test_a_hidden_mode_decides_the_verdict_in_any_coordinates(pole, shear, scale, offset):
    """The low-pass loop decays at 0.2 or more; a second state has the pole that was chosen."""

    def verdict(pole):
        S = np.array([[1, shear], [0, scale]], dtype=object)
        inverse = np.array([[1, Fraction(-shear) / scale], [0, 1 / Fraction(scale)]])
        A, B, C = inverse @ np.diag([-4, pole]) @ S, inverse @ [1, 1], [-4, 0] @ S
        return verify.controller((A, B, C), q="0.1", sigma=0, decay="0.1", modes=8)

    above, below = (
        verdict(abs(pole) - Fraction(1, 10) + offset),
        verdict(-abs(pole) - Fraction(1, 10) - offset),
    )
    assert above.refuted
    assert abs(pole) - Fraction(1, 10) + offset in above.values["pole_real"]
    assert below.proved or (not below.refuted and offset < Fraction(1, 1000))


@given(q=st.fractions(Fraction(1, 100), 9, max_denominator=100))
def test_a_zero_that_cancels_the_rods_pole_at_the_branch_point_is_refuted(q):
    found = verify.controller(([-1, q], [1, 3, 2]), q=q, sigma=0)
    assert found.refuted
    witness = {"unstable": {"c": "0", "real": str(q), "imaginary": "0", "radius": "1e-9"}}
    assert redecide(found.certificates[0], witness=witness).verdict == "refuted"


def test_a_pole_exactly_on_the_edge_is_undecided():
    found = verify.controller(([[-4, 0], [0, 0]], [1, 0], [-4, 0]), q="0.1", sigma=0, modes=8)
    assert found.verdict == "undecided"


def test_a_pole_from_a_negative_slope_bounds_sigma_by_its_size():
    """A strong loss of heat opens the loop, and leaves the controller's own unstable pole."""
    controller = verify.Controller([["0.01", 0], [0, -4]], [1, 1], [["-0.1", -4]])
    stable = verify.controller(controller, q="0.1", sigma=0).certificates[0]
    found = redecide(stable, witness=pole_witness(mp.mpf("0.01"), c="-400", radius="1e-6"))
    assert found.results["sigma"] == verify.Enclosure(0, 400)


def test_the_statement_is_given_in_full():
    statement = verify.controller(([-4], [1, 4]), q="0.1", sigma="0.2").statement
    assert "rate above 0, for every f with f(t, 0) = 0 and Lipschitz constant 0.2" in statement
    assert "a = 1, q = 0.1, w_x(0) = 0, w_x(pi) = u" in statement
    assert statement.endswith("u = C xi, with A = [-4], B = [1], C = [-4]")
    assert matrices_text(A=fmpq_mat([[1, 2], [3, 4]])) == "A = [1 2; 3 4]"
    assert "~" not in matrices_text(A=fmpq_mat(6, 6), B=fmpq_mat([[10**11]]))
    rounded = matrices_text(A=fmpq_mat(7, 6), B=fmpq_mat([[1234567890123, 0]]))
    assert rounded.startswith("A ~ a 7 x 6 matrix, B ~ [1.23457e+12 0] (the certificate has")
