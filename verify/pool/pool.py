"""Several workers, side by side."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Self, TypeVar

from verify.pool.worker import Worker

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool:
    """However its `with` block ends, no worker is left."""

    def __init__(self) -> None:
        self.workers = [Worker()]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self.workers:
            worker.dismiss()

    def each(
        self, task: Callable[[Worker, Item], Outcome], items: Iterable[Item], at_once: int
    ) -> Iterator[tuple[Item, Outcome]]:
        """Each item with `task(worker, item)`, as they finish."""
        waiting = deque(items)
        self.workers += [Worker() for _ in range(len(self.workers), min(at_once, len(waiting)))]
        running: dict[Future[Outcome], tuple[Worker, Item]] = {}
        # A thread only waits for its worker.
        threads = ThreadPoolExecutor(len(self.workers))

        def hand_out(worker: Worker) -> None:
            if waiting:
                item = waiting.popleft()
                running[threads.submit(task, worker, item)] = worker, item
            else:
                worker.stop()

        try:
            for worker in self.workers:
                hand_out(worker)
            while running:
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    worker, item = running.pop(future)
                    hand_out(worker)
                    yield item, future.result()
        finally:
            threads.shutdown(wait=False)
