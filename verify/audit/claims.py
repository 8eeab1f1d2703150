"""Declaring claims. Each declaration is listed, in order, in the module that makes it."""

import inspect
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal, TypeVar, get_args

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.result import Result

DECLARATIONS = "__verify_declarations__"
# Heaviest first.
Weight = Literal["error", "gap", "overstatement", "ambiguity", "misprint", "last digit"]
WEIGHTS: tuple[str, ...] = get_args(Weight)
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

    def __post_init__(self) -> None:
        if self.weight not in WEIGHTS:
            raise BadInput(
                f"a finding's weight must be one of {', '.join(WEIGHTS)}, not {quoted(self.weight)}"
            )
        _require_text(self.title, "a finding's title")
        for name in ("printed", "why", "repair", "consequence"):
            _require_text(getattr(self, name), f"a finding's {name}", optional=True)
        for name in ("repaired_by", "affects"):
            object.__setattr__(self, name, _names(getattr(self, name), f"a finding's {name}"))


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
    # The first line of the declaring module's docstring: the claim's heading in the report.
    part: str = ""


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
    _require_text(id, "a claim's id")
    _require_text(statement, f"the statement of {quoted(id)}")
    _require_text(title, f"the title of {quoted(id)}", optional=True)
    labels = _names(source, f"the source of {quoted(id)}")
    premises = _names(rests_on, f"what {quoted(id)} rests on")
    if not isinstance(finding, Finding | None):
        raise BadInput(f"the finding of {quoted(id)} must be a verify.Finding")
    module = _declaring_module()
    part = (module.get("__doc__") or "").strip().partition("\n")[0].removesuffix(".")

    def declare(check: Check) -> Check:
        try:
            inspect.signature(check).bind()
        except TypeError:
            raise BadInput(f"the claim {quoted(id)} must be a function of no arguments") from None
        module.setdefault(DECLARATIONS, []).append(
            Claim(
                id,
                statement,
                title,
                labels,
                premises,
                bool(main),
                bool(beyond),
                finding,
                check,
                part,
            )
        )
        return check

    return declare


def unchecked(source: str | Sequence[str], reason: str, *, definition: bool = False) -> None:
    """List labels that are definitions, or that cannot be checked, with the reason."""
    _require_text(reason, "the reason for leaving labels unchecked")
    _declare([Unchecked(_names(source, "the unchecked labels"), reason, bool(definition))])


def subject(title: str, reference: str = "") -> None:
    """Name the paper that is audited."""
    _require_text(title, "the subject's title")
    _require_text(reference, "the subject's reference", optional=True)
    _declare([Subject(title, reference)])


def include(*modules: str) -> None:
    """Take in the declarations of these modules, in this order."""
    for module in _names(modules, "the modules to include"):
        _declare(getattr(import_module(module), DECLARATIONS, ()))


def _declare(declarations: Iterable[object]) -> None:
    _declaring_module().setdefault(DECLARATIONS, []).extend(declarations)


def _declaring_module() -> dict[str, Any]:
    """The module being imported, so that a claim made by another module's helper is not lost."""
    frame = sys._getframe(1)
    while frame.f_code.co_name != "<module>" and frame.f_back is not None:
        frame = frame.f_back
    return frame.f_globals


def _require_text(text: object, what: str, *, optional: bool = False) -> None:
    if not isinstance(text, str) or not (optional or text.strip()):
        raise BadInput(f"{what} must be text, not {quoted(text)}")


def _names(names: str | Sequence[str], what: str) -> tuple[str, ...]:
    listed = (
        tuple(names) if isinstance(names, Iterable) and not isinstance(names, str) else (names,)
    )
    for name in listed:
        _require_text(name, f"each name in {what}")
    return tuple(dict.fromkeys(listed))
