"""The longest delay that the Bessel-Legendre LMIs allow in x' = A x + Ad x(t - h)."""

import cvxpy as cp
import numpy as np
import sympy as sp

import verify
from verify import Matrix, all_of, exact, matrix_identity, matrix_inequality

A, Ad, n = exact([[-2, 0], [0, "-0.9"]]), exact([[-1, 0], [-1, -1]]), 2


def bessel(vectors, weight):
    return sum((2 * k + 1) * each.T @ weight @ each for k, each in enumerate(vectors))


def forms(now, past, moments, rate, h, P, S, R, stack):
    """z, gain and loss, in cvxpy or in letters. dV/dt is the gain less an integral >= the loss."""
    # By parts, the Legendre moments of x give those of its rate.
    rates = [now - (-1) ** k * past for k in range(len(moments) + 1)]
    for k in range(len(rates)):
        rates[k] -= sum((2 * i + 1) * (1 - (-1) ** (k + i)) * moments[i] for i in range(k))
    z = stack([[now], *([h * each] for each in moments)])
    z_rate = stack([[rate], *([each] for each in rates[:-1])])
    gain = z.T @ P @ z_rate + z_rate.T @ P @ z + now.T @ S @ now - past.T @ S @ past
    return z, gain + h**2 * (rate.T @ R @ rate), bessel(rates, R)


def derivation(order):
    """For every size, h > 0 and smooth x. A lower order only drops squares from the bounds."""
    (t, s), h = sp.symbols("t s", real=True), sp.Symbol("h", positive=True)
    x, window, along = Matrix.function("x", "n"), (s, t - h, t), (s - t + h) / h
    blocks = range(order + 1)
    P = Matrix.block([[Matrix(f"P{i}{j}", "n") for j in blocks] for i in blocks])
    S, R = (Matrix(name, "n", positive=True) for name in "SR")
    moments = [(sp.legendre(k, 2 * along - 1) * x(s)).integral(window) / h for k in range(order)]
    z, gain, loss = forms(x(t), x(t - h), moments, x(t, 1), h, P, S, R, Matrix.block)
    size, speed = (x(s).T @ S @ x(s)).integral(window), h * x(s, 1).T @ R @ x(s, 1)
    V = z.T @ P @ z + size + (h * along * speed).integral(window)
    yield matrix_identity(V.diff(t), gain - speed.integral(window))
    if order == 4:
        yield matrix_inequality(speed.integral(window), ">=", loss)
        yield matrix_inequality(size, ">=", h * bessel(moments, S))


def conditions(h, order):
    P = cp.Variable((n * (order + 1),) * 2, symmetric=True, name="P")
    S, R = (cp.Variable((n, n), symmetric=True, name=name) for name in "SR")
    now, past, *moments = np.split(np.eye(n * (order + 2)), order + 2)
    _, gain, loss = forms(now, past, moments, A @ now + Ad @ past, exact(h), P, S, R, cp.bmat)
    # The bound on the integral of x'Sx lets P itself be indefinite.
    floor = bessel(np.split(np.eye(n * (order + 1)), order + 1)[1:], S)
    return [exact(h) * P + floor >> 0, S >> 0, R >> 0, gain - loss << 0]


def largest_delay(order, holds, fails, digits):
    steps = f"The rate of V at order {order}" + ", and both integral inequalities" * (order == 4)
    verify.claim(f"V{order}", steps)(lambda: all_of(derivation(order)))
    build, limit = lambda h: conditions(h, order), f"Order {order} holds at {holds}, then fails"
    bracket = verify.claim(f"order{order}", limit, rests_on=[f"V{order}", "V4"])
    bracket(lambda: verify.lmi_limit(build, holds, fails, strict=True, digits=digits))


largest_delay(0, "4.47", "4.5", digits=7)  # Jensen's inequality
largest_delay(1, "6.059324", "6.06", digits=7)  # Seuret and Gouaisbaut's Wirtinger-based one
largest_delay(2, "6.16", "6.2", digits=5)
largest_delay(3, "6.172", "6.2", digits=5)
largest_delay(4, "6.17258", "6.1726", digits=6)  # the system is stable up to h = 6.172581...


@verify.claim("range", "Order 1 holds for every delay from 0.1 to 6", rests_on=["V1", "V4"])
def every_delay():
    return verify.lmi_range(lambda h: conditions(h, 1), "0.1", 6, strict=True)
