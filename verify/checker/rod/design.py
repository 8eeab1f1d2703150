"""The conditions of Theorem 1, through the closed form that the plant's structure gives.

With S = diag((-1)^n), the stabilizing solutions have Z = S X S, and for sigma > 0

    X^-1 = (gamma/sigma) (M^(1/2) - A),    M = A^2 - sigma^2 I + (sigma/gamma) B B'.

Given X > 0, rho(X Z) < gamma^-2 exactly when X^-1 + gamma S > 0 and X^-1 - gamma S > 0.
"""

from dataclasses import replace
from operator import neg

from flint import arb, arb_mat

from verify.checker.balls import diagonal, norm_bound, require_room, widened
from verify.checker.conclusion import Conclusion
from verify.checker.errors import BadInput, require
from verify.checker.fields import Fields
from verify.checker.limits import MAX_ORDER
from verify.checker.matrices.definite import (
    prove_definite,
    prove_negative_direction,
    prove_positive,
)
from verify.checker.rod.gain import Plant
from verify.checker.rod.model import input_column

FAILURES = {
    "existence": "the Hamiltonian has an imaginary eigenvalue, so no solution X is stabilizing",
    "positivity": "no stabilizing solution X of the Riccati equation is positive definite",
    "spectral": "the spectral radius condition rho(XZ) < gamma^-2 does not hold",
}
# The paper's theorems assume sigma > 0.
LINEAR_FORM = ", in the linear form where X and Z vanish on stable modes"


def decide(statement: Fields, witness: Fields) -> Conclusion:
    plant = Plant.read(statement)
    claim = f"the conditions of Theorem 1 hold at {plant}"
    return replace(examine(plant, witness), statement=claim)


def examine(plant: Plant, witness: Fields) -> Conclusion:
    """At sigma = 0 the matrices are the leading blocks, on the unstable modes; the rest is 0."""
    gamma = plant.gamma()

    def failed(condition: str) -> Conclusion:
        reason = f"the conditions of Theorem 1 fail at {plant}: {FAILURES[condition]}"
        return Conclusion("refuted", reason, {"gamma": gamma}, facts={"failed": condition})

    poles = design_poles(plant)
    if plant.sigma == 0:
        if poles[-1].is_zero():
            return failed("existence")
        X_inverse = gramian(poles)
    else:
        sigma = plant.rod.rate(plant.sigma)
        # The witness is read first: without one of that size, no matrix of that size is built.
        if "against_square" in witness:
            witness.balls("against_square", len(poles), 1)
            M = squared_loop(poles, sigma, gamma)
            prove_negative_direction(M, witness, "against_square", "M")
            return failed("existence")
        T = witness.balls("root", len(poles), len(poles), symmetric=True)
        root = _square_root(squared_loop(poles, sigma, gamma), T, witness)
        X_inverse = (root - diagonal(poles)) * (gamma / sigma)
    if "against_inverse" in witness:
        prove_negative_direction(X_inverse, witness, "against_inverse", "X^-1")
        return failed("positivity")
    X = prove_positive(X_inverse, witness, "inverse", "X^-1").inverse()
    S, B = alternating(len(poles)), input_column(len(poles))
    L = B * 0
    for side, sign in (("plus", 1), ("minus", -1)):
        shifted, name = X_inverse + S * (sign * gamma), f"X^-1 {side} gamma S"
        if f"against_{side}" in witness:
            prove_negative_direction(shifted, witness, f"against_{side}", name)
            return failed("spectral")
        L += S * _solved(shifted, B, witness, side, name) / 2
    return Conclusion(
        "proved",
        f"the conditions of Theorem 1 hold at {plant}{LINEAR_FORM if plant.sigma == 0 else ''}",
        {"gamma": gamma, "K": B.transpose() * X, "L": L},
        {"X": X, "Z": _mirrored(X)},
    )


def design_poles(plant: Plant) -> list[arb]:
    """The diagonal of A; at sigma = 0, only its entries that are not negative."""
    poles: list[arb] = []
    for n in range(plant.modes):
        pole = plant.rod.pole(n, plant.q + plant.decay)
        if plant.sigma == 0:
            if pole < 0:
                break
            require(pole >= 0, "the precision is too low to count the unstable modes")
        if n == MAX_ORDER:
            raise BadInput(f"the design is past the limit of {MAX_ORDER} on a matrix's order")
        poles.append(pole)
    if not poles:
        raise BadInput("with q < 0 and sigma = 0 the rod is stable, and needs no controller")
    require_room(len(poles), len(poles))
    return poles


def alternating(order: int) -> arb_mat:
    """S."""
    return diagonal([(-1) ** n for n in range(order)])


def _mirrored(X: arb_mat) -> arb_mat:
    """S X S, without the cost of two products."""
    rows = X.tolist()
    for i, row in enumerate(rows):
        row[1 - i % 2 :: 2] = map(neg, row[1 - i % 2 :: 2])
    return arb_mat(rows)


def gramian(poles: list[arb]) -> arb_mat:
    """X^-1 at sigma = 0, which solves A W + W A = B B'."""
    modes = list(zip(poles, input_column(len(poles)).entries(), strict=True))
    return arb_mat([[b * c / (p + r) for r, c in modes] for p, b in modes])


def squared_loop(poles: list[arb], sigma: arb, gamma: arb) -> arb_mat:
    """M. Its eigenvalues are the squares of the Hamiltonian's."""
    B = input_column(len(poles))
    return diagonal([p * p - sigma * sigma for p in poles]) + B * (sigma / gamma) * B.transpose()


def _solved(M: arb_mat, b: arb_mat, witness: Fields, field: str, name: str) -> arb_mat:
    """Prove M > 0, and enclose M^-1 b."""
    if f"{field}_solution" not in witness:
        return prove_positive(M, witness, field, name).solve(b)
    x = witness.balls(f"{field}_solution", M.nrows(), 1)
    return widened(x, norm_bound(b - M * x) / prove_definite(M, witness, field, name))


def _square_root(M: arb_mat, T: arb_mat, witness: Fields) -> arb_mat:
    """If T >= t I > 0 and ||T^2 - M|| <= r < t^2, then M > 0 and ||T - M^(1/2)|| <= r / t."""
    least = prove_definite(T, witness, "root_factor", "the root of M")
    residual = norm_bound(T * T - M)
    require(residual < least * least, "the witness is too far from the root of M")
    return widened(T, residual / least)
