import os
import re
import subprocess
import sys

import pytest

from tests.claims_files import write_claims

CLAIMS = """
    state("true"); state("sampled", "supported"); state("book", "cited")
    state("known", "refuted", finding=finding())
    state("false", "refuted"); state("open", "undecided")
    claim("bare", "s")(lambda: True)
    from hypothesis import strategies
    slow = lambda _: time.sleep(10**6)
    claim("endless", "s")(lambda: verify.probe(strategies.booleans(), slow, domain="any"))
"""


def outcomes(folder, *arguments, python=("-m",), plugin="residue_verify_pytest"):
    """With no `plugin`, pytest loads all that are installed."""
    named = ["-p", plugin] if plugin else []
    command = [sys.executable, *python, "pytest", "-v", *named, *arguments]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1" if plugin else ""}
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    output = run.stdout + run.stderr
    return re.findall(r"^\S+::(\S+) ([A-Z]+)", output, re.MULTILINE), output


def test_claims_are_collected_as_tests(tmp_path):
    write_claims(tmp_path, CLAIMS)
    write_claims(tmp_path, "state('inline')\ndef test_plain(): pass", "test_mixed.py")
    (tmp_path / "insurance_claims.py").write_text("from rsa import verify\nraise SystemExit")
    found, output = outcomes(tmp_path, "-o", "claims_time_limit=1")
    assert sorted(found) == sorted(
        [(name, "PASSED") for name in ("true", "sampled", "inline", "test_plain")]
        + [(name, "FAILED") for name in ("false", "open", "bare", "endless")]
        + [("book", "SKIPPED"), ("known", "XFAIL")]
    )
    assert "undecided: stopped at the time limit of 1 s" in output
    assert "Flaky" not in output
    assert "not evidence" in output


def test_a_named_file_is_collected_once_and_a_faulty_one_says_why(tmp_path):
    write_claims(tmp_path, "state('a'); state('b')")
    write_claims(tmp_path, "state('c'); state('c')", "twice.py")
    found, output = outcomes(
        tmp_path, "some_claims.py", "twice.py", "--continue-on-collection-errors"
    )
    assert found == [("a", "PASSED"), ("b", "PASSED")]
    assert "duplicate id" in output


def test_the_plugin_is_turned_on_and_off_by_the_toolkits_name(tmp_path):
    write_claims(tmp_path, "state('a')")
    found, output = outcomes(tmp_path, plugin="verify")
    assert found == [("a", "PASSED")], output
    assert "collected 0 items" in outcomes(tmp_path, "-p", "no:verify")[1]


def test_a_senseless_time_limit_is_refused(tmp_path):
    write_claims(tmp_path, "state('a')")
    found, output = outcomes(tmp_path, "-o", "claims_time_limit=soon")
    assert (found, "must be a number of seconds" in output) == ([], True)


@pytest.mark.parametrize(
    ("own", "python"),
    [("verify.py", ["-m"]), ("verify.py", ["-P", "-m"]), ("verify/__init__.py", ["-P", "-m"])],
)
def test_a_project_with_a_verify_of_its_own_is_left_alone(tmp_path, own, python):
    files = {
        own: "import pytest\nOWN = True\n@pytest.fixture\ndef key(): return 7",
        "conftest.py": "pytest_plugins = ['verify']",
        "claims.py": "import verify\nraise SystemExit",
        "test_own.py": "import verify\ndef test_own(key): assert verify.OWN and key == 7",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    found, output = outcomes(tmp_path, "-p", "no:hypothesispytest", python=python, plugin=None)
    assert found == [("test_own", "PASSED")], output


def test_the_plugin_loads_nothing_of_the_toolkit():
    check = "import sys, residue_verify_pytest; assert not {'flint', 'verify'} & sys.modules.keys()"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
