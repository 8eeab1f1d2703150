"""The paper's Riccati equations solved in mpmath alone, to check the algebra a second time."""

from functools import cache
from typing import Any

import mpmath

# (q, sigma, N): the paper's example, and a point near the edge of feasibility.
PLANTS = (("0.1", "0.2", 3), ("0.1", "0.193", 2))
_GUARD_DIGITS = 20


@cache
def solved(q: str, sigma: str, N: int, digits: int) -> dict[str, Any]:
    """The plant, gamma, X and Z, with arbitrary values for the gains and the signals."""
    mp = mpmath.mp.clone()
    mp.dps = digits + _GUARD_DIGITS
    I, s = mp.eye(N), mp.mpf(sigma)
    d = mp.sqrt(mp.mpf(q) + s)
    gamma = (mp.digamma(N + d) - mp.digamma(N - d)) / (mp.pi * d)
    A = mp.diag([mp.mpf(q) - n**2 for n in range(N)])
    C = mp.matrix([[mp.sqrt((2 if n else 1) / mp.pi) for n in range(N)]])
    B = mp.matrix([(-1) ** n * C[0, n] for n in range(N)])
    X = _stabilizing(A, B @ B.T - gamma * s * I, s / gamma * I)
    Z = _stabilizing(A.T, C.T @ C - gamma * s * I, s / gamma * I)
    shapes = dict.fromkeys("LzeF", (N, 1)) | {"K": (1, N)}
    shapes |= dict.fromkeys(("zeta", "u", "z_tail", "f_tail", "tail_rate"), (1, 1))
    signals = {name: _arbitrary(mp, seed, *shapes[name]) for seed, name in enumerate(shapes)}
    return {"I": I, "A": A, "B": B, "C": C, "X": X, "Z": Z, "gamma": gamma, "sigma": s} | signals


def root(P: Any) -> Any:
    """The positive square root of a positive definite matrix."""
    values, Q = P.ctx.eigsy(P)
    return Q @ P.ctx.diag(values.apply(P.ctx.sqrt)) @ Q.T


def eigenvalues(P: Any) -> list[Any]:
    """Of a symmetric matrix, from the least."""
    return sorted(P.ctx.eigsy(P, eigvals_only=True))


def _stabilizing(A: Any, G: Any, Q: Any) -> Any:
    """X A + A'X - X G X + Q = 0, by Newton's iteration for the sign of the Hamiltonian."""
    mp, N = A.ctx, A.rows
    bands = [zip(a.tolist(), b.tolist(), strict=True) for a, b in ((A, -G), (-Q, -A.T))]
    W = mp.matrix([left + right for band in bands for left, right in band])
    for _ in range(100):
        W, before = (W + W**-1) / 2, W
        if mp.mnorm(W - before, 1) ** 2 < mp.eps:
            break
    # The stable subspace, spanned by [I; X], is the kernel of sign + I.
    X = -(W[:N, N:] ** -1) @ (W[:N, :N] + mp.eye(N))
    return (X + X.T) / 2


def _arbitrary(mp: Any, seed: int, rows: int, columns: int) -> Any:
    return mp.matrix([[mp.sin(1 + 7 * seed + i + j) for j in range(columns)] for i in range(rows)])
