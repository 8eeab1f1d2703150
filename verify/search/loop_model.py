"""A given controller and the rod's first modes, in floats and in well-scaled coordinates."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg
from flint import arb_mat, fmpq

from verify.checker.certificate import Json
from verify.checker.controller import Loop, normalised
from verify.checker.fields import Fields
from verify.search.convert import Floats, balls_json, to_floats

# A design at its very edge has one pole far left of the rest, which must be split off.
_WIDE_GAP = 30


@dataclass(frozen=True)
class Model:
    """The normalised controller, with the decay rate added, in the witness's `basis`."""

    loop: Loop
    basis: Json
    balls: tuple[arb_mat, arb_mat, arb_mat]
    A: Floats
    B: Floats
    C: Floats

    @classmethod
    def of(cls, loop: Loop) -> "Model":
        T, r = float(loop.rod.rate(fmpq(1))), float(loop.rod.stretch())
        S = _basis(to_floats(loop.A) * T, to_floats(loop.B) * T, to_floats(loop.C) * r)
        sizes = np.abs(S).max(axis=1)
        bits = 56 + int(np.log2(sizes.max()) - np.log2(np.abs(S).max(axis=0).min()))
        bits += int(np.log2(sizes.max()) - np.log2(sizes.min()))
        plain = np.count_nonzero(S) == len(S)
        basis = balls_json(arb_mat(S.tolist()), (bits - 52) if plain else bits)
        balls = normalised(loop, arb_mat(Fields({"S": basis}, "basis").matrix("S")))
        return cls(loop, basis, balls, *map(to_floats, balls))

    @property
    def order(self) -> int:
        return len(self.A)

    def rate(self, value: fmpq) -> float:
        return float(self.loop.rod.rate(value))

    def least_modes(self, sigma: fmpq) -> int:
        """The least M with M^2 > q + sigma, and a little room."""
        growth = max(self.rate(self.loop.q + self.loop.decay + sigma), 0)
        return int(min(np.sqrt(growth) * 1.001, 1e9)) + 1

    def closed(self, modes: int, weights: Floats | float = 1.0) -> Floats:
        """F, with f = 0. The output takes each mode with its weight."""
        n = np.arange(modes)
        c = np.sqrt(np.where(n, 2, 1) / np.pi)
        poles = self.rate(self.loop.q + self.loop.decay) - n**2
        drive, sense = np.outer(c * (-1.0) ** n, self.C), np.outer(self.B, c * weights)
        return np.block([[np.diag(poles), drive], [sense, self.A]])


def _basis(A: Floats, B: Floats, C: Floats) -> Floats:
    system = np.block([[A, B], [C, np.zeros((1, 1))]])
    scales = _balancing(system)
    system = system * scales / scales[:, None]
    split = _fast_and_slow(system[:-1, :-1])
    if split is None:
        return np.diag(scales[:-1])
    turn = scipy.linalg.block_diag(split, 1)
    return scales[:-1, None] * split * _balancing(np.linalg.solve(turn, system @ turn))[:-1]


def _fast_and_slow(A: Floats) -> Floats | None:
    """Bases of the two invariant subspaces, if the eigenvalues' sizes have a wide gap."""
    sizes = np.maximum(np.sort(np.abs(np.linalg.eigvals(A))), 1)
    if len(A) == 1 or (gaps := sizes[1:] / sizes[:-1]).max() < _WIDE_GAP:
        return None
    middle = sizes[gaps.argmax()] * np.sqrt(gaps.max())

    def is_fast(real: float, imaginary: float) -> bool:
        return bool(np.hypot(real, imaginary) > middle)

    _, right, fast = scipy.linalg.schur(A, sort=is_fast)
    _, left, _ = scipy.linalg.schur(A.T, sort=is_fast)
    # Householder's complement stays near the user's own coordinates, which suit the slow states.
    return np.hstack([right[:, :fast], np.linalg.qr(left[:, :fast], "complete")[0][:, fast:]])


def _balancing(system: Floats) -> Floats:
    """Powers of two that even out each state's row and column. y and u keep their scale."""
    size, scales = np.abs(system), np.ones(len(system))
    np.fill_diagonal(size, 0)
    for _ in range(60):
        before = scales.copy()
        for i in range(len(size) - 1):
            # The floor stops a state that is all but cut off from being scaled without end.
            ratio = (size[i].sum() + 0.01) / (size[:, i].sum() + 0.01)
            factor = np.exp2(np.trunc(np.log2(ratio) / 2))
            size[i] /= factor
            size[:, i] *= factor
            scales[i] *= factor
        if (before == scales).all():
            break
    return scales
