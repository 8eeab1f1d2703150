"""The positive square root of a positive definite matrix, beyond the accuracy of floats."""

import numpy as np
from flint import arb, arb_mat, ctx

from verify.checker.balls import identity, norm_bound
from verify.search.convert import Floats, symmetrised, to_balls, to_floats

_LARGEST_FOR_BALLS = 100


class FloatRoot:
    """T is near M^(1/2), and exactly symmetric. Raises LinAlgError unless M seems positive."""

    def __init__(self, M: Floats) -> None:
        # M's diagonal grows like n^4: eigh would lose the small eigenvalues, and this does not.
        self._basis, self._roots, _ = np.linalg.svd(np.linalg.cholesky(M))
        self.T = self._from_basis(np.diag(self._roots))

    def correction(self, residual: arb_mat) -> Floats:
        """Newton's step E, with T E + E T = M - T^2."""
        seen = self._basis.T @ to_floats(residual) @ self._basis
        return self._from_basis(seen / np.add.outer(self._roots, self._roots))

    def _from_basis(self, seen: Floats) -> Floats:
        half = self._basis @ seen @ self._basis.T / 2
        return half + half.T


def square_root(M: arb_mat, rounds: int) -> arb_mat:
    """Each of the `rounds` adds about twelve digits to those of a floating-point root."""
    M = M.mid()
    if ctx.prec > 256 and M.nrows() <= _LARGEST_FOR_BALLS:
        return _denman_beavers(M)
    root = FloatRoot(to_floats(M))
    T = to_balls(root.T)
    for _ in range(rounds):
        T = (T + to_balls(root.correction(M - T * T))).mid()
    return T


def _denman_beavers(M: arb_mat) -> arb_mat:
    """Wholly at the working precision, for matrices that floats cannot tell from singular."""
    I = identity(M.nrows())
    T, inverse = M, I
    for _ in range(ctx.prec):
        previous = T
        T, inverse = (
            symmetrised(T + inverse.solve(I, algorithm="approx")) / 2,
            symmetrised(inverse + T.solve(I, algorithm="approx")) / 2,
        )
        if norm_bound(T - previous) < norm_bound(T) * arb(2) ** (-ctx.prec * 2 // 3):
            break
    return T
