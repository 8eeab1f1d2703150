"""The program that a worker runs: it answers each line, which names a call, with a line."""

import ctypes
import faulthandler
import json
import os
import signal
import sys
import threading
import traceback
from pkgutil import resolve_name
from queue import SimpleQueue
from typing import IO, Any

from verify.checker.errors import BadInput

_PR_SET_PDEATHSIG = 1
_GRACE_SECONDS = 10


def serve() -> None:
    requests, answers = _private_channels()
    while True:
        # The empty line ends whatever a start-up hook has printed.
        print("\n" + _answer(**requests.get()), file=answers, flush=True)


def _answer(function: str, arguments: list[Any], seconds: float | None) -> str:
    if seconds is not None:
        # A last resort, for a call stuck in compiled code after the parent was killed.
        faulthandler.dump_traceback_later(seconds + _GRACE_SECONDS, exit=True)
    try:
        return json.dumps({"returned": resolve_name(function)(*arguments)}, allow_nan=False)
    except BadInput as error:
        return json.dumps({"refused": str(error)})
    except BaseException as error:  # sys.exit among them
        return json.dumps({"raised": "".join(traceback.format_exception_only(error)).strip()})
    finally:
        faulthandler.cancel_dump_traceback_later()


def _private_channels() -> tuple[SimpleQueue[Any], IO[str]]:
    """Take the pipes out of the calls' reach: they read nothing, and print to standard error."""
    incoming, outgoing = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(2, 1)
    requests: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        try:
            for request in map(json.loads, incoming):
                requests.put(request)
        finally:
            os._exit(0)  # the parent has gone

    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if sys.platform != "win32":
        # A fork that held the pipe open would hide this process's end from the parent.
        os.register_at_fork(after_in_child=lambda: os.dup2(nowhere, outgoing.fileno()))
    threading.Thread(target=listen, daemon=True).start()
    return requests, outgoing


if __name__ == "__main__":
    serve()
