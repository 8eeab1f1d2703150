"""JSON and TOML, with each decimal kept as its own text."""

import re
import tomllib
from typing import Any

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_NESTING, MAX_ORDER
from verify.formats.arrays import past_order
from verify.formats.files import Content, is_large, parse_json
from verify.formats.variables import TOO_DEEP

# tomllib takes quadratic time and memory over a dotted key.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\."""
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}){{{MAX_NESTING}}}", re.MULTILINE)
# One of the problem's matrices with too many entries in a row, or too many rows. Long lists under
# other names, such as a simulation's times, do no harm.
_ENTRIES = rb"(?:[^][{},]*+,){%d}\s*+[^\s\]]" % MAX_ORDER
_ROWS = rb"(?:\s*+\[[^]]*+\]\s*+,){%d}\s*+\[" % MAX_ORDER
_WIDE = re.compile(rb"\[\s*+\[" + _ENTRIES)
_KEY_A = re.compile(rb"""A["']?\s*+[:=]""")
_HUGE = re.compile(rb"""([ABQRabq])["']?\s*+[:=]\s*+\[(?:(?:\s*+\[)?%s|%s)""" % (_ENTRIES, _ROWS))


def refuse_huge_tree(content: Content, where: str) -> None:
    """Seen in the bytes, since parsing such a matrix would take minutes."""
    if is_large(content) and _WIDE.search(content):
        raise past_order(f"a matrix of {where}")
    for match in _HUGE.finditer(content):
        before, name = content[max(0, match.start() - 1) : match.start()], match[1].decode()
        # Beside an A, a long list called a or q is a signal.
        is_stray = name.islower() and _KEY_A.search(content)
        if not (before.isalnum() or before == b"_" or is_stray):
            raise past_order(f"{where}: {name}")


def parse_tree(text: str, where: str, *, toml: bool) -> Any:
    return _parse_toml(text, where) if toml else parse_json(text, where, number=str)


def _parse_toml(text: str, where: str) -> dict[str, Any]:
    too_deep = BadInput(f"{where} {TOO_DEEP}")
    if _LONG_KEY.search(text):
        raise too_deep
    try:
        content = tomllib.loads(
            re.sub(r"\r\n?", "\n", text), parse_float=lambda number: number.replace("_", "")
        )
    except RecursionError:
        raise too_deep from None
    except tomllib.TOMLDecodeError as error:
        raise BadInput(f"{where} is not TOML, or is cut off: {error}") from error
    except ValueError as error:
        raise BadInput(f"{where} holds an integer with too many digits: quote it") from error
    level: list[Any] = [content]
    for _ in range(MAX_NESTING):
        inner = (item.values() if isinstance(item, dict) else item for item in level)
        level = [item for items in inner for item in items if isinstance(item, dict | list)]
    if level:
        raise too_deep
    return content
