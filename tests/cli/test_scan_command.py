import json

import pytest

from verify.cli.main import run

PAPER = r"""\begin{align}
  J &= (x + y)^T Q (x + y) \\
    &= x^T Q x + 2 x^T Q y + y^T Q y \\
    &= x^T Q (x + y) + y^T Q y
\end{align}
\[ \text{<script>} \approx 1 \]
"""


@pytest.fixture(autouse=True)
def paper(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "paper.tex").write_text(PAPER)
    return tmp_path / "paper.tex"


def test_suspect_steps_come_first_and_set_the_status(paper, capsys):
    assert run(["scan", "paper.tex"]) == 1
    assert capsys.readouterr().out.startswith("paper.tex:4: suspect: left minus right is x' Q y\n")
    paper.write_text(PAPER.replace("Q (x + y) +", "Q (x + 2y) +"))
    assert run(["scan", "paper.tex", "--json"]) == 0
    steps = json.loads(capsys.readouterr().out)["steps"]
    assert [step["verdict"] for step in steps] == [None, "proved", "proved", None]
    assert {"file", "lines", "kind", "suspect", "read_as", "given", "reason"} < steps[0].keys()


def test_the_page_keeps_text_as_text_and_its_certificates_check(paper, tmp_path):
    run(["scan", "paper.tex", "--out", "out"])
    page = (tmp_path / "out" / "scan.html").read_text()
    assert "<math>" in page
    assert "<script>" not in page
    assert run(["check", "out/certificates"]) == 0
    paper.write_text(r"\[ a = b \]")
    run(["scan", "paper.tex", "--out", "out"])
    assert list((tmp_path / "out" / "certificates").iterdir()) == []


def test_a_first_notation_file_is_read_back_and_never_overwritten(capsys):
    run(["scan", "paper.tex", "--write-notation", "notation.toml"])
    assert run(["scan", "paper.tex", "--notation", "notation.toml"]) == 1
    assert "paper.tex:4: refuted" in capsys.readouterr().out
    assert run(["scan", "paper.tex", "--write-notation", "notation.toml"]) == 2


def test_a_baseline_fails_only_on_what_is_worse(paper, tmp_path):
    gate = ["scan", "paper.tex", "--baseline", "baseline.json"]
    assert run(gate) == 2
    assert run([*gate, "--update"]) == 0
    paper.write_text("Lines move.\n\n" + PAPER)
    assert run(gate) == 0
    paper.write_text(PAPER.replace("+ 2 x", "+ 3 x"))
    assert run(gate) == 1
    (tmp_path / "baseline.json").write_text('{"steps": [1]}')
    assert run(gate) == 2


def test_a_baseline_fails_when_a_step_loses_its_proof(paper):
    gate = ["scan", "paper.tex", "--baseline", "baseline.json"]
    paper.write_text(r"Let $y = C^T x$. \[ 2 y = 2 C^T x \]")
    run([*gate, "--update"])
    paper.write_text(r"\[ 2 y = 2 C^T x \]")
    assert run(gate) == 1
