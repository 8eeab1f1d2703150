"""A folder with one file a matrix."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from verify.checker.errors import BadInput
from verify.formats.containers.numpy_files import read_npy
from verify.formats.containers.sheets import Sheet, Sheets
from verify.formats.files import decode, head_of, is_large, plain_suffix, read_content, stream_of
from verify.formats.matlab.octave import is_octave, refuse_huge_octave
from verify.formats.text.market import is_market, market_header
from verify.formats.text.table import refuse_huge_table
from verify.formats.variables import Variable, refused

SINGLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".asc", ".prn", ".npy", ".mtx", ".mm")
# Files of these kinds give no matrix, but one named like a matrix must not be passed over.
_OTHER_SUFFIXES = (".xlsx", ".xls", ".ods", ".mat", ".npz", ".rds", ".bz2", ".xz", ".zip")
# Nor must a sample time in one of these.
_SETTINGS_SUFFIXES = (".json", ".toml", ".yaml", ".yml", ".ini", ".cfg")
_OPENING_LENGTH = 2**14


def folder_variables(folder: Path, notes: list[str]) -> Iterator[Variable]:
    """`notes` gets a remark whenever the other files decide how a file is read."""
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith("."))
    except OSError as error:
        raise BadInput(f"cannot read {folder}: {error.strerror}") from error
    sheets = []
    for file in (file for file in files if not file.is_dir()):
        suffix, name = plain_suffix(file), _name(file)
        if suffix == ".npy":
            yield Variable((name,), partial(_npy, file))
        elif suffix in (*SINGLE_SUFFIXES, ""):
            sheets.append(_sheet(file, name))
        elif suffix in _OTHER_SUFFIXES + _SETTINGS_SUFFIXES:
            complaint = f"is in {file.name}, and only text and .npy files are read from a folder"
            other = refused((name.partition(".")[0],), complaint, hides=True)
            is_settings = suffix in _SETTINGS_SUFFIXES
            yield replace(other, remarks=partial(_opening, file)) if is_settings else other
    yield from Sheets(sheets, notes).variables()


def single_matrix(file: Path, name: str) -> Any:
    if plain_suffix(file) == ".npy":
        return _npy(file, str(file))
    sheet = _sheet(file, name)
    return Sheets([sheet], []).matrix(sheet)


def table_text(file: Path) -> str:
    """The text of a file of one matrix. A huge one is refused before it is decoded."""
    content, where = read_content(file), str(file)
    if is_large(content):
        head = head_of(content)
        if is_market(head):
            market_header(head, where)
        elif is_octave(head):
            refuse_huge_octave(content, where, names=rb"\w+")
        else:
            refuse_huge_table(content, where)
    return decode(content, where)


def _sheet(file: Path, name: str) -> Sheet:
    return Sheet(name, str(file), partial(table_text, file), partial(_opening, file))


def _npy(file: Path, _where: str) -> Any:
    return read_npy(stream_of(read_content(file)), str(file))


def _opening(file: Path) -> str:
    """Our own results and certificates may lie in the folder, and say nothing of its matrices."""
    with suppress(BadInput):
        if file.is_file() and '"verdict"' not in (head := head_of(read_content(file))):
            return head[:_OPENING_LENGTH]
    return ""


def _name(file: Path) -> str:
    """Windows hides suffixes, so that people save A.csv.txt."""
    while file.suffix.lower() in (*SINGLE_SUFFIXES, ".gz"):
        file = Path(file.stem)
    return file.name.strip()
