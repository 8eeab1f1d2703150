"""True statements and their false twins: python -m tests.benchmarks.statements FILE

FILE is a script that fills `corpus.CASES`, from a module beside it, with (name, true, twin); the
last two are calls that return a result. Each call has a process of its own and ten seconds of
processor time. z3, if it is installed, gets the scalar inequalities and the same time.
"""

import importlib
import multiprocessing
import operator
import resource
import runpy
import sys
import time
from functools import partial, reduce
from importlib.util import find_spec
from pathlib import Path
from unittest.mock import DEFAULT, patch

import sympy as sp

import verify

SECONDS = 10
DOORS = ("inequality", "identity", "series", "integral", "matrix_identity", "matrix_inequality")
RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
RELATIONS |= {"==": operator.eq, "!=": operator.ne}


def timed(decide):
    def child():
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
        theirs.send((decide(), time.process_time()))

    ours, theirs = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    process.join()
    return ours.recv() if ours.poll() else ("no answer", SECONDS)


def by_us(call):
    return str(call().verdict)


def by_z3(lhs, relation, rhs, given=()):
    import z3

    solver = z3.Solver()

    def term(expr):
        if expr.is_Rational:
            return z3.Q(expr.p, expr.q)
        if expr.is_Symbol and not expr.is_integer:
            x = z3.Real(expr.name)
            solver.add(x > 0 if expr.is_positive else x >= 0 if expr.is_nonnegative else True)
            return x
        args = list(map(term, expr.args))
        if expr.is_Add or expr.is_Mul:
            return reduce(operator.add if expr.is_Add else operator.mul, args)
        if expr.is_Pow and expr.exp.is_Rational:
            root = args[0]
            if expr.exp.q > 1:
                root = z3.Real(f"root {expr.exp.q} of {expr.base}")
                solver.add(root >= 0, root**expr.exp.q == args[0])
            power = reduce(operator.mul, [root] * abs(expr.exp.p))
            return power if expr.exp > 0 else 1 / power
        if isinstance(expr, sp.Abs):
            return z3.If(args[0] >= 0, args[0], -args[0])
        if isinstance(expr, sp.Max | sp.Min):
            first = operator.ge if isinstance(expr, sp.Max) else operator.le
            return reduce(lambda a, b: z3.If(first(a, b), a, b), args)
        raise NotImplementedError

    try:
        for each in given if isinstance(given, list | tuple) else [given]:
            solver.add(RELATIONS[each.rel_op](term(each.lhs), term(each.rhs)))
        solver.add(z3.Not(RELATIONS[relation](term(sp.S(lhs)), term(sp.S(rhs)))))
    except NotImplementedError:
        return "not stated"
    return {"unsat": "proved", "sat": "refuted"}.get(str(solver.check()), "no answer")


def family(call):
    """Which function it calls; and for a scalar inequality, that call put to z3."""
    with patch.multiple(verify, **dict.fromkeys(DOORS, DEFAULT)) as spies:
        call()
    name, (args, options) = next((x, spy.call_args) for x, spy in spies.items() if spy.called)
    if name.startswith("matrix"):
        return "matrices", None
    if any(sp.S(x).atoms(sp.core.function.AppliedUndef) for x in (args[0], args[-1])):
        return "unknown functions", None
    return name, partial(by_z3, *args, **options) if name == "inequality" else None


def main(script):
    sys.path.insert(0, str(Path(script).parent))
    corpus = importlib.import_module("corpus")
    with patch.object(corpus, "tally"):
        runpy.run_path(script)
    for name in DOORS:
        getattr(verify, name)  # loaded once, and not in each process
    rows = {}
    for name, *calls in corpus.CASES:
        (group, peer), (_, twin_peer) = map(family, calls)
        answers = {group: [timed(partial(by_us, call)) for call in calls]}
        if peer and find_spec("z3"):
            answers["inequality, by z3"] = [timed(peer), timed(twin_peer)]
        for row, (true, twin) in answers.items():
            rows.setdefault(row, []).append((true, twin))
            print(f"{name:36}{row:20}{true[0]:12}{twin[0]:12}{max(true[1], twin[1]):5.1f} s")
    wrong = 0
    for row, pairs in rows.items():
        proved = sum(true[0] == "proved" for true, _ in pairs)
        refuted = sum(twin[0] == "refuted" for _, twin in pairs)
        wrong += sum(true[0] == "refuted" or twin[0] == "proved" for true, twin in pairs)
        print(f"{row}: of {len(pairs)}, {proved} proved and {refuted} twins refuted")
    print(f"{wrong} false verdicts")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
