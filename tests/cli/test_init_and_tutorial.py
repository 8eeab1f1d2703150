from pathlib import Path

from tests.claims_files import record_in

EXAMPLES = Path(__file__).parents[2] / "docs/examples"


def test_init_writes_a_file_that_passes_and_never_overwrites(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("init", "--json").json["file"] == "my_claims.py"
    assert cli("gate", "my_claims.py", "--jobs", 1).status == 0
    Path("my_claims.py").write_text("mine")
    assert (cli("init").status, cli("init", "paper.tex").status) == (2, 2)
    assert Path("my_claims.py").read_text() == "mine"


def test_the_tutorial_finds_its_planted_error_and_no_other(cli, tmp_path):
    options = ["--paper", EXAMPLES / "classics.tex", "--out", tmp_path, "--jobs", 1]
    assert cli("audit", EXAMPLES / "classics.py", *options).status == 0
    record = record_in(tmp_path)
    unproved = {
        each["id"]: each["verdict"] for each in record["claims"] if each["verdict"] != "proved"
    }
    assert unproved == {"lqr.as-printed": "refuted", "bounded-real": "cited"}
    assert [finding["repaired"] for finding in record["findings"]] == [True]
    assert cli("check", tmp_path).status == 0
