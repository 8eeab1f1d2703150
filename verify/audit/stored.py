"""Reading an earlier `audit.json`."""

from pathlib import Path
from typing import Any

from verify.audit.graph import Json
from verify.audit.record import FORMAT
from verify.checker.certificate import read_ends
from verify.checker.enclosure import Enclosure
from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.files import read_json
from verify.result import Verdict

_OPTIONAL = {
    "values": dict,
    "latex": dict,
    "rests_on": list,
    "certificates": list,
    "exhibits": list,
}


def read_record(path: Path) -> Json:
    """The record, with all that the gate reads of it checked, and present if only as empty."""
    record = read_json(path)
    if not isinstance(record, dict) or type(record.get("format")) is not int:
        raise BadInput(f"{path} is not an audit.json: it has no format number")
    if record["format"] > FORMAT:
        raise BadInput(
            f"{path} has format {record['format']}, which is later than format {FORMAT} "
            "that this version reads: upgrade residue-verify"
        )
    if record["format"] < 1 or not isinstance(record.get("claims"), list):
        raise BadInput(f"{path} is not an audit.json: it has no list of claims")
    try:
        _check(record)
    except BadInput as error:
        raise BadInput(f"{path} is damaged: {error}") from error
    return record


def enclosure_of(content: object) -> Enclosure:
    return Enclosure(*read_ends(content, "an enclosure"))


def enclosures(claim: Json) -> dict[str, Enclosure]:
    """Each certified number of a claim, by a name that holds a matrix's shape and place."""
    found = {}
    for name, value in claim["values"].items():
        if isinstance(value, dict) and "corner" not in value:
            found[name] = enclosure_of(value)
            continue
        for i, row in enumerate(_rows(value), 1):
            found |= {f"{name}[{i}, {j}]": enclosure_of(entry) for j, entry in enumerate(row, 1)}
    return found


def _rows(matrix: Any) -> list[list[Any]]:
    rows = matrix["corner"] if isinstance(matrix, dict) else matrix
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise BadInput("a value is neither an enclosure nor a matrix of them")
    return rows


def _check(record: Json) -> None:
    run = record.setdefault("run", {})
    settings = ("seed", "examples", "digits")
    if not isinstance(run, dict) or any(type(run.get(name, 0)) is not int for name in settings):
        raise BadInput("its seed, examples and digits must be whole numbers")
    if not record["claims"]:
        raise BadInput("it holds no claims")
    seen = set()
    for claim in record["claims"]:
        if not isinstance(claim, dict) or not isinstance(claim.get("id"), str):
            raise BadInput("a claim has no id")
        name = quoted(claim["id"])
        if claim["id"] in seen:
            raise BadInput(f"it holds the claim {name} twice")
        seen.add(claim["id"])
        if not isinstance(claim.get("statement"), str) or claim.get("verdict") not in [*Verdict]:
            raise BadInput(f"the claim {name} lacks a statement or a known verdict")
        for field, kind in _OPTIONAL.items():
            if not isinstance(claim.setdefault(field, kind()), kind):
                raise BadInput(f"the claim {name} has malformed {field}")
        enclosures(claim)
