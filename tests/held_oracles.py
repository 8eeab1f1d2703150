"""A held loop on many modes, in floats and the rod's own units. It shares no code with verify."""

import json
from fractions import Fraction
from functools import cache

import numpy as np
from scipy.linalg import expm

from tests.certificates import entries


def number(statement, name, default=0):
    return float(Fraction(statement.get(name, default)))


def floats(matrix):
    return np.array(entries(matrix), dtype=float)


def flow_and_reset(statement, c=0.0, kept=60):
    """For the state (modes of w, xi, u), with f = c w. The reset starts from that less u."""
    A, B_y, B_u, C = (floats(statement["controller"][name]) for name in ("A", "B", "B_u", "C"))
    length, a = number(statement, "length", np.pi), number(statement, "diffusivity", 1)
    n, size = np.arange(kept), kept + len(A)
    at_zero = np.sqrt(np.where(n, 2, 1) / length)
    flow = np.zeros((size + 1, size + 1))
    flow[n, n] = number(statement, "q") + c - a * (n * np.pi / length) ** 2
    flow[n, -1] = a * at_zero * (-1.0) ** n
    # Half of the last mode sums the alternating series to third order.
    flow[kept:-1] = np.hstack([B_y * np.append(at_zero[:-1], at_zero[-1] / 2), A, B_u])
    return flow, np.vstack([np.eye(size), np.append(np.zeros(kept), C)])


def multipliers(statement, gaps, c=0.0, kept=60):
    """Of the map over these gaps between samples, one after another."""
    flow, reset = flow_and_reset(statement, c, kept)
    whole = np.eye(len(flow) - 1)
    for gap in gaps:
        whole = expm(flow * gap)[:-1] @ reset @ whole
    return np.linalg.eigvals(whole) if np.isfinite(whole).all() else np.array([np.inf])


def fails(statement, h):
    """Whether some linear f, and some pattern of samples that h covers, decays too slowly."""
    return _fails(json.dumps(statement), h)


@cache
def _fails(text, h):
    statement, patterns = json.loads(text), [[h]]
    if statement["spacing"] == "at most":
        patterns += [[h * share] for share in (0.8, 0.6, 0.5, 0.3, 0.1, 0.01)] + [[h, h / 4]]
    sigma, decay = number(statement, "sigma"), number(statement, "decay")
    return any(
        abs(multipliers(statement, gaps, c, 30)).max() > np.exp(-decay * sum(gaps))
        for gaps in patterns
        for c in {0, -sigma, sigma, -sigma / 2, sigma / 2}
    )


def judge(statement, proved, results):
    """Whether a certificate of the kind `held_controller` states the truth."""
    h, (lower, upper) = number(statement, "sampling"), results["sampling"].values()
    if not proved:
        return fails(statement, h) and float(lower) <= 0
    every = [statement["controller"], *statement.get("roundings", [])]
    stable = not any(fails(statement | {"controller": each}, h) for each in every)
    return stable and (upper == "inf" or fails(statement, float(Fraction(upper))))
