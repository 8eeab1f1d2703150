"""Block matrices: environments, rows in brackets, `col` and `diag`."""

from collections.abc import Callable

from verify.latex.meaning.names import plain
from verify.latex.meaning.nodes import IMPLIED, ZERO, Node
from verify.latex.syntax.pieces import Row, parted

_MIRRORED = ("*", "\\star", "\\bullet")


def block(content: Row, read: Callable[[Row], Node]) -> Node | None:
    """A star stands for the transpose of the entry across the diagonal."""
    grid = [parted(_without_stop(row), "&") for row in parted(content, "\\\\") if row]
    if len({len(row) for row in grid}) != 1:
        return None
    entries = []
    for i, row in enumerate(grid):
        for j, entry in enumerate(row):
            mirrored = plain(entry) in _MIRRORED and len(grid) == len(row)
            source = grid[j][i] if mirrored else entry
            if not source or plain(source) in _MIRRORED:
                return None
            node = read(source)
            entries.append(
                Node("transpose", (node,), IMPLIED) if mirrored and node != ZERO else node
            )
    return _assembled(entries, len(grid[0]))


def _without_stop(row: Row) -> Row:
    """The sentence's full stop or comma may have slipped into the matrix."""
    return row[:-1] if len(row) > 1 and row[-1].head in (".", ",") else row


def listed_block(word: str, entries: list[Node]) -> Node | None:
    count = len(entries)
    if count > 1 and word in ("diag", "blkdiag"):
        return _assembled(
            [x if i == j else ZERO for i, x in enumerate(entries) for j in range(count)], count
        )
    if count > 1 and word in ("col", "row"):
        return _assembled(entries, 1 if word == "col" else count)
    return None


def has_ellipsis(entries: list[Node]) -> bool:
    return any(each.op == "opaque" and each.label.cause == "an ellipsis" for each in entries)


def _assembled(entries: list[Node], width: int) -> Node | None:
    if has_ellipsis(entries):
        return None
    return Node("block", tuple(entries), width) if len(entries) > 1 else entries[0]
