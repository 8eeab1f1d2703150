"""A line on the terminal that says what a command is doing. `ticker` draws it."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from verify.printable import printable

_tickers: list["subprocess.Popen[bytes]"] = []


@contextmanager
def shown(text: str) -> Iterator[None]:
    """Does nothing unless standard error is a terminal."""
    if sys.stderr is not None and sys.stderr.isatty():
        script = [sys.executable, "-I", "-S", str(Path(__file__).with_name("ticker.py"))]
        with suppress(OSError):
            _tickers.append(
                subprocess.Popen(script, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            )
    try:
        doing(text)
        yield
    finally:
        while _tickers:
            _tickers.pop().communicate()


def doing(text: str) -> None:
    """From now on, until something is printed."""
    line = " ".join(printable(text).split()).encode("ascii", "backslashreplace")
    for ticker in _tickers:
        assert ticker.stdin is not None
        with suppress(OSError):
            ticker.stdin.write(line + b"\n")


def hide() -> None:
    """Returns once the line is wiped."""
    doing("")
    for ticker in _tickers:
        assert ticker.stdout is not None
        ticker.stdout.read(1)
