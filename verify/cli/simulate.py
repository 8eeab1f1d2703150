"""`verify simulate`."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import verify
from verify.checker.errors import BadInput
from verify.cli.options import (
    Decay,
    Diffusivity,
    Gain,
    Ignore,
    Json,
    Length,
    Q,
    Sigma,
    Use,
    choice_of,
)
from verify.cli.output import PASSED, UNDECIDED, say


def simulate(
    q: Q,
    sigma: Sigma = "0",
    controller: Annotated[
        Path | None, Option(metavar="FILE", help="Your own controller. Default: design one.")
    ] = None,
    use: Use = None,
    ignore: Ignore = None,
    modes: Annotated[int | None, Option(metavar="N", help="Order of the design.")] = None,
    gain: Gain = "harmonic",
    decay: Decay = "0",
    plant_q: Annotated[
        str | None, Option(metavar="Q2", help="The rod's own q, if not the design's.")
    ] = None,
    length: Length = "pi",
    diffusivity: Diffusivity = "1",
    sampling: Annotated[str | None, Option(metavar="H", help="Hold the input this long.")] = None,
    irregular: Annotated[bool, Option("--irregular", help="Draw each gap from H/10 to H.")] = False,
    seed: Annotated[int, Option(metavar="K", help="Seed of the irregular gaps.")] = 0,
    instants: Annotated[
        Path | None, Option(metavar="FILE", help="Your own sampling instants, from 0.")
    ] = None,
    f: Annotated[
        str, Option("--f", metavar="F", help="saturation, linear, none, FILE.py:NAME, module:NAME.")
    ] = "saturation",
    slope: Annotated[
        str | None, Option(metavar="C", help="For the linear f = C w. Default: sigma.")
    ] = None,
    initial: Annotated[
        str, Option(metavar="W", help="paper, constant, cosine, bump, step, or a file of samples.")
    ] = "paper",
    duration: Annotated[
        str | None, Option(metavar="T", help="Default: 20 (length/pi)^2 / diffusivity.")
    ] = None,
    points: Annotated[int, Option(metavar="P", help="Output times.")] = 401,
    method: Annotated[str, Option(metavar="modal|finite-difference", help="In space.")] = "modal",
    resolution: Annotated[
        int | None, Option(metavar="J", help="Grid intervals. Default: 128, or 4N if larger.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="For CSV and figures.")] = Path("simulation"),
    as_json: Json = False,
) -> int:
    """Run the closed loop: evidence, not proof."""
    import sys
    from contextlib import redirect_stdout

    if controller is None and (use or ignore):
        raise BadInput("--use and --ignore name variables of the file given with --controller")
    held = sampling is not None or instants is not None
    given = controller and verify.Controller.of(controller, **choice_of(use, ignore), held=held)
    # The user's f may print, and standard output is kept for the result.
    with redirect_stdout(sys.stderr):
        run = verify.simulate(
            given,
            q=q,
            sigma=sigma,
            modes=modes,
            gain=gain,
            decay=decay,
            plant_q=plant_q,
            length=length,
            diffusivity=diffusivity,
            sampling=sampling,
            irregular=irregular,
            seed=seed,
            instants=instants,
            f=_function(f) if ":" in f else f,
            slope=slope,
            initial=initial,
            duration=duration,
            points=points,
            method=method,
            resolution=resolution,
        )
    files = run.save(out)
    if as_json:
        say(json.dumps(run.to_json() | {"files": list(map(str, files))}))
    else:
        say(f"{run}\nwritten to {out}: {', '.join(file.name for file in files)}")
    return UNDECIDED if run.to_json()["verdict"] == "undecided" else PASSED


def _function(reference: str) -> Any:
    """The user's own code, which they named so that it would be run."""
    from importlib import import_module
    from runpy import run_path

    home, _, name = reference.rpartition(":")
    try:
        names = run_path(home) if home.endswith(".py") else vars(import_module(home))
    except (Exception, SystemExit) as error:
        raise BadInput(f"cannot load {home}: {type(error).__name__}: {error}") from error
    if not callable(names.get(name)):
        raise BadInput(f"{home} has no function {name!r}")
    return names[name]
