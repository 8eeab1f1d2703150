"""Judging discrete Riccati equations and LMIs with real constants, on mpmath and scipy."""

import math
from fractions import Fraction
from itertools import product

import mpmath as mp
import numpy as np
import scipy.linalg

from tests.certificates import entries


def floats(matrix):
    return np.array(entries(matrix), dtype=float)


def discrete_solution(statement):
    """scipy's, if it does solve the equation and stabilize. Its balancing mishandles E."""
    A, B, Q = (floats(statement[name]) for name in "ABQ")
    defaults = {"R": np.eye(B.shape[1]), "S": 0 * B, "E": np.eye(len(A))}
    R, S, E = (floats(statement[x]) if x in statement else defaults[x] for x in "RSE")
    try:
        X = scipy.linalg.solve_discrete_are(A, B, Q, R, E, S, balanced=False)
        K = np.linalg.solve(R + B.T @ X @ B, B.T @ X @ A + S.T)
    except (ValueError, np.linalg.LinAlgError):
        return None
    residual = A.T @ X @ A - E.T @ X @ E - (A.T @ X @ B + S) @ K + Q
    stable = np.abs(scipy.linalg.eigvals(A - B @ K, E)).max() < 1 - 1e-6
    return X if stable and np.abs(residual).max() < 1e-8 and np.abs(X).max() < 1e9 else None


def rational_instances(statement):
    """The LMI in floats, at the corners of its intervals and on a grid over its range."""
    axes = {each["name"]: _grid(each, 2) for each in statement.get("intervals", [])}
    if "range" in statement:
        axes[statement["range"]["name"]] = _grid(statement["range"], 4)
    for chosen in product(*axes.values()):
        values = _constants(statement, dict(zip(axes, chosen, strict=True)))
        blocks = [block | {"terms": _terms(block, values)} for block in statement["blocks"]]
        yield statement | {"blocks": blocks}


def _grid(interval, count):
    return np.linspace(*(float(Fraction(interval[end])) for end in ("lower", "upper")), count)


def _constants(statement, point):
    for each in statement.get("exponentials", []):
        exponent = [[float(_value(term, point)) for term in row] for row in each["rows"]]
        point |= _named(each["name"], scipy.linalg.expm(np.array(exponent)))
    for each in statement.get("solutions", []):
        point |= _named(each["name"], discrete_solution(each["statement"]))
    return [float(_value(term, point)) for term in statement["constants"]]


def _named(name, M):
    return {f"{name}[{i},{j}]": entry for (i, j), entry in np.ndenumerate(M)}


def _value(term, point):
    if isinstance(term, str):
        return mp.mpf(float(Fraction(term)))
    op, *args = term
    if op == "symbol":
        return point[args[0]]
    values = [_value(arg, point) for arg in args]
    several = {"add": sum, "mul": math.prod, "pi": lambda _: mp.pi, "pow": lambda x: x[0] ** x[1]}
    return several[op](values) if op in several else getattr(mp, op)(*values)


def _terms(block, values):
    return block["terms"] + [
        [k, i, j, float(Fraction(number)) * math.prod(values[c - 1] for c in part["times"])]
        for part in block["parts"]
        for k, i, j, number in part["terms"]
    ]
