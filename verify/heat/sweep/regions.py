"""The outcome of a sweep: a table, and a map of its regions."""

import csv
import io
import os
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from verify.atomic import write_text
from verify.heat.drawing import BLACK, BLUE, ORANGE, new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AXES = ("q", "sigma", "modes", "sampling")
# The letter in the table, and the marker and colour in the plot.
_SIGNS = {
    "proved": ("P", "o", BLUE),
    "refuted": ("x", "x", ORANGE),
    "undecided": ("?", "^", BLACK),
    "inadmissible": (".", "_", "#777777"),
}
_MOST_PANELS = 36


@dataclass(frozen=True, kw_only=True)
class Point:
    """q, sigma and sampling are exact, as text. "inadmissible" is outside the theorems' scope."""

    q: str
    sigma: str
    modes: int
    sampling: str | None
    verdict: str
    reason: str
    # Its file, or with no folder the certificate itself: `verify.check` takes either.
    certificate: Path | dict[str, Any] | None = field(repr=False)


@dataclass(frozen=True, repr=False)
class Sweep:
    points: tuple[Point, ...]
    # How many of them an earlier run had finished.
    resumed: int = 0

    @property
    def counts(self) -> dict[str, int]:
        return {name: sum(point.verdict == name for point in self.points) for name in _SIGNS}

    def figure(self) -> "Figure":
        """The two longest axes span each panel, and there is a panel for each value of the rest."""
        across, down, panels = self._layout()
        shown = list(panels.items())[:_MOST_PANELS]
        columns = min(len(shown), 3 if len(shown) != 4 else 2)
        rows = -(-len(shown) // columns)
        figure = new_figure(max(6.4, 3.6 * columns), 1.2 + 2.8 * rows)
        size = max(2.0, min(7.0, 150 / max(len(self._values(name)) for name in (across, down))))
        for index, (title, points) in enumerate(shown, 1):
            axes = figure.add_subplot(rows, columns, index, xlabel=across, ylabel=down, title=title)
            for verdict, (_, marker, colour) in _SIGNS.items():
                chosen = [point for point in points if point.verdict == verdict]
                x, y = ([_number(getattr(p, name)) for p in chosen] for name in (across, down))
                axes.plot(x, y, marker, color=colour, markersize=size, label=verdict)
            for name, axis in ((across, axes.xaxis), (down, axes.yaxis)):
                if len(values := self._values(name)) <= (12 if name == "modes" else 4):
                    axis.set_ticks(list(map(_number, values)))
        figure.legend(handles=list(axes.lines), loc="outside lower center", ncols=len(_SIGNS))
        if len(shown) < len(panels):
            figure.suptitle(f"The first {len(shown)} of {len(panels)} panels; the table has all")
        return figure

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write sweep.csv and sweep.png, and return their paths."""
        rows = [_row(point, Path(folder)) for point in self.points]
        text = io.StringIO()
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        table, plot = Path(folder, "sweep.csv"), Path(folder, "sweep.png")
        write_text(table, text.getvalue())
        save_figure(self.figure(), plot)
        return [table, plot]

    def to_json(self) -> dict[str, Any]:
        """The verdict says whether the map is whole; each point has its own."""
        counts = self.counts
        return {
            "verdict": "undecided" if counts["undecided"] else "decided",
            "reason": self._summary(),
            "values": {},
            "counts": counts,
            "resumed": self.resumed,
            "points": [_row(point, None) for point in self.points],
        }

    def __str__(self) -> str:
        across, down, panels = self._layout()
        lines = []
        for title, points in panels.items():
            letters = {(getattr(p, down), getattr(p, across)): _SIGNS[p.verdict][0] for p in points}
            # The longer axis runs down the page, so that lines stay short.
            heads = self._values(down)
            table = [[f"{across} \\ {down}", *map(_short, heads)]]
            table += [[_short(x), *(letters[y, x] for y in heads)] for x in self._values(across)]
            widths = [max(map(len, column)) for column in zip(*table, strict=True)]
            lines += [title, *("  ".join(map(str.rjust, row, widths)) for row in table), ""]
        key = ", ".join(f"{letter} {name}" for name, (letter, _, _) in _SIGNS.items())
        return "\n".join([*lines, f"{key} (such as N^2 <= q + sigma)", self._summary()])

    def __repr__(self) -> str:
        return f"<sweep of {self._summary()}>"

    def _summary(self) -> str:
        counted = ", ".join(f"{count} {name}" for name, count in self.counts.items() if count)
        resumed = f" ({self.resumed} from an earlier run)" if self.resumed else ""
        return f"{len(self.points)} point{'s' * (len(self.points) > 1)}: {counted}{resumed}"

    def _values(self, name: str) -> list[Any]:
        return list(dict.fromkeys(getattr(point, name) for point in self.points))

    def _layout(self) -> tuple[str, str, dict[str, list[Point]]]:
        used = [name for name in AXES if getattr(self.points[0], name) is not None]
        across, down, *rest = sorted(used, key=lambda name: -len(self._values(name)))
        titles = {
            values: ", ".join(f"{name} = {value}" for name, value in zip(rest, values, strict=True))
            for values in product(*map(self._values, rest))
        }
        panels: dict[str, list[Point]] = {title: [] for title in titles.values()}
        for point in self.points:
            panels[titles[tuple(getattr(point, name) for name in rest)]].append(point)
        return across, down, panels


def _row(point: Point, folder: Path | None) -> dict[str, Any]:
    file = point.certificate if isinstance(point.certificate, Path) else None
    name = file and (
        str(file) if folder is None else Path(os.path.relpath(file, folder)).as_posix()
    )
    return vars(point) | {"certificate": name}


def _number(value: str | int) -> float:
    largest = Fraction(10**300)
    return float(max(-largest, min(Fraction(value), largest)))


def _short(value: str | int) -> str:
    return str(value) if len(str(value)) <= 12 else f"~{_number(value):.9g}"
