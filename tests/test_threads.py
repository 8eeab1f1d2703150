import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import cvxpy as cp
import pytest
import scipy.linalg  # noqa: F401 (its BLAS is counted too)
from threadpoolctl import threadpool_info, threadpool_limits

import verify
from verify.search import ladder
from verify.threads import one_thread


def most_threads():
    return max(each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas")


@pytest.fixture
def three_threads():
    with threadpool_limits(3):
        yield


def refuted_design():
    return verify.design(q="0.1", sigma="0.2", modes=2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: verify.definite([[1]]),
        lambda: verify.riccati([[1]], [[1]], [[1]]),
        lambda: verify.controller(([-7], [1, 6]), q=3, sigma=0),
        lambda: refuted_design().remedies(),
    ],
)
def test_a_call_has_one_thread_and_puts_the_callers_back(three_threads, monkeypatch, call):
    seen, issue = set(), ladder.issue_certificate

    def watched(*arguments):
        seen.add(most_threads())
        return issue(*arguments)

    monkeypatch.setattr(ladder, "issue_certificate", watched)
    call()
    assert (seen, most_threads()) == ({1}, 3)


def test_a_refusal_puts_them_back_too(three_threads):
    with pytest.raises(verify.BadInput):
        verify.definite([[1, 2]])
    assert most_threads() == 3


def test_calls_from_several_threads_each_have_one_and_leave_the_setting():
    @one_thread()
    def call(_):
        time.sleep(0.005)
        return most_threads()

    before = most_threads()
    with ThreadPoolExecutor(3) as threads:
        seen = set(threads.map(call, range(9)))
    assert (seen, most_threads()) == ({1}, before)


def test_a_command_has_one_thread_whatever_the_environment_asks():
    script = (
        "import atexit, threadpoolctl, verify.cli.main as cli\n"
        "libraries = threadpoolctl.threadpool_info\n"
        "atexit.register(lambda: print({each['num_threads'] for each in libraries()}))\n"
        "cli.main()"
    )
    command = [sys.executable, "-c", script, "gamma", "--q=0", "--sigma=0", "--modes=1"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    output = subprocess.run(command, env=environment, capture_output=True, text=True).stdout
    assert output.splitlines()[-1] == "{1}"


def test_a_public_function_can_still_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(verify.design)) is verify.design


def test_a_warning_still_points_at_the_callers_line():
    with pytest.warns(UserWarning) as warnings:
        verify.lmi([cp.Variable((2, 2), symmetric=True) >> 1])
    assert __file__ in {warning.filename for warning in warnings}
