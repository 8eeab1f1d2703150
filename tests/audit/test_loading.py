import sys

import pytest

from tests.claims_files import audited, write_claims
from verify import BadInput
from verify.audit.loading import load


@pytest.fixture(autouse=True)
def _own_imports(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name in ("some_claims", "__claims__", "helping", "book", "book.one", "book.two"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("def broken(:", r"syntax error: .*some_claims.py, line 17"),
        ("1 / 0", r"ZeroDivisionError: division by zero \(some_claims.py, line 17\)"),
        ("import no_such_library", "No module named 'no_such_library'"),
        ("sys.exit(0)", "SystemExit"),
        ("state('a'); state('a')", "duplicate id: two claims are called 'a'"),
        ("state('a', rests_on='a')", "cycle: 'a' rests on 'a'"),
        (
            "state('a', rests_on='b'); state('b', rests_on='c'); state('c', rests_on='a')",
            "cycle: 'a' rests on 'b' rests on 'c' rests on 'a'",
        ),
        ("state('lemma'); state('a', rests_on='lema')", "unknown dependency.*did you mean 'lemma'"),
        ("state('a', finding=finding(repaired_by='b'))", "'b' in repaired_by"),
        ("state('a', finding=finding(affects=['b']))", "'b' in affects"),
        ("state('')", "id must be text"),
        ("state('a', statement=None)", "statement of 'a' must be text"),
        ("state('a', title=3)", "title of 'a' must be text"),
        ("state('a', source=[1])", "source of 'a' must be text"),
        ("state('a', rests_on=said)", "rests on must be text"),
        ("state('a', finding='wrong')", "must be a verify.Finding"),
        ("finding('fatal')", "weight must be one of"),
        ("finding(why=None)", "why must be text"),
        ("claim('a', 'b')(lambda x: x)", "function of no arguments"),
        ("claim('a', 'b')(said('proved'))", "function of no arguments"),
        ("verify.unchecked('eq:1', ' ')", "reason .* must be text"),
        ("verify.subject('')", "title must be text"),
    ],
)
def test_a_faulty_claims_file_gets_its_cause(tmp_path, body, message):
    with pytest.raises(BadInput, match=message):
        load(str(write_claims(tmp_path, body)))


@pytest.mark.parametrize(
    ("target", "message"),
    [("absent.py", "cannot read"), ("no_such_module", "No module"), ("a/b.tex", "a .py file")],
)
def test_a_target_that_is_not_there(target, message):
    with pytest.raises(BadInput, match=message):
        load(target)


def test_the_command_reports_it_in_one_line_and_writes_nothing(cli, tmp_path):
    outcome = cli("audit", write_claims(tmp_path, "def broken(:"), "--out", tmp_path / "out")
    assert outcome.status == 2
    assert outcome.err.count("\n") == 1
    assert not (tmp_path / "out").exists()


def test_a_file_that_ends_its_process_while_loading(cli, tmp_path):
    outcome = cli("audit", write_claims(tmp_path, "os._exit(0)"), "--out", tmp_path / "out")
    assert (outcome.status, "loading the claims crashed" in outcome.err) == (2, True)


def test_a_claim_made_by_another_modules_helper_is_not_lost(tmp_path):
    write_claims(tmp_path, "", "helping.py")
    assert list(load(str(write_claims(tmp_path, "import helping; helping.state('a')"))).claims) == [
        "a"
    ]


def test_a_file_named_like_a_library_does_not_displace_it(tmp_path):
    assert list(load(str(write_claims(tmp_path, "state('a')", "json.py"))).claims) == ["a"]
    assert hasattr(sys.modules["json"], "loads")


@pytest.mark.parametrize(
    ("target", "ids"),
    [
        ("book", "axb"),
        ("book/", "axb"),
        ("book.two", "ab"),
        ("book/two.py", "ab"),
        ("book.one", "ax"),
    ],
)
def test_a_part_of_a_package_brings_its_premises(tmp_path, monkeypatch, target, ids):
    (book := tmp_path / "book").mkdir()
    write_claims(book, "verify.include('book.one', 'book.two', 'book.one')", "__init__.py")
    write_claims(book, "state('a'); state('x')", "one.py")
    write_claims(book, "state('b', rests_on='a')", "two.py")
    monkeypatch.chdir(tmp_path)
    assert "".join(load(target).claims) == ids


def test_an_edit_within_the_second_is_seen(cli, tmp_path):
    for verdict in ("refuted", "proved "):
        _, claims = audited(cli, tmp_path, f"state('a', '{verdict}'.strip())")
        assert claims["a"]["verdict"] == verdict.strip()


def test_the_default_audit_comes_from_the_entry_point(tmp_path):
    write_claims(tmp_path, "state('mine')", "helping.py")
    (info := tmp_path / "mine-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[verify.audits]\ndefault = helping\n")
    sys.path.insert(0, str(tmp_path))
    assert list(load(None).claims) == ["mine"]
