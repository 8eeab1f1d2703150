import json
import os
import re
import shutil
import subprocess
import threading
from html.parser import HTMLParser
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import combinations
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from tests.claims_files import write_claims
from verify.audit.record import Plan, run_audit
from verify.cli.output import say
from verify.report import diagram, terminal, wording
from verify.report.folder import write_report

MARKUP = (
    "<script>document.title='run'</script> <img src=beacon.png> [red]x[/red] [a](b.html) **bold** "
    "_it_ `code` | cell & ]]> \x1b[2J \x00 {{ 7 * 7 }}\n# heading "
    "$\\text{<b>|}$ $\\href{b.html}{c}$"
)
SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="20"><image href="beacon.png"/>'
    "<script>top.document.title='run'</script></svg>"
)
BODY = rf"""
from verify.audit.exhibits import Figure
M = {MARKUP!r}
verify.subject("Paper " + M, M)
verify.unchecked(M, M)
slip = finding(title=M, printed=M, why=M, repair=M, consequence=M, repaired_by="fix")

@claim(M, M, title=M, source=M, main=True, finding=slip)
def marked():
    number = verify.printed("0.4", Enclosure(Fraction(1, 3), Fraction(1, 3)), name=M)
    shown = verify.table(M, [M], [[M]]), Figure(M, {SVG!r})
    return verify.all_of({{M: number}}).showing(*shown).noting(M)

@claim("fix", "$" + "x + " * 60 + r"\frac12$", rests_on=["book", "probe"], main=True)
def fix():
    return verify.gamma(q=0, sigma=0, modes=1)

claim("book", "s")(lambda: verify.cited(M))
claim("open", "s")(lambda: said("undecided", M))
state("probe", "supported", rests_on="book", beyond=True)
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    audit = run_audit(Plan(target=str(write_claims(folder, BODY)), jobs=1))
    write_report(audit, folder)
    return folder, audit.record


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [attributes[name] for _, attributes in self.elements if name in attributes]


def test_markup_stays_text_in_html(report):
    page = Page((report[0] / "audit.html").read_text("utf-8"))
    assert not {tag for tag, _ in page.elements} & {"script", "b", "iframe", "object"}
    assert all(source.startswith("data:image/svg+xml") for source in page.values("src"))
    assert "<script>document.title='run'</script> <img src=beacon.png>" in page.text
    assert "{{ 7 * 7 }}" in page.text
    assert "\x1b" not in page.text


def test_the_sections_come_in_order_and_each_link_leads_somewhere(report):
    page = Page((report[0] / "audit.html").read_text("utf-8"))
    sections = [attributes["id"] for tag, attributes in page.elements if tag == "section"]
    assert (
        " ".join(sections)
        == "summary findings claims graph numbers figures trust coverage reproducing"
    )
    ids, links = page.values("id"), set(page.values("href")) - {"data:,"}
    assert len(ids) == len(set(ids))
    assert any(link.startswith("certificates/") for link in links)
    assert all(link[1:] in ids or (report[0] / link).is_file() for link in links)


def test_markup_stays_text_in_markdown(report):
    text = (report[0] / "audit.md").read_text("utf-8")
    page = Page(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text))
    tags = [tag for tag, _ in page.elements]
    assert not set(tags) & {"script", "img", "a", "em", "b"}
    assert tags.count("h1") == 1
    assert (
        "<img src=beacon.png> [red]x[/red] [a](b.html) **bold** _it_ `code` | cell &" in page.text
    )
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        assert len({len(re.findall(r"(?<!\\)\|", row)) for row in table.splitlines()}) == 1


def test_junit_counts_its_cases_and_keeps_markup_as_text(report):
    suite = ElementTree.parse(report[0] / "junit.xml").find("testsuite")
    counts = [int(suite.get(name)) for name in ("tests", "failures", "errors", "skipped")]
    found = [len(suite.findall(f".//{tag}")) for tag in ("testcase", "failure", "error", "skipped")]
    assert counts == found == [5, 1, 1, 1]
    assert suite[0].get("name").startswith("<script>")


def test_markup_stays_text_in_the_terminal(report, capsys):
    say(terminal.summary(report[1]))
    printed = capsys.readouterr().out
    assert "[red]x[/red]" in printed
    assert "\x1b" not in printed
    assert "\n# heading" not in printed


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [
        ("0.25", "0.25", "0.25"),
        ("0.33333333333333333", "0.33333333333333334", "≈ 0.3333333333"),
        ("1.1", "1.2", "[1.1, 1.2]"),
        ("1", "inf", "[1, inf]"),
    ],
)
def test_no_digit_is_shown_that_is_not_certain(lower, upper, text):
    assert wording.number_text({"lower": lower, "upper": upper}) == text


def graph(**rests_on):
    claims = [
        {"id": name, "rests_on": list(each), "main": name.isupper()}
        for name, each in rests_on.items()
    ]
    return {"claims": claims}


def test_a_tree_draws_each_branch_once_and_stops_at_a_main_result():
    trees = diagram.trees(graph(a="", b="a", c="b", d="b", T="cda", U="T", e="c"))
    drawn = [" ".join(row.claim["id"] + "*" * row.elided for row in rows) for rows in trees]
    assert drawn == ["T c b a d b*", "U T*", "e c*"]
    assert [row.guides for row in trees[0]][2::3] == [("line", "elbow"), ("blank", "elbow")]


def test_no_box_of_the_overview_hides_another_or_an_arrow():
    overview = diagram.overview(graph(a="", b="", c="b", d="c", e="ad", f="b"))
    boxes = {box.claim["id"]: box for box in overview.boxes}
    assert all((p.x, p.y) != (q.x, q.y) for p, q in combinations(boxes.values(), 2))
    assert boxes["a"].y not in (boxes["c"].y, boxes["d"].y, boxes["f"].y)
    assert len(overview.paths) == 5


FRAME = b"""<!DOCTYPE html><link rel="icon" href="data:,">
<iframe src="audit.html" style="width: 360px; height: 700px"></iframe>
<script>onload = () => {
  const page = frames[0].document, box = each => page.querySelector(each).getBoundingClientRect();
  document.body.textContent = JSON.stringify({
    title: page.title, overflow: page.documentElement.scrollWidth - frames[0].innerWidth,
    stacked: box("mfrac > :first-child").bottom <= box("mfrac > :last-child").top,
    images: [...page.images].map(image => image.naturalWidth), answer: box(".headline").bottom,
  });
};</script>"""


@pytest.fixture
def served(report):
    """The report on a loopback server, with the paths that were asked of it."""
    requests = []
    pages = {"/": FRAME, "/audit.html": (report[0] / "audit.html").read_bytes()}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(pages.get(self.path, b""))

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/", requests
        server.shutdown()


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")
def test_in_a_browser_it_fits_a_phone_and_asks_for_nothing(served, tmp_path):
    address, requests = served
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync no-proxy-server dump-dom"
    flags += " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    command = [shutil.which("chromium"), *(f"--{flag}" for flag in flags.split())]
    command += [f"--user-data-dir={tmp_path}", address]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    seen = json.loads(re.search(r"<body>(\{.*\})", shown)[1])
    assert seen["title"].startswith("Audit: Paper")
    assert (seen["overflow"] <= 0, seen["stacked"], seen["images"]) == (True, True, [90])
    assert seen["answer"] < 700
    assert requests == ["/", "/audit.html"]
