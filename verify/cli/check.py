"""`verify check`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from verify.checker.errors import BadInput, NotProved
from verify.cli import progress
from verify.cli.options import Json
from verify.cli.output import BAD_INPUT, FAILED, PASSED, say

if TYPE_CHECKING:
    from verify.formats.bounded_check import Limits


def check(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Certificates, or folders.")],
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Processor time for each. Default: from 1, by its size."),
    ] = None,
    memory_limit: Annotated[
        float | None, Option(metavar="MB", help="Memory for each. Default: from 400, by its size.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Re-check certificates, with no solver."""
    from verify.formats.bounded_check import Limits
    from verify.formats.certificates import certificate_files

    limits = Limits(time_limit, memory_limit)
    reports = []
    files = list(certificate_files(paths))
    for count, file in enumerate(files, 1):
        progress.doing(f"checking {count} of {len(files)}: {file.name}")
        reports.append(report := _checked(file, limits, with_values=as_json))
        if report["verdict"] == "error":
            say(f"error: {report['reason']}", error=True)
        elif not as_json:
            lines = [f"{file}: {_HEADINGS[report['verdict']]}: {report['reason']}"]
            if report["statement"] not in report["reason"]:
                lines.append(f"  the statement that is {report['verdict']}: {report['statement']}")
            lines += [f"  its note, not checked: {note}" for note in report["notes"]]
            # A line break in a note or a name must not start what looks like a verdict.
            say("\n".join(" ".join(line.splitlines()) for line in lines))
    valid = sum(report["valid"] for report in reports)
    malformed = any(report["verdict"] == "error" for report in reports)
    summary = f"{valid} of {len(reports)} certificates prove what they state"
    if as_json:
        verdict = "proved" if valid == len(reports) else "error" if malformed else "undecided"
        whole = {"verdict": verdict, "reason": summary, "values": {}}
        # For one certificate the answer is its own, which may be a valid refutation.
        whole |= reports[0] if len(reports) == 1 else {}
        say(json.dumps(whole | {"valid": valid == len(reports), "certificates": reports}))
    elif len(reports) > 1:
        say(summary)
    return BAD_INPUT if malformed else PASSED if valid == len(reports) else FAILED


_HEADINGS = {"proved": "valid proof", "refuted": "valid refutation", "undecided": "NOT VALID"}


def _checked(file: Path, limits: "Limits", *, with_values: bool) -> dict[str, Any]:
    from verify.formats.certificates import checked_summary

    report: dict[str, Any] = {"file": str(file), "valid": False, "statement": ""}
    report |= {"values": {}, "notes": []}
    try:
        found = checked_summary(file, limits)
    except BadInput as error:
        return report | {"verdict": "error", "reason": str(error)}
    except NotProved as error:
        return report | {"verdict": "undecided", "reason": str(error)}
    return report | found | {"valid": True, "values": found["values"] if with_values else {}}
