"""`verify check`."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from verify.checker.errors import BadInput, NotProved
from verify.cli.options import Json
from verify.cli.output import BAD_INPUT, FAILED, PASSED, say


def check(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Certificates, or folders.")],
    as_json: Json = False,
) -> int:
    """Re-check certificates, with no solver."""
    from verify.formats.certificates import certificate_files

    reports = []
    for file in certificate_files(paths):
        reports.append(report := _checked(file, with_values=as_json))
        if report["verdict"] == "error":
            say(f"error: {report['reason']}", error=True)
        elif not as_json:
            lines = [f"{file}: {_HEADINGS[report['verdict']]}: {report['reason']}"]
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


def _checked(file: Path, *, with_values: bool) -> dict[str, Any]:
    from verify.formats.certificates import check as check_file

    report: dict[str, Any] = {"file": str(file), "valid": False, "values": {}, "notes": []}
    try:
        result = check_file(file)
    except BadInput as error:
        return report | {"verdict": "error", "reason": str(error)}
    except NotProved as error:
        return report | {"verdict": "undecided", "reason": str(error)}
    stated = result.certificates[0]["results"] if with_values else {}
    found = {"verdict": str(result.verdict), "reason": result.reason, "values": stated}
    return report | found | {"valid": True, "notes": list(result.notes)}
