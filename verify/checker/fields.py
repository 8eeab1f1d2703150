"""Strict reading of a certificate's JSON objects: each field has one type, and none is spare."""

import re
from collections.abc import Sequence
from typing import Any

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz_mat

from verify.checker.balls import require_room
from verify.checker.errors import BadInput
from verify.checker.limits import MAX_ORDER, MAX_PRECISION
from verify.checker.numbers import parse_number, quoted

_INTEGER_ROW = re.compile(r"-?[0-9]{1,4000}(?:,-?[0-9]{1,4000})*")


class Fields:
    def __init__(self, content: object, where: str) -> None:
        if not isinstance(content, dict):
            raise BadInput(f"{where} must be a JSON object")
        self._content = content
        self._unread = set(content)
        self._children: list[Fields] = []
        self.where = where

    def __contains__(self, name: str) -> bool:
        return name in self._content

    def raw(self, name: str) -> Any:
        if name not in self._content:
            raise BadInput(f"{self.where} lacks the field '{name}'")
        self._unread.discard(name)
        return self._content[name]

    def finish(self) -> None:
        """Refuse any field that nothing read, here or below: it would look checked and not be."""
        if self._unread:
            raise BadInput(f"{self.where} has the unknown field {quoted(min(self._unread))}")
        for child in self._children:
            child.finish()

    def part(self, name: str) -> "Fields":
        return self._adopt(self.raw(name), f"{self.where}.{name}")

    def parts(self, name: str) -> list["Fields"]:
        items = enumerate(self.sequence(name))
        return [self._adopt(item, f"{self.where}.{name}[{index}]") for index, item in items]

    def sequence(self, name: str) -> list[Any]:
        if not isinstance(items := self.raw(name), list):
            raise BadInput(f"{self.where}.{name} must be a list")
        return items

    def choice(self, name: str, options: Sequence[str]) -> str:
        if (value := self.raw(name)) not in options:
            raise BadInput(f"{name} must be one of {', '.join(options)}, not {quoted(value)}")
        return value

    def integer(self, name: str, least: int, most: int) -> int:
        value = self.raw(name)
        if type(value) is not int or not least <= value <= most:
            raise BadInput(f"{name} must be a whole number from {least} to {most}")
        return value

    def number(self, name: str) -> fmpq:
        return read_number(self.raw(name), f"{self.where}.{name}")

    def matrix(self, name: str, rows: int | None = None, columns: int | None = None) -> fmpq_mat:
        matrix, exponent = self._scaled(name, rows, columns, symmetric=False)
        return matrix * fmpq(2) ** exponent

    def symmetric(self, name: str, order: int | None = None) -> fmpq_mat:
        matrix, exponent = self._scaled(name, order, order, symmetric=True)
        return matrix * fmpq(2) ** exponent

    def balls(self, name: str, rows: int, columns: int, *, symmetric: bool = False) -> arb_mat:
        """A matrix that is not needed exactly, which saves reducing each entry's fraction."""
        matrix, exponent = self._scaled(name, rows, columns, symmetric=symmetric)
        return arb_mat(matrix) * arb(2) ** exponent

    def _scaled(
        self, name: str, rows: int | None, columns: int | None, *, symmetric: bool
    ) -> tuple[fmpq_mat, int]:
        """Rows of numbers, or {"exponent": e, "rows": rows of integers} for 2^e times those."""
        where = f"{self.where}.{name}"
        if isinstance(self.raw(name), dict):
            scaled = self.part(name)
            exponent = scaled.integer("exponent", -MAX_PRECISION, MAX_PRECISION)
            table = _table(scaled.raw("rows"), where)
            require_room(len(table), len(table[0]), abs(exponent))
            matrix = _integers(table, where)
        else:
            matrix, exponent = _numbers(_table(self.raw(name), where), where), 0
        if rows not in (None, matrix.nrows()) or columns not in (None, matrix.ncols()):
            found = f"{matrix.nrows()} x {matrix.ncols()}"
            raise BadInput(f"{where} is {found}, and must be {rows or 'm'} x {columns or 'n'}")
        if symmetric and matrix != matrix.transpose():
            raise BadInput(f"{where} must be symmetric")
        return matrix, exponent

    def _adopt(self, content: object, where: str) -> "Fields":
        self._children.append(Fields(content, where))
        return self._children[-1]


def read_number(value: object, where: str) -> fmpq:
    if not isinstance(value, str):
        raise BadInput(f"{where}: a number must be written as a string, to stay exact")
    return parse_number(value, where)


def _table(rows: object, where: str) -> list[list[Any]]:
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise BadInput(f"{where} must be a list of rows")
    if not rows or not rows[0] or any(len(row) != len(rows[0]) for row in rows):
        raise BadInput(f"{where} is empty, or its rows differ in length")
    if max(len(rows), len(rows[0])) > MAX_ORDER:
        raise BadInput(f"{where} is past the limit of {MAX_ORDER} rows or columns")
    return rows


def _numbers(rows: list[list[Any]], where: str) -> fmpq_mat:
    """Row by row, since a few characters such as 1e20000 can stand for kilobytes."""
    numbers = []
    for row in rows:
        numbers.append([read_number(entry, where) for entry in row])
        require_room(len(rows), len(row), sum(map(fmpq.height_bits, numbers[-1])) // len(row))
    return fmpq_mat(numbers)


def _integers(rows: list[list[Any]], where: str) -> fmpq_mat:
    try:
        if all(_INTEGER_ROW.fullmatch(",".join(row)) for row in rows):
            # python-flint is quicker from an int that fits a word, and from text otherwise.
            short = max(map(len, rows[0])) < 21
            return fmpq_mat(fmpz_mat([list(map(int, row)) for row in rows] if short else rows))
    except (TypeError, ValueError):
        pass
    raise BadInput(f"{where} must hold integers of at most 4000 digits, written as strings")
