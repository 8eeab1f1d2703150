"""What MATLAB's file formats share: sparse storage, and the classes that are not matrices."""

import numpy as np

from verify.checker.errors import BadInput
from verify.formats.arrays import require_shape
from verify.formats.variables import Names, Variable, refused

_COMPLAINTS = {
    "struct": "is a struct, not a matrix",
    "struct array": "is an array of structs: save one element of it",
    "cell": "is a cell array: save its content, such as c{1}, under a name of its own",
    "char": "is text, not a matrix",
}
_WAYS_OUT = dict.fromkeys(
    ("ss", "tf", "zpk", "pid"),
    "in MATLAB, run [A, B, C, D] = ssdata(sys) and save those matrices",
)


def not_a_matrix(path: Names, kind: str) -> Variable:
    way_out = _WAYS_OUT.get(kind, "save plain double matrices")
    complaint = f"is a MATLAB {kind[:40]} object, which only MATLAB can read: {way_out}"
    return refused(path, _COMPLAINTS.get(kind, complaint), hides=kind not in ("struct", "char"))


def damaged(where: str, cause: str) -> BadInput:
    return BadInput(f"{where} is damaged or cut off ({cause}): save it again")


def from_sparse(
    shape: tuple[int, ...], starts: np.ndarray, rows: np.ndarray, values: np.ndarray, where: str
) -> np.ndarray:
    """Compressed columns as a dense array. No index is trusted."""
    require_shape(shape, where)
    if starts.dtype.kind not in "iu" or rows.dtype.kind not in "iu":
        raise damaged(where, "sparse indices that are not integers")
    starts = starts.astype(np.int64)
    if len(starts) != shape[1] + 1 or starts[0] != 0 or (starts[1:] < starts[:-1]).any():
        raise damaged(where, "sparse columns out of order")
    count = int(starts[-1])
    rows = rows[:count].astype(np.int64)
    if min(len(rows), len(values)) < count or ((rows < 0) | (rows >= shape[0])).any():
        raise damaged(where, "a sparse entry outside the matrix")
    columns = np.repeat(np.arange(shape[1]), np.diff(starts))
    dense, seen = np.zeros(shape, values.dtype), np.zeros(shape, bool)
    dense[rows, columns], seen[rows, columns] = values[:count], True
    if seen.sum() != count:
        raise damaged(where, "a sparse entry given twice")
    return dense


def real_part(real: np.ndarray, imaginary: np.ndarray, where: str) -> np.ndarray:
    for i, j in np.argwhere(np.atleast_2d(imaginary) != 0)[:1]:
        raise BadInput(
            f"{where}, row {i + 1}, column {j + 1} is complex: only real matrices are covered; "
            "if the imaginary part is rounding, save the real part"
        )
    return real
