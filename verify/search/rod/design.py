"""Witnesses for and against the conditions of Theorem 1, and a quick guess at the answer."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from flint import arb, arb_mat, ctx

from verify.checker.balls import diagonal, working_precision
from verify.checker.certificate import Json
from verify.checker.errors import NotProved
from verify.checker.rod.design import alternating, design_poles, gramian, squared_loop
from verify.checker.rod.gain import Plant
from verify.checker.rod.model import input_column
from verify.search.convert import (
    Floats,
    SearchFailed,
    balls_json,
    fixed_point,
    integers_json,
    to_balls,
    to_floats,
)
from verify.search.matrices.cholesky import shifted_cholesky
from verify.search.matrices.definite import find_factor, find_sign, float_factor
from verify.search.matrices.square_root import FloatRoot, square_root

# Up to this order, enclosures are made as tight as the precision allows; it costs little.
_SMALL = 32
# Past this one, the time of the check is worth a witness that only format 2 holds.
_LARGE = 100
# How near to I each factor brings its matrix. X's enclosure comes from `inverse`.
_DIGITS = {"root_factor": 2, "inverse": 13, "plus": 4, "minus": 4}
_TAIL_BITS = 36


def design_witnesses(plant: Plant) -> Iterator[Json]:
    if plant.modes > _SMALL and plant.sigma > 0 and ctx.prec <= 128:
        with suppress(np.linalg.LinAlgError, SearchFailed):
            yield _quick_witness(plant)
    yield _careful_witness(plant)


def _careful_witness(plant: Plant) -> Json:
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
        witness["root"] = balls_json(T, ctx.prec - 8)
        witness["root_factor"] = find_factor(T, "the root of M")
        X_inverse = (T - diagonal(poles)) * (gamma / sigma)
    shift = alternating(len(poles)) * gamma
    conditions = {"inverse": X_inverse, "plus": X_inverse + shift, "minus": X_inverse - shift}
    for name, matrix in conditions.items():
        sign = find_sign(matrix, sharp=sharp and name == "inverse", digits=_DIGITS[name] + 5)
        if not sign.positive:
            return witness | {f"against_{name}": sign.witness}
        witness[name] = sign.witness
    return witness


def _quick_witness(plant: Plant) -> Json:
    """For a large order that is clear of the edge: one exact product, and floats for the rest."""
    poles, sigma, gamma = design_poles(plant), plant.rod.rate(plant.sigma), plant.gamma()
    A, M = _in_floats(poles, sigma, gamma)
    root = FloatRoot(M)
    head, exponent = fixed_point(root.T, 52)
    T = np.ldexp(head, exponent)
    exact = to_balls(T)
    step = root.correction(squared_loop(poles, sigma, gamma) - exact * exact)
    rows = (head.astype(object) << _TAIL_BITS) + np.rint(
        np.ldexp(step, _TAIL_BITS - exponent)
    ).astype(np.int64)
    witness: Json = {"root": integers_json(rows, exponent - _TAIL_BITS)}
    X_inverse = (T - A + step) * float(gamma / sigma)
    witness["inverse"] = float_factor(X_inverse, _DIGITS["inverse"])
    shift = float(gamma) * _float_alternating(len(A))
    sides = {"plus": X_inverse + shift, "minus": X_inverse - shift}
    if len(A) > _LARGE:
        with suppress(SearchFailed):
            balls = (exact + to_balls(step) - diagonal(poles)) * (gamma / sigma)
            return witness | _in_one_product(T, sides, balls, alternating(len(A)) * gamma)
    matrices = {"root_factor": T} | sides
    return witness | {name: float_factor(M, _DIGITS[name]) for name, M in matrices.items()}


def _in_one_product(
    T: Floats, sides: dict[str, Floats], X_inverse: arb_mat, shift: arb_mat
) -> Json:
    """Witnesses that are quicker to check than factors. `sides` is X_inverse +- shift in floats."""
    witness, B = {"root_factor_cholesky": shifted_cholesky(T)}, input_column(len(T))
    for name, balls in (("plus", X_inverse + shift), ("minus", X_inverse - shift)):
        witness[f"{name}_cholesky"] = shifted_cholesky(sides[name])
        x, inverse = B * 0, np.linalg.inv(sides[name])
        for _ in range(4):
            x += to_balls(inverse @ to_floats(B - balls * x))
        witness[f"{name}_solution"] = balls_json(x, ctx.prec - 8)
    return witness


def seems_feasible(plant: Plant) -> bool:
    """A guess in floats, to steer a search. It decides nothing."""
    try:
        with working_precision(128):
            sigma = plant.rod.rate(plant.sigma)
            A, M = _in_floats(design_poles(plant), sigma, plant.gamma())
        gap, shift = FloatRoot(M).T - A, float(sigma) * _float_alternating(len(A))
        np.linalg.cholesky([gap + shift, gap - shift])
    except (np.linalg.LinAlgError, NotProved, SearchFailed):
        return False
    return True


def _float_alternating(order: int) -> Floats:
    """S."""
    return np.diag((-1.0) ** np.arange(order))


def _in_floats(poles: list[arb], sigma: arb, gamma: arb) -> tuple[Floats, Floats]:
    """A and M."""
    A, squares = to_floats(arb_mat([poles, [p * p - sigma * sigma for p in poles]]))
    B = to_floats(input_column(len(poles)) * (sigma / gamma).sqrt())
    return np.diag(A), np.diag(squares) + B @ B.T
