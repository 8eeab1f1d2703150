"""Witnesses for an exact symmetric matrix, which may be exactly singular."""

from collections.abc import Iterator
from contextlib import suppress

from flint import arb_mat, fmpq_mat

from verify.checker.certificate import Json
from verify.search.convert import SearchFailed, exact_json
from verify.search.matrices.definite import find_sign


def definiteness_witnesses(M: fmpq_mat, *, strict: bool) -> Iterator[Json]:
    """Witnesses of the kind `definite`, for or against M > 0 (or M >= 0)."""
    with suppress(SearchFailed):
        sign = find_sign(arb_mat(M))
        yield {"factor" if sign.positive else "vector": sign.witness}
    kernel, nullity = M.numer_denom()[0].nullspace()
    if nullity and strict:
        yield {"vector": [[str(kernel[i, 0])] for i in range(M.nrows())]}
    elif nullity:
        # Only a singular matrix that is semidefinite has no negative direction to find.
        yield semidefinite_witness(M)


def semidefinite_witness(M: fmpq_mat) -> Json:
    """M = U C U' with C > 0, where C is M's principal submatrix on independent columns.

    If C is not positive, the witness is a `vector` that refutes M >= 0 instead.
    """
    echelon, rank = M.rref()
    if rank == 0:
        return {}
    rows = echelon.tolist()[:rank]
    pivots = [next(j for j, entry in enumerate(row) if entry) for row in rows]
    core = fmpq_mat([[M[i, j] for j in pivots] for i in pivots])
    sign = find_sign(arb_mat(core))
    if sign.positive:
        U = fmpq_mat(rows).transpose()
        return {"range": exact_json(U), "core": exact_json(core), "factor": sign.witness}
    entries = dict(zip(pivots, sign.witness["rows"], strict=True))
    return {"vector": [entries.get(i, ["0"]) for i in range(M.nrows())]}
