"""Deciding a sweep's points side by side: in processes, as FLINT's precision is global.

A local worker is this module run as a program, which answers one line of JSON with another. So the
caller's script needs no `__main__` guard, and a worker ends when its parent does.
"""

import json
import os
import subprocess
import sys
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from queue import SimpleQueue

from verify.checker.certificate import Json
from verify.checker.errors import BadInput

# A statement, and what became of it.
Outcomes = Generator[tuple[Json, Json], None, None]

_CONNECT_SECONDS = 10
_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def decide_point(statement: Json) -> Json:
    from threadpoolctl import threadpool_limits

    from verify.heat.design.conditions import decide_conditions

    try:
        with threadpool_limits(1):
            result = decide_conditions(statement)
    except BadInput as error:
        return {"verdict": "inadmissible", "reason": str(error)}
    except Exception as error:
        return fault(f"internal fault: {error!r}")
    certificate = result.certificates[0] if result.certificates else None
    return {"verdict": str(result.verdict), "reason": result.reason, "certificate": certificate}


def fault(reason: str) -> Json:
    """An outcome that says nothing of the point, and is tried again by the next run."""
    return {"verdict": "undecided", "reason": reason, "fault": True}


def on_local_cores(statements: list[Json], workers: int | None) -> Outcomes:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    team = [_Worker() for _ in range(min(workers or cores or 1, len(statements)))]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in team:
        idle.put(worker)

    def ask(statement: Json) -> tuple[Json, Json]:
        worker = idle.get()
        try:
            return statement, worker.ask(statement)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(team))
    try:
        for future in as_completed(threads.submit(ask, statement) for statement in statements):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in team:
            worker.dismiss()
        threads.shutdown()


def on_cluster(statements: list[Json], scheduler: str) -> Outcomes:
    try:
        import distributed
    except ImportError:
        raise BadInput("a scheduler needs Dask: install the extra 'cluster'") from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot reach the Dask scheduler at {scheduler}: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
        except TimeoutError:
            raise BadInput(f"the Dask scheduler at {scheduler} has no workers") from None
        asked = dict(zip(client.map(decide_point, statements, pure=False), statements, strict=True))
        for future in distributed.as_completed(list(asked), loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                outcome = fault(f"the cluster failed on this point: {error!r}")
            yield asked.pop(future), outcome


class _Worker:
    def __init__(self) -> None:
        self._dismissed = False
        self._process = _started()

    def ask(self, statement: Json) -> Json:
        process = self._process
        with suppress(OSError, ValueError):
            if process.stdin and process.stdout:
                print(json.dumps(statement), file=process.stdin, flush=True)
                return json.loads(process.stdout.readline())
        _stop(process)
        if not self._dismissed:
            self._process = _started()
        return fault(f"its worker ended with status {process.returncode}; memory may have run out")

    def dismiss(self) -> None:
        self._dismissed = True
        _stop(self._process)


def _started() -> "subprocess.Popen[str]":
    settings = dict.fromkeys(_THREAD_COUNTS, "1") | {"PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | settings,
        # Ctrl-C then reaches the parent alone, which ends its workers.
        start_new_session=True,
    )


def _stop(process: "subprocess.Popen[str]") -> None:
    process.kill()
    process.wait()
    for stream in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            stream.close()


def _serve() -> None:
    # Whatever a solver prints must not get among the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    with suppress(BrokenPipeError), answers:
        for line in sys.stdin:
            print(json.dumps(decide_point(json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    _serve()
