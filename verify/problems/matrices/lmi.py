"""Is a linear matrix inequality feasible, and where does its optimum lie?"""

import gc
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import fmpq

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import BadInput
from verify.checker.fields import Fields
from verify.checker.matrices.lmi import restate
from verify.checker.numbers import number_text
from verify.formats.exact import exact_number
from verify.formats.lmi import MAX_COEFFICIENTS, Lmi
from verify.formats.lmi_files import read_lmi
from verify.result import Result, undecided
from verify.search.convert import SearchFailed
from verify.search.ladder import PRECISIONS, certify
from verify.search.matrices.lmi.budget import Budget

if TYPE_CHECKING:
    from verify.problems.matrices.modelling.model import Model

_REAL_ADVICE = (
    "with irrational data one rational point must do, so no equality may hold them, the LMI must "
    "hold with some room, and enclosures must be narrow"
)
MAX_OPTIMUM_DIGITS = 50
MAX_EFFORT = 16
_PRECISIONS = (*PRECISIONS, 4096)


@dataclass(frozen=True)
class LmiResult(Result):
    """If it is proved, `point` has the exact witness in Fractions, by cvxpy variable or as "x"."""

    point: Mapping[Any, Any] = field(default_factory=dict, repr=False)


def lmi(
    problem: Any, *, strict: Any = False, digits: int = 7, point: Any = None, effort: int = 1
) -> LmiResult:
    """Decide whether some x has F0 + x1 F1 + ... + xm Fm >= 0, and enclose the optimum.

    problem: a cvxpy Problem, a list of cvxpy constraints, or the path of an SDPA or SeDuMi file.
    strict: True makes every inequality strict; or give the constraints and variables that are.
    digits: the relative accuracy at which the bounds aim; 0 stops at the first feasible point.
    point: judge this point alone. True takes the values that a solver left in the variables; or
        give a mapping by variable, or for a file a sequence.
    effort: multiplies the number of steps that the search may take.
    """
    if type(digits) is not int or not 0 <= digits <= MAX_OPTIMUM_DIGITS:
        raise BadInput(f"digits must be a whole number from 0 to {MAX_OPTIMUM_DIGITS}")
    if type(effort) is not int or not 1 <= effort <= MAX_EFFORT:
        raise BadInput(f"effort must be a whole number from 1 to {MAX_EFFORT}")
    with _without_collection():
        return _lmi(problem, strict, digits, point, Budget(effort))


@contextmanager
def _without_collection() -> Iterator[None]:
    """Each term is a tuple, and looking among them for cycles would take a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _lmi(problem: Any, strict: Any, digits: int, point: Any, budget: Budget) -> LmiResult:
    judging = point is not None and point is not False
    if isinstance(problem, str | PathLike):
        system, (reading, *notes) = _read(problem, strict)
        given = _listed_point(point, len(system.objective) - 1) if judging else None
        result, x = _decide(system, digits, given, [reading], budget)
        result = result.noting(*notes)
        values = {"x": np.array([fraction(entry) for entry in x[1:]])} if x else {}
        return LmiResult(**vars(result), point=values)
    return _from_cvxpy(problem, strict, digits, point if judging else None, budget)


def _from_cvxpy(problem: Any, strict: Any, digits: int, point: Any, budget: Budget) -> LmiResult:
    from verify.problems.matrices.modelling.model import Model, UnsupportedObjective, domain_of

    try:
        return _from_model(Model(problem, strict), digits, point, budget)
    except UnsupportedObjective as error:
        remark = f"the objective is not bounded here, since {str(error).rsplit(';', 1)[0]}"
    # Only a verdict that holds both with and without the objective's domain is given.
    domain = domain_of(problem)
    result = _from_model(
        Model(problem, strict, with_objective=False, domain=domain), 0, point, budget
    )
    if domain and not result.proved:
        result = _from_model(Model(problem, strict, with_objective=False), 0, point, budget)
        if result.proved:
            reason = "the constraints can be met, but were not met inside the objective's domain"
            return LmiResult(**vars(replace(undecided(reason), statement=result.statement)))
    return result.noting(remark)


def _from_model(model: "Model", digits: int, point: Any, budget: Budget) -> LmiResult:
    from verify.search.matrices.lmi.pencil import scalar_block

    for warning in model.warnings:
        warnings.warn(warning, stacklevel=6)
    given = None if point is None else model.unknowns.point(point)
    is_real = bool(model.data.atoms)
    remarks = [model.rounding] if model.rounding else []
    if given and (is_real or len(given) < len(model.lmi.objective)):
        forms = ({k: fmpq(1)} | ({0: -x} if x else {}) for k, x in enumerate(given) if k)
        model.lmi.blocks.extend(scalar_block("=", form) for form in forms)
        given = None
        remarks.insert(0, "this is of the given point alone, at which equalities hold the unknowns")
    if is_real:
        result, x = _decide_real(model, digits, budget)
    else:
        result, x = _decide(model.lmi, digits, given, model.remarks(), budget)
    for remark in remarks:
        result = qualified(result, remark)
    if not model.has_objective:
        result = replace(result, values={})
    if block := result.facts.get("block"):
        result = result.noting(f"block {block} comes from {model.origins[block - 1]}")
    return LmiResult(**vars(result), point=model.unknowns.values(x) if x else {})


def _decide_real(model: "Model", digits: int, budget: Budget) -> tuple[Result, list[fmpq] | None]:
    from verify.search.matrices.lmi.real.witness import witnesses

    data, notes = model.data, model.remarks()
    families = data.families(model.lmi.blocks)
    statement = data.statement(model.lmi, families)

    def attempt(bits: int) -> Result:
        def propose(_: int) -> Iterator[Json]:
            return witnesses(model.lmi, families, data.constants.values(), digits, bits, budget)

        precisions = [max(data.precision, 4 * bits)]
        return certify(
            "real_lmi", statement, propose, precisions=precisions, notes=notes, advice=_REAL_ADVICE
        )

    data.typical()  # refuses a constant that has no value
    result = attempt(64 + 4 * digits)
    if not (result.proved or result.refuted or "found neither" in result.reason):
        result = attempt(400)
    result = backed(replace(result, statement=result.statement or model.restated()), model)
    result = _with_shortfall(result, digits, budget)
    if not result.proved:
        return result, None
    x = [exact_number(entry, "x") for entry in result.certificates[0]["witness"]["point"]]
    return result, [fmpq(1), *x]


def qualified(result: Result, remark: str) -> Result:
    """What changes the verdict's meaning stands in its reason, and stays with its certificate."""
    # In place, since the result's enclosures refer to this very certificate.
    for certificate in result.certificates[:1]:
        certificate["notes"] = [*certificate.get("notes", ()), remark]
    return replace(result, reason=f"{result.reason}; {remark}")


def backed(result: Result, model: "Model") -> Result:
    """With the certificates of the enclosures that are its data."""
    borrowed = tuple(model.data.backing.values()) if result.certificates else ()
    return replace(result, certificates=result.certificates + borrowed, _borrowed=len(borrowed))


def _read(path: str | PathLike[str], strict: Any) -> tuple[Lmi, list[str]]:
    if not isinstance(strict, bool):
        raise BadInput("for a file, strict must be True or False")
    system, notes = read_lmi(path)
    blocks = [
        replace(block, relation=">") if strict and block.relation == ">=" else block
        for block in system.blocks
    ]
    return replace(system, blocks=blocks), notes


def _listed_point(point: Any, count: int) -> list[fmpq]:
    point = point.get("x") if isinstance(point, Mapping) else point
    if isinstance(point, str) or not np.iterable(point) or len(entries := list(point)) != count:
        raise BadInput(f"the point must be a sequence of {count} numbers")
    return [fmpq(1), *(exact_number(entry, "an entry of the point") for entry in entries)]


def _decide(
    system: Lmi, digits: int, given: list[fmpq] | None, notes: Sequence[str], budget: Budget
) -> tuple[Result, list[fmpq] | None]:
    """The result, and the feasible point if there is one."""
    statement = system.statement()
    if given is not None:
        statement["point"] = list(map(number_text, given[1:]))
    result, x = _searched(system, statement, digits, given, notes, budget)
    result = _with_shortfall(result, digits if given is None else 0, budget)
    said = result.statement or restate(
        Fields(statement, ""), [{"": b} for b in system.blocks], (given or [])[1:]
    )
    return replace(result, statement=said), x


def _searched(
    system: Lmi,
    statement: Json,
    digits: int,
    given: list[fmpq] | None,
    notes: Sequence[str],
    budget: Budget,
) -> tuple[Result, list[fmpq] | None]:
    # A bad file is refused without loading the search.
    from verify.search.matrices.lmi.optimum import Bounds
    from verify.search.matrices.lmi.stages import best_found
    from verify.search.matrices.lmi.witness import judgement_of, witness_of

    if given is not None:
        x = given
    else:
        try:
            with working_precision(PRECISIONS[0]), np.errstate(all="ignore"):
                found = best_found(system, digits, budget)
        except (SearchFailed, np.linalg.LinAlgError, ZeroDivisionError) as error:
            return undecided(f"the search gave up: {error}").noting(*notes), None
        x = found.point if isinstance(found, Bounds) else []

    def propose(_: int) -> Iterator[Json]:
        yield judgement_of(system.blocks, x) if given else witness_of(system.blocks, found)
        if not given and isinstance(found, Bounds) and (found.signs or found.dual_signs):
            yield witness_of(system.blocks, replace(found, signs=None, dual_signs=None))

    try:
        result = certify("lmi", statement, propose, precisions=_PRECISIONS, notes=notes)
    except BadInput as error:
        result = undecided(f"the certificate would be past a limit: {error}").noting(*notes)
    return result, x if result.proved else None


def _with_shortfall(result: Result, digits: int, budget: Budget) -> Result:
    """Say if the answer is less than was asked for, and what may give more."""
    wide = result.proved and digits and _is_wide(result.values["objective"], digits)
    if (result.proved and not wide) or result.refuted:
        return result
    reasons = ["the optimum is enclosed less tightly than was asked for"] if wide else []
    if budget.too_large:
        reasons.append(
            f"the search goes beyond double precision only up to {MAX_COEFFICIENTS} unknowns x "
            "matrix entries, and no option raises that"
        )
    if budget.ran_out and budget.effort < MAX_EFFORT:
        more = min(4 * budget.effort, MAX_EFFORT)
        reasons.append(f"the search used up its steps: effort={more} (--effort {more}) allows more")
    elif budget.ran_out:
        reasons.append("the search used up its steps, at the greatest effort")
    elif wide and not budget.too_large:
        reasons.append("the search had steps to spare, so more effort is unlikely to help")
    if wide:
        reasons.append(
            "if the unknowns grow without bound towards the optimum, bounding them gives a problem "
            "that is easier to enclose"
        )
    return result.noting("; ".join(reasons)) if reasons else result


def _is_wide(bounds: Enclosure, digits: int) -> bool:
    lower, upper = bounds.lower, bounds.upper
    if isinstance(lower, float) or isinstance(upper, float):
        return lower != upper
    return (upper - lower) * 10**digits > max(Fraction(1, 10**digits), abs(lower), abs(upper))
