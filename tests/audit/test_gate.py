import json
from pathlib import Path

import pytest

from tests.claims_files import audited, record_in, snapshot, write_claims
from verify.audit.gate import changes
from verify.result import Verdict

SAMPLES = Path(__file__).parents[1] / "samples"
BASE = """
    state("lemma", values={"x": ("1", "2")}, source="eq:a")
    state("slip", "refuted")
    state("probe", "supported")
"""


def compared(old, new, *, seed=0):
    claim = {"id": "a", "statement": "s", "verdict": "proved", "reason": "r", "values": {}}
    claim |= {"rests_on": [], "source": [], "latex": {}, "seeded": False}
    record = {"claims": [claim | new], "run": {"seed": seed, "examples": 1}}
    baseline = {"claims": [claim | old], "run": {"seed": 0, "examples": 1}}
    return changes(record, baseline, lambda _: True)


def fails(old, new, **options):
    return any(change.fails for change in compared(old, new, **options))


def between(lower, upper):
    return {"lower": str(lower), "upper": str(upper)}


@pytest.fixture
def gate(cli, tmp_path):
    def run(body, *options):
        file = write_claims(tmp_path, body)
        return cli("gate", file, "--baseline", tmp_path / "base.json", "--jobs", 1, *options)

    return run


@pytest.mark.parametrize("before", Verdict)
@pytest.mark.parametrize("after", Verdict)
def test_only_a_stronger_verdict_may_replace_another(before, after):
    stronger = {("undecided", "proved"), ("undecided", "supported"), ("undecided", "cited")}
    stronger |= {("supported", "proved"), ("cited", "proved")}
    allowed = before == after or (before, after) in stronger
    assert fails({"verdict": before}, {"verdict": after}) != allowed


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (between(1, 2), between(2, 3), False),
        (between(1, 2), between("2.000000000000000000000000000001", 3), True),
        (between(1, "inf"), between("-inf", 1), False),
        ([[between(1, 2), between(3, 4)]], [[between(1, 2), between(5, 6)]], True),
        ([[between(1, 2), between(3, 4)]], [[between(1, 2)]], True),
        ([[between(1, 2)]], between(1, 2), True),
        (*({"shape": [9, 9], "corner": [[between(x, x)]]} for x in (1, 2)), True),
    ],
)
def test_enclosures_must_overlap(old, new, expected):
    assert fails({"values": {"x": old}}, {"values": {"x": new}}) == expected


def test_a_statement_may_be_rewrapped_but_not_changed():
    assert not compared({"statement": "x > 0"}, {"statement": "x >\n 0"})
    assert fails({"statement": "x > 0"}, {"statement": "x >= 0"})


def test_another_seed_fails_only_by_finding_something():
    old, new = ({"values": {"x": between(x, x)}} for x in (1, 2))
    seeded = {"seeded": True}
    assert not fails(old, new | seeded, seed=1)
    assert fails(old, new | seeded)
    assert fails(old, new, seed=1)
    assert not fails({"verdict": "refuted"}, {"verdict": "supported"} | seeded, seed=1)
    assert fails({"verdict": "supported"}, {"verdict": "refuted"} | seeded, seed=1)


def test_it_prints_just_what_changed(gate, tmp_path):
    assert gate(BASE, "--update").status == 0
    stored = (tmp_path / "base.json").read_bytes()
    same = gate(BASE, "--seed", 5)
    assert (same.status, same.out.count("\n"), same.err) == (0, 1, "")
    changed = BASE.replace('"1", "2"', '"3", "4"').replace('"probe"', '"other"')
    outcome = gate(changed + "    state('crash', 'undecided')")
    assert outcome.status == 1
    assert outcome.out.splitlines()[:-1] == [
        "FAIL lemma: x no longer overlaps",
        "     was: [1, 2]",
        "     now: [3, 4]",
        "FAIL crash: new, and undecided: because",
        "FAIL probe: gone; it was supported",
        "note other: new, and supported",
    ]
    assert gate(changed, "--only", "slip").status == 0
    partial = gate(changed, "--only", "*[bp]*", "--json").json
    assert (partial["passed"], [each["claim"] for each in partial["changes"]]) == (False, ["probe"])
    assert (tmp_path / "base.json").read_bytes() == stored


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("state('a'); state('b', 'cited'); state('c', 'supported')", 0),
        ("state('a', 'refuted', finding=finding())", 1),
        ("claim('a', 's')(lambda: True)", 1),
        ("", 1),
    ],
)
def test_with_no_baseline(cli, tmp_path, body, status):
    assert cli("gate", write_claims(tmp_path, body), "--jobs", 1).status == status


def test_nothing_checked_never_passes_nor_becomes_the_baseline(gate, tmp_path):
    assert gate("", "--update").status == 1
    assert not (tmp_path / "base.json").exists()
    assert "--update writes it" in gate(BASE).err
    gate(BASE, "--update")
    assert gate(BASE, "--only", "nothing*").status == 1
    assert gate(BASE, "--only", "lemma", "--update").status == 2


def test_update_needs_a_file(cli):
    assert cli("gate", "--update").status == 2


def test_the_baselines_campaign_is_the_default(gate):
    body = "claim('a', 's')(lambda: said('proved', x=[verify.campaign().digits] * 2))"
    gate(body, "--update", "--digits", 70)
    assert (gate(body).status, gate(body, "--digits", 50).status) == (0, 1)


def test_changed_latex_fails_even_after_an_update_without_the_paper(gate, tmp_path):
    (paper := tmp_path / "main.tex").write_text(r"\[ x \label{eq:a} \] \[ y \label{eq:b} \]")
    gate(BASE, "--update")
    assert "none was compared" in gate(BASE, "--paper", paper).out
    gate(BASE, "--update", "--paper", paper)
    gate(BASE, "--update")
    for text, status in ((r"\[x \label{eq:a}\]", 0), (r"\[ -x \label{eq:a} \]", 1), ("x", 1)):
        paper.write_text(text)
        outcome = gate(BASE, "--paper", paper)
        assert (outcome.status, "eq:a" in outcome.out) == (status, bool(status))


def test_update_keeps_a_reports_other_files_in_step(cli, tmp_path):
    body = "claim('g', 's')(lambda: verify.gamma(q=0, sigma=0, modes={}))"
    audited(cli, tmp_path, body.format(1))
    (out := tmp_path / "out").joinpath("audit.html").unlink()
    file = write_claims(tmp_path, body.format(2) + "; state('novel')")
    assert cli("gate", file, "--baseline", out / "audit.json", "--update", "--jobs", 1).status == 0
    certificate = record_in(out)["claims"][0]["certificates"][0]["file"]
    assert set(snapshot(out)) == {"audit.json", "audit.md", "junit.xml", certificate}
    assert "novel" in (out / "audit.md").read_text("utf-8")


def one_claim(**fields):
    claim = {"id": "a", "statement": "s", "verdict": "proved"}
    return json.dumps({"format": 1, "claims": [claim | fields]})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "not JSON"),
        (one_claim()[:-9], "cut off"),
        ("[]", "not an audit.json"),
        ('{"name": "a-package"}', "not an audit.json"),
        ('{"format": 1, "kind": "gain"}', "not an audit.json"),
        ('{"format": 3}', "later than format 2"),
        ('{"format": 1, "claims": []}', "no claims"),
        ('{"format": 1, "claims": [3]}', "no id"),
        ('{"format": 1, "claims": [3], "run": {"seed": "x"}}', "whole numbers"),
        (one_claim(verdict=["proved"]), "known verdict"),
        (one_claim(values=[]), "malformed values"),
        (one_claim(values={"x": 1}), "neither an enclosure"),
        (one_claim(values={"x": between(2, 1)}), "wrong way round"),
        (one_claim(values={"x": between("nan", 1)}), "not a finite number"),
    ],
)
def test_a_bad_baseline_is_refused_and_left_alone(gate, tmp_path, content, message):
    (tmp_path / "base.json").write_text(content)
    for options in ([], ["--update"]):
        outcome = gate(BASE, *options)
        assert (outcome.status, message in outcome.err) == (2, True)
    assert (tmp_path / "base.json").read_text() == content


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_record_of_each_format_is_still_read(cli, tmp_path, version):
    sample = SAMPLES / f"format{version}" / "audit.json"
    body = """
        claim("gain", "It holds.")(lambda: verify.gamma(q="0.1", sigma="{}", modes=3))
        state("book", "cited")
        state("slip", "refuted", rests_on="book", finding=finding())
    """
    for sigma, status in (("0.2", 0), ("0.2000000001", 1)):
        file = write_claims(tmp_path, body.format(sigma))
        assert cli("gate", file, "--baseline", sample, "--jobs", 1).status == status


def test_the_first_released_baseline_of_the_paper_still_passes(cli):
    names = ("harmonic.sufficient", "harmonic.schur", "example.K", "example.L-as-printed")
    only = [f"--only={name}" for name in names]
    outcome = cli("gate", "--baseline", SAMPLES / "format1/paper/audit.json", "--jobs", 1, *only)
    assert (outcome.status, "4 claims: 3 proved, 1 refuted" in outcome.out) == (0, True)


def test_a_claim_may_gain_its_certificates_and_may_not_lose_them():
    assert fails({"certified": True}, {"certified": False})
    assert not compared({"certified": False}, {"certified": True})
    assert not compared({}, {"certified": False})
