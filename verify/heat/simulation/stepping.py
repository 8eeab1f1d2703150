"""The closed loop in time, from one sampling instant to the next."""

import warnings
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.integrate import odeint

from verify.heat.simulation.discretisation import Discretisation, Grid
from verify.heat.simulation.scenario import Reaction
from verify.search.convert import Floats

LOST_ACCURACY = "the integrator could not keep its accuracy"
_TOLERANCE = 1e-7
# A run stops once its state has grown, or fallen, by these factors.
_DIVERGED, _VANISHED = 1e12, 1e-120
# The absolute tolerance follows the state's size, and is renewed this often.
_OUTPUTS_A_LEG = 10


@dataclass(frozen=True)
class Feedback:
    """xi' = A xi + B_u u + B_y y, u = C xi, where u is the input that the rod receives."""

    A: Floats
    B_u: Floats
    B_y: Floats
    C: Floats


@dataclass(frozen=True)
class Run:
    times: Floats
    state: Floats
    controller_state: Floats
    input: Floats
    # Why it ended before its time, if it did.
    stopped: str = ""


def output_times(duration: float, points: int, instants: Floats | None) -> Floats:
    """Equally spaced times and every instant, with no near repeats."""
    times = np.linspace(0, duration, points)
    if instants is None:
        return times
    marks = np.append(instants, np.inf)
    after = marks[np.searchsorted(marks, times - 1e-10 * duration)]
    return np.union1d(instants, times[after > times + 1e-10 * duration])


def integrate(
    rod: Discretisation,
    grid: Grid,
    feedback: Feedback,
    f: Reaction,
    start: Floats,
    times: Floats,
    instants: Floats | None,
) -> Run:
    size, order = len(rod.A), len(feedback.A)
    J = np.block([[rod.A, np.zeros((size, order))], [feedback.B_y * rod.shapes[0], feedback.A]])
    drive, read = np.append(rod.B, feedback.B_u), np.append(np.zeros(size), feedback.C)
    if instants is None:
        J += np.outer(drive, read)

    def rate(v: Floats, t: float, held: float) -> Floats:
        change = J @ v + drive * held
        change[:size] += rod.project @ f(grid.x, t, rod.shapes @ v[:size])
        return change

    sampled = np.isin(times, [] if instants is None else instants)
    legs = sorted({*range(0, len(times), _OUTPUTS_A_LEG), *np.flatnonzero(sampled), len(times) - 1})
    path = np.zeros((len(times), size + order))
    path[0, :size] = rod.project @ start
    held, done, stopped = 0.0, 0, ""
    for first, last in pairwise(legs):
        held = float(read @ path[first]) if sampled[first] else held
        leg = _leg(rate, J, path[first], times[first : last + 1], held)
        if leg is None:
            stopped = LOST_ACCURACY
            break
        path[first : last + 1], done = leg, last
        growth = np.abs(leg[-1, :size]).max() / np.abs(path[0, :size]).max()
        if not _VANISHED < growth < _DIVERGED:
            stopped = "the state diverged" if growth > 1 else "the state had vanished"
            break
    path, u = path[: done + 1], path[: done + 1] @ read
    if instants is not None:
        u = u[np.maximum.accumulate(np.arange(done + 1) * sampled[: done + 1])]
    return Run(times[: done + 1], path[:, :size] @ rod.shapes.T, path[:, size:], u, stopped)


def _leg(rate: object, J: Floats, start: Floats, times: Floats, held: float) -> Floats | None:
    with warnings.catch_warnings(action="ignore"):
        # The linear part stands for the Jacobian: it holds all the stiffness of a Lipschitz f.
        path, report = odeint(
            rate,
            start,
            times,
            args=(held,),
            Dfun=lambda *_: J,
            rtol=_TOLERANCE,
            atol=_TOLERANCE / 10 * np.abs(start).max(),
            tcrit=times[-1:],
            mxstep=20_000,
            full_output=True,
        )
    succeeded = report["message"] == "Integration successful."
    return path if succeeded and np.abs(path).max() < 1e150 else None
