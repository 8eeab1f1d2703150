"""Primal-dual steps in floats for: minimize c'y with S = F0 + y1 F1 + ... + ym Fm > 0.

Mehrotra's predictor and corrector with the Nesterov-Todd scaling. S stays feasible throughout;
the dual Z becomes feasible on the way, if it can. Blocks of one order are stacked in one array.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from verify.search.convert import Floats

Stacks = list[Floats]

_MOST_STEPS = 40
_TO_BOUNDARY = 0.95
# Steps go on while rounding is this small beside the least eigenvalue and the least pivot.
_NOISE = 1e-2
_EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True)
class Iterate:
    """R S R' = diag(lam) and Z = R' diag(lam) R. Q T has the columns R Fk R', packed."""

    y: Floats
    R: Stacks
    lam: Stacks
    Q: Floats
    T: Floats

    @property
    def gap(self) -> float:
        return float(sum((lam**2).sum() for lam in self.lam))

    @property
    def mu(self) -> float:
        return self.gap / sum(lam.size for lam in self.lam)

    def whitened(self, c: Floats) -> Floats:
        return _linalg().solve_triangular(self.T, c, trans="T", check_finite=False)

    def correction(self, residual: Floats) -> Stacks:
        """The least scaled dZ with <Fk, dZ> = residual[k]."""
        return unpacked(self.Q @ self.whitened(residual), self.lam)

    def is_dual_feasible(self, c: Floats) -> bool:
        """Whether Z is still well inside the cone once its equations are met."""
        shortfall = self.whitened(c) - self.Q.T @ packed(diagonals(self.lam))
        return _reach(self.lam, unpacked(self.Q @ shortfall, self.lam)) > 1.1


def iterates(F: Stacks, c: Floats, R: Stacks, lam: Stacks, patience: float) -> Iterator[Iterate]:
    """From y = 0 and Z = R' diag(lam) R, for as long as floats can be believed.

    While Z is infeasible, a step aims to keep the share `patience` of the gap: otherwise the gap
    can close as fast as Z nears its equations, and Z never meets them.
    """
    y, Z = np.zeros(len(c)), diagonals(lam)
    sizes = [np.abs(stack) for stack in F]
    for _ in range(_MOST_STEPS):
        iterate = scaled(F, sizes, y, R, Z)
        if iterate is None:
            return
        yield iterate
        y, Z = _step(iterate, c, patience)
        R = iterate.R


def scaled(F: Stacks, sizes: Stacks, y: Floats, R: Stacks, Z: Stacks) -> Iterate | None:
    """The iterate at y and R' Z R; None if rounding would drown it."""
    x = np.concatenate([[1.0], y])
    scalings, lams, columns = [], [], []
    for stack, size, old, dual in zip(F, sizes, R, Z, strict=True):
        try:
            L = np.linalg.cholesky(old @ np.tensordot(x, stack, 1) @ old.mT)
            K = np.linalg.cholesky(dual)
            U, lam, _ = np.linalg.svd(K.mT @ L)
        except np.linalg.LinAlgError:
            return None
        new = (K @ U).mT @ old / np.sqrt(lam)[..., None]
        noise = (np.abs(new) @ np.tensordot(np.abs(x), size, 1) * np.abs(new)).sum(-1)
        if not (_EPSILON * noise < _NOISE * lam).all():
            return None
        scalings.append(new)
        lams.append(lam)
        columns.append(new @ stack[1:] @ new.mT)
    Q, T = _linalg().qr(packed(columns).T, mode="economic", overwrite_a=True, check_finite=False)
    conditioning = _linalg().lapack.dtrcon(T / np.abs(T).max(axis=0))[0]
    return Iterate(y, scalings, lams, Q, T) if conditioning > _EPSILON / _NOISE else None


def _step(iterate: Iterate, c: Floats, patience: float) -> tuple[Floats, Stacks]:
    lam, Q = iterate.lam, iterate.Q
    centre = packed(diagonals(lam))
    shortfall = iterate.whitened(c) - Q.T @ centre

    def direction(total: Floats) -> tuple[Floats, Stacks, Stacks]:
        w = Q.T @ total - shortfall
        change = Q @ w
        return w, unpacked(change, lam), unpacked(total - change, lam)

    _, dS, dZ = direction(-centre)
    primal, dual = min(1.0, _reach(lam, dS)), min(1.0, _reach(lam, dZ))
    predicted = float((centre + primal * packed(dS)) @ (centre + dual * packed(dZ))) / iterate.gap
    shortest = min(primal, dual)
    least = patience if shortfall @ shortfall > 1e-4 * iterate.mu else 0.0
    target = iterate.mu * np.clip(abs(predicted) ** max(1.0, 3 * shortest**2), least, 1)
    totals = []
    for values, square, S, Z in zip(lam, diagonals([v**2 for v in lam]), dS, dZ, strict=True):
        right = 2 * (target * np.eye(values.shape[1]) - square) - S @ Z - Z @ S
        totals.append(right / (values[:, :, None] + values[:, None, :]))
    w, dS, dZ = direction(packed(totals))
    share = _TO_BOUNDARY - 0.1 * (1 - shortest)
    primal, dual = min(1, share * _reach(lam, dS)), min(1, share * _reach(lam, dZ))
    y = iterate.y + primal * _linalg().solve_triangular(iterate.T, w, check_finite=False)
    return y, [Z + dual * change for Z, change in zip(diagonals(lam), dZ, strict=True)]


def _reach(lam: Stacks, changes: Stacks) -> float:
    """The step along `changes` at which diag(lam) leaves the cone."""
    least = min(
        np.linalg.eigvalsh(change / np.sqrt(values[:, :, None] * values[:, None, :])).min()
        for values, change in zip(lam, changes, strict=True)
    )
    return float(-1 / least) if least < 0 else np.inf


def diagonals(lam: Stacks) -> Stacks:
    return [values[..., None] * np.eye(values.shape[1]) for values in lam]


def packed(stacks: Stacks) -> Floats:
    """The upper triangles in one vector, weighted so that dot products are those of matrices."""
    parts = []
    for stack in stacks:
        i, j, weights = _triangle(stack.shape[-1])
        parts.append((stack[..., i, j] * weights).reshape(*stack.shape[:-3], -1))
    return np.concatenate(parts, axis=-1)


def unpacked(vector: Floats, like: Stacks) -> Stacks:
    stacks, start = [], 0
    for count, order in (values.shape for values in like):
        i, j, weights = _triangle(order)
        stack, end = np.empty((count, order, order)), start + count * len(i)
        stack[:, i, j] = stack[:, j, i] = vector[start:end].reshape(count, -1) / weights
        stacks.append(stack)
        start = end
    return stacks


def _linalg() -> ModuleType:
    """scipy is slow to load, and the sparse search does without it."""
    return import_module("scipy.linalg")


@cache
def _triangle(order: int) -> tuple[NDArray[np.intp], NDArray[np.intp], Floats]:
    i, j = np.triu_indices(order)
    return i, j, np.where(i == j, 1, np.sqrt(2))
