"""One matrix as text: CSV in any of its dialects, or numbers between spaces (docs/files.md)."""

import csv
import re
from collections.abc import Callable
from itertools import islice
from typing import Literal

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_ORDER
from verify.checker.numbers import quoted
from verify.formats.arrays import Unusable, past_order
from verify.formats.files import Content, head_of
from verify.formats.text.labels import is_counting_header, require_no_triplets, row_labels
from verify.formats.text.lines import MOST_TITLES, NUMBER, Line, is_label, matrix_lines

Mark = Literal[".", ","]
Row = tuple[int, list[str]]

# A blank between two entries, with no comma beside it.
_GAP = re.compile(r"[^\s,]\s++[^\s,]")
# A line that is one number if its comma is a decimal mark, or if its commas group thousands.
_ONE_DECIMAL = re.compile(r"[+-]?[0-9]++(?:,[0-9]++)?(?:[eEdD][+-]?[0-9]++)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_DOT_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")
_PADDED = re.compile(r"[0-9],0[0-9]")
_OPENING_LENGTH = 2000
_PLAIN = str.maketrans(",dD", ".ee")


class MatrixText:
    def __init__(self, text: str, where: str, *, square: bool = False) -> None:
        """`square` says that the matrix is known to be square, which can settle its commas."""
        self._where, self._square = where, square
        self._header, self._lines = matrix_lines(text, where)
        self._opening = text[:_OPENING_LENGTH]
        self._require_size()
        self._delimiter = _delimiter([line.text for line in self._lines])

    def mark(self) -> Mark | None:
        """The decimal mark that this file shows by itself, if any."""
        text = "\n".join(line.text for line in self._lines)
        if self._doubtful_line() is not None:
            return "," if self._is_decimal_scalar() else None
        if self._delimiter == ";" and _only_dot_groups(self._rows(";")):
            return ","
        if "." in text or ("," in text and self._delimiter == "," and '"' not in text):
            return "."
        return "," if self._delimiter == ";" or re.search("[0-9],[0-9]", self._cells()) else None

    def table(self, usual_mark: Callable[[], Mark | None]) -> list[list[str]]:
        """Each entry as plain decimal text. `usual_mark` is asked only if the file leaves doubt."""
        delimiter = self._delimiter
        if (line := self._doubtful_line()) is not None:
            delimiter = self._settled_delimiter(line, usual_mark())
        rows = self._rows(delimiter)
        self._require_plain_marks(rows, delimiter)
        table = [[self._number(cell, at, j) for j, cell in enumerate(row)] for at, row in rows]
        for (at, _), row in zip(rows, table, strict=True):
            if len(row) != len(table[0]):
                raise BadInput(
                    f"{self._where} is ragged: the row on line {at} has length {len(row)}, "
                    f"and that on line {rows[0][0]} has length {len(table[0])}"
                )
        require_no_triplets(table, self._opening, self._where)
        return table

    def _require_size(self) -> None:
        """Judged from the first and the last line, before the rest is split."""
        first, last = (
            self._split(self._lines[i], _delimiter([self._lines[i].text])) for i in (0, -1)
        )
        counting = len(first) > 1 and not first[0]
        labelled = counting or self._header is not None
        if max(len(self._lines) - counting, len(last) - labelled) > MAX_ORDER:
            raise past_order(self._where)

    def _cells(self) -> str:
        return " ".join(cell for _, row in self._rows(self._delimiter) for cell in row)

    def _doubtful_line(self) -> Line | None:
        """A line with a comma, if the whole file could as well be one column of numbers."""
        texts = [line.text.strip() for line in self._lines]
        has_corner = self._header is not None and self._header.text.startswith((",", '"",'))
        if has_corner or (self._square and len(texts) > 1):
            return None
        decimal = all(map(_ONE_DECIMAL.fullmatch, texts))
        grouped = all(_GROUPED.fullmatch(text) for text in texts if "," in text)
        with_comma = (line for line in self._lines if "," in line.text)
        return next(with_comma, None) if decimal or grouped else None

    def _is_decimal_scalar(self) -> bool:
        """A square matrix on one doubtful line has one entry."""
        text = self._lines[0].text.strip()
        return self._square and bool(_ONE_DECIMAL.fullmatch(text)) and not _GROUPED.fullmatch(text)

    def _settled_delimiter(self, line: Line, mark: Mark | None) -> str:
        texts = [line.text.strip() for line in self._lines]
        if self._is_decimal_scalar() or (mark == "," and all(map(_ONE_DECIMAL.fullmatch, texts))):
            return ";"
        if mark == "." and not all(_GROUPED.fullmatch(text) for text in texts if "," in text):
            return ","
        raise self._ambiguous(line.number, line.text.strip(), "one number or several")

    def _rows(self, delimiter: str) -> list[Row]:
        rows = [(line.number, self._split(line, delimiter)) for line in self._lines]
        header = self._split(self._header, delimiter) if self._header else []
        lines = self._lines
        if is_counting_header(rows[0][1], [row for _, row in rows[1:]]):
            header, rows, lines = rows[0][1], rows[1:], lines[1:]
        width = max(len(row) for _, row in rows)
        if (
            delimiter != " "
            and len(header) > width
            and all(line.text.endswith(delimiter) for line in self._lines)
        ):
            raise BadInput(f"{self._where}: the column {quoted(header[width])} has no entries")
        cells = [row for _, row in rows]
        texts = [self._header.text if self._header else "", *(line.text for line in lines)]
        if labels := row_labels(cells, header, texts, self._where, square=self._square):
            return [(at, row[labels:]) for at, row in rows]
        margin = min(next((j for j, cell in enumerate(row) if cell), 0) for _, row in rows)
        return [(at, row[margin:]) for at, row in rows]

    def _split(self, line: Line, delimiter: str) -> list[str]:
        if delimiter == " ":
            cells = [cell.strip('"') for cell in line.text.split(maxsplit=2 * MAX_ORDER)]
        elif '"' in line.text:
            try:
                cells = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise BadInput(f"{self._where}, line {line.number}: {error}") from error
        else:
            cells = line.text.split(delimiter, 2 * MAX_ORDER)
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_ORDER + 1:
            raise past_order(self._where)
        return cells

    def _require_plain_marks(self, rows: list[Row], delimiter: str) -> None:
        """A comma inside an entry is a decimal mark, unless it could be grouping thousands."""
        cells = [(at, cell) for at, row in rows for cell in row]
        commas = [(at, cell) for at, cell in cells if "," in cell]
        # A stray word makes the blank beside it look like the delimiter: blame the word.
        for at, row in rows if commas else ():
            for index in (index for index, cell in enumerate(row) if is_label(cell)):
                self._number(row[index], at, index)
        if commas and any("." in cell for _, cell in cells):
            raise self._ambiguous(*commas[0], "a decimal or not, in a file with decimal points")
        if commas and delimiter != ";" and all(_GROUPED.fullmatch(cell) for _, cell in commas):
            raise self._ambiguous(*commas[0], "a decimal or thousands")
        if delimiter == ";" and _only_dot_groups(rows):
            dotted = next((at, cell) for at, cell in cells if "." in cell)
            raise self._ambiguous(*dotted, "a decimal or thousands, between semicolons")
        for line in self._lines if delimiter == "," and not commas else ():
            if _PADDED.search(line.text):
                raise self._ambiguous(line.number, line.text.strip(), "split at each comma or not")

    def _number(self, cell: str, line: int, index: int) -> str:
        if NUMBER.fullmatch(cell):
            return cell.translate(_PLAIN)
        where = f"{self._where}, line {line}, entry {index + 1}"
        if not cell:
            raise BadInput(f"{where} is missing: write it out, as 0 if it is zero")
        if re.search(r"[0-9.][ij]\)?$", cell):
            raise BadInput(f"{where} is complex, {quoted(cell)}: only real matrices are covered")
        raise BadInput(f"{where}: {quoted(cell)} is not a finite number; write 0.1, 1e-3 or 1/3")

    def _ambiguous(self, line: int, text: str, readings: str) -> BadInput:
        return BadInput(
            f"{self._where}, line {line}: {quoted(text)} is ambiguous ({readings}); "
            "write decimals with a point, no thousands separator, and spaces between the entries"
        )


def refuse_huge_table(content: Content, where: str) -> None:
    """From the first rows and a count of the lines, before the text is decoded."""
    try:
        MatrixText(head_of(content), where)
    except Unusable:
        raise
    except BadInput:
        pass  # The head ends in the middle of things. The whole text will be judged.
    rows = re.finditer(rb"[0-9][^\n]*+", content)
    if next(islice(rows, MAX_ORDER + MOST_TITLES, None), None):
        raise past_order(where)


def _delimiter(texts: list[str]) -> str:
    if any(";" in text for text in texts):
        return ";"
    if not any(_GAP.search(text) for text in texts):
        return ","
    return " " if any(_GAP.search(cell) for text in texts for cell in text.split("\t")) else "\t"


def _only_dot_groups(rows: list[Row]) -> bool:
    """Where semicolons separate, 1.234 is often a thousand and more."""
    dotted = [cell for _, row in rows for cell in row if "." in cell]
    return bool(dotted) and all(map(_DOT_GROUPED.fullmatch, dotted))
