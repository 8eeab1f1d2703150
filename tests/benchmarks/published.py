"""Published limits of LMIs: python -m tests.benchmarks.published

Each LMI is restated from the mathematics in its authors' public script. The status is 1 if a
bracket is not proved, or is not where it was found before.
"""

import runpy
import sys
import time
from fractions import Fraction
from pathlib import Path

import cvxpy as cp
import numpy as np
import sympy as sp

import verify
from verify import exact

R = sp.Rational


def point_control(alpha):
    """Selivanov and Fridman, Automatica 96, Proposition 1: the decay rate."""
    a, L, r, late, width = 10, -10, R(1, 20), R(1, 50), R(1, 10)
    G, S1, S2, R1, R2, p1, p2 = (
        cp.Variable(name=x) for x in ["G", "S1", "S2", "R1", "R2", "p1", "p2"]
    )
    near, far, growth = exact(sp.exp(-r)), exact(sp.exp(-r - late)), exact(a + alpha)
    first = S1 - near * R1 + 2 * growth * p1 + 1 - exact(sp.pi**2 / 4) * (2 * p1 - p2)
    Phi = verify.symmetric(
        [
            [first, 1 - p1 + growth * p2, near * R1, L * p1, 0, L * p1],
            [exact(r**2) * R1 + exact(late**2) * R2 - 2 * p2, 0, L * p2, 0, L * p2],
            [near * (S2 - R1 - S1) - far * R2, far * (R2 - G), far * G, 0],
            [2 * far * (G - R2) - 1, far * (R2 - G), 0],
            [-far * (R2 + S2), 0],
            [-exact(sp.pi**2 / (4 * width**2)) * p2],
        ]
    )
    park = verify.symmetric([[R2, G], [R2]])
    return [Phi << 0, p2 <= 2 * p1, park >> 0, S1 >= 0, S2 >= 0, R1 >= 0]


def boundary_observer(h):
    """Selivanov and Fridman, IEEE TAC 2018, Remark 6: the sampling period."""
    A = exact(sp.diag(25 - sp.pi**2 / 4, 25 - 9 * sp.pi**2 / 4))
    P, W = (cp.Variable((2, 2), symmetric=True, name=name) for name in "PW")
    P2, YC = (
        cp.Variable((2, 2), name="P2"),
        cp.Variable((2, 1), name="Y") @ exact([[sp.sqrt(2)] * 2]),
    )
    loop = P2.T @ A - YC
    Upsilon = verify.symmetric(
        [
            [loop + loop.T + 2 * P, P - P2.T + loop.T / 2, -YC],
            [exact(h**2 * sp.exp(2 * h)) * W - (P2 + P2.T) / 2, -YC / 2],
            [-exact(sp.pi**2 / 4) * W],
        ]
    )
    return [P >> 0, W >> 0, Upsilon << 0]


def sampled_rod():
    """Selivanov and Fridman, CDC 2026, with the enclosures of the design as data."""
    N = 8
    design = verify.design(q="0.4", sigma="0.1", modes=N)
    gamma, X, K, L = (exact(design.values[name]) for name in ("gamma", "X", "K", "L"))
    sigma, ends = exact("0.1"), [sp.sqrt(min(n + 1, 2) / sp.pi) for n in range(N)]
    C, B = exact([ends]), exact([[(-1) ** n * end] for n, end in enumerate(ends)])
    z, e, f, dz, de, sz, se, zeta = np.split(np.eye(7 * N + 1), range(N, 7 * N + 1, N))
    u, F = -K @ (z + e + dz + de), gamma * sigma * f
    A = exact(sp.diag(*(R(2, 5) - n**2 for n in range(N))))
    z_rate = A @ z + B @ u + F
    e_rate = A @ e + gamma * sigma * X @ (z + e) - L @ (C @ e - zeta) - F

    def build(h):
        Psi = u.T @ u + sigma / gamma * (z.T @ z) - f.T @ F - zeta.T @ zeta / gamma**2
        positive = []
        for state, rate, delta, s in ((z, z_rate, dz, sz), (e, e_rate, de, se)):
            P, W = (cp.Variable((N, N), symmetric=True, name=name) for name in "PW")
            half = state.T @ P @ rate + exact(h) * (s.T @ W @ rate)
            Psi += half + half.T - s.T @ W @ s - exact(sp.pi**2 / 4) * (delta.T @ W @ delta)
            positive += [P >> 0, W >> 0]
        return [*positive, Psi << 0]

    return build


def feedback(system, alpha=None):
    """From the worked audit. With a decay rate, it is the sampled controller."""
    example = runpy.run_path(Path(__file__).parents[2] / "docs/examples/derivative_feedback.py")
    return lambda h: example["conditions"](*example[system], h, R(alpha or 0), alpha is not None)


ROWS = [
    ("three integrators", feedback("THREE"), "2.529", "3", ("2.5295", "2.5296")),
    ("the same, sampled", feedback("THREE", "0.001"), "1.436", "2", ("1.4367", "1.4368")),
    ("four integrators", feedback("FOUR"), "0.169", "0.2", ("0.1695", "0.1696")),
    ("the same, sampled", feedback("FOUR", "0.01"), "0.1", "0.2", ("0.1009", "0.1010")),
    ("Furuta pendulum", feedback("FURUTA", "0"), "0.104", "0.2", ("0.1044", "0.1045")),
    ("Automatica 96", point_control, "0.5", "0.6", ("0.541", "0.543")),
    ("TAC 2018", boundary_observer, "0.04", "0.06", ("0.048", "0.0482")),
    ("CDC 2026", sampled_rod(), "0.1314", "0.1316", ("0.1314", "0.1316")),
]


def is_reproduced(name, build, holds, fails, expected):
    start = time.process_time()
    result = verify.lmi_limit(build, holds, fails, strict=True, digits=2 if "CDC" in name else 5)
    found = result.values.get("limit", result.reason)
    print(f"| {name} | {found} | {time.process_time() - start:.1f} |", flush=True)
    checked = all(verify.check(certificate).verdict for certificate in result.certificates)
    return checked and result.proved and found in verify.Enclosure(*map(Fraction, expected))


if __name__ == "__main__":
    outcomes = [is_reproduced(*row) for row in ROWS]
    sys.exit(0 if all(outcomes) else 1)
