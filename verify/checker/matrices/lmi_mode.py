"""A Lyapunov inequality for a matrix A with an unstable mode is infeasible.

Its duals lie along A's eigenvectors, which are irrational, so no rational dual need exist.
Let P = S'F(x)S and Q = T'G(x)T for blocks F and G, and Q + a (A'P + PA) + b A'PA + c P = C for
every x. If Av = zv, then v*Cv = v*Qv + w v*Pv with w = 2a Re z + b |z|^2 + c. If w > 0, neither
term is negative at a feasible x.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from flint import acb, acb_mat, arb, arb_mat, fmpq_mat

from verify.checker.balls import exact_identity
from verify.checker.errors import NotProved, require
from verify.checker.fields import Fields
from verify.checker.matrices.lmi_blocks import Family, is_zero
from verify.checker.matrices.varying import Varying


def prove_unstable_mode(blocks: Sequence[Family], mode: Fields, values: Sequence[Any] = ()) -> str:
    """`values` enclose the real constants, if the blocks have any."""
    F, G = (blocks[mode.integer(name, 1, len(blocks)) - 1] for name in "FG")
    S = Varying.of(mode.matrix("S", F[()].order))
    n = S.columns
    T = Varying.read(mode, "T", G[()].order, n, len(values))
    A = Varying.read(mode, "A", n, n, len(values))
    region = Varying.read(mode, "region", 1, 3, len(values))
    a, b, c = (_times_identity(region, place, n) for place in range(3))

    def combined(k: int) -> Varying:
        P, Q = S.transpose() * _slope(F, k) * S, T.transpose() * _slope(G, k) * T
        PA = P * A
        return Q + a * (PA + PA.transpose()) + b * A.transpose() * PA + c * P

    unknowns = {k for block in (F, G) for part in block.values() for k in part.by_unknown} - {0}
    require(all(combined(k).is_zero() for k in unknowns), "the unknowns do not cancel in C")
    # If C = 0, each of these maps v to zero at a feasible x.
    vanishing = [M for M, block in ((S, F), (T, G)) if block[()].relation == ">"]
    if "row" in mode:
        row = fmpq_mat(1, T.rows)
        row[0, mode.integer("row", 1, T.rows) - 1] = 1
        fixed = all((Varying.of(row) * _slope(G, k) * T).is_zero() for k in unknowns)
        require(fixed, "the row of G T is not constant")
        vanishing.append(Varying.of(row) * _slope(G, 0) * T)
    C, (a, b, c) = combined(0), region.balls(values).entries()
    squares = sum(((M.transpose() * M).balls(values) for M in vanishing), arb_mat(n, n))
    for z, v in _eigenpairs(A, mode, values):
        unstable = 2 * a * z.real + b * (z * z.conjugate()).real + c > 0
        if unstable and (_form(C.balls(values), v) < 0 or (C.is_zero() and _form(squares, v) > 0)):
            return "it holds a Lyapunov inequality for a matrix with an unstable mode"
    raise NotProved("no eigenvalue of A is shown to contradict the blocks")


def _slope(block: Family, k: int) -> Varying:
    """The block's matrix Fk."""
    order = block[()].order
    return Varying(order, order, ((key, part.coefficient(k)) for key, part in block.items()))


def _times_identity(row: Varying, place: int, n: int) -> Varying:
    unit = exact_identity(n)
    return Varying(n, n, ((key, unit * M[0, place]) for key, M in row.parts.items()))


def _eigenpairs(A: Varying, mode: Fields, values: Sequence[Any]) -> Iterator[tuple[acb, acb_mat]]:
    if len(A.parts) == 1:
        yield from _exact_eigenpairs(A.parts[()], mode.matrix("seed", A.rows, 1))
        return
    # They are NaN unless Arb shows every eigenvalue to be simple.
    roots, vectors = acb_mat(A.balls(values)).eig(right=True, nonstop=True)
    for z, v in zip(roots, vectors.transpose().tolist(), strict=True):
        yield z, acb_mat(A.rows, 1, v)


def _exact_eigenpairs(A: fmpq_mat, seed: fmpq_mat) -> Iterator[tuple[acb, acb_mat]]:
    """Av = zv for v = r(A) seed, if (s - z) r(s) is A's minimal polynomial. v may be zero."""
    polynomial, rest = A.minpoly(), seed * 0
    # FLINT 3.6's minimal polynomial can be wrong, so it counts only as a witness.
    for coefficient in reversed(polynomial.coeffs()):
        rest = A * rest + seed * coefficient
    require(is_zero(rest), "the minimal polynomial that was found does not annihilate the seed")
    for z, _ in polynomial.complex_roots():
        v, r = acb_mat(A.nrows(), 1), acb(0)
        for coefficient in reversed(polynomial.coeffs()[1:]):
            r = r * z + coefficient
            v = acb_mat(A) * v + acb_mat(seed) * r
        yield z, v


def _form(M: arb_mat, v: acb_mat) -> arb:
    return (v.conjugate().transpose() * acb_mat(M) * v)[0, 0].real
