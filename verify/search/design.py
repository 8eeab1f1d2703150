"""Witnesses for and against the conditions of Theorem 1, and a quick guess at the answer."""

import numpy as np
from flint import arb_mat, ctx

from verify.checker.balls import diagonal, working_precision
from verify.checker.certificate import Json
from verify.checker.design import alternating, design_poles, gramian, squared_loop
from verify.checker.errors import NotProved
from verify.checker.gain import Plant
from verify.checker.rod import input_column
from verify.search.convert import SearchFailed, balls_json, to_floats
from verify.search.definite import find_factor, find_sign
from verify.search.square_root import square_root

# Up to this order, enclosures are made as tight as the precision allows; it costs little.
_SMALL = 32


def design_witness(plant: Plant) -> Json:
    gamma, poles = plant.gamma(), design_poles(plant)
    sharp = len(poles) <= _SMALL or ctx.prec > 128
    witness: Json = {}
    if plant.sigma == 0:
        if poles[-1].is_zero():
            return witness
        X_inverse = gramian(poles)
    else:
        sigma = plant.rod.rate(plant.sigma)
        M = squared_loop(poles, sigma, gamma)
        if not (sign := find_sign(M)).positive:
            return {"against_square": sign.witness}
        T = square_root(M, rounds=ctx.prec // 40 if sharp else 1)
        witness["root"] = balls_json(T, ctx.prec - 8 if sharp else 96)
        witness["root_factor"] = find_factor(T, "the root of M")
        X_inverse = (T - diagonal(poles)) * (gamma / sigma)
    shift = alternating(len(poles)) * gamma
    conditions = {"inverse": X_inverse, "plus": X_inverse + shift, "minus": X_inverse - shift}
    for name, matrix in conditions.items():
        if name == "inverse":
            sign = find_sign(matrix, sharp=sharp, digits=16)
        else:
            sign = find_sign(matrix, digits=10 if sharp else 5)
        if not sign.positive:
            return witness | {f"against_{name}": sign.witness}
        witness[name] = sign.witness
    return witness


def seems_feasible(plant: Plant) -> bool:
    """A guess in floats, to steer a search. It decides nothing."""
    try:
        with working_precision(128):
            gamma, poles = float(plant.gamma()), to_floats(arb_mat([design_poles(plant)]))[0]
            sigma = float(plant.rod.rate(plant.sigma))
            B = to_floats(input_column(len(poles)))
        M = np.diag(poles**2 - sigma**2) + sigma / gamma * B @ B.T
        basis, roots, _ = np.linalg.svd(np.linalg.cholesky(M))
        gap = basis * roots @ basis.T - np.diag(poles)
        for sign in (1, -1):
            np.linalg.cholesky(gap + sign * sigma * np.diag((-1.0) ** np.arange(len(poles))))
    except (np.linalg.LinAlgError, NotProved, SearchFailed, OverflowError, ZeroDivisionError):
        return False
    return True
