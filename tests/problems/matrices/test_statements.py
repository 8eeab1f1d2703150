"""Each result restates what was decided, and its certificate gives the same words."""

import cvxpy as cp
import numpy as np

import verify


def said(result):
    assert verify.check(result.certificates[0]).statement == result.statement
    return result.statement


def test_a_definite_matrix_is_written_out():
    assert said(verify.definite([[2, "0.1"], ["0.1", 1]])).endswith("M = [2, 0.1; 0.1, 1]")
    assert said(verify.definite([[2]], "<=")).startswith("M <= 0")
    assert said(verify.definite(np.eye(13))).endswith("M = (a 13 x 13 matrix)")


def test_a_riccati_equation_is_written_out_whatever_its_verdict():
    assert said(verify.riccati(-1, 1, 1, -1)) == (
        "XA + A'X - XB R^-1 B'X + Q = 0 has a stabilizing solution X, "
        "for A = -1, Q = 1, B = 1, R = -1"
    )
    assert said(verify.riccati(-1, q=1, g=0)).startswith("XA + A'X + Q = 0")


def test_an_lmi_is_written_out_whatever_its_verdict():
    x = cp.Variable(name="x1")
    undecided = verify.lmi([cp.bmat([[x, 1], [1, 0]]) >> 0])
    assert undecided.verdict == "undecided"
    assert undecided.statement == "there are x1 with [x1, 1; *, 0] >= 0"
    problem = cp.Problem(cp.Maximize(2 * x), [3 * x <= 1])
    assert said(verify.lmi(problem, strict=True)) == (
        "there are x1 with -3 x1 + 1 > 0; the objective is to maximize 2 x1"
    )
    assert said(verify.lmi(problem, point={x: 5})).startswith("at x1 = 5 alone: ")


def test_a_certificate_names_its_variables():
    P, twin = cp.Variable((2, 2), symmetric=True, name="P"), cp.Variable(name="P")
    result = verify.lmi([P >> 0, twin >= 1, cp.Variable(name="2 x") >= 0])
    certificate = result.certificates[0]
    assert certificate["format"] == 2
    assert certificate["statement"]["variables"] == ["P[0,0]", "P[0,1]", "P[1,1]", "P_2", "_2_x"]
    assert said(result).startswith("there are P, P_2, _2_x with [P[0,0], P[0,1]; *, P[1,1]] >= 0")
