"""What MATLAB's file formats share: sparse storage, and the classes that are not matrices."""

from dataclasses import replace

import numpy as np

from verify.checker.errors import BadInput
from verify.formats.arrays import Unusable, require_shape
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
    variable = refused(path, _COMPLAINTS.get(kind, complaint), hides=kind not in ("struct", "char"))
    return replace(variable, is_system=kind in _WAYS_OUT)


def string(path: Names, text: str) -> Variable:
    return replace(not_a_matrix(path, "char"), text=text, empty=not text)


def characters(codes: np.ndarray) -> str:
    """The start of a string. Only its ASCII letters can be words that matter."""
    return "".join(chr(code) if 0 < code < 128 else "?" for code in codes.ravel()[:200].tolist())


def damaged(where: str, cause: str) -> BadInput:
    return BadInput(f"{where} is damaged or cut off ({cause}): save it again")


def from_sparse(
    shape: tuple[int, ...], starts: np.ndarray, rows: np.ndarray, values: np.ndarray, where: str
) -> np.ndarray:
    """Compressed columns as a dense array."""
    require_shape(shape, where)
    values, places = sparse_entries(shape, starts, rows, values, where)
    dense = np.zeros(shape, values.dtype)
    dense[places] = values
    return dense


def sparse_entries(
    shape: tuple[int, ...], starts: np.ndarray, rows: np.ndarray, values: np.ndarray, where: str
) -> tuple[np.ndarray, tuple[np.ndarray, np.ndarray]]:
    """The values of compressed columns, and their rows and columns. No index is trusted."""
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
    if not np.diff(np.sort(columns * shape[0] + rows)).all():
        raise damaged(where, "a sparse entry given twice")
    return values[:count], (rows, columns)


def real_part(real: np.ndarray, imaginary: np.ndarray, where: str) -> np.ndarray:
    for i, j in np.argwhere(np.atleast_2d(imaginary) != 0)[:1]:
        raise Unusable(
            f"{where}, row {i + 1}, column {j + 1} is complex: only real matrices are covered; "
            "if the imaginary part is rounding, save the real part",
            real.shape,
        )
    return real
