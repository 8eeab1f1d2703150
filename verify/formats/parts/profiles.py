"""A profile w(x) from a table, whose columns are found by their names (docs/simulate.md)."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from flint import fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.arrays import exact_matrix
from verify.formats.containers.folder import SINGLE_SUFFIXES, single_matrix, table_text
from verify.formats.containers.objects import tree_variables
from verify.formats.files import plain_suffix
from verify.formats.matlab.octave import is_octave
from verify.formats.matrix_files import read_named_or_bare
from verify.formats.text.lines import MOST_TITLES, NUMBER, Line, content_lines, is_label
from verify.formats.text.market import is_market
from verify.formats.text.table import MatrixText
from verify.formats.workspace import Workspace

# The cells of each row, by the number of its line.
Rows = dict[int, list[str]]

_POSITION = re.compile(r"(?i:x|xi|pos|position|distance|location|coordinate|grid)")
_VALUE = re.compile(r"(?i:w|w0|u|u0|temp|temperature|theta|value|initial)|T|T0")
_W = re.compile(r"(?i:w|w0)")
_LENGTHS = {"m", "cm", "mm", "[m]", "(m)"}
_TIME = re.compile(r"t|(?i:time)")
_UNIT = re.compile(r"\s*(?:\([^()]*\)|\[[^\[\]]*\])")


def read_profile(source: Any) -> tuple[fmpq_mat, list[str]]:
    """The columns x and w, or w alone; and a note if names decided which is which."""
    if hasattr(source, "columns") and hasattr(source, "to_numpy"):
        return _from_frame(source)
    if isinstance(source, Mapping):
        return _from_workspace(Workspace("initial", tree_variables(source), in_python=True))
    if not isinstance(source, str | PathLike):
        return exact_matrix(source, "initial"), []
    path = Path(source)
    if plain_suffix(path) in SINGLE_SUFFIXES:
        named = None if plain_suffix(path) == ".npy" else _from_text(table_text(path), str(path))
        return named or (exact_matrix(single_matrix(path, "initial"), str(path)), [])
    content = read_named_or_bare(path)
    if isinstance(content, Workspace):
        return _from_workspace(content)
    return exact_matrix(content, str(path)), []


def _from_frame(frame: Any) -> tuple[fmpq_mat, list[str]]:
    if _POSITION.fullmatch(_bare(str(frame.index.name))):
        frame = frame.reset_index()
    names = list(map(str, frame.columns))
    if (chosen := _chosen_columns(names, "initial")) is None:
        return exact_matrix(frame, "initial"), []
    return exact_matrix(frame.iloc[:, chosen], "initial"), [_note(names, chosen, "the table")]


def _from_workspace(workspace: Workspace) -> tuple[fmpq_mat, list[str]]:
    part = next((name for name in ("initial", "w", "w0") if workspace.find(name)), None)
    if part is None:
        raise workspace.missing("the profile, as initial or as x and w")
    table, values = workspace.matrix(part), workspace.require(part)
    if min(table.nrows(), table.ncols()) > 1 or (nodes := workspace.find("x")) is None:
        return table, [f"the profile is {values} of {workspace.origin}"]
    x, w = workspace.vector("x"), table.entries()
    if len(x) != len(w):
        raise BadInput(f"{workspace.where(nodes)} has {len(x)} entries, and {values} has {len(w)}")
    note = f"the profile has x from {nodes} and w from {values} of {workspace.origin}"
    return fmpq_mat([x, w]).transpose(), [note]


def _from_text(text: str, where: str) -> tuple[fmpq_mat, list[str]] | None:
    """None if no line above the numbers names the columns."""
    if is_octave(text):
        workspace = read_named_or_bare(Path(where))
        return _from_workspace(workspace) if len(workspace.variables) > 1 else None
    lines = [] if is_market(text) else re.split(r"\r*\n|\r", text, maxsplit=MOST_TITLES)
    for index, line in enumerate(lines[:MOST_TITLES]):
        # numpy writes its header as a comment.
        header = _UNIT.sub("", line.lstrip("#%")).strip(" ")
        delimiter = next((mark for mark in ";\t," if mark in header), " ")
        names = _cells(header, delimiter)
        if names and all(map(NUMBER.fullmatch, names)) and not line.startswith(("#", "%")):
            break
        if any(map(NUMBER.fullmatch, names)) or not any(map(_is_known, names)):
            continue
        below = (line for line in content_lines(text, where) if line.number > index + 1)
        rows = _rows(below, len(names), delimiter)
        if rows and (chosen := _chosen_columns(names, where)):
            table = _table(rows, len(names), chosen, delimiter, where)
            return table, [_note(names, chosen, where)]
    return None


def _is_known(name: str) -> bool:
    return any(pattern.fullmatch(_bare(name)) for pattern in (_POSITION, _VALUE, _TIME))


def _rows(lines: Iterable[Line], width: int, delimiter: str) -> Rows:
    """Those after any units. There are none if the line above was a title, and no header."""
    rows: Rows = {}
    for number, line in lines:
        cells = _cells(line, delimiter)
        if not rows and not any(map(NUMBER.fullmatch, cells)) and any(map(_is_known, cells)):
            return {}
        if rows or not _are_units(cells):
            # R gives its row names no heading.
            is_labelled = len(cells) == width + 1 and line.startswith('"')
            rows[number] = cells[1:] if is_labelled else cells
    first = next(iter(rows.values()), [])
    is_title = (delimiter == " " and len(first) < width) or len(first) > width == 1
    return {} if is_title else rows


def _are_units(cells: list[str]) -> bool:
    """That of a pure number may be given as 1. A damaged first row must not pass for units."""
    if set(cells) & _LENGTHS:
        cells = [cell for cell in cells if cell != "1"]
    words = (cell.strip("[]()\u00b0-") for cell in cells)
    return all(not word or (is_label(word) and " " not in word) for word in words)


def _table(rows: Rows, width: int, chosen: list[int], delimiter: str, where: str) -> fmpq_mat:
    """The chosen cells go through the reader of tables, on their own lines."""
    lines = [""] * max(rows)
    for number, cells in rows.items():
        if not max(chosen) < len(cells) <= width:
            raise BadInput(
                f"{where} is ragged: line {number} has {len(cells)} cells, under {width} names"
            )
        for cell in (cells[at] for at in chosen if not NUMBER.fullmatch(cells[at])):
            raise BadInput(f"{where}, line {number}: {quoted(cell)} is not a finite number")
        lines[number - 1] = (";" if delimiter == ";" else " ").join(cells[at] for at in chosen)
    # The header has settled the number of columns, so a comma within one is a decimal mark.
    return exact_matrix(MatrixText("\n".join(lines), where).table(lambda: ","), where)


def _cells(line: str, delimiter: str) -> list[str]:
    line = " ".join(line.split()) if delimiter == " " else line
    try:
        cells = next(csv.reader(io.StringIO(line), delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    cells = [cell.strip().replace("\u2212", "-") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _chosen_columns(names: Sequence[str], where: str) -> list[int] | None:
    """Those of x and w, or of w alone. None if the names do not tell."""
    bare = list(map(_bare, names))
    x = _column(bare, "x", _POSITION, where)
    # Without an x, a word such as `temperature` may be part of a title.
    w = _column(bare, "w", _VALUE if x is not None or len(bare) == 1 else _W, where)
    # An empty name stands over row labels.
    others = [at for at, name in enumerate(bare) if name and at not in (x, w)]
    if x is not None and w is not None:
        return [x, w]
    if any(_TIME.fullmatch(bare[at]) for at in others):
        raise BadInput(f"{where} has a column of times, and a profile has the columns x and w")
    if x is not None:
        if len(others) != 1:
            raise BadInput(f"{where} has a column x, and none for the values: name that one w")
        return [x, *others]
    if w is not None and len(others) > 1:
        raise BadInput(f"{where} has several columns beside w: name that of the positions x")
    return None if w is None else [*others, w]


def _column(names: list[str], letter: str, pattern: re.Pattern[str], where: str) -> int | None:
    found = [at for at, name in enumerate(names) if pattern.fullmatch(name)]
    found = [at for at in found if names[at] == letter] or found
    if len(found) > 1:
        listed = ", ".join(names[at] for at in found)
        raise BadInput(f"{where} is ambiguous: {letter} may be any of {listed}; name one {letter}")
    return found[0] if found else None


def _bare(name: str) -> str:
    """Without its unit, as in `x (m)`, `x_m`, `x/m` or `x in m`."""
    return re.split(r"[_/\s]", _UNIT.sub("", name).strip())[0]


def _note(names: Sequence[str], chosen: list[int], where: str) -> str:
    *x, w = (quoted(names[at]) for at in chosen)
    nodes = f"x from the column {x[0]}" if x else "equally spaced x"
    return f"the profile has {nodes} and w from the column {w} of {where}"
