"""Definiteness of a symmetric matrix M, both ways.

If ||R M R' - I|| < 1 for a square R, then M > 0. If v'Mv < 0 for some v, then M >= 0 is false.
"""

from dataclasses import dataclass

from flint import arb, arb_mat, fmpq_mat

from verify.checker.balls import column, error_ball, identity, norm_bound, widened
from verify.checker.conclusion import Conclusion
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.matrices.restating import matrices_text

RELATIONS = (">", ">=", "<", "<=")


@dataclass(frozen=True)
class Positive:
    """M > 0 is proved: ||R M R' - I|| <= defect < 1."""

    M: arb_mat
    R: arb_mat
    defect: arb

    def least_eigenvalue(self) -> arb:
        """An exact, positive lower bound: M >= (1 - defect) (R'R)^-1."""
        return ((1 - self.defect) / norm_bound(self.R) ** 2).lower()

    def inverse(self) -> arb_mat:
        """M^-1 - R'R = R'((R M R')^-1 - I) R, bounded entry by entry through R's columns."""
        gram = self.R.transpose() * self.R
        lengths = column([gram[i, i].abs_upper().sqrt() for i in range(gram.nrows())])
        return gram + lengths * error_ball(self.defect / (1 - self.defect)) * lengths.transpose()

    def solve(self, b: arb_mat) -> arb_mat:
        """M^-1 b: whatever x is, it lies within |b - M x| / (M's least eigenvalue) of that."""
        x, R_transposed = b * 0, self.R.transpose()
        for _ in range(3):
            x = (x + R_transposed * (self.R * (b - self.M * x))).mid()
        return widened(x, norm_bound(b - self.M * x) / self.least_eigenvalue())


def prove_positive(M: arb_mat, witness: Fields, field: str, name: str) -> Positive:
    """Prove M > 0 with the matrix R in the witness's `field`. `name` is M's, for the message."""
    R = witness.balls(field, M.nrows(), M.nrows())
    defect = norm_bound(R * M * R.transpose() - identity(M.nrows()))
    require(defect < 1, f"{name} is not shown to be positive definite")
    return Positive(M, R, defect)


def prove_definite(M: arb_mat, witness: Fields, field: str, name: str) -> arb:
    """An exact t > 0 with M >= t I: by `prove_positive`, or in one product, as L L' >= 0."""
    if f"{field}_cholesky" not in witness:
        return prove_positive(M, witness, field, name).least_eigenvalue()
    L = witness.balls(f"{field}_cholesky", M.nrows(), M.nrows())
    rest = M - L * L.transpose()
    d = rest[0, 0].mid()
    least = (d - norm_bound(rest - identity(M.nrows()) * d)).lower()
    require(least > 0, f"{name} is not shown to be positive definite")
    return least


def prove_negative_direction(M: arb_mat, witness: Fields, field: str, name: str) -> None:
    """Prove that M >= 0 is false with the column v in the witness's `field`."""
    v = witness.balls(field, M.nrows(), 1)
    require((v.transpose() * M * v)[0, 0] < 0, f"{name} is not shown to be negative along v")


def prove_semidefinite(M: fmpq_mat, witness: Fields, name: str) -> None:
    """Prove M >= 0 for an exact M that may be singular: M = U C U' exactly, and C > 0."""
    if M == M * 0:
        return
    U = witness.matrix("range", M.nrows())
    C = witness.symmetric("core", U.ncols())
    require(U * C * U.transpose() == M, f"{name} is not range * core * range'")
    prove_positive(arb_mat(C), witness, "factor", f"the core of {name}")


def restate(M: fmpq_mat, relation: str) -> str:
    return f"M {relation} 0 in the order of symmetric matrices, for {matrices_text({'M': M})}"


def decide(statement: Fields, witness: Fields) -> Conclusion:
    relation = statement.choice("relation", RELATIONS)
    given = statement.symmetric("matrix")
    M, said = given * (1 if relation[0] == ">" else -1), restate(given, relation)
    claim = f"M {relation} 0 for the {M.nrows()} x {M.nrows()} matrix M"
    strict = len(relation) == 1
    if "vector" in witness:
        v = witness.matrix("vector", M.nrows(), 1)
        value = (v.transpose() * M * v)[0, 0]
        require(value < 0 or (strict and value == 0 and v != v * 0), "v'Mv has the claimed sign")
        reason = f"{claim} is false: v'Mv breaks it for the witness v"
        return Conclusion("refuted", reason, statement=said)
    if strict or ("factor" in witness and "core" not in witness):
        prove_positive(arb_mat(M), witness, "factor", "M" if relation[0] == ">" else "-M")
    else:
        prove_semidefinite(M, witness, "M")
    return Conclusion("proved", claim, statement=said)
