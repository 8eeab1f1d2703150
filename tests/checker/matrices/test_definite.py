import math
from fractions import Fraction

import pytest
import sympy as sp
from flint import arb, arb_mat, fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

import verify
from tests.certificates import decide, written
from verify import BadInput, NotProved
from verify.checker.balls import norm_bound, widened, working_precision
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.matrices.definite import prove_negative_direction, prove_positive

I2 = [["1", "0"], ["0", "1"]]


def conclude(matrix, relation, **witness):
    witness = {name: written(rows) for name, rows in witness.items()}
    return decide("definite", {"matrix": written(matrix), "relation": relation}, witness).verdict


@st.composite
def of_known_signs(draw):
    """U D U' for a unimodular U has the signs of D, however ill-conditioned it is."""
    n = draw(st.integers(1, 5))
    signs = draw(st.lists(st.sampled_from([1, 1, 1, 1, 0, -1]), min_size=n, max_size=n))
    sizes = [sp.Rational(10) ** draw(st.integers(-60, 20)) for _ in signs]
    entry = st.integers(-1000, 1000)
    lower = sp.Matrix(n, n, lambda i, j: draw(entry) if i > j else int(i == j))
    U = lower * sp.Matrix(n, n, lambda i, j: draw(entry) if i < j else int(i == j))
    return U * sp.diag(*(s * size for s, size in zip(signs, sizes, strict=True))) * U.T, signs


@given(of_known_signs(), st.sampled_from([1, -1]))
def test_every_relation_is_decided_rightly(problem, side):
    M, signs = problem
    for strict, truth in ((True, min(signs) > 0), (False, min(signs) >= 0)):
        result = verify.definite(side * M, (">" if side > 0 else "<") + ("" if strict else "="))
        assert result.verdict == ("proved" if truth else "refuted")
        assert verify.check(result.certificates[0]).verdict == result.verdict


def test_the_precision_rises_by_itself_and_ends_in_undecided():
    def nearly_singular(digits):
        return verify.definite([[1, 1], [1, 1 + Fraction(1, 10**digits)]])

    assert nearly_singular(100).proved
    assert nearly_singular(100).certificates[0]["precision"] > 128
    assert nearly_singular(1000).verdict == "undecided"
    assert "2048 bits" in nearly_singular(1000).reason


@pytest.mark.parametrize(
    ("matrix", "relation", "witness"),
    [
        ([[0]], ">", {"factor": [[1]]}),
        ([[1, 0], [0, 0]], ">", {"factor": I2}),
        ([[1, 0], [0, -1]], ">=", {"factor": I2}),
        ([[1]], "<", {"factor": [[1]]}),
        ([[-1]], ">", {"factor": [[0]]}),
        ([[1]], ">", {"vector": [[0]]}),
        ([[1]], ">", {"vector": [[1]]}),
        ([[0]], ">=", {"vector": [[1]]}),
        ([[-1]], "<", {"vector": [[1]]}),
        ([[1, 0], [0, -1]], ">=", {"range": [[1], [0]], "core": [[1]], "factor": [[1]]}),
        ([[-1, 0], [0, 0]], ">=", {"range": [[1], [0]], "core": [[-1]], "factor": [[1]]}),
    ],
)
def test_a_false_statement_is_not_established(matrix, relation, witness):
    with pytest.raises(NotProved):
        conclude(matrix, relation, **witness)


@pytest.mark.parametrize(
    ("matrix", "relation", "witness"),
    [
        ([[1, 0], [0, -1]], ">", {"factor": [[1, 0]]}),
        ([[1, 5], [-5, 1]], ">", {"factor": I2}),
        ([[1, 0]], ">", {"factor": [[1]]}),
        ([[1, 0], [0, 0]], ">", {"range": [[1], [0]], "core": [[1]], "factor": [[1]]}),
        ([[0]], ">", {}),
        ([], ">", {"factor": []}),
        ([[]], ">", {"factor": [[]]}),
        ([[1]], "=", {"factor": [[1]]}),
    ],
)
def test_a_malformed_certificate_proves_nothing(matrix, relation, witness):
    with pytest.raises((BadInput, NotProved)):
        conclude(matrix, relation, **witness)


def test_rough_witnesses_are_enough():
    assert conclude([[1]], ">", factor=[["1.4"]]) == "proved"
    assert conclude([[1]], ">=", factor=[["0.1"]]) == "proved"
    assert conclude([[0]], ">=") == "proved"
    assert conclude([[0]], ">", vector=[[1]]) == "refuted"
    assert conclude([["-0.1"]], ">=", vector=[[1]]) == "refuted"


@given(st.fractions("0.2", "1.3", max_denominator=50), st.sampled_from([1, 100, 10**4]))
def test_bounds_hold_even_with_a_poor_factor(quality, size):
    """For 1 x 1 matrices the bounds are attained, so no term of them can be spared."""
    R = written([[quality / math.isqrt(size)]])
    with working_precision(128):
        positive = prove_positive(arb_mat([[size]]), Fields({"R": R}, "w"), "R", "M")
        assert 0 < positive.least_eigenvalue() <= size
        assert positive.inverse()[0, 0].contains(arb(fmpq(1, size)).mid())
        assert positive.solve(arb_mat([[size * 3]]))[0, 0].contains(3)


def test_a_good_factor_gives_a_tight_inverse_and_solution():
    M = fmpq_mat([[4, 2], [2, 10]])
    R = written([["1/2", 0], ["-1/6", Fraction(1, 3) + Fraction(1, 10**9)]])
    with working_precision(128):
        positive = prove_positive(arb_mat(M), Fields({"R": R}, "w"), "R", "M")
        b = fmpq_mat([[1], [2]])
        pairs = (
            (positive.inverse(), M.inv(), 1e-8),
            (positive.solve(arb_mat(b)), M.solve(b), 1e-20),
        )
        for found, truth, width in pairs:
            assert found.contains(arb_mat(truth))
            assert norm_bound(found - arb_mat(truth)) < width


@pytest.mark.parametrize("ball", [arb(0, 1), arb("nan"), arb(0), arb(0, "inf")], ids=str)
def test_a_ball_of_unknown_sign_decides_nothing(ball):
    for prove in (prove_positive, prove_negative_direction):
        with pytest.raises(NotProved):
            prove(arb_mat([[ball]]), Fields({"w": [["1"]]}, "w"), "w", "M")


def test_norms_and_widening_cover_the_whole_ball():
    assert 5 <= norm_bound(arb_mat([[arb(-2, 1), arb(4)]])) < 5.001
    wide = widened(arb_mat(2, 3), arb(2, 1))
    assert all(entry.contains(arb(0, 2.999)) and entry.rad() < 3.01 for entry in wide.entries())


@pytest.mark.parametrize("condition", [False, None, 1, "yes"])
def test_only_true_is_true(condition):
    with pytest.raises(NotProved):
        require(condition, "no")
