"""A user's file as bytes, text or JSON, within the limits and with one clear error."""

import codecs
import json
import re
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_FILE_BYTES, MAX_NESTING, MAX_ORDER
from verify.checker.numbers import quoted

_LONG_ROW = re.compile(rf"\[\s*+\[(?:[^][{{}},]*+,){{{MAX_ORDER}}}")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: str | PathLike[str]) -> bytes:
    try:
        if Path(path).stat().st_size <= MAX_FILE_BYTES:
            with Path(path).open("rb") as stream:
                # A pipe or a device has no size to ask for.
                content = stream.read(-1 if Path(path).is_file() else MAX_FILE_BYTES // 8)
                if not stream.read(1):
                    return content
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from error
    raise BadInput(f"{path} is past the limit of {MAX_FILE_BYTES >> 20} MiB on a file's size")


def decode(content: bytes, where: str) -> str:
    """UTF-8, UTF-16 or UTF-32. Legacy code pages agree on digits, so their other bytes may blur."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and 0 in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding) if encoding else content.decode("utf-8-sig", "replace")
    except UnicodeDecodeError as error:
        raise BadInput(f"{where} is not text, or is cut off: {error.reason}") from error


def read_text(path: str | PathLike[str]) -> str:
    return decode(read_bytes(path), str(path))


def parse_json(text: str, where: str, *, number: Callable[[str], Any] | None = None) -> Any:
    """Strict JSON. If given, `number` gets each number's own text, NaN and Infinity included."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        content: dict[str, Any] = {}
        for key, value in pairs:
            if key in content:
                raise BadInput(f"{where} has the key {quoted(key)} twice")
            content[key] = value
        return content

    # Seen in the text, since parsing such a matrix would itself take seconds.
    if _LONG_ROW.search(text):
        raise BadInput(f"{where} holds a matrix past the limit of {MAX_ORDER} rows or columns")
    too_deep = BadInput(f"{where} is nested past the limit of {MAX_NESTING} levels")
    try:
        content = json.loads(
            text,
            object_pairs_hook=unique,
            parse_int=number,
            parse_float=number,
            parse_constant=number,
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise BadInput(f"{where} is not JSON, or is cut off: {error.msg} ({place})") from error
    except RecursionError:
        raise too_deep from None
    except BadInput:
        raise
    except ValueError as error:
        raise BadInput(f"{where} holds an integer with too many digits") from error
    if _deeper_than(content, MAX_NESTING):
        raise too_deep
    return content


def read_json(path: str | PathLike[str], *, number: Callable[[str], Any] | None = None) -> Any:
    return parse_json(read_text(path), str(path), number=number)


def _deeper_than(content: Any, levels: int) -> bool:
    if not isinstance(content, dict | list):
        return False
    items = content.values() if isinstance(content, dict) else content
    nested = (item for item in items if type(item) in (dict, list))
    return levels == 0 or any(_deeper_than(item, levels - 1) for item in nested)
