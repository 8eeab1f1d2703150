"""A statement in lines, which keep enough of their parts for a report to typeset them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any


@dataclass(frozen=True)
class Line:
    """Deeper lines are the parts of one with no text, and the sources of one with text."""

    text: str
    labels: tuple[str, ...] = ()
    depth: int = 0
    # The certificate whose statement the text restates.
    certificate: dict[str, Any] | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return ("  " * self.depth + ": ".join([*self.labels, self.text])).rstrip()


def written(lines: Iterable[Line]) -> str:
    return "\n".join(map(str, lines))


def labelled(label: str, lines: Sequence[Line]) -> tuple[Line, ...]:
    if _is_one_claim(lines):
        return (replace(lines[0], labels=(label, *lines[0].labels)), *lines[1:])
    return (Line("", (label,)), *(replace(line, depth=line.depth + 1) for line in lines))


def negated(lines: Sequence[Line]) -> tuple[Line, ...]:
    return labelled("it is false that" if _is_one_claim(lines) else "not all of these hold", lines)


def _is_one_claim(lines: Sequence[Line]) -> bool:
    return all(line.depth > 0 for line in lines[1:])


def joined(parts: Iterable[Sequence[Line]]) -> tuple[Line, ...]:
    """All the parts hold. A line, or a heading with all that is under it, is said once."""
    blocks: list[list[Line]] = []
    for line in (line for part in parts for line in part):
        if line.depth == 0:
            blocks.append([])
        blocks[-1].append(line)
    # Two certificates can share their words, as when those leave out a large matrix.
    distinct: list[tuple[list[Line], list[Any]]] = []
    for block in blocks:
        stated = [line.certificate and line.certificate["statement"] for line in block]
        if (block, stated) not in distinct:
            distinct.append((block, stated))
    return tuple(line for block, _ in distinct for line in block)
