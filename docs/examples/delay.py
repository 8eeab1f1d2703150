"""The delays that the Bessel-Legendre LMIs allow in x' = A x + Ad x(t - h), stable up to 6.172581.

Order 0 is Jensen's inequality, and order 1 the Wirtinger-based one (Seuret and Gouaisbaut).
"""

import cvxpy as cp
import numpy as np
import sympy as sp

import verify
from verify import Matrix, exact, matrix_identity, matrix_inequality

A, Ad, n = exact([[-2, 0], [0, "-0.9"]]), exact([[-1, 0], [-1, -1]]), 2


def moments_of_rate(now, past, moments):
    """The Legendre moments of x' over the delay, from those of x."""
    return [
        now - (-1) ** k * past - sum((4 * i + 2) * moments[i] for i in range(k - 1, -1, -2))
        for k in range(len(moments) + 1)
    ]


def bessel(R, moments):
    return sum((2 * k + 1) * each.T @ R @ each for k, each in enumerate(moments))


@verify.claim("functional", "The bounds on V and V' hold at order 4, and so with fewer moments.")
def functional():
    """V = z'Pz + tail, where z holds x and h times its moments. The inequalities take t = h."""
    t, s, h = *sp.symbols("t s", real=True), sp.Symbol("h", positive=True)
    x, S, R = Matrix.function("x", "n"), *(Matrix(name, "n", positive=True) for name in "SR")
    span, size, energy = (s, t - h, t), x(s).T @ S @ x(s), x(s, 1).T @ R @ x(s, 1)

    def legendre(t):
        weighted = (sp.legendre(k, 2 * (s - t) / h + 1) * x(s) for k in range(4))
        moments = [each.integral((s, t - h, t)) / h for each in weighted]
        return moments, moments_of_rate(x(t), x(t - h), moments)

    tail, (moments, rates) = (size + h * (s - t + h) * energy).integral(span), legendre(h)
    ends = x(t).T @ S @ x(t) - x(t - h).T @ S @ x(t - h) + h**2 * x(t, 1).T @ R @ x(t, 1)
    steps = [matrix_identity(h * m.diff(t), rate) for m, rate in zip(*legendre(t), strict=False)]
    steps.append(matrix_identity(tail.diff(t), ends - h * energy.integral(span)))
    steps.append(matrix_inequality(h * energy.integral((s, 0, h)), ">=", bessel(R, rates)))
    steps.append(matrix_inequality(size.integral((s, 0, h)), ">=", h * bessel(S, moments)))
    return verify.all_of(steps)


def conditions(h, order):
    """V > 0 and V' < 0, by those bounds: quadratic forms in x(t), x(t - h) and the moments."""
    P = cp.Variable((n * (order + 1),) * 2, symmetric=True, name="P")
    S, R = (cp.Variable((n, n), symmetric=True, name=name) for name in "SR")
    now, past, *moments = np.split(np.eye(n * (order + 2)), order + 2)
    rate, rates, h = A @ now + Ad @ past, moments_of_rate(now, past, moments), exact(h)
    z, z_rate = cp.vstack([now, *(h * each for each in moments)]), cp.vstack([rate, *rates[:-1]])
    form = z.T @ P @ z_rate + z_rate.T @ P @ z + now.T @ S @ now - past.T @ S @ past
    form += h**2 * (rate.T @ R @ rate) - bessel(R, rates)
    h_times_V = h * P + cp.kron(np.diag([0, *range(1, 2 * order, 2)]), S)
    return [h_times_V >> 0, S >> 0, R >> 0, form << 0]


def largest_delay(order, *start, digits):
    @verify.claim(f"order{order}", f"The LMI of order {order} holds at {start[0]}, and then ends.")
    def bracket():
        return verify.lmi_limit(lambda h: conditions(h, order), *start, strict=True, digits=digits)

    return bracket


jensen = largest_delay(0, "4.47", "4.5", digits=7)
wirtinger = largest_delay(1, "6.059324", "6.06", digits=7)
second = largest_delay(2, "6.16", "6.2", digits=5)
third = largest_delay(3, "6.172", "6.2", digits=5)
fourth = largest_delay(4, "6.17258", "6.1726", digits=6)


@verify.claim("range", "The LMI of order 1 holds for every delay from 0.1 to 6.")
def every_delay():
    return verify.lmi_range(lambda h: conditions(h, 1), "0.1", 6, strict=True)
