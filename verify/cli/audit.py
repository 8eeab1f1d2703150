"""`verify audit`, `verify gate` and `verify init`."""

import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from verify.checker.errors import BadInput
from verify.cli import progress
from verify.cli.options import Json
from verify.cli.output import FAILED, PASSED, UNDECIDED, say

if TYPE_CHECKING:
    from verify.audit.campaign import Campaign
    from verify.audit.gate import Change

Target = Annotated[
    str | None,
    Argument(metavar="[TARGET]", help="A .py file or a module of claims. Default: the paper."),
]
Only = Annotated[
    list[str] | None,
    Option("--only", metavar="GLOB", help="Run just the claims with such an id. Repeatable."),
]
Paper = Annotated[
    Path | None, Option("--paper", metavar="FILE", help="The paper's main LaTeX file.")
]
Seed = Annotated[int | None, Option("--seed", metavar="N", help="Seed of the probes.")]
Examples = Annotated[int | None, Option("--examples", metavar="N", help="Examples of each probe.")]
Digits = Annotated[int | None, Option("--digits", metavar="D", help="Digits of the cross-checks.")]
TimeLimit = Annotated[
    float, Option("--time-limit", metavar="SECONDS", help="Stop a claim after this long.")
]
Jobs = Annotated[
    int | None, Option("--jobs", metavar="N", help="Worker processes. Default: the cores, up to 8.")
]


def audit(
    target: Target = None,
    only: Only = None,
    out: Annotated[Path, Option("--out", metavar="DIR", help="Folder of the report.")] = Path(
        "reports/latest"
    ),
    paper: Paper = None,
    seed: Seed = None,
    examples: Examples = None,
    digits: Digits = None,
    time_limit: TimeLimit = 60,
    jobs: Jobs = None,
    as_json: Json = False,
) -> int:
    """Run a paper's claims; write the report and certificates."""
    from verify.audit.record import Plan, run_audit
    from verify.report import folder, terminal, wording

    campaign = _campaign({}, seed=seed, examples=examples, digits=digits)
    plan = Plan(
        target=target,
        only=only or (),
        paper=paper,
        campaign=campaign,
        time_limit=time_limit,
        jobs=jobs,
    )
    folder.require_writable(out)
    progress.hide()
    with terminal.progress(log=True) as bar:
        result = run_audit(plan, bar)
    progress.doing("writing the report")
    folder.write_report(result, out)
    counts = wording.counts(result.record)
    if as_json:
        weakest_first = ("undecided", "refuted", "supported", "cited", "proved")
        verdict = next(verdict for verdict in weakest_first if verdict in counts)
        _say_json(verdict, wording.tally(result.record), **result.record)
    else:
        say(terminal.summary(result.record))
        certificates = wording.counted(len(result.certificates), "certificate")
        say(f"Report: {out / 'audit.html'}, with {certificates}")
    return UNDECIDED if "undecided" in counts else PASSED


def gate(
    target: Target = None,
    baseline: Annotated[
        Path | None, Option("--baseline", metavar="FILE", help="An earlier audit.json.")
    ] = None,
    update: Annotated[bool, Option("--update", help="Rewrite the baseline.")] = False,
    only: Only = None,
    paper: Paper = None,
    seed: Seed = None,
    examples: Examples = None,
    digits: Digits = None,
    time_limit: TimeLimit = 60,
    jobs: Jobs = None,
    as_json: Json = False,
) -> int:
    """Fail if any claim has got worse since the baseline.

    With no baseline, fail if any claim is refuted or undecided.
    """
    from verify.audit.gate import Change, changes, keep_fingerprints
    from verify.audit.record import NothingToRun, Plan, run_audit
    from verify.report import folder, terminal, wording

    stored = _stored(baseline, update=update, partial=bool(only))
    campaign = _campaign(
        stored["run"] if stored else {}, seed=seed, examples=examples, digits=digits
    )
    plan = Plan(
        target=target,
        only=only or (),
        paper=paper,
        campaign=campaign,
        time_limit=time_limit,
        jobs=jobs,
    )
    progress.hide()
    try:
        with terminal.progress(log=False) as bar:
            result = run_audit(plan, bar)
    except NothingToRun as error:
        return _conclude("failed", "nothing was checked", [Change("", str(error))], as_json)
    found = changes(result.record, stored, plan.selects)
    tally = wording.tally(result.record)
    if update and baseline:
        if stored:
            keep_fingerprints(result.record, stored)
        folder.write_baseline(result, baseline)
        return _conclude("updated", f"{baseline} now holds {tally}", found, as_json)
    failed = any(change.fails for change in found)
    return _conclude("failed" if failed else "passed", tally, found, as_json)


def init(
    file: Annotated[Path, Argument(metavar="[FILE]", help="The file to write.")] = Path(
        "my_claims.py"
    ),
    as_json: Json = False,
) -> int:
    """Write a short claims file to start from."""
    from importlib.resources import files

    from verify.atomic import write_text

    if file.suffix != ".py":
        raise BadInput(f"a claims file's name ends in .py, and {file} does not")
    if os.path.lexists(file):
        raise BadInput(f"{file} exists already, and is left as it is: name another file")
    write_text(file, files("verify.audit").joinpath("starter.py.txt").read_text("utf-8"))
    message = f"wrote {file}; now run: verify audit {file}"
    if as_json:
        _say_json("written", message, file=str(file))
    else:
        say(message)
    return PASSED


def _campaign(stored: dict[str, Any], **chosen: int | None) -> "Campaign":
    from verify.audit.campaign import Campaign

    settings = {
        name: stored.get(name) if value is None else value for name, value in chosen.items()
    }
    return Campaign(**{name: value for name, value in settings.items() if value is not None})


def _stored(baseline: Path | None, *, update: bool, partial: bool) -> dict[str, Any] | None:
    from verify.audit.stored import read_record
    from verify.report.folder import require_writable

    if baseline is None:
        if update:
            raise BadInput("--update needs --baseline FILE, the file to write")
        return None
    if update and partial:
        raise BadInput("--update rewrites the whole baseline, so it does not go with --only")
    if update:
        require_writable(baseline.parent)
    if not os.path.lexists(baseline):
        if update:
            return None
        raise BadInput(f"the baseline {baseline} does not exist: --update writes it")
    try:
        return read_record(baseline)
    except BadInput as error:
        advice = "; it is left as it is: remove it to start a new baseline" if update else ""
        raise BadInput(f"{error}{advice}") from error


def _conclude(outcome: str, reason: str, changes: "list[Change]", as_json: bool) -> int:
    from verify.report.terminal import change_lines

    if as_json:
        _say_json(outcome, reason, passed=outcome != "failed", changes=list(map(asdict, changes)))
    else:
        for line in change_lines(changes, accepted=outcome == "updated"):
            say(line)
        say(f"{'baseline' if outcome == 'updated' else 'gate'} {outcome}: {reason}")
    return FAILED if outcome == "failed" else PASSED


def _say_json(verdict: str, reason: str, **more: object) -> None:
    say(json.dumps({"verdict": verdict, "reason": reason, "values": {}, **more}))
