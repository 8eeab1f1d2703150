"""Two independent ways to make the rod finite: v' = A v + B u + project(f), w = shapes v."""

from dataclasses import dataclass

import numpy as np

from verify.search.convert import Floats


@dataclass(frozen=True)
class Grid:
    """Equally spaced nodes on [0, length], with the trapezoidal rule."""

    x: Floats
    weights: Floats

    @classmethod
    def of(cls, length: float, intervals: int) -> "Grid":
        weights = np.full(intervals + 1, length / intervals)
        weights[[0, -1]] /= 2
        return cls(np.linspace(0, length, intervals + 1), weights)

    def norm(self, w: Floats) -> Floats:
        return np.sqrt(w**2 @ self.weights)

    def cosines(self, count: int) -> Floats:
        """Columns of eigenfunctions. They are orthonormal under the rule too."""
        n, length = np.arange(count), self.x[-1]
        return np.sqrt(np.where(n, 2, 1) / length) * np.cos(np.outer(self.x, n) * np.pi / length)


@dataclass(frozen=True)
class Discretisation:
    A: Floats
    B: Floats
    shapes: Floats
    project: Floats


def modal(grid: Grid, diffusivity: float, q: float) -> Discretisation:
    """Galerkin's method on half as many cosines as the grid has intervals."""
    shapes = grid.cosines((len(grid.x) - 1) // 2)
    waves = np.arange(shapes.shape[1]) * np.pi / grid.x[-1]
    A = np.diag(q - diffusivity * waves**2)
    return Discretisation(A, diffusivity * shapes[-1], shapes, shapes.T * grid.weights)


def finite_difference(grid: Grid, diffusivity: float, q: float) -> Discretisation:
    """Central differences; a mirrored node beyond each end carries its flux."""
    size, step = len(grid.x), grid.x[1]
    I = np.eye(size)
    second = np.eye(size, k=1) + np.eye(size, k=-1) - 2 * I
    second[0, 1] = second[-1, -2] = 2
    A = diffusivity * second / step**2 + q * I
    return Discretisation(A, 2 * diffusivity / step * I[-1], I, I)


METHODS = {"modal": modal, "finite-difference": finite_difference}
