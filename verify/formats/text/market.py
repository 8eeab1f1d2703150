"""Matrix Market. scipy's reader would round each decimal to a float."""

import re
from dataclasses import dataclass

from flint import fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.arrays import require_shape
from verify.formats.text.entries import counted, placed, triplets, whole_number

_BANNER = re.compile(r"\s*+%+ *Matrix ?Market\b([^\r\n]*)", re.I)
_COMMENT = re.compile(r"%[^\r\n]*")
_MIRRORS = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}
_FIELDS = ("real", "double", "integer", "unsigned-integer", "pattern")


@dataclass(frozen=True)
class Header:
    shape: tuple[int, int]
    mirror: int
    is_pattern: bool
    # None for the dense format, which lists the entries column by column.
    count: int | None
    # What follows the sizes.
    body: str


def is_market(text: str) -> bool:
    return bool(_BANNER.match(text))


def market_header(text: str, where: str) -> Header:
    banner = _BANNER.match(text)
    words = banner[1].lower().split() if banner else []
    if words[2:3] == ["complex"]:
        raise BadInput(f"{where} is complex: only real matrices are covered")
    allowed = (("matrix",), ("coordinate", "array"), _FIELDS, _MIRRORS)
    known = len(words) == 4 and all(word in each for word, each in zip(words, allowed, strict=True))
    if not known or words[1:3] == ["array", "pattern"]:
        raise BadInput(
            f"{where} has the header {quoted(' '.join(words))}, and Matrix Market's is like "
            "'matrix coordinate real general'"
        )
    length = 3 if words[1] == "coordinate" else 2
    # A last word stands in for a body that is empty.
    *sizes, body = (_COMMENT.sub("", text) + " .").split(maxsplit=length)
    rows, columns, *count = (whole_number(size, where) for size in counted(sizes, length, where))
    require_shape((rows, columns), where)
    if _MIRRORS[words[3]] and rows != columns:
        raise BadInput(f"{where} is declared {words[3]}, and is {rows} x {columns}")
    is_pattern = words[2] == "pattern"
    return Header(
        (rows, columns), _MIRRORS[words[3]], is_pattern, min(count, default=None), body[:-1]
    )


def market_matrix(text: str, where: str) -> fmpq_mat:
    header = market_header(text, where)
    words, (rows, columns) = header.body.split(), header.shape
    if header.count is None:
        # Of a symmetric matrix only the lower triangle is listed; if skew, without the diagonal.
        places = [
            (i, j)
            for j in range(1, columns + 1)
            for i in range({0: 1, 1: j, -1: j + 1}[header.mirror], rows + 1)
        ]
        pairs = zip(places, counted(words, len(places), where), strict=True)
        return placed(
            header.shape, ((*at, word) for at, word in pairs), where, mirror=header.mirror
        )
    counted(words, (2 if header.is_pattern else 3) * header.count, where)
    if header.is_pattern:
        words = [word for at in zip(words[::2], words[1::2], strict=True) for word in (*at, "1")]
    return placed(header.shape, triplets(words, where), where, mirror=header.mirror)
