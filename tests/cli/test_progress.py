import os
import select
import signal
import subprocess
import sys

import pytest

pty = pytest.importorskip("pty")

# `verify gamma`, with a search that does not end.
ENDLESS = """
import signal, time, verify
from verify.cli.main import main
signal.signal(signal.SIGINT, signal.default_int_handler)
verify.gamma = lambda **_: {}
main()
"""


def read_until(terminal, text):
    seen = b""
    while text not in seen:
        assert select.select([terminal], [], [], 60)[0], seen
        seen += os.read(terminal, 1000)
    return seen


@pytest.mark.parametrize(
    ("search", "status"),
    [
        ("time.sleep(600)", 130),
        # Like a long call of FLINT, this lets no thread and no signal handler run.
        ("__import__('collections').deque(__import__('itertools').count(), 0)", -signal.SIGTERM),
    ],
    ids=["in Python", "in C"],
)
def test_a_long_command_shows_progress_and_ctrl_c_stops_it(search, status):
    terminal, inner = pty.openpty()
    arguments = ["gamma", "--q", "0", "--sigma", "0", "--modes", "1"]
    process = subprocess.Popen(
        [sys.executable, "-c", ENDLESS.format(search), *arguments],
        stdout=subprocess.PIPE,
        stderr=inner,
        start_new_session=True,
    )
    try:
        read_until(terminal, b" s] verify gamma is at work")
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate(timeout=60)[0], process.returncode) == (b"", status)
        read_until(terminal, b"    \r")
    finally:
        process.kill()
        os.close(terminal)
        os.close(inner)


def test_the_verdict_is_printed_before_remedies_are_sought(cli, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("verify.heat.design.design.remedies", interrupted)
    outcome = cli("design", "--q", "0.1", "--sigma", "0.36", "--modes", 5)
    assert (outcome.status, outcome.out[:8], outcome.err) == (130, "refuted:", "")
