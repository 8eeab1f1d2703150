"""The matrix of Theorem 2, copied from the paper. Its derivation is in theorem2.py."""

from typing import Any

import sympy as sp

from proofs_checks.model.closed_loop import Loop
from verify import Matrix

# Of z, e, F/(gamma sigma), zeta, delta_z, delta_e and the two rows of the Schur complement.
SIZES = ("N", "N", "N", 1, "N", "N", "N", "N")
P_z, P_e, W_z, W_e = (Matrix(name, "N", positive=True) for name in ("P_z", "P_e", "W_z", "W_e"))
h = sp.Symbol("h", positive=True)


def printed_Psi(
    p: Loop, P_z: Matrix = P_z, P_e: Matrix = P_e, W_z: Matrix = W_z, W_e: Matrix = W_e, h: Any = h
) -> list[list[Matrix]]:
    I, A, B, C, X, K, L, gamma, sigma = p.I, p.A, p.B, p.C, p.X, p.K, p.L, p.gamma, p.sigma
    A_e = A - L @ C + gamma * sigma * X
    upper = {
        (1, 1): P_z @ (A - B @ K) + (A - B @ K).T @ P_z + K.T @ K + sigma / gamma * I,
        (1, 2): -P_z @ B @ K + gamma * sigma * X @ P_e + K.T @ K,
        (1, 3): gamma * sigma * P_z,
        (1, 5): K.T @ K - P_z @ B @ K,
        (1, 6): K.T @ K - P_z @ B @ K,
        (1, 7): h * (A - B @ K).T @ W_z,
        (1, 8): h * gamma * sigma * X @ W_e,
        (2, 2): P_e @ A_e + A_e.T @ P_e + K.T @ K,
        (2, 3): -gamma * sigma * P_e,
        (2, 4): P_e @ L,
        (2, 5): K.T @ K,
        (2, 6): K.T @ K,
        (2, 7): -h * K.T @ B.T @ W_z,
        (2, 8): h * A_e.T @ W_e,
        (3, 3): -gamma * sigma * I,
        (3, 7): h * gamma * sigma * W_z,
        (3, 8): -h * gamma * sigma * W_e,
        (4, 4): -(gamma**-2) * Matrix.identity(1),
        (4, 8): h * L.T @ W_e,
        (5, 5): -(sp.pi**2) / 4 * W_z + K.T @ K,
        (5, 6): K.T @ K,
        (5, 7): -h * K.T @ B.T @ W_z,
        (6, 6): -(sp.pi**2) / 4 * W_e + K.T @ K,
        (6, 7): -h * K.T @ B.T @ W_z,
        (7, 7): -W_z,
        (8, 8): -W_e,
    }

    def block(i: int, j: int) -> Matrix:
        zero = Matrix.zero(SIZES[i - 1], SIZES[j - 1])
        return upper.get((i, j), zero) if i <= j else block(j, i).T

    return [[block(i, j) for j in range(1, 9)] for i in range(1, 9)]


def part(Psi: list[list[Matrix]], *kept: int) -> Matrix:
    """These block rows and columns, counted from 1."""
    return Matrix.block([[Psi[i - 1][j - 1] for j in kept] for i in kept])


def selectors(sizes: tuple[Any, ...]) -> list[Matrix]:
    """The block rows of the identity: each picks one part out of a stacked vector."""
    return [
        Matrix.block(
            [[Matrix.identity(m) if i == j else Matrix.zero(m, n) for j, n in enumerate(sizes)]]
        )
        for i, m in enumerate(sizes)
    ]
