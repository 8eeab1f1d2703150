"""The audit in a terminal: progress while it runs, then a summary that leads with the findings."""

import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

from verify.audit.gate import Change
from verify.audit.graph import Json
from verify.audit.record import Progress
from verify.printable import printable
from verify.report import wording
from verify.report.wording import one_line

_WIDTH = 100
_MOST_LINES = 4


@contextmanager
def progress(*, log: bool) -> Iterator[Progress]:
    """A bar on a terminal. Elsewhere a line for each claim, if `log`."""
    if not sys.stderr.isatty():
        yield _log if log else lambda *_: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeElapsedColumn())
    label = bars.TextColumn("{task.description}", markup=False)
    with bars.Progress(*columns, label, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda done, total, name, *_: bar.update(
            task, completed=done, total=total, description=printable(one_line(name))
        )


def summary(record: Json) -> str:
    blocks = [_findings(record), _undecided(record), _main_results(record), _coverage(record)]
    blocks.append(filter(None, [wording.certified_text(record), wording.tally(record)]))
    return "\n\n".join(filter(None, map("\n".join, blocks)))


def change_lines(changes: list[Change], *, accepted: bool) -> Iterator[str]:
    """The gate's findings, those that fail it first."""
    for change in sorted(changes, key=lambda change: not change.fails):
        mark = "note" if not change.fails else "accepted" if accepted else "FAIL"
        first, _, rest = change.what.partition("\n")
        yield f"{mark} " + ": ".join(filter(None, [one_line(change.claim), first]))
        yield from (f"     {line}" for line in rest.splitlines())


def _log(done: int, total: int, name: str, verdict: str, seconds: float) -> None:
    line = f"[{done:>{len(str(total))}}/{total}] {verdict:<9} {one_line(name)} ({seconds:.1f} s)"
    print(printable(line), file=sys.stderr, flush=True)


def _findings(record: Json) -> Iterator[str]:
    claims = {claim["id"]: claim for claim in record["claims"]}
    yield f"Findings: {len(record['findings']) or 'none'}"
    for number, finding in enumerate(record["findings"], 1):
        remarks = "; ".join(filter(None, [finding["claim"], wording.repair_text(finding)]))
        yield "  " + one_line(f"{number}. {finding['weight']}: {finding['title']} ({remarks})")
        if not finding["why"]:
            yield from _indented(claims[finding["claim"]]["reason"])


def _undecided(record: Json) -> Iterator[str]:
    claims = [claim for claim in record["claims"] if claim["verdict"] == "undecided"]
    if claims:
        yield f"Undecided: {len(claims)}"
    for claim in claims:
        yield f"  {one_line(claim['id'])}"
        yield from _indented(claim["reason"])


def _main_results(record: Json) -> Iterator[str]:
    results = wording.main_results(record)
    if results:
        yield wording.answer(record)[0]
    width = max((len(one_line(claim["id"])) for claim in results), default=0)
    for claim in results:
        repaired = " as printed; repaired" if wording.is_repaired(record, claim) else ""
        yield f"  {one_line(claim['id']):<{width}}  {wording.standing_text(claim)}{repaired}"


def _coverage(record: Json) -> Iterator[str]:
    if paper := record.get("paper"):
        yield wording.coverage_text(paper)
        for key, heading in (("uncovered", "no claim covers"), ("missing", "cited, but not in it")):
            if labels := [one_line(each["label"]) for each in paper[key]]:
                yield f"  {heading}: {', '.join(labels)}"


def _indented(text: str) -> Iterator[str]:
    lines = [
        line
        for paragraph in text.splitlines()
        for line in textwrap.wrap(paragraph, _WIDTH, break_on_hyphens=False)
    ]
    yield from (f"     {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield "     (the report has the rest)"
