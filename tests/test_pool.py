import json
import os
import time

import pytest

from verify import BadInput
from verify.checker.numbers import parse_number
from verify.pool.pool import Pool
from verify.pool.worker import Lost, OutOfTime


@pytest.fixture
def worker():
    with Pool() as pool:
        yield pool.workers[0]


def test_an_error_is_passed_on_and_the_process_is_kept(worker):
    process = worker.call(os.getpid)
    with pytest.raises(BadInput, match="divides by zero"):
        worker.call(parse_number, "1/0", "it")
    with pytest.raises(Lost, match="JSONDecodeError"):
        worker.call(json.loads, "{")
    assert worker.call(os.getpid) == process != os.getpid()


def test_a_process_that_ends_costs_one_call_and_is_replaced(worker):
    with pytest.raises(Lost, match="exited with status 5"):
        worker.call(os._exit, 5)
    with pytest.raises(OutOfTime):
        worker.call(time.sleep, 10**6, seconds=0.1)
    assert worker.call(abs, -2) == 2


@pytest.mark.skipif(not hasattr(os, "fork"), reason="forks")
def test_a_fork_that_lives_on_does_not_hide_a_crash(worker):
    program = "import os, time; os._exit(3) if os.fork() else time.sleep(10**6)"
    with pytest.raises(Lost, match="status 3"):
        worker.call(exec, program, {}, seconds=60)


def test_a_pool_that_is_left_early_leaves_no_worker():
    with Pool() as pool:
        naps = pool.each(lambda worker, nap: worker.call(time.sleep, nap), [10**6, 0, 10**6], 2)
        assert next(naps) == (0, None)
    assert [worker.running for worker in pool.workers] == [False, False]
    with pytest.raises(Lost, match="dismissed"):
        pool.workers[0].call(abs, 1)
