"""Primal-dual steps for: minimize c'x with F(x) > 0, from a start that need not be feasible.

Mehrotra's predictor and corrector with the Nesterov-Todd scaling. The slack is S = F(x) + excess D,
where D makes up what the start lacks; the first full step takes the excess to 0.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from verify.search.convert import Floats, SearchFailed
from verify.search.matrices.lmi.sparse.schur import Factor, Schur
from verify.search.matrices.lmi.sparse.system import Stacks, System

_MOST_REFINEMENTS = 8
_LEAST_EXCESS = 1e-20
_LANCZOS_FROM, _LANCZOS_STEPS = 120, 20


@dataclass(frozen=True)
class Iterate:
    """R S R' = diag(lam) and Z = R' diag(lam) R. x[0] is 1, and g[k] is <Fk, Z>."""

    system: System
    x: Floats
    excess: float
    R: Stacks
    lam: Stacks
    Z: Stacks
    g: Floats
    factor: Factor

    @property
    def gap(self) -> float:
        return float(sum(np.vdot(lam, lam) for lam in self.lam))

    @property
    def mu(self) -> float:
        return self.gap / sum(lam.size for lam in self.lam)

    def scaled(self, S: Stacks) -> Stacks:
        """Exactly symmetric: `unscaled` would magnify a skew part of the rounding."""
        products = (R @ stack @ R.mT for R, stack in zip(self.R, S, strict=True))
        return [(product + product.mT) / 2 for product in products]

    def unscaled(self, Z: Stacks) -> Stacks:
        return [R.mT @ stack @ R for R, stack in zip(self.R, Z, strict=True)]

    def distance(self, residual: Floats) -> float:
        """The size of `least_change(residual)`, as a share of Z's distance from the boundary."""
        least = min(lam.min() for lam in self.lam)
        return float(np.linalg.norm(self.factor.T @ residual[1:]) / least)

    def least_change(self, residual: Floats) -> tuple[Floats, Stacks]:
        """dx, with dx[0] = 0, and dS = R F(dx) R' such that <R Fk R', dS> = residual[k].

        Where the factor is rough, it is the preconditioner of conjugate gradients.
        """
        T, left = self.factor.T, residual[1:]
        seen = T @ left
        dx = direction = np.append(0, seen @ T)
        dS = change = self.scaled(self.system.at(dx))
        size = float(seen @ seen)
        enough = min(1e-4 * self.mu, 1e-4 * size)
        if self.factor.error**2 * size <= enough:
            return dx, dS
        dx, dS = 0 * dx, [0 * stack for stack in dS]
        for _ in range(_MOST_REFINEMENTS):
            step = size / float(sum(np.vdot(stack, stack) for stack in change))
            dx, dS = dx + step * direction, _sum(dS, step, change)
            left = left - step * self.system.pairing(self.unscaled(change))[1:]
            seen, earlier = T @ left, size
            if (size := float(seen @ seen)) <= enough:
                break
            direction = np.append(0, seen @ T) + size / earlier * direction
            change = self.scaled(self.system.at(direction))
        return dx, dS


def iterates(system: System, c: Floats, least_gap: float) -> Iterator[Iterate]:
    """Until floats run out of digits: then it raises SearchFailed or LinAlgError.

    Steps aim no lower than `least_gap`, relative to c'x. There they only restore feasibility.
    """
    schur, x, excess = Schur(system), np.eye(1, len(c))[0], 1.0
    slack, dual = _start(system, c)
    D = _sum(_diagonals(slack), -1, system.at(x))
    roots = _diagonals([np.sqrt(values) for values in dual])
    while not 0 < excess < _LEAST_EXCESS:
        S = _sum(system.at(x), excess, D) if excess else system.at(x)
        R, lam = map(list, zip(*map(_scaling, roots, S), strict=True))
        halves = [r * np.sqrt(values)[..., None] for r, values in zip(R, lam, strict=True)]
        Z, W = [half.mT @ half for half in halves], [r.mT @ r for r in R]
        iterate = Iterate(system, x, excess, R, lam, Z, system.pairing(Z), schur.factor(R, W))
        yield iterate
        dx, primal, scaled_dual = _step(iterate, c, D, least_gap)
        x, excess = x + primal * dx, excess * (1 - primal)
        roots = [np.linalg.cholesky(new).mT @ r for new, r in zip(scaled_dual, R, strict=True)]
    raise SearchFailed("the feasible set has no interior that floats can see")


def _scaling(root: Floats, S: Floats) -> tuple[Floats, Floats]:
    """R and lam, for Z = root' root."""
    squares, U = np.linalg.eigh(root @ S @ root.mT)
    if not (squares > 0).all():
        raise SearchFailed("the steps have run out of digits")
    return (U / squares[:, None] ** 0.25).mT @ root, np.sqrt(squares)


def _step(iterate: Iterate, c: Floats, D: Stacks, least_gap: float) -> tuple[Floats, float, Stacks]:
    """The change of x, the share of it to take, and the next scaled Z."""
    system, lam = iterate.system, iterate.lam
    centre = _diagonals(lam)
    pull, repair = -c, None
    if iterate.excess:
        repair = [-iterate.excess * stack for stack in iterate.scaled(D)]
        pull = pull - system.pairing(iterate.unscaled(repair))

    def direction(right: Floats) -> tuple[Floats, Stacks]:
        dx, dS = iterate.least_change(right)
        return dx, _sum(dS, 1, repair) if repair else dS

    _, dS = direction(pull)
    dZ = [-L - S for L, S in zip(centre, dS, strict=True)]
    least, most = _extremes(lam, dS)
    primal, dual = _reach(least, 1), _reach(-1 - most, 1)
    pairs = zip(_sum(centre, primal, dS), _sum(centre, dual, dZ), strict=True)
    predicted = abs(float(sum(np.vdot(S, Z) for S, Z in pairs))) / iterate.gap
    shortest = min(primal, dual)
    floor = min(1.0, least_gap * abs(float(c @ iterate.x)) / iterate.gap)
    target = iterate.mu * np.clip(predicted ** max(1.0, 3 * shortest**2), floor, 1)
    aims = []
    for values, S, Z in zip(lam, dS, dZ, strict=True):
        product = S @ Z
        aim = (product + product.mT) / -(values[:, :, None] + values[:, None, :])
        np.einsum("bii->bi", aim)[:] += target / values
        aims.append(aim)
    dx, dS = direction(pull + system.pairing(iterate.unscaled(aims)))
    dZ = [aim - L - S for aim, L, S in zip(aims, centre, dS, strict=True)]
    share = 0.87 + 0.12 * shortest
    primal, dual = (_reach(_extremes(lam, change)[0], share) for change in (dS, dZ))
    return dx, primal, _sum(centre, dual, dZ)


def _reach(least: float, share: float) -> float:
    """That share of the way to the boundary, and at most a full step."""
    return 1.0 if least >= -share else -share / least


def _extremes(lam: Stacks, changes: Stacks) -> tuple[float, float]:
    """The least and the greatest eigenvalue of the changes, relative to diag(lam)."""
    found: list[Floats] = []
    for values, change in zip(lam, changes, strict=True):
        roots = 1 / np.sqrt(values)
        H = change * roots[:, :, None] * roots[:, None, :]
        small = values.shape[1] < _LANCZOS_FROM
        found += [_eigenvalues(H).ravel()] if small else map(_lanczos, H)
    values = np.concatenate(found)
    return float(values.min()), float(values.max())


def _eigenvalues(H: Floats) -> Floats:
    return np.asarray(np.linalg.eigvalsh(H), dtype=float)


def _lanczos(H: Floats) -> Floats:
    """Estimates of the two extreme eigenvalues, which err outwards."""
    basis = np.empty((_LANCZOS_STEPS, len(H)))
    images = np.empty_like(basis)
    v = np.sin(np.arange(1.0, len(H) + 1) ** 2)
    for at in range(_LANCZOS_STEPS):
        for _ in range(2):
            v = v - (basis[:at] @ v) @ basis[:at]
        basis[at] = v / np.sqrt(v @ v)
        v = images[at] = H @ basis[at]
    values, vectors = np.linalg.eigh(images @ basis.T)
    ends, ritz = values[[0, -1]], vectors[:, [0, -1]].T
    errors = np.linalg.norm(ritz @ images - ends[:, None] * (ritz @ basis), axis=1)
    # A small residual may also mean that the basis has broken down.
    if not (1e-10 < errors.max() < 0.1 * np.abs(ends).max()):
        return _eigenvalues(H)
    return ends + errors * [-1, 1]


def _start(system: System, c: Floats) -> tuple[Stacks, Stacks]:
    """The diagonals of S and Z: large multiples of I, once rows and unknowns are balanced."""
    rows = [np.ones((terms.count, terms.order)) for terms in system.groups]
    for _ in range(4):
        sizes, lengths = _balanced(system, rows)
        for terms, size, d in zip(system.groups, sizes, rows, strict=True):
            largest = np.zeros_like(d)
            for index in (terms.i, terms.j):
                np.maximum.at(largest, (terms.block, index), size / lengths[terms.k])
            d /= np.sqrt(np.where(largest > 0, largest, 1))
    _, lengths = _balanced(system, rows)
    slack = 1e3 * (lengths[0] or 1)
    dual = 10 * (np.linalg.norm(c[1:] / lengths[1:]) or 1)
    return [slack / d**2 for d in rows], [dual * d**2 for d in rows]


def _balanced(system: System, rows: Stacks) -> tuple[list[Floats], Floats]:
    """With the rows so scaled: the size of each term, and the length of each Fk."""
    sizes, squares = [], np.zeros(system.length)
    for terms, d in zip(system.groups, rows, strict=True):
        sizes.append(np.abs(terms.value) * d[terms.block, terms.i] * d[terms.block, terms.j])
        squares += np.bincount(terms.k, sizes[-1] ** 2, system.length)
    return sizes, np.sqrt(squares)


def _diagonals(lam: Stacks) -> Stacks:
    return [values[..., None] * np.eye(values.shape[1]) for values in lam]


def _sum(first: Stacks, factor: float, second: Stacks) -> Stacks:
    return [a + factor * b for a, b in zip(first, second, strict=True)]
