"""numpy's .npy and .npz files. A header is judged before its data is unpacked. No pickles."""

import io
import math
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import IO

import numpy as np
from numpy.lib import format as npy

from verify.checker.errors import BadInput
from verify.formats.arrays import require_shape
from verify.formats.files import Content, damage_reported, stream_of
from verify.formats.variables import MAX_UNPACKED_BYTES, TOO_LARGE, Variable

_HEADER_BYTES = 10_240
_DAMAGED = "is damaged, or is not numpy's"


def npz_variables(content: Content, where: str) -> Iterator[Variable]:
    with damage_reported(where, _DAMAGED):
        archive = zipfile.ZipFile(stream_of(content))
    members = [item for item in archive.infolist() if item.filename.endswith(".npy")]
    if not members:
        raise BadInput(
            f"{where} is a zip archive with no numpy arrays: unpack it, or, if it is a "
            "spreadsheet, save it as .xlsx"
        )
    for member in members:
        path = tuple(member.filename.removesuffix(".npy").split("/"))
        load = partial(_member, archive, member)
        yield Variable(path, load, load_wide=partial(load, wide=True))


def read_npy(stream: IO[bytes], where: str, *, wide: bool = False) -> np.ndarray:
    with damage_reported(where, _DAMAGED):
        start = io.BytesIO(stream.read(_HEADER_BYTES))
        old = npy.read_magic(start) == (1, 0)
        header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        shape, by_columns, dtype = header(start)
        if dtype.hasobject:
            raise BadInput(
                f"{where} holds pickled Python objects, which are not safe to read: "
                "save an array of numbers (for a sparse matrix, its .toarray())"
            )
        if not wide:
            require_shape(shape, where)
        size = math.prod(shape) * dtype.itemsize
        if size > MAX_UNPACKED_BYTES:
            raise BadInput(f"{where} {TOO_LARGE}")
        # One byte more, so that the end is reached and the archive's checksum is tested.
        data = start.read() + stream.read(size + 1)
        if len(data) != size:
            raise BadInput(f"{where} is damaged: its data is not of the size that it announces")
        return np.frombuffer(data, dtype).reshape(shape, order="F" if by_columns else "C")


def _member(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, where: str, *, wide: bool = False
) -> np.ndarray:
    # zipfile cannot bound what the other methods unpack.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise BadInput(f"{where} is not packed as numpy packs it: save it with numpy.savez")
    with damage_reported(where, _DAMAGED), archive.open(member) as stream:
        return read_npy(stream, where, wide=wide)
