"""What a result shows in the report besides its verdict."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from verify.checker.enclosure import Enclosure

if TYPE_CHECKING:
    import matplotlib.figure


@dataclass(frozen=True)
class Table:
    caption: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Figure:
    caption: str
    svg: str


@dataclass(frozen=True)
class PrintedNumber:
    name: str
    printed: str
    certified: Enclosure
    judgement: str


def table(caption: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    """A table for `Result.showing`. Its text may hold LaTeX between dollar signs."""
    return Table(caption, tuple(columns), tuple(tuple(map(str, row)) for row in rows))


def figure(caption: str, drawing: "matplotlib.figure.Figure") -> Figure:
    """A matplotlib figure for `Result.showing`."""
    import matplotlib

    stream = io.StringIO()
    with matplotlib.rc_context({"svg.hashsalt": "verify"}):
        drawing.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return Figure(caption, stream.getvalue())
