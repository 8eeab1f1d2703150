"""`verify riccati`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from verify.cli.options import Certificate, Json
from verify.cli.output import finish

_FILE = "A .mat, .npz, JSON or TOML file, or a folder of text files, with A, Q, and G or B and R."


def riccati(
    file: Annotated[Path, Argument(metavar="FILE", help=_FILE)],
    own: Annotated[
        Path | None, Option("--x", metavar="FILE", help="Your own X, to have its error bounded.")
    ] = None,
    certificate: Certificate = None,
    as_json: Json = False,
) -> int:
    """Enclose a Riccati equation's solution, or refute it.

    The solution is the stabilizing one, of XA + A'X - XGX + Q = 0.
    """
    from verify.problems.matrices.riccati import riccati_from_file

    return finish(riccati_from_file(file, own), as_json=as_json, certificate=certificate)
