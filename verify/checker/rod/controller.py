"""A given controller xi' = A xi + B y, u = C xi, on the whole PDE (docs/kinds/rod/controller.md).

Stable: with x = (z^M, xi), some P > 0 has P F + F'P + P G P + Q < 0, where F is the loop on M
modes, and G and Q weigh what enters and leaves it: the nonlinearity, and the residue through gamma.
Unstable: with f = c w, the entire function det(s - A) (g - K(s)), g = k sinh(k length), has a zero
with Re s > -decay.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle

from flint import acb, acb_poly, arb, arb_mat, fmpq, fmpq_mat

from verify.checker.balls import blocks, column, diagonal, error_ball, identity, norm_bound
from verify.checker.conclusion import Conclusion
from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.limits import MAX_ORDER
from verify.checker.matrices.definite import prove_definite
from verify.checker.numbers import number_text
from verify.checker.rod.gain import GAINS, residue_gain
from verify.checker.rod.model import Rod, input_column, output_row, read_positive

_MOST_SHOWN, _LONGEST_SHOWN = 36, 12


@dataclass(frozen=True)
class Loop:
    A: fmpq_mat
    B: fmpq_mat
    C: fmpq_mat
    q: fmpq
    sigma: fmpq
    decay: fmpq
    rod: Rod

    @classmethod
    def read(cls, statement: Fields, controller: Fields) -> "Loop":
        B = controller.matrix("B", None, 1)
        return cls(
            controller.matrix("A", B.nrows(), B.nrows()),
            B,
            controller.matrix("C", 1, B.nrows()),
            statement.number("q"),
            read_positive(statement, "sigma", or_zero=True),
            read_positive(statement, "decay") if "decay" in statement else fmpq(0),
            Rod.read(statement),
        )

    def __str__(self) -> str:
        rate = f" with decay rate {number_text(self.decay)}" if self.decay else ""
        numbers = f"q = {number_text(self.q)}, sigma = {number_text(self.sigma)}"
        return f"the whole PDE{rate} at {numbers}{self.rod}"

    def in_full(self, law: str, matrices: str) -> str:
        """The statement, for a controller that obeys `law`."""
        a, q, sigma, decay = map(
            number_text, (self.rod.diffusivity, self.q, self.sigma, self.decay)
        )
        length = "pi" if self.rod.length is None else number_text(self.rod.length)
        return (
            f"||w|| + |xi| falls exponentially, at a rate above {decay}, for every f with "
            f"f(t, 0) = 0 and Lipschitz constant {sigma} in L^2, where w_t = a w_xx + q w + f, "
            f"a = {a}, q = {q}, w_x(0) = 0, w_x({length}) = u, y = w(0), and {law}, with {matrices}"
        )


def decide(statement: Fields, witness: Fields) -> Conclusion:
    loop = Loop.read(statement, statement.part("controller"))
    in_full = loop.in_full(
        "xi' = A xi + B y, u = C xi", matrices_text(A=loop.A, B=loop.B, C=loop.C)
    )
    subject = f"the controller of order {loop.A.nrows()}"
    if "stable" not in witness:
        c, pole, cause = prove_pole(loop, witness.part("unstable"))
        require(abs(c) <= loop.sigma, "the witness's f is outside the sector")
        tolerated = Enclosure(-math.inf, fraction(abs(c)))
        reason = f"{subject} does not stabilize {loop}: {cause}"
        return Conclusion("refuted", reason, {"sigma": tolerated} | pole, statement=in_full)
    # The same controller as files round it. One witness may serve them all.
    copies = statement.parts("roundings") if "roundings" in statement else []
    loops, proofs = (
        [loop, *(Loop.read(statement, copy) for copy in copies)],
        witness.parts("stable"),
    )
    require(len(proofs) in (1, len(loops)), "there must be one witness, or one for each controller")
    within = read_positive(statement, "within") if "within" in statement else fmpq(0)
    methods = [prove_decay(each, proof, within) for each, proof in zip(loops, cycle(proofs))]
    if within:
        in_full += f", and with any entries within a relative {number_text(within)} of those"
    reason = f"{subject} stabilizes {loop} ({methods[0]})"
    tolerated = Enclosure(fraction(loop.sigma), math.inf)
    if "unstable" in witness:
        c, _, cause = prove_pole(loop, witness.part("unstable"))
        reason += f"; {cause}"
        tolerated = Enclosure(tolerated.lower, fraction(abs(c)))
    return Conclusion("proved", reason, {"sigma": tolerated}, statement=in_full)


def prove_decay(loop: Loop, witness: Fields, within: fmpq) -> str:
    """For each controller whose entries are within a relative `within` of the loop's."""
    modes, gain = witness.integer("modes", 1, MAX_ORDER), witness.choice("gain", GAINS)
    order = loop.A.nrows()
    P = witness.balls("P", modes + order, modes + order, symmetric=True)
    basis = witness.balls("basis", order, order) if "basis" in witness else None
    controller = normalised(loop, basis, 1 + error_ball(arb(within)))
    prove_definite(P, witness, "factor", "P")
    prove_definite(-growth(loop, controller, modes, gain, P), witness, "decrease", "-V'")
    return f"{modes} modes in the analysis, {gain} gain"


def inverted(basis: arb_mat) -> arb_mat:
    inverse = basis.inv(nonstop=True)
    # NaN would not spoil what follows: FLINT's product of it with a zero matrix can be zero.
    require(norm_bound(inverse).is_finite(), "the basis is not shown to be invertible")
    return inverse


def normalised(
    loop: Loop, S: arb_mat | None, blur: arb | int = 1
) -> tuple[arb_mat, arb_mat, arb_mat]:
    """The controller of the normalised rod, for the state S^-1 e^(decay t) xi. None is I."""
    A, B, C = (arb_mat(M) * blur for M in (loop.A, loop.B, loop.C))
    if S is not None:
        inverse = inverted(S)
        A, B, C = inverse * (A * S), inverse * B, C * S
    T = loop.rod.rate(fmpq(1))
    return (A + identity(A.nrows()) * arb(loop.decay)) * T, B * T, C * loop.rod.stretch()


def growth(
    loop: Loop, controller: tuple[arb_mat, arb_mat, arb_mat], modes: int, gain: str, P: arb_mat
) -> arb_mat:
    """P F + F'P + P G P + Q."""
    A, B, C = controller
    q, sigma = loop.q + loop.decay, loop.rod.rate(loop.sigma)
    gamma = residue_gain(loop.rod, q + loop.sigma, modes, gain)
    poles = diagonal([loop.rod.pole(n, q) for n in range(modes)])
    F = blocks(poles, input_column(modes) * C, B * output_row(modes), A)
    modal = diagonal([1] * modes + [0] * A.nrows())
    b, c = (column([0] * modes + vector.entries()) for vector in (B, C))
    GP = modal * P * sigma + b * gamma * (b.transpose() * P)
    half = P * (F + GP / 2)
    return half + half.transpose() + modal * sigma + c * gamma * c.transpose()


def prove_pole(loop: Loop, witness: Fields) -> tuple[fmpq, dict[str, arb], str]:
    """If chi had no zero in the disc, log(most / |chi|) would obey Harnack's inequality there."""
    c, radius = witness.number("c"), arb(read_positive(witness, "radius"))
    centre = acb(arb(witness.number("real")), arb(witness.number("imaginary")))
    disc = centre + acb(error_ball(radius), error_ball(radius))
    require(disc.real + loop.decay > 0, "the pole is not shown to lie right of the decay rate")
    chi = characteristic(loop)
    most, at_centre, halfway = (abs(chi(s, c)) for s in (disc, centre, centre + radius / 2))
    require(most.upper() ** 2 * at_centre < halfway**3, "the disc is not shown to hold a pole")
    place = f"{float(centre.real):.6g}"
    place += "" if centre.imag.is_zero() else f" +- {abs(float(centre.imag)):.6g}i"
    cause = f"with f = {number_text(c)} w the exact loop has a pole at s ~ {place}"
    return c, {"pole_real": disc.real, "pole_imaginary": disc.imag}, cause


def characteristic(loop: Loop) -> Callable[[acb, fmpq], acb]:
    """chi(s, c) = det [[s - A, -B], [-C, g]], in the user's units."""
    own = loop.A.charpoly()
    denominator, numerator = acb_poly(own), acb_poly(own - (loop.A + loop.B * loop.C).charpoly())
    length = loop.rod.stretch() * arb.pi()

    def chi(s: acb, c: fmpq) -> acb:
        k_squared = (s - arb(loop.q + c)) / arb(loop.rod.diffusivity)
        # sinh(x) / x = 0F1(3/2; x^2 / 4): no square root, so no branch.
        g = length * k_squared * (k_squared * length**2 / 4).hypgeom_0f1(arb(fmpq(3, 2)))
        return denominator(s) * g - numerator(s)

    return chi


def matrices_text(**matrices: fmpq_mat) -> str:
    """A matrix with long numbers, such as doubles, is shown rounded and marked with ~."""
    text = ", ".join(f"{name} {_matrix_text(matrix)}" for name, matrix in matrices.items())
    return text + (" (the certificate has the exact numbers)" if "~" in text else "")


def _matrix_text(matrix: fmpq_mat) -> str:
    if matrix.nrows() * matrix.ncols() > _MOST_SHOWN:
        return f"~ a {matrix.nrows()} x {matrix.ncols()} matrix"
    sign, rows = "=", [list(map(number_text, row)) for row in matrix.tolist()]
    if any(len(entry) > _LONGEST_SHOWN for row in rows for entry in row):
        sign, rows = "~", [[arb(x).str(6, radius=False) for x in row] for row in matrix.tolist()]
    return f"{sign} [{'; '.join(map(' '.join, rows))}]"
