"""Octave's text format, which its `save` writes by default. Numbers are the decimals written."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_NESTING
from verify.checker.numbers import parse_number
from verify.formats.arrays import Unusable, require_shape
from verify.formats.files import Content
from verify.formats.matlab.values import damaged, not_a_matrix, string
from verify.formats.text.entries import counted, placed, triplets, whole_number
from verify.formats.variables import MAX_VARIABLES, TOO_DEEP, Names, Variable

_NUMERIC = re.compile(
    r"(?:(?:float|u?int[0-9]+) )?(?P<layout>(?:sparse|diagonal|permutation) )?(?:float )?"
    r"(?P<complex>complex )?(?:diagonal )?(?:bool )?(?:matrix|scalar|bool)|null_matrix"
    r"|(?:double_)?range"
)
_START = re.compile(r"^(?:[#%] *name: *(.*)\n)?[#%] *type: *(?:global )?(.*)\n", re.M)
_FIELD = re.compile(r"^[#%] *(\w+): *(.*)$", re.M)
_COMMENT = re.compile(r"^[#%].*$", re.M)
_STRUCTS = ("scalar struct", "struct", "class")
_OTHERS = (*_STRUCTS, "cell", "string", "sq_string", "function handle")
_SIZED_HEADER = (
    rb"# name: (%s)\s+# type: .*\s+(?:# nnz: .*\s+)?# rows: (\d{1,9})\s+# columns: (\d{1,9})"
)
_SHORT = 2000


@dataclass(frozen=True)
class _Record:
    name: str
    kind: str
    # Its `# key: value` lines, and the lines of its data.
    body: str

    @property
    def fields(self) -> dict[str, str]:
        return {key: value.strip() for key, value in _FIELD.findall(self.body[:_SHORT])}

    def size(self, key: str, where: str) -> int:
        return whole_number(self.fields.get(key, ""), where)

    def shape(self, where: str) -> tuple[int, ...]:
        fields = self.fields
        if "ndims" in fields:
            words = _COMMENT.sub("", self.body[:_SHORT]).split()
            count = max(2, self.size("ndims", where))
            return tuple(whole_number(word, where) for word in counted(words[:count], count, where))
        if "size" in fields:
            return (self.size("size", where),) * 2
        if "rows" in fields or self.kind.endswith("matrix"):
            return self.size("rows", where), self.size("columns", where)
        return 1, 1


def is_octave(text: str) -> bool:
    first = _START.search(_with_newlines(text[:_SHORT]))
    kind = first[2].strip() if first else ""
    if not (first and (first[1] or _FIELD.match(first.string, first.end()))):
        return False
    return bool(_NUMERIC.fullmatch(kind)) or kind in _OTHERS or "Created by Octave" in text[:_SHORT]


def refuse_huge_octave(content: Content, where: str, names: bytes = rb"[ABQ]") -> None:
    """From the headers alone, before the text is decoded."""
    for match in re.finditer(_SIZED_HEADER % names, content):
        if 0 not in (shape := (int(match[2]), int(match[3]))):
            require_shape(shape, f"{where}: {match[1].decode()}")


def octave_variables(text: str, where: str) -> Iterator[Variable]:
    parts = _START.split(_with_newlines(text) + "\n", maxsplit=MAX_VARIABLES + 1)
    if len(parts) > 3 * MAX_VARIABLES + 1:
        raise BadInput(f"{where} is past the limit of {MAX_VARIABLES} variables")
    records = (
        _Record((name or "").strip(), kind.strip(), body)
        for name, kind, body in zip(parts[1::3], parts[2::3], parts[3::3], strict=True)
    )
    for record in records:
        yield from _variables(record, records, (record.name,), where, 0)


def _with_newlines(text: str) -> str:
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def _variables(
    record: _Record, rest: Iterator[_Record], path: Names, where: str, depth: int
) -> list[Variable]:
    """Takes from `rest` the records that belong to this one."""
    if depth > MAX_NESTING:
        raise BadInput(f"{where} {TOO_DEEP}")
    if _NUMERIC.fullmatch(record.kind):
        return [Variable(path, partial(_matrix, record), empty=0 in record.shape(where))]
    if record.kind.endswith("string"):
        return [_string(record, path, where)]
    is_cell, count = record.kind == "cell", 0
    if is_cell:
        count = math.prod(record.shape(where))
    elif "length" in record.fields:
        count = record.size("length", where)
    inner: list[Variable] = []
    for child in islice(rest, min(count, MAX_VARIABLES)):
        here = path if is_cell else (*path, child.name)
        # An object, or an array of structs, keeps each field in a cell.
        is_wrapped = record.kind in ("class", "struct") and child.kind == "cell"
        if is_wrapped and math.prod(child.shape(where)) == 1:
            child = next(rest, child)
        inner += _variables(child, rest, here, where, depth + 1)
        count -= 1
    if count:
        raise damaged(where, f"part of {'.'.join(path)[:80]} is missing")
    if record.kind not in _STRUCTS:
        return [not_a_matrix(path, record.kind)]
    kind = record.fields.get("classname", "struct")
    return [replace(not_a_matrix(path, kind), hint=""), *inner]


def _string(record: _Record, path: Names, where: str) -> Variable:
    parts = re.split(r"^[#%] *length: *([0-9]{1,9})\n", record.body, flags=re.M)
    lines = list(zip(map(int, parts[1::2]), parts[2::2], strict=True))
    # The length is in bytes, and a code page's letter was decoded as one that takes more.
    if any(len(text.encode(errors="replace")) < length for length, text in lines):
        raise damaged(where, f"the text {'.'.join(path)[:80]} ends early, or looks like a variable")
    return string(path, lines[0][1][: lines[0][0]].strip() if lines else "")


def _matrix(record: _Record, where: str) -> Any:
    shape = record.shape(where)
    require_shape(shape, where)
    words = _COMMENT.sub("", record.body).split()
    if record.kind.endswith("range"):
        return _range(counted(words, 3, where), where)
    if "complex" in record.kind:
        raise Unusable(f"{where} is complex: only real matrices are covered", shape)
    rows, columns = shape
    if "sparse" in record.kind:
        counted(words, 3 * record.size("nnz", where), where)
        return placed(shape, triplets(words, where), where)
    if "diagonal" in record.kind:
        diagonal = enumerate(counted(words, min(shape), where), 1)
        return placed(shape, ((i, i, word) for i, word in diagonal), where)
    if "permutation" in record.kind:
        images = enumerate((whole_number(word, where) for word in counted(words, rows, where)), 1)
        by_rows = record.fields.get("orient") == "r"
        return placed(shape, ((i, j, "1") if by_rows else (j, i, "1") for i, j in images), where)
    if "ndims" in record.fields:
        words = counted(words[len(shape) :], rows * columns, where)
        return [words[i::rows] for i in range(rows)]
    counted(words, rows * columns, where)
    return [words[i * columns : (i + 1) * columns] for i in range(rows)]


def _range(words: list[str], where: str) -> Any:
    first, last, step = (parse_number(word, where) for word in words)
    if any(number.q != 1 for number in (first, last, step)) or not step:
        count = max(1, int(((last - first) / step).round()) + 1) if step else 1
        complaint = "is a range, whose entries Octave would round: save it in brackets, as [a:h:b]"
        raise Unusable(f"{where} {complaint}", (1, count))
    count = max(0, int(((last - first) / step).floor()) + 1)
    require_shape((1, count), where)
    return [[first + index * step for index in range(count)]]
