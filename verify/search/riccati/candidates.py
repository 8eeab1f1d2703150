"""An approximate stabilizing solution X and its closed loop's P, by three ever dearer routes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat, ctx

from verify.checker.balls import identity, norm_bound
from verify.checker.certificate import Json
from verify.checker.riccati import lyapunov_defect, residual
from verify.checker.riccati_equation import hamiltonian
from verify.search.convert import (
    SearchFailed,
    balls_json,
    binary_exponent,
    floats_json,
    symmetrised,
    to_floats,
)
from verify.search.definite import find_factor
from verify.search.riccati.floats import ClosedLoop, FloatEquation

Balls = tuple[arb_mat, arb_mat, arb_mat]

# The radius, relative to X's largest entry, that floats alone and that refinement must reach.
_QUICK, _REFINED = 1e-9, arb("1e-18")
_SMALL_DEFECT = 1e-2
_MOST_STEPS = 200


@dataclass(frozen=True)
class Candidate:
    X: arb_mat
    witness: Json


def in_floats(floats: FloatEquation, start: np.ndarray) -> Candidate:
    """One Newton step in floats, which is enough for a well-conditioned equation."""
    A, G, Q = floats.unscaled

    def float_residual(X: np.ndarray) -> np.ndarray:
        half = X @ (A - G @ X / 2)
        return half + half.T + Q

    loop = floats.closed_loop(A - G @ start)
    X, P = start + loop.lyapunov(float_residual(start)), loop.lyapunov(np.eye(len(A)))
    radius = 2 * np.linalg.norm(P) * np.linalg.norm(float_residual(X))
    spread = np.abs(P).max() * np.linalg.norm(A - G @ X) * np.sqrt(len(A)) / _SMALL_DEFECT
    if not (radius <= _QUICK * np.abs(X).max() and spread < 2.0**50):
        raise SearchFailed("floating point is not accurate enough")
    witness = {"X": floats_json(X), "P": floats_json(P, max(16, int(np.log2(spread)) + 4))}
    factor = find_factor(arb_mat(P.tolist()), "P")
    return Candidate(arb_mat(X.tolist()), witness | {"P_factor": factor})


def by_newton(balls: Balls, floats: FloatEquation, start: np.ndarray) -> Candidate:
    """Newton's steps are found in floats, from residuals at the working precision."""
    A, G, Q = balls
    X, step = arb_mat(start.tolist()), None
    for _ in range(_MOST_STEPS):
        GX = G * X
        loop = floats.closed_loop(to_floats(A - GX))
        correction = _correction(loop, residual(A, GX, Q, X))
        previous, step = step, norm_bound(correction)
        X = (X + correction).mid()
        if _settled(step, previous, norm_bound(X)):
            break
    Ac = (A - G * X).mid()
    return _candidate(balls, X, Ac, _refined_lyapunov(Ac, lambda N: _correction(loop, N)))


def by_sign_function(balls: Balls) -> Candidate:
    """Wholly at the working precision, so for small equations only."""
    A, G, _ = balls
    X = _graph(hamiltonian(*balls))
    Ac = (A - G * X).mid()
    return _candidate(balls, X, Ac, _graph(hamiltonian(Ac, Ac * 0, identity(A.nrows()))))


def _candidate(balls: Balls, X: arb_mat, Ac: arb_mat, P: arb_mat) -> Candidate:
    A, _, Q = balls
    size = norm_bound(P)
    radius = 2 * size * norm_bound(residual(A, A - Ac, Q, X).mid())
    floor = size * norm_bound(Ac) * arb(2) ** (8 - ctx.prec)
    if not (radius <= _REFINED * norm_bound(X) and floor < _REFINED):
        raise SearchFailed("the equation is too ill-conditioned for a narrow enclosure")
    bits = min(ctx.prec - 8, binary_exponent(size * norm_bound(Ac) * A.nrows()) + 24)
    witness = {"X": balls_json(X, ctx.prec - 8), "P": balls_json(P, bits)}
    return Candidate(X, witness | {"P_factor": find_factor(P, "the closed loop's P")})


def _settled(step: arb, previous: arb | None, size: arb) -> bool:
    """The next step would be lost in rounding, or the steps have stopped shrinking."""
    noise = size * arb(2) ** (8 - ctx.prec)
    if previous is None:
        return bool(step <= noise)
    return bool(step * step <= noise * previous) or not step < previous * 0.9


def _correction(loop: ClosedLoop, N: arb_mat) -> arb_mat:
    """Scaled to the size of 1 on the way, since a residual may be too small for a float."""
    scale = arb(2) ** binary_exponent(norm_bound(N.mid()))
    return arb_mat(loop.lyapunov(to_floats(N.mid() / scale)).tolist()) * scale


def _refined_lyapunov(Ac: arb_mat, solve: Callable[[arb_mat], arb_mat]) -> arb_mat:
    P, defect = Ac * 0, identity(Ac.nrows())
    for _ in range(ctx.prec // 16):
        P = (P + solve(defect)).mid()
        defect = lyapunov_defect(Ac, P)
        if norm_bound(defect) < _SMALL_DEFECT:
            return P
    raise SearchFailed("the closed loop is too close to unstable")


def _graph(H: arb_mat) -> arb_mat:
    """The X for which [I; X] spans the kernel of sign(H) + I, by least squares."""
    n = H.nrows() // 2
    rows = (_sign(H.mid()) + identity(2 * n)).tolist()
    left, right = arb_mat([row[:n] for row in rows]), arb_mat([row[n:] for row in rows])
    try:
        X = (right.transpose() * right).solve(-right.transpose() * left, algorithm="approx")
    except ZeroDivisionError:
        raise SearchFailed("the Hamiltonian's stable subspace is no graph, or nearly") from None
    return symmetrised(X)


def _sign(Z: arb_mat) -> arb_mat:
    """Newton's iteration for the matrix sign function, scaled by norms while it is far off."""
    near = False
    for _ in range(40 + ctx.prec // 8):
        try:
            inverse = Z.solve(identity(Z.nrows()), algorithm="approx")
        except ZeroDivisionError:
            break
        scale = 1 if near else (norm_bound(inverse) / norm_bound(Z)).sqrt().mid()
        Z, previous = ((Z * scale + inverse / scale) / 2).mid(), Z
        change = norm_bound(Z - previous) / norm_bound(Z)
        if change < arb(2) ** -(ctx.prec * 5 // 8):
            return Z
        near = bool(change < 1e-3)
    raise SearchFailed("the Hamiltonian has eigenvalues on or near the imaginary axis")
