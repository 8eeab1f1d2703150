"""`audit.md`: the findings and verdicts, short enough to paste into a review on GitHub."""

import re
from collections.abc import Iterable, Iterator, Sequence

from verify.audit.graph import Json
from verify.audit.record import Audit
from verify.printable import printable
from verify.report import wording
from verify.report.maths import pieces
from verify.report.wording import one_line

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "<span>$</span>"}
# An underscore inside a word is plain, and a backslash parts an address so that it is no link.
_SPECIAL = re.compile(r"[&<>$\\`*\[\]|~#@]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])|:(?=//)|(?<=www)\.")
_IN_FORMULA = {"<": r"\lt ", ">": r"\gt ", "|": r"\vert ", r"\|": r"\Vert "}
_UNCHECKED = {True: "definition", False: "not checked"}
_MOST_REASON_LINES = 8


def markdown_page(audit: Audit) -> str:
    record = audit.record
    sections = (
        _head,
        _findings,
        _undecided,
        _coverage,
        _claims,
        _numbers,
        _tables,
        _cited,
        _reproducing,
    )
    return "\n\n".join(block for section in sections for block in section(record)) + "\n"


def _head(record: Json) -> Iterator[str]:
    subject = record["subject"]
    yield f"# Audit: {_text(subject['title'])}" if subject["title"] else "# Audit"
    if subject["reference"]:
        yield f"Source: {_text(subject['reference'])}"
    yield "**{}** {}".format(*wording.answer(record))
    rows = [
        [_name(claim), _standing(record, claim), _code(claim["id"])]
        for claim in wording.main_results(record)
    ]
    yield from _table(["Main result", "Standing", "Claim"], rows)
    yield f"{wording.tally(record)}."
    if certified := wording.certified_text(record):
        yield f"{certified} Of such a claim, {wording.CERTIFIED}. {wording.IN_WORDS}"


def _findings(record: Json) -> Iterator[str]:
    claims = {claim["id"]: claim for claim in record["claims"]}
    yield "## Findings"
    if not record["findings"]:
        yield "None."
    for number, finding in enumerate(record["findings"], 1):
        claim, gap = claims[finding["claim"]], finding["weight"] == "gap"
        remarks = ", ".join(filter(None, [finding["weight"], wording.repair_text(finding)]))
        yield f"### {number}. {_text(finding['title'])} ({remarks})"
        items = {
            "Where": _codes(claim["source"]),
            "As printed": _text(finding["printed"]),
            "What is missing" if gap else "Why it fails": _text(finding["why"]),
            "Decided": _lines(claim["decided"]),
            "Evidence": f"{_code(claim['id'])} is {claim['verdict']}: {_reason(claim)}",
            "Repair": _text(finding["repair"]),
            "Repair checked by": _codes(finding["repaired_by"]),
            "Consequence": _text(finding["consequence"]),
            "Affects": _codes(dict.fromkeys([*finding["affects"], *finding["dependents"]])),
        }
        yield "\n".join(f"- **{name}:** {text}" for name, text in items.items() if text)


def _undecided(record: Json) -> Iterator[str]:
    if claims := [claim for claim in record["claims"] if claim["verdict"] == "undecided"]:
        yield "## Undecided"
        yield "\n".join(f"- {_code(claim['id'])}: {_reason(claim)}" for claim in claims)


def _coverage(record: Json) -> Iterator[str]:
    if paper := record.get("paper"):
        yield "## Coverage"
        yield f"{_text(wording.coverage_text(paper))}."
        for key, heading in (("uncovered", "No claim covers"), ("missing", "Cited, but not in it")):
            if paper[key]:
                yield f"{heading}: {_codes(each['label'] for each in paper[key])}."


def _claims(record: Json) -> Iterator[str]:
    yield "## Claims"
    for heading, claims in wording.in_order(record):
        if heading:
            yield f"**{_text(heading)}**"
        rows = (
            [
                _code(claim["id"]),
                _name(claim),
                _codes(claim["source"]),
                _standing(record, claim),
                "yes" if claim["certified"] else "",
            ]
            for claim in claims
        )
        yield from _table(["Claim", "What", "Source", "Verdict", "Certified"], rows)


def _numbers(record: Json) -> Iterator[str]:
    rows = [
        [
            _text(each["name"]),
            _text(each["printed"]),
            _text(wording.judged_text(each)),
            _text(each["judgement"]),
        ]
        for _, each in wording.exhibits(record, "number")
    ]
    if rows:
        yield "## Printed numbers"
        yield from _table(
            ["Quantity", "Printed", wording.judged_heading(record), "Judgement"], rows
        )


def _tables(record: Json) -> Iterator[str]:
    if tables := wording.exhibits(record, "table"):
        yield "## Tables"
    for claim, table in tables:
        yield f"{_code(claim['id'])}: {_text(table['caption'])}"
        rows = (list(map(_text, row)) for row in table["rows"])
        yield from _table(list(map(_text, table["columns"])), rows)


def _cited(record: Json) -> Iterator[str]:
    if claims := [claim for claim in record["claims"] if claim["verdict"] == "cited"]:
        yield "## Taken on trust"
        yield "\n".join(f"- {_code(claim['id'])}: {_reason(claim)}" for claim in claims)
    if record["unchecked"]:
        yield "## Definitions, and what is not checked"
        yield "\n".join(
            f"- {_codes(each['source'])} ({_UNCHECKED[each['definition']]}): "
            + _text(each["reason"])
            for each in record["unchecked"]
        )


def _reproducing(record: Json) -> Iterator[str]:
    yield "## Reproducing this"
    yield f"    {printable(one_line(record['run']['command']))}"
    yield "\n".join(f"- {name}: {_text(text)}" for name, text in wording.settings(record).items())


def _name(claim: Json) -> str:
    return _text(claim["title"] or claim["statement"])


def _standing(record: Json, claim: Json) -> str:
    text = wording.standing_text(claim)
    text += " as printed; repaired" if wording.is_repaired(record, claim) else ""
    return f"**{text}**" if claim["verdict"] in ("refuted", "undecided") else text


def _reason(claim: Json) -> str:
    return _lines(claim["reason"])


def _lines(text: str) -> str:
    lines = [_text(line) for line in text.splitlines() if line.strip()]
    more = [f"({len(lines) - _MOST_REASON_LINES} more lines are in audit.html)"]
    return "<br>".join(lines[:_MOST_REASON_LINES] + more * (len(lines) > _MOST_REASON_LINES))


def _table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    if body := list(rows):
        lines = [columns, ["---"] * len(columns), *body]
        yield "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _text(text: str) -> str:
    """One line, in which nothing is markup but the formulas, in GitHub's `$` and backtick form."""
    return "".join(
        _formula(piece) if is_formula else _escaped(piece)
        for piece, is_formula in pieces(one_line(text))
    )


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda found: _ENTITIES.get(found[0], "\\" + found[0]), text)


def _formula(latex: str) -> str:
    plain = re.sub(r"\\.|[<>|]", lambda found: _IN_FORMULA.get(found[0], found[0]), latex)
    return _escaped(f"${latex}$") if re.search(r"[<>|]", plain) else f"$`{plain.strip()}`$"


def _code(name: str) -> str:
    return (
        f"`{name}`" if re.fullmatch(r"[\w.:+/=-]+", name) else _escaped(printable(one_line(name)))
    )


def _codes(names: Iterable[str]) -> str:
    return ", ".join(map(_code, names))
