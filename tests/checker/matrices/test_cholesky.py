"""The witness for M > 0 that takes one product, in each kind that reads it."""

from contextlib import suppress
from fractions import Fraction
from unittest.mock import patch

import numpy as np
import pytest
from flint import arb, arb_mat

import verify
from tests.certificates import entries, redecide, sample, scaled, written
from verify import BadInput, Controller, NotProved
from verify.checker.certificate import _has_cholesky
from verify.checker.fields import Fields
from verify.checker.matrices.definite import prove_definite
from verify.checker.rod import controller

PLANT = {"q": "0.1", "sigma": "0.2"}


def least(M, L):
    return prove_definite(arb_mat(M), Fields({"M_cholesky": written(L)}, "witness"), "M", "M")


def test_the_bound_is_the_shift_less_the_distance():
    assert least([[9, 2], [2, 7]], [[2, 0], [1, 1]]) == 5
    assert least([[9, 2], [2, 10]], [[2, 0], [1, 1]]) == 2
    assert least([["0.5"]], [[0]]) == 0.5


@pytest.mark.parametrize(
    ("M", "L"),
    [
        ([[1, 0], [0, 0]], [[0, 0], [0, 0]]),
        ([[1, 1], [1, 1]], [[1, 0], [1, 0]]),
        ([[-1, 0], [0, -1]], [[2, 0], [0, 2]]),
        # L' L would fit.
        ([[5, 6], [6, 10]], [[2, 3], [0, 0]]),
        ([[arb(1, 1)]], [[0]]),
        ([[arb("nan")]], [[0]]),
    ],
)
def test_what_may_not_be_positive_fails(M, L):
    with pytest.raises(NotProved, match="positive definite"):
        least(M, L)


def test_a_riccati_solutions_sign_is_checked():
    certificate = sample("riccati-cholesky")
    assert redecide(certificate).facts["definiteness"] == "positive definite"
    wrong = scaled(certificate["witness"]["X_factor_cholesky"], 9)
    with pytest.raises(NotProved, match="X is not"):
        redecide(certificate, witness={"X_factor_cholesky": wrong})


@pytest.mark.parametrize("name", ["root_factor", "plus", "minus"])
def test_each_root_of_a_design_is_checked(name):
    certificate, field = sample("design-cholesky"), f"{name}_cholesky"
    with pytest.raises(NotProved, match="positive definite"):
        redecide(certificate, witness={field: scaled(certificate["witness"][field], 9)})


@pytest.mark.parametrize("name", ["plus_solution", "minus_solution"])
def test_a_poor_solution_only_widens_the_observers_gain(name):
    certificate = sample("design-cholesky")
    tight = verify.design(**PLANT, modes=3, certify_controller=False).certificates[0]
    for factor in (1, "1.01", -3):
        poor = {name: scaled(certificate["witness"][name], factor)}
        assert (
            redecide(certificate, witness=poor).results["L"].overlaps(redecide(tight).results["L"])
        )
    assert redecide(certificate).results["L"][0, 0].rad() < 1e-20


@pytest.mark.parametrize("matrix", "ABC")
def test_every_controller_within_the_distance_is_covered(matrix):
    certificate = sample("controller-within")
    own = certificate["statement"]["controller"]
    assert redecide(certificate).verdict == "proved"
    with pytest.raises(NotProved):
        redecide(certificate, statement={"within": "1"})
    with pytest.raises(NotProved):
        redecide(certificate, statement={"controller": own | {matrix: scaled(own[matrix], 0)}})


def test_the_balls_hold_both_ends_of_the_distance_and_no_more():
    with patch.object(controller, "growth", wraps=controller.growth) as growth, suppress(NotProved):
        redecide(sample("controller-within"), statement={"within": "1/2"})
    for ball, entry in zip(growth.call_args.args[1], (-4, 1, -4), strict=True):
        held = [ball[0, 0].contains(entry * times) for times in (0.4, 0.5, 1.5, 1.6)]
        assert held == [False, True, True, False]


@pytest.mark.parametrize("name", ["controller-unstable", "held_controller-stable"])
def test_no_other_statement_takes_a_distance(name):
    with pytest.raises(BadInput, match="unknown field 'within'"):
        redecide(sample(name), statement={"within": "1e-15"})


def test_a_large_design_is_of_format_2_and_covers_its_exports():
    found = verify.design(**PLANT, modes=101)
    own, loop = found.certificates[0], found.controller_result.certificates[0]
    assert (own["format"], loop["format"], "plus_cholesky" in own["witness"]) == (2, 2, True)
    within = Fraction(loop["statement"]["within"])
    for name, rows in found.controller.to_json().items():
        stated = np.array(entries(loop["statement"]["controller"][name]))
        decimals = np.array([[Fraction(repr(x)) for x in row] for row in rows])
        assert (abs(decimals - stated) <= within * abs(stated)).all()


def test_such_a_witness_inside_another_makes_the_format_2():
    assert _has_cholesky({"holds": {"design": {"plus_cholesky": []}}, "fails": {}})


def test_an_entry_that_underflows_is_not_covered_by_a_distance():
    n = 51
    C = [["-4"] + ["1e-400"] * (n - 1)]
    given = Controller(-4 * np.eye(n), np.eye(n)[:, :1], C)
    result = verify.controller(given, q="0.1", sigma="0.1")
    assert result.proved
    assert "within" not in result.certificates[0]["statement"]
