import numpy as np
import pytest
from flint import acb, arb, arb_mat, fmpq
from scipy.integrate import quad
from scipy.linalg import expm

from tests import held_oracles
from tests.certificates import written
from verify import BadInput, NotProved
from verify.checker.balls import identity, working_precision
from verify.checker.fields import Fields
from verify.checker.rod.held_controller import HeldLoop
from verify.checker.rod.model import Rod
from verify.checker.rod.period_map import Feedback, characteristic, place, prove_multiplier

MATRICES = {
    "A": [[-2, 1, 0], [-3, -1, 2], [0.5, 0, -4]],
    "B": [[1], [2], [-0.5]],
    "B_u": [[0.25], [-1], [0.5]],
    "C": [[-3, 1, 2]],
}
LOOP = {
    "controller": {name: written(rows) for name, rows in MATRICES.items()},
    **{"q": "0.3", "sigma": "0", "length": "2", "diffusivity": "0.7"},
    **{"sampling": "0.8", "spacing": "exactly"},
}
POINTS = [1.5, -1.2, 0.6 + 0.9j]


@pytest.fixture(autouse=True)
def _precision():
    with working_precision(128):
        yield


def chi_of(statement, kept, near=0.5 + 0.25j):
    fields = Fields(statement, "statement")
    held = HeldLoop.read(fields, fields.part("controller"))
    feedback = held.feedback(identity(held.loop.A.nrows()))
    return characteristic(feedback, held.loop.rod, held.loop.q, held.h, kept, acb(near))


@pytest.mark.parametrize("m", POINTS)
def test_chi_is_the_determinant_of_a_modal_period_map_less_its_open_modes(m):
    flow, _ = held_oracles.flow_and_reset(LOOP)
    open_modes = np.exp(np.diag(flow)[1:60] * 0.8)
    expected = np.prod(m - held_oracles.multipliers(LOOP, [0.8])) / np.prod(m - open_modes)
    value = chi_of(LOOP, 40)(acb(m))
    assert value.contains(acb(complex(expected)))
    assert value.rad() < abs(expected) / 100


@pytest.mark.parametrize("h", ["0.01", "0.8", "5"])
def test_the_bound_on_the_other_modes_covers_them(h):
    rough, fine = (chi_of(LOOP | {"sampling": h}, kept) for kept in (2, 30))
    assert all(rough(acb(m)).contains(fine(acb(m))) for m in POINTS)


@pytest.mark.parametrize(
    ("m", "h"),
    [
        (-1.2, 0.7),
        (2 + 1j, 0.7),
        (0.95, 0.1),
        (9, 0.1),
        (9 + 1j, 0.1),
        (1.5, 0.1),
        (9, 3),
        (-2, 40),
    ],
)
def test_the_bound_on_the_other_modes_is_that_of_the_theorem(m, h):
    A, B, C = (np.array(MATRICES[name], dtype=float) for name in "ABC")
    feedback = Feedback(*(arb_mat(M.tolist()) for M in (A, B, B, C)))
    rod, period = Rod(None, fmpq(1)), fmpq(round(h * 10), 10)
    value = characteristic(feedback, rod, fmpq(1, 2), period, 2, acb(0))(acb(m))
    shifted = m * np.eye(3) - expm(A * h)
    row = np.linalg.det(shifted) * C @ np.linalg.inv(shifted)
    energy = quad(lambda t: abs(row @ expm(A * t) @ B).item() ** 2, 0, h, limit=200)[0]
    gap, gain = 3.5, 2 / np.pi * (sum(1 / (n * n - 0.5) for n in range(2, 10**4)) + 1e-4)
    transient = gain * abs(1 - m) / (abs(m) - np.exp(-gap * h)) / np.sqrt(2 * gap)
    tail = 2 / np.pi / gap * np.sqrt(h) + transient
    if np.isreal(m) and m >= 1:
        tail = min(tail, gain * np.sqrt(h))
    expected = np.sqrt(energy) * tail * abs(m - np.exp(h / 2))
    assert float(value.real.rad()) == pytest.approx(expected, rel=1e-5)
    assert float(value.imag.rad()) == pytest.approx(expected, rel=1e-5)


def test_a_fast_controller_needs_no_more_precision():
    fast = {"A": [["-1e5"]], "B": [["1e5"]], "B_u": [["0"]], "C": [["-1"]]}
    assert chi_of(LOOP | {"controller": fast}, 2)(acb(-2)).rad() < 1000


def test_the_modes_that_are_left_out_must_be_faster_than_the_multiplier():
    with pytest.raises(NotProved, match="left out"):
        chi_of(LOOP, 1)(acb(0.3))
    with pytest.raises(BadInput, match="more modes"):
        chi_of(LOOP | {"q": "2"}, 1)


def zero_of(chi, least=1, **witness):
    return prove_multiplier(chi, Fields(witness, "witness"), arb(least))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_change_of_sign_encloses_a_real_zero(sign):
    def chi(m):
        return sign * (m + 3)

    for real in ("-2.6", "-3.4"):
        found = zero_of(chi, real=real, radius="0.5")
        assert found.contains(acb(-3))
        assert found.imag.is_zero()
    for real in ("-2.4", "-3.6", "-2.5", "-3.5"):
        with pytest.raises(NotProved, match="change sign"):
            zero_of(chi, real=real, radius="0.5")


@pytest.mark.parametrize("shape", [{}, {"imaginary": "0", "arcs": 64}], ids=["segment", "disc"])
def test_a_pole_is_no_zero_and_a_small_zero_is_no_growth(shape):
    with pytest.raises(NotProved, match="open loop"):
        zero_of(lambda m: (m - 3) / (m - 3.25) * (m - 2.75), real="3", radius="0.5", **shape)
    with pytest.raises(NotProved, match="large enough"):
        zero_of(lambda m: m - 3, least=2.6, real="3", radius="0.5", **shape)


@pytest.mark.parametrize("multiplicity", [1, 2])
def test_a_disc_holds_a_zero_of_any_multiplicity(multiplicity):
    def chi(m):
        return (m - acb(2, 3)) ** multiplicity

    found = zero_of(chi, real="2.1", imaginary="2.9", radius="1", arcs=32)
    assert found.contains(acb(2, 3))
    assert place(found) == "2.1 +- 2.9i"
    assert place(acb(2, arb(0, 1))) == "2"


@pytest.mark.parametrize("arcs", [1, 2, 3, 7, 40])
def test_a_zero_just_outside_the_disc_is_seen_from_every_side(arcs):
    for angle in np.linspace(0, 2 * np.pi, 50):
        zero = acb(complex(10 + 3.003 * np.exp(1j * angle)))
        with pytest.raises(NotProved, match="hold a multiplier"):
            zero_of(lambda m, zero=zero: m - zero, real="10", imaginary="0", radius="3", arcs=arcs)


def test_the_arcs_cover_the_rim():
    seen = []

    def chi(m):
        seen.append(m)
        return m - 10

    zero_of(chi, real="10", imaginary="0", radius="3", arcs=12)
    for angle in np.linspace(0, 2 * np.pi, 200):
        assert any(arc.contains(acb(complex(10 + 3 * np.exp(1j * angle)))) for arc in seen[-12:])


def test_a_function_that_is_flat_or_blurred_shows_no_zero():
    disc = {"real": "10", "imaginary": "0", "radius": "1"}
    for chi in (lambda _: acb(1), lambda m: m - 10 + arb(0, 0.6)):
        with pytest.raises(NotProved, match="hold a multiplier"):
            zero_of(chi, **disc, arcs=64)
    with pytest.raises(BadInput, match="arcs"):
        zero_of(lambda m: m - 10, **disc, arcs=0)
