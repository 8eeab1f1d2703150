"""The discrete Riccati equation and its closed loop's Lyapunov equation, in floating point."""

from contextlib import suppress

import numpy as np
from numpy.linalg import norm, solve
from scipy.linalg import solve_discrete_are

from verify.search.convert import Floats, SearchFailed
from verify.search.matrices.riccati.floats import finite

_MOST_STEPS = 60


def solution(A: Floats, B: Floats, Q: Floats, R: Floats, S: Floats) -> tuple[Floats, ...]:
    """X, its closed loop and its residual. Doubling is far quicker than scipy, and less robust."""

    def about(X: Floats) -> tuple[Floats, Floats]:
        cross = B.T @ X @ A + S.T
        K = solve(R + B.T @ X @ B, cross)
        return A - B @ K, A.T @ X @ A - X - cross.T @ K + Q

    def refined(X: Floats) -> tuple[Floats, ...]:
        X = X + stein(*about(X))
        return X, *about(X)

    with suppress(SearchFailed, np.linalg.LinAlgError):
        Ac, N = about(0 * A)
        return refined(_doubled(Ac, B @ solve(R, B.T), N))
    try:
        return refined(solve_discrete_are(A, B, (Q + Q.T) / 2, R, s=S))
    except ValueError as error:
        raise SearchFailed("floating point finds no stabilizing solution") from error


def stein(Ac: Floats, N: Floats) -> Floats:
    """The symmetric D with D - Ac'D Ac = N, for a stable Ac."""
    for _ in range(_MOST_STEPS):
        if norm(Ac) < 1e-9:
            return (N + N.T) / 2
        N, Ac = finite(N + Ac.T @ N @ Ac), finite(Ac @ Ac)
    raise SearchFailed("the candidate's closed loop is not stable")


def _doubled(A: Floats, G: Floats, X: Floats) -> Floats:
    """The structure-preserving doubling algorithm, for X = A'X (I + GX)^-1 A + Q from X = Q."""
    for _ in range(_MOST_STEPS):
        if norm(A) < 1e-9:
            return (X + X.T) / 2
        inverse = np.linalg.inv(np.eye(len(A)) + G @ X)
        closed = inverse @ A
        A, G, X = finite(A @ closed), G + A @ inverse @ G @ A.T, finite(X + A.T @ X @ closed)
    raise SearchFailed("the doubling algorithm does not converge")
