"""An approximate stabilizing solution X and its closed loop's P, at the working precision."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat, ctx

from verify.checker.balls import identity, norm_bound
from verify.checker.certificate import Json
from verify.checker.matrices.riccati import lyapunov_defect, residual
from verify.checker.matrices.riccati_equation import hamiltonian
from verify.search.convert import (
    SearchFailed,
    balls_json,
    binary_exponent,
    symmetrised,
    to_floats,
)
from verify.search.ladder import PRECISIONS
from verify.search.matrices.definite import find_factor
from verify.search.matrices.riccati.floats import ClosedLoop, FloatEquation

Balls = tuple[arb_mat, arb_mat, arb_mat]

# The radius that an enclosure must reach, relative to X.
REFINED = 1e-18
SMALL_DEFECT = 1e-2
_MOST_STEPS = 200
# Past this order, X is refined only as far as it must be.
LARGE = 64


class TooFewBits(SearchFailed):
    """It seems that no X of this precision would pass, however it is found."""


@dataclass(frozen=True)
class Candidate:
    X: arb_mat
    witness: Json


def by_newton(balls: Balls, floats: FloatEquation, start: np.ndarray) -> Candidate:
    """Newton's steps are found in floats, from residuals at the working precision."""
    A, G, Q = balls
    bits = _bits_to_reach(floats, start)
    X, step = arb_mat(start.tolist()), None
    for _ in range(_MOST_STEPS):
        GX = G * X
        loop = floats.closed_loop(to_floats(A - GX))
        correction = _correction(loop, residual(A, GX, Q, X))
        previous, step = step, norm_bound(correction)
        X = (X + correction).mid()
        if _settled(step, previous, norm_bound(X) * arb(2) ** -bits):
            break
    Ac = (A - G * X).mid()
    return _candidate(balls, X, Ac, _refined_lyapunov(Ac, lambda N: _correction(loop, N)), bits)


def by_sign_function(balls: Balls) -> Candidate:
    """Wholly at the working precision, so for small equations only."""
    A, G, _ = balls
    X = _graph(hamiltonian(*balls))
    Ac = (A - G * X).mid()
    P = _graph(hamiltonian(Ac, Ac * 0, identity(A.nrows())))
    return _candidate(balls, X, Ac, P, ctx.prec - 8)


def _candidate(balls: Balls, X: arb_mat, Ac: arb_mat, P: arb_mat, bits: int) -> Candidate:
    A, _, Q = balls
    size = norm_bound(P)
    radius = 2 * size * norm_bound(residual(A, A - Ac, Q, X).mid())
    floor = size * norm_bound(Ac) * arb(2) ** (8 - ctx.prec)
    # At the last precision any enclosure will do: X may be 0, and the candidate mere rounding.
    if ctx.prec < PRECISIONS[-1] and not (radius <= REFINED * norm_bound(X) and floor < REFINED):
        raise SearchFailed("the equation is too ill-conditioned for a narrow enclosure")
    P_bits = min(ctx.prec - 8, binary_exponent(size * norm_bound(Ac) * A.nrows()) + 24)
    witness = {"X": balls_json(X, bits), "P": balls_json(P, P_bits)}
    return Candidate(X, witness | {"P_factor": find_factor(P, "the closed loop's P")})


def _bits_to_reach(floats: FloatEquation, X: np.ndarray) -> int:
    """Leaves at once if the rounding of X alone would break the checker's condition."""
    A, G, _ = floats.unscaled
    Ac = A - G @ X
    P = floats.closed_loop(Ac).lyapunov(np.eye(len(A)))
    p, g, loop, x = np.log2([np.linalg.norm(M) for M in (P, G, Ac, X)])
    if np.isfinite(needed := 2 * p + g + loop + x) and needed > ctx.prec - 8:
        raise TooFewBits("the equation is too ill-conditioned for this precision")
    enough = max(needed + 24, p + loop + 80) if len(A) > LARGE else np.inf
    return int(enough) if enough < ctx.prec - 8 else ctx.prec - 8


def _settled(step: arb, previous: arb | None, noise: arb) -> bool:
    """The next step would be lost in rounding, or the steps have stopped shrinking."""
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
        if norm_bound(defect) < SMALL_DEFECT:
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
