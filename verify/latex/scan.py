"""`verify.scan`: every displayed relation of a paper, read and checked (docs/scan.md)."""

import os
import re
from collections import Counter
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from verify.checker.errors import BadInput
from verify.formats.files import read_bytes
from verify.latex.notation import Notation, read_notation
from verify.latex.paper import Paper
from verify.latex.source import Source, read_source
from verify.latex.steps.record import Step
from verify.latex.steps.walk import Walk
from verify.latex.syntax.macros import Macros
from verify.latex.syntax.passages import Passages
from verify.result import Result, Verdict

File = str | PathLike[str]
_USUAL_FILES = ("macros", "preamble", "commands", "defs", "definitions", "header")


@dataclass(frozen=True)
class Scan(Result):
    """Refuted if a step is, proved if all steps are and nothing is unread, or else undecided."""

    steps: tuple[Step, ...] = field(default=(), repr=False)
    paper: Paper | None = field(default=None, repr=False, compare=False)

    @property
    def suspects(self) -> list[Step]:
        return [each for each in self.steps if each.suspect]


def scan(file: File, notation: File | None = None, *, macros: File | None = None) -> Scan:
    """Check the derivations of a LaTeX file. `notation` is a TOML file; `macros` a LaTeX one.

    A step that fails under every reading is suspect. Only a notation file can make it refuted.
    """
    path = Path(file)
    declared = Notation() if notation is None else read_notation(Path(notation))
    notes: list[str] = []
    source = read_source(path, notes)
    chosen = declared.macros if macros is None else Path(macros)
    if chosen is None and (chosen := _preamble_beside(path, source)):
        notes.append(f"the macros are taken from {chosen}")
    known = read_macros(chosen)
    try:
        paper = Paper(Passages(source, known).found, known, declared)
        steps = Walk(paper, source, lambda name: os.path.normpath(path.parent / name)).run()
    except RecursionError:
        raise BadInput(f"{path} holds a formula that is nested too deeply to read") from None
    results = [result for step in steps for result in step.results]
    return Scan(
        _verdict(steps),
        _summary(steps),
        facts={"steps": [each.to_json() for each in steps]},
        notes=tuple(notes),
        certificates=tuple(each for result in results for each in result.certificates),
        steps=tuple(steps),
        paper=paper,
    )


def read_macros(file: Path | None) -> Macros:
    macros = Macros()
    if file is not None:
        Passages(read_source(file, []), macros)
    return macros


def _preamble_beside(path: Path, source: Source) -> Path | None:
    """For a chapter: the one main file beside it that inputs it, or a file such as macros.tex."""
    if source.body:
        return None
    others = [each for each in sorted(path.parent.glob("*.tex")) if each != path and each.is_file()]
    inputs = re.compile(rb"\\(?:input|include)\s*\{" + re.escape(os.fsencode(path.stem)) + rb"[.}]")
    mains = [
        x for x in others if b"\\documentclass" in (text := read_bytes(x)) and inputs.search(text)
    ]
    found = mains or [each for each in others if each.stem.lower() in _USUAL_FILES]
    return found[0] if len(found) == 1 else None


def _verdict(steps: list[Step]) -> Verdict:
    verdicts = {each.verdict for each in steps if each.kind != "premise"}
    if "refuted" in verdicts:
        return Verdict.REFUTED
    return Verdict.PROVED if verdicts == {"proved"} else Verdict.UNDECIDED


def _summary(steps: list[Step]) -> str:
    if not steps:
        return "no displayed formula was found"
    kinds = Counter(each.kind for each in steps)
    states = Counter(
        "suspect" if each.suspect and each.verdict != "refuted" else each.verdict for each in steps
    )
    order = ("refuted", "suspect", "proved", "undecided")
    verdicts = ", ".join(f"{states[each]} {each}" for each in order if states[each])
    counted = [f"{kinds[noun]} {noun}{'s' * (kinds[noun] != 1)}" for noun in ("step", "premise")]
    return (
        f"{counted[0]}{f' ({verdicts})' * bool(verdicts)}, {counted[1]}, {kinds['unread']} unread"
    )
