"""`verify.formula`: one relation in LaTeX, so that what is read is what is checked."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.latex.notation import Notation, notation_of, read_notation
from verify.latex.paper import Paper
from verify.latex.scan import read_macros
from verify.latex.steps.judge import Link, Role, judged
from verify.latex.steps.walk import standing_premises
from verify.latex.syntax.passages import Passage, expanded
from verify.result import Result, Verdict


def formula(
    latex: str,
    notation: str | PathLike[str] | Mapping[str, Any] | None = None,
    *,
    given: str | Iterable[str] = (),
) -> Result:
    """Decide an equation, an inequality or a chain of them, written as in the paper.

    `notation` is the scan's notation file, or its content as a dict. `given` are further
    hypotheses, in LaTeX. It is refuted only if the notation declares all its letters.
    """
    hypotheses = [given] if isinstance(given, str) else list(given)
    for each in (latex, *hypotheses):
        if not isinstance(each, str):
            raise BadInput(f"a formula is LaTeX text, not {quoted(each)}")
    if isinstance(notation, Mapping):
        declared = notation_of(notation, "the notation", Path())
    else:
        declared = Notation("given") if notation is None else read_notation(Path(notation))
    declared = replace(declared, given=(*declared.given, *hypotheses))
    macros = read_macros(declared.macros)
    paper = Paper([Passage(expanded(latex, macros, "the formula"), True, "", 0)], macros, declared)
    links = [link for each in paper.formulas for link in each.links]
    if len(paper.formulas) != 1 or not links or len(links) < len(paper.formulas[0].sides) - 1:
        raise BadInput(f"{quoted(latex)} is not one chain of =, <, >, \\le or \\ge")
    if remarks := paper.formulas[0].chain.remarks.strip():
        raise BadInput(f"the words {quoted(remarks)} are not read: put a condition in `given`")
    found = [judged(Link(link, Role.CLAIMED), standing_premises(paper)) for link in links]
    weakest = min(found, key=lambda each: (each.verdict != "refuted", each.verdict == "proved"))
    deciding = found if weakest.verdict == "proved" else [weakest]
    used = "; ".join(dict.fromkeys(text for each in deciding for text in each.given))
    statement = f"given {used}: " * bool(used) + "; ".join(map(str, links))
    return Result(
        Verdict(weakest.verdict or "undecided"),
        statement if weakest.verdict == "proved" else weakest.reason,
        certificates=tuple(x for each in deciding for y in each.results for x in y.certificates),
        statement=statement,
    )
