"""Files are written whole or not at all."""

import json
import os
import uuid
from os import PathLike
from pathlib import Path

from verify.checker.errors import BadInput

_LINE = 120


def write_bytes(path: str | PathLike[str], content: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.parent / f".verify-{uuid.uuid4().hex}.part"
    try:
        if target.exists() and not target.is_file():
            raise BadInput(f"cannot write {path}: it is a folder or a device, not a file")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from error


def write_text(path: str | PathLike[str], text: str) -> None:
    write_bytes(path, text.encode("utf-8", "backslashreplace"))


def write_json(path: str | PathLike[str], content: object) -> None:
    write_text(path, _laid_out(content, "") + "\n")


def _laid_out(content: object, indent: str) -> str:
    """Indented JSON, but with a matrix's row, or any short object, on one line."""
    inner = indent + " "
    if isinstance(content, dict) and content:
        items = [
            f"{json.dumps(str(key))}: {_laid_out(item, inner)}" for key, item in content.items()
        ]
        opening, closing = "{}"
    elif isinstance(content, list) and content and isinstance(content[0], dict | list):
        items = [_laid_out(item, inner) for item in content]
        opening, closing = "[]"
    else:
        return json.dumps(content, allow_nan=False)
    if sum(map(len, items)) < _LINE and not any("\n" in item for item in items):
        return opening + ", ".join(items) + closing
    return f"{opening}\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}{closing}"
