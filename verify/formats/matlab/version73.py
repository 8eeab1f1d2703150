"""MATLAB's version 7.3 format, which is HDF5.

The HDF5 library can crash or loop on a damaged file, so `version73_reader` runs in its own process.
"""

import io
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from verify.checker.errors import BadInput
from verify.formats.arrays import Unusable
from verify.formats.files import Content
from verify.formats.matlab.values import damaged, not_a_matrix, string
from verify.formats.variables import Variable, loaded, refused

_SECONDS = 60
# One thread keeps numpy's buffers small; "::" turns off the loading of HDF5's filter plugins.
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "HDF5_PLUGIN_PRELOAD": "::"}


def version73_variables(content: Content, where: str) -> Iterator[Variable]:
    stream = io.BytesIO(_read_apart(content, where))
    for record in map(json.loads, stream):
        path = tuple(record["path"])
        if not path:
            raise BadInput(f"{where} {record['complaint']}")
        if "text" in record:
            yield string(path, record["text"])
        elif "shape" in record:
            yield Variable(path, partial(_unusable, record))
        elif "class" in record:
            yield not_a_matrix(path, record["class"])
        elif "complaint" in record:
            yield refused(path, record["complaint"], numeric=True, hides=True)
        else:
            array = np.load(stream, allow_pickle=False)
            yield loaded(path, array, empty=array.size == 0)


def _unusable(record: dict[str, Any], where: str) -> None:
    raise Unusable(f"{where} {record['complaint']}", tuple(record["shape"]))


def _read_apart(content: Content, where: str) -> bytes:
    if find_spec("h5py") is None:
        raise BadInput(
            f"{where} is a MATLAB v7.3 file, which needs h5py: run "
            "pip install h5py (the extra mat73), or save it with save('-v7', ...)"
        )
    # The child finds the modules that this process finds, and none from the working folder.
    paths = os.pathsep.join(filter(None, sys.path))
    # A large file has not been read, and the child opens it by its name.
    name, piped = ([], content) if isinstance(content, bytes) else ([where], b"")
    try:
        return subprocess.run(
            [sys.executable, "-P", "-m", "verify.formats.matlab.version73_reader", *name],
            input=piped,
            capture_output=True,
            timeout=_SECONDS,
            env=os.environ | _ENVIRONMENT | {"PYTHONPATH": paths},
            check=True,
        ).stdout
    except subprocess.SubprocessError as error:
        raise damaged(where, "the HDF5 library cannot read it") from error
