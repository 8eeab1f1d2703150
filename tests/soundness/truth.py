"""Is what a certificate states true? Judged by other means than the checker's, and no witness."""

import json
from fractions import Fraction
from functools import cache

import cvxpy as cp
import mpmath as mp
import numpy as np
import sympy as sp

from tests import held_oracles, oracles
from tests.certificates import entries, scaled
from tests.soundness import symbolic_truth
from tests.soundness.matrix_truth import discrete_solution, rational_instances

# What a floating-point solver cannot tell from zero.
BLUR = 1e-6


@cache
def _solved(oracle, statement):
    return oracle(json.loads(statement))


def solved(oracle, statement):
    """Most changes leave the statement as it was."""
    return _solved(oracle, json.dumps(statement))


def is_true(certificate):
    judge = JUDGES[certificate["kind"]]
    with mp.workdps(60):
        return judge(
            certificate["statement"], certificate["verdict"] == "proved", certificate["results"]
        )


def inside(stated, value, slack=1e-45):
    lower, upper = (
        mp.mpf(end) if "inf" in end else oracles.real(end)
        for end in (stated["lower"], stated["upper"])
    )
    return lower - slack <= value <= upper + slack


def definite(statement, proved, _):
    relation = statement["relation"]
    M = sp.Matrix(entries(statement["matrix"])) * (1 if ">" in relation else -1)
    return proved == (M.is_positive_semidefinite if "=" in relation else M.is_positive_definite)


def gain(statement, proved, results):
    return proved and inside(results["gamma"], oracles.gamma(statement))


def conditions(statement, proved, results):
    found = solved(oracles.theorem1, statement)
    if isinstance(found, str):
        return not proved
    for name, stated in results.items():
        cells = [stated] if name == "gamma" else [cell for row in stated for cell in row]
        values = [found[name]] if name == "gamma" else list(found[name])
        if not all(map(inside, cells, values)):
            return False
    if "sampling" not in statement:
        return proved
    margin = solved(oracles.theorem2_margin, statement)
    return margin > -BLUR if proved else margin < BLUR


def limit(statement, proved, results):
    name = statement["parameter"]
    beyond = statement[name] - 1 if name == "modes" else statement["fails_at"]
    ends = [statement[name]] + ([] if name == "modes" else [beyond])
    return (
        proved
        and conditions(statement, True, {})
        and conditions(statement | {name: beyond}, False, {})
        and all(inside(results["limit"], oracles.real(end)) for end in ends)
    )


def held_loop(statement, proved, results):
    radius = oracles.period_map_radius(statement, 1 if statement["innovation"][0] == "y" else -1)
    return not proved and radius > 1 and inside(results["multiplier"], radius)


def controller(statement, proved, results):
    def unstable(matrices, c):
        A, B, C = (np.array(entries(matrices[name]), dtype=float) for name in "ABC")
        length = float(Fraction(statement.get("length", np.pi)))
        growth = float(Fraction(statement["q"]) + Fraction(statement.get("decay", 0))) + c
        shifted = A + float(Fraction(statement.get("decay", 0))) * np.eye(len(A))
        diffusivity = float(Fraction(statement.get("diffusivity", 1)))
        return oracles.rightmost_pole(shifted, B, C, growth, length, diffusivity, kept=100) > 0

    def broken(matrices, sigma):
        return any(unstable(matrices, sign * float(Fraction(sigma))) for sign in (-1, 0, 1))

    if not proved:
        return broken(statement["controller"], statement["sigma"])
    every = [statement["controller"], *statement.get("roundings", [])]
    if within := Fraction(statement.get("within", 0)):
        every += [
            each | {"C": scaled(each["C"], 1 + e)} for each in every for e in (within, -within)
        ]
    return not any(broken(matrices, statement["sigma"]) for matrices in every)


def riccati(statement, proved, results):
    given = {name: sp.Matrix(entries(matrix)) for name, matrix in statement.items()}
    n = given["A"].rows
    A, Q, E = given["A"], given["Q"], given.get("E", sp.eye(n))
    if "G" in given:
        G = given["G"]
    else:
        B = given["B"]
        S, inverse = given.get("S", 0 * B), given.get("R", sp.eye(B.cols)).inv()
        A, G, Q = A - B * inverse * S.T, B * inverse * B.T, Q - S * inverse * S.T
    reduced = (A * E.inv(), G, E.inv().T * Q * E.inv())
    try:
        X = oracles.stabilizing(
            *(mp.matrix([list(map(oracles.real, row)) for row in M.tolist()]) for M in reduced)
        )
    except ZeroDivisionError:
        X = None
    if X is None or mp.norm(X) > 1e20:
        return not proved
    return proved and inside(results["trace"], sum(X[i, i] for i in range(n)))


def lmi(statement, proved, results):
    c = np.array([float(Fraction(entry)) for entry in statement["objective"]])
    x, margin = cp.Variable(len(c)), cp.Variable()
    fixed = [x[0] == 1, margin <= 1, cp.abs(x) <= 1e4]
    fixed += [
        x[k] == float(Fraction(value)) for k, value in enumerate(statement.get("point", []), 1)
    ]
    for block in statement["blocks"]:
        F = np.zeros((len(c), block["order"], block["order"]))
        for k, i, j, value in block["terms"]:
            F[k, i - 1, j - 1] = F[k, j - 1, i - 1] = F[k, i - 1, j - 1] + float(Fraction(value))
        value = sum(x[k] * F[k] for k in range(len(c)))
        fixed.append(
            value == 0 if block["relation"] == "=" else value >> margin * np.eye(len(F[0]))
        )
    widest = cp.Problem(cp.Maximize(margin), fixed).solve(solver=cp.CLARABEL)
    if not proved:
        return widest < BLUR
    sense = cp.Minimize if statement["sense"] == "minimize" else cp.Maximize
    best = cp.Problem(sense(c @ x), [*fixed, margin == -1e-9]).solve(solver=cp.CLARABEL)
    best = best if abs(best) < 1e3 else best * np.inf  # held back by the box alone
    return widest > -BLUR and ("point" in statement or inside(results["objective"], best, 1e-4))


def real_lmi(statement, proved, results):
    # A range states no optimum.
    results = results or {"objective": {"lower": "-inf", "upper": "inf"}}
    return all(lmi(each, proved, results) for each in rational_instances(statement))


def discrete_riccati(statement, proved, results):
    X = discrete_solution(statement)
    return not proved if X is None else proved and inside(results["trace"], X.trace(), 1e-8)


JUDGES = {
    **symbolic_truth.JUDGES,
    "definite": definite,
    "gain": gain,
    "design": conditions,
    "sampling": conditions,
    "limit": limit,
    "held_loop": held_loop,
    "controller": controller,
    "held_controller": held_oracles.judge,
    "riccati": riccati,
    "lmi": lmi,
    "real_lmi": real_lmi,
    "discrete_riccati": discrete_riccati,
}
