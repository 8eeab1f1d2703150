"""An Excel workbook with a matrix on each sheet, which is named after it."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import islice
from typing import Any

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_ORDER
from verify.formats.arrays import past_order
from verify.formats.containers.sheets import Sheet, Sheets
from verify.formats.files import Content, damage_reported, stream_of
from verify.formats.text.lines import MOST_TITLES
from verify.formats.variables import Variable

# openpyxl takes some seconds for this much XML.
_MOST_UNPACKED_BYTES = 2**24
_MOST_ROWS = 2**20
_OPENING_ROWS = 50


def is_workbook(content: Content) -> bool:
    with suppress(Exception):
        if content[:2] == b"PK":
            return "xl/workbook.xml" in zipfile.ZipFile(stream_of(content)).namelist()
    return False


def workbook_variables(content: Content, where: str, notes: list[str]) -> Iterator[Variable]:
    archive = zipfile.ZipFile(stream_of(content))
    members = [item for item in archive.infolist() if not item.filename.startswith("xl/media")]
    if sum(item.file_size for item in members) > _MOST_UNPACKED_BYTES:
        raise BadInput(
            f"{where} unpacks to more than the limit of {_MOST_UNPACKED_BYTES >> 20} MiB on a "
            "workbook: save each matrix as a CSV file, in one folder"
        )
    import openpyxl

    with damage_reported(where):
        # One has the values that the formulas last gave, and the other has the formulas.
        values, formulas = (
            openpyxl.load_workbook(stream_of(content), read_only=True, data_only=only).worksheets
            for only in (True, False)
        )
        longest = max(archive.read(item).count(b"</v></c></row>") for item in members)
    sheets = []
    for pair in zip(values, formulas, strict=True):
        place = f"{where}, sheet {pair[0].title}"
        # The announced size counts rows that are only formatted, so it does not suffice alone.
        rows = min(pair[0].max_row or 0, longest)
        text = cache(partial(_text, *pair, rows, place))
        opening = partial(_opening, pair[0], place)
        sheets.append(Sheet(pair[0].title.strip(), place, text, opening))
    return Sheets(sheets, notes).variables()


def _text(values: Any, formulas: Any, rows: int, where: str) -> str:
    """As CSV, so that titles and labels are told from entries as they are in any table."""
    if rows > MAX_ORDER + MOST_TITLES:
        raise past_order(where)
    lines: list[str] = []
    with damage_reported(where):
        for row, written in zip(_rows(values), _rows(formulas), strict=True):
            if row.count(None) != written.count(None):
                raise BadInput(
                    f"{where}, row {len(lines) + 1} has a formula with no saved value: open the "
                    "workbook in a spreadsheet program, and save it again"
                )
            lines.append(", ".join(map(_cell, _trimmed(row))))
    return "\n".join(lines)


def _opening(sheet: Any, where: str) -> str:
    with suppress(BadInput), damage_reported(where):
        rows = islice(_rows(sheet), _OPENING_ROWS)
        return "\n".join("\t".join(str(cell) for cell in row if cell is not None) for row in rows)
    return ""


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # openpyxl would stop at the size that the sheet announces, which some programs get wrong.
    sheet.reset_dimensions()
    return map(tuple, islice(sheet.iter_rows(values_only=True), _MOST_ROWS))


def _trimmed(row: tuple[Any, ...]) -> tuple[Any, ...]:
    return row[: max((at + 1 for at, cell in enumerate(row) if cell is not None), default=0)]


def _cell(value: Any) -> str:
    """A number is the shortest decimal that gives its float, which is what was typed."""
    return "" if value is None else re.sub(r'[\s,;"]+', "_", str(value).strip())
