"""The positive square root of a positive definite matrix, beyond the accuracy of floats."""

import numpy as np
from flint import arb, arb_mat, ctx

from verify.checker.balls import identity, norm_bound
from verify.search.convert import symmetrised, to_balls, to_floats

_LARGEST_FOR_BALLS = 100


def square_root(M: arb_mat, rounds: int) -> arb_mat:
    """Each of the `rounds` adds about twelve digits to those of a floating-point root."""
    M = M.mid()
    if ctx.prec > 256 and M.nrows() <= _LARGEST_FOR_BALLS:
        return _denman_beavers(M)
    # M's diagonal grows like n^4. Its Cholesky factor keeps the small eigenvalues; eigh would not.
    basis, roots, _ = np.linalg.svd(np.linalg.cholesky(to_floats(M)))
    T = symmetrised(to_balls(basis * roots @ basis.T))
    for _ in range(rounds):
        residual = basis.T @ to_floats(M - T * T) @ basis
        step = basis @ (residual / np.add.outer(roots, roots)) @ basis.T
        T = symmetrised(T + to_balls(step))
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
