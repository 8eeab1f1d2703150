"""The process that reads a v7.3 file by its name or from standard input, for `version73`.

It writes a line of JSON for each variable, and after that of a matrix, the matrix as .npy.
"""

import io
import json
import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import h5py
import numpy as np

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_NESTING
from verify.formats.arrays import Unusable, require_shape
from verify.formats.matlab.values import characters, damaged, from_sparse, real_part
from verify.formats.variables import MAX_UNPACKED_BYTES, MAX_VARIABLES, TOO_DEEP, TOO_LARGE, Names

_NUMERIC = {"", "double", "single", "logical"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}
_SHORT_TEXT = 200
_MEMORY = 400 * 2**20
_ELSEWHERE = "points to data elsewhere, which is not followed: save the matrix itself"


class _Reader:
    def __init__(self) -> None:
        self._unpacked = 0

    def send(self, path: Names, node: Any) -> None:
        record: dict[str, Any] = {"path": path}
        body = io.BytesIO()
        try:
            if node is None:
                raise BadInput(_ELSEWHERE)
            if (kind := _class(node)) in _NUMERIC:
                np.save(body, self._matrix(node), allow_pickle=False)
            elif node.attrs.get("MATLAB_empty", 0):
                record["text"] = ""
            elif kind == "char" and isinstance(node, h5py.Dataset) and node.size <= _SHORT_TEXT:
                record["text"] = characters(self._data(node).astype(int))
            else:
                record["class"] = kind
        except Unusable as error:
            record |= {"complaint": str(error).lstrip(", "), "shape": error.shape}
        except BadInput as error:
            record["complaint"] = str(error).lstrip(", ")
        except OSError:
            record["complaint"] = str(damaged("", "its data does not unpack")).lstrip()
        sys.stdout.buffer.writelines([json.dumps(record).encode(), b"\n", body.getbuffer()])

    def _matrix(self, node: Any) -> np.ndarray:
        if node.attrs.get("MATLAB_empty", 0):
            return np.zeros((0, 0))
        if isinstance(node, h5py.Group):
            matrix = self._sparse(node)
        else:
            require_shape(node.shape[::-1], "")
            # MATLAB stores by columns.
            matrix = self._data(node).T
        if matrix.dtype.names == ("real", "imag"):
            return real_part(matrix["real"], matrix["imag"], "")
        return matrix

    def _sparse(self, group: Any) -> np.ndarray:
        parts = {name: _child(group, name) for name in ("jc", "ir", "data") if name in set(group)}
        if any(part is None for part in parts.values()):
            raise BadInput(_ELSEWHERE)
        shape = (int(np.ravel(group.attrs["MATLAB_sparse"])[0]), parts["jc"].size - 1)
        require_shape(shape, "")
        self._spend(8 * math.prod(shape))
        # A matrix of zeros has neither rows nor data.
        starts, rows, values = (
            self._data(parts[name]).ravel() if name in parts else np.zeros(0, int)
            for name in ("jc", "ir", "data")
        )
        return from_sparse(shape, starts, rows, values, "")

    def _data(self, dataset: Any) -> np.ndarray:
        if dataset.external or dataset.is_virtual:
            raise BadInput(_ELSEWHERE)
        dtype = dataset.dtype
        if dtype.hasobject or not (dtype.kind in "biufc" or dtype.names == ("real", "imag")):
            raise BadInput("is not a matrix of numbers; of an array of structs, save one element")
        self._spend(max(dataset.size, math.prod(dataset.chunks or ())) * dtype.itemsize)
        return np.asarray(dataset[()])

    def _spend(self, size: int) -> None:
        if self._unpacked + size > MAX_UNPACKED_BYTES:
            raise BadInput(f"{TOO_LARGE}, with the rest: save only the matrices that are needed")
        self._unpacked += size


def _child(group: Any, name: str) -> Any:
    """None for a link, which could lead out of the file."""
    return group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None


def _class(node: Any) -> str:
    kind = node.attrs.get("MATLAB_class", "")
    kind = kind.decode("ascii", "replace") if isinstance(kind, bytes) else str(kind)
    plain_group = isinstance(node, h5py.Group) and "MATLAB_sparse" not in node.attrs
    return "struct" if plain_group and kind in _NUMERIC else kind


def _walk(group: Any, path: Names) -> Iterator[tuple[Names, Any]]:
    if len(path) > MAX_NESTING:
        raise BadInput(TOO_DEEP)
    for name in group:
        if not name.startswith("#"):
            node = _child(group, name)
            yield (*path, name), node
            if isinstance(node, h5py.Group) and _class(node) == "struct":
                yield from _walk(node, (*path, name))


def _limit_memory(size: int) -> None:
    """A chunk may unpack to far more than it announces, and HDF5 would make room for it."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (size, size))


def main() -> None:
    content = sys.stdin.buffer.read()
    _limit_memory(_MEMORY + len(content))
    reader = _Reader()
    with h5py.File(
        sys.argv[1] if sys.argv[1:] else io.BytesIO(content), "r", locking=False
    ) as file:
        try:
            # One past the limit, so that the caller sees it passed.
            for path, node in islice(_walk(file, ()), MAX_VARIABLES + 1):
                reader.send(path, node)
        except BadInput as error:
            sys.stdout.buffer.write(json.dumps({"path": [], "complaint": str(error)}).encode())


if __name__ == "__main__":
    main()
