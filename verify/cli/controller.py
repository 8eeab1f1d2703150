"""`verify controller`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import verify
from verify.cli.options import (
    Certificate,
    Decay,
    Diffusivity,
    Gain,
    Ignore,
    Json,
    Length,
    Q,
    Use,
    choice_of,
)
from verify.cli.output import finish


def controller(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A, B and C; num and den; or A, B_y, B_u and C.")
    ],
    q: Q,
    sigma: Annotated[
        str | None, Option(metavar="S", help="Lipschitz constant of f. Default: find the largest.")
    ] = None,
    decay: Decay = "0",
    gain: Gain = "parity",
    modes: Annotated[
        int | None, Option(metavar="M", help="Modes kept in the analysis. Default: chosen.")
    ] = None,
    sampling: Annotated[
        str | None,
        Option(
            metavar="H|max", help="Hold u between samples at most H apart; or find the largest H."
        ),
    ] = None,
    periodic: Annotated[
        bool, Option("--periodic", help="The samples are exactly H apart.")
    ] = False,
    length: Length = "pi",
    diffusivity: Diffusivity = "1",
    use: Use = None,
    ignore: Ignore = None,
    certificate: Certificate = None,
    as_json: Json = False,
) -> int:
    """Certify your own controller on the whole PDE.

    The controller is xi' = A xi + B y, u = C xi, or u = num(s)/den(s) y. No minus sign is implied.
    An observer, xi' = A xi + B_y y + B_u u, is fed the input that the rod gets.
    """
    rod = {"length": length, "diffusivity": diffusivity}
    given = verify.Controller.of(file, **choice_of(use, ignore), held=sampling is not None)
    result = verify.controller(
        given,
        q=q,
        sigma=sigma,
        decay=decay,
        gain=gain,
        modes=modes,
        sampling=sampling,
        periodic=periodic,
        **rod,
    )
    return finish(result, as_json=as_json, certificate=certificate)
