"""The process in which claims run. It speaks one line of JSON at a time with the runner.

It reads its orders and answers with the outline; then it answers each id with an outcome.
"""

import ctypes
import faulthandler
import json
import os
import signal
import sys
import threading
from queue import SimpleQueue
from typing import IO, Any

from verify.audit.campaign import Campaign
from verify.audit.loading import load
from verify.audit.outcome import outcome_of
from verify.checker.errors import BadInput

_PR_SET_PDEATHSIG = 1
_GRACE_SECONDS = 10


def serve() -> None:
    requests, answers = _private_channels()
    orders = requests.get()

    def answer(**message: object) -> None:
        print(json.dumps(message, allow_nan=False), file=answers, flush=True)

    try:
        declared = load(orders["target"])
    except BadInput as error:
        answer(error=str(error))
        return
    answer(outline=declared.outline())
    while True:
        claim = declared.claims[requests.get()]
        # A last resort, for a claim stuck in compiled code after the runner was killed.
        faulthandler.dump_traceback_later(orders["time_limit"] + _GRACE_SECONDS, exit=True)
        outcome = outcome_of(claim, Campaign(**orders["campaign"]))
        faulthandler.cancel_dump_traceback_later()
        answer(outcome=outcome, statement=claim.statement)


def _private_channels() -> tuple[SimpleQueue[Any], IO[str]]:
    """Take the pipes out of the claims' reach: they read nothing, and print to standard error."""
    incoming, outgoing = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    requests: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        for line in incoming:
            requests.put(json.loads(line))
        os._exit(0)  # the runner has gone

    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=listen, daemon=True).start()
    return requests, outgoing


if __name__ == "__main__":
    serve()
