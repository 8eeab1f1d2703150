"""The conditions of Theorems 1 and 2 over a grid, each point with its own certificate."""

from collections.abc import Callable
from contextlib import closing, suppress
from os import PathLike
from pathlib import Path

from verify.checker.certificate import Json
from verify.checker.errors import BadInput, NotProved
from verify.formats.bounded_check import Limits
from verify.formats.certificates import checked_summary
from verify.formats.exact import Number
from verify.heat.statement import exact_text, rod_statement, whole_number
from verify.heat.sweep.cluster import on_cluster
from verify.heat.sweep.grid import Axis, grid_statements
from verify.heat.sweep.journal import Journal
from verify.heat.sweep.regions import AXES, Point, Sweep
from verify.heat.sweep.workers import Outcomes, fault, on_local_cores

__all__ = ["Sweep", "sweep"]


def sweep(
    *,
    q: Axis,
    sigma: Axis,
    modes: Axis,
    sampling: Axis | None = None,
    gain: str = "harmonic",
    decay: Number = 0,
    plant_q: Number | None = None,
    length: Number = "pi",
    diffusivity: Number = 1,
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Sweep:
    """Decide the conditions of `design` at every combination of q, sigma, modes and sampling.

    An axis is a number, a sequence, or text such as "0.1,0.2" or "0:0.5:11" (first, last, count).
    The folder `out` gets the table, the plot and the certificates, and a later call with it
    resumes. The work runs in `workers` processes (one a core), or on a Dask `scheduler`.
    `progress(done, total)` is called after each point.
    """
    if workers is not None and (scheduler is not None or whole_number(workers, "workers") < 1):
        raise BadInput("workers must be at least 1, and cannot be given with a scheduler")
    options = {"gain": gain} | rod_statement(length, diffusivity, decay)
    if plant_q is not None:
        if sampling is None:
            raise BadInput("the plant's own q belongs to Theorem 2: give a sampling period too")
        options["plant_q"] = exact_text(plant_q, "plant_q")
    axes = {"q": q, "sigma": sigma, "modes": modes}
    statements = grid_statements(
        axes | ({} if sampling is None else {"sampling": sampling}), options
    )
    journal = None if out is None else Journal(Path(out), options)
    points: dict[object, Point] = {}

    def add(statement: Json, outcome: Json) -> None:
        points[_place(statement)] = _point(statement, outcome, journal)
        if progress is not None:
            progress(len(points), len(statements))

    for statement in statements:
        stored = journal and journal.recall(statement)
        if stored and "fault" not in (outcome := _rechecked(statement, stored)):
            add(statement, outcome)
    resumed = len(points)
    remaining = [statement for statement in statements if _place(statement) not in points]
    with closing(_outcomes(remaining, workers, scheduler)) as outcomes:
        for statement, outcome in outcomes:
            if journal is not None and "fault" not in outcome:
                journal.record(statement, outcome)
            add(statement, outcome)
    result = Sweep(tuple(points[_place(statement)] for statement in statements), resumed)
    if out is not None:
        result.save(out)
    return result


def _outcomes(statements: list[Json], workers: int | None, scheduler: str | None) -> Outcomes:
    if statements and scheduler is None:
        yield from on_local_cores(statements, workers)
    elif statements and scheduler is not None:
        with closing(on_cluster(statements, scheduler)) as outcomes:
            for statement, outcome in outcomes:
                yield statement, _rechecked(statement, outcome)


def _rechecked(statement: Json, outcome: Json) -> Json:
    """A verdict from a disk or from another machine is what its certificate shows here."""
    if outcome.get("verdict") in ("undecided", "inadmissible"):
        return outcome
    certificate = outcome.get("certificate")
    if isinstance(certificate, dict) and certificate.get("statement") == statement:
        with suppress(BadInput, NotProved):
            if certificate.get("kind") == ("sampling" if "sampling" in statement else "design"):
                found = checked_summary(certificate, Limits())
                return outcome | {"verdict": found["verdict"], "reason": found["reason"]}
    return fault("its certificate does not prove what it states, within the limits of a check")


def _place(statement: Json) -> object:
    return tuple(statement.get(name) for name in AXES)


def _point(statement: Json, outcome: Json, journal: Journal | None) -> Point:
    certificate = outcome.get("certificate")
    return Point(
        q=statement["q"],
        sigma=statement["sigma"],
        modes=statement["modes"],
        sampling=statement.get("sampling"),
        verdict=outcome["verdict"],
        reason=outcome["reason"],
        certificate=journal.certificate_path(statement) if certificate and journal else certificate,
    )
