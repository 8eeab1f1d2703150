"""The sign witnesses for candidates, and short points."""

from collections.abc import Iterable, Iterator, Sequence

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.limits import MAX_PRECISION
from verify.checker.matrices.lmi_blocks import Block
from verify.search.convert import SearchFailed, binary_exponent, integers_json
from verify.search.matrices.definite import Sign, find_sign
from verify.search.matrices.lmi.pencil import Vector
from verify.search.matrices.semidefinite import semidefinite_witness

_MOST_INTEGER_DIGITS = 4000


def all_positive(matrices: Iterable[fmpq_mat], bits: int) -> bool:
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


def signs_at(blocks: Sequence[Block], x: Vector, bits: int) -> list[Json] | None:
    """The witnesses that x is feasible, if it is."""
    with working_precision(bits):
        signs = [sign_witness(block.at(x), block.relation) for block in blocks]
    return None if any("vector" in sign for sign in signs) else signs


def matrix_json(M: fmpq_mat) -> Json | list[list[str]]:
    """A large matrix of binary fractions is far quicker to read as integers."""
    # One long denominator would be multiplied into every entry.
    if 8 < M.nrows() <= 100 or (M.nrows() > 100 and max(map(fmpq.height_bits, M.entries())) < 1000):
        integers, denominator = M.numer_denom()
        if denominator & (denominator - 1) == 0:
            written = integers_json(integers, 1 - denominator.bit_length())
            longest = max(max(map(len, row)) for row in written["rows"])
            if longest <= _MOST_INTEGER_DIGITS and denominator.bit_length() <= MAX_PRECISION:
                return written
    return [list(map(str, row)) for row in M.tolist()]


def is_interior(blocks: Sequence[Block], x: Vector, bits: int) -> bool:
    return all_positive((block.at(x) for block in blocks), bits)


def roundings(x: Vector, digits: int, bits: int) -> Iterator[Vector]:
    """x in decimals of growing length, up to all that the working precision holds."""
    while digits < bits // 3:
        yield [_rounded(entry, digits) for entry in x]
        digits *= 2
    yield x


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
