import json
import math
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import verify
from tests.certificates import SAMPLES, sample
from verify import BadInput
from verify.formats.bounded_check import Limits


def huge_design():
    """A few kilobytes that ask for a matrix of order 2,500."""
    certificate = sample("design-existence")
    certificate["statement"]["modes"] = 2500
    certificate["witness"]["against_square"] = [["1"]] * 2500
    return certificate


def test_a_small_certificate_cannot_hold_the_command(cli, tmp_path):
    slow = sample("held_loop-diverges") | {"precision": 65536}
    slow["witness"]["kept_modes"] = 2500
    (tmp_path / "a.json").write_text(json.dumps(slow))
    (tmp_path / "b.json").write_text(json.dumps(sample("gain-parity")))
    outcome = cli("check", tmp_path, "--json")
    assert outcome.status == 2
    assert [each["verdict"] for each in outcome.json["certificates"]] == ["error", "proved"]
    assert "a.json: checking it went past the time limit of 1 s" in outcome.err
    assert "--time-limit" in outcome.err


def test_the_time_limit_is_the_callers_to_set(cli):
    file = SAMPLES / "held_loop-diverges.json"
    with pytest.raises(BadInput, match=r"time limit of 0\.001 s"):
        verify.check(file, time_limit=0.001)
    assert cli("check", file, "--time-limit", 0.001).status == 2
    assert cli("check", file, "--time-limit", "inf").status == 0
    assert verify.check(file, time_limit=100).refuted


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to its memory")
def test_memory_is_bounded(cli, tmp_path):
    with pytest.raises(BadInput, match=r"memory limit of 40\d MB"):
        verify.check(huge_design(), time_limit=100)
    (tmp_path / "huge.json").write_text(json.dumps(huge_design()))
    outcome = cli("check", tmp_path, "--memory-limit", 90, "--time-limit", 100)
    assert (outcome.status, "memory limit of 90 MB" in outcome.err) == (2, True)


def test_a_large_matrix_of_too_many_rows_is_refused_unparsed(tmp_path):
    rows = json.dumps([["1"] * 200] * 2501)
    (tmp_path / "tall.json").write_text(rows + " and no JSON")
    with pytest.raises(BadInput, match="past the limit of 2500 rows"):
        verify.check(tmp_path / "tall.json")


def test_the_default_limits_grow_with_the_size_as_the_manual_says():
    assert Limits().for_size(10) == pytest.approx((1, 400), rel=0.01)
    assert Limits().for_size(10**6) == pytest.approx((32, 500), rel=0.02)


@pytest.mark.parametrize("limit", [0, -1, math.nan, "5"])
@pytest.mark.parametrize("name", ["time_limit", "memory_limit"])
def test_a_senseless_limit_is_refused(name, limit):
    with pytest.raises(BadInput, match="above 0"):
        verify.check(sample("gain-parity"), **{name: limit})


def test_what_is_not_json_is_refused():
    with pytest.raises(BadInput, match="plain JSON"):
        verify.check(sample("gain-parity") | {"witness": object()})


def test_threads_do_not_get_each_others_answers():
    names = ["gain-parity", "definite-vector"] * 4
    with ThreadPoolExecutor(2) as threads:
        found = threads.map(lambda name: verify.check(sample(name)).verdict, names)
        assert list(found) == ["proved", "refuted"] * 4


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="makes a pipe")
def test_a_pipe_in_a_folder_is_not_waited_for(cli, tmp_path):
    os.mkfifo(tmp_path / "pipe.json")
    outcome = cli("check", tmp_path)
    assert (outcome.status, "is a pipe" in outcome.err) == (2, True)
