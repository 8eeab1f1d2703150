"""What R, pandas and spreadsheets write beside a matrix, and which must not pass for entries."""

import re
from itertools import pairwise

from verify.checker.errors import BadInput
from verify.formats.text.lines import is_label

# The names that programs give to a column of row labels, and to columns that have no name.
_INDEX = re.compile(r"|unnamed:[ _]0(\.1)?|index|idx|level_0|row(s|\.?names?)?|id|\.{3}1", re.I)
_AUTOMATIC = re.compile(r"(V|X|Var)[0-9]+")
# These may head the row numbers, or entries.
_COUNTER = re.compile(r"(?i:i|k|no\.?|nr\.?|state)|X")
_QUOTED_LABEL = re.compile(r'\s*"[0-9]+"[\s,;][^"]*')
_TRIPLET_NAMES = re.compile(
    r"(^|,)((i|rows?)(_?ind\w*|_?idx)?,(j|cols?|columns?)(_?ind\w*|_?idx)?,(?!k$)[^,]+"
    r"|var1,var2,(value|freq))$",
    re.I,
)
_TRIPLET_WORDS = re.compile(
    r"sparse|triplet|\bcoo\b|coordinate|\bnnz\b|\b(i|r|row)\W+(j|c|col|column)\W+[^\W\d]", re.I
)


def is_counting_header(first: list[str], rows: list[list[str]]) -> bool:
    """The `,0,1,2` of pandas, or its `0 1 2` over rows that are longer by their labels."""
    if not (rows and all(len(row) > 1 for row in rows)):
        return False
    labels = [row[0] for row in rows]
    are_labels = _counts(labels) or all(map(is_label, labels))
    if len(first) == len(rows[0]) - 1:
        return are_labels and _counts(first)
    if len(first) < 2 or not (_INDEX.fullmatch(first[0]) and _counts(first[1:])):
        return False
    return are_labels or (first[1] == "0" and _rises(labels))


def row_labels(
    rows: list[list[str]], header: list[str], lines: list[str], where: str, *, square: bool
) -> int:
    """How many of the first columns name the rows. `lines` are header and rows as written."""
    heading, *lines = lines
    if _TRIPLET_NAMES.search(",".join(header)):
        raise _triplets(where)
    if any(len(row) < 2 for row in rows):
        return 0
    # Empty cells at the end of the header have been cut off.
    padded = [*header, ""] if heading.endswith((",", ";", "\t")) else header
    for at, (before, name) in enumerate(pairwise(padded), 1):
        if len(padded) == len(rows[0]) and _INDEX.fullmatch(name) and not _INDEX.fullmatch(before):
            _require_no_labels(rows, at, where)
    first, width = [row[0] for row in rows], len(rows[0])
    # R quotes its row numbers, and none of its entries.
    if all(map(_QUOTED_LABEL.fullmatch, lines)) or (header and all(map(is_label, first))):
        return 1
    if len(header) == width and all(first) and all(header[1:]):
        named = next((at for at, name in enumerate(header) if not _INDEX.fullmatch(name)), 0)
        if named and (not header[0] or _rises(first)):
            return named
        names, possible = header[1:], bool(_COUNTER.fullmatch(header[0]))
    else:
        # R and pandas may leave the corner out. Then the header may as well be a title.
        names, possible = header, len(header) == width - 1
    if not (possible and _counts(first)):
        return 0
    if _counts(names) or all(map(_AUTOMATIC.fullmatch, names)):
        return 1
    if square:
        return int(len(rows) == width - 1)
    # The first column of [0 1; 1 0] gives no doubt under a title. pandas indents its header.
    is_short = len(rows) == 1 or (first == ["0", "1"] and not _has_only_floats(rows))
    if is_short and not heading.startswith(" "):
        return 0
    raise BadInput(
        f"{where} is ambiguous: its first column counts the rows, and may be their labels or "
        "entries; save it with no row labels (row.names=FALSE, index=False) and no heading"
    )


def require_no_triplets(table: list[list[str]], opening: str, where: str) -> None:
    """A list of (row, column, value) does not say its size, nor whether it counts from 0."""
    indexed = len(table[0]) == 3 and all(row[0].isdigit() and row[1].isdigit() for row in table)
    if indexed and _TRIPLET_WORDS.search(opening):
        raise _triplets(where)


def _require_no_labels(rows: list[list[str]], at: int, where: str) -> None:
    column = [row[at] for row in rows if len(row) > at]
    # A spreadsheet pads a title with empty cells, so [1 0; 0 1] under one is no reason for doubt.
    if (
        len(column) > 1
        and _counts(column)
        and (len(column) > 2 or any("." in row[0] for row in rows))
    ):
        raise BadInput(
            f"{where}: column {at + 1} counts the rows and has no name of its own, so it may be "
            "their labels: put labels first, or leave them out"
        )


def _triplets(where: str) -> BadInput:
    return BadInput(
        f"{where} is headed as a list of sparse entries (row, column, value), which does not say "
        "the matrix's size: save it in Matrix Market's format, or write the matrix out in full "
        "with no such heading"
    )


def _counts(cells: list[str]) -> bool:
    return any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def _rises(cells: list[str]) -> bool:
    """Row numbers keep their order when rows are picked out."""
    whole = all(cell.isdecimal() and len(cell) < 20 for cell in cells)
    return whole and all(int(first) < int(second) for first, second in pairwise(cells))


def _has_only_floats(rows: list[list[str]]) -> bool:
    return all("." in cell for row in rows for cell in row[1:])
