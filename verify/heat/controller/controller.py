"""Any strictly proper linear controller, on the whole PDE."""

import warnings
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from flint import acb, fmpq

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.errors import BadInput, NotProved
from verify.checker.fields import Fields
from verify.checker.numbers import number_text
from verify.checker.rod.controller import Loop
from verify.checker.rod.gain import GAINS, residue_gain
from verify.checker.rod.model import read_positive
from verify.formats.exact import Number
from verify.heat.controller import sampled_loop
from verify.heat.controller.given_loop import QUICK_ORDER, GivenLoop
from verify.heat.controller.linear_controller import (
    Controller,
    controller_statement,
    nearby_statement,
)
from verify.heat.statement import asking, exact_text, rod_statement, whole_number
from verify.result import Result, undecided
from verify.search.convert import SearchFailed
from verify.search.ladder import certify
from verify.search.rod.controller.decay import quick_witness
from verify.search.rod.controller.margin import MOST_STATES, mode_ladder
from verify.search.rod.controller.model import Model
from verify.search.rod.controller.poles import harmful_slopes, seems_unstable
from verify.search.rod.held import decay as held_decay

MOST_ORDER = 350
_MOST_HELD = (sampled_loop.MOST_ORDER, held_decay.MOST_STATES)
_FAILURES = (SearchFailed, NotProved, np.linalg.LinAlgError, OverflowError, ZeroDivisionError)


@asking("the controller stabilizes the whole PDE")
def controller(
    controller: Any,
    *,
    q: Number,
    sigma: Number | None = None,
    decay: Number = 0,
    gain: str = "parity",
    modes: int | None = None,
    length: Number = "pi",
    diffusivity: Number = 1,
    sampling: Number | None = None,
    periodic: bool = False,
) -> Result:
    """Decide whether xi' = A xi + B y, u = C xi stabilizes the rod for every f within `sigma`.

        w_t = a w_xx + q w + f,    w_x(0) = 0,    w_x(length) = u,    y = w(0)

    `controller` is a Controller, or anything that `Controller.of` takes. Proved: the rod's and the
    controller's states fall like e^(-decay t) or faster. Refuted: for some f = c w the exact loop
    has a pole right of -decay. With no `sigma`, `values["sigma"]` brackets the largest that is
    tolerated. `modes` fixes the number of modes in the analysis, which is otherwise chosen.

    With `sampling`, u is held between samples that are at most that far apart, or exactly so if
    `periodic`. Refuted: at such a period and some f = c w, the exact loop has too large a
    multiplier. With sampling="max", `values["sampling"]` brackets the longest period.
    """
    hold = _hold_statement(sampling, periodic, sigma)
    given = Controller.of(controller, held=bool(hold))
    most_order, most_states = _MOST_HELD if hold else (MOST_ORDER, MOST_STATES)
    Fields({"gain": gain}, "the options").choice("gain", GAINS)
    if modes is not None and not 1 <= whole_number(modes, "modes") <= most_states - given.order:
        raise BadInput(f"modes must be at least 1, and with the order at most {most_states}")
    plant = {"q": exact_text(q, "q"), "sigma": exact_text(0 if sigma is None else sigma, "sigma")}
    plant |= rod_statement(length, diffusivity, decay)
    if given.order > most_order:
        return undecided(
            f"the controller's order {given.order} is above the {most_order} that the search "
            "takes: reduce it, say by balanced truncation, and certify the reduced one"
        ).noting(*given._notes)
    with working_precision(128), warnings.catch_warnings(action="ignore"):
        try:
            if hold:
                result = _sampled(given, plant | hold, gain, modes, bracket=sampling == "max")
            else:
                result = _continuous(given, plant, gain, modes, bracket=sigma is None)
        except _FAILURES as error:
            advice = "try other units, or rescale the states"
            result = undecided(f"the search failed ({error}): {advice}")
    return result.noting(*given._notes)


def _hold_statement(sampling: Number | None, periodic: bool, sigma: Number | None) -> Json:
    if not isinstance(periodic, bool | np.bool_):
        raise BadInput("periodic must be True or False: the period itself is `sampling`")
    if sampling is None:
        if periodic:
            raise BadInput("periodic samples need their period: give a sampling period, or max")
        return {}
    if sigma is None:
        raise BadInput("under sampling the largest sigma is not sought: give sigma, which may be 0")
    # The bracket's search puts its own period in.
    hold = {"sampling": "1" if sampling == "max" else exact_text(sampling, "sampling")}
    read_positive(Fields(hold, "statement"), "sampling")
    return hold | {"spacing": "exactly" if periodic else "at most"}


def _continuous(
    given: Controller, plant: Json, gain: str, modes: int | None, *, bracket: bool
) -> Result:
    if given.order > QUICK_ORDER and not bracket:
        with suppress(*_FAILURES, ValueError):
            if (result := _quickly(given, plant, gain, modes)).proved:
                return result
    loop = _given_loop(given, plant, gain, modes)
    result = loop.bracket() if bracket else loop.decide(loop.model.loop.sigma)
    if result.refuted and given.order <= QUICK_ORDER:
        result = _noting_hidden_mode(result, loop.model.loop)
        result = _noting_other_sign(result, _given_loop(-given, plant, gain, modes))
    return result


def _quickly(given: Controller, plant: Json, gain: str, modes: int | None) -> Result:
    """One check for the controller and all its roundings, with no change of basis."""
    if (stated := nearby_statement(given)) is None:
        return undecided("its roundings must be stated")
    # The search has the controller's numbers already, and reads the plant alone.
    none = Fields({name: [["0"]] for name in "ABC"}, "controller")
    loop = replace(Loop.read(Fields(plant, "statement"), none), **given._exact)
    model = Model.as_given(loop, given.A, given.B, given.C)
    kept = mode_ladder(model, loop.sigma)[:1] if modes is None else [modes]
    witnesses = [{"stable": [quick_witness(model, loop.sigma, each, gain)]} for each in kept]
    return certify("controller", plant | stated, lambda _: witnesses, precisions=[64])


def _sampled(
    given: Controller, plant: Json, gain: str, modes: int | None, *, bracket: bool
) -> Result:
    loop = sampled_loop.SampledLoop.of(plant | controller_statement(given, held=True), gain, modes)
    _require_enough(modes, loop.held.loop)
    result = loop.bracket() if bracket else loop.decide()
    periodic = plant["spacing"] == "exactly"
    if bracket and result.refuted:
        if not periodic and _fails_unsampled(given, plant, gain):
            return result.noting(
                "so every longer H is refuted, and the loop is refuted in continuous time too: "
                "leave the sampling out to see why"
            )
        result = _one_period_refuted(result, periodic=periodic)
    if bracket and periodic and "sampling" in result.values:
        return result.noting(
            "each end is about that very period: under periodic samples, stability at one period "
            "does not imply it at a shorter one"
        )
    if result.refuted and seems_unstable(loop.model, fmpq(0)):
        return result.noting(
            "the loop seems to fail in continuous time too: leave the sampling out to see why"
        )
    return result


def _fails_unsampled(given: Controller, plant: Json, gain: str) -> bool:
    unsampled = {name: x for name, x in plant.items() if name not in ("sampling", "spacing")}
    loop = _given_loop(given, unsampled, gain, None)
    sigma = loop.model.loop.sigma
    return loop.refute(sigma, harmful_slopes(loop.model, sigma)).refuted


def _one_period_refuted(refuted: Result, *, periodic: bool) -> Result:
    """That leaves open whether some period works, which is what a bracket asks."""
    reason = (
        f"no period was proved, and the shortest that is scanned is refuted: {refuted.reason}; "
        f"{'another' if periodic else 'a shorter'} one may work, and --sampling H tries it"
    )
    return replace(undecided(reason), values={"sampling": refuted.values["sampling"]})


def _given_loop(given: Controller, plant: Json, gain: str, modes: int | None) -> GivenLoop:
    statement = plant | controller_statement(given)
    fields = Fields(statement, "statement")
    loop = Loop.read(fields, fields.part("controller"))
    _require_enough(modes, loop)
    return GivenLoop(statement, Model.of(loop), gain, modes)


def _require_enough(modes: int | None, loop: Loop) -> None:
    if modes is not None:
        # This raises BadInput if they are too few.
        residue_gain(loop.rod, loop.q + loop.decay + loop.sigma, modes, "parity")


def _noting_hidden_mode(result: Result, loop: Loop) -> Result:
    hidden = loop.A.charpoly().gcd((loop.A + loop.B * loop.C).charpoly())
    pole = acb(float(result.values["pole_real"]), float(result.values["pole_imaginary"]))
    if not any(abs(root - pole) < 1e-9 * abs(root) + 1e-12 for root, _ in hidden.complex_roots()):
        return result
    return result.noting(
        "this pole seems to be the controller's own, and to cancel in its transfer function: "
        "no feedback moves it, so remove that state, or the factor common to num and den"
    )


def _noting_other_sign(result: Result, opposite: GivenLoop) -> Result:
    if seems_unstable(opposite.model, fmpq(0)):
        return result
    for sigma in dict.fromkeys((opposite.model.loop.sigma, fmpq(0))):
        if opposite.prove(sigma, opposite.modes).proved:
            facts = {**result.facts, "opposite_sign_stable_at": number_text(sigma)}
            return replace(result, facts=facts).noting(
                f"with the opposite sign of u the loop is proved stable at sigma = "
                f"{number_text(sigma)}: here u = C xi, with no minus sign implied"
            )
    return result
