"""The conditions of Theorem 2: those of Theorem 1, and Psi <= 0 for some positive P and W.

Psi is a constant plus terms U'PV + V'PU. For a dual matrix D >= 0, the trace of Psi D is a constant
plus the traces of each P times its adjoint. If the constant is positive and the adjoints are
positive semidefinite, then Psi <= 0 is impossible.
"""

from dataclasses import dataclass, replace

from flint import arb, arb_mat, fmpq

from verify.checker.balls import diagonal, require_room
from verify.checker.conclusion import Conclusion
from verify.checker.errors import BadInput, require
from verify.checker.fields import Fields
from verify.checker.limits import MAX_ORDER
from verify.checker.matrices.definite import prove_positive
from verify.checker.numbers import number_text
from verify.checker.rod import design
from verify.checker.rod.gain import Plant
from verify.checker.rod.model import input_column, output_row, read_positive

Terms = list[tuple[arb_mat, arb_mat]]


@dataclass(frozen=True)
class Hold:
    """Samples at most `h` apart, on a rod (and in an observer) whose q may be the smaller."""

    h: fmpq
    plant_q: fmpq

    @classmethod
    def read(cls, statement: Fields, plant: Plant) -> "Hold":
        plant_q = statement.number("plant_q") if "plant_q" in statement else plant.q
        if plant_q > plant.q:
            raise BadInput("the plant's q must not exceed the q of the design: gamma needs that")
        if 7 * plant.modes + 1 > MAX_ORDER:
            raise BadInput(f"Psi has order 7N + 1, which is past the limit of {MAX_ORDER}")
        return cls(read_positive(statement, "sampling"), plant_q)

    def describe(self, plant: Plant) -> str:
        rod = "" if self.plant_q == plant.q else f" and q = {number_text(self.plant_q)} in A"
        return f"{plant} with h = {number_text(self.h)}{rod}"


@dataclass(frozen=True)
class Observer:
    """The normalised matrices of the loop, all at full size."""

    A: arb_mat
    B: arb_mat
    C: arb_mat
    K: arb_mat
    L: arb_mat
    worst_case: arb_mat  # gamma sigma X

    @classmethod
    def of(cls, plant: Plant, plant_q: fmpq, gains: Conclusion) -> "Observer":
        N, X = plant.modes, gains.matrices["X"]
        lead = _selector(0, X.nrows(), N)
        return cls(
            diagonal([plant.rod.pole(n, plant_q) for n in range(N)]),
            input_column(N),
            output_row(N),
            gains.results["K"] * lead,
            lead.transpose() * gains.results["L"],
            lead.transpose() * X * lead * (plant.gamma() * plant.rod.rate(plant.sigma)),
        )


def psi(plant: Plant, hold: Hold, gains: Conclusion) -> tuple[arb_mat, dict[str, Terms]]:
    """Psi's constant, and for each unknown the pairs U, V of its terms."""
    loop, N = Observer.of(plant, hold.plant_q, gains), plant.modes
    gamma, sigma, alpha = plant.gamma(), plant.rod.rate(plant.sigma), plant.rod.rate(plant.decay)
    h = arb(hold.h) / plant.rod.rate(fmpq(1)) * arb(hold.h * plant.decay).exp()
    # At sigma = 0 the block of F is left out.
    sizes = [N, N, N if plant.sigma > 0 else 0, 1, N, N, N, N]
    require_room(sum(sizes), sum(sizes))
    z, e, f, zeta, delta_z, delta_e, schur_z, schur_e = (
        _selector(sum(sizes[:at]), size, sum(sizes)) if size else arb_mat(N, sum(sizes))
        for at, size in enumerate(sizes)
    )
    u, F = -loop.K * (z + e + delta_z + delta_e), f * (gamma * sigma)
    z_dot = loop.A * z + loop.B * u + F
    e_dot = loop.A * e + loop.worst_case * (z + e) - loop.L * (loop.C * e - zeta) - F
    constant = u.transpose() * u + z.transpose() * z * (sigma / gamma)
    constant -= f.transpose() * F + zeta.transpose() * zeta / gamma**2
    wirtinger = -(arb.pi() ** 2) / 8
    return constant, {
        "P_z": [(z, z_dot + z * alpha)],
        "P_e": [(e, e_dot + e * alpha)],
        "W_z": [(schur_z, z_dot * h - schur_z / 2), (delta_z, delta_z * wirtinger)],
        "W_e": [(schur_e, e_dot * h - schur_e / 2), (delta_e, delta_e * wirtinger)],
    }


def decide(statement: Fields, witness: Fields) -> Conclusion:
    plant = Plant.read(statement)
    hold = Hold.read(statement, plant)
    claim = f"the conditions of Theorem 2 hold at {hold.describe(plant)}"
    return replace(examine(plant, hold, witness), statement=claim)


def examine(plant: Plant, hold: Hold, witness: Fields) -> Conclusion:
    gains = design.examine(plant, witness.part("design"))
    if gains.verdict == "refuted":
        return gains
    constant, terms = psi(plant, hold, gains)
    if "dual" in witness:
        D = witness.balls("dual", constant.nrows(), constant.nrows(), symmetric=True)
        prove_positive(without_zero_rows(D), witness, "dual_factor", "the dual")
        require((constant * D).trace() > 0, "the dual's constant is not positive")
        for name, factors in terms.items():
            if (core := without_zero_rows(adjoint(factors, D))).nrows():
                prove_positive(core, witness, f"{name}_factor", f"{name}'s adjoint")
        reason = f"the conditions of Theorem 2 fail at {hold.describe(plant)}: Psi <= 0 cannot hold"
        return Conclusion("refuted", reason, gains.results, gains.matrices, {"failed": "sampling"})
    Psi = constant
    for name, factors in terms.items():
        P = witness.balls(name, plant.modes, plant.modes, symmetric=True)
        prove_positive(P, witness, f"{name}_factor", name)
        Psi = Psi + contribution(factors, P)
    prove_positive(-Psi, witness, "Psi_factor", "-Psi")
    reason = f"the conditions of Theorem 2 hold at {hold.describe(plant)}"
    reason += design.LINEAR_FORM if plant.sigma == 0 else ""
    return Conclusion("proved", reason, gains.results, gains.matrices)


def contribution(factors: Terms, P: arb_mat) -> arb_mat:
    """The sum of U'PV + V'PU."""
    return _symmetric_sum([U.transpose() * P * V for U, V in factors])


def adjoint(factors: Terms, D: arb_mat) -> arb_mat:
    """The sum of U D V' + V D U'."""
    return _symmetric_sum([U * D * V.transpose() for U, V in factors])


def without_zero_rows(M: arb_mat) -> arb_mat:
    """A symmetric M is semidefinite if this is positive. At sigma = 0 some rows must be zero."""
    rows = M.tolist()
    kept = [i for i, row in enumerate(rows) if not all(entry.is_zero() for entry in row)]
    return arb_mat(len(kept), len(kept), [rows[i][j] for i in kept for j in kept])


def _symmetric_sum(halves: list[arb_mat]) -> arb_mat:
    half = sum(halves[1:], halves[0])
    return half + half.transpose()


def _selector(start: int, count: int, size: int) -> arb_mat:
    """Picks `count` entries, from `start` on, out of a vector of `size`."""
    return arb_mat([[int(j == start + i) for j in range(size)] for i in range(count)])
