"""The P that proves a given controller's loop stable, from a bounded-real Riccati equation."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
from flint import arb_mat, fmpq

from verify.checker.certificate import Json
from verify.checker.errors import NotProved
from verify.checker.fields import Fields
from verify.checker.rod.controller import growth
from verify.checker.rod.gain import residue_gain
from verify.search.convert import (
    Floats,
    SearchFailed,
    balls_json,
    fixed_point,
    floats_json,
    to_balls,
    to_floats,
)
from verify.search.matrices.cholesky import shifted_cholesky
from verify.search.matrices.definite import find_factor
from verify.search.matrices.riccati.floats import FloatEquation
from verify.search.rod.controller.model import Model

_BITS = (20, 28, 36, 44, 52)
_QUICK_MARGIN = 1e-5


@dataclass(frozen=True)
class Candidate:
    """P, and the terms of P F + F'P + P G P + Q."""

    sigma: fmpq
    modes: int
    gain: str
    F: Floats
    G: Floats
    Q: Floats
    P: Floats
    # The left side is minus this diagonal.
    margin: Floats

    def growth(self, P: Floats) -> Floats:
        half = P @ (self.F + self.G @ P / 2)
        return half + half.T + self.Q


def find_candidate(model: Model, sigma: fmpq, modes: int, gain: str) -> Candidate | None:
    """None if the inequality seems to have no solution."""
    try:
        F, G, Q = _terms(model, sigma, modes, gain)
        if np.linalg.eigvals(F).real.max() >= 0:
            return None
        P = _stabilizing(F, G, Q)
    except (NotProved, np.linalg.LinAlgError, ValueError):
        return None
    return Candidate(sigma, modes, gain, F, G, Q, P, np.zeros(len(F)))


def quick_witness(model: Model, sigma: fmpq, modes: int, gain: str) -> Json:
    """For a large loop that is well scaled and clear of the edge: one solve, at a fixed margin."""
    F, G, Q = _terms(model, sigma, modes, gain)
    margin = _QUICK_MARGIN * _weights(F)
    P = FloatEquation(F, -G, Q + np.diag(margin), balanced=False).rough_solution()
    spread = np.abs(P).max() * np.linalg.norm(F) / _QUICK_MARGIN
    P = _rounded(P, bits := min(52, int(np.log2(spread + 1)) + 8))
    decrease = -Candidate(sigma, modes, gain, F, G, Q, P, margin).growth(P)
    return {
        "modes": modes,
        "gain": gain,
        "P": floats_json(P, bits),
        "factor_cholesky": shifted_cholesky(P),
        "decrease_cholesky": shifted_cholesky(decrease),
    }


def _terms(model: Model, sigma: fmpq, modes: int, gain: str) -> tuple[Floats, Floats, Floats]:
    """F, G and Q."""
    loop = model.loop
    gamma = float(residue_gain(loop.rod, loop.q + loop.decay + sigma, modes, gain))
    sector = model.rate(sigma) * np.eye(modes)
    G = scipy.linalg.block_diag(sector, gamma * model.B @ model.B.T)
    Q = scipy.linalg.block_diag(sector, gamma * model.C.T @ model.C)
    return model.closed(modes), G, Q


def _weights(F: Floats) -> Floats:
    """Rounding errors grow with a state's speed, and so does the margin that it can afford."""
    return 1 + np.abs(np.diag(F)) / 100


def _with_margin(candidate: Candidate) -> Candidate:
    """Solve again with a margin added to Q. The first try is a share of what F + G P can bear."""
    F, G, Q = candidate.F, candidate.G, candidate.Q
    worst = F + G @ candidate.P
    damping = -np.linalg.eigvals(worst).real.max()
    margin = min(0.1 * damping / (np.linalg.norm(_lyapunov(worst.T, G)) + 1e-300), 1.0)
    weights = _weights(F)
    for _ in range(3 if margin > 0 else 0):
        with suppress(np.linalg.LinAlgError):
            P = _stabilizing(F, G, Q + np.diag(margin * weights))
            return replace(candidate, P=P, margin=margin * weights)
        margin /= 30
    raise SearchFailed("the Riccati equation leaves no margin")


def decay_witnesses(model: Model, candidate: Candidate) -> Iterator[Json]:
    """First in floats with few bits; then refined on exact residuals, for a stiff loop."""
    candidate = _with_margin(candidate)
    head = {"modes": candidate.modes, "gain": candidate.gain, "basis": model.basis}
    for bits in _BITS:
        P = _rounded(candidate.P, bits)
        decrease = -candidate.growth(P)
        with suppress(np.linalg.LinAlgError, SearchFailed):
            np.linalg.cholesky(decrease - np.diag(candidate.margin / 4))
            factors = {"factor": short_factor(P), "decrease": short_factor(decrease)}
            yield head | {"P": floats_json(P, bits)} | factors
            break
    yield head | _refined(model, candidate)


def _refined(model: Model, candidate: Candidate) -> Json:
    def exact_growth(P: arb_mat) -> arb_mat:
        loop = replace(model.loop, sigma=candidate.sigma)
        return growth(loop, model.balls, candidate.modes, candidate.gain, P)

    P, target = to_balls(candidate.P), np.diag(candidate.margin)
    scale = np.sqrt(candidate.margin)
    for _ in range(5):
        stated = balls_json(P, 96)
        P = arb_mat(Fields({"P": stated}, "witness").matrix("P"))
        residual = to_floats(left := exact_growth(P)) + target
        if np.linalg.eigvalsh(residual / np.outer(scale, scale))[-1] < 0.5:
            factors = {"factor": find_factor(P, "P"), "decrease": find_factor(-left, "-V'")}
            return {"P": stated} | factors
        P += to_balls(_lyapunov(candidate.F + candidate.G @ to_floats(P), residual))
    raise SearchFailed("no Lyapunov matrix was found with a margin that survives rounding")


def _stabilizing(F: Floats, G: Floats, Q: Floats) -> Floats:
    """The P with P F + F'P + P G P + Q = 0 and F + G P stable."""
    order = len(F)
    H = np.block([[F, G], [-Q, -F.T]])
    T, U, stable = scipy.linalg.schur(H, sort="lhp")
    # Rounding moves an imaginary eigenvalue off the axis, to either side.
    if stable != order or np.abs(np.diag(T)).min() < 2e-15 * np.abs(H).max():
        raise np.linalg.LinAlgError("the Hamiltonian has imaginary eigenvalues")
    P = np.linalg.solve(U[:order, :order].T, U[order:, :order].T)
    if np.abs(P - P.T).max() > 1e-3 * np.abs(P).max() + 1e-12:
        raise np.linalg.LinAlgError("the invariant subspace is not Lagrangian")
    return (P + P.T) / 2


def _lyapunov(F: Floats, Q: Floats) -> Floats:
    """The W with W F + F'W + Q = 0."""
    W = scipy.linalg.solve_continuous_lyapunov(F.T, -Q)
    return (W + W.T) / 2


def _rounded(matrix: Floats, bits: int) -> Floats:
    return np.ldexp(*fixed_point(matrix, bits))


def short_factor(M: Floats, defect: float = 0.3) -> Json:
    """The inverse Cholesky factor, to as few bits as will do: certificates stay small."""
    R = scipy.linalg.solve_triangular(np.linalg.cholesky(M), np.eye(len(M)), lower=True)
    for bits in (12, 16, *_BITS):
        short = _rounded(R, bits)
        if np.linalg.norm(short @ M @ short.T - np.eye(len(M))) < defect:
            return floats_json(short, bits)
    raise SearchFailed("a matrix is too ill-conditioned for floats")
