"""Certificate files: finding them, and re-checking them with no solver."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from verify.checker.certificate import check_certificate
from verify.checker.errors import BadInput
from verify.checker.limits import MAX_CERTIFICATE_NESTING, MAX_ORDER
from verify.formats.bounded_check import Limits, bounded_check
from verify.formats.files import parse_json, read_text
from verify.result import Result, concluded

Source = str | PathLike[str] | dict[str, Any]

# Too many rows, each of over a hundred numbers. Narrower ones are soon parsed, and then refused.
_TALL_MATRIX = re.compile(
    rf'\[\s*+(?=\[(?:\s*+"[^]["]*+",){{100}})(?:\[[^][]*+\]\s*+,\s*+){{{MAX_ORDER}}}\['
)


def check(
    certificate: Source, *, time_limit: float | None = None, memory_limit: float | None = None
) -> Result:
    """Re-check a certificate, given as a path or as parsed JSON.

    The result is what it establishes: proved or refuted. Raises NotProved if it does not prove
    what it states, and BadInput if it is malformed, or needs more than `time_limit` seconds of
    processor time or `memory_limit` MB. Both default to what its size warrants (docs/limits.md).
    """
    limits = Limits(time_limit, memory_limit)
    with _opened(certificate) as content:
        # FLINT can only be stopped with its process, and balls cannot be sent back from one. So
        # a trial shows that the work is within the limits, and then it is done here.
        if limits != Limits(math.inf, math.inf):
            bounded_check(content, limits)
        return concluded(check_certificate(content), content)


def checked_summary(certificate: Source, limits: Limits) -> dict[str, Any]:
    """As `check`, at half the work: just its verdict, reason, stated values and notes."""
    with _opened(certificate) as content:
        found = bounded_check(content, limits)
        return found | {"values": content["results"]}


@contextmanager
def _opened(certificate: Source) -> Iterator[Any]:
    """The content. What is refused of a file is refused by its name."""
    if isinstance(certificate, dict):
        yield certificate
        return
    content = _read(certificate)
    try:
        yield content
    except BadInput as error:
        raise BadInput(f"{certificate}: {error}") from error


def _read(path: str | PathLike[str]) -> Any:
    text = read_text(path)
    if _TALL_MATRIX.search(text):
        raise BadInput(f"{path} holds a matrix past the limit of {MAX_ORDER} rows")
    return parse_json(text, str(path), levels=MAX_CERTIFICATE_NESTING)


def certificate_files(paths: Iterable[Path]) -> list[Path]:
    """The files named, and the JSON files below the folders named, but for an audit's own."""
    files = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
            continue
        inside = sorted(
            file
            for file in path.rglob("*")
            if file.suffix.lower() == ".json" and file.name != "audit.json" and not file.is_dir()
        )
        if not inside:
            raise BadInput(f"{path} holds no certificates (*.json), so nothing is proved")
        for file in inside:
            # Reading one could wait for ever.
            if file.is_fifo() or file.is_char_device():
                raise BadInput(f"{file} is a pipe or a device, and no certificate: remove it")
        files += inside
    return files
