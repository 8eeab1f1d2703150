"""How long a delay do the Bessel-Legendre LMIs allow in x' = A x + Ad x(t - h)?

Order 0 is Jensen's inequality, and order 1 the Wirtinger-based one (Seuret and Gouaisbaut).
The system is stable up to h = acos(-0.9) / sqrt(0.19) = 6.172581...
"""

import cvxpy as cp
import numpy as np

import verify
from verify import exact

A, Ad = exact([[-2, 0], [0, "-0.9"]]), exact([[-1, 0], [-1, -1]])
n = 2


def conditions(h, order):
    """V = z'Pz + int x'Sx + h int int x.'Rx., where z holds x and h times its Legendre moments."""
    P = cp.Variable((n * (order + 1),) * 2, symmetric=True, name="P")
    S, R = (cp.Variable((n, n), symmetric=True, name=name) for name in "SR")
    # V' is bounded by a quadratic form in x(t), x(t - h) and the moments.
    now, past, *moments = np.split(np.eye(n * (order + 2)), order + 2)
    rate, h = A @ now + Ad @ past, exact(h)

    def moment_of_rate(k):
        lower = sum((2 * i + 1) * (1 - (-1) ** (k + i)) * moments[i] for i in range(k))
        return now - (-1) ** k * past - lower

    rates = [moment_of_rate(k) for k in range(order + 1)]
    z, z_rate = cp.vstack([now, *(h * each for each in moments)]), cp.vstack([rate, *rates[:-1]])
    form = z.T @ P @ z_rate + z_rate.T @ P @ z + now.T @ S @ now - past.T @ S @ past
    form += h**2 * (rate.T @ R @ rate)
    form -= sum((2 * k + 1) * each.T @ R @ each for k, each in enumerate(rates))
    # Bessel's inequality for the integral of x'Sx lets P itself be indefinite.
    bessel = cp.kron(np.diag([0, *range(1, 2 * order, 2)]), S)
    return [h * P + bessel >> 0, S >> 0, R >> 0, form << 0]


def largest_delay(order, holds, fails, digits):
    @verify.claim(
        f"order{order}", f"The LMI of order {order} holds at h = {holds}, and fails later."
    )
    def bracket():
        return verify.lmi_limit(
            lambda h: conditions(h, order), holds, fails, strict=True, digits=digits
        )

    return bracket


jensen = largest_delay(0, "4.47", "4.5", digits=7)
wirtinger = largest_delay(1, "6.059", "6.1", digits=7)
second = largest_delay(2, "6.16", "6.2", digits=5)
third = largest_delay(3, "6.172", "6.2", digits=5)
fourth = largest_delay(4, "6.17258", "6.1726", digits=6)


@verify.claim("range", "The LMI of order 1 holds for every delay from 0.1 to 6.")
def every_delay():
    return verify.lmi_range(lambda h: conditions(h, 1), "0.1", 6, strict=True)
