"""A process that makes calls for this one, and can be stopped in the middle of any of them."""

import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from verify.checker.errors import BadInput
from verify.threads import ONE_THREAD_ENVIRONMENT

_ANSWERS = (b'{"returned": ', b'{"refused": ', b'{"raised": ')


class Lost(Exception):
    """A call gave no answer. `status` is that of its process, if that ended."""

    def __init__(self, cause: str, status: int | None = None) -> None:
        super().__init__(cause)
        self.status = status


class OutOfTime(Lost):
    pass


class Worker:
    """Its process starts with the first call, and anew with the next call after it has ended.

    On Linux the process does not outlive the thread that started it.
    """

    def __init__(self, *, quiet: bool = False) -> None:
        self._quiet = quiet
        self._process: subprocess.Popen[bytes] | None = None
        self._dismissed = False
        self._lock = threading.Lock()

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def call(
        self, function: Callable[..., Any], *arguments: object, seconds: float | None = None
    ) -> Any:
        """`function` is at the top of its module, and takes and returns what JSON can hold.

        Its BadInput is raised here; for any other failure Lost is, or after `seconds` OutOfTime.
        """
        name = f"{function.__module__}:{function.__name__}"
        request = json.dumps({"function": name, "arguments": arguments, "seconds": seconds})
        process, late = self._started(), threading.Event()

        def interrupt() -> None:
            late.set()
            _kill(process)

        timer = threading.Timer(seconds or threading.TIMEOUT_MAX, interrupt)
        timer.daemon = True
        timer.start()
        try:
            answer = _exchange(process, request)
        except BaseException:  # such as Ctrl-C: the answer must not be taken for the next call's
            self.stop()
            raise
        finally:
            timer.cancel()
            timer.join()
        if late.is_set() or answer is None:
            self.stop()
            if late.is_set():
                raise OutOfTime(f"it was stopped after {seconds:g} s")
            raise Lost(f"its process {_ending(process.returncode)}", process.returncode)
        if "refused" in answer:
            raise BadInput(answer["refused"])
        if "raised" in answer:
            raise Lost(answer["raised"])
        return answer["returned"]

    def stop(self) -> None:
        """End the process, and whatever it started."""
        with self._lock:
            process, self._process = self._process, None
            if process is not None:
                _kill(process)
                process.wait()
                for stream in filter(None, (process.stdin, process.stdout)):
                    with suppress(OSError):
                        stream.close()

    def dismiss(self) -> None:
        """Stop for good. Another thread may be in a call, which is then Lost."""
        self._dismissed = True
        self.stop()

    def _started(self) -> "subprocess.Popen[bytes]":
        if not self.running:
            self.stop()
        with self._lock:
            if self._dismissed:
                raise Lost("its worker was dismissed")
            if self._process is None:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-u", "-m", "verify.pool.serve"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL if self._quiet else None,
                    env=_environment(),
                    # Ctrl-C then reaches the parent alone, which ends its workers.
                    start_new_session=True,
                )
            return self._process


def _environment() -> dict[str, str]:
    # The worker finds the modules that this process does, and none from the working folder.
    paths, home = list(map(str, filter(None, sys.path))), str(Path(__file__).parents[2])
    return {
        **os.environ,
        **ONE_THREAD_ENVIRONMENT,
        "PYTHONPATH": os.pathsep.join(paths if home in paths else [home, *paths]),
        # A fixed hash seed keeps the order of sympy's terms, and so a report, the same.
        "PYTHONHASHSEED": "0",
        "MPLBACKEND": "agg",
    }


def _exchange(process: "subprocess.Popen[bytes]", request: str) -> dict[str, Any] | None:
    """None if the process ends without a whole answer."""
    if process.stdin and process.stdout:
        with suppress(OSError, ValueError):
            process.stdin.write(request.encode() + b"\n")
            process.stdin.flush()
            for line in process.stdout:
                # Start-up hooks may print before the worker can stop them.
                if line.startswith(_ANSWERS):
                    return json.loads(line)
    return None


def _kill(process: "subprocess.Popen[bytes]") -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()


def _ending(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    return f"was ended by signal {-status} ({signal.strsignal(-status)})"
