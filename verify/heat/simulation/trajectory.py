"""What a simulation saw: its arrays, its files and its figures."""

import io
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from verify.atomic import write_text
from verify.heat.drawing import BLACK, BLUE, ORANGE, new_figure, save_figure
from verify.heat.simulation.stepping import LOST_ACCURACY
from verify.search.convert import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_EVIDENCE = "this is evidence from one run in floating point, and not proof"
_LINES = ("-", "--", ":", "-.")
_MOST_DRAWN = 100


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Simulation:
    """One run, in the rod's own units. Arrays have a row for each of `times`."""

    times: Floats
    grid: Floats
    state: Floats
    norm: Floats
    input: Floats
    controller_state: Floats
    # None in continuous time; otherwise each is one of `times`.
    instants: Floats | None
    method: str
    # Why the run ended before its time, if it did.
    stopped: str = ""
    notes: tuple[str, ...] = ()
    # For a designed controller: the normalised z^N that it estimates, the error's norm, and V.
    coefficients: Floats | None = None
    error_norm: Floats | None = None
    lyapunov: Floats | None = None

    @property
    def output(self) -> Floats:
        return self.state[:, 0]

    def state_figure(self) -> "Figure":
        figure = new_figure()
        axes = figure.subplots()
        rows, columns = (_spread(len(values)) for values in (self.times, self.grid))
        if len(rows) > 1:
            reach = np.abs(self.state).max()
            drawn = self.times[rows], self.grid[columns], self.state[rows][:, columns].T
            bands = axes.contourf(*drawn, levels=12, cmap="RdBu_r", vmin=-reach, vmax=reach)
            axes.contour(bands, colors=BLACK, linewidths=0.3)
            figure.colorbar(bands, label="state (dashed contours are negative)")
        axes.set(xlabel="time t", ylabel="position x", title=f"The state, {self._label()} input")
        return figure

    def norm_figure(self, *others: "Simulation") -> "Figure":
        """`others` are drawn on the same axes, for comparison."""
        figure = new_figure()
        axes = figure.subplots()
        for index, run in enumerate((self, *others)):
            line, label = _LINES[index % len(_LINES)], run._label()
            axes.semilogy(run.times, run.norm, line, color=BLUE, lw=2, label=f"state, {label}")
            if run.error_norm is not None:
                label = f"estimation error, {label}"
                axes.semilogy(run.times, run.error_norm, line, color=ORANGE, lw=1, label=label)
        axes.set(xlabel="time t", ylabel="norm", xmargin=0)
        axes.grid(alpha=0.3)
        axes.legend()
        return figure

    def input_figure(self, *others: "Simulation") -> "Figure":
        """`others` are drawn on the same axes, for comparison."""
        figure = new_figure()
        axes = figure.subplots()
        for index, run in enumerate((self, *others)):
            held = {"color": BLACK, "lw": 0.8, "drawstyle": "steps-post"}
            style: dict[str, Any] = {"color": BLUE, "lw": 2} if run.instants is None else held
            line = _LINES[max(index - 1, 0) % len(_LINES)]
            axes.plot(run.times, run.input, line, label=run._label(), **style)
        axes.set(xlabel="time t", ylabel="input u", xmargin=0)
        axes.grid(alpha=0.3)
        axes.legend()
        return figure

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write two CSV files and three figures, and return their paths."""
        series = {"t": self.times, "norm": self.norm, "input": self.input, "output": self.output}
        estimates = {"error_norm": self.error_norm, "V": self.lyapunov}
        series |= {name: values for name, values in estimates.items() if values is not None}
        tables = {
            "trajectory.csv": (list(series), list(series.values())),
            "state.csv": (["t", *(f"x={x:.8g}" for x in self.grid)], [self.times, self.state]),
        }
        figures = {
            "state.png": self.state_figure(),
            "norms.png": self.norm_figure(),
            "input.png": self.input_figure(),
        }
        for name, (header, columns) in tables.items():
            text = io.StringIO()
            np.savetxt(text, np.column_stack(columns), "%.12g", ",")
            write_text(Path(folder, name), ",".join(header) + "\n" + text.getvalue())
        for name, figure in figures.items():
            save_figure(figure, Path(folder, name))
        return [Path(folder, name) for name in (*tables, *figures)]

    def to_json(self) -> dict[str, Any]:
        """The verdict is on the reason, which says only what was seen."""
        return {
            "verdict": "undecided" if self.stopped == LOST_ACCURACY else "supported",
            "reason": self._reason(),
            "values": {},
            "decayed": bool(self.norm[-1] < self.norm[0]),
            "duration": float(self.times[-1]),
            "initial_norm": float(self.norm[0]),
            "final_norm": float(self.norm[-1]),
            "largest_input": float(np.abs(self.input).max()),
            "notes": self._notes(),
        }

    def __str__(self) -> str:
        notes = (f"note: {note}" for note in self._notes())
        return "\n".join([f"simulated: {self._reason()}", *notes])

    def __repr__(self) -> str:
        return f"<simulation: {self._reason()}>"

    def _label(self) -> str:
        return "continuous" if self.instants is None else "held"

    def _reason(self) -> str:
        first, last = self.norm[[0, -1]]
        change = "fell" if last < first else "grew" if last > first else "went"
        return (
            f"under {self._label()} input the norm {change} from "
            f"{first:.4g} to {last:.4g} by t = {self.times[-1]:.6g}, and |u| reached "
            f"{np.abs(self.input).max():.4g} ({self.method}, {len(self.grid) - 1} intervals)"
        )

    def _notes(self) -> list[str]:
        early = [f"the run stopped early: {self.stopped}"] if self.stopped else []
        return [*early, *self.notes, _EVIDENCE]


def _spread(count: int) -> list[int]:
    return sorted({round(at) for at in np.linspace(0, count - 1, _MOST_DRAWN).tolist()})
