"""A .mat file, of any version."""

import io
import warnings
from collections.abc import Iterator

from verify.checker.errors import BadInput
from verify.formats.matlab.version5 import Version5
from verify.formats.matlab.version73 import version73_variables
from verify.formats.variables import Variable, loaded

_HDF5 = b"\x89HDF\r\n\x1a\n"
_SAVE_AGAIN = "save it with save('-v7', ...) in MATLAB or Octave, or with scipy.io.savemat"


def is_matlab(content: bytes) -> bool:
    return content.startswith((b"MATLAB ", _HDF5))


def matlab_variables(content: bytes, where: str) -> Iterator[Variable]:
    if content[512:520] == _HDF5:
        return version73_variables(content, where)
    if content[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return Version5(content, where).variables()
    if content.startswith(_HDF5):
        raise BadInput(
            f"{where} is HDF5 without MATLAB's header, so it does not say whether its matrices "
            f"are stored by rows or by columns: {_SAVE_AGAIN}"
        )
    return _version4_variables(content, where)


def _version4_variables(content: bytes, where: str) -> Iterator[Variable]:
    """scipy reads this version in plain Python, and it is never compressed."""
    from scipy.io import matlab

    unknown = BadInput(f"{where} is not a binary MATLAB file, or is damaged: {_SAVE_AGAIN}")
    if 0 not in content[:4]:
        raise unknown
    try:
        with warnings.catch_warnings(action="error", category=UserWarning):
            names = [name for name, _, _ in matlab.whosmat(io.BytesIO(content))]
            values = matlab.loadmat(io.BytesIO(content))
        return iter([loaded((name,), values[name]) for name in names])
    except Exception as error:
        raise unknown from error
