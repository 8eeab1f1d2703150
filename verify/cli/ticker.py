"""Draws the line of progress, and sees to it that Ctrl-C stops its parent.

It is a process of its own, since one call of FLINT can hold the interpreter for minutes, and no
thread or signal handler runs meanwhile. Each line of its input is the text to show. An empty one
wipes that, and is answered with one byte.
"""

import os
import signal
import sys
import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue

# Seconds: before anything is shown; between two frames; and for the parent to stop by itself.
_QUIET, _FRAME, _GRACE = 1.0, 0.2, 1.5


def main() -> None:
    start, parent = time.monotonic(), os.getppid()
    interrupts: list[float] = []
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, lambda *_: interrupts.append(time.monotonic()))
    texts: SimpleQueue[str | None] = SimpleQueue()
    threading.Thread(target=_read, args=[texts], daemon=True).start()
    text: str | None = ""
    drawn = ""
    while text is not None:
        with suppress(Empty):
            text = texts.get(timeout=_FRAME)
            if not text:
                drawn = _draw("", drawn)
            if text == "":
                os.write(sys.stdout.fileno(), b".")
        now = time.monotonic()
        if text and interrupts and now > interrupts[0] + _GRACE and os.getppid() == parent:
            drawn, text = _draw("", drawn), ""
            os.kill(parent, signal.SIGTERM)
        elif text and now > start + _QUIET:
            drawn = _draw(f"[{now - start:.0f} s] {text}", drawn)


def _read(texts: SimpleQueue[str | None]) -> None:
    for line in sys.stdin:
        texts.put(line.strip())
    texts.put(None)


def _draw(line: str, drawn: str) -> str:
    # A line that wraps cannot be wiped, and the terminal adds its ^C.
    line = line[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 3]
    if line != drawn:
        print(f"\r{' ' * (len(drawn) + 2)}\r{line}", end="", file=sys.stderr, flush=True)
    return line


if __name__ == "__main__":
    with suppress(OSError, KeyboardInterrupt):
        main()
    # The reader may still hold standard input, which a normal exit would wait for.
    os._exit(0)
