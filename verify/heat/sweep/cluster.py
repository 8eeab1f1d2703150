"""Deciding a sweep's points on a Dask cluster, which may fail at any time."""

import time
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.heat.sweep.workers import Outcomes, decide_point, fault

_ANSWER_SECONDS = 10
_FIRST_WORKER_SECONDS = 60
# Long enough for Dask to restart a worker that has died.
_DESERTED_SECONDS = 20
_POLL_SECONDS = 1


def on_cluster(statements: list[Json], scheduler: str) -> Outcomes:
    try:
        import distributed
    except ImportError:
        raise BadInput('a scheduler needs Dask: run pip install "dask[distributed]"') from None
    try:
        client = distributed.Client(scheduler, timeout=_ANSWER_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot reach the Dask scheduler at {scheduler}: {error}") from error
    try:
        deadline = time.monotonic() + _FIRST_WORKER_SECONDS
        while not _has_workers(client):
            if time.monotonic() > deadline:
                raise BadInput(f"the Dask scheduler at {scheduler} has no workers")
            time.sleep(_POLL_SECONDS)
        yield from _gathered(client, statements)
    finally:
        with suppress(TimeoutError):
            client.close(timeout=_ANSWER_SECONDS)


def _gathered(client: Any, statements: list[Json]) -> Outcomes:
    asked = dict(zip(client.map(decide_point, statements, pure=False), statements, strict=True))
    finished: SimpleQueue[Any] = SimpleQueue()
    for future in asked:
        future.add_done_callback(finished.put)
    while asked and (future := _next_finished(client, finished)) is not None:
        try:
            outcome = future.result(timeout=_DESERTED_SECONDS)
        except Exception as error:
            # A result that was lost with the last worker is never computed again.
            if isinstance(error, TimeoutError) and not _has_workers(client):
                break
            outcome = fault(f"the cluster failed on this point: {error!r}")
        yield asked.pop(future), outcome
    for statement in asked.values():
        yield statement, fault(f"the cluster had no worker for {_DESERTED_SECONDS} s; run again")


def _next_finished(client: Any, finished: SimpleQueue[Any]) -> Any:
    """None once the cluster is deserted: Dask itself would wait for ever for a new worker."""
    last_seen = time.monotonic()
    while time.monotonic() - last_seen < _DESERTED_SECONDS:
        try:
            return finished.get(timeout=_POLL_SECONDS)
        except Empty:
            if _has_workers(client):
                last_seen = time.monotonic()
    return None


def _has_workers(client: Any) -> bool:
    """A scheduler that has died, or does not answer, has none."""
    try:
        return bool(client.nthreads(callback_timeout=_ANSWER_SECONDS))
    except Exception:
        return False
