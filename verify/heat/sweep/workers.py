"""Deciding a sweep's points side by side: in processes, as FLINT's precision is global."""

from collections.abc import Generator

from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.pool.pool import Pool, usable_cores
from verify.pool.worker import Lost, Worker
from verify.threads import one_thread

# A statement, and what became of it.
Outcomes = Generator[tuple[Json, Json], None, None]


def decide_point(statement: Json) -> Json:
    from verify.heat.design.conditions import decide_conditions

    try:
        with one_thread():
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
    with Pool() as pool:
        yield from pool.each(_asked, statements, workers or usable_cores())


def _asked(worker: Worker, statement: Json) -> Json:
    try:
        return worker.call(decide_point, statement)
    except Lost as lost:
        return fault(f"{lost}; memory may have run out")
