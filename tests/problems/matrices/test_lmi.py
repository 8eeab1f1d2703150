"""Verdicts and bounds, on problems whose answers are known by construction."""

import math
from fractions import Fraction

import cvxpy as cp
import flint
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import verify

I = np.eye(2)
x, y = cp.Variable(name="x"), cp.Variable(name="y")


def symmetric(n=2):
    return cp.Variable((n, n), symmetric=True, name="P")


def least(objective, *constraints, **options):
    return verify.lmi(cp.Problem(cp.Minimize(objective), list(constraints)), **options)


def assert_optimum(result, value, width=1e-6):
    assert result.proved, result.reason
    for enclosure in (
        r.values["objective"] for r in (result, verify.check(result.certificates[0]))
    ):
        assert Fraction(value) in enclosure
        assert enclosure.upper - enclosure.lower <= width * max(1e-6, abs(value))


@pytest.mark.parametrize("margin", [1e-6, 1e-9])
def test_an_lmi_that_solvers_pass_within_their_tolerance_is_refuted(margin):
    A, P = np.array([[1, 2], [0, -3]]), symmetric()
    result = verify.lmi([P >> margin * I, A.T @ P + P @ A << -margin * I])
    assert result.refuted
    assert verify.check(result.certificates[0]).refuted
    assert result.point == {}


def test_a_badly_scaled_lmi_is_proved_with_an_exact_witness():
    A, P = np.array([[-1, 10**5], [0, -1]]), symmetric()
    exact = verify.lmi([P >> I, A.T @ P + P @ A << -I]).point[P]
    assert all(type(entry) is Fraction for entry in exact.flat)
    for M in (exact, -(A.T.astype(object) @ exact + exact @ A.astype(object))):
        assert M[0, 0] > 1
        assert (M[0, 0] - 1) * (M[1, 1] - 1) > M[0, 1] ** 2


@pytest.mark.parametrize(
    ("objective", "constraints", "value"),
    [
        (x, [3 * x >= 1, 3 * x <= 1], Fraction(1, 3)),
        (x + y, [x + y == 0.1], 0.1),
        (x + y + 5, [x + y >= 1], 6),
        (y, [cp.bmat([[0, x - 0.1], [x - 0.1, y - 2]]) >> 0], 2),
        (x + 1, [cp.bmat([[x, 1], [1, y]]) >> 0], 1),
        (x + 2 * y + 1, [x + 2 * y >= 0, x + 2 * y <= 0, x + y >= 3], 1),
        (cp.Constant(4), [x >= 0], 4),
    ],
    ids=["pinched", "equality", "spare", "zero diagonal", "not attained", "face", "constant"],
)
def test_problems_with_no_interior_on_either_side(objective, constraints, value):
    assert_optimum(least(objective, *constraints), value)


def test_the_positive_real_lemma_without_feedthrough():
    A, B, C, P = np.array([[0, 1], [-2, -3]]), np.array([[0], [1]]), np.array([[1, 1]]), symmetric()

    def passive(C):
        M = cp.bmat([[A.T @ P + P @ A, P @ B - C.T], [B.T @ P - C, np.zeros((1, 1))]])
        return verify.lmi([positive := P >> 0, M << 0], strict=[positive])

    assert (passive(C).point[P] @ B.astype(object) == C.T).all()
    assert passive(np.array([[4, 1]])).refuted


def test_a_face_that_no_axis_shows():
    X = cp.Variable((3, 3), PSD=True)
    result = least(X[0, 1], cp.diag(X) == 1, cp.sum(X) == 0)
    assert_optimum(result, -0.5)
    assert result.point[X].sum() == 0


def test_a_bounded_real_lmi_encloses_the_norm():
    A, B, C, P = np.array([[-1, 1], [0, -2]]), np.array([[0], [1]]), np.array([[1, 0]]), symmetric()
    M = cp.bmat([[A.T @ P + P @ A + C.T @ C, P @ B], [B.T @ P, -x * np.eye(1)]])
    assert_optimum(least(x, P >> 0, M << 0, strict=True), 0.25)
    assert verify.lmi([P >> 0, M << 0, x == 0.25], strict=True).refuted
    assert verify.lmi([P >> 0, M << 0, x == 0.25]).proved


def test_many_digits_of_a_maximum():
    problem = cp.Problem(cp.Maximize(x + 10), [cp.bmat([[2, x], [x, 1]]) >> 0])
    bounds = verify.lmi(problem, digits=40).values["objective"]
    assert (bounds.lower - 10) ** 2 < 2 < (bounds.upper - 10) ** 2
    assert bounds.upper - bounds.lower < 2e-39
    quick = verify.lmi(problem, digits=0).values["objective"]
    assert quick.lower < bounds.lower < quick.upper == math.inf


@pytest.mark.parametrize(
    ("objective", "constraint"),
    [(x, x <= 1), (x + y, x >= 1), (x + 2 * y, x + y >= 1), (x, x + y == 3)],
)
def test_unbounded(objective, constraint):
    result = least(objective, constraint)
    assert result.proved
    assert result.facts == {"unbounded": True}
    assert result.to_json()["values"]["objective"] == {"lower": "-inf", "upper": "-inf"}


def test_strictness_for_all_or_for_some():
    lower, upper, other = x >= 1, x <= 1, y >= 0
    constraints, P = [lower, upper, other], cp.Variable((2, 2), PSD=True)
    assert verify.lmi(constraints).point[x] == 1
    assert verify.lmi(constraints, strict=[other]).point[y] > 0
    assert verify.lmi(constraints, strict=upper).refuted
    assert verify.lmi(constraints, strict=True).refuted
    assert verify.lmi([P[0, 0] == 0]).proved
    assert verify.lmi([P[0, 0] == 0], strict=[P]).refuted
    assert verify.lmi([P[0, 0] == 0], strict=True).refuted


@pytest.mark.parametrize("gap", [2.0**-52, 1e-100])
def test_more_precision_decides_what_is_near_the_edge(gap):
    assert verify.lmi([x >= 1, x - 1 <= gap], strict=True).proved
    assert verify.lmi([x >= 1, x - 1 <= -gap]).refuted


def test_numbers_whose_products_leave_the_range_of_floats():
    result = least(x * 1e300 * 1e300, x * 1e300 * 1e300 >= 3)
    assert_optimum(result, 3)


def test_a_duality_gap_leaves_the_bounds_apart_and_says_so():
    result = least(x, cp.bmat([[0, x, 0], [x, y, 0], [0, 0, x + 1]]) >> 0)
    assert result.values["objective"] in verify.Enclosure(Fraction(-1001, 1000), Fraction(0))
    assert 0 in result.values["objective"]
    assert "less tightly" in result.notes[-1]
    assert "less tightly" not in least(x, x >= 1).notes[-1]


def test_equalities_whose_solution_is_too_long_are_undecided():
    v, rng = cp.Variable(45), np.random.default_rng(0)
    result = verify.lmi([(rng.random((45, 45)) + cp.Constant(np.full((45, 45), 1e-300))) @ v == 1])
    assert result.verdict == "undecided"
    assert "too long" in result.reason


def test_what_has_no_rational_witness_is_undecided():
    """Only x = sqrt(2) is feasible."""
    result = verify.lmi([cp.bmat([[2, x], [x, 1]]) >> 0, cp.bmat([[2 * x, 2], [2, x]]) >> 0])
    assert result.verdict == "undecided"
    assert "edge" in result.reason


FORMS = {
    "continuous": lambda A, P: [P >> 0, (A - np.eye(3)).T @ P + P @ (A - np.eye(3)) << 0],
    "discrete": lambda A, P: [P >> 0, A.T @ P @ A - P << 0],
    "Schur": lambda A, P: [cp.bmat([[P, P @ A], [A.T @ P, P]]) >> 0],
    "inside": lambda A, P: [
        P >> 0,
        cp.bmat([[x * np.eye(1), P[:1]], [P[:, :1], 2 * P - A @ P - P @ A.T]]) >> 0,
    ],
}


@pytest.mark.parametrize("form", FORMS)
def test_a_lyapunov_lmi_with_an_irrational_unstable_mode_is_refuted(form):
    A = np.array([[0, 1, 0], [0, 0, 1], [1, 1, 0]])  # z^3 = z + 1 at 1.3247...
    result = verify.lmi(FORMS[form](A * 0.765625, symmetric(3)), strict=True)
    assert result.refuted
    assert "unstable mode" in result.reason
    assert verify.lmi(FORMS[form](A * 0.75, symmetric(3)), strict=True).proved


def test_the_callers_problem_and_precision_are_left_alone():
    P = symmetric()
    P.value = 5 * I
    problem, before = cp.Problem(cp.Minimize(cp.trace(P)), [P >> I]), flint.ctx.prec
    assert_optimum(verify.lmi(problem), 2)
    assert (P.value == 5 * I).all()
    assert (problem.status, problem.constraints[0].dual_value) == (None, None)
    assert flint.ctx.prec == before


def test_a_solvers_point_is_judged_alone():
    P = symmetric()
    problem = cp.Problem(cp.Minimize(cp.trace(P)), [P[0, 0] <= 9, P >> I])
    with pytest.raises(verify.BadInput, match="P has no value"):
        verify.lmi(problem, point=True)
    P.value = np.array([[1, 1e-200], [1e-200, 1]])
    result = verify.lmi(problem, point=True)
    assert result.refuted
    assert "other points may satisfy it" in result.reason
    assert "constraints[1]" in result.notes[-1]
    result = verify.lmi(problem, point={P: [["1.1", "0.1"], ["0.1", "1.1"]]})
    assert result.values["objective"] == verify.Enclosure(-math.inf, Fraction(22, 10))
    assert verify.lmi(problem, point=result.point, strict=True).refuted
    assert verify.lmi(problem, point=verify.lmi(problem).point).proved
    for point, message in [
        ({P: [[1, 2], [3, 9]]}, r"\[1, 0\]"),
        ({P: 1}, "shape"),
        ({x: 1}, "not"),
    ]:
        with pytest.raises(verify.BadInput, match=message):
            verify.lmi(problem, point=point)


@st.composite
def pencils(draw):
    """Integer F1..Fm, complementary S and Z, a point, and an ill-conditioned congruence."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    n, m = draw(st.integers(2, 4)), draw(st.integers(1, 4))
    rank = draw(st.integers(1, n - 1))
    shear = np.triu(rng.integers(-9, 10, (n, n)), 1) * draw(st.sampled_from([0, 1, 30]))
    F = rng.integers(-5, 6, (m, n, n))
    S, Z = np.diag([0] * rank + [1] * (n - rank)), np.diag([1] * rank + [0] * (n - rank))
    return F + F.mT, S, Z, rng.integers(-5, 6, m), np.eye(n, dtype=int) + shear


def pencil(constant, F, point, U, v):
    """U'(constant + sum (v - point)_k Fk)U, with every product left to the exact evaluation."""
    return U.T @ (cp.Constant(constant) + sum((v[k] - point[k]) * F[k] for k in range(len(F)))) @ U


@settings(max_examples=15)
@given(pencils())
def test_the_enclosure_holds_an_optimum_that_is_built_in(data):
    F, S, Z, point, U = data
    F[0] = np.eye(len(S))
    c, v = (F * Z).sum(axis=(1, 2)), cp.Variable(len(F))
    result = least(c @ v + 1000, pencil(S, F, point, U, v) >> 0)
    assert_optimum(result, int(c @ point) + 1000)


@settings(max_examples=20)
@given(pencils(), st.sampled_from([1.0, 1e-9, 1e-30, 0.0]), st.sampled_from([1, -1]), st.booleans())
def test_the_verdict_follows_a_margin_that_is_built_in(data, size, side, strict):
    """Every Fk is orthogonal to Z, so the best margin has the sign of the shift."""
    F, S, Z, point, U = data
    F[:, 0, 0] -= (F * Z).sum(axis=(1, 2))
    margin = side * size
    M = pencil(S, F, point, U, cp.Variable(len(F))) + U.T @ cp.Constant(margin * Z) @ U
    result = verify.lmi([M >> 0], strict=strict)
    assert result.verdict == ("proved" if margin > 0 or (margin == 0 and not strict) else "refuted")
