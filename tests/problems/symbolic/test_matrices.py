from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

from verify import BadInput, Matrix, matrix_identity

I, J = Matrix.identity("n"), Matrix.identity("k")
A, C = Matrix("A", "n", invertible=True), Matrix("C", "k", invertible=True)
G, H, D = Matrix("G", "n"), Matrix("H", "n"), Matrix("D", "k")
U, V = Matrix("U", "n", "k"), Matrix("V", "k", "n")
P, Q = Matrix("P", "n", positive=True), Matrix("Q", "n", symmetric=True)
x, y = Matrix("x", "n", 1), Matrix("y", "n", 1)
s, t = sp.symbols("s t")
a, b = sp.symbols("a b", positive=True)

S = C.inv() + V @ A.inv() @ U
UPDATE = A.inv() @ U @ S.inv() @ V @ A.inv()
SCHUR = D - V @ A.inv() @ U
WHOLE = Matrix.block([[A, U], [V, D]])
LEFT, RIGHT = A.inv() @ U @ SCHUR.inv(), SCHUR.inv() @ V @ A.inv()
WHOLE_INVERSE = Matrix.block([[A.inv() + LEFT @ V @ A.inv(), -LEFT], [-RIGHT, SCHUR.inv()]])
PIVOT = 1 + y.T @ A.inv() @ x
RANK_ONE = A.inv() - A.inv() @ x @ PIVOT.inv() @ y.T @ A.inv()
LOWER = Matrix.block([[I, 0], [V @ A.inv(), J]])
UPPER = Matrix.block([[I, A.inv() @ U], [0, J]])


def invertible(*matrices):
    return [matrix.invertible() for matrix in matrices]


def lqr(inputs, *, discrete):
    B, u = Matrix("B", "n", inputs), Matrix("u", inputs, 1)
    R = Matrix("R", inputs, positive=True)
    step, cost = G @ x + B @ u, x.T @ Q @ x + u.T @ R @ u
    if discrete:
        W, N = R + B.T @ P @ B, B.T @ P @ G
        change, linear = step.T @ P @ step - x.T @ P @ x, G.T @ P @ G - P
    else:
        W, N = R, B.T @ P
        change, linear = 2 * x.T @ P @ step, G.T @ P + P @ G
    miss = u + W.inv() @ N @ x
    return change + cost, miss.T @ W @ miss, [linear - N.T @ W.inv() @ N + Q == 0]


TRUE = {
    "Woodbury": ((A + U @ C @ V).inv(), A.inv() - UPDATE, invertible(S)),
    "Woodbury, inside": (
        G @ (A + U @ C @ V).inv(),
        G @ (A**-1 - UPDATE),
        invertible(A + U @ C @ V, S),
    ),
    "Sherman-Morrison": (G @ (A + x @ y.T).inv(), G @ RANK_ONE, invertible(PIVOT, A + x @ y.T)),
    "Schur": (WHOLE, LOWER @ Matrix.block([[A, 0], [0, SCHUR]]) @ UPPER, []),
    "block inverse": (2 * WHOLE.inv(), 2 * WHOLE_INVERSE, invertible(WHOLE, SCHUR)),
    "I fits any blocks": (
        WHOLE @ WHOLE_INVERSE,
        Matrix.identity(WHOLE.shape[0]),
        invertible(SCHUR),
    ),
    "triangular": (LOWER.inv() + LOWER, 2 * Matrix.identity(WHOLE.shape[0]), []),
    "push-through": (
        (I + U @ V).inv() @ U,
        U @ (J + V @ U).inv(),
        invertible(I + U @ V, J + V @ U),
    ),
    "definite sums": ((a * I + U @ U.T).inv() @ U, U @ (a * J + U.T @ U).inv(), []),
    "resolvent": ((I - s * G).inv() @ G, G @ (I - s * G).inv(), invertible(I - s * G)),
    "two resolvents": (
        (s * I - G).inv() - (t * I - G).inv(),
        (t - s) * (s * I - G).inv() @ (t * I - G).inv(),
        invertible(s * I - G, t * I - G),
    ),
    "LQR": lqr("k", discrete=False),
    "LQR, one input": lqr(1, discrete=False),
    "discrete LQR": lqr("k", discrete=True),
    "discrete LQR, one input": lqr(1, discrete=True),
    "1 x 1 transposes": (x.T @ G @ y, y.T @ G.T @ x, []),
    "1 x 1 words commute": (x @ x.T @ y @ y.T @ G @ x, x @ y.T @ G @ x @ y.T @ x, []),
    "square of a sum": ((G + H) ** 2, G**2 + G * H + H * G + H**2, []),
    "products invert": ((a * A @ P.T).inv().T, A.T**-1 @ P**-1 / a, []),
    "factors of an invertible product": (H @ (G @ H).inv(), G.inv(), invertible(G @ H)),
    "orthogonal": (G @ G.T, I, [G.T @ G == I]),
    "transposed hypothesis": (H.T @ G.T, Q, [G @ H == Q]),
    "cancelling": (G, H, [A @ G == A @ H]),
    "a positive factor": (G, H, [(a + b**2) * G == (a + b**2) * H]),
    "roots": (sp.sqrt(a / b + 1) * (sp.sqrt(a / b + 1) * G), (a + b) / b * G, []),
    "pi": (sp.sqrt(2 / sp.pi) * (sp.sqrt(2 * sp.pi) * G), 2 * G, []),
    "hidden zero": (((s + 1) ** 2 - s**2 - 2 * s) * G, G, []),
    "numbers": (np.int64(2) * G / 3, Fraction(2, 3) * G, []),
}


@pytest.mark.parametrize("name", TRUE)
def test_true_identities_are_proved_and_their_negatives_are_not(name):
    lhs, rhs, given = TRUE[name]
    assert matrix_identity(lhs, rhs, given=given).proved
    assert not matrix_identity(lhs, -rhs, given=given).proved


FALSE = {
    "commuting": (G @ H, H @ G, []),
    "transpose": (G, G.T, []),
    "outer products": (x @ y.T, y @ x.T, []),
    "1 x 1 is not symmetric inside": (x.T @ G @ y, x.T @ G.T @ y, []),
    "Woodbury's sign": ((A + U @ C @ V).inv(), A.inv() + UPDATE, invertible(S)),
    "a one-sided inverse": (V @ U, J, [U @ V == I]),
    "a factor that may vanish": (G, 0, [s * G == 0]),
    "a difference that may vanish": (G, H, [(a - b) * G == (a - b) * H]),
    "a product that may vanish": (s * G, 0, [s * t * G == 0]),
    "no cancelling": (H, 0, [G @ H == 0]),
    "nilpotent": (G, 0, [G**2 == 0]),
    "P adjoint(P)^2 - P^3": (G @ G.T**2 - G**3, 0, []),
    "LQR without its equation": (*lqr("k", discrete=False)[:2], []),
    "a tiny coefficient": (G + sp.Rational(1, 10**400) * G, G, []),
}


@pytest.mark.parametrize("name", FALSE)
def test_false_identities_are_refuted(name):
    lhs, rhs, given = FALSE[name]
    assert matrix_identity(lhs, rhs, given=given).refuted


def test_a_refutation_shows_its_matrices_and_both_sides():
    reason = matrix_identity(Q @ P, P @ Q).reason
    assert reason.startswith("at n = 2, P = [")
    assert "the left side is [" in reason


def test_a_large_refutation_names_an_entry():
    M = Matrix("M", 5)
    assert "entry (" in matrix_identity(M, M.T).reason


@pytest.mark.parametrize(
    ("lhs", "rhs", "given"),
    [
        (G, 0, [G.T @ G == 0]),
        (P, I, [P**2 == I]),
        (Q, 0, [Q**2 == 0]),
        (sp.sqrt(2) * (sp.sqrt(3) * G), sp.sqrt(6) * G, []),
        (Matrix("M", 2) @ Matrix("M", 2).T, 0, [Matrix("M", 2).T @ Matrix("M", 2) == 0]),
    ],
)
def test_truths_beyond_the_method_are_never_refuted(lhs, rhs, given):
    assert not matrix_identity(lhs, rhs, given=given).refuted


@pytest.mark.parametrize(
    "zero",
    [
        G.inv() - G.inv(),
        0 * G.inv(),
        G.inv() ** 0 - I,
        Matrix.zero("n") @ G.inv(),
        G.inv().inv() - G,
        (A - A).inv() * 0,
        (s * A).inv() * s - A.inv(),
        (U @ V).inv() @ U @ V - I,
        (Q + P).inv() @ (Q + P) - I,
        (U @ U.T).inv() @ U @ U.T - I,
        (P - U @ U.T).inv() * 0,
        (I + s * U @ U.T).inv() * 0,
        (I + s**2 * U @ U.T).inv() * 0,
        (I + G @ G).inv() * 0,
        (I + G.T @ Q @ G).inv() * 0,
        Matrix.block([[A, I], [I, A]]).inv() * 0,
        Matrix.block([[A, I], [0, G]]).inv() * 0,
    ],
    ids=str,
)
def test_an_inverse_that_may_not_exist_leaves_it_undecided(zero):
    result = matrix_identity(zero, 0)
    assert result.verdict == "undecided"
    assert ".invertible()" in result.reason


def test_an_invertible_product_says_nothing_of_its_oblong_factors():
    result = matrix_identity((V @ U).inv() * 0, 0, given=(U @ V).invertible())
    assert result.verdict == "undecided"


def test_an_inverse_in_a_hypothesis_must_exist_too():
    assert matrix_identity(G @ H, I, given=G.inv() == H).verdict == "undecided"
    assert matrix_identity(G @ H, I, given=[G.inv() == H, G.invertible()]).proved


def test_the_gram_matrix_of_a_row_is_never_inverted():
    W = Matrix("W", 1, 2)
    for given in ([], invertible(W.T @ W)):
        result = matrix_identity((W.T @ W).inv() @ W.T @ W, Matrix.identity(2), given=given)
        assert result.verdict == "undecided"


@pytest.mark.parametrize(
    "given",
    [[G == I, G == 2 * I], [A == 0], [P == -I], [G.T @ G == -I], [G @ H - H @ G == I]],
    ids=str,
)
def test_hypotheses_that_cannot_be_met_decide_nothing(given):
    for lhs, rhs in ((G, H), (G, G), (given[0].left, given[0].right)):
        assert matrix_identity(lhs, rhs, given=given).verdict == "undecided"


def test_hypotheses_that_only_irrational_matrices_meet_can_be_vouched_for():
    r = Matrix("r", 1)
    assert "allow_vacuous" in matrix_identity(r**4, 4, given=r**2 == 2).reason
    result = matrix_identity(r**4, 4, given=r**2 == 2, allow_vacuous=True)
    assert result.proved
    assert result.notes
    assert not matrix_identity(G, H, given=A == 0, allow_vacuous=True).proved


ROOTS = [
    (sp.sqrt(3 + 2 * sp.sqrt(2)), 1 + sp.sqrt(2)),
    (sp.sqrt(a**2 + 2 * a * b + b**2), a + b),
    (sp.sqrt(a + 1) * sp.sqrt(b + 1), sp.sqrt(a * b + a + b + 1)),
]


@pytest.mark.parametrize(("root", "its_value"), ROOTS)
def test_a_denominator_whose_roots_cancel_proves_nothing(root, its_value):
    zero = root - its_value
    with pytest.raises(BadInput, match="may cancel to zero"):
        matrix_identity((root + its_value) * G + G / zero, G / zero)
    assert matrix_identity((zero - 1) * (G / (zero - 1)), G).proved


def test_a_denominator_under_a_root_is_examined_too():
    zero = sp.sqrt(3 + 2 * sp.sqrt(2)) - 1 - sp.sqrt(2)
    with pytest.raises(BadInput, match="may cancel to zero"):
        matrix_identity(sp.sqrt(a + b / zero) * G, G)


@pytest.mark.parametrize("denominator", [s, sp.sqrt(a + 1) * s, sp.pi * s + s])
def test_hypotheses_that_make_a_denominator_zero_prove_nothing(denominator):
    never_zero = I + G.T @ G
    result = matrix_identity(sp.pi * never_zero / denominator, 0, given=s * never_zero == 0)
    assert result.verdict == "undecided"
    assert matrix_identity(sp.pi * G / denominator, 0, given=s * G == 0).proved


def test_a_size_that_could_be_zero_is_said_not_to_be():
    unit = Matrix.identity(sp.Symbol("n") - 1)
    assert "n - 1 >= 1" in matrix_identity(s * G, 0, given=s * unit == 0).reason


def test_the_reason_states_every_hypothesis():
    reason = matrix_identity(a * P @ G / (s - 1) * (s - 1), a * Q, given=P @ G == Q).reason
    for said in ("every n", "P positive definite", "Q symmetric", "a > 0", "s - 1 != 0", "P G = Q"):
        assert said in reason


def test_a_coefficient_with_the_name_of_a_size_is_that_size():
    n = sp.Symbol("n")
    assert "n = 2" in matrix_identity(n * G, G).reason


def test_an_undecided_identity_shows_what_is_left():
    result = matrix_identity(Matrix.block([[G, sp.pi * H]]), Matrix.block([[G, 3 * H]]))
    assert result.verdict == "undecided"
    assert "block (1, 2) of the difference reduces to (pi - 3) H" in result.reason


def test_blocks_that_are_cut_differently_are_undecided():
    M = Matrix("M", WHOLE.shape[0])
    assert "same blocks" in matrix_identity(M + WHOLE, WHOLE + M).reason


def test_a_huge_expansion_gives_up():
    large = (G + H) ** 8
    assert "terms" in matrix_identity((large @ large).T, large.T @ large.T).reason


def test_a_long_sum_is_no_deep_tree():
    assert matrix_identity(sum([G] * 2000), 2000 * G).proved


M, (N, O) = sp.MatrixSymbol("M", 1, 2), sp.symbols("N O", commutative=False)


@pytest.mark.parametrize(
    ("lhs", "rhs"),
    [
        (N * sp.adjoint(N) ** 2 - N**3, 0),
        ((M.T * M).inv() * M.T * M, sp.Identity(2)),
        ((N + O) ** 2 - N**2 - N * O - O * N - O**2, 0),
        (G, sp.eye(2)),
    ],
)
def test_sympy_matrices_are_refused_with_the_way_out(lhs, rhs):
    with pytest.raises(BadInput, match=r"verify\.Matrix"):
        matrix_identity(lhs, rhs)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: U @ U, r"cannot multiply U \(n x k\) by U \(n x k\)"),
        (lambda: U + V, r"cannot add U \(n x k\) and V \(k x n\)"),
        (lambda: matrix_identity(U, V), "cannot equate"),
        (lambda: U.inv(), "not square"),
        (lambda: U**2, "not square"),
        (lambda: Matrix("M", "n", "k", symmetric=True), "not square"),
        (lambda: G + 1, "Matrix.identity"),
        (lambda: G / H, r"\.inv\(\)"),
        (lambda: G @ 2, "is not one"),
        (lambda: G ** sp.Rational(1, 2), "square root"),
        (lambda: 0.5 * G, "float"),
        (lambda: np.float64(0.5) * G, "float"),
        (lambda: (0.1 * s) * G, "float"),
        (lambda: N * G, r"verify\.Matrix"),
        (lambda: G * np.eye(2), "neither"),
        (lambda: Matrix("M", 0), "a size"),
        (lambda: Matrix("M", 2.0), "a size"),
        (lambda: Matrix("M", sp.Symbol("n", even=True)), "positive integer"),
        (lambda: Matrix([[1, 2]], 2), "named letter"),
        (lambda: Matrix.block([[G, U], [V]]), "one length"),
        (lambda: Matrix.block([[G, V]]), "different heights"),
        (lambda: Matrix.block([[G, 0], [0, 0]]), "no size"),
        (lambda: matrix_identity(G, Matrix("G", "n", symmetric=True)), "declared twice"),
        (lambda: matrix_identity(a * G, sp.Symbol("a") * G), "declared twice"),
        (lambda: matrix_identity(G / 0, G), "divides by"),
        (lambda: matrix_identity(G / ((s + 1) ** 2 - s**2 - 2 * s - 1), G), "divides by"),
        (lambda: matrix_identity(G / sp.Symbol("z", zero=True), G), "divides by"),
        (lambda: matrix_identity(sp.Symbol("w", infinite=True) * G, G), "finite"),
        (lambda: matrix_identity(sp.sqrt(s) * G, G), "not plainly positive"),
        (lambda: matrix_identity(sp.sin(s) * G, G), "put a symbol"),
        (lambda: matrix_identity(sp.nan * G, G), "put a symbol"),
        (lambda: matrix_identity(G, G, given=True), "a hypothesis is"),
        (lambda: matrix_identity(G, G, given=(G, H)), "a hypothesis is"),
        (lambda: matrix_identity(s, s), r"verify\.identity"),
    ],
)
def test_bad_input_names_its_cause(mistake, message):
    with pytest.raises(BadInput, match=message):
        mistake()


def test_an_equation_is_not_a_truth_value():
    with pytest.raises(TypeError, match="matrix_identity"):
        bool(G == H)


def test_expressions_print_as_written():
    assert str((G - H).T @ (-U) - 2 * (a * G + H**2).inv() @ U / b) == (
        "(G - H)' (-U) - (1/b) 2 (a G + H^2)^-1 U"
    )
