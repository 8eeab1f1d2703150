"""A notation file: what the paper's letters are, and what its steps may rest on (docs/scan.md)."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.containers.trees import parse_tree
from verify.formats.files import read_text
from verify.latex.meaning.letters import Declaration

_PLACES = ("hypotheses", "claims", "skip")
_KEYS = ("macros", "given", *_PLACES, "plus_minus", "superscripts", "letters")
_SIZE = r"(?:[A-Za-z]\w*|[1-9][0-9]{0,2})(?:\s*\+\s*(?:[A-Za-z]\w*|[1-9][0-9]{0,2}))*"
_SHAPE = re.compile(rf"({_SIZE})\s+(?:x|\u00d7)\s+({_SIZE})")
_OF_SCALARS = ("positive", "nonnegative", "negative")
_OF_SQUARES = {
    "symmetric": "symmetric",
    "invertible": "invertible",
    "positive definite": "positive",
    "positive semidefinite": "nonnegative",
    "negative definite": "negative",
}


@dataclass(frozen=True)
class Notation:
    where: str = ""
    macros: Path | None = None
    given: tuple[str, ...] = ()
    # For each of "hypotheses", "claims" and "skip": labels, lines or ranges of lines.
    places: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    plus_minus_cancels: bool = False
    # Whether each is a transpose, and not a part of a name.
    superscripts: Mapping[str, bool] = field(default_factory=dict)
    # By the LaTeX of a list of letters. None declares functions.
    letters: Mapping[str, Declaration | None] = field(default_factory=dict)


def read_notation(path: Path) -> Notation:
    return notation_of(parse_tree(read_text(path), str(path), toml=True), str(path), path.parent)


def notation_of(content: Mapping[str, Any], where: str, folder: Path) -> Notation:
    for key in content.keys() - _KEYS:
        raise BadInput(f"{where} has the key {quoted(key)}; the keys are {', '.join(_KEYS)}")
    if content.get("plus_minus", "cancels") != "cancels":
        raise BadInput(f'{where}: plus_minus can only be "cancels", for +a - a')
    superscripts = _table(content, "superscripts", where)
    for mark, meaning in superscripts.items():
        if meaning not in ("transpose", "name"):
            raise BadInput(f'{where}: the superscript {quoted(mark)} is "transpose" or "name"')
    macros = _texts(content, "macros", where)
    if len(macros) > 1:
        raise BadInput(f"{where}: macros is one file, which may input others")
    return Notation(
        where,
        folder / macros[0] if macros else None,
        _texts(content, "given", where),
        {key: _texts(content, key, where) for key in _PLACES},
        "plus_minus" in content,
        {mark: meaning == "transpose" for mark, meaning in superscripts.items()},
        {
            names: _declaration(words, f"{where}: {quoted(names)}")
            for names, words in _table(content, "letters", where).items()
        },
    )


def _texts(content: Mapping[str, Any], key: str, where: str) -> tuple[str, ...]:
    listed = content.get(key, [])
    listed = listed if isinstance(listed, list | tuple) else [listed]
    if not all(type(each) in (str, int) for each in listed):
        raise BadInput(f"{where}: {key} must be a list of texts")
    return tuple(_without_escapes(str(each), where) for each in listed)


def _table(content: Mapping[str, Any], key: str, where: str) -> dict[str, str]:
    table = content.get(key, {})
    for name in table.keys() & _KEYS if isinstance(table, Mapping) else ():
        raise BadInput(f"{where}: {name} must stand above the first [table]")
    if not isinstance(table, Mapping) or not all(isinstance(x, str) for x in table.values()):
        raise BadInput(f"{where}: [{key}] must give a text for each entry")
    return {_without_escapes(name, where): words for name, words in table.items()}


def _without_escapes(latex: str, where: str) -> str:
    """In double quotes, TOML takes the start of `\\beta` or `\\top` for a control character."""
    if re.search(r"[\b\t\f\r]", latex):
        raise BadInput(f"{where}: write {quoted(latex)} in single quotes, which keep a backslash")
    return latex


def _declaration(text: str, where: str) -> Declaration | None:
    words = [" ".join(each.split()) for each in text.split(",")]
    if words == ["function"]:
        return None
    found = _SHAPE.fullmatch(words[0])
    shape = (found[1].replace(" ", ""), found[2].replace(" ", "")) if found else None
    allowed = {"varying": "varying"}
    if shape is None:
        allowed |= {word: word for word in ("real", *_OF_SCALARS)}
    elif shape[0] == shape[1]:
        allowed |= _OF_SQUARES
    for word in set(words[bool(shape) :]) - allowed.keys():
        raise BadInput(
            f"{where} cannot be {quoted(word)}: give a shape first for a matrix, as in "
            f'"n x n, symmetric". What this letter can be: {", ".join(allowed)}'
        )
    return Declaration(shape, frozenset(allowed[word] for word in words[bool(shape) :]) - {"real"})
