"""A user's file as bytes, text or JSON, within the limits and with one clear error."""

import codecs
import gzip
import io
import json
import mmap
import re
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import IO, Any, cast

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
# From this size on, a file is judged by its headers before it is read.
_LARGE_BYTES = 2**23
_HEAD_BYTES = 2**20
_MOST_UNZIPPED_BYTES = 2**27
# What stands at the place of a syntax error, and what the writer should be told.
_SLIPS = (
    (r"//|/\*|#|%", "JSON has no comments: remove this one, or use TOML"),
    (r",\s*[\]}]", "JSON allows no trailing comma: remove it"),
    (r"'", "JSON takes double quotes, not single ones"),
    (r";", "JSON has no semicolons: write a matrix as [[1, 2], [3, 4]]"),
    (r"True|False|None", "JSON spells these true, false and null"),
    (r"\+|-?\.", "a JSON number has a digit on each side of its point, and no plus sign"),
)


class _Mapped(mmap.mmap):
    def seekable(self) -> bool:
        """zipfile asks, and Python's own class answers only from 3.13 on."""
        return True


Content = bytes | _Mapped


def read_content(path: str | PathLike[str]) -> Content:
    """A data file, unzipped if it is gzipped. Of a large one, only what is looked at is read."""
    content: Content | None = None
    with suppress(OSError, ValueError):
        if _LARGE_BYTES < Path(path).stat().st_size <= MAX_FILE_BYTES:
            with Path(path).open("rb") as stream:
                content = _Mapped(stream.fileno(), 0, access=mmap.ACCESS_READ)
    content = read_bytes(path) if content is None else content
    return _unzipped(content, str(path)) if content[:2] == b"\x1f\x8b" else content


def is_large(content: Content) -> bool:
    return len(content) > _LARGE_BYTES


def stream_of(content: Content) -> IO[bytes]:
    if isinstance(content, bytes):
        return io.BytesIO(content)
    content.seek(0)
    return cast(IO[bytes], content)


def head_of(content: Content) -> str:
    """The start of the text, to tell its format by."""
    head = content[:_HEAD_BYTES]
    return head.decode(_encoding(head) or "utf-8-sig", "replace")


def plain_suffix(path: str | PathLike[str]) -> str:
    """In lower case; that of what is inside, for a gzipped file."""
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


@contextmanager
def damage_reported(where: str, fault: str = "is damaged") -> Iterator[None]:
    """zipfile, zlib and the parsers above them raise a dozen kinds of error between them."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except BadInput:
        raise
    except Exception as error:
        raise BadInput(f"{where} {fault} ({str(error)[:100]}): save it again") from error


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


def decode(content: Content, where: str) -> str:
    """UTF-8, UTF-16 or UTF-32. Legacy code pages agree on digits, so their other bytes may blur."""
    encoding = _encoding(content[:4])
    try:
        return str(content, encoding) if encoding else str(content, "utf-8-sig", "replace")
    except UnicodeDecodeError as error:
        raise BadInput(f"{where} is not text, or is cut off: {error.reason}") from error


def read_text(path: str | PathLike[str]) -> str:
    return decode(read_bytes(path), str(path))


def parse_json(
    text: str, where: str, *, number: Callable[[str], Any] | None = None, levels: int = MAX_NESTING
) -> Any:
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
    too_deep = BadInput(f"{where} is nested past the limit of {levels} levels")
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
        if slip := _slip(text, error.pos):
            raise BadInput(f"{where} is not JSON ({place}): {slip}") from error
        raise BadInput(f"{where} is not JSON, or is cut off: {error.msg} ({place})") from error
    except RecursionError:
        raise too_deep from None
    except BadInput:
        raise
    except ValueError as error:
        raise BadInput(f"{where} holds an integer with too many digits") from error
    if _deeper_than(content, levels):
        raise too_deep
    return content


def read_json(path: str | PathLike[str], *, number: Callable[[str], Any] | None = None) -> Any:
    return parse_json(read_text(path), str(path), number=number)


def _unzipped(content: Content, where: str) -> bytes:
    try:
        with gzip.GzipFile(fileobj=stream_of(content), mode="rb") as stream:
            unzipped = stream.read(_MOST_UNZIPPED_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise BadInput(f"{where} is a gzip file that is damaged or cut off ({error})") from error
    if len(unzipped) > _MOST_UNZIPPED_BYTES:
        limit = _MOST_UNZIPPED_BYTES >> 20
        raise BadInput(f"{where} unzips to more than the limit of {limit} MiB: unzip it yourself")
    return unzipped


def _encoding(start: bytes) -> str | None:
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if encoding is None and 0 in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return encoding


def _slip(text: str, position: int) -> str | None:
    """Python before 3.13 points past a trailing comma, at the bracket."""
    rest = text[position : position + 200]
    if rest[:1] in ("]", "}") and text[max(0, position - 200) : position].rstrip().endswith(","):
        rest = "," + rest
    return next((advice for pattern, advice in _SLIPS if re.match(pattern, rest)), None)


def _deeper_than(content: Any, levels: int) -> bool:
    if not isinstance(content, dict | list):
        return False
    items = content.values() if isinstance(content, dict) else content
    nested = (item for item in items if type(item) in (dict, list))
    return levels == 0 or any(_deeper_than(item, levels - 1) for item in nested)
