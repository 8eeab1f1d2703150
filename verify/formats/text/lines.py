"""The lines of a text file that hold a matrix: not its comments, titles or blank rows."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_ORDER
from verify.formats.arrays import past_order

NUMBER = re.compile(
    r"[+-]?(?:[0-9]++/[0-9]++|(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eEdD][+-]?[0-9]++)?)"
)
_LINE = re.compile(r"([^\r\n]*+)(?:\r*\n|\r|$)")
# A percent sign straight after a digit, or a spreadsheet's #N/A, is a bad entry and no comment.
_COMMENT = re.compile(r"^\s*+%.*|(?<![^\s])(?:#(?![A-Z/0]{3,}[!?,;\t]|N/A)|//|%\s*[^\W\d]).*")
_CONTENT = re.compile(r'[^\s,;"]')
_SEPARATORS = re.compile(r'[\s,;"]+')
_WORD = re.compile(r"[^\W\d_]")
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity|na|n/a|null|none|true|false|pi|i|j)", re.I)
_OPENING = re.compile(r"\s*+(?:\w++\s*+=\s*+)?(?=\[)")
_SPELLING = str.maketrans({"\u2212": "-", "\x1a": None, "\ufeff": None})
# A space that does not break groups the digits of one number.
_GROUPING_SPACE = re.compile("(?<=[0-9])[\u00a0\u202f\u2009](?=[0-9]{3})")
MOST_TITLES = 100


class Line(NamedTuple):
    number: int
    text: str


def matrix_lines(text: str, where: str) -> tuple[Line | None, list[Line]]:
    """The last title row, which may name the columns, and the rows of numbers."""
    lines = list(islice(content_lines(text, where), MAX_ORDER + MOST_TITLES))
    if len(lines) == MAX_ORDER + MOST_TITLES:
        raise past_order(where)
    start = next((i for i, line in enumerate(lines) if not _is_title(line, lines[-1])), len(lines))
    rows = lines[start:]
    if rows and _OPENING.match(rows[0].text):
        rows = _bracketed(rows, where)
    elif all(";" not in line.text.rstrip().removesuffix(";") for line in rows):
        rows = _without_row_ends(rows)
    if not rows:
        raise BadInput(f"{where} holds no rows of numbers")
    return lines[start - 1] if start else None, rows


def is_label(cell: str) -> bool:
    return bool(_WORD.match(cell)) and not _NOT_FINITE.fullmatch(cell)


def content_lines(text: str, where: str) -> Iterator[Line]:
    for number, match in enumerate(_LINE.finditer(text), 1):
        line = match[1]
        if not line.isascii() or "\x1a" in line:
            line = line.translate(_SPELLING)
        if "#" in line or "%" in line or "//" in line:
            line = _COMMENT.sub("", line)
        if not line.isascii() and _GROUPING_SPACE.search(line):
            raise BadInput(f"{where}, line {number}: write numbers with no thousands separator")
        if _CONTENT.search(line) and not line.startswith("```"):
            yield Line(number, line)


def _tokens(line: Line) -> list[str]:
    return [token for token in _SEPARATORS.split(line.text, 2 * MAX_ORDER) if token]


def _is_title(line: Line, last: Line) -> bool:
    """A damaged first row must not pass for a title, or it would be dropped unseen."""
    first, *rest = _tokens(line)
    if (opening := _OPENING.match(line.text)) and not _WORD.match(line.text, opening.end() + 1):
        return False
    if not line.text.strip("-=*_ \t") and len(first) > 2:
        return True
    if not is_label(first.lstrip("([<*")):
        return any(map(is_label, rest)) and not any(map(NUMBER.fullmatch, [first, *rest]))
    for delimiter in (mark for mark in ";\t," if mark in last.text.strip() and mark in line.text):
        cells = line.text.split(delimiter, 2 * MAX_ORDER)
        return not any(NUMBER.fullmatch(cell.strip(' "')) for cell in cells)
    numbered = len(rest) == 1 and rest[0].isdigit() and len(first) > 3  # "Table 1"
    like_a_row = len(rest) >= max(1, len(_tokens(last)) - 1) and all(map(NUMBER.fullmatch, rest))
    return numbered or not like_a_row


def _without_row_ends(lines: list[Line]) -> list[Line]:
    return [Line(line.number, line.text.rstrip(" ").removesuffix(";")) for line in lines]


def _bracketed(lines: list[Line], where: str) -> list[Line]:
    """MATLAB's `A = [1 2; 3 4];`, or Python's `[[1, 2], [3, 4]]`, as rows with spaced commas."""
    text = _OPENING.sub("", "\n".join(line.text for line in lines), 1).rstrip(" \t;")
    nested = re.fullmatch(r"\[\s*+((?:\[[^\[\];]*+\][\s,]*+)++)\]", text)
    if nested:
        rows = re.findall(r"\[([^\]]*)\]", nested[1])
    elif re.fullmatch(r"\[[^\[\]]*+\]", text):
        rows = re.split(r"[;\n]", text[1:-1], maxsplit=4 * MAX_ORDER)
    else:
        raise BadInput(f"{where}, line {lines[0].number}: the brackets do not enclose one matrix")
    cells = (re.split(r"\s*+,\s*+|\s++", row.strip()) for row in rows if row.strip())
    found = [Line(lines[0].number, ", ".join(row)) for row in cells]
    return [line for line in found if _CONTENT.search(line.text)]
