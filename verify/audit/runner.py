"""Running claims in worker processes, so that none can hang, crash or clutter the audit."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from queue import Empty, SimpleQueue
from typing import Self

from verify.audit.campaign import Campaign
from verify.audit.graph import Json
from verify.audit.outcome import failure
from verify.checker.errors import BadInput

_LEAST_LOADING_SECONDS = 60
_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "RAYON_NUM_THREADS",
)


class _Worker:
    def __init__(self, events: "SimpleQueue[tuple[_Worker, Json]]", seconds: float) -> None:
        environment = os.environ | dict.fromkeys(_THREAD_COUNTS, "1")
        # A fixed hash seed keeps the order of sympy's terms, and so the report, the same.
        environment |= {"PYTHONHASHSEED": "0", "MPLBACKEND": "agg"}
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-m", "verify.audit.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            start_new_session=True,
        )
        self.claim: Json = {}
        self.allow(seconds)
        threading.Thread(target=self._listen, args=[events], daemon=True).start()

    def allow(self, seconds: float) -> None:
        self.started, self.seconds = time.monotonic(), seconds

    @property
    def deadline(self) -> float:
        return self.started + self.seconds

    def send(self, message: object) -> None:
        # If the worker has died, its listener reports that.
        if self._process.stdin:
            with suppress(OSError):
                self._process.stdin.write(json.dumps(message).encode() + b"\n")
                self._process.stdin.flush()

    def stop(self) -> int:
        """End the worker, and whatever its claims started. Returns its exit status."""
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        if self._process.stdin:
            with suppress(OSError):
                self._process.stdin.close()
        return self._process.wait()

    def _listen(self, events: "SimpleQueue[tuple[_Worker, Json]]") -> None:
        if self._process.stdout:
            with self._process.stdout as lines:
                for line in lines:
                    # Start-up hooks may print before the worker can stop them.
                    with suppress(ValueError):
                        if isinstance(message := json.loads(line), dict):
                            events.put((self, message))
        events.put((self, {"ended": True}))


class Runner:
    """Call `outline`, then `outcomes`. The claims' own code never runs in this process."""

    def __init__(self, target: str | None, campaign: Campaign, time_limit: float) -> None:
        self._orders = {"target": target, "campaign": asdict(campaign), "time_limit": time_limit}
        self._time_limit = time_limit
        self._events: SimpleQueue[tuple[_Worker, Json]] = SimpleQueue()
        self._workers: list[_Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        while self._workers:
            self._workers.pop().stop()

    def outline(self) -> Json:
        self._start()
        _, message = self._next_event()
        if "outline" in message:
            return message["outline"]
        raise BadInput(message.get("error") or f"loading the claims {message['lost']}")

    def outcomes(self, claims: Sequence[Json], jobs: int) -> Iterator[tuple[str, Json, float]]:
        """Each claim's id, outcome and seconds, as they finish."""
        waiting = deque(claims)
        while True:
            self._hand_out(waiting, jobs)
            if not any(worker.claim for worker in self._workers):
                return
            worker, message = self._next_event()
            if "outline" in message:
                worker.allow(self._time_limit)
            elif claim := worker.claim:
                worker.claim = {}
                yield claim["id"], _outcome(claim, message), time.monotonic() - worker.started

    def _hand_out(self, waiting: deque[Json], jobs: int) -> None:
        for worker in self._workers:
            if waiting and not worker.claim:
                worker.allow(self._time_limit)
                _assign(worker, waiting.popleft())
        while waiting and len(self._workers) < jobs:
            _assign(self._start(), waiting.popleft())
        for worker in [worker for worker in self._workers if not worker.claim]:
            self._retire(worker)

    def _start(self) -> _Worker:
        worker = _Worker(self._events, max(self._time_limit, _LEAST_LOADING_SECONDS))
        self._workers.append(worker)
        worker.send(self._orders)
        return worker

    def _retire(self, worker: _Worker) -> int:
        self._workers.remove(worker)
        return worker.stop()

    def _next_event(self) -> tuple[_Worker, Json]:
        """A message from a worker, or word that one is lost."""
        while True:
            first = min(self._workers, key=lambda worker: worker.deadline)
            try:
                worker, message = self._events.get(
                    timeout=max(0, first.deadline - time.monotonic())
                )
            except Empty:
                self._retire(first)
                limit = f"the time limit of {first.seconds:g} s; --time-limit raises it"
                return first, {"lost": f"was stopped at {limit}"}
            if worker not in self._workers:
                continue
            if "ended" in message:
                return worker, {"lost": f"crashed: its process {_ending(self._retire(worker))}"}
            if "error" in message:
                self._retire(worker)
            return worker, message


def _assign(worker: _Worker, claim: Json) -> None:
    worker.claim = claim
    worker.send(claim["id"])


def _outcome(claim: Json, message: Json) -> Json:
    if "outcome" not in message:
        return failure(message.get("error") or f"the claim {message['lost']}")
    if message["statement"] != claim["statement"]:
        return failure("its statement changed during the run: a statement must be fixed text")
    return message["outcome"]


def _ending(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    return f"was ended by signal {-status} ({signal.strsignal(-status)})"
