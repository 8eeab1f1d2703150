"""The least t that each frequency allows, in floats.

Along v = (x, u) with iw x = Ax + Bu, P drops out of the LMI, which leaves v*(Q0 + t Q1)v >= 0.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import matrix_balance

from verify.search.convert import Floats, SearchFailed, to_floats
from verify.search.matrices.lmi.kyp.reading import Kyp

Complex = NDArray[np.complex128]

_PER_DECADE, _PEAKS, _ZOOMS = 12, 6, 14


class Response:
    """A, B and Q0 are for the states divided by `scales`, which are powers of two."""

    def __init__(self, kyp: Kyp) -> None:
        H, Q1, n = to_floats(kyp.H), to_floats(kyp.Q1), kyp.H.nrows()
        if Q1[:n].any():
            raise SearchFailed("the objective weighs the states")
        self.scales: Floats = matrix_balance(H[:, :n], permute=False, separate=True)[1][0]
        every = np.append(self.scales, np.ones(len(Q1) - n))
        self.A, self.B = np.hsplit(H * every / self.scales[:, None], [n])
        self.Q0 = to_floats(kyp.Q0) * every * every[:, None]
        weighed = Q1[n:].any(axis=1)
        self._weighed, self._others = np.flatnonzero(weighed), np.flatnonzero(~weighed)
        self._whitening = np.linalg.inv(np.linalg.cholesky(Q1[n:, n:][np.ix_(weighed, weighed)])).T

    def at(self, frequencies: Floats) -> tuple[Floats, Complex]:
        """For each, the least t, and a basis of the v with v*Q1 v = 1; the first needs that t."""
        n, inputs = self.B.shape
        finite = np.isfinite(frequencies)
        V = np.zeros((len(frequencies), n + inputs, inputs), dtype=complex)
        shifted = 1j * frequencies[finite, None, None] * np.eye(n) - self.A
        V[finite, :n], V[:, n:] = np.linalg.solve(shifted, self.B[None]), np.eye(inputs)
        V, free = V[..., self._weighed] @ self._whitening, V[..., self._others]
        if len(self._others):
            seen = free.conj().mT @ self.Q0
            V = V - free @ np.linalg.solve(seen @ free, seen @ V)
        values, vectors = np.linalg.eigh(V.conj().mT @ self.Q0 @ V)
        return -values[:, 0], V @ vectors

    def frequencies(self) -> Floats:
        """A grid that holds 0, infinity, and the tops of the highest peaks."""
        poles = np.linalg.eigvals(self.A)
        if not np.abs(poles).min() > 0:
            raise SearchFailed("the system has a pole at 0")
        low, high = np.log10(np.abs(poles).min()) - 3, np.log10(np.abs(poles).max()) + 3
        spread = np.logspace(low, high, int(_PER_DECADE * (high - low)))
        resonant = poles[poles.imag > 0]
        beside = resonant.imag + np.outer([-1, -0.3, 0, 0.3, 1], resonant.real)
        grid = np.unique([0, *spread, *np.abs(beside).ravel()])
        t = self.at(grid)[0]
        peaks = 1 + np.flatnonzero((t[1:-1] >= t[:-2]) & (t[1:-1] >= t[2:]))
        highest = peaks[np.argsort(-t[peaks])[:_PEAKS]]
        tops = [self._top(grid[at - 1], grid[at + 1]) for at in highest]
        return np.array([0, np.inf, *tops, *grid[1:]])

    def _top(self, low: float, high: float) -> float:
        for _ in range(_ZOOMS):
            grid = np.linspace(low, high, 9)
            best = 1 + int(self.at(grid[1:-1])[0].argmax())
            low, high = grid[best - 1], grid[best + 1]
        return (low + high) / 2
