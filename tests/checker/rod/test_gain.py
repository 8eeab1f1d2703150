from fractions import Fraction

import mpmath as mp
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import verify
from tests import oracles
from tests.certificates import decide
from verify import BadInput, NotProved

GAINS = ("harmonic", "sobolev", "parity")


def enclosed(**statement):
    result = verify.gamma(**statement)
    assert result.proved
    return result.values["gamma"]


def test_independent_figures():
    gamma = enclosed(q="0.1", sigma="0.2", modes=3)
    assert verify.printed("0.25531026929332743849883159444", gamma).proved
    assert verify.printed("0.151667", enclosed(q="0.3", sigma=0, modes=3, gain="parity")).proved
    with mp.workdps(70):
        assert oracles.holds(enclosed(q=1, sigma=0, modes=2), 3 / (2 * mp.pi), Fraction(1, 10**65))


@given(
    st.integers(1, 12),
    st.fractions(0, 1, max_denominator=1000).filter(lambda share: share < 1),
    st.sampled_from(GAINS),
    st.sampled_from([{}, {"diffusivity": "3"}, {"length": "2", "diffusivity": "1/2"}]),
)
@example(7, Fraction(4, 5), "harmonic", {})
def test_the_enclosure_holds_the_series(modes, share, gain, rod):
    growth = share * modes**2
    statement = {"q": growth / 3, "sigma": growth * 2 / 3, "modes": modes, "gain": gain} | rod
    gamma = enclosed(**statement)
    assert gamma.correct_digits() >= 50
    with mp.workdps(70):
        assert oracles.holds(gamma, oracles.gamma(statement), Fraction(1, 10**60))


@pytest.mark.parametrize("gain", GAINS)
@pytest.mark.parametrize("whole", [0, 1, 4, 9])
@pytest.mark.parametrize("offset", [-1, 0, 1])
def test_at_and_beside_whole_d(gain, whole, offset):
    q = whole + Fraction(offset, 10**40)
    statement = {"q": q, "sigma": 0, "modes": 3, "gain": gain}
    if q >= 9:
        with pytest.raises(BadInput, match=r"N\^2 must exceed q \+ sigma"):
            verify.gamma(**statement)
        return
    with mp.workdps(110):
        assert oracles.holds(enclosed(**statement), oracles.gamma(statement), Fraction(1, 10**60))


def test_a_thousand_digits():
    gamma = enclosed(q="0.1", sigma="0.2", modes=3, digits=1000)
    with mp.workdps(1030):
        d = mp.sqrt(mp.mpf(3) / 10)
        head = 2 * mp.fsum(d**2 / (d**2 - n**2) for n in (1, 2))
        cotangent = (1 - mp.pi * d * mp.cot(mp.pi * d) + head) / (mp.pi * d**2)
        assert gamma.correct_digits() >= 1000
        assert oracles.holds(gamma, cotangent, Fraction(1, 10**1025))


def test_heat_loss_has_a_gain_but_no_sobolev_formula():
    statement = {"q": -400, "sigma": 0, "modes": 1, "gain": "harmonic"}
    with mp.workdps(70):
        assert oracles.holds(enclosed(**statement), oracles.gamma(statement))
    with pytest.raises(NotProved, match="Sobolev"):
        decide("gain", statement | {"q": "-400", "sigma": "0", "gain": "sobolev"}, {})


def test_an_order_that_the_precision_cannot_admit_is_not_admitted():
    """With length 1, N^2 > q means q < pi^2; this q is above it by 1e-30."""
    statement = {"q": "9.869604401089358618834490999877", "sigma": "0", "modes": 1, "length": "1"}
    for gain in GAINS:
        with pytest.raises(NotProved, match=r"N\^2"):
            decide("gain", statement | {"gain": gain}, {}, precision=64)
    with pytest.raises(BadInput, match="must exceed"):
        decide("gain", statement | {"gain": "harmonic"}, {}, precision=256)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"sigma": "-1e-9"}, "sigma must not be negative"),
        ({"modes": 0}, "modes must be a whole number"),
        ({"modes": 2.5}, "modes must be a whole number"),
        ({"gain": "best"}, "gain must be one of"),
        ({"length": 0}, "length must be positive"),
        ({"diffusivity": -1}, "diffusivity must be positive"),
        ({"digits": 0}, "digits"),
        ({"digits": 10**9}, "digits"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    with pytest.raises(BadInput, match=cause):
        verify.gamma(**{"q": "0.1", "sigma": "0.2", "modes": 3} | change)


def test_a_gain_of_unknown_sign_is_not_stated():
    with pytest.raises(NotProved, match="enclose gamma"):
        decide("gain", {"q": "1e-100", "sigma": "0", "modes": 1, "gain": "harmonic"}, {})
