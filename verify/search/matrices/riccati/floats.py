"""The Riccati equation and its closed loop's Lyapunov equation, in floating point."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import inv, lapack, schur

from verify.search.convert import Floats, SearchFailed

Powers = NDArray[np.int64]

_MOST_STEPS = 25


class FloatEquation:
    """Works in states scaled by powers of two; what goes in and comes out is not scaled."""

    def __init__(self, A: Floats, G: Floats, Q: Floats, *, balanced: bool) -> None:
        powers = _balancing(A, G, Q) if balanced else np.zeros(len(A), dtype=np.int64)
        self.unscaled = A, G, Q
        self._similar, self._congruent = powers - powers[:, None], powers + powers[:, None]
        self.hamiltonian = _hamiltonian(
            np.ldexp(A, self._similar), np.ldexp(G, -self._congruent), np.ldexp(Q, self._congruent)
        )

    def solution(self) -> Floats:
        """From the ordered Schur form of the Hamiltonian."""
        A, _, Q = self.unscaled
        n = len(A)
        if not Q.any() and np.linalg.eigvals(A).real.max() < 0:
            return np.zeros((n, n))
        _, U, stable = schur(finite(self.hamiltonian), sort="lhp")
        if stable != n:
            raise SearchFailed("the Hamiltonian has eigenvalues on or near the imaginary axis")
        X = np.linalg.solve(U[:n, :n].T, U[n:, :n].T)
        return finite(np.ldexp((X + X.T) / 2, -self._congruent))

    def rough_solution(self) -> Floats:
        """From the matrix sign function: less robust than the Schur form, and far quicker."""
        Z, n = finite(self.hamiltonian), len(self.hamiltonian) // 2
        for _ in range(_MOST_STEPS):
            inverse = inv(Z, check_finite=False)
            scale = np.sqrt(np.linalg.norm(inverse) / np.linalg.norm(Z))
            Z, previous = finite((Z * scale + inverse / scale) / 2), Z
            if np.linalg.norm(Z - previous) < 1e-7 * np.linalg.norm(Z):
                Z += np.eye(2 * n)
                orthogonal, triangle = np.linalg.qr(Z[:, n:])
                X = np.linalg.solve(triangle, -orthogonal.T @ Z[:, :n])
                return finite(np.ldexp((X + X.T) / 2, -self._congruent))
        raise SearchFailed("the Hamiltonian has eigenvalues on or near the imaginary axis")

    def closed_loop(self, Ac: Floats) -> "ClosedLoop":
        return ClosedLoop(np.ldexp(Ac, self._similar), self._congruent)


class ClosedLoop:
    """One Schur form serves every Lyapunov equation of a stable matrix."""

    def __init__(self, scaled: Floats, congruent: Powers) -> None:
        self._T, self._U = schur(finite(scaled))
        self._congruent = congruent
        if not self._T.diagonal().max() < 0:
            raise SearchFailed("the candidate's closed loop is not stable")

    def lyapunov(self, N: Floats) -> Floats:
        """The symmetric D with Ac'D + D Ac + N = 0."""
        T, U = self._T, self._U
        Y, scale, _ = lapack.dtrsyl(T, T, U.T @ np.ldexp(N, self._congruent) @ U, trana="T")
        D = U @ Y @ U.T / -scale
        return finite(np.ldexp((D + D.T) / 2, -self._congruent))


def finite(M: Floats) -> Floats:
    if not np.isfinite(M).all():
        raise SearchFailed("the numbers left the range of floating point")
    return M


def _hamiltonian(A: Floats, G: Floats, Q: Floats) -> Floats:
    return np.block([[A, -G], [-Q, -A.T]])


def _balancing(A: Floats, G: Floats, Q: Floats) -> Powers:
    """The nearest scaling to LAPACK's that keeps the Hamiltonian's structure."""
    sizes = np.abs(_hamiltonian(A, G, Q))
    np.fill_diagonal(sizes, 0)
    powers = np.log2(lapack.dgebal(sizes, scale=1, permute=0)[3])
    return np.rint((powers[: len(A)] - powers[len(A) :]) / 2).astype(np.int64)
