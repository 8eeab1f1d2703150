"""A scan for the terminal, and as a page with its record and certificates."""

import re
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from verify.atomic import write_json, write_text
from verify.audit.record import digest
from verify.checker.errors import BadInput
from verify.formats.files import read_json
from verify.latex.scan import Scan
from verify.latex.steps.algebra import unquoted
from verify.latex.steps.record import Step
from verify.latex.syntax.printed import printed_rows
from verify.printable import printable
from verify.report.maths import mathml

_CERTIFICATE = re.compile(r"certificates/[a-z]+-[0-9a-f]{12}\.json")
_LONGEST_LINE, _MOST_GIVEN = 400, 4


def state(step: Step) -> str:
    return "suspect" if step.suspect and step.verdict != "refuted" else step.verdict or step.kind


def scan_text(scan: Scan, *, everything: bool) -> str:
    """Suspect steps come first. Each begins `file:line:`, which an editor follows."""
    lines = []
    for step in scan.suspects:
        lines += [f"{step.place}: {state(step)}: {step.reason}", f"    read as: {step.read_as}"]
        shown = step.given if everything else step.given[:_MOST_GIVEN]
        lines += [f"    given: {each}" for each in shown]
        if hidden := len(step.given) - len(shown):
            lines.append(f"    and {hidden} more, which --all lists")
    for wanted in ("undecided", "unread", *("proved", "premise") * everything):
        for step in (each for each in scan.steps if state(each) == wanted):
            given = f", given {'; '.join(step.given)}" * bool(step.given)
            said = step.read_as + given if wanted in ("proved", "premise") else step.reason
            lines.append(f"{step.place}: {wanted}: {said}")
    cut = (each if len(each) <= _LONGEST_LINE else each[:_LONGEST_LINE] + " ..." for each in lines)
    return "\n".join([*cut, scan.reason, *(f"note: {each}" for each in scan.notes)])


def write_scan(scan: Scan, title: str, folder: Path) -> Path:
    """The record is written last, so that every certificate that it names exists."""
    earlier = _earlier_certificates(folder)
    record = scan.to_json()
    record["steps"] = [
        entry | {"certificates": _files(step)}
        for entry, step in zip(record["steps"], scan.steps, strict=True)
    ]
    page = _page(scan, title)
    files = {_file(each): each for each in scan.certificates}
    for name, certificate in files.items():
        write_json(folder / name, certificate)
    write_text(folder / "scan.html", page)
    write_json(folder / "scan.json", record)
    for name in earlier - files.keys():
        with suppress(BadInput, OSError, KeyError, TypeError):
            if _file(read_json(folder / name)) == name:
                (folder / name).unlink()
    return folder / "scan.html"


def _file(certificate: dict) -> str:
    return f"certificates/{certificate['kind']}-{digest(certificate)[:12]}.json"


def _files(step: Step) -> list[str]:
    return [_file(each) for result in step.results for each in result.certificates]


def _earlier_certificates(folder: Path) -> set[str]:
    with suppress(BadInput, KeyError, TypeError):
        steps = read_json(folder / "scan.json")["steps"]
        return {x for step in steps for x in step["certificates"] if _CERTIFICATE.fullmatch(x)}
    return set()


def _page(scan: Scan, title: str) -> str:
    environment = Environment(
        loader=PackageLoader("verify.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"state": state, "files": _files, "typeset": _typeset, "given": _given}
    environment.filters["unquoted"] = unquoted
    displays: dict[int, list[tuple[int, Step]]] = defaultdict(list)
    for number, step in enumerate(scan.steps):
        displays[step.passage].append((number, step))
    passages = scan.paper.passages if scan.paper else []
    shown = [(printed_rows(passages[at].tokens), steps) for at, steps in displays.items()]
    return printable(
        environment.get_template("scan.html").render(scan=scan, title=title, displays=shown)
    )


def _typeset(latex: str) -> Markup:
    """What cannot be typeset is shown as it is written."""
    found = mathml(latex.replace(" <= ", " \\le ").replace(" >= ", " \\ge "))
    return Markup(found) if found else Markup("<code>{}</code>").format(latex)


def _given(text: str) -> Markup:
    """A formula, and then its origin or a property in words."""
    origin = r"\((?:line|given|\S+:\d).*\)"
    quality = r"symmetric|invertible|scalar|constant|\w+ (?:semi)?definite"
    words = re.search(f" (?:{origin}|{quality})$", text)
    return (
        _typeset(text[: words.start()]) + words[0]
        if words
        else _typeset(text.replace("!=", "\\ne"))
    )
