"""`verify sweep`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Option

import verify
from verify.cli import progress
from verify.cli.options import Decay, Diffusivity, Gain, Json, Length
from verify.cli.output import PASSED, UNDECIDED, say


def sweep(
    q: Annotated[str, Option("--q", metavar="AXIS", help="Reaction coefficients.")],
    sigma: Annotated[str, Option(metavar="AXIS", help="Lipschitz constants of f.")],
    modes: Annotated[str, Option(metavar="AXIS", help="Orders; 1:6 is 1 to 6.")],
    sampling: Annotated[
        str | None, Option(metavar="AXIS", help="Longest times between samples (Theorem 2).")
    ] = None,
    gain: Gain = "harmonic",
    decay: Decay = "0",
    plant_q: Annotated[
        str | None, Option(metavar="Q2", help="With sampling: the rod's own q.")
    ] = None,
    length: Length = "pi",
    diffusivity: Diffusivity = "1",
    out: Annotated[Path, Option(metavar="DIR", help="Results; run again to resume.")] = Path(
        "sweep"
    ),
    workers: Annotated[int | None, Option(metavar="W", help="Default: one a core.")] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Certify the design at each point of a grid.

    An AXIS is a number, a list such as 0.1,0.2,0.5, or FIRST:LAST:COUNT such as 0:0.5:11.
    """
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    progress.hide()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("points", total=None)
        result = verify.sweep(
            q=q,
            sigma=sigma,
            modes=modes,
            sampling=sampling,
            gain=gain,
            decay=decay,
            plant_q=plant_q,
            length=length,
            diffusivity=diffusivity,
            out=out,
            workers=workers,
            scheduler=scheduler,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
        )
    if as_json:
        say(json.dumps(result.to_json()))
    else:
        say(f"{result}\nwritten to {out}: sweep.csv, sweep.png, certificates/")
        reasons = [point.reason for point in result.points if point.verdict == "undecided"]
        if reasons:
            say(f"note: the last undecided point: {reasons[-1]}")
    return UNDECIDED if result.counts["undecided"] else PASSED
