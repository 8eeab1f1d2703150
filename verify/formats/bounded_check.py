"""The checker in a process of its own, which the system ends at a limit on time or memory.

So the bound holds for every kind of certificate, and for FLINT's own loops.
"""

import json
import math
import os
import signal
import sys
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from verify.checker.certificate import check_certificate
from verify.checker.errors import BadInput, NotProved
from verify.pool.worker import Lost, OutOfTime, Worker
from verify.result import concluded

_LEAST_MEGABYTES, _MEMORY_PER_BYTE = 400, 100
# Above these a limit is as good as none, and the system's timers and counters would overflow.
_MOST_SECONDS, _MOST_MEGABYTES = 10**5, 10**9
_HEAVY_SECONDS = 1
_this_thread = threading.local()


@dataclass(frozen=True)
class Limits:
    """Of processor time, which a busy machine does not use up. None is the default."""

    seconds: float | None = None
    megabytes: float | None = None

    def __post_init__(self) -> None:
        for name, limit in (("time", self.seconds), ("memory", self.megabytes)):
            if limit is not None and not (isinstance(limit, int | float) and limit > 0):
                raise BadInput(f"the {name} limit must be a number above 0, not {limit!r}")

    def for_size(self, size: int) -> tuple[float, float]:
        """Time grows with the root of the kilobytes, so that padding a certificate buys little."""
        seconds = self.seconds or math.sqrt(max(1, size / 1000))
        megabytes = self.megabytes or _LEAST_MEGABYTES + _MEMORY_PER_BYTE * size / 10**6
        return min(seconds, _MOST_SECONDS), min(megabytes, _MOST_MEGABYTES)


def bounded_check(certificate: object, limits: Limits) -> dict[str, Any]:
    """The verdict and its words. Raises as the checker does, and BadInput at a limit."""
    try:
        text = json.dumps(certificate, separators=(",", ":"))
    except (TypeError, ValueError, RecursionError) as error:
        raise BadInput(f"the certificate must be plain JSON data: {error}") from error
    seconds, megabytes = limits.for_size(len(text))
    # The clock is a last resort, but on Windows the only one.
    patience = seconds + 2 if sys.platform == "win32" else 20 * seconds + 60
    worker, started = _own_worker(), time.monotonic()
    try:
        found = worker.call(_check_within, text, seconds, megabytes, seconds=patience)
    except Lost as lost:
        raise _refusal(lost, seconds, megabytes) from None
    finally:
        # After heavy work it would sit on the memory, and count that against the next.
        if time.monotonic() - started > _HEAVY_SECONDS:
            worker.stop()
    if found["verdict"] == "undecided":
        raise NotProved(found["reason"])
    return found


def _own_worker() -> Worker:
    """One for each thread, and kept, as starting it takes longer than most checks."""
    if getattr(_this_thread, "process_id", None) != os.getpid():
        _this_thread.process_id, _this_thread.worker = os.getpid(), Worker(quiet=True)
        weakref.finalize(threading.current_thread(), _stop, _this_thread.worker, os.getpid())
    return _this_thread.worker


def _stop(worker: Worker, owner: int) -> None:
    if owner == os.getpid():  # and not a fork of it
        worker.stop()


def _refusal(lost: Lost, seconds: float, megabytes: float) -> Exception:
    advice = "so nothing is decided; raise it with --{0}-limit (in Python, {0}_limit)"
    if isinstance(lost, OutOfTime) or (sys.platform != "win32" and lost.status == -signal.SIGPROF):
        limit = f"the time limit of {seconds:.3g} s"
        return BadInput(f"checking it went past {limit}, {advice.format('time')}")
    # FLINT and GMP abort when they get no memory.
    if str(lost) == "MemoryError" or lost.status == -signal.SIGABRT:
        limit = f"the memory limit of {megabytes:.0f} MB"
        return BadInput(f"checking it went past {limit}, {advice.format('memory')}")
    if lost.status is not None and lost.status < 0:
        return BadInput(f"nothing is decided, as {lost}; memory may have run out")
    return RuntimeError(f"the checker failed: {lost}")


def _check_within(text: str, seconds: float, megabytes: float) -> dict[str, Any]:
    """Runs in the worker."""
    with _ended_at(seconds, megabytes):
        certificate = json.loads(text)
        try:
            result = concluded(check_certificate(certificate), certificate)
        except NotProved as error:
            return {"verdict": "undecided", "reason": str(error)}
    words = {"reason": result.reason, "statement": result.statement, "notes": result.notes}
    return {"verdict": str(result.verdict), **words}


@contextmanager
def _ended_at(seconds: float, megabytes: float) -> Iterator[None]:
    if sys.platform == "win32":
        yield
        return
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    # The system refuses a limit above the one that the user has set.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (int(megabytes * 10**6), hard))
    # With no handler, the signal ends the process even in compiled code.
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
