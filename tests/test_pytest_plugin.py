import re
import subprocess
import sys

from tests.claims_files import write_claims

CLAIMS = """
    state("true"); state("sampled", "supported"); state("book", "cited")
    state("known", "refuted", finding=finding())
    state("false", "refuted"); state("open", "undecided")
    claim("bare", "s")(lambda: True)
    claim("endless", "s")(lambda: time.sleep(10**6))
"""


def outcomes(folder, *arguments):
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-v",
        "--disable-plugin-autoload",
        "-p",
        "verify",
        *arguments,
    ]
    output = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    return re.findall(r"^\S+::(\S+) ([A-Z]+)", output, re.MULTILINE), output


def test_claims_are_collected_as_tests(tmp_path):
    write_claims(tmp_path, CLAIMS)
    write_claims(tmp_path, "state('inline')\ndef test_plain(): pass", "test_mixed.py")
    (tmp_path / "insurance_claims.py").write_text("from rsa import verify\nraise SystemExit")
    found, output = outcomes(tmp_path, "-o", "claims_time_limit=2")
    assert sorted(found) == sorted(
        [(name, "PASSED") for name in ("true", "sampled", "inline", "test_plain")]
        + [(name, "FAILED") for name in ("false", "open", "bare", "endless")]
        + [("book", "SKIPPED"), ("known", "XFAIL")]
    )
    assert "time limit of 2 s" in output
    assert "not evidence" in output


def test_a_named_file_is_collected_once_and_a_faulty_one_says_why(tmp_path):
    write_claims(tmp_path, "state('a'); state('b')")
    write_claims(tmp_path, "state('c'); state('c')", "twice.py")
    found, output = outcomes(
        tmp_path, "some_claims.py", "twice.py", "--continue-on-collection-errors"
    )
    assert found == [("a", "PASSED"), ("b", "PASSED")]
    assert "duplicate id" in output


def test_the_plugin_loads_no_solver():
    check = "import sys, verify.pytest_plugin; assert not {'flint', 'numpy'} & sys.modules.keys()"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
