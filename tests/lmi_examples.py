"""Seeded LMIs of any size, for the tests and the benchmarks."""

import cvxpy as cp
import numpy as np


def max_cut(order, edges=None):
    """An SDPA file: the least sum of y with diag(y) >= L / 4. By default, for a random graph."""
    if edges is None:
        pairs = np.random.default_rng(order).integers(order, size=(3 * order, 2)).tolist()
        edges = sorted({(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]})
    degrees = np.bincount(np.ravel(edges), minlength=order)
    lines = [str(order), "1", str(order), "1 " * order]
    lines += [f"0 1 {i + 1} {j + 1} -0.25" for i, j in edges]
    lines += [f"0 1 {i} {i} {degree / 4}" for i, degree in enumerate(degrees, 1)]
    lines += [f"{i} 1 {i} {i} 1" for i in range(1, order + 1)]
    return "\n".join(lines) + "\n"


def stiff_system(order, inputs):
    """A, B and C with poles from 0.01 to 1,000, half of them resonant; states span 4 decades."""
    random = np.random.default_rng(order)
    modes = -np.diag(np.logspace(-2, 3, order))
    for i in range(0, order - 1, 4):
        modes[i, i + 1] = 10 * modes[i, i]
        modes[i + 1, i] = -modes[i, i + 1]
    T = 10 ** random.uniform(-2, 2, (order, 1)) * random.normal(size=(order, order))
    B, C = random.normal(size=(order, inputs)), random.normal(size=(inputs, order))
    return T @ modes @ np.linalg.inv(T), T @ B, C @ np.linalg.inv(T)


def bounded_real(A, B, C, D=None):
    """Its optimum is the H-infinity norm."""
    D = np.zeros((len(C), B.shape[1])) if D is None else D
    P, gain = cp.Variable(A.shape, symmetric=True), cp.Variable()
    outputs, inputs = (-gain * np.eye(size) for size in D.shape)
    M = cp.bmat([[A.T @ P + P @ A, P @ B, C.T], [B.T @ P, inputs, D.T], [C, D, outputs]])
    return cp.Problem(cp.Minimize(gain), [P >> 0, M << 0])
