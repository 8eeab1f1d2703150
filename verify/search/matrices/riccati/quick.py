"""A candidate for a large, fairly well-conditioned equation, with as little ball work as can be."""

import numpy as np
from flint import arb, arb_mat, ctx, fmpz_mat
from numpy.linalg import norm
from scipy.linalg import cholesky

from verify.checker.matrices.riccati import residual
from verify.checker.matrices.riccati_equation import Equation
from verify.search.convert import (
    Floats,
    SearchFailed,
    fixed_point,
    floats_json,
    to_balls,
    to_floats,
)
from verify.search.matrices.riccati.candidates import Balls, Candidate
from verify.search.matrices.riccati.floats import ClosedLoop, FloatEquation

# The widest enclosure worth having, relative to X's largest entry.
_WIDEST = 1e-9
# A residual computed in floats may be this much too small, or shrink this much in a Newton step.
_MARGIN = 10
_BITS, _MORE_BITS = 62, 40


def quick_candidate(equation: Equation, *, balanced: bool) -> tuple[Candidate, int]:
    """One Newton step: from a residual in floats if that will do, else from an exact one.

    Also gives the precision at which to check it.
    """
    # numpy's matrix class multiplies with *, as flint's do.
    reduced = equation.reduced(lambda M: np.asmatrix(to_floats(M)), np.linalg.solve)
    A, G, Q = map(np.asarray, reduced)
    floats = FloatEquation(A, G, Q, balanced=balanced)

    def float_residual(X: Floats) -> Floats:
        half = X @ (A - G @ X / 2)
        return half + half.T + Q

    X = floats.rough_solution()
    Ac = A - G @ X
    loop = floats.closed_loop(Ac)
    P = loop.lyapunov(np.eye(len(A)))
    allowed = min(_WIDEST * np.abs(X).max(), 1 / (_MARGIN * norm(P) * norm(G))) / (2 * norm(P))
    # Solving with R or E in balls loses bits.
    precision = _BITS + 2 if equation.R is None and equation.E is None else ctx.prec
    root = {"P_root": _root(P, Ac)}
    if norm(N := float_residual(X)) <= allowed * _MARGIN:
        X = X + loop.lyapunov(N)
        if norm(float_residual(X)) <= allowed:
            return Candidate(to_balls(X), {"X": floats_json(X)} | root), precision
    refined = _exact_step(equation.balls(), loop, X, float(allowed / norm(Ac)))
    return Candidate(refined.X, refined.witness | root), ctx.prec


def _root(P: Floats, Ac: Floats) -> dict:
    """P's Cholesky factor, cut to the bits that keep Ac'P + P Ac near -I."""
    spread = 100 * norm(P) * norm(Ac)
    if not spread < 2.0**52:
        raise SearchFailed("floating point is not accurate enough")
    return floats_json(cholesky(P, lower=True), int(np.log2(spread)) + 6)


def _exact_step(balls: Balls, loop: ClosedLoop, start: Floats, allowed: float) -> Candidate:
    """`allowed` is the error in X that the enclosure can bear."""
    A, G, Q = balls
    high, exponent = fixed_point(start, _BITS)
    X = arb_mat(fmpz_mat(high.tolist())) * arb(2) ** exponent
    step = loop.lyapunov(to_floats(residual(A, G * X, Q, X)))
    # The step is itself about as accurate as the start was.
    if not norm(step) ** 2 <= allowed * norm(start):
        raise SearchFailed("one Newton step is not enough")
    # Integers of more than one word are much slower to read and to multiply.
    more = 0 if np.ldexp(len(start) / 8, exponent) < allowed else _MORE_BITS
    exponent -= more
    rows = [
        [str((first << more) + round(second)) for first, second in zip(*pair, strict=True)]
        for pair in zip(high.tolist(), np.ldexp(step, -exponent).tolist(), strict=True)
    ]
    return Candidate(X, {"X": {"exponent": exponent, "rows": rows}})
