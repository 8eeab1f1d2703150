"""Users' text stays text: nothing in it may steer a terminal or break an XML file."""

import re

_UNSAFE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Control characters, but for tab and newline, as visible escapes."""
    return _UNSAFE.sub(lambda match: ascii(match.group())[1:-1], text)
