"""Certificate files: finding them, and re-checking them with no solver."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from verify.checker.certificate import check_certificate
from verify.checker.errors import BadInput
from verify.formats.files import read_json
from verify.result import Result, concluded


def check(certificate: str | PathLike[str] | dict[str, Any]) -> Result:
    """Re-check a certificate, given as a path or as parsed JSON.

    The result is what it establishes: proved or refuted. Raises NotProved if it does not prove
    what it states, and BadInput if it is malformed.
    """
    if isinstance(certificate, dict):
        return concluded(check_certificate(certificate), certificate)
    content = read_json(certificate)
    try:
        return concluded(check_certificate(content), content)
    except BadInput as error:
        raise BadInput(f"{certificate}: {error}") from error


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
        files += inside
    return files
