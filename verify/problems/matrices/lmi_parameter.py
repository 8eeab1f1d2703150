"""An LMI with a parameter: where its feasibility ends, and whether it holds over a range."""

import inspect
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from os import PathLike
from typing import Any

import numpy as np
import sympy as sp
from flint import fmpq

from verify.atomic import write_json
from verify.checker.balls import working_precision
from verify.checker.enclosure import Enclosure, Source, as_certified, fraction
from verify.checker.errors import BadInput
from verify.checker.numbers import number_text
from verify.formats.exact import exact_number
from verify.outline import labelled, negated
from verify.problems.matrices.lmi import MAX_OPTIMUM_DIGITS, backed, lmi, qualified
from verify.problems.matrices.modelling.branching import (
    WatchedSymbol,
    are_alike,
    sample,
    telling_values,
)
from verify.problems.matrices.modelling.constants import rounded_floats
from verify.problems.matrices.modelling.data import PARAMETER, Parameter
from verify.problems.matrices.modelling.model import Model, domain_of
from verify.result import Result, Verdict, outline_of, stating, undecided
from verify.search.bisection import short_decimal
from verify.search.ladder import certify
from verify.search.matrices.lmi.real.cover import Cover

Build = Callable[[Any], Any]

_ROUNDED = "this is with a rounded"


@dataclass(frozen=True)
class LimitResult(Result):
    def save_certificate(
        self, path: str | PathLike[str], fails: str | PathLike[str] | None = None
    ) -> None:
        """`path` gets the certificate of the feasible end, and `fails` that of the other."""
        if fails is not None and os.path.realpath(fails) == os.path.realpath(path):
            raise BadInput("the two ends need two different files")
        super().save_certificate(path)
        if fails is not None:
            write_json(fails, self.certificates[1])


def lmi_limit(
    build: Build, holds: Any, fails: Any, *, strict: Any = False, digits: int = 5
) -> LimitResult:
    """Bracket a value of the parameter at which the LMI `build(h)` stops being feasible.

    `build` gets a sympy Rational. The LMI must be feasible at `holds` and infeasible at `fails`;
    either may be the larger. `values["limit"]` has a relative width of 10^-digits, with a
    certificate for each end, the feasible one first. Nothing is claimed of any other value.
    `strict` is as for `lmi`, or a function that gives that from what `build` returned.
    """
    if type(digits) is not int or not 1 <= digits <= MAX_OPTIMUM_DIGITS:
        raise BadInput(f"digits must be a whole number from 1 to {MAX_OPTIMUM_DIGITS}")
    name = _parameter_name(build)
    # A starting value need not be kept to the last bit.
    good, bad = (
        exact_number(repr(float(x)) if isinstance(x, float) else x, where)
        for x, where in ((holds, "holds"), (fails, "fails"))
    )
    if good == bad:
        raise BadInput("holds and fails must be two different values")
    with _progress() as show:
        proof, refutation = _decided(build, good, strict), _decided(build, bad, strict)
        for result, at, wanted in ((proof, good, "proved"), (refutation, bad, "refuted")):
            if result.verdict != wanted:
                reason = f"the LMI must be {wanted} at the start {_at(name, at)}, and there it is"
                wrong = undecided(f"{reason} {result.verdict}: {result.reason}")
                said = f"at {_at(name, at)}, {result.statement}"
                return LimitResult(**vars(replace(wrong, statement=said)))
        # A limit of 0 has no digits, so in the end the accuracy is absolute.
        least, notes = min(abs(bad - good), fmpq(1)) / 10 ** (2 * digits), []
        while abs(bad - good) > max(min(abs(good), abs(bad)) / 10**digits, least):
            show(f"feasible at {_at(name, good)}, infeasible at {_at(name, bad)}")
            for tenths in (5, 3, 7, 1, 9):
                at = _short(good + (bad - good) * tenths / 10, abs(bad - good) / 20)
                if (result := _decided(build, at, strict)).proved:
                    good, proof = at, result
                elif result.refuted:
                    bad, refutation = at, result
                else:
                    continue
                break
            else:
                notes.append(
                    "the bracket is wider than was asked for: inside, the LMI is undecided"
                )
                break
    return LimitResult(**vars(_bracket(name, (good, proof), (bad, refutation)).noting(*notes)))


def _bracket(name: str, holding: tuple[fmpq, Result], failing: tuple[fmpq, Result]) -> Result:
    (good, proof), (bad, refutation) = holding, failing
    before, after = f"at {_at(name, good)}", f"at {_at(name, bad)}"
    reason = f"the LMI is feasible {before} and infeasible {after}"
    remarks = [side.reason.partition(_ROUNDED)[2] for side in (proof, refutation)]
    rounding = f"; {_ROUNDED}{max(remarks, key=len)}" if any(remarks) else ""
    own = [qualified(proof, f"the LMI {before}"), qualified(refutation, f"the LMI {after}")]
    borrowed = {id(each): each for side in own for each in side.certificates[1:]}
    certificates = (*(side.certificates[0] for side in own), *borrowed.values())
    sources = [Source(reason + rounding, certificate) for certificate in certificates]
    result = Result(
        Verdict.PROVED,
        f"{reason}; nothing is claimed between or beyond{rounding}",
        {"limit": as_certified(Enclosure(*sorted([good, bad])), "limit", sources)},
        {"holds": number_text(good), "fails": number_text(bad)},
        tuple(dict.fromkeys([*proof.notes, *refutation.notes])),
        certificates,
        _certified_as=Verdict.PROVED,
        _borrowed=len(borrowed),
    )
    lines = labelled(before, outline_of(proof)) + labelled(after, negated(outline_of(refutation)))
    return stating(result, lines)


def lmi_range(build: Build, low: Any, high: Any, *, strict: Any = False) -> Result:
    """Prove the LMI `build(h)` feasible for every h from `low` to `high`, or find an h that fails.

    `build` gets a sympy symbol, which enters cvxpy through `verify.exact`. The feasible point may
    differ from one h to another. A value that fails is in `values["fails"]`.
    """
    ends, name = (exact_number(low, "low"), exact_number(high, "high")), _parameter_name(build)
    if ends[0] > ends[1]:
        raise BadInput("low must not be above high")
    result = _over_range(build, Parameter(WatchedSymbol(name, real=True), *ends), strict)
    if rounded := rounded_floats([end for end in (low, high) if isinstance(end, float)]):
        advice = f'for that decimal, write "{rounded[0]}"'
        return qualified(result, f"the range ends at the float nearest to {rounded[0]}: {advice}")
    return result


def _over_range(build: Build, parameter: Parameter, strict: Any) -> Result:
    name, model = parameter.symbol.name, _symbolic_model(build, parameter, strict)
    families = model.data.families(model.lmi.blocks)
    statement, said = model.data.statement(model.lmi, families), model.restated()
    cover = Cover(families, model.data.constants, len(model.lmi.objective))
    with _progress() as show, working_precision(model.data.precision), np.errstate(all="ignore"):
        for suspect in cover.suspects():
            show(f"{cover.share():.1%} of the range is covered")
            if suspect is not None and (found := _decided(build, suspect, strict)).refuted:
                found = qualified(found, f"that is at {_at(name, suspect)}")
                sources = [Source(found.reason, each) for each in found.certificates]
                fails = as_certified(Enclosure(suspect, suspect), "fails", sources)
                return replace(found, values={"fails": fails}, statement=said)
    if cover.left:
        near = _at(name, cover.left[0][0])
        result = undecided(
            f"no value was shown to fail, but the range is not covered near {near}, where the LMI "
            "may be on the edge of feasibility; try a range that stays clear of it"
        )
    else:
        bits = [model.data.precision]
        result = certify(
            "real_lmi",
            statement,
            lambda _: [cover.witness()],
            precisions=bits,
            notes=model.remarks(),
        )
    result = backed(replace(result, statement=said), model)
    return qualified(result, model.rounding) if model.rounding else result


def _symbolic_model(build: Build, parameter: Parameter, strict: Any) -> Model:
    token, name = PARAMETER.set(parameter), parameter.symbol.name
    try:
        try:
            problem = build(parameter.symbol)
        except TypeError as error:
            raise BadInput(
                f"build fails on the symbol {name} ({error}): compute with sympy, do not branch on "
                f"{name}, and pass each expression in it through verify.exact"
            ) from error
        chosen = strict(problem) if callable(strict) else strict
        model = Model(problem, chosen, with_objective=False, domain=domain_of(problem))
    finally:
        PARAMETER.reset(token)
    # These come first, since a further call of build may change a cvxpy parameter's value.
    samples = {}
    for at in telling_values(parameter):
        with _naming(name, at):
            samples[at] = sample(problem, chosen, model.data.typical(at))
    for at, expected in samples.items():
        with _naming(name, at):
            if not are_alike(expected, sample(*_built(build, at, strict))):
                raise BadInput(
                    f"build returns another LMI than it does for the symbol {name}: it must not "
                    f"branch on {name}, or use the .value of a constant. Decide each case by itself"
                )
    return model


def _decided(build: Build, at: fmpq, strict: Any) -> Result:
    with _naming(_parameter_name(build), at):
        problem, chosen = _built(build, at, strict)
        return lmi(problem, strict=chosen, digits=0)


def _built(build: Build, at: fmpq, strict: Any) -> tuple[Any, Any]:
    """The problem, and what is strict in it."""
    problem = build(sp.Rational(int(at.p), int(at.q)))
    return problem, strict(problem) if callable(strict) else strict


@contextmanager
def _naming(name: str, at: fmpq) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise BadInput(f"at {_at(name, at)}: {error}") from None


def _parameter_name(build: Build) -> str:
    if not callable(build):
        raise BadInput("build must be a function that takes the parameter and returns the LMI")
    with suppress(ValueError, StopIteration):
        return next(iter(inspect.signature(build).parameters))
    return "h"


def _at(name: str, number: fmpq) -> str:
    return f"{name} = {number_text(number)}"


def _short(number: fmpq, tolerance: fmpq) -> fmpq:
    short: Fraction = short_decimal(fraction(number), fraction(tolerance))
    return fmpq(short.numerator, short.denominator)


@contextmanager
def _progress() -> Iterator[Callable[[str], None]]:
    """One line on a terminal, which is gone at the end."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console

    with Console(stderr=True).status("deciding the LMI") as status:
        yield status.update
