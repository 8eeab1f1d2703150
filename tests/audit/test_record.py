import json
from importlib.resources import files

import jsonschema
import pytest

from tests.claims_files import audited, record_in, snapshot, write_claims
from verify.audit.graph import standing
from verify.report import wording

SCHEMA = json.loads(files("verify.audit").joinpath("audit.schema.json").read_text())


@pytest.mark.parametrize(
    ("verdict", "premises", "status"),
    [
        ("proved", [], "proved"),
        ("proved", ["proved"], "proved"),
        ("proved", ["proved", "cited"], "conditional"),
        ("proved", ["cited", "supported"], "supported"),
        ("proved", ["supported", "undecided"], "open"),
        ("proved", ["not run"], "open"),
        ("proved", ["undecided", "refuted"], "unfounded"),
        ("supported", ["cited"], "supported"),
        ("cited", ["cited"], "cited"),
        ("cited", ["refuted"], "unfounded"),
        ("refuted", ["undecided"], "refuted"),
        ("undecided", ["refuted"], "undecided"),
    ],
)
def test_a_claim_stands_no_better_than_its_premises(verdict, premises, status):
    assert (
        standing(verdict, {str(at): each for at, each in enumerate(premises)})["status"] == status
    )


CHAIN = """
    state("theorem", rests_on="lemma", main=True)
    state("lemma", rests_on="book")
    state("book", "cited")
"""


def test_a_cited_premise_is_carried_up_the_graph(cli, tmp_path):
    outcome, claims = audited(cli, tmp_path, CHAIN)
    assert claims["theorem"]["standing"] == {"status": "conditional", "given": {"cited": ["book"]}}
    assert "The main results stand.\n  theorem  proved, given 1 cited result" in outcome.out


def test_with_only_nothing_reads_as_more_proved_than_was_run(cli, tmp_path):
    outcome, claims = audited(cli, tmp_path, CHAIN, "--only", "th*", "--only", "book")
    assert list(claims) == ["theorem", "book"]
    assert claims["theorem"]["standing"]["status"] == "open"
    assert "proved, but rests on 1 skipped claim" in outcome.out
    assert "partial audit" in outcome.out
    assert "stand." not in outcome.out


@pytest.mark.parametrize(("body", "options"), [("", []), (CHAIN, ["--only=book", "--only=x*"])])
def test_nothing_to_run_is_refused(cli, tmp_path, body, options):
    outcome = cli("audit", write_claims(tmp_path, body), "--out", tmp_path / "out", *options)
    assert (outcome.status, (tmp_path / "out").exists()) == (2, False)


def test_findings_follow_from_the_verdicts_of_this_run(cli, tmp_path):
    body = """
        state("digit", "refuted", finding=finding("last digit", repaired_by=["shaky"]))
        state("sign", "refuted", finding=finding(repaired_by="fix", affects="echo"), main=True)
        state("echo", "refuted")
        state("fix")
        state("uses", rests_on="digit")
        state("shaky", rests_on="uses")
        state("gap", finding=finding("gap"))
        state("no-gap", "refuted", finding=finding("gap", affects="surprise"))
        state("surprise", "refuted")
        state("fine", finding=finding())
    """
    outcome, _ = audited(cli, tmp_path, body)
    found = {each["claim"]: each for each in record_in(tmp_path / "out")["findings"]}
    assert list(found) == ["sign", "no-gap", "surprise", "gap", "digit"]
    assert [name for name in found if found[name]["repaired"]] == ["sign"]
    assert found["digit"]["dependents"] == ["uses", "shaky"]
    assert (outcome.status, outcome.out.startswith("Findings: 5")) == (0, True)
    assert "The main results stand after repair." in outcome.out
    outcome, _ = audited(cli, tmp_path, body, "--only", "sign")
    assert "repaired" not in outcome.out
    assert "Not every main result stands." in outcome.out


@pytest.mark.parametrize(
    ("status", "headline"),
    [
        ("proved", "The main results stand."),
        ("supported", "The main results stand, as far as they are checked."),
        ("open", "Not every main result could be decided."),
        ("unfounded", "Not every main result stands."),
    ],
)
def test_the_headline_follows_the_weakest_main_result(status, headline):
    claim = {"id": "a", "main": True, "beyond": False, "verdict": "proved"}
    claims = [claim | {"standing": {"status": each}} for each in ("proved", status)]
    assert wording.answer({"claims": claims, "findings": [], "not_run": []})[0] == headline


def test_the_record_is_small_stable_and_meets_its_schema(cli, tmp_path):
    body = """
        from flint import arb_mat
        from verify.audit.exhibits import Figure
        verify.unchecked("eq:b", "a definition", definition=True)
        @claim("a", "s", source="eq:a", finding=finding("gap"))
        def a():
            values = {n: verify.MatrixEnclosure(arb_mat(n, n)) for n in (2, 300)}
            facts = {"odd": float("nan"), "large": [0.5] * 9999}
            matrices = verify.Result(verify.Verdict.PROVED, "r", values, facts)
            gain = verify.gamma(q="0.1", sigma="0.2", modes=3)
            return verify.all_of([matrices, gain, verify.printed("0.255", gain.values["gamma"])]
            ).showing(verify.table("t", ["x"], [[1]]), Figure("f", "<svg/>"))
        claim("b", "s")(lambda: verify.Result("proved", "r", facts={"x": float("nan")}))
    """
    (paper := tmp_path / "main.tex").write_text(r"\[ \label{eq:a} \] \[ \label{eq:c} \]")
    audited(cli, tmp_path, body, "--paper", paper)
    first, record = snapshot(tmp_path / "out"), record_in(tmp_path / "out")
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    jsonschema.validate(record, SCHEMA)
    assert [claim["verdict"] for claim in record["claims"]] == ["proved", "proved"]
    assert len(first["audit.json"]) < 5000
    assert b"<svg" not in first["audit.json"]
    assert not any(str(tmp_path).encode() in content for content in first.values())
    audited(cli, tmp_path, body, "--paper", paper, "--jobs", 2)
    assert snapshot(tmp_path / "out") | {"junit.xml": ""} == first | {"junit.xml": ""}
    with pytest.raises(jsonschema.ValidationError, match="decided"):
        jsonschema.validate(json.loads(json.dumps(record).replace('"decided"', '"x"')), SCHEMA)
    record["claims"][0]["verdict"] = "true"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(record, SCHEMA)
