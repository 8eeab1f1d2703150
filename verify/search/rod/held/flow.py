"""The flow of dS/dtheta = S F + F'S + S G S + Q, by doubling, which stiff modes do not upset."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg

from verify.search.convert import Floats, SearchFailed

_MOST_DOUBLINGS = 70


class Escapes(SearchFailed):
    """The flow, or its repetition, has no bounded solution."""


@dataclass(frozen=True)
class Step:
    """The map from S to Q + A'S (I - G S)^-1 A."""

    A: Floats
    G: Floats
    Q: Floats

    def __call__(self, S: Floats) -> Floats:
        return _symmetric(self.Q + self.A.T @ S @ _resolvent(self.G, S) @ self.A)

    def after(self, first: "Step") -> "Step":
        K = _resolvent(self.G, first.Q)
        return Step(
            first.A @ K @ self.A,
            _symmetric(first.G + first.A @ K @ self.G @ first.A.T),
            _symmetric(self.Q + self.A.T @ first.Q @ K @ self.A),
        )

    def fixed_point(self) -> Floats:
        """The least one: where repeating the step leads from 0."""
        step = self
        for _ in range(_MOST_DOUBLINGS):
            if np.abs(step.A).max() < 1e-9:
                return step.Q
            step = step.after(step)
        raise Escapes("the loop does not settle")


@dataclass(frozen=True)
class Flow:
    """The checker's F, G, Q and R, in floats."""

    F: Floats
    G: Floats
    Q: Floats
    R: Floats

    @property
    def weights(self) -> Floats:
        """Errors grow with a state's speed, and so does the margin that it can afford."""
        return np.diag(1 + np.abs(np.diag(self.F)))

    def with_margin(self, margin: float) -> "Flow":
        return replace(self, G=self.G + margin * self.weights, Q=self.Q + margin * self.weights)

    def step(self, time: float) -> Step:
        order, H = len(self.F), np.block([[-self.F, -self.G], [self.Q, self.F.T]])
        doublings = max(0, int(np.log2(np.linalg.norm(H, 1) * time)) + 2)
        whole = scipy.linalg.expm(H * (time / 2**doublings))
        A = np.linalg.inv(whole[:order, :order])
        step = Step(A, -A @ whole[:order, order:], whole[order:, :order] @ A)
        for _ in range(doublings):
            step = step.after(step)
        return step

    def with_reset(self, step: Step) -> Step:
        """The map from P to R'S R, where `step` makes S from diag(P, 0)."""
        return Step(step.A[:-1] @ self.R, step.G[:-1, :-1], self.R.T @ step.Q @ self.R)

    def periodic_storage(self, time: float) -> Floats:
        """The least P that a period and its reset bring back to itself."""
        return self.with_reset(self.step(time)).fixed_point()


def _resolvent(G: Floats, S: Floats) -> Floats:
    product = G @ S
    if not np.isfinite(product).all():
        raise Escapes("the flow leaves the range of floating point")
    # The trace bounds these eigenvalues, which are not negative, at far less cost.
    if not 0 <= product.trace() < 1 and np.linalg.eigvals(product).real.max() >= 1:
        raise Escapes("the flow escapes to infinity")
    return np.linalg.inv(np.eye(len(S)) - product).astype(float)


def _symmetric(M: Floats) -> Floats:
    return (M + M.T) / 2
