"""Running one claim, and what comes of it as plain data."""

import json
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from flint import ctx

from verify.audit.campaign import Campaign, running
from verify.audit.claims import Claim
from verify.audit.evidence import require_evidence
from verify.audit.exhibits import Figure, PrintedNumber, Table
from verify.audit.graph import Json
from verify.audit.loading import explained
from verify.checker.enclosure import Enclosure
from verify.outline import Line
from verify.result import MatrixEnclosure, Result, Verdict, outline_of, undecided

# The record stays small: the certificates hold the rest.
_SHORT_DIGITS = 17
_MOST_ENTRIES = 16
_CORNER = 2
_LONGEST_FACT = 1000
_WITH_TERMS = ("scalar", "matrix", "vector", "value", "root")


def outcome_of(claim: Claim, campaign: Campaign) -> Json:
    """Whatever goes wrong in the claim, it is undecided, and the reason says what."""
    seed_reads: list[str] = []

    class Watched(Campaign):
        # The gate must know which outcomes another seed may change.
        def __getattribute__(self, name: str) -> Any:
            if name == "seed":
                seed_reads.append(name)
            return super().__getattribute__(name)

    try:
        with running(Watched(**asdict(campaign))), settings_kept():
            result = require_evidence(claim.check())
        return _plain(result, campaign.digits) | {"seeded": bool(seed_reads)}
    except BaseException as error:  # sys.exit and pytest.skip among them
        return failure(f"the claim crashed: {explained(error)}")


def failure(reason: str) -> Json:
    return _plain(undecided(reason), _SHORT_DIGITS) | {"seeded": False}


@contextmanager
def settings_kept() -> Iterator[None]:
    """One claim's precision and folder must not reach the next, which another run orders anew."""
    mpmath = sys.modules.get("mpmath")
    bits, mpmath_bits = ctx.prec, mpmath.mp.prec if mpmath else sys.float_info.mant_dig
    try:
        with chdir(Path.cwd()):
            yield
    finally:
        ctx.prec = bits
        if mpmath := sys.modules.get("mpmath"):
            mpmath.mp.prec = mpmath_bits


def _plain(result: Result, digits: int) -> Json:
    facts = {name: json.dumps(fact, default=str) for name, fact in result.facts.items()}
    return {
        "verdict": str(Verdict(result.verdict)),
        "reason": str(result.reason),
        "decided": str(result.statement),
        "outline": list(map(_line, outline_of(result))) if result.statement else [],
        "certified": result.certified,
        "values": {str(name): _value(value, digits) for name, value in result.values.items()},
        "facts": {
            str(name): json.loads(text, parse_constant=str)
            for name, text in facts.items()
            if len(text) <= _LONGEST_FACT
        },
        "notes": list(map(str, result.notes)),
        "exhibits": list(map(_exhibit, result.exhibits)),
        "certificates": list(result.certificates),
    }


def _line(line: Line) -> Json:
    plain = {"text": str(line.text), "labels": list(line.labels), "depth": line.depth}
    certificate = line.certificate or {"kind": None}
    if certificate["kind"] == "real_lmi":  # its only terms, beside blocks that may be large
        return plain | {"kind": "real_lmi", "constants": certificate["statement"]["constants"]}
    if certificate["kind"] not in _WITH_TERMS:
        return plain
    return plain | {name: certificate[name] for name in ("kind", "statement", "results")}


def _value(value: Enclosure | MatrixEnclosure, digits: int) -> Any:
    if isinstance(value, Enclosure):
        return value.to_json(max(_SHORT_DIGITS, min(digits, value.correct_digits() + 3)))
    rows, columns = value.shape
    whole = rows * columns <= _MOST_ENTRIES
    height, width = (rows, columns) if whole else (min(rows, _CORNER), min(columns, _CORNER))
    entries = [[value[i, j].to_json(_SHORT_DIGITS) for j in range(width)] for i in range(height)]
    return entries if whole else {"shape": [rows, columns], "corner": entries}


def _exhibit(exhibit: object) -> Json:
    match exhibit:
        case Table(caption, columns, rows):
            cells = {"columns": list(map(str, columns)), "rows": list(map(list, rows))}
            return {"type": "table", "caption": str(caption)} | cells
        case Figure(caption, svg):
            return {"type": "figure", "caption": str(caption), "svg": svg}
        case PrintedNumber(name, printed, certified, judgement):
            return {
                "type": "number",
                "name": str(name),
                "printed": printed,
                "certified": certified.to_json(_SHORT_DIGITS),
                "judgement": judgement,
            } | ({} if certified._sources else {"given": True})
    raise TypeError(
        f"a {type(exhibit).__name__} cannot be shown: wrap it in verify.table or verify.figure"
    )
