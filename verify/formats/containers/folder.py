"""A folder with one file a matrix."""

import io
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from verify.checker.errors import BadInput
from verify.formats.containers.numpy_files import read_npy
from verify.formats.files import read_bytes, read_text
from verify.formats.text.table import Mark, MatrixText
from verify.formats.variables import Variable, refused

SINGLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".asc", ".prn", ".npy")
# Files of these kinds are not read, but one named like a matrix must not be passed over.
_OTHER_SUFFIXES = (".xlsx", ".xls", ".ods", ".mat", ".npz", ".mtx", ".json", ".gz")
_SQUARE = set("aegqrx")
# The files that may tell how the folder writes its decimals.
_TELLING = _SQUARE | set("bcds") | {"num", "den"}


def folder_variables(folder: Path, notes: list[str]) -> Iterator[Variable]:
    """`notes` gets a remark whenever the other files decide what a file's commas mean."""
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith("."))
    except OSError as error:
        raise BadInput(f"cannot read {folder}: {error.strerror}") from error
    usual_mark = cache(partial(_usual_mark, files))

    def load(file: Path, _where: str) -> Any:
        def mark() -> Mark | None:
            if usual_mark() == ",":
                notes.append(
                    f"the commas of {file} are read as decimal commas, as the other files suggest"
                )
            return usual_mark()

        return single_matrix(file, _name(file), str(file), mark)

    for file in (file for file in files if not file.is_dir()):
        if file.suffix.lower() in (*SINGLE_SUFFIXES, ""):
            yield Variable((_name(file),), partial(load, file))
        elif file.suffix.lower() in _OTHER_SUFFIXES:
            complaint = f"is in {file.name}, and only text and .npy files are read from a folder"
            yield refused((_name(file).partition(".")[0],), complaint, hides=True)


def single_matrix(
    file: Path, name: str, where: str, usual_mark: Callable[[], Mark | None] = lambda: None
) -> Any:
    if file.suffix.lower() == ".npy":
        return read_npy(io.BytesIO(read_bytes(file)), where)
    return _text(file, name, where).entries(usual_mark)


def _text(file: Path, name: str, where: str) -> MatrixText:
    return MatrixText(read_text(file), where, square=name.lower() in _SQUARE)


def _name(file: Path) -> str:
    """Windows hides suffixes, so that people save A.csv.txt."""
    while file.suffix.lower() in SINGLE_SUFFIXES:
        file = Path(file.stem)
    return file.name.strip()


def _usual_mark(files: list[Path]) -> Mark | None:
    """The decimal mark of the folder, if all the files that show one agree."""
    marks = set()
    for file in files:
        is_text = file.suffix.lower() in (*SINGLE_SUFFIXES, "") and file.suffix.lower() != ".npy"
        if is_text and _name(file).lower() in _TELLING:
            with suppress(BadInput):
                marks.add(_text(file, _name(file), str(file)).mark())
    marks.discard(None)
    return marks.pop() if len(marks) == 1 else None
