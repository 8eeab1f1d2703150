"""A candidate for a large equation, found in floats and wide matrices: balls are slow."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from flint import arb_mat
from numpy.linalg import norm
from scipy.linalg import cholesky

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.fields import Fields
from verify.checker.matrices.riccati import residual
from verify.checker.matrices.riccati_equation import Equation
from verify.search.convert import Floats, SearchFailed, floats_json
from verify.search.ladder import PRECISIONS
from verify.search.matrices.cholesky import shifted_cholesky
from verify.search.matrices.definite import find_factor
from verify.search.matrices.riccati import doubling
from verify.search.matrices.riccati.candidates import LARGE, REFINED, SMALL_DEFECT
from verify.search.matrices.riccati.floats import FloatEquation
from verify.search.matrices.riccati.statement import Matrices, as_floats
from verify.search.matrices.riccati.wide import Wide

# The widest enclosure worth having, relative to X's largest entry.
_WIDEST = 1e-9
# A residual computed in floats may be this much too small, or shrink this much in a Newton step.
_MARGIN = 10
# Integers of more than one word are much slower to read and to multiply.
_WORD, _LEAST_LONG = 62, 102
_MOST_STEPS = 24
_SPREAD = 100
# The bits that P may lose in floats, and still have a small defect.
_FLOAT_P = 36


@dataclass(frozen=True)
class Quick:
    witness: Json
    # The least precision that checks it: products are dear.
    precision: int
    X: Floats
    # About that of the enclosure.
    radius: float

    def balls(self) -> arb_mat:
        return Fields(self.witness, "witness").balls("X", *self.X.shape)

    def positive(self) -> Json:
        """The witness with the cheaper proof of X > 0. Raises unless that is plainly so."""
        blur = len(self.X) * self.radius * _MARGIN
        return self.witness | {"X_factor_cholesky": shifted_cholesky(self.X, blur)}


def continuous(matrices: Matrices, *, balanced: bool) -> Quick:
    """Newton's steps: one from a residual in floats if that will do, else from wide ones."""
    given: dict[str, Any] = dict(matrices.given)
    rounded: dict[str, Any] = {name: as_floats(M) for name, M in given.items()}
    # numpy's matrix class multiplies with *, as flint's do.
    A, G, Q = map(np.asarray, Equation(**rounded).reduced(np.asmatrix, np.linalg.solve))
    floats = FloatEquation(A, G, Q, balanced=balanced)
    try:
        loop = _Loop(floats, floats.rough_solution())
    except (SearchFailed, np.linalg.LinAlgError):
        loop = _Loop(floats, floats.solution())
    X, p, speed = loop.X, loop.p, loop.speed
    allowed = min(_WIDEST * np.abs(X).max(), 1 / (_MARGIN * p * norm(G))) / (2 * p)
    short = _precision([rounded[name] for name in "RE" if name in given])

    def float_residual(X: Floats) -> Floats:
        half = X @ (A - G @ X / 2)
        return half + half.T + Q

    if loop.is_plain and norm(N := float_residual(X)) <= allowed * _MARGIN:
        X = X + loop.lyapunov(N)
        if (left := float(norm(float_residual(X)))) <= allowed:
            return Quick({"X": floats_json(X)} | _root(loop.P, speed), short, X, 2 * p * left)
    precision = loop.precision()
    equation = Equation(**given).reduced(lambda M: Wide.of(M, precision - 8), Wide.solve)
    wide = Wide.of(X, precision - 8)
    wide = wide.plus(step := loop.lyapunov(_residual(equation, wide)))
    # The step is itself about as accurate as the start was.
    error = max(norm(step) ** 2 / norm(X), np.ldexp(np.abs(X).max() * len(X) / 8, 1 - _WORD))
    if loop.is_plain and error < allowed / speed:
        witness = {"X": wide.to_json(_WORD)} | _root(loop.P, speed)
        return Quick(witness, min(short + 16, PRECISIONS[0]), wide.floats(), 2 * p * speed * error)
    return _long(equation, _Loop(floats, wide.floats()), wide, float(norm(step)), precision)


class _Loop:
    """The closed loop at X, and its P, in floats."""

    def __init__(self, floats: FloatEquation, X: Floats) -> None:
        A, G, _ = floats.unscaled
        self.X, self.g = X, float(norm(G))
        self.lyapunov = floats.closed_loop(Ac := A - G @ X).lyapunov
        self.P = self.lyapunov(np.eye(len(A)))
        self.p, self.speed = float(norm(self.P)), float(norm(Ac))
        self.is_plain = _SPREAD * self.p * self.speed < 2.0**52
        # The bits of X that the checker's condition needs, and those that the enclosure loses.
        self.needed = np.log2([self.p, self.p, self.g, self.speed, float(norm(X))]).sum()
        self.lost = np.log2(self.p * self.speed)

    def precision(self) -> int:
        least = max(self.needed, self.lost - np.log2(REFINED)) + np.log2(len(self.X)) + 12
        for precision in PRECISIONS[:3]:
            if least <= precision:
                return precision
        raise SearchFailed("the equation is too ill-conditioned")


def _residual(equation: tuple[Any, Any, Any], X: Any) -> Floats:
    A, G, Q = equation
    N: Any = residual(A, G * X, Q, X)
    return N.floats()


def _long(
    equation: tuple[Wide, Wide, Wide], loop: _Loop, X: Wide, last_step: float, precision: int
) -> Quick:
    bits = precision - 8
    if len(loop.X) > LARGE:
        bits = int(min(bits, max(loop.needed + 26, loop.lost + 82, _LEAST_LONG)))
    X, left = _refined(X, lambda X: _residual(equation, X), loop.lyapunov, bits, last_step)
    # The enclosure widens with P's defect.
    if loop.lost < _FLOAT_P:
        stable = _root(loop.P, loop.speed)
    else:
        stable = _wide_lyapunov(equation[0] - equation[1] * X, loop, precision)
    return _narrow(X, bits, stable, precision, 2 * loop.p * left)


def _wide_lyapunov(Ac: Wide, loop: _Loop, precision: int) -> Json:
    P, I = Wide.of(loop.P, precision - 8), np.eye(len(loop.P))
    for _ in range(_MOST_STEPS):
        half = P * Ac
        if norm(defect := (half + half.transpose()).plus(I).floats()) < SMALL_DEFECT:
            witness = {"P": P.to_json(min(precision - 8, int(loop.lost + np.log2(len(I))) + 25))}
            with working_precision(precision):
                balls = Fields(witness, "witness").balls("P", *I.shape)
                return witness | {"P_factor": find_factor(balls, "the closed loop's P")}
        P = P.plus(loop.lyapunov(defect))
    raise SearchFailed("the closed loop is too close to unstable")


def discrete(reduced: tuple[Any, ...], start: tuple[Floats, ...]) -> Quick:
    """`reduced` is A, B, Q, R and S; `start` is an X, its closed loop and its residual."""
    X, Ac, N = start
    p = float(norm(P := doubling.stein(Ac, np.eye(len(X)))))
    speed = float(1 + norm(Ac) ** 2)
    root, inputs = _root(P, speed), as_floats(reduced[1])
    weight = as_floats(reduced[3]) + inputs.T @ X @ inputs
    g = norm(inputs @ np.linalg.solve(weight, inputs.T))
    allowed = min(_WIDEST * np.abs(X).max(), 1 / (_MARGIN * p * speed * g + 1e-300))
    if (radius := 2 * p * float(norm(N))) <= allowed:
        return Quick({"X": floats_json(X)} | root, _precision([weight]), X, radius)
    bits = PRECISIONS[0] - 8
    A, B, Q, R, S, wide = (Wide.of(M, bits) for M in (*reduced, X))

    def wide_residual(X: Wide) -> Floats:
        XA, Bt = X * A, B.transpose()
        cross = Bt * XA + S.transpose()
        K = (R + Bt * X * B).solve(cross)
        return (A.transpose() * XA - X - cross.transpose() * K + Q).floats()

    wide = wide.plus(step := doubling.stein(Ac, wide_residual(wide)))
    wide, left = _refined(wide, wide_residual, partial(doubling.stein, Ac), bits, float(norm(step)))
    return _narrow(wide, bits, root, PRECISIONS[0], 2 * p * left)


def _refined(
    X: Wide,
    residual_at: Callable[[Wide], Floats],
    correction: Callable[[Floats], Floats],
    bits: int,
    last_step: float,
) -> tuple[Wide, float]:
    """Until the next step would be lost in X's last bit. Also about the residual that is left."""
    noise = norm(X.floats()) * 2.0**-bits
    for _ in range(_MOST_STEPS):
        step = correction(N := residual_at(X))
        X, size = X.plus(step), float(norm(step))
        shrinking = size / last_step if size < last_step else 1.0
        if size * shrinking <= noise or shrinking > 0.1:
            break
        last_step = size
    return X, float(norm(N)) * shrinking


def _narrow(X: Wide, bits: int, stable: Json, precision: int, radius: float) -> Quick:
    if not radius <= REFINED * norm(X.floats()):
        raise SearchFailed("the equation is too ill-conditioned for a narrow enclosure")
    return Quick({"X": X.to_json(bits)} | stable, precision, X.floats(), radius)


def _precision(inverted: list[Floats]) -> int:
    """For an X of one word. Inverting in balls loses bits."""
    lost = sum(8 + 1.5 * np.log2(np.linalg.cond(M, 1)) for M in inverted)
    return int(min(_WORD + 2 + lost, PRECISIONS[0]))


def _root(P: Floats, speed: float) -> Json:
    """P's Cholesky factor, cut to the bits that keep the Lyapunov equation's defect small."""
    spread = _SPREAD * norm(P) * speed
    if not spread < 2.0**52:
        raise SearchFailed("floating point is not accurate enough")
    return {"P_root": floats_json(cholesky(P, lower=True), int(np.log2(spread)) + 6)}
