"""Closed-loop runs of the semilinear PDE. They are evidence, and never proof."""

from dataclasses import replace
from typing import Any

import numpy as np

from verify.checker.errors import BadInput
from verify.checker.fields import Fields
from verify.formats.exact import Number
from verify.heat.controller.linear_controller import Controller
from verify.heat.design.design import Design, design
from verify.heat.simulation.discretisation import METHODS, Grid
from verify.heat.simulation.scenario import (
    Reaction,
    initial_profile,
    positive,
    reaction,
    real,
    sampling_instants,
)
from verify.heat.simulation.stepping import Feedback, Run, integrate, output_times
from verify.heat.simulation.trajectory import Simulation
from verify.heat.statement import whole_number

__all__ = ["Simulation", "simulate"]

MOST_RESOLUTION, MOST_POINTS = 2048, 20_000


def simulate(
    controller: Any = None,
    *,
    q: Number,
    sigma: Number = 0,
    modes: int | None = None,
    gain: str = "harmonic",
    decay: Number = 0,
    plant_q: Number | None = None,
    length: Number = "pi",
    diffusivity: Number = 1,
    sampling: Number | None = None,
    irregular: bool = False,
    seed: int = 0,
    instants: Any = None,
    f: str | Reaction = "saturation",
    slope: Number | None = None,
    initial: Any = "paper",
    duration: Number | None = None,
    points: int = 401,
    method: str = "modal",
    resolution: int | None = None,
) -> Simulation:
    """Run w_t = a w_xx + q w + f, w_x(0) = 0, w_x(length) = u, y = w(0), in floating point.

    With no `controller`, it is the one that `design` gives; the rod and the observer then have
    `plant_q`, if given, for q. Under sampling the controller still reads y continuously, and only u
    is held. `f` is "saturation", "linear" (with `slope`, by default sigma), "none" or f(x, t, w).
    `initial` is a name, a function of x, samples or a file of them. See docs/simulate.md.
    """
    Fields({"method": method}, "the options").choice("method", list(METHODS))
    size = np.pi if length == "pi" else positive(length, "length")
    a, bound = positive(diffusivity, "diffusivity"), real(sigma, "sigma")
    if bound < 0:
        raise BadInput(f"sigma must not be negative, and is {bound:g}")
    end = 20 * (size / np.pi) ** 2 / a if duration is None else positive(duration, "duration")
    marks = sampling_instants(end, sampling, irregular, whole_number(seed, "seed"), instants)
    times = output_times(end, _within(points, "points", 2, MOST_POINTS), marks)
    term, rod_q = reaction(f, bound, slope), real(q if plant_q is None else plant_q, "q")
    if controller is None:
        options: dict[str, Any] = {"gain": gain, "length": length, "diffusivity": diffusivity}
        found = design(
            q=q, sigma=sigma, modes=modes, decay=decay, certify_controller=False, **options
        )
        feedback = _observer(found, rod_q - real(q, "q"))
    elif modes is not None or plant_q is not None or gain != "harmonic" or real(decay, "decay"):
        raise BadInput(
            "modes, gain, decay and plant_q belong to a design, not to a given controller"
        )
    else:
        given = Controller.of(controller, held=marks is not None)
        feedback = Feedback(given.A, given.B_u, given.B, given.C)
    kept = len(feedback.A) if controller is None else 0
    grid = Grid.of(size, _intervals(resolution, kept))
    rod = METHODS[method](grid, a, rod_q)
    start, readings = initial_profile(initial, grid.x)
    readings += () if controller is None else given._notes
    run = integrate(rod, grid, feedback, term, start, times, marks)
    simulation = Simulation(
        times=run.times,
        grid=grid.x,
        state=run.state,
        norm=grid.norm(run.state),
        input=run.input,
        controller_state=run.controller_state,
        instants=None if marks is None else marks[marks <= run.times[-1]],
        method=method,
        stopped=run.stopped,
        notes=(*_sector_notes(term, grid, run, bound), *readings),
    )
    return _with_estimates(simulation, found, grid) if controller is None else simulation


def _observer(found: Design, shift: float) -> Feedback:
    if not found.proved:
        raise BadInput(f"there is no controller to simulate: {found.reason}")
    A, B_u, B_y, C = found._observer()
    return Feedback(A + shift * np.eye(len(A)), B_u, B_y, C)


def _within(value: int, name: str, least: int, most: int) -> int:
    if not least <= whole_number(value, name) <= most:
        raise BadInput(f"{name} must be from {least} to {most}, and is {value}")
    return value


def _intervals(resolution: int | None, kept: int) -> int:
    """The grid must carry more modes than the observer has, or nothing could spill over."""
    least = max(8, 2 * kept + 2)
    if least > MOST_RESOLUTION:
        raise BadInput(f"a design of order {kept} is too large to simulate")
    usual = min(max(128, 4 * kept), MOST_RESOLUTION)
    return _within(
        usual if resolution is None else resolution, "resolution", least, MOST_RESOLUTION
    )


def _sector_notes(f: Reaction, grid: Grid, run: Run, sigma: float) -> tuple[str, ...]:
    values = np.array([f(grid.x, t, w) for t, w in zip(run.times, run.state, strict=True)])
    ratio = (grid.norm(values) / np.maximum(grid.norm(run.state), 1e-150)).max()
    if ratio <= sigma * (1 + 1e-9):
        return ()
    return (f"|f| / |w| reached {ratio:.4g}, which is above sigma = {sigma:g}",)


def _with_estimates(simulation: Simulation, found: Design, grid: Grid) -> Simulation:
    """The error and V, which belong to the normalised rod."""
    N, stretch = simulation.controller_state.shape[1], grid.x[-1] / np.pi
    z = simulation.state * grid.weights @ grid.cosines(N) / np.sqrt(stretch)
    e = simulation.controller_state - z
    error_norm = np.sqrt(stretch) * np.linalg.norm(e, axis=1)
    simulation = replace(simulation, coefficients=z, error_norm=error_norm)
    if found.certificates[0]["statement"]["sigma"] == "0":
        return replace(simulation, notes=(*simulation.notes, "at sigma = 0 there is no Y, so no V"))
    gamma = float(found.values["gamma"])
    X, Z = (np.array(found.values[name].midpoint()) for name in "XZ")
    Y = np.linalg.inv(Z) / gamma**2 - X
    rest = simulation.state - z @ grid.cosines(N).T * np.sqrt(stretch)
    V = (z @ X * z).sum(axis=1) + (e @ Y * e).sum(axis=1) + grid.norm(rest) ** 2 / stretch / gamma
    return replace(simulation, lyapunov=V)
