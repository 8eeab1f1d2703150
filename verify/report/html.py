"""`audit.html`: one file, with no script, that asks nothing of the network."""

import base64
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from verify.audit.graph import Json
from verify.audit.record import Audit
from verify.printable import printable
from verify.report import decided, diagram, wording
from verify.report.maths import mathml, pieces


def html_page(audit: Audit) -> str:
    environment = Environment(
        loader=PackageLoader("verify.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"typeset": _typeset, "anchor": _anchor}
    record = audit.record
    environment.globals |= {
        "say": wording,
        "decided": {name: decided.shown(lines) for name, lines in audit.outlines.items()},
        "unsaid": lambda claim: decided.unsaid(claim, audit.outlines.get(claim["id"], [])),
        "by_id": {each["id"]: each for each in record["claims"]},
    }
    page = environment.get_template("audit.html").render(
        record=record,
        figures=_figures(audit),
        trees=diagram.trees(record),
        overview=diagram.overview(record),
    )
    return printable(page)


def _typeset(text: str) -> Markup:
    return Markup().join(
        Markup(mathml(piece)) if is_formula else escape(piece) for piece, is_formula in pieces(text)
    )


def _anchor(name: str) -> str:
    return "claim-" + quote(name, safe="", errors="backslashreplace").replace("~", "~7E").replace(
        "%", "~"
    )


def _figures(audit: Audit) -> list[tuple[Json, str, str]]:
    """As images: a browser then runs and fetches nothing in them, and their ids cannot clash."""
    figures: dict[str, tuple[Json, str, str]] = {}
    for claim in audit.record["claims"]:
        captions = (each["caption"] for each in claim["exhibits"] if each["type"] == "figure")
        for caption, svg in zip(captions, audit.figures[claim["id"]], strict=True):
            address = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
            figures.setdefault(caption + svg, (claim, caption, address))
    return list(figures.values())
