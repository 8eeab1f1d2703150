"""Mutation testing of the checker: `python -m tests.soundness.mutate [MODULE...]`.

A MODULE is a file or a folder of the checker: `riccati`, `proofs/facts` or
`symbolic`. If all are in one room, only that room's tests are collected.

Each mutant runs in a fork of one pytest session, against the tests that reach its line, quickest
first. Starting Python anew for each, as the general tools do, would take hours. A survivor must be
explained in harmless.toml.
"""

import ast
import gc
import inspect
import json
import multiprocessing
import os
import resource
import signal
import sys
import time
import tomllib
from collections import Counter, defaultdict
from functools import reduce
from importlib import import_module
from pathlib import Path
from types import CodeType
from unittest import mock

import hypothesis
import pytest
from _pytest.runner import runtestprotocol
from threadpoolctl import threadpool_limits

from tests.soundness.mutants import mutants

ROOT = Path(__file__).parents[2]
CHECKER = ROOT / "verify" / "checker"
EXPLAINED = tomllib.loads(Path(__file__).with_name("harmless.toml").read_text())["survivors"]
HARMLESS = {mutant for group in EXPLAINED for mutant in group["mutants"]}
# Beyond this, the slower tests that reach a line are left out, and the mutant counts as alive.
SECONDS_A_MUTANT = 20
STATE = {}


def passes(item):
    given = item.callspec.params if hasattr(item, "callspec") else {}
    if set(item.fixturenames) != set(given) or {x.name for x in item.iter_markers()} - {
        "parametrize"
    }:
        return not any(report.failed for report in runtestprotocol(item, log=False))
    # pytest's own work on a test, and on a failure, takes longer than most of these tests.
    try:
        item.obj(**given)
    except (Exception, pytest.fail.Exception):
        return False
    return True


def forked(work):
    """What `work` returns, run in a child; None if the child dies."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            with os.fdopen(writing, "w") as pipe:
                json.dump(work(), pipe)
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        text = pipe.read()
    os.waitpid(child, 0)
    return json.loads(text) if text else None


def reach(at):
    """The lines of the checker that a test runs, and its time. It must pass unmutated."""
    lines, prefix = set(), str(CHECKER)

    def trace(frame, event, _):
        if not frame.f_code.co_filename.startswith(prefix):
            return None
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return trace

    def work():
        start = time.process_time()
        sys.settrace(trace)
        passed = passes(STATE["items"][at])
        sys.settrace(None)
        return passed and (time.process_time() - start, sorted(lines))

    return forked(work)


def install(path, tree, mutant):
    code = compile(mutant.applied_to(tree), str(path), "exec")
    for name in mutant.function.split("."):
        code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
    module = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    function = reduce(inspect.getattr_static, mutant.function.split("."), module)
    function = getattr(function, "fget", getattr(function, "func", function))
    function = inspect.unwrap(function)
    function.__code__ = code.replace(co_freevars=function.__code__.co_freevars)


def survives(number):
    path, tree, mutant = STATE["mutants"][number]
    tests = set().union(*(STATE["reached"][str(path), line] for line in mutant.lines))

    def work():
        resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))
        try:
            install(path, tree, mutant)
        except Exception:  # no test has noticed anything
            return True
        # The module's own tests are the likeliest to notice.
        own = {at for at in tests if path.stem.split("_")[0] in STATE["items"][at].path.name}
        start = time.process_time()
        for at in sorted(tests, key=lambda at: STATE["seconds"][at] / (10 if at in own else 1)):
            if at in own or time.process_time() - start < SECONDS_A_MUTANT:
                signal.alarm(30 + int(10 * STATE["seconds"][at]))
                if not passes(STATE["items"][at]):
                    return False
        return True

    return number, bool(forked(work))


def place(path):
    return path.relative_to(CHECKER).with_suffix("").parts


def chosen(modules):
    paths = sorted(CHECKER.rglob("*.py"))
    named = {x: [p for p in paths if f"/{x}/" in f"/{'/'.join(place(p))}/"] for x in modules}
    if unknown := [module for module, found in named.items() if not found]:
        sys.exit(f"the checker has no module {unknown[0]}")
    return sorted(set().union(*named.values())) or paths


def tests_of(paths):
    rooms = {ROOT / "tests" / "checker" / place(path)[0] for path in paths}
    return rooms.pop() if len(rooms) == 1 and min(rooms).is_dir() else ROOT / "tests" / "checker"


def describe(path, mutant):
    """Below a room, a module is named with its folder: those names repeat."""
    module = ".".join(place(path)[1:]) or path.stem
    return f"{module}.{mutant.function}: {mutant.before[:90]} -> {mutant.after[:90]}"


class Campaign:
    def __init__(self, modules):
        self.paths = chosen(modules)
        self.unexplained = 0

    def pytest_sessionstart(self):
        hypothesis.settings.register_profile(
            "mutants", hypothesis.settings.get_profile("seeded"), phases=["explicit", "generate"]
        )
        hypothesis.settings.load_profile("mutants")

    def pytest_runtestloop(self, session):
        import verify

        for name in verify.__all__:
            getattr(verify, name)
        trees = {path: ast.parse(path.read_text()) for path in self.paths}
        STATE["items"], STATE["reached"], STATE["seconds"] = session.items, defaultdict(set), {}
        STATE["mutants"] = [(p, tree, m) for p, tree in trees.items() for m in mutants(tree)]
        # A collection of garbage in a fork would copy every page of the session.
        gc.freeze()
        with multiprocessing.get_context("fork").Pool() as pool:
            for at, found in enumerate(pool.map(reach, range(len(session.items)), chunksize=4)):
                if not found:
                    pytest.exit(f"{session.items[at].nodeid} fails with no mutation", 1)
                STATE["seconds"][at] = found[0]
                for file, line in found[1]:
                    STATE["reached"][file, line].add(at)
        counts = Counter()
        with multiprocessing.get_context("fork").Pool() as pool:
            for number, alive in pool.imap(survives, range(len(STATE["mutants"]))):
                path, _, mutant = STATE["mutants"][number]
                explained = describe(path, mutant) in HARMLESS
                counts["killed" if not alive else "harmless" if explained else "unexplained"] += 1
                if alive and not explained:
                    print(f"line {mutant.lines[0]} of {describe(path, mutant)}", flush=True)
        print(f"\n{counts.total()} mutants: {dict(counts)}")
        self.unexplained = counts["unexplained"]
        return True


if __name__ == "__main__":
    campaign = Campaign(sys.argv[1:])
    # The trial of `verify.check` runs in another process, where no mutant is installed.
    with threadpool_limits(1), mock.patch("verify.formats.certificates.bounded_check"):
        folders = [str(tests_of(campaign.paths)), "-q", "--tb=no", "--disable-warnings"]
        status = pytest.main(folders, plugins=[campaign])
    sys.exit(1 if status or campaign.unexplained else 0)
