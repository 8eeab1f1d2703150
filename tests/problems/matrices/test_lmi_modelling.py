"""The exact reading of cvxpy's expressions."""

import warnings
from decimal import Decimal
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
import sympy
from scipy import sparse

import verify

I = np.eye(2)
A = np.array([[1.0, 2, 0], [0, -3, 5]])
X, P = cp.Variable((2, 3), name="X"), cp.Variable((2, 2), symmetric=True, name="P")
v, t, D = cp.Variable(3, name="v"), cp.Variable(name="t"), cp.Variable((3, 3), diag=True, name="D")
VALUES = {
    X: np.array([[2.0, 3, 5], [7, 11, 13]]),
    P: np.array([[17.0, 19], [19, 23]]),
    v: np.array([29.0, 31, 37]),
    t: 41.0,
    D: np.diag([43.0, 47, 53]),
}
p = cp.Parameter(value=4.0, name="p")


def pinned(expression):
    """The exact value of an expression at VALUES, through a variable that equals it."""
    result = cp.Variable(expression.shape)
    constraints = [result == expression, *(variable == value for variable, value in VALUES.items())]
    return verify.lmi(constraints).point[result]


Xv, Pv, vv, tv, Dv = VALUES.values()
CASES = {
    "products": (A.T @ P @ A + A.T @ A @ D, A.T @ Pv @ A + A.T @ A @ Dv),
    "vectors": (A @ v + v @ A.T + A[0] @ v, 2 * A @ vv + A[0] @ vv),
    "sparse": (sparse.csr_array(A) @ X.T + sparse.eye_array(2), A @ Xv.T + I),
    "sparse factor": (cp.multiply(sparse.csc_array(A), X), A * Xv),
    "bmat": (cp.bmat([[P, X], [X.T, D]]), np.block([[Pv, Xv], [Xv.T, Dv]])),
    "hstack": (cp.hstack([v, t, 1]), np.hstack([vv, tv, 1])),
    "vstack": (cp.vstack([v[None, :], X]), np.vstack([vv, Xv])),
    "slices": (X[::-1, 1:] + X[1, 0], Xv[::-1, 1:] + Xv[1, 0]),
    "lists": (X[[1, 0], [2, 2]] + cp.sum(X[A > 0]), Xv[[1, 0], [2, 2]] + Xv[A > 0].sum()),
    "reshape F": (cp.reshape(X, (3, 2), order="F"), Xv.reshape((3, 2), order="F")),
    "reshape C": (cp.reshape(X, (3, 2), order="C"), Xv.reshape(3, 2)),
    "vec": (cp.vec(X, order="F"), Xv.ravel("F")),
    "trace": (cp.trace(P) + cp.trace(A.T @ X), Pv.trace() + (A.T @ Xv).trace()),
    "sums": (cp.sum(X, axis=0) + cp.sum(X, axis=1, keepdims=True), Xv.sum(0) + Xv.sum(1)[:, None]),
    "cumsum": (cp.cumsum(X, axis=1), Xv.cumsum(1)),
    "diag": (cp.diag(v, k=1) + cp.diag(P)[1], np.diag(vv, 1) + Pv[1, 1]),
    "kron": (cp.kron(A, P) + cp.kron(P, A), np.kron(A, Pv) + np.kron(Pv, A)),
    "division": (X / 4 + v / np.array([1, 2, 8]), Xv / 4 + vv / [1, 2, 8]),
    "broadcast": (X + X[:1] - X[:, :1] + t, Xv + Xv[:1] - Xv[:, :1] + tv),
    "parameter": (p**2 * P / p + p, 4 * Pv + 4),
    "quad_form": (cp.quad_form(A[:, 1], P), A[:, 1] @ Pv @ A[:, 1]),
    "upper_tri": (cp.upper_tri(X.T @ A), (Xv.T @ A)[np.triu_indices(3, 1)]),
}


@pytest.mark.parametrize("case", CASES)
def test_atoms_agree_with_numpy(case):
    expression, expected = CASES[case]
    assert np.array(pinned(expression), dtype=float).ravel().tolist() == np.ravel(expected).tolist()


def test_nothing_is_rounded():
    tenth = Fraction(0.1)
    assert pinned((t * 0.1) * 0.1 + t / 3 + 1e-300) == 41 * (tenth**2 + Fraction(1, 3)) + Fraction(
        1e-300
    )
    # In floats the coefficient is 0, and the constraint infeasible.
    assert verify.lmi([t + 1e-20 * t - t >= 1]).point[t] >= 1 / Fraction(1e-20)


def test_a_parameter_is_read_at_each_call():
    bound = cp.Parameter(name="bound")
    problem = cp.Problem(cp.Minimize(0), [t >= 1, t <= bound])
    with pytest.raises(verify.BadInput, match="parameter bound has no value"):
        verify.lmi(problem)
    for bound.value, verdict in ((2, "proved"), (0, "refuted")):
        assert verify.lmi(problem).verdict == verdict


def test_a_deep_expression():
    expression = t
    for _ in range(600):
        expression = -(expression + 1)
    assert verify.lmi([expression == 5]).point[t] == 5


@pytest.mark.parametrize(
    ("attributes", "allowed", "forbidden"),
    [
        ({"PSD": True}, [[1, -1], [-1, 1]], [[1, 2], [2, 1]]),
        ({"NSD": True}, [[-1, 1], [1, -1]], [[0, 0], [0, 1]]),
        ({"symmetric": True}, [[1, 2], [2, 1]], [[1, 2], [3, 1]]),
        ({"diag": True}, [[1, 0], [0, -1]], [[1, 1], [1, 1]]),
        ({"diag": True, "nonneg": True}, [[1, 0], [0, 0]], [[1, 0], [0, -1]]),
        ({"nonneg": True}, [[0, 1], [2, 3]], [[0, -1], [2, 3]]),
        ({"nonpos": True}, [[0, -1], [0, 0]], [[0, 1], [0, 0]]),
        ({"pos": True}, [[1, 1], [2, 3]], [[0, 1], [2, 3]]),
        ({"neg": True}, [[-1, -1], [-1, -1]], [[0, -1], [-1, -1]]),
        ({"bounds": [-1, None]}, [[-1, 9], [0, 0]], [[-2, 9], [0, 0]]),
        ({"bounds": [-np.inf, I]}, [[1, -9], [0, 0]], [[1, 1], [0, 0]]),
        ({"sparsity": ([0, 1], [1, 1])}, [[0, 1], [0, 2]], [[0, 1], [1, 2]]),
    ],
)
def test_declarations_are_constraints(attributes, allowed, forbidden):
    M = cp.Variable((2, 2), **attributes)
    assert verify.lmi([np.array(allowed) == M]).point[M].tolist() == allowed
    assert verify.lmi([np.array(forbidden) == M]).refuted


def test_strictness_spares_the_zeros_of_a_diagonal_variable():
    M = cp.Variable((2, 2), diag=True, nonneg=True)
    assert verify.lmi([M << I], strict=True).point[M][1, 1] > 0


def test_an_unsymmetric_lmi_is_refused_by_its_entry():
    with pytest.raises(verify.BadInput, match=r"constraints\[0\].*\[0, 1\] and \[1, 0\]"):
        verify.lmi([cp.Constant(np.array([[1, 5], [-5, 1]])) >> 0])
    with pytest.raises(verify.BadInput, match=r"constraints\[1\] is not symmetric"):
        verify.lmi([P >> 0, P @ A[:, :2] << 0])
    with pytest.raises(verify.BadInput, match="not symmetric"):
        verify.lmi([cp.Constant(np.array([[1e15, 5], [-5, 1]])) >> 0])


def test_symmetry_that_the_equalities_give():
    W = cp.Variable((2, 2))
    result = verify.lmi([W >> I, W[0, 1] == t, W[1, 0] == t, t >= 1])
    assert result.point[W][0, 1] == result.point[W][1, 0] >= 1
    assert not any("rounding" in note for note in result.notes)
    with pytest.raises(verify.BadInput, match="not symmetric"):
        verify.lmi([W >> I, W[0, 1] == W[1, 0] + 1])


def test_asymmetry_at_rounding_level_is_noted_in_the_certificate():
    Q = np.array([[1, 0.1 + 0.2], [0.3, 1]])
    result = verify.lmi([P >> Q])
    assert result.proved
    assert "rounding level" in result.certificates[0]["notes"][0]


def test_a_scalar_on_the_right_is_a_matrix_of_ones():
    half = np.array([[1.5, 1], [1, 1.5]]) == P
    with pytest.warns(UserWarning, match="every entry"):
        result = verify.lmi([P >> 1, half])
    assert result.proved
    assert result.notes[0].startswith("warning: constraints[0] adds a scalar")
    with pytest.warns(UserWarning, match="adds a scalar"):
        verify.lmi([-P - t >> 0])
    meant = verify.lmi([P >> I, P >> 0, half])
    assert meant.refuted
    assert not any("warning" in note for note in meant.notes)


def test_a_comparison_of_matrices_is_entrywise():
    with pytest.warns(UserWarning, match="entry by entry"):
        result = verify.lmi([P >= I, np.array([[1, 5], [5, 1]]) == P])
    assert result.proved
    assert result.notes[0].startswith("warning: constraints[0] compares matrices entry by entry")


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (lambda: [cp.norm(v, 3) <= 1], "(?i)norm"),
        (lambda: [cp.lambda_max(P) >= 1], "lambda_max"),
        (lambda: [t**4 <= 1], "(?i)power"),
        (lambda: [t >= cp.sqrt(p)], "compute it first"),
        (lambda: [P @ P >> 0], "product of variables"),
        (lambda: [t * P >> 0], "product of variables"),
        (lambda: [1 / t >= 1], "divides by a variable"),
        (lambda: [t / (p - 4) >= 1], "divides by zero"),
        (lambda: [t <= np.inf], "nan or inf"),
        (lambda: [cp.exp(t) <= 1], "exp"),
        (lambda: [cp.Variable(integer=True, name="k") >= 1], "k is integer"),
        (lambda: [cp.Variable(2, boolean=True, name="b") >= 1], "b is boolean"),
        (lambda: [cp.SOC(t, v)], "SOC"),
        (lambda: [cp.Variable((3000, 3000)) >> 0], "past the limit"),
        (lambda: [t >= 0, True], r"constraints\[1\]"),
        (lambda: [], "no constraints"),
        (lambda: I, "cvxpy Problem"),
    ],
)
def test_what_is_not_an_lmi_is_refused_by_name(problem, message):
    with warnings.catch_warnings(action="ignore"), pytest.raises(verify.BadInput, match=message):
        verify.lmi(problem())


def test_bad_options():
    equality = t == 1
    for options in ({"strict": [t >= 2]}, {"strict": [equality]}, {"digits": -1}, {"point": [1]}):
        with pytest.raises(verify.BadInput):
            verify.lmi([equality], **options)


def test_strict_bounds_spare_the_zeros_of_a_diagonal_variable():
    M = cp.Variable((2, 2), diag=True, bounds=[0, 1])
    found = verify.lmi([M >> 0, -2 * M << 0], strict=True)
    assert 0 < found.point[M][0, 0] < 1
    assert verify.lmi([M[0, 0] == 1], strict=[M]).refuted


@pytest.mark.parametrize(("value", "text"), [(Fraction(1, 10), "0.1"), (Fraction(1, 3), "1/3")])
def test_a_verdict_on_a_rounded_number_says_so(value, text):
    rounded = verify.lmi([t == value, value.denominator * t == 1])
    assert rounded.refuted and f"rounded {text}" in rounded.reason
    assert f'verify.exact("{text}")' in rounded.reason
    assert "verify.exact" in verify.check(rounded.certificates[0]).notes[-1]
    kept = verify.lmi([t == verify.exact(text), value.denominator * t == 1, t >= 2.0**-30])
    assert kept.point[t] == value and "rounded" not in kept.reason
    assert "rounded" in verify.lmi([t == verify.exact(float(value))]).reason


@pytest.mark.parametrize(
    "rows",
    [
        [["0.1", Fraction(1, 3)], [0, Decimal(2)]],
        sympy.Matrix([[sympy.Rational(1, 10), sympy.Rational(1, 3)], [0, 2]]),
        np.array([["0.1", "1/3"], [verify.Enclosure(0, 0), 2]], dtype=object),
    ],
)
def test_an_exact_matrix_keeps_its_rows_and_its_values(rows):
    M, expected = verify.exact(rows), np.array([[Fraction(1, 10), Fraction(1, 3)], [0, 2]])
    assert (pinned(M.T @ P + M[0, 1]) == expected.T @ Pv.astype(int) + Fraction(1, 3)).all()
    assert verify.exact(["0.1", 1]).shape == (2,)
    assert cp.Problem(cp.Minimize(t), [t >= M[0, 0]]).solve() == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (sympy.exp(1000), "rescale"),
        ("1e-400", "rescale"),
        ("tenth", "not a finite number"),
        ([[1, 2], [3]], "ragged|list"),
    ],
)
def test_what_exact_cannot_keep_is_refused(value, message):
    with pytest.raises(verify.BadInput, match=message):
        verify.exact(value)
