"""The tables of a folder or a workbook. One program wrote them, so each tells of the others."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any

from verify.checker.errors import BadInput
from verify.formats.arrays import Flat, shape_of
from verify.formats.matlab.octave import is_octave, octave_variables
from verify.formats.text.market import is_market, market_matrix
from verify.formats.text.table import Mark, MatrixText
from verify.formats.variables import Variable

Table = list[list[str]]

_SQUARE = {*"aegqrx", "ts", "dt"}
# These have as many rows as A.
_TALL = set("bsn")
# The sheets that may tell how the others write their decimals.
_TELLING = {*"aegqrxbcds", "num", "den"}
_LINES = ("row", "column")
_REMARK_LENGTH = 4096
_OCTAVE_SCALAR = re.compile(r"^# name: (\w+)\n# type: (?:scalar|bool)\n", re.M)
_OWN_KEY = re.compile(r"^[#%] *(?:name|type):.*|^%%MatrixMarket.*", re.M | re.I)


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    where: str
    text: Callable[[], str]
    # The start of the text, which is cheap to get and raises no error.
    opening: Callable[[], str]


class Sheets:
    def __init__(self, sheets: Sequence[Sheet], notes: list[str]) -> None:
        self._sheets, self._notes = sheets, notes
        self._stored = cache(self._read)

    def variables(self) -> Iterator[Variable]:
        for sheet in self._sheets:
            remarks = cache(partial(_remarks, sheet))
            yield Variable((sheet.name,), partial(self.matrix, sheet), remarks=remarks)

    def matrix(self, sheet: Sheet, _where: str = "") -> Any:
        stored, is_table = self._stored(sheet)
        if not is_table:
            return stored
        rows = self._unnumbered(sheet, stored, "row")
        if rows[0][0] == "0":
            rows = _transposed(self._unnumbered(sheet, _transposed(rows), "column"))
        if len(rows) == 1 or len(rows[0]) == 1:
            return Flat([entry for row in rows for entry in row])
        return rows

    def _read(self, sheet: Sheet) -> tuple[Any, bool]:
        """The content, and whether it is a bare table, which may still have labels."""
        text = sheet.text()
        if is_market(text):
            return market_matrix(text, sheet.where), False
        if is_octave(text):
            return _octave_matrix(text, sheet), False
        return _parsed(sheet, text).table(partial(self._mark, sheet)), True

    def _mark(self, sheet: Sheet) -> Mark | None:
        if self._usual_mark == ",":
            self._notes.append(
                f"the commas of {sheet.where} are read as decimal commas, "
                "as the other files suggest"
            )
        return self._usual_mark

    @cached_property
    def _usual_mark(self) -> Mark | None:
        """The decimal mark, if all the sheets that show one agree."""
        marks = set()
        for sheet in (sheet for sheet in self._sheets if sheet.name.lower() in _TELLING):
            with suppress(BadInput):
                marks.add(_parsed(sheet, sheet.text()).mark())
        marks.discard(None)
        return marks.pop() if len(marks) == 1 else None

    def _unnumbered(self, sheet: Sheet, lines: Table, line: str) -> Table:
        """pandas labels columns and rows 0, 1, ..., and such a first line looks like data."""
        if not (_is_numbered(lines) and self._has_labels(sheet, lines, line)):
            return lines
        self._notes.append(f"the first {line} of {sheet.where} is read as the labels of pandas")
        return lines[1:]

    def _has_labels(self, sheet: Sheet, lines: Table, line: str) -> bool:
        name, labelled = sheet.name.lower(), self._labelled_squares(line)
        cells = [cell for cells in lines[1:] for cell in cells]
        # pandas writes every float with a point or an exponent, and its labels with neither.
        floats = all("." in cell or "e" in cell for cell in cells)
        like_pandas = floats and any(cell.endswith(".0") for cell in cells)
        if name in _SQUARE:
            possible, certain = len(lines) == len(lines[0]) + 1, floats or len(labelled) > 1
        elif name in _TALL and line == "row":
            certain = floats or "a" in labelled
            possible = len(lines) == self._order + 1 and (certain or self._order > 1)
        elif name in _TALL:
            certain = "a" in labelled
            possible = certain or (like_pandas and len(lines[0]) > 1)
        else:
            certain = "a" in labelled or (line == "row" and floats and "0.0" in cells)
            is_profile = name == "initial" and line == "row" and len(lines[0]) == 1
            possible = certain or (is_profile and like_pandas)
        if possible and not certain:
            raise BadInput(
                f"{sheet.where} is ambiguous: its first {line} counts from 0, and may be entries "
                "or the labels of pandas; write entries with a point, as 0.0, or save the table "
                "with header=False and index=False"
            )
        return possible

    def _labelled_squares(self, line: str) -> set[str]:
        """Those of A and Q that have one line too many, and a first one that counts."""
        found = set()
        for sheet in (sheet for sheet in self._sheets if sheet.name.lower() in ("a", "q")):
            with suppress(BadInput):
                rows, is_table = self._stored(sheet)
                if is_table and rows[0][0] == "0" and len(rows) != len(rows[0]):
                    lines = rows if line == "row" else _transposed(rows)
                    if _is_numbered(lines) and len(lines) == len(lines[0]) + 1:
                        found.add(sheet.name.lower())
        return found

    @cached_property
    def _order(self) -> int:
        for sheet in (sheet for sheet in self._sheets if sheet.name.lower() == "a"):
            with suppress(BadInput):
                return min(shape_of(self._stored(sheet)[0]), default=1)
        return 0


def _parsed(sheet: Sheet, text: str) -> MatrixText:
    return MatrixText(text, sheet.where, square=sheet.name.lower() in _SQUARE)


def _is_numbered(lines: Table) -> bool:
    return len(lines) > 1 and lines[0] == list(map(str, range(len(lines[0]))))


def _transposed(rows: Table) -> Table:
    return list(map(list, zip(*rows, strict=True)))


def _octave_matrix(text: str, sheet: Sheet) -> Any:
    first, *others = octave_variables(text, sheet.where)
    if others:
        raise BadInput(
            f"{sheet.where} holds several of Octave's variables, where one matrix is wanted: save "
            "them all in one file and give that, or save each in a file of its own"
        )
    return first.load(sheet.where)


def _remarks(sheet: Sheet) -> str:
    """A format's own keys are no remarks, but a scalar of Octave's is a setting."""
    text = re.sub(r"\r+\n?", "\n", sheet.opening()[:_REMARK_LENGTH])
    return _OWN_KEY.sub("", _OCTAVE_SCALAR.sub(r"\1 = ", text))
