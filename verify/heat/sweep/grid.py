"""The axes of a sweep, and the statement at each of its points."""

import re
from collections.abc import Iterable
from itertools import islice, product
from math import prod

from flint import fmpq

from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.checker.fields import Fields
from verify.checker.numbers import number_text, quoted
from verify.checker.rod.gain import Plant
from verify.checker.rod.model import read_positive
from verify.formats.exact import Number, exact_number

Axis = Number | Iterable[Number]

MOST_POINTS = 100_000


def grid_statements(axes: dict[str, Axis], options: Json) -> list[Json]:
    """Every combination of the axes' values, each with the `options`."""
    numbers: dict[str, list[fmpq]] = {}
    for name, axis in axes.items():
        numbers[name] = _axis(name, axis)
        if (count := prod(map(len, numbers.values()))) > MOST_POINTS:
            raise _too_many(f"the grid has at least {count} points")
    values = {name: _stated(name, sorted(each)) for name, each in numbers.items()}
    points = (dict(zip(values, point, strict=True)) for point in product(*values.values()))
    statements = [point | options for point in points]
    for statement in statements:
        Plant.read(fields := Fields(statement, "statement"))
        if "sampling" in statement:
            read_positive(fields, "sampling")
    return statements


def _too_many(found: str) -> BadInput:
    return BadInput(f"{found}, which is past the limit of {MOST_POINTS}: split the sweep")


def _stated(name: str, values: list[fmpq]) -> list[str] | list[int]:
    if name != "modes":
        return list(map(number_text, values))
    if any(value.q != 1 for value in values):
        raise BadInput("modes must be whole numbers")
    return [int(value.p) for value in values]


def _axis(name: str, axis: Axis) -> list[fmpq]:
    if isinstance(axis, str):
        if re.search(r",0[0-9]", axis):
            raise BadInput(f"{name}: commas part the values of {quoted(axis)}; use a decimal point")
        given = (value for item in axis.split(",") for value in _range(name, item))
    else:
        items = axis if isinstance(axis, Iterable) else [axis]
        given = (exact_number(item, name) for item in items)
    # An iterator may have no end.
    if len(values := list(islice(given, MOST_POINTS + 1))) > MOST_POINTS:
        raise _too_many(f"{name} has at least {len(values)} values")
    if not values:
        raise BadInput(f"{name} has no values")
    return list(set(values))


def _range(name: str, text: str) -> list[fmpq]:
    """A number, or FIRST:LAST:COUNT; for modes, FIRST:LAST too."""
    parts = [exact_number(part, name) for part in text.split(":")]
    if len(parts) == 1:
        return parts
    if len(parts) == 2 and name == "modes":
        parts.append(abs(parts[1] - parts[0]) + 1)
        if parts[2] == 1:
            return parts[:1]
    if len(parts) != 3 or parts[2].q != 1 or not 2 <= parts[2] <= MOST_POINTS:
        raise BadInput(
            f"{name}: {quoted(text)} must be FIRST:LAST:COUNT, with a whole COUNT of values "
            f"from 2 to {MOST_POINTS}"
        )
    first, last, count = parts
    return [first + (last - first) * k / (count - 1) for k in range(int(count.p))]
