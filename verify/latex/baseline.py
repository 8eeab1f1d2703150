"""A scan against an earlier one, so that only what has got worse fails a build."""

from collections import Counter
from pathlib import Path

from verify.checker.errors import BadInput
from verify.formats.files import read_json
from verify.latex.scan import Scan
from verify.latex.steps.record import Step


def worse_steps(scan: Scan, baseline: Path) -> list[Step]:
    """Those that are newly suspect, and those that are unchanged but no longer proved."""
    if not baseline.exists():
        raise BadInput(f"the baseline {baseline} does not exist: write it with --update")
    content = read_json(baseline)
    steps = content.get("steps") if isinstance(content, dict) else None
    if not isinstance(steps, list) or not all(map(_is_step, steps)):
        raise BadInput(f"{baseline} is not the record of a scan: write it anew with --update")
    known = Counter(each["fingerprint"] for each in steps if each["suspect"])
    lost = Counter(each["fingerprint"] for each in steps if each.get("verdict") == "proved")
    lost -= Counter(each.fingerprint for each in scan.steps if each.verdict == "proved")
    worse = []
    for step in scan.steps:
        known[step.fingerprint] -= step.suspect
        is_new = step.suspect and known[step.fingerprint] < 0
        if is_new or (step.verdict != "proved" and lost[step.fingerprint]):
            worse.append(step)
    return worse


def _is_step(entry: object) -> bool:
    if not isinstance(entry, dict):
        return False
    return isinstance(entry.get("fingerprint"), str) and isinstance(entry.get("suspect"), bool)
