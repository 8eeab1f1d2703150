import csv
import itertools
import json
import subprocess
import sys
import time
from fractions import Fraction

import pytest

import verify
from verify import BadInput
from verify.heat.sweep import cluster, workers
from verify.heat.sweep.grid import grid_statements

GRID = {"q": "0.1", "sigma": "0.03,0.19,0.2,0.9", "modes": "1:2"}
VERDICTS = ["proved"] * 2 + ["refuted", "proved"] + ["refuted"] * 2 + ["inadmissible", "refuted"]


def verdicts(result):
    return [point.verdict for point in result.points]


def test_each_point_is_certified_and_a_second_run_mends_what_is_damaged(tmp_path):
    seen = []
    first = verify.sweep(**GRID, out=tmp_path, workers=2, progress=lambda *at: seen.append(at))
    assert verdicts(first) == VERDICTS
    assert seen == [(done, 8) for done in range(1, 9)]
    for row in csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()):
        if row["verdict"] != "inadmissible":
            checked = verify.check(tmp_path / row["certificate"])
            assert checked.verdict == row["verdict"]
            assert checked.certificates[0]["statement"]["sigma"] == row["sigma"]
    assert len({line.get_marker() for line in first.figure().axes[0].lines}) == 4

    good, cut, swapped, lost = (first.points[index].certificate for index in (0, 1, 2, 4))
    cut.write_text(cut.read_text()[:100])
    swapped.write_text(good.read_text())
    lost.unlink()
    journal = tmp_path / "journal.jsonl"
    journal.write_text(journal.read_text().replace('"refuted"', '"proved"') + '{"statement": {"q')
    second = verify.sweep(**GRID, out=tmp_path, workers=1)
    assert (verdicts(second), second.resumed) == (VERDICTS, 5)
    assert all(json.loads(line) for line in journal.read_text().splitlines()[-3:])

    before = journal.read_bytes()
    with pytest.raises(BadInput, match="another folder"):
        verify.sweep(**GRID, gain="parity", out=tmp_path)
    assert journal.read_bytes() == before


def test_a_killed_sweep_resumes_with_nothing_lost(cli, tmp_path):
    arguments = ["sweep", "--q=0.1", "--sigma=0.01:0.2:60", "--modes=3", f"--out={tmp_path}"]
    journal = tmp_path / "journal.jsonl"

    def finished():
        return journal.read_text().count("\n") - 1 if journal.exists() else 0

    with subprocess.Popen([sys.executable, "-m", "verify", *arguments, "--workers=1"]) as running:
        while finished() < 3 and running.poll() is None:
            time.sleep(0.005)
        running.kill()
    kept = finished()
    found = cli(*arguments, "--workers=1", "--json")
    assert (found.status, found.json["counts"]["proved"]) == (0, 60)
    assert found.json["resumed"] >= kept >= 3


def test_sampling_is_an_axis(cli, tmp_path):
    options = ["--q=0.1", "--sigma=0.2", "--modes=3", "--sampling=0.1,0.12", "--plant-q=0.08"]
    found = cli("sweep", *options, "--workers=1", "--out", tmp_path)
    rows = [line.split() for line in found.out.splitlines()]
    assert ["0.1", "P"] in rows
    assert ["0.12", "x"] in rows


def test_a_point_whose_worker_fails_is_tried_again_by_the_next_run(cli, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(workers, "decide_point", sys.exit)
        failed = cli("sweep", "--q=0.1", "--sigma=0.2", "--modes=3", "--out", tmp_path)
    assert (failed.status, "undecided point: SystemExit" in failed.out) == (3, True)
    assert verdicts(verify.sweep(q="0.1", sigma="0.2", modes=3, out=tmp_path)) == ["proved"]


def local_cluster(**options):
    distributed = pytest.importorskip("distributed")
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    return distributed.LocalCluster(
        threads_per_worker=1, host="127.0.0.1", scheduler_port=0, **quiet, **options
    )


def test_a_dask_cluster_gives_the_same_map():
    with local_cluster(n_workers=2) as dask:
        result = verify.sweep(**GRID, scheduler=dask.scheduler_address)
        assert dask.scheduler.n_tasks == len(VERDICTS)
    assert verdicts(result) == VERDICTS
    assert verify.check(result.points[0].certificate).proved


def test_a_sweep_does_not_wait_for_ever_for_a_worker(monkeypatch, tmp_path):
    for name in ("_FIRST_WORKER_SECONDS", "_DESERTED_SECONDS"):
        monkeypatch.setattr(cluster, name, 0.5)
    monkeypatch.setattr(cluster, "_POLL_SECONDS", 0.05)
    grid = {"q": "0.1", "sigma": "0.01:0.2:100", "modes": 9, "out": tmp_path}
    with local_cluster(n_workers=1, processes=False, protocol="tcp") as dask:
        address = dask.scheduler_address

        def desert(done, _):
            if done == 1:
                time.sleep(0.5)  # some results are lost with the worker, and some never come
                dask.sync(dask.workers[0].close)

        result = verify.sweep(**grid, scheduler=address, progress=desert)
        with pytest.raises(BadInput, match="has no workers"):
            verify.sweep(**GRID, scheduler=address)
    assert all("had no worker" in p.reason for p in result.points if p.verdict != "proved")
    journal = (tmp_path / "journal.jsonl").read_text().splitlines()
    assert len(journal) - 1 == result.counts["proved"] == 1


def test_axes_are_exact_sorted_and_free_of_repeats():
    axes = {"q": [Fraction(1, 3), "1/3"], "sigma": "0.3:0:4,0.1", "modes": range(2, 3)}
    statements = grid_statements(axes, {"gain": "parity"})
    assert [tuple(each.values())[:3] for each in statements] == [
        ("1/3", sigma, 2) for sigma in ("0", "0.1", "0.2", "0.3")
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sigma": "0:0.1:1"}, "COUNT"),
        ({"sigma": "0:1"}, "COUNT"),
        ({"sigma": "0,05"}, "decimal point"),
        ({"sigma": "0.1,-0.1"}, "negative"),
        ({"sigma": []}, "no values"),
        ({"q": "nan"}, "finite"),
        ({"modes": "1.5"}, "whole"),
        ({"modes": "0:2"}, "modes"),
        ({"sampling": "0:1:2"}, "positive"),
        ({"plant_q": "0"}, "sampling period"),
        ({"gain": "best"}, "gain"),
        ({"workers": 0}, "workers"),
        ({"q": "0:1:1000", "sigma": "0:1:1000"}, "limit"),
        ({"modes": itertools.count(1)}, "limit"),
    ],
)
def test_a_bad_grid_is_refused_before_anything_is_written(tmp_path, options, cause):
    with pytest.raises(BadInput, match=cause):
        verify.sweep(**GRID | options, out=tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_a_file_that_is_not_our_journal_is_left_alone(tmp_path):
    (tmp_path / "journal.jsonl").write_text("my diary")
    with pytest.raises(BadInput, match="not the journal"):
        verify.sweep(**GRID, out=tmp_path)
    assert (tmp_path / "journal.jsonl").read_text() == "my diary"
