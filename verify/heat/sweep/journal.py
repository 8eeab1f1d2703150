"""A sweep's folder: its certificates, and a journal with a line for each finished point."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

from verify.atomic import write_json, write_text
from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.formats.files import parse_json, read_json, read_text

_HEAD = {"format": 1, "journal": "verify sweep"}


class Journal:
    """A verdict is never taken from here alone: the caller re-checks the certificate."""

    def __init__(self, folder: Path, options: Json) -> None:
        self._folder, self._path = folder, folder / "journal.jsonl"
        self._entries: dict[str, Json] = {}
        if not self._path.exists():
            write_text(self._path, json.dumps(_HEAD | {"options": options}) + "\n")
        text = read_text(self._path)
        head, *entries = map(_entry, text.split("\n"))
        if not _HEAD.items() <= head.items():
            raise BadInput(f"{self._path} is not the journal of a sweep: choose another folder")
        if head.get("options") != options:
            raise BadInput(
                f"{folder} holds a sweep with the options {json.dumps(head.get('options'))}, and "
                f"this one has {json.dumps(options)}: choose another folder"
            )
        self._entries = {_key(entry.get("statement")): entry for entry in entries}
        if not text.endswith("\n"):
            self._append("")

    def certificate_path(self, statement: Json) -> Path:
        name = hashlib.sha256(_key(statement).encode()).hexdigest()[:20]
        return self._folder / "certificates" / f"{name}.json"

    def recall(self, statement: Json) -> Json | None:
        """The stored outcome, with its certificate if it has one."""
        with suppress(BadInput):
            return {"certificate": read_json(self.certificate_path(statement))}
        entry = self._entries.get(_key(statement), {})
        open_point = entry.get("verdict") in ("undecided", "inadmissible")
        return (
            {"verdict": entry["verdict"], "reason": str(entry.get("reason"))}
            if open_point
            else None
        )

    def record(self, statement: Json, outcome: Json) -> None:
        if outcome.get("certificate"):
            write_json(self.certificate_path(statement), outcome["certificate"])
        entry = {"statement": statement, "verdict": outcome["verdict"], "reason": outcome["reason"]}
        self._append(json.dumps(entry))

    def _append(self, line: str) -> None:
        try:
            with self._path.open("ab") as stream:
                stream.write(line.encode() + b"\n")
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise BadInput(f"cannot write {self._path}: {error.strerror}") from error


def _entry(line: str) -> Json:
    """A line that a kill has torn is no entry."""
    with suppress(BadInput):
        if isinstance(content := parse_json(line, "a line"), dict):
            return content
    return {}


def _key(statement: object) -> str:
    return json.dumps(statement, sort_keys=True)
