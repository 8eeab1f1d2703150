"""What was decided of a claim, typeset from the statements in its certificates."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from xml.etree import ElementTree

from markupsafe import Markup

from verify.audit.graph import Json
from verify.audit.stored import enclosure_of
from verify.checker.errors import BadInput
from verify.checker.fields import Fields
from verify.checker.symbolic.language.syntax import read_term
from verify.checker.symbolic.statement import Statement
from verify.report.maths import mathml
from verify.report.notation import Latex, Unwritable

# What stays unfolded: so many lines, and so many characters of their plain text.
_MOST_LINES, _MOST_CHARACTERS = 7, 1300
_WIDEST = 64
_SHORTEST_ELIDED = 40
_MOST_CONSTANTS = 12
_ONE_ROOT = " has exactly one root with "
_ALIKE = "(the sides were alike before the checker saw them)"


@dataclass(frozen=True)
class Row:
    depth: int
    labels: list[str]
    claim: str
    # Such as ("given", ...) and ("where", ...).
    conditions: tuple[tuple[str, Markup], ...] = ()

    @property
    def is_markup(self) -> bool:
        return isinstance(self.claim, Markup)


def shown(lines: list[Json]) -> tuple[list[Row], list[Row]]:
    """The rows that are in view, and those that fold away."""
    rows = list(map(_row, lines))
    count, length = 0, 0
    for place, line in enumerate(lines[:_MOST_LINES]):
        length += len(line["text"])
        if length > _MOST_CHARACTERS or _is_wide(rows[place]):
            break
        if line["text"]:  # a heading does not stay behind alone
            count = place + 1
    return rows[:count], rows[count:]


def _is_wide(row: Row) -> bool:
    """A part that cannot wrap would run off the paper, and browsers then shrink every page."""
    parts = re.findall("<math>.*?</math>", row.claim) if row.is_markup else []
    return any(_width(ElementTree.fromstring(part)) > _WIDEST for part in parts)


def _width(element: ElementTree.Element) -> int:
    """Roughly, in characters."""
    stacked = element.tag in ("mtable", "mfrac", "msubsup", "munderover")
    widths = list(map(_width, element)) or [len(element.text or "")]
    return max(widths) if stacked else sum(widths)


def unsaid(claim: Json, lines: list[Json]) -> list[str]:
    """The lines of the claim's reason, less those that only repeat what was proved."""
    reasons = [reason for reason in claim["reason"].splitlines() if reason]
    if claim["verdict"] not in ("proved", "supported"):
        return reasons
    texts = sorted({line["text"] for line in lines if line["text"]}, key=len, reverse=True)
    kept = []
    for reason in reasons:
        if not any(reason == text or reason.endswith(f": {text}") for text in texts):
            repeated = next((text for text in texts if text in reason), "")
            long = len(repeated) >= _SHORTEST_ELIDED
            kept.append(reason.replace(repeated, "as stated") if long else reason)
    return list(dict.fromkeys(kept))


def _row(line: Json) -> Row:
    """In plain text, if any part of it cannot be typeset."""
    plain = Row(line["depth"], line["labels"], line["text"])
    try:
        match line.get("kind"):
            case "value":
                return _value(plain, line)
            case "root":
                return _root(plain, line)
            case "real_lmi":
                return _with_constants(plain, line["constants"])
            case "scalar" | "matrix" | "vector":
                statement = Statement.read(Fields(line["statement"], "statement"))
                # The line of a source says what was found, which for a refutation is another thing.
                if line["text"].startswith(str(statement)):
                    return _statement(plain, statement)
    except (Unwritable, BadInput, RecursionError):
        pass
    return plain


def _statement(row: Row, statement: Statement) -> Row:
    latex = Latex()
    sizes = ", ".join(map(latex.name, statement.sizes()))
    conditions = {
        "for all": ([latex.words("sizes ") + sizes] if sizes else []) + statement.scope(latex),
        "given": list(map(latex.of, statement.given)),
        "where": list(map(latex.of, statement.where)),
    }
    listed = tuple((word, _formulas(each)) for word, each in conditions.items() if each)
    if len(sides := statement.claim.args) == 2 and sides[0] is sides[1]:
        listed += ((_ALIKE, Markup()),)
    return replace(row, claim=_formulas([latex.of(statement.claim)]), conditions=listed)


def _value(row: Row, line: Json) -> Row:
    latex = Latex()
    term = _formulas([latex.of(read_term(line["statement"]["term"]))])
    ranges = [
        _within(_formulas([latex.name(name)]), ends)
        for name, ends in line["statement"]["at"].items()
    ]
    conditions = (("for", Markup("; ").join(ranges)),) if ranges else ()
    return replace(row, claim=_within(term, line["results"]["value"]), conditions=conditions)


def _root(row: Row, line: Json) -> Row:
    term, low, high = (read_term(line["statement"][name]) for name in ("term", "from", "to"))
    _, said, rest = line["text"].partition(_ONE_ROOT)
    if not said:  # a source of a refutation
        return row
    latex, (name,) = Latex(), term.free
    span = latex.relation("<=").join([latex.of(low), latex.name(name), latex.of(high)])
    claim = _formulas([f"{latex.of(term)} = 0"]) + _ONE_ROOT + _formulas([span])
    # The line of a source goes on to say where the root is.
    return replace(row, claim=claim + "".join(rest.partition(", and it is in")[1:]))


def _with_constants(row: Row, constants: list[Json]) -> Row:
    """The words give a large block by its size alone, and so may not name its constants."""
    if not 0 < len(constants) <= _MOST_CONSTANTS:
        return row
    listed = _formulas(map(Latex().of, map(read_term, constants)))
    return replace(row, conditions=(("with coefficients in", listed),))


def _within(formula: Markup, ends: Json) -> Markup:
    if ends["lower"] == ends["upper"]:
        return Markup("{} = {}").format(formula, ends["lower"])
    return Markup("{} ∈ {}").format(formula, str(enclosure_of(ends)))


def _formulas(formulas: Iterable[str]) -> Markup:
    typeset = [mathml(latex) for latex in formulas]
    if None in typeset:
        raise Unwritable
    return Markup("; ").join(map(Markup, typeset))
