"""Printing a result, and its exit status."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from verify.cli import progress
from verify.printable import printable

if TYPE_CHECKING:
    from verify.result import Result

PASSED, FAILED, BAD_INPUT, UNDECIDED = range(4)
_STATUS = {"proved": PASSED, "supported": PASSED, "refuted": FAILED}


def say(text: str, *, error: bool = False) -> None:
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "utf-8"
    text = printable(text).encode(encoding, "backslashreplace").decode(encoding)
    progress.hide()
    print(text, file=stream, flush=True)


def finish(result: "Result", *, as_json: bool, certificate: Path | None = None) -> int:
    """Write the certificate if one is asked for, print the result, and return the exit status."""
    if certificate is not None and result.certificates:
        result.save_certificate(certificate)
        result = result.noting(f"the certificate is in {certificate}")
    elif certificate is not None:
        result = result.noting(f"nothing is decided, so {certificate} was not written")
    say(json.dumps(result.to_json()) if as_json else str(result))
    return _STATUS.get(result.verdict, UNDECIDED)
