"""Invariant subspaces on which the terms in gains and slack variables vanish.

The coefficient of such an unknown is a product of two linear forms, as in t'BYt. As in the
projection lemma, a whole side must vanish: all the forms that one of them is multiplied with.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat

from verify.checker.balls import exact_identity

Line = tuple[fmpq, ...]


def invariant_subspaces(
    E: fmpq_mat, H: fmpq_mat, forms: Sequence[fmpq_mat]
) -> Iterator[tuple[fmpq_mat, fmpq_mat]]:
    """Pairs V, A with HV = EVA, and V'KV = 0 for each symmetric K of `forms`."""
    pairs = [pair for K in forms for pair in _factors(K)]
    partners: dict[Line, list[Line]] = defaultdict(list)
    for u, w in pairs:
        partners[u].append(w)
        partners[w].append(u)
    # A form that is on both sides has the most partners, and tells the least.
    pairs.sort(key=lambda pair: sum(len(partners[line]) for line in pair))

    def within(V: fmpq_mat) -> Iterator[tuple[fmpq_mat, fmpq_mat]]:
        V = _invariant_part(E, H, V)
        if not V.ncols():
            return
        alive = {line for line in partners if (fmpq_mat([line]) * V).rank()}
        if pair := next((pair for pair in pairs if alive.issuperset(pair)), None):
            for line in dict.fromkeys(pair):
                yield from within(V * _kernel(fmpq_mat(partners[line]) * V))
        elif (EV := E * V).rank() == V.ncols():
            yield V, (EV.transpose() * EV).solve(EV.transpose() * H * V)

    return within(exact_identity(E.ncols()))


def _invariant_part(E: fmpq_mat, H: fmpq_mat, V: fmpq_mat) -> fmpq_mat:
    """The largest subspace of V's range that H maps into its own image under E."""
    while V.ncols():
        smaller = V * _kernel(_kernel((E * V).transpose()).transpose() * H * V)
        if smaller.ncols() == V.ncols():
            break
        V = smaller.transpose().rref()[0].transpose()
    return V


def _kernel(M: fmpq_mat) -> fmpq_mat:
    if not M.nrows():
        return exact_identity(M.ncols())
    basis, nullity = M.numer_denom()[0].nullspace()
    return fmpq_mat(M.ncols(), nullity, [x for row in basis.tolist() for x in row[:nullity]])


def _factors(K: fmpq_mat) -> list[tuple[Line, Line]]:
    """The two factors of t'Kt. If it has none, each of K's rows must vanish."""
    echelon, rank = K.rref()
    rows = [tuple(row) for row in echelon.tolist()[:rank]]
    if rank == 2:
        i, j = (row.index(1) for row in rows)
        a, b, c = K[i, i], K[i, j], K[j, j]
        square = b * b - a * c
        root = fmpq(abs(square.p).isqrt(), square.q.isqrt())
        if root * root == square:
            u, w = ((a, b + root), (a, b - root)) if a else ((0, 1), (2 * b, c))
            return [(_line(u, rows), _line(w, rows))]
    return [(row, row) for row in rows]


def _line(weights: tuple, rows: list[Line]) -> Line:
    combined = (fmpq_mat([weights]) * fmpq_mat(rows)).entries()
    leading = next(entry for entry in combined if entry)
    return tuple(entry / leading for entry in combined)
