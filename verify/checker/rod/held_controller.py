"""A given controller with its input held, on the whole PDE (docs/kinds/rod/held_controller.md).

Stable: with x = (z^M, xi, u) and theta the time to the next sample, x'S(theta)x falls between
samples, as dS/dtheta > S F + F'S + S G S + Q, and at them, as R'S(theta)R <= P, S(0) = diag(P, 0).
Unstable: with f = c w, the map over one period has a multiplier that is too large.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

from flint import arb, arb_mat, fmpq, fmpq_mat

from verify.checker.balls import blocks, diagonal, identity
from verify.checker.conclusion import Conclusion
from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.limits import MAX_ORDER
from verify.checker.matrices.definite import prove_positive
from verify.checker.numbers import number_text
from verify.checker.rod.controller import Loop, inverted, matrices_text
from verify.checker.rod.gain import GAINS, residue_gain
from verify.checker.rod.model import input_column, output_row, read_positive
from verify.checker.rod.period_map import (
    Feedback,
    characteristic,
    place,
    prove_multiplier,
    read_centre,
)

SPACINGS = ("at most", "exactly")


@dataclass(frozen=True)
class HeldLoop:
    loop: Loop
    B_u: fmpq_mat
    h: fmpq
    spacing: str

    @classmethod
    def read(cls, statement: Fields, controller: Fields) -> "HeldLoop":
        loop = Loop.read(statement, controller)
        B_u, h = controller.matrix("B_u", loop.A.nrows(), 1), read_positive(statement, "sampling")
        return cls(loop, B_u, h, statement.choice("spacing", SPACINGS))

    def feedback(self, basis: arb_mat) -> Feedback:
        """For the normalised rod, and the state basis^-1 xi."""
        A, B_y, B_u, C = map(arb_mat, (self.loop.A, self.loop.B, self.B_u, self.loop.C))
        inverse, r = inverted(basis) * self.loop.rod.rate(fmpq(1)), self.loop.rod.stretch()
        return Feedback(inverse * A * basis, inverse * B_y, inverse * B_u / r, C * basis * r)


def decide(statement: Fields, witness: Fields) -> Conclusion:
    held = HeldLoop.read(statement, statement.part("controller"))
    loop, samples = held.loop, f"samples {held.spacing} {number_text(held.h)} apart"
    subject, claim = f"the controller of order {loop.A.nrows()}", f"{loop}, for {samples}"
    matrices = matrices_text(A=loop.A, B_y=loop.B, B_u=held.B_u, C=loop.C)
    law = f"xi' = A xi + B_y y + B_u u, u = C xi(t_k) until the next sample, for all {samples}"
    if "stable" not in witness:
        period, multiplier, cause = prove_growth(held, witness.part("unstable"))
        covered = period == held.h if held.spacing == "exactly" else period <= held.h
        require(covered, "the witness's period is not one that the statement covers")
        results = {"sampling": Enclosure(0, fraction(period))} | multiplier
        reason = f"{subject} does not stabilize {claim}: {cause}"
        return Conclusion("refuted", reason, results, statement=loop.in_full(law, matrices))
    # The same controller as files round it.
    copies = statement.parts("roundings") if "roundings" in statement else []
    loops = [held, *(HeldLoop.read(statement, copy) for copy in copies)]
    reason = f"{subject} stabilizes {claim} ({prove_decay(loops, witness.part('stable'))})"
    ends = Enclosure(fraction(held.h), math.inf)
    if "unstable" in witness:
        period, _, cause = prove_growth(held, witness.part("unstable"))
        require(period > held.h, "the period that is refuted is not above the one that is proved")
        reason, ends = f"{reason}; {cause}", Enclosure(ends.lower, fraction(period))
    return Conclusion("proved", reason, {"sampling": ends}, statement=loop.in_full(law, matrices))


def prove_decay(loops: list[HeldLoop], witness: Fields) -> str:
    held, order = loops[0], loops[0].loop.A.nrows()
    modes, gain = witness.integer("modes", 1, MAX_ORDER), witness.choice("gain", GAINS)
    size, basis = modes + order, witness.balls("basis", order, order)
    P = witness.balls("P", size, size, symmetric=True)
    prove_positive(P, witness, "factor", "P")
    require(all(each.loop.A.nrows() == order for each in loops), "a rounding has another order")
    feedback = Feedback(*map(_hull, *(each.feedback(basis) for each in loops)))
    F, G, Q, R = loop_matrices(held.loop, feedback, modes, gain)
    S, theta = _diagonal_blocks(P, arb_mat(1, 1)), fmpq(0)
    for piece in witness.parts("pieces"):
        end, points = piece.number("end"), piece.parts("points")
        require(end > theta and len(points) > 0, "a piece is empty")
        corners = [S, *(point.balls("S", size + 1, size + 1, symmetric=True) for point in points)]
        width = arb(end - theta) / held.loop.rod.rate(fmpq(1))
        for decrease in _decreases(corners, width, F, G, Q):
            prove_positive(decrease, piece, "decrease", "-V'")
        for point, corner in zip(points, corners[1:], strict=True):
            if held.spacing == "at most" or (end == held.h and point is points[-1]):
                fall = P - R.transpose() * corner * R
                prove_positive(fall, point, "reset", "V's fall at a sample")
        S, theta = corners[-1], end
    require(theta == held.h, "the pieces do not end at the sampling period")
    return f"{modes} modes in the analysis, {gain} gain"


def _decreases(
    corners: list[arb_mat], width: arb, F: arb_mat, G: arb_mat, Q: arb_mat
) -> Iterator[arb_mat]:
    """Bernstein's coefficients of dS/dtheta - S F - F'S - S G S - Q, from those of S."""
    d, zero = len(corners) - 1, Q * 0
    steps = [zero, *(after - before for before, after in pairwise(corners)), zero]
    linear = [
        (steps[i] * i + steps[i + 1] * (d - i)) / width - S * F - F.transpose() * S - Q
        for i, S in enumerate(corners)
    ]
    times_G = [S * G for S in corners]
    for k in range(2 * d + 1):
        total = zero
        for i in range(max(0, k - d), min(k, d) + 1):
            weight = math.comb(d, i) * math.comb(d, k - i)
            total += (linear[i] - times_G[i] * corners[k - i]) * weight
        yield total / math.comb(2 * d, k)


def loop_matrices(loop: Loop, feedback: Feedback, modes: int, gain: str) -> tuple[arb_mat, ...]:
    """F, G, Q and R, for the state e^(decay t) (z^M, xi, u)."""
    (A, B_y, B_u, C), rod = feedback, loop.rod
    order, size = A.nrows(), modes + A.nrows()
    gamma = residue_gain(rod, loop.q + loop.decay + loop.sigma, modes, gain)
    poles = diagonal([rod.pole(n, loop.q) for n in range(modes)])
    driven = blocks(poles, arb_mat(modes, order), B_y * output_row(modes), A)
    inputs = arb_mat(input_column(modes).tolist() + B_u.tolist())
    F = blocks(driven, inputs, arb_mat(1, size), arb_mat(1, 1))
    sector = diagonal([rod.rate(loop.sigma)] * modes)
    G = _diagonal_blocks(sector, B_y * gamma * B_y.transpose(), arb_mat(1, 1))
    Q = _diagonal_blocks(sector, arb_mat(order, order), diagonal([gamma]))
    R = arb_mat([*identity(size).tolist(), [0] * modes + C.entries()])
    return F + identity(size + 1) * rod.rate(loop.decay), G, Q, R


def prove_growth(held: HeldLoop, witness: Fields) -> tuple[fmpq, dict[str, arb], str]:
    loop, c, period = held.loop, witness.number("c"), read_positive(witness, "period")
    require(abs(c) <= loop.sigma, "the witness's f is outside the sector")
    kept = witness.integer("kept_modes", 1, MAX_ORDER)
    feedback = held.feedback(identity(loop.A.nrows()))
    chi = characteristic(feedback, loop.rod, loop.q + c, period, kept, read_centre(witness))
    m = prove_multiplier(chi, witness, arb(-loop.decay * period).exp())
    cause = f"with f = {number_text(c)} w and the period {number_text(period)}"
    parts = {"multiplier_real": m.real, "multiplier_imaginary": m.imag}
    return period, parts, f"{cause} the exact loop has a multiplier ~ {place(m)}"


def _diagonal_blocks(*parts: arb_mat) -> arb_mat:
    def join(a: arb_mat, d: arb_mat) -> arb_mat:
        return blocks(a, arb_mat(a.nrows(), d.ncols()), arb_mat(d.nrows(), a.ncols()), d)

    return reduce(join, parts)


def _hull(*matrices: arb_mat) -> arb_mat:
    """Balls that hold each of the matrices."""
    places = zip(*(matrix.entries() for matrix in matrices), strict=True)
    return arb_mat(matrices[0].nrows(), matrices[0].ncols(), [reduce(arb.union, p) for p in places])
