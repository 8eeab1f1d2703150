"""`verify lmi`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from verify.cli.options import Certificate, Json
from verify.cli.output import finish

_FILE = "SDPA, sparse (.dat-s) or dense (.dat), also gzipped; or SeDuMi's A, b, c and K (.mat)."


def lmi(
    file: Annotated[Path, Argument(metavar="FILE", help=_FILE)],
    strict: Annotated[bool, Option("--strict", help="Ask for F(x) > 0, not F(x) >= 0.")] = False,
    digits: Annotated[
        int, Option("--digits", metavar="D", help="Aim for the optimum; 0 for feasibility alone.")
    ] = 7,
    effort: Annotated[
        int, Option("--effort", metavar="E", help="Multiply the steps that the search may take.")
    ] = 1,
    certificate: Certificate = None,
    as_json: Json = False,
) -> int:
    """Decide an LMI's feasibility, and bound its optimum."""
    from verify.problems.matrices.lmi import lmi as decide

    result = decide(file, strict=strict, digits=digits, effort=effort)
    return finish(result, as_json=as_json, certificate=certificate)
