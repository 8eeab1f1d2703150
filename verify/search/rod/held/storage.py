"""One P that every gap between samples, up to h, brings below itself.

For each gap that is an LMI in P alone. A barrier method that uses its Kronecker form takes
milliseconds a step, where a general solver would carry a matrix of unknowns for each gap.
"""

import numpy as np
import scipy.linalg

from verify.search.convert import Floats
from verify.search.rod.held.flow import Escapes, Flow, Step

_EVEN_GAPS, _MOST_ROUNDS, _MOST_STEPS = 32, 5, 150
_LENGTHS = 1.5 ** np.arange(4, -40, -1)


def common_storage(flow: Flow, h: float, *, small: bool) -> Floats:
    """Solve on a few gaps, and add those of a finer grid that the answer fails."""
    P, gaps = flow.periodic_storage(h), _gaps(flow, h)
    chosen = {0, *range(len(gaps) - 1, 0, -5)}
    for _ in range(_MOST_ROUNDS):
        few = [gaps[at] for at in sorted(chosen)]
        worst = min(scipy.linalg.eigvalsh(P - gap(P), gap.Q)[0] for gap in few)
        found = _feasible(blocks := _Blocks(few), P, worst - abs(worst) - 1)
        found = _shrunk(blocks, found) if small else found
        failed = {
            at for at, gap in enumerate(gaps) if np.linalg.eigvalsh(found - gap(found))[0] < 0
        }
        if not failed:
            return found
        chosen |= failed
    raise Escapes("no P was found for all gaps")


def _gaps(flow: Flow, h: float) -> list[Step]:
    """Doubling from below the fastest state's time, and then in even steps up to h."""
    halvings = max(1, int(np.log2(flow.weights.max() * h / _EVEN_GAPS)) + 5)
    steps = [flow.step(h / _EVEN_GAPS / 2**halvings)]
    for _ in range(halvings):
        steps.append(steps[-1].after(steps[-1]))
    even = steps[-1]
    for _ in range(_EVEN_GAPS - 1):
        steps.append(even.after(steps[-1]))
    return [flow.with_reset(step) for step in steps]


class _Blocks:
    """For each gap, diag(P - level Q, I) - V'P V > 0, with V = [A, G^(1/2)]. And P > 0."""

    def __init__(self, gaps: list[Step]) -> None:
        order = len(gaps[0].A)
        zero, U = np.zeros((order, order)), np.eye(order, 2 * order)
        V = np.array([np.hstack([gap.A, _root(gap.G)]) for gap in gaps] + [0 * U])
        self.Q = U.T @ np.array([gap.Q for gap in gaps] + [zero]) @ U
        self.constant = np.eye(2 * order) - U.T @ U
        # U'P U - V'P V = X'P Y + Y'P X, in which nothing cancels at a short gap.
        self.X, self.Y = (U + V) / 2, U - V
        self.upper, self.size = np.triu_indices(order), 2 * order * len(V)

    def linear(self, P: Floats, level: float) -> Floats:
        half = _T(self.X) @ P @ self.Y
        return half + _T(half) - level * self.Q

    def derivatives(self, Z: Floats) -> tuple[Floats, Floats]:
        """The gradient and Hessian of -log det, in P's upper entries and the level."""
        (i, j), X, Y, order = self.upper, self.X, self.Y, self.X.shape[1]

        def adjoint(M: Floats) -> Floats:
            half = (X @ M @ _T(Y)).sum(axis=0)
            return np.append(2 * (half + half.T)[i, j], -(M * self.Q).sum())

        mixed = Y @ Z @ _T(X)
        left = np.concatenate([X @ Z @ _T(X), mixed]).reshape(-1, order**2)
        right = np.concatenate([Y @ Z @ _T(Y), mixed]).reshape(-1, order**2)
        tensor = (left.T @ right).reshape((order,) * 4).transpose(1, 2, 3, 0)
        rows = tensor[i, j] + tensor[j, i]
        half = rows[:, i, j] + rows[:, j, i]
        hessian = np.pad(half + half.T, (0, 1))
        hessian[-1] = hessian[:, -1] = -adjoint(Z @ self.Q @ Z)
        return -adjoint(Z), hessian

    def improved(self, P: Floats, level: float, cost: Floats) -> tuple[Floats, float, bool]:
        """A Newton step on cost - log det, and whether it began near the least point.

        `cost` has a term for the level, or else the level is held.
        """
        root = np.linalg.inv(np.linalg.cholesky(self.constant + self.linear(P, level)))
        gradient, hessian = self.derivatives(_T(root) @ root)
        free, direction = len(cost), np.zeros(len(gradient))
        direction[:free] = -np.linalg.solve(hessian[:free, :free], gradient[:free] + cost)
        change = np.zeros_like(P)
        change[self.upper] = direction[:-1]
        change += change.T
        rates = np.linalg.eigvalsh(root @ self.linear(change, direction[-1]) @ _T(root)).ravel()
        lengths = np.append(_LENGTHS[_LENGTHS * rates.min() > -0.95], 0)
        gains = np.log1p(np.outer(lengths, rates)).sum(axis=1) - cost @ direction[:free] * lengths
        length, centred = lengths[gains.argmax()], -(gradient[:free] + cost) @ direction[:free] < 1
        return P + length * change, level + length * direction[-1], bool(centred or length == 0)


def _feasible(blocks: _Blocks, P: Floats, level: float) -> Floats:
    """Raise the level until it passes 1, or is seen to stay below."""
    cost = np.append(np.zeros(len(blocks.upper[0])), -blocks.size / 10 / (1 - level))
    for _ in range(_MOST_STEPS):
        P, level, centred = blocks.improved(P, level, cost)
        if level > 1:
            return P
        if centred:
            # On the central path, this bounds the best level.
            if level - blocks.size / cost[-1] < 1:
                break
            cost *= 5
    raise Escapes("no P serves all gaps")


def _shrunk(blocks: _Blocks, P: Floats) -> Floats:
    """The barrier makes P large, and so its flow hard to follow. This lowers its trace."""
    diagonal = np.eye(len(P))[blocks.upper]
    cost = diagonal * blocks.size / 10 / P.trace()
    for _ in range(_MOST_STEPS):
        P, _, centred = blocks.improved(P, 1, cost)
        if centred:
            if cost[0] * P.trace() > 4 * blocks.size:
                break
            cost *= 5
    return P


def _root(G: Floats) -> Floats:
    values, vectors = np.linalg.eigh(G)
    return vectors * np.sqrt(np.maximum(values, 0))


def _T(stack: Floats) -> Floats:
    return stack.transpose(0, 2, 1)
