"""The sign witnesses for candidates, and short points."""

from collections.abc import Sequence

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.lmi import Block
from verify.search.convert import SearchFailed, binary_exponent
from verify.search.definite import Sign, find_sign
from verify.search.lmi.pencil import Vector
from verify.search.semidefinite import semidefinite_witness


def all_positive(matrices: Sequence[fmpq_mat], bits: int) -> bool:
    with working_precision(bits):
        return all(M[0, 0] > 0 if M.nrows() == 1 else _sign(M, 1) for M in matrices)


def sign_witness(M: fmpq_mat, relation: str) -> Json:
    """For `M relation 0`; or else a `vector` against it."""
    if relation == "=" or M.nrows() == 1:
        holds = {"=": M[0, 0] == 0, ">=": M[0, 0] >= 0, ">": M[0, 0] > 0}[relation]
        return {} if holds else {"vector": [["1"]]}
    if sign := _sign(M, 1) or _sign(M, -1):
        return {"factor" if sign.positive else "vector": sign.witness}
    kernel, nullity = M.numer_denom()[0].nullspace()
    if not nullity:
        raise SearchFailed("a block is too close to singular for its sign to be found")
    if relation == ">":
        return {"vector": [[str(kernel[i, 0])] for i in range(M.nrows())]}
    return semidefinite_witness(M)


def shortened(blocks: Sequence[Block], x: Vector, digits: int, bits: int) -> Vector | None:
    """x with few digits, `digits` or more, that leave every block positive definite."""
    for count in (digits, 2 * digits + 6, bits // 3):
        candidate = [_rounded(entry, count) for entry in x]
        if all_positive([block.at(candidate) for block in blocks], bits):
            return candidate
    return None


def _sign(M: fmpq_mat, side: int) -> Sign | None:
    """M's sign if it is `side` by more than rounding, which alone can make a singular M seem so."""
    nudged = arb_mat(M)
    for i in range(M.nrows()):
        nudged[i, i] -= side * abs(nudged[i, i]) * arb(2) ** (24 - ctx.prec)
    try:
        sign = find_sign(nudged)
    except SearchFailed:
        return None
    return sign if sign.positive == (side == 1) else None


def _rounded(value: fmpq, digits: int) -> fmpq:
    unit = fmpq(10) ** (binary_exponent(arb(value)) * 30103 // 100000 - digits)
    return (value / unit).round() * unit
