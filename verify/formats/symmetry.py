"""A matrix that should be symmetric, and may have lost that to rounding."""

from flint import fmpq, fmpq_mat

from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import BadInput

# A hundred units in the last place of a double, times the 1-norm, as in scipy's Riccati solvers.
_ROUNDING = fmpq(100, 2**52)
# One huge entry must not excuse a gap as large as all the entries of its own rows.
_LOCAL = fmpq(1, 10**6)


def symmetric_part(M: fmpq_mat, where: str, *, name: str = "") -> tuple[fmpq_mat, list[str]]:
    """M with no note, or (M + M')/2 with one if they differ at rounding level. Else BadInput.

    A certificate carries the note, so it may use a `name` in place of a `where` with a path.
    """
    if M.transpose() == M:
        return M, []
    rows = M.tolist()
    sizes = [sum(map(abs, row)) for row in rows]
    allowed = _ROUNDING * max(sizes)
    largest = fmpq(0)
    for i, row in enumerate(rows):
        for j in range(i):
            gap = abs(row[j] - rows[j][i])
            if gap > allowed or gap > _LOCAL * max(sizes[i], sizes[j]):
                raise BadInput(
                    f"{where} is not symmetric: row {j + 1}, column {i + 1} is "
                    f"{_short(rows[j][i], 17)}, and row {i + 1}, column {j + 1} is "
                    f"{_short(row[j], 17)}; correct it, or give its symmetric part"
                )
            largest = max(largest, gap)
    note = (
        f"{name or where} was unsymmetric at rounding level (by at most {_short(largest, 2)}); "
        "the result is about its symmetric part"
    )
    return (M + M.transpose()) / 2, [note]


def _short(value: fmpq, digits: int) -> str:
    return Enclosure(fraction(value), fraction(value)).to_json(digits)["upper"]
