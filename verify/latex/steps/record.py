"""What the scan says of one relation."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

from verify.result import Result


@dataclass(frozen=True)
class Step:
    file: str
    # The first and the last line of the two sides, and the line on which the second begins.
    lines: tuple[int, int]
    line: int
    # "step", "premise" or "unread".
    kind: str
    read_as: str
    reason: str
    verdict: str | None = None
    suspect: bool = False
    given: tuple[str, ...] = ()
    results: tuple[Result, ...] = field(default=(), repr=False)
    # The number of its passage in the paper.
    passage: int = 0
    # The offsets in the source of the second side's first and last tokens.
    span: tuple[int, int] = (0, 0)

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def fingerprint(self) -> str:
        """It stays as it is when lines move."""
        return hashlib.sha256(self.read_as.encode("utf-8", "replace")).hexdigest()[:16]

    def to_json(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "lines": list(self.lines),
            "line": self.line,
            "kind": self.kind,
            "verdict": self.verdict,
            "suspect": self.suspect,
            "read_as": self.read_as,
            "given": list(self.given),
            "reason": self.reason,
            "statements": [each.statement for each in self.results],
            "fingerprint": self.fingerprint,
        }
