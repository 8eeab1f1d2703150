"""A .mat file, of any version."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from verify.checker.errors import BadInput
from verify.formats.arrays import require_shape
from verify.formats.files import Content, stream_of
from verify.formats.matlab.values import string
from verify.formats.matlab.version5 import Version5
from verify.formats.matlab.version73 import version73_variables
from verify.formats.variables import Variable

_HDF5 = b"\x89HDF\r\n\x1a\n"
_SAVE_AGAIN = "save it with save('-v7', ...) in MATLAB or Octave, or with scipy.io.savemat"


def is_matlab(content: Content) -> bool:
    return content[:8].startswith((b"MATLAB ", _HDF5))


def matlab_variables(content: Content, where: str) -> Iterator[Variable]:
    if content[512:520] == _HDF5:
        return version73_variables(content, where)
    if content[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return Version5(content, where).variables()
    if content[:8] == _HDF5:
        raise BadInput(
            f"{where} is HDF5 without MATLAB's header, so it does not say whether its matrices "
            f"are stored by rows or by columns: {_SAVE_AGAIN}"
        )
    return _version4_variables(content, where)


def _version4_variables(content: Content, where: str) -> Iterator[Variable]:
    """scipy reads this version in plain Python, and it is never compressed."""
    from scipy.io import matlab

    def load(name: str, shape: tuple[int, ...], place: str) -> Any:
        require_shape(shape, place)
        with _damage_reported(where):
            return matlab.loadmat(stream_of(content), variable_names=[name])[name]

    with _damage_reported(where):
        if 0 not in content[:4]:
            raise ValueError("no header")
        listed = matlab.whosmat(stream_of(content))
    for name, shape, kind in listed:
        if kind == "char":
            yield string((name,), "".join(load(name, (1,), where).ravel()[:1]))
        else:
            yield Variable((name,), partial(load, name, shape), empty=0 in shape)


@contextmanager
def _damage_reported(where: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="error", category=UserWarning):
            yield
    except Exception as error:
        cause = f"{where} is not a MATLAB file nor Octave's text, or is damaged"
        raise BadInput(f"{cause}: {_SAVE_AGAIN}") from error
