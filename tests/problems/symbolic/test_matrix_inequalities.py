"""The semidefinite order and traces, for every size."""

import pytest
import sympy as sp

from tests.problems.symbolic.pairs import assert_decided
from verify import BadInput, Matrix, matrix_identity, matrix_inequality

a = sp.Symbol("a", positive=True)
A, F, B = Matrix("A", "n"), Matrix("F", "n"), Matrix("B", "n", "m")
P, S = Matrix("P", "n", positive=True), Matrix("S", "n", positive=True)
W, Q, I = Matrix("W", "m", positive=True), Matrix("Q", "n", symmetric=True), Matrix.identity("n")
x, y = Matrix("x", "n", 1), Matrix("y", "n", 1)
whole, coupled = Matrix.block([[Q, B], [B.T, W]]), Matrix.block([[P, A], [A.T, P]])

# low <= high, given; twice the low side is too much.
LEMMAS = {
    "Young": (A.T @ F + F.T @ A, A.T @ P @ A + F.T @ P.inv() @ F, ()),
    "Schur": (B @ W.inv() @ B.T, Q, whole >= 0),
    "Petersen": (A @ F @ Q + Q @ F.T @ A.T, a * A @ A.T + Q @ Q / a, F.T @ F <= I),
    "reciprocal": (coupled, Matrix.block([[P / a, 0], [0, P / (1 - a)]]), [coupled >= 0, a < 1]),
    "a tangent": (2 * Q - P, Q @ P.inv() @ Q, ()),
    "inverses": (S.inv(), P.inv(), P <= S),
    "means": (4 * (P + S).inv(), P.inv() + S.inv(), ()),
    "Cauchy-Schwarz": (x.T @ y @ y.T @ x, x.T @ x @ y.T @ y, ()),
    "traces": (2 * (A.T @ F).trace(), (A.T @ A + F.T @ F).trace(), ()),
}


@pytest.mark.parametrize("name", LEMMAS)
def test_a_lemma_is_proved_and_its_double_refuted(name):
    low, high, given = LEMMAS[name]
    assert_decided(*(matrix_inequality(c * low, "<=", high, given=given) for c in (1, 2)))


def test_the_schur_complement_back_again_and_strictly():
    complement = Q - B @ W.inv() @ B.T
    hypotheses = complement > 0, complement >= 0
    assert_decided(*(matrix_inequality(whole, ">", 0, given=each) for each in hypotheses))


def test_the_order_passes_to_a_congruence_and_not_to_a_square():
    true = matrix_inequality(A.T @ P @ A, "<=", A.T @ S @ A, given=P <= S)
    assert_decided(true, matrix_inequality(P @ P, "<=", S @ S, given=P <= S))


def test_a_trace_is_cyclic_and_no_more():
    left = (A @ F @ Q).trace()
    assert_decided(*(matrix_identity(left, M.trace()) for M in (F @ Q @ A, F @ A @ Q)))


def test_a_dummy_is_not_taken_for_a_size():
    with pytest.raises(BadInput, match="name of the size n"):
        matrix_identity(I.trace(), sp.Dummy("n"))
