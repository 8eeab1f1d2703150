"""The stabilizing solution of XA + A'X - XGX + Q = 0, where G may be indefinite.

Take a symmetric X~ with residual N and Ac = A - G X~, and P >= 0 such that
||Ac'P + P Ac + I|| <= d < 1. Put p = ||P|| / (1 - d). If 4 p^2 ||G|| ||N|| < 1, the solution is
within 2 p ||N|| of X~. The proof is in docs/kinds/matrices/riccati.md.
"""

from flint import arb, arb_mat

from verify.checker.balls import identity, norm_bound, widened
from verify.checker.conclusion import Conclusion, Value
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.matrices.definite import (
    prove_definite,
    prove_negative_direction,
    prove_positive,
    prove_semidefinite,
)
from verify.checker.matrices.riccati_equation import Equation, read_equation
from verify.checker.matrices.riccati_obstacles import prove_obstacle


def decide(statement: Fields, witness: Fields) -> Conclusion:
    equation = read_equation(statement)
    n = equation.A.nrows()
    given = statement.balls("X", n, n) if "X" in statement else None
    if "obstacle" in witness:
        cause = prove_obstacle(equation, witness)
        reason = f"there is no stabilizing solution: {cause}"
        return Conclusion("refuted", reason, statement=equation.restated())
    X = _enclose(*equation.balls(), witness)
    if "Q" in witness:
        _prove_weights_semidefinite(equation, witness)
        return existence(X, "positive semidefinite", given, equation.restated())
    return existence(X, sign_of(X, witness), given, equation.restated())


def existence(X: arb_mat, sign: str, given: arb_mat | None, statement: str) -> Conclusion:
    said = "its definiteness is not determined" if sign == "not determined" else f"it is {sign}"
    reason = f"the stabilizing solution X exists, and {said}"
    results: dict[str, Value] = {"trace": X.trace()}
    if given is not None:
        results["error"] = _largest_entry(given - X)
        reason += "; 'error' is the largest error in an entry of the given X"
    return Conclusion("proved", reason, results, {"X": X}, {"definiteness": sign}, statement)


def residual(A: arb_mat, GX: arb_mat, Q: arb_mat, X: arb_mat) -> arb_mat:
    """XA + A'X - XGX + Q for a symmetric X, in one product."""
    half = X * (A - GX / 2)
    return half + half.transpose() + Q


def lyapunov_defect(Ac: arb_mat, P: arb_mat) -> arb_mat:
    """Ac'P + P Ac + I for a symmetric P."""
    half = P * Ac
    return half + half.transpose() + identity(P.nrows())


def _enclose(A: arb_mat, G: arb_mat, Q: arb_mat, witness: Fields) -> arb_mat:
    n = A.nrows()
    X, P = witness.balls("X", n, n, symmetric=True), semidefinite_P(witness, n)
    GX = G * X
    defect = norm_bound(lyapunov_defect(A - GX, P))
    require(defect < 1, "P does not solve the closed loop's Lyapunov equation well enough")
    p = norm_bound(P) / (1 - defect)
    radius = 2 * p * norm_bound(residual(A, GX, Q, X))
    require(2 * p * norm_bound(G) * radius < 1, "the residual of X is too large")
    return widened(X, radius)


def semidefinite_P(witness: Fields, order: int) -> arb_mat:
    if "P_root" in witness:
        root = witness.balls("P_root", order, order)
        return root * root.transpose()
    P = witness.balls("P", order, order, symmetric=True)
    return prove_positive(P, witness, "P_factor", "P").M


def sign_of(X: arb_mat, witness: Fields) -> str:
    if "X_factor" in witness or "X_factor_cholesky" in witness:
        prove_definite(X, witness, "X_factor", "X")
        return "positive definite"
    if "X_vector" in witness:
        prove_negative_direction(X, witness, "X_vector", "X")
        return "not positive semidefinite"
    return "not determined"


def _prove_weights_semidefinite(equation: Equation, witness: Fields) -> None:
    """Then Ac'X + X Ac = -(Q + XGX) <= 0, with a stable Ac."""
    prove_semidefinite(equation.exact()[2], witness.part("Q"), "Q")
    for name, weight in (("G", equation.G), ("R", equation.R)):
        if weight is not None:
            prove_semidefinite(weight, witness.part(name), name)


def _largest_entry(M: arb_mat) -> arb:
    entries = M.entries()
    lower, upper = max(map(arb.abs_lower, entries)), max(map(arb.abs_upper, entries))
    return lower.union(upper).nonnegative_part()
