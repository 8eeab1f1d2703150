"""Seeded Riccati equations for the benchmarks, as the arguments of scipy's solvers."""

import numpy as np
from scipy.linalg import block_diag


def dense(n, m, *, dense_R=False, scale=1.0, shift=0.0, seed=0):
    """A's eigenvalues fill the disc of radius `scale` about `shift`."""
    draw = np.random.default_rng(seed)
    A, B, C = draw.normal(size=(3, n, n))
    D = draw.normal(size=(m, m))
    R = np.eye(m) + (D @ D.T / m if dense_R else 0)
    return A * scale / np.sqrt(n) + shift * np.eye(n), B[:, :m].copy(), C @ C.T, R


def flutter(seed=0):
    """A made-up aircraft of order 55, laid out like CAREX's example 2.9.

    It has 22 lightly damped modes, one of them unstable, two stiff actuators and five filters that
    no input reaches. The entries run from 1e-2 to 1e7, and Q = C'C has rank 5 but for rounding.
    """
    draw = np.random.default_rng(seed)
    speeds = np.append(np.geomspace(14, 300, 21), 0.09)
    dampings = speeds * np.append(-0.005, draw.uniform(0.02, 0.2, 21))
    modes = [[[-d, -w], [w, -d]] for d, w in zip(dampings, speeds, strict=True)]
    actuator = [[0, 1, 0], [0, 0, 1], [-8e5, -6e4, -1e3]]
    A = block_diag(*modes, -5, actuator, actuator, [[0, -0.3], [1, -1]], -20, -20)
    A[:45, 45:53] = draw.normal(size=(45, 8)) * [1e4, 50, 0.5, 2e3, 30, 0.2, 0, 5]
    A[47, 53] = A[50, 54] = -1.6e7
    B = np.zeros((55, 2))
    B[47, 0] = B[50, 1] = 8e5
    C = np.zeros((5, 55))
    C[:, :45] = draw.normal(size=(5, 45)) * 10.0 ** draw.uniform(-2, 0, 45)
    C *= np.array([[1e-2], [1], [1], [1e-3], [1e-1]])
    return A, B, C.T @ C, np.eye(2)
