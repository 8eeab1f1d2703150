"""An audit from start to end, and its record: the content of `audit.json`."""

import hashlib
import json
import math
import platform
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from fnmatch import fnmatchcase
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from verify import __version__
from verify.audit.campaign import Campaign
from verify.audit.findings import findings_of
from verify.audit.graph import NOT_RUN, Json, premises_of, standing
from verify.audit.runner import Runner
from verify.checker.errors import BadInput
from verify.checker.limits import MAX_DIGITS
from verify.checker.numbers import quoted
from verify.latex.labels import Label, read_labels
from verify.pool.pool import usable_cores

FORMAT = 2
_LIBRARIES = (
    "python-flint",
    "sympy",
    "mpmath",
    "numpy",
    "scipy",
    "cvxpy",
    "clarabel",
    "hypothesis",
)
# Each worker holds its own copy of the solvers.
_MOST_DEFAULT_JOBS = 8
_LONGEST_LIMIT = 10**6

# Told of each claim that ends: how many have, of how many; its id, verdict and seconds.
Progress = Callable[[int, int, str, str, float], None]


class NothingToRun(BadInput):
    """There is no claim, or none that a pattern asks for."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    target: str | None = None
    only: Sequence[str] = ()
    paper: Path | None = None
    campaign: Campaign = field(default_factory=Campaign)
    time_limit: float = 60
    jobs: int | None = None

    def __post_init__(self) -> None:
        if not 0 < self.time_limit <= _LONGEST_LIMIT:
            raise BadInput(f"--time-limit must be above 0 and at most {_LONGEST_LIMIT} seconds")
        for name, value, least, most in (
            ("jobs", 1 if self.jobs is None else self.jobs, 1, math.inf),
            ("seed", self.campaign.seed, 0, math.inf),
            ("examples", self.campaign.examples, 1, math.inf),
            ("digits", self.campaign.digits, 1, MAX_DIGITS),
        ):
            if not least <= value <= most:
                bound = f"at least {least}" if value < least else f"at most {most}"
                raise BadInput(f"--{name} must be {bound}, not {value}")

    def selects(self, name: str) -> bool:
        return not self.only or any(_matches(name, pattern) for pattern in self.only)


@dataclass(frozen=True)
class Audit:
    record: Json
    # What is too large for the record, or differs at each run: certificates by file name, and
    # each claim's SVG figures, its seconds, and the lines of what was decided with their terms.
    certificates: dict[str, Json]
    figures: dict[str, list[str]]
    seconds: dict[str, float]
    outlines: dict[str, list[Json]] = field(default_factory=dict)


def run_audit(plan: Plan, progress: Progress = lambda *_: None) -> Audit:
    labels = read_labels(plan.paper) if plan.paper else None
    outcomes, seconds = {}, {}
    with Runner(plan.target, plan.campaign, plan.time_limit) as runner:
        outline = runner.outline()
        chosen = _chosen(outline["claims"], plan)
        jobs = plan.jobs or min(usable_cores(), _MOST_DEFAULT_JOBS)
        for name, outcome, taken in runner.outcomes(chosen, jobs):
            outcomes[name], seconds[name] = outcome, taken
            progress(len(outcomes), len(chosen), name, outcome["verdict"], taken)
    return _assembled(plan, outline, outcomes, labels, seconds)


def digest(content: object) -> str:
    """Of the JSON value and not of its file, so that git's line endings do not matter."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _matches(name: str, pattern: str) -> bool:
    return name == pattern or fnmatchcase(name, pattern)


def _chosen(claims: list[Json], plan: Plan) -> list[Json]:
    if not claims:
        raise NothingToRun(
            f"{plan.target or 'the default audit'} declares no claims, so nothing is checked; "
            "`verify init` writes an example"
        )
    for pattern in plan.only:
        if not any(_matches(claim["id"], pattern) for claim in claims):
            raise NothingToRun(
                f"--only {quoted(pattern)} matches no claim; the ids look like "
                + ", ".join(quoted(claim["id"]) for claim in claims[:3])
            )
    return [claim for claim in claims if plan.selects(claim["id"])]


def _assembled(
    plan: Plan,
    outline: Json,
    outcomes: Mapping[str, Json],
    labels: Mapping[str, Label] | None,
    seconds: dict[str, float],
) -> Audit:
    declared = {claim["id"]: claim.pop("finding") for claim in outline["claims"]}
    premises = premises_of(outline["claims"])
    verdicts = {
        name: outcomes[name]["verdict"] if name in outcomes else NOT_RUN for name in declared
    }
    certificates: dict[str, Json] = {}
    claims = [
        claim | outcomes[claim["id"]] for claim in outline["claims"] if claim["id"] in outcomes
    ]
    figures, outlines = {}, {}
    for claim in claims:
        beneath = {name: verdicts[name] for name in declared if name in premises[claim["id"]]}
        claim["standing"] = standing(claim["verdict"], beneath)
        claim["certificates"] = _filed(claim["certificates"], certificates)
        outlines[claim["id"]] = claim.pop("outline")
        figures[claim["id"]] = [each.pop("svg") for each in claim["exhibits"] if "svg" in each]
        if labels is not None:
            cited = (name for name in claim["source"] if name in labels)
            claim["latex"] = {name: labels[name].fingerprint for name in cited}
    _name_claims_served(claims, certificates)
    record = {
        "format": FORMAT,
        "subject": outline["subject"] or {"title": _shown(plan.target or ""), "reference": ""},
        "run": _run(plan),
        "findings": findings_of(claims, declared, premises),
        "claims": claims,
        "not_run": [name for name in declared if name not in outcomes],
        "unchecked": outline["unchecked"],
    }
    if plan.paper and labels is not None:
        record["paper"] = {"file": plan.paper.name} | _coverage(outline, labels)
    return Audit(record, certificates, figures, seconds, outlines)


def _filed(certificates: Iterable[Json], files: dict[str, Json]) -> list[Json]:
    """Name each certificate after what it proves, which no other BLAS or selection changes."""
    entries = {}
    for certificate in certificates:
        kind, verdict = certificate["kind"], certificate["verdict"]
        stem = f"{kind}-{digest([certificate['statement'], verdict])[:12]}"
        file, copies = f"certificates/{stem}.json", 1
        while files.setdefault(file, certificate) != certificate:
            copies += 1
            file = f"certificates/{stem}-{copies}.json"
        entries[file] = {"file": file, "kind": kind, "verdict": verdict}
    return list(entries.values())


def _name_claims_served(claims: list[Json], files: dict[str, Json]) -> None:
    """A note in each certificate, and then its digest in each claim that it serves."""
    served: dict[str, list[tuple[str, Json]]] = {}
    for claim in claims:
        for entry in claim["certificates"]:
            served.setdefault(entry["file"], []).append((claim["id"], entry))
    for file, uses in served.items():
        note = f"it serves the claim{'s' * (len(uses) > 1)} {', '.join(name for name, _ in uses)}"
        files[file] = files[file] | {"notes": [*files[file].get("notes", ()), note]}
        for _, entry in uses:
            entry["sha256"] = digest(files[file])


def _coverage(outline: Json, labels: Mapping[str, Label]) -> Json:
    cited: dict[str, list[str]] = {}
    for declaration in outline["claims"] + outline["unchecked"]:
        for name in declaration["source"]:
            cited.setdefault(name, []).extend([declaration["id"]] if "id" in declaration else [])
    return {
        "labels": list(labels),
        "statements": sum(label.is_statement for label in labels.values()),
        "uncovered": [
            {"label": name, "environment": label.environment, "place": label.place}
            for name, label in labels.items()
            if label.is_statement and name not in cited
        ],
        "missing": [
            {"label": name, "cited_by": claims}
            for name, claims in cited.items()
            if name not in labels
        ],
    }


def _run(plan: Plan) -> Json:
    words = ["verify", "audit", *([_shown(plan.target)] if plan.target else [])]
    words += [word for pattern in plan.only for word in ("--only", pattern)]
    words += ["--paper", _shown(str(plan.paper))] if plan.paper else []
    words += [
        word for name, value in asdict(plan.campaign).items() for word in (f"--{name}", str(value))
    ]
    words += ["--time-limit", f"{plan.time_limit:g}"] if plan.time_limit != Plan.time_limit else []
    versions = {"verify": __version__, "python": platform.python_version()}
    return {
        "command": shlex.join(words),
        **asdict(plan.campaign),
        "time_limit": plan.time_limit,
        "versions": versions | {name: _version(name) for name in _LIBRARIES},
    }


def _shown(name: str) -> str:
    """Reports are shared, so they say nothing of where this machine keeps its files."""
    path = Path(name)
    if not path.is_absolute():
        return name
    return path.relative_to(Path.cwd()).as_posix() if path.is_relative_to(Path.cwd()) else path.name


def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "not installed"
