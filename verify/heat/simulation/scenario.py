"""What a simulation is run on: the nonlinearity, the initial profile and the sampling instants."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from flint import fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.arrays import exact_matrix
from verify.formats.exact import Number, exact_number
from verify.formats.matrix_files import read_one_matrix
from verify.formats.parts.profiles import read_profile
from verify.search.convert import Floats

Reaction = Callable[[Floats, float, Floats], Floats]

MOST_SAMPLES = 20_000
# Each is a function of x pi / length.
PROFILES: dict[str, Callable[[Floats], Floats]] = {
    "paper": lambda x: x**3 - 1.5 * np.pi * x**2,
    "constant": np.ones_like,
    "cosine": np.cos,
    "bump": lambda x: np.exp(-((4 * x - 2 * np.pi) ** 2) / 2),
    "step": lambda x: np.heaviside(np.round(np.pi / 2 - x, 12), 0.5),
}


def real(value: Number, name: str) -> float:
    exact = exact_number(value, name)
    if abs(exact) > 10**100:
        raise BadInput(f"{name} is too large to simulate in floating point")
    return int(exact.p) / int(exact.q)


def positive(value: Number, name: str) -> float:
    if not (number := real(value, name)) > 1e-100:
        raise BadInput(f"{name} must be positive, and is {number:g}")
    return number


def reaction(f: str | Reaction, sigma: float, slope: Number | None) -> Reaction:
    if slope is not None and f != "linear":
        raise BadInput("a slope belongs to the linear f = slope * w: choose that f too")
    if callable(f):
        return lambda x, t, w: _called("f(x, t, w)", f, x, t, w.copy())
    if f == "saturation":
        return lambda x, t, w: sigma * w / (1 + sigma * np.abs(w))
    if f in ("linear", "none"):
        c = 0.0 if f == "none" else sigma if slope is None else real(slope, "slope")
        return lambda x, t, w: c * w
    raise BadInput(f"f must be saturation, linear, none or a function f(x, t, w), not {quoted(f)}")


def initial_profile(initial: Any, x: Floats) -> tuple[Floats, list[str]]:
    """Its values at x, and notes on how it was read."""
    if isinstance(initial, str) and initial in PROFILES:
        return PROFILES[initial](x * np.pi / x[-1]), []
    if isinstance(initial, str) and not Path(initial).exists():
        raise BadInput(
            f"the profile {quoted(initial)} is no file, nor one of {', '.join(PROFILES)}"
        )
    notes: list[str] = []
    if callable(initial):
        w = _called("initial(x)", initial, x)
    else:
        table, notes = read_profile(initial)
        w = _interpolated(_floats(table, "the profile"), x)
    if not w.any():
        raise BadInput("the initial profile is zero on the grid, so nothing would happen")
    return w, notes


def sampling_instants(
    duration: float, sampling: Number | None, irregular: bool, seed: int, instants: Any
) -> Floats | None:
    """The instants from 0 to `duration`; None in continuous time."""
    if instants is not None:
        if sampling is not None or irregular:
            raise BadInput("give either the instants or a sampling period, not both")
        table = _samples(instants, "instants")
        times = table.ravel()
        if min(table.shape) > 1 or times[0] != 0 or not (np.diff(times) > 0).all():
            raise BadInput("the instants must be one list of times that starts at 0 and rises")
    elif sampling is None:
        if irregular:
            raise BadInput("irregular sampling needs the longest gap: give a sampling period")
        return None
    else:
        times = _drawn(duration, positive(sampling, "sampling"), irregular, seed)
    return times[times <= duration * (1 + 1e-12)]


def _drawn(duration: float, h: float, irregular: bool, seed: int) -> Floats:
    if duration / h > MOST_SAMPLES:
        raise BadInput(f"that is more than {MOST_SAMPLES} sampling periods: shorten the duration")
    count = int(duration / h) + 2
    if not irregular:
        return np.arange(count, dtype=np.float64) * h
    if seed < 0:
        raise BadInput("the seed must not be negative")
    return np.append(0, np.random.default_rng(seed).uniform(h / 10, h, 10 * count).cumsum())


def _interpolated(table: Floats, x: Floats) -> Floats:
    if min(table.shape) == 1:
        return np.interp(x, np.linspace(0, x[-1], table.size), table.ravel())
    if table.shape[1] != 2:
        raise BadInput("the profile must be one column of equally spaced values, or two: x and w")
    nodes, values = table.T
    ends_match = np.allclose(nodes[[0, -1]], x[[0, -1]], rtol=0, atol=x[-1] / 100)
    if not (ends_match and (np.diff(nodes) > 0).all()):
        raise BadInput(
            f"the profile's x must rise from 0 to the length {x[-1]:g}, and runs from "
            f"{nodes[0]:g} to {nodes[-1]:g}"
        )
    return np.interp(x, nodes, values)


def _samples(source: Any, name: str) -> Floats:
    value, where = (
        read_one_matrix(source, name) if isinstance(source, str | PathLike) else (source, name)
    )
    return _floats(exact_matrix(value, where), where)


def _floats(matrix: fmpq_mat, where: str) -> Floats:
    return np.array([[real(entry, where) for entry in row] for row in matrix.tolist()])


def _called(name: str, function: Callable[..., Any], x: Floats, *more: Any) -> Floats:
    try:
        values = np.asarray(function(x.copy(), *more))
    except Exception as error:
        raise BadInput(f"{name}, which is given numpy arrays, raised {error!r}") from error
    if values.shape not in ((), x.shape) or values.dtype.kind not in "fiub":
        raise BadInput(f"{name} must return a real number for each x, not {quoted(values)}")
    if not np.isfinite(values).all():
        when = f" at t = {more[0]:g}" if more else ""
        raise BadInput(f"{name} returned a value that is not finite{when}")
    return np.broadcast_to(values, x.shape).astype(float)
