"""The five numbers in the scripts for Selivanov and Fridman, Automatica 98 (2018), 269-276."""

import cvxpy as cp
import sympy as sp

import verify
from verify import exact


def matrix(*rows):
    return sp.Matrix([[sp.Rational(entry) for entry in row.split()] for row in rows])


def chain(gains):
    """n integrators. Row i of the second matrix is the gain on derivative i, times C A^i."""
    n = len(gains.split())
    return sp.Matrix(n, n, lambda i, j: int(j == i + 1)), sp.eye(n)[:, -1], sp.diag(*matrix(gains))


THREE, FOUR = chain("-0.0002 -0.06 -0.342"), chain("-0.0208 -0.32 -1.18 -0.7")
FURUTA = (
    matrix("0 1 0 0", "37.377 -0.515 0 0.142", "0 0 0 1", "-8.228 0.113 0 -0.173"),
    matrix("0", "-35.42", "0", "43.28"),
    matrix("1.2826 0 0.0013 0", "0 0.1209 0 0.0086"),
)


def conditions(A, B, K, h, alpha, sampled):
    """Theorem 1; or, if the control is sampled, Theorem 2."""
    r, D = K.rows - 1, A + B * sp.ones(1, K.rows) * K
    P = cp.Variable(A.shape, symmetric=True, name="P")
    R, W = cp.Variable(r + 1, name="R"), cp.Variable(r + 1, name="W")
    # Each derivative's weight on the rate of the state, and the errors that these weights bound.
    weights = [exact((i * h / 2) ** 2) * R[i] for i in range(r + 1)]
    errors = [exact(sp.exp(-2 * alpha * i * h)) * R[i] for i in range(1, r + 1)]
    if sampled:
        weights = [
            w + exact(h**2 * sp.exp(2 * alpha * i * h)) * W[i] for i, w in enumerate(weights)
        ]
        errors += [exact(sp.pi**2 / 4 * sp.exp(-2 * alpha * h)) * W[i] for i in range(r + 1)]
    corner = exact(D.T) @ P + P @ exact(D) + exact(2 * alpha) * P
    corner += sum(weights[i] * exact(A.T * K[i, :].T * K[i, :] * A) for i in range(r))
    inputs, H = B * sp.ones(1, len(errors)), weights[r]
    M = verify.symmetric(
        [
            [corner, P @ exact(inputs), H * exact((K[r, :] * D).T)],
            ["*", -cp.diag(cp.hstack(errors)), H * exact((K[r, :] * inputs).T)],
            ["*", "*", -H],
        ]
    )
    return [P >> 0, M << 0]


def published(name, printed, system, alpha="0", sampled=False):
    @verify.claim(name, f"The LMIs are feasible at h = {printed}, and fail a little later.")
    def largest_h():
        def build(h):
            return conditions(*system, h, sp.Rational(alpha), sampled)

        return verify.lmi_limit(build, printed, 2 * sp.Rational(printed), strict=True)

    return largest_h


three_delayed = published("three.delayed", "2.529", THREE)
three_sampled = published("three.sampled", "1.436", THREE, alpha="0.001", sampled=True)
four_delayed = published("four.delayed", "0.169", FOUR)
four_sampled = published("four.sampled", "0.1", FOUR, alpha="0.01", sampled=True)
furuta = published("furuta.sampled", "0.104", FURUTA, sampled=True)
