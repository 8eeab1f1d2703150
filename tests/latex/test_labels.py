import pytest

from tests.claims_files import audited, record_in
from verify import BadInput
from verify.latex.labels import read_labels

MAIN = r"""\documentclass{article}
\newcommand{\gain}{\frac{\two}{\pi}} \def\two{2} \newcommand{\unused}{1}
\newcommand{\be}{\begin{equation}} \def\ee{\end{equation}}
\begin{document}
\section{Model}\label{sec:model}
Prose, at 5\% of the cost. % \label{commented}
\begin{thm}[Stability]\label{thm}
If $a$$b$ is small, \begin{enumerate}\item\label{item} then\end{enumerate}
\begin{equation*}\begin{aligned} x &= \gain \\[2pt] \label{eq:x} \end{aligned}\end{equation*}
\end{thm}
\begin{verbatim}\label{verbatim} \input{absent}\end{verbatim} \verb|\label{verb}|
\iffalse a \iff b \label{hidden} \fi
\section{Results}\label{sec:results}
\input{parts/one}
\be y = 1 \label{eq:y} \ee
$$ w = 3 \label{eq:w} $$
\begin{figure}\caption{A plot}\label{fig}\end{figure}
\end{document}
\label{after}
"""
ONE = "Café\n\\begin{lemma} \\label {lem} $z > 0$ \\end{lemma}\n\\include{parts/two.tex}\n"


def labels(folder, main=MAIN, one=ONE, encoding="utf-8"):
    (folder / "parts").mkdir(exist_ok=True)
    (folder / "main.tex").write_bytes(main.encode(encoding))
    (folder / "parts/one.tex").write_bytes(one.encode(encoding))
    (folder / "parts/two.tex").write_bytes(r"\[ v = 2 \label{eq:v} \]".encode(encoding))
    return read_labels(folder / "main.tex")


def test_labels_come_in_order_through_inputs(tmp_path):
    found = labels(tmp_path)
    statements = [name for name, label in found.items() if label.is_statement]
    assert statements == ["thm", "item", "eq:x", "lem", "eq:v", "eq:y", "eq:w"]
    assert found.keys() - set(statements) == {"sec:model", "sec:results", "fig"}
    assert (found["lem"].environment, found["lem"].place) == ("lemma", "parts/one.tex:2")
    assert found["eq:y"].place == "main.tex:15"


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("is small", "is large", {"thm", "item"}),
        ("x &=", "x &<", {"thm", "item", "eq:x", "sec:model"}),
        (r"\def\two{2}", r"\def\two{3}", {"thm", "item", "eq:x", "sec:model"}),
        ("z > 0", "z < 0", {"lem"}),
        ("y = 1", "y = -1", {"eq:y", "sec:results"}),
        ("w = 3", "w = 4", {"eq:w", "sec:results"}),
        ("Prose", "Other words", set()),
        (r"\unused}{1}", r"\unused}{2}", set()),
        ("y = 1", "y=% a remark\n   1", set()),
        ("\n", "\r\n", set()),
    ],
)
def test_a_fingerprint_changes_with_its_own_statement_alone(tmp_path, old, new, changed):
    before, after = (
        labels(tmp_path),
        labels(tmp_path, MAIN.replace(old, new), ONE.replace(old, new)),
    )
    assert {
        name for name in before if before[name].fingerprint != after[name].fingerprint
    } == changed


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_the_encoding_does_not_matter(tmp_path, encoding):
    one = ONE.replace("$z", "Poincaré $z")
    assert labels(tmp_path, one=one, encoding=encoding) == labels(tmp_path, one=one)


@pytest.mark.parametrize(
    ("one", "message"),
    [(r"\input{absent}", "parts/one.tex:1 inputs absent"), (r"\input main", "inputs itself")],
)
def test_a_broken_input_is_named(tmp_path, one, message):
    with pytest.raises(BadInput, match=message):
        labels(tmp_path, one=one)


@pytest.mark.parametrize(("main", "message"), [("\n", "empty"), ("%PDF-1.7", "a PDF")])
def test_what_is_not_latex_is_refused(tmp_path, main, message):
    with pytest.raises(BadInput, match=message):
        labels(tmp_path, main)


def test_the_report_lists_what_is_uncovered_and_what_does_not_exist(cli, tmp_path):
    labels(tmp_path)
    body = """
        state("late", source=["eq:y", "eq:typo"], title="Later")
        state("early", source=["thm", "item", "eq:x"], title="Earlier")
        state("skipped", source="lem")
        verify.unchecked("eq:v", "notation", definition=True)
    """
    outcome, _ = audited(cli, tmp_path, body, "--paper", tmp_path / "main.tex", "--only", "*l*")
    paper = record_in(tmp_path / "out")["paper"]
    assert [each["label"] for each in paper["uncovered"]] == ["eq:w"]
    assert paper["missing"] == [{"label": "eq:typo", "cited_by": ["late"]}]
    pages = [(tmp_path / "out" / name).read_text("utf-8") for name in ("audit.md", "audit.html")]
    assert all("eq:w" in text and "6 of 7" in text for text in [outcome.out, *pages])
    assert all(page.index("Earlier") < page.index("Later") for page in pages)
