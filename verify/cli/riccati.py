"""`verify riccati`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from verify.cli.options import Certificate, Ignore, Json, Use, choice_of
from verify.cli.output import finish

_FILE = "A .mat, .npz, .xlsx, JSON or TOML file, or a folder of tables: A, Q, and G or B and R."


def riccati(
    file: Annotated[Path, Argument(metavar="FILE", help=_FILE)],
    own: Annotated[
        Path | None, Option("--x", metavar="FILE", help="Your own X, to have its error bounded.")
    ] = None,
    discrete: Annotated[
        bool, Option("--discrete", help="The discrete equation; a Ts or dt in FILE says so too.")
    ] = False,
    use: Use = None,
    ignore: Ignore = None,
    certificate: Certificate = None,
    as_json: Json = False,
) -> int:
    """Enclose a Riccati equation's solution, or refute it.

    The solution is the stabilizing one, of XA + A'X - XGX + Q = 0; or, in discrete time, of
    A'XA - X - (A'XB + S) (R + B'XB)^-1 (B'XA + S') + Q = 0.
    """
    from verify.formats.workspace import Choice
    from verify.problems.matrices.riccati import riccati_from_file

    result = riccati_from_file(file, own, Choice(**choice_of(use, ignore)), discrete or None)
    return finish(result, as_json=as_json, certificate=certificate)
