"""Declaring claims. Each declaration is listed, in order, in the module that makes it."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal, TypeVar

from verify.result import Result

DECLARATIONS = "__verify_declarations__"
# Heaviest first.
Weight = Literal["error", "gap", "overstatement", "ambiguity", "misprint", "last digit"]
Check = TypeVar("Check", bound=Callable[[], Result])


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What the report says if the claim that carries this is refuted.

    A gap is not a false statement: its claim shows that the gap exists, and it is reported when
    that claim is proved.
    """

    title: str
    weight: Weight
    printed: str
    why: str
    repair: str
    consequence: str
    # Ids of the claims that check the repair, and of those that it touches.
    repaired_by: Sequence[str] = ()
    affects: Sequence[str] = ()


@dataclass(frozen=True)
class Claim:
    id: str
    statement: str
    title: str
    source: tuple[str, ...]
    rests_on: tuple[str, ...]
    main: bool
    beyond: bool
    finding: Finding | None
    check: Callable[[], Result]


@dataclass(frozen=True)
class Unchecked:
    source: tuple[str, ...]
    reason: str
    definition: bool


@dataclass(frozen=True)
class Subject:
    title: str
    reference: str


def claim(
    id: str,
    statement: str,
    *,
    title: str = "",
    source: str | Sequence[str] = (),
    rests_on: str | Sequence[str] = (),
    main: bool = False,
    beyond: bool = False,
    finding: Finding | None = None,
) -> Callable[[Check], Check]:
    """Make a claim of the decorated function, which takes nothing and returns evidence.

    `statement` is text, with LaTeX between dollar signs. `source` holds the paper's labels and
    `rests_on` the ids of other claims. A `main` result leads the report; one that is `beyond` the
    paper is shown apart from it.
    """
    declarations = _declarations_of_caller()

    def declare(check: Check) -> Check:
        labels, premises = _names(source), _names(rests_on)
        declarations.append(
            Claim(id, statement, title, labels, premises, main, beyond, finding, check)
        )
        return check

    return declare


def unchecked(source: str | Sequence[str], reason: str, *, definition: bool = False) -> None:
    """List labels that are definitions, or that cannot be checked, with the reason."""
    _declarations_of_caller().append(Unchecked(_names(source), reason, definition))


def subject(title: str, reference: str = "") -> None:
    """Name the paper that is audited."""
    _declarations_of_caller().append(Subject(title, reference))


def include(*modules: str) -> None:
    """Take in the declarations of these modules, in this order."""
    declarations = _declarations_of_caller()
    for module in modules:
        declarations.extend(getattr(import_module(module), DECLARATIONS, ()))


def _declarations_of_caller() -> list[Any]:
    return sys._getframe(2).f_globals.setdefault(DECLARATIONS, [])


def _names(names: str | Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)
