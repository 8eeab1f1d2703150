import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.claims_files import audited, snapshot, write_claims

UNRULY = """
    print("loading")
    claim("true", "s")(lambda: True)
    claim("none", "s")(lambda: None)
    claim("raises", "s")(lambda: 1 / 0)
    claim("bad-input", "s")(lambda: verify.compare("0,1", "<", 1))
    claim("exits", "s")(lambda: sys.exit(0))
    claim("quits", "s")(lambda: os._exit(0))
    claim("killed", "s")(lambda: os.kill(os.getpid(), 9))
    claim("asks", "s")(lambda: input())
    claim("endless", "s")(lambda: time.sleep(10**6))
    claim("raw-figure", "s")(lambda: said("proved").showing("a picture"))
    claim("prints", "s")(lambda: [print("noise"), os.write(1, b"noise"), said("proved")][-1])
    state("last")
"""


def test_an_unruly_claim_is_undecided_and_the_others_still_run(cli, tmp_path):
    outcome, claims = audited(cli, tmp_path, UNRULY, "--time-limit", 3, "--json", "--jobs", 2)
    expected = {
        "true": "a bool is not evidence",
        "none": "a NoneType is not evidence",
        "raises": "ZeroDivisionError: division by zero (some_claims.py, line",
        "bad-input": "use a decimal point",
        "exits": "SystemExit",
        "quits": "exited with status 0",
        "killed": "signal 9",
        "asks": "EOFError",
        "endless": "time limit of 3 s",
        "raw-figure": "verify.figure",
    }
    for name, reason in expected.items():
        assert (claims[name]["verdict"], reason in claims[name]["reason"]) == ("undecided", True)
    assert claims["prints"]["verdict"] == claims["last"]["verdict"] == "proved"
    assert list(claims) == [*expected, "prints", "last"]
    assert (outcome.status, outcome.json["verdict"]) == (3, "undecided")
    assert "[12/12]" in outcome.err


def test_standard_output_holds_the_json_alone(tmp_path):
    file = write_claims(tmp_path, UNRULY)
    command = [sys.executable, "-m", "verify", "audit", file, "--only", "prints", "--json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.startswith('{"verdict": "proved"')
    assert (done.stdout.count("\n"), "noise" in done.stderr) == (1, True)
    assert (tmp_path / "reports/latest/audit.html").is_file()


def test_the_campaign_reaches_the_claims_and_no_claim_reaches_the_next(cli, tmp_path):
    body = """
        import flint
        @claim("first", "s")
        def first():
            flint.ctx.prec = 999
            os.chdir("..")
            return said("proved", f"{verify.campaign().seed} {verify.campaign().examples}")
        @claim("second", "s")
        def second():
            seen = verify.campaign().digits, flint.ctx.prec, os.environ["OMP_NUM_THREADS"]
            return said("proved", f"{seen} {os.getcwd()}")
    """
    _, claims = audited(cli, tmp_path, body, "--seed", 7, "--examples", 3, "--digits", 80)
    assert (claims["first"]["reason"], claims["first"]["seeded"]) == ("7 3", True)
    assert claims["second"]["reason"] == f"(80, 53, '1') {Path.cwd()}"
    assert not claims["second"]["seeded"]


def test_a_statement_that_differs_between_workers_gets_no_verdict(cli, tmp_path):
    body = "state('a'); state('b', statement=str(os.getpid()))"
    _, claims = audited(cli, tmp_path, body, "--jobs", 2)
    assert (claims["a"]["verdict"], claims["b"]["verdict"]) == ("proved", "undecided")


@pytest.mark.parametrize(
    "option",
    ["--jobs=0", "--time-limit=0", "--time-limit=nan", "--time-limit=inf", "--examples=0",
     "--digits=0", "--digits=99999999", "--seed=-1"],
)  # fmt: skip
def test_a_senseless_option_is_refused(cli, option):
    outcome = cli("audit", "any.py", option)
    assert (outcome.status, option.partition("=")[0] in outcome.err) == (2, True)


def eventually(condition):
    deadline = time.monotonic() + 40
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(pid):
    try:
        return "zombie" in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return True


@pytest.mark.skipif(sys.platform != "linux", reason="looks for the worker in /proc")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_leaves_no_worker_and_the_earlier_report(cli, tmp_path, ending):
    audited(cli, tmp_path, "state('a')")
    before = snapshot(tmp_path / "out")
    body = """
        import re
        state('b')
        @claim("stuck", "s")
        def stuck():
            with open("pid.part", "w") as file:
                file.write(str(os.getpid()))
            os.rename("pid.part", "pid")
            re.fullmatch("(a+)+b", "a" * 99)  # holds the interpreter's lock
    """
    start = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from verify.cli.main import main; main()"
    )
    command = [sys.executable, "-c", start, "audit", write_claims(tmp_path, body), "--out", "out"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as parent:
        try:
            eventually((tmp_path / "pid").exists)
        finally:
            parent.send_signal(getattr(signal, ending))
    eventually(lambda: has_ended((tmp_path / "pid").read_text()))
    assert parent.returncode in (130, -9)
    assert snapshot(tmp_path / "out") == before
