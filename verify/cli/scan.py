"""`verify scan`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from verify.checker.errors import BadInput
from verify.cli.options import Json
from verify.cli.output import FAILED, PASSED, say


def _file(flag: str, text: str, metavar: str = "FILE") -> object:
    return Option(flag, metavar=metavar, help=text)


def scan(
    file: Annotated[Path, Argument(metavar="FILE.tex", help="The main file, or one chapter.")],
    notation: Annotated[Path | None, _file("--notation", "What the letters are, in TOML.")] = None,
    macros: Annotated[Path | None, _file("--macros", "The preamble of a chapter.")] = None,
    out: Annotated[Path | None, _file("--out", "Write the page and certificates.", "DIR")] = None,
    draft: Annotated[Path | None, _file("--write-notation", "Write a first notation file.")] = None,
    baseline: Annotated[Path | None, _file("--baseline", "Fail only on what is worse.")] = None,
    update: Annotated[bool, Option("--update", help="Write the baseline.")] = False,
    everything: Annotated[bool, Option("--all", help="List proofs and premises too.")] = False,
    as_json: Json = False,
) -> int:
    """Check the derivations of a paper, straight from its LaTeX.

    The status is 1 if a step is suspect, and otherwise 0.
    """
    from verify.atomic import write_json, write_text
    from verify.latex.baseline import worse_steps
    from verify.latex.draft import drafted_notation
    from verify.latex.scan import scan as scanned
    from verify.report.folder import require_writable
    from verify.report.scan import scan_text, write_scan

    if update and baseline is None:
        raise BadInput("--update needs --baseline FILE")
    if draft is not None and draft.exists():
        raise BadInput(f"{draft} exists, and may hold your own work: name another file")
    if out is not None:
        require_writable(out)
    result = scanned(file, notation, macros=macros)
    failing = result.suspects
    if baseline is not None and update:
        write_json(baseline, result.to_json())
        result, failing = result.noting(f"the baseline {baseline} is updated"), []
    elif baseline is not None:
        failing = worse_steps(result, baseline)
        places = ", ".join(each.place for each in failing) or "nothing"
        result = result.noting(f"worse than in {baseline}: {places}")
    if draft is not None and result.paper is not None:
        write_text(draft, drafted_notation(result.paper))
        result = result.noting(f"a first notation file is in {draft}")
    if out is not None:
        result = result.noting(f"the page is {write_scan(result, file.name, out)}")
    say(json.dumps(result.to_json()) if as_json else scan_text(result, everything=everything))
    return FAILED if failing else PASSED
