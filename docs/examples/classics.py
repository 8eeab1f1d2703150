"""The claims of classics.tex, which holds one planted error."""

import cvxpy as cp
import numpy as np

import verify
from verify import Finding, Matrix, claim, matrix_identity

verify.subject("Four classical results")
verify.unchecked("eq:riccati", "It defines $P$.", definition=True)


@claim(
    "woodbury",
    r"If $A$, $C$ and $S = C^{-1} + V A^{-1} U$ are invertible, then "
    r"$(A + UCV)^{-1} = A^{-1} - A^{-1} U S^{-1} V A^{-1}$.",
    title="The Woodbury identity",
    source="lem:woodbury",
    main=True,
)
def woodbury():
    A, C = Matrix("A", "n", invertible=True), Matrix("C", "k", invertible=True)
    U, V = Matrix("U", "n", "k"), Matrix("V", "k", "n")
    S = C.inv() + V @ A.inv() @ U
    inverse = A.inv() - A.inv() @ U @ S.inv() @ V @ A.inv()
    return matrix_identity((A + U @ C @ V).inv(), inverse, given=S.invertible())


@claim(
    "schur",
    r"For symmetric invertible $A$ and $w = x + A^{-1} B y$, "
    r"$\begin{bmatrix} x \\ y \end{bmatrix}^\top \begin{bmatrix} A & B \\ B^\top & D \end{bmatrix}"
    r"\begin{bmatrix} x \\ y \end{bmatrix} = w^\top A w + y^\top (D - B^\top A^{-1} B) y$.",
    title="The Schur complement",
    source="lem:schur",
    main=True,
)
def schur():
    A, B = Matrix("A", "n", symmetric=True, invertible=True), Matrix("B", "n", "m")
    D, x, y = Matrix("D", "m", symmetric=True), Matrix("x", "n", 1), Matrix("y", "m", 1)
    M, z = Matrix.block([[A, B], [B.T, D]]), Matrix.block([[x], [y]])
    w = x + A.inv() @ B @ y
    return matrix_identity(z.T @ M @ z, w.T @ A @ w + y.T @ (D - B.T @ A.inv() @ B) @ y)


def completion_of_squares(sign):
    A, B, R = Matrix("A", "n"), Matrix("B", "n", "m"), Matrix("R", "m", positive=True)
    P, Q = Matrix("P", "n", symmetric=True), Matrix("Q", "n", symmetric=True)
    x, u = Matrix("x", "n", 1), Matrix("u", "m", 1)
    riccati = A.T @ P + P @ A - P @ B @ R.inv() @ B.T @ P + Q == 0
    rate = 2 * x.T @ P @ (A @ x + B @ u) + x.T @ Q @ x + u.T @ R @ u
    v = u + sign * R.inv() @ B.T @ P @ x
    return matrix_identity(rate, v.T @ R @ v, given=riccati)


SQUARES = r"$\tfrac{d}{dt} x^\top P x + x^\top Q x + u^\top R u = v^\top R v$"


@claim(
    "lqr.as-printed",
    SQUARES + r" with $v = u - R^{-1} B^\top P x$, if $P$ solves the Riccati equation.",
    title="The LQR completion of squares, as printed",
    source="eq:squares",
    main=True,
    finding=Finding(
        title="The LQR feedback has the wrong sign",
        weight="error",
        printed=r"$v = u - R^{-1} B^\top P x$",
        why=r"The cross term on the left is $2 x^\top P B u$, and this $v$ gives its negative.",
        repair=r"$v = u + R^{-1} B^\top P x$",
        consequence="Setting $v = 0$ as printed gives positive feedback.",
        repaired_by=["lqr"],
    ),
)
def lqr_as_printed():
    return completion_of_squares(-1)


@claim(
    "lqr",
    SQUARES + r" with $v = u + R^{-1} B^\top P x$, if $P$ solves the Riccati equation.",
    title="The LQR completion of squares",
    source="eq:squares",
)
def lqr():
    return completion_of_squares(+1)


@claim(
    "bounded-real",
    r"The norm $\|C (sI - A)^{-1} B\|_\infty$ of a stable system is the least $\gamma$ for which "
    r"some $P \succeq 0$ has $\begin{bmatrix} A^\top P + P A & P B & C^\top \\ "
    r"B^\top P & -\gamma I & 0 \\ C & 0 & -\gamma I \end{bmatrix} \preceq 0$.",
    title="The bounded-real lemma",
)
def bounded_real():
    return verify.cited("the Kalman-Yakubovich-Popov lemma")


@claim(
    "norm",
    r"$\|1 / (s^2 + s + 1)\|_\infty$ is $1.155$, to the digits shown.",
    title="The norm of a resonant system",
    source="eq:norm",
    rests_on="bounded-real",
    main=True,
)
def norm():
    A, B, C = np.array([[0, 1], [-1, -1]]), np.array([[0], [1]]), np.array([[1, 0]])
    P, gamma, O = cp.Variable((2, 2), symmetric=True), cp.Variable((1, 1)), np.zeros((1, 1))
    M = cp.bmat([[A.T @ P + P @ A, P @ B, C.T], [B.T @ P, -gamma, O], [C, O, -gamma]])
    least = verify.lmi(cp.Problem(cp.Minimize(gamma), [P >> 0, M << 0]))
    return verify.all_of([least, verify.printed("1.155", least.values["objective"], name="norm")])
