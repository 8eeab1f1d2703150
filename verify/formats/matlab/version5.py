"""MATLAB's version 5 format, which `save -v6` and `save -v7` write.

scipy's reader unpacks without bound, and a damaged file can crash the process inside it. This one
checks each size before it is used, and unpacks a matrix only when it is asked for.
"""

import math
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_NESTING
from verify.formats.arrays import require_shape
from verify.formats.files import Content
from verify.formats.matlab.values import (
    characters,
    damaged,
    from_sparse,
    not_a_matrix,
    real_part,
    sparse_entries,
    string,
)
from verify.formats.variables import (
    MAX_UNPACKED_BYTES,
    TOO_DEEP,
    TOO_LARGE,
    Names,
    Variable,
    loaded,
)

# The types of a data element.
_DTYPES = {
    1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8",
}  # fmt: skip
_MATRIX, _COMPRESSED = 14, 15
_CODES = _DTYPES | {16: "u1", 17: "u2", 18: "u4"}
# The classes of an array, and its flags.
_STRUCT, _OBJECT, _CHAR, _SPARSE, _OPAQUE = 2, 3, 4, 5, 17
_NUMERIC = range(5, 16)
_OTHERS = {1: "cell", 2: "struct array", 4: "char", 16: "function"}
_LOGICAL, _COMPLEX = 0x200, 0x800
_HEADER_BYTES = 4096
_SHORT_TEXT = 200
_CHUNK = 2**14


class _Elements:
    """A run of tagged data elements."""

    def __init__(self, data: memoryview, order: str, where: str) -> None:
        self.rest, self.order, self.where = data, order, where

    def take(self) -> tuple[int, memoryview]:
        if len(self.rest) < 8:
            raise damaged(self.where, "an element is missing")
        kind, size = struct.unpack_from(self.order + "II", self.rest)
        start, end = 8, 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind >> 16:
            kind, size, start, end = kind & 0xFFFF, kind >> 16, 4, 8
        if start + size > min(end, len(self.rest)):
            raise damaged(self.where, "an element runs past its end")
        data, self.rest = self.rest[start : start + size], self.rest[end:]
        return kind, data

    def numbers(self) -> np.ndarray:
        """In their stored type: MATLAB keeps doubles in any smaller one that holds them exactly."""
        kind, data = self.take()
        if kind not in _DTYPES or len(data) % int(_DTYPES[kind][1]):
            raise damaged(self.where, "numbers of an unknown type")
        return np.frombuffer(data, self.order + _DTYPES[kind])

    def integers(self) -> tuple[int, ...]:
        numbers = self.numbers()
        if numbers.dtype.kind == "f" or not 0 < len(numbers) <= 64 or numbers.min() < 0:
            raise damaged(self.where, "a header that makes no sense")
        return tuple(numbers.tolist())

    def text(self) -> str:
        return _text(self.take()[1])

    def characters(self) -> str:
        kind, data = self.take()
        dtype = np.dtype(self.order + _CODES.get(kind, "u1").replace("f", "u"))
        return characters(np.frombuffer(data, dtype, len(data) // dtype.itemsize))


@dataclass(frozen=True)
class _Header:
    kind: int
    flags: int
    shape: tuple[int, ...]
    name: str


class Version5:
    def __init__(self, content: Content, where: str) -> None:
        self._content, self._where = memoryview(content), where
        self._order = "<" if content[126:128] == b"IM" else ">"
        self._struct_bytes = 0

    def variables(self) -> Iterator[Variable]:
        elements = self._elements(self._content[128:])
        while len(elements.rest):
            kind, data = elements.take()
            if kind == _COMPRESSED:
                start = _inflated(data, _HEADER_BYTES, self._where)[8:]
                yield from self._array(start, partial(self._unpacked, data), ())
            elif kind == _MATRIX:
                yield from self._array(data, partial(_stored, data), ())
            else:
                raise damaged(self._where, "an element that is no variable")

    def _elements(self, data: memoryview, where: str | None = None) -> _Elements:
        return _Elements(data, self._order, where or self._where)

    def _array(
        self, start: memoryview, whole: Callable[[str], memoryview], path: Names
    ) -> Iterator[Variable]:
        """`start` holds at least the header. A field's `path` is given, as it has no name."""
        elements = self._elements(start)
        header = _header(elements)
        path = path or (header.name,)
        if header.kind == _STRUCT and math.prod(header.shape) == 1:
            yield not_a_matrix(path, "struct")
            yield from self._fields(whole(self._where), path)
        elif header.kind in (_OBJECT, _OPAQUE):
            names = [elements.text() for _ in range(1 + (header.kind == _OPAQUE))]
            yield not_a_matrix(path, names[-1])
        elif header.kind == _CHAR and math.prod(header.shape) <= _SHORT_TEXT:
            yield string(path, elements.characters() if math.prod(header.shape) else "")
        elif header.kind not in _NUMERIC and 0 in header.shape:
            yield loaded(path, [], numeric=False, empty=True)
        elif header.kind not in _NUMERIC:
            yield not_a_matrix(path, _OTHERS.get(header.kind, "unknown"))
        # The one variable with no name holds the insides of the file's objects.
        elif path != ("",):
            load, wide = (partial(read, header, whole) for read in (self._matrix, self._wide))
            yield Variable(path, load, empty=0 in header.shape, load_wide=wide)

    def _fields(self, data: memoryview, path: Names) -> Iterator[Variable]:
        if len(path) > MAX_NESTING:
            raise BadInput(f"{self._where} {TOO_DEEP}")
        elements = self._elements(data)
        _header(elements)
        length, names = max(1, elements.integers()[0]), elements.take()[1]
        for offset in range(0, len(names), length):
            here = (*path, _text(names[offset : offset + length]))
            kind, field = elements.take()
            if kind != _MATRIX:
                raise damaged(self._where, "a field that is no array")
            if len(field):
                yield from self._array(field, partial(_stored, field), here)
            else:
                yield loaded(here, [], empty=True)

    def _unpacked(self, data: memoryview, where: str) -> memoryview:
        """Structs are unpacked to list their fields, and stay in memory: they share one budget."""
        size = struct.unpack_from(self._order + "I", _inflated(data, 8, where), 4)[0]
        if self._struct_bytes + size > MAX_UNPACKED_BYTES:
            raise BadInput(f"{where} {TOO_LARGE}: save only the matrices that are needed")
        self._struct_bytes += size if where == self._where else 0
        return self._elements(_inflated(data, size + 16, where, whole=True), where).take()[1]

    def _matrix(
        self, header: _Header, whole: Callable[[str], memoryview], where: str
    ) -> np.ndarray:
        require_shape(header.shape, where)
        return self._dense(header, whole, where)

    def _wide(self, header: _Header, whole: Callable[[str], memoryview], where: str) -> Any:
        """A sparse matrix stays sparse."""
        if len(header.shape) > 2 or header.flags & (_COMPLEX | _LOGICAL):
            return self._matrix(header, whole, where)
        if header.kind != _SPARSE:
            return self._dense(header, whole, where)
        from scipy.sparse import coo_array

        elements = self._elements(whole(where), where)
        _header(elements)
        rows, starts, values = elements.numbers(), elements.numbers(), elements.numbers()
        values, places = sparse_entries(header.shape, starts, rows, values, where)
        return coo_array((values.astype(values.dtype.newbyteorder("=")), places), header.shape)

    def _dense(self, header: _Header, whole: Callable[[str], memoryview], where: str) -> np.ndarray:
        elements = self._elements(whole(where), where)
        _header(elements)
        sparse = header.kind == _SPARSE
        part = _sparse_parts(header, elements) if sparse else partial(_full, header, elements)
        matrix = real_part(part(), part(), where) if header.flags & _COMPLEX else part()
        if len(elements.rest):
            raise damaged(where, "data after the matrix")
        return matrix


def _header(elements: _Elements) -> _Header:
    flags = elements.integers()[0]
    shape = (1, 1) if flags & 0xFF == _OPAQUE else elements.integers()
    if len(shape) < 2:
        raise damaged(elements.where, "an array with one dimension")
    return _Header(flags & 0xFF, flags, shape, elements.text())


def _full(header: _Header, elements: _Elements) -> np.ndarray:
    numbers = elements.numbers()
    if len(numbers) != math.prod(header.shape):
        raise damaged(elements.where, "not as many entries as announced")
    return numbers.reshape(header.shape, order="F")


def _sparse_parts(header: _Header, elements: _Elements) -> Callable[[], np.ndarray]:
    """Each call reads the next part: the real one, then the imaginary one."""
    rows, starts = elements.numbers(), elements.numbers()

    def part() -> np.ndarray:
        # MATLAB labels the bytes of a logical matrix as doubles.
        logical = header.flags & _LOGICAL
        values = np.frombuffer(elements.take()[1], "u1") if logical else elements.numbers()
        if logical and len(values) > len(rows):
            raise damaged(elements.where, "logical entries that are not bytes")
        return from_sparse(header.shape, starts, rows, values, elements.where)

    return part


def _stored(data: memoryview, _where: str) -> memoryview:
    return data


def _text(data: memoryview) -> str:
    return bytes(data[:256]).partition(b"\0")[0].decode("utf-8", "replace")


def _inflated(data: memoryview, most: int, where: str, *, whole: bool = False) -> memoryview:
    """At most `most` bytes. If `whole`, the stream must end within them, with a right checksum."""
    inflater, result = zlib.decompressobj(), bytearray()
    try:
        for offset in range(0, len(data), _CHUNK):
            if len(result) >= most or inflater.eof:
                break
            result += inflater.decompress(data[offset : offset + _CHUNK], most - len(result))
    except zlib.error as error:
        raise damaged(where, "its compressed data does not unpack") from error
    if len(result) < 8 or (whole and not inflater.eof):
        raise damaged(where, "its compressed data is not of the size announced")
    return memoryview(result)
