"""The paper's controller for a given rod: Theorem 1, and with sampling Theorem 2."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb_mat, fmpq

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.checker.limits import MAX_ORDER
from verify.checker.rod.model import input_column, output_row
from verify.formats.exact import Number
from verify.heat.controller.controller import MOST_ORDER as MOST_GIVEN_ORDER
from verify.heat.controller.controller import controller as certify_given_controller
from verify.heat.controller.linear_controller import Controller
from verify.heat.controller.sampled_loop import MOST_ORDER as MOST_HELD_ORDER
from verify.heat.design.conditions import conditions_statement, decide_conditions, read_conditions
from verify.heat.design.orders import least_order
from verify.heat.design.remedies import remedies
from verify.heat.statement import asking
from verify.result import Result
from verify.search.convert import Floats, to_floats
from verify.threads import one_thread

# At sigma = 0 all but a leading block is zero; the zeros are written out up to these orders.
_MOST_PADDED_SQUARE, _MOST_PADDED_VECTOR = 300, 10**6
MOST_CERTIFIED_MODES = 256
_BEYOND_THEOREM_2 = {
    "proved": "the same controller is proved all the same, by the method of `verify controller`: ",
    "refuted": "the same controller does fail: ",
    "undecided": "the method of `verify controller` does not decide the same controller: ",
}


@dataclass(frozen=True)
class Design(Result):
    """`values` holds gamma, X, Z, K and L, of the normalised rod."""

    modes: int | None = None
    # The verdict on the rounded numbers of `controller`, or under sampling on those of `observer`,
    # if they were put to the checker.
    controller_result: Result | None = field(default=None, repr=False)
    _statement: Json = field(default_factory=dict, repr=False)

    @cached_property
    def controller(self) -> Controller:
        """xi' = A xi + B y, u = C xi in continuous time, in the rod's own units."""
        A, B_u, B_y, C = self._observer()
        return Controller(A + B_u @ C, B_y, C)

    @cached_property
    def observer(self) -> Controller:
        """The same controller as xi' = A xi + B y + B_u u, which is fed the held input."""
        A, B_u, B_y, C = self._observer()
        return Controller(A, B_y, C, B_u=B_u)

    @one_thread()
    def remedies(self) -> list[str]:
        """If refuted: single changes with which the conditions are proved. This is a search."""
        return list(self._remedies(lambda _: None))

    def _remedies(self, trying: Callable[[str], None]) -> Iterator[str]:
        if self.refuted:
            yield from remedies(self._statement, self.facts["failed"], trying)

    def to_json(self) -> dict[str, Any]:
        content = super().to_json() | {"modes": self.modes}
        if not self._has_controller():
            return content
        certified = self.controller_result is not None and self.controller_result.proved
        if "sampling" in self._statement:
            # That verdict is the observer's. Once u is held, `controller` is another loop.
            content["observer_certified"] = certified
            certified = certified and self.proved and self._checked(self.controller).proved
        content |= {"controller": self.controller.to_json(), "controller_certified": certified}
        if "sampling" in self._statement or self._statement["modes"] <= MOST_HELD_ORDER:
            content["observer"] = self.observer.to_json()
        return content

    def __str__(self) -> str:
        shown = {name: value for name, value in self.values.items() if name not in ("X", "Z")}
        return str(Result(self.verdict, self.reason, shown, notes=self.notes))

    def _checked(self, form: Controller) -> Result:
        """The verdict of `verify.controller` on this design's rod, under its sampling."""
        plant = {name: x for name, x in self._statement.items() if name not in ("modes", "gain")}
        plant["q"] = plant.pop("plant_q", plant["q"])
        return certify_given_controller(form, **plant)

    def _has_controller(self) -> bool:
        """Theorem 1 gives it, whatever Theorem 2 says of the sampling."""
        designed = self.proved or self.facts.get("failed") == "sampling"
        return designed and self.modes is not None and self.modes <= MAX_ORDER

    def _observer(self) -> tuple[Floats, Floats, Floats, Floats]:
        """xi' = A xi + B_u u + B_y y, u = C xi."""
        if not self._has_controller():
            cause = f"of order above {MAX_ORDER}" if self.proved else self.verdict
            raise BadInput(f"there is no controller to give: the design is {cause}")
        plant, hold = read_conditions(self._statement)
        N, q = plant.modes, plant.q if hold is None else hold.plant_q
        with working_precision(128):
            T, r = float(plant.rod.rate(fmpq(1))), float(plant.rod.stretch())
            poles = to_floats(arb_mat([[plant.rod.pole(n, q) for n in range(N)]]))[0]
            B, C = to_floats(input_column(N)), to_floats(output_row(N))
            worst_case = float(plant.gamma() * plant.rod.rate(plant.sigma))
        K, L, X = (np.array(self.values[name].midpoint()) for name in "KLX")
        A = np.diag(poles) - L @ C + worst_case * np.pad(X, (0, N - len(X)))
        return A / T, B * r / T, L / T, -K / r


@asking("the conditions of the design hold")
def design(
    *,
    q: Number,
    sigma: Number,
    modes: int | None = None,
    gain: str = "harmonic",
    decay: Number = 0,
    sampling: Number | None = None,
    plant_q: Number | None = None,
    length: Number = "pi",
    diffusivity: Number = 1,
    certify_controller: bool = True,
) -> Design:
    """Decide the conditions of Theorem 1, and with `sampling` those of Theorem 2.

        X A + A'X - X (B B' - gamma sigma I) X + (sigma/gamma) I = 0,    X > 0
        Z A' + A Z - Z (C'C - gamma sigma I) Z + (sigma/gamma) I = 0,    Z > 0
        rho(X Z) < gamma^-2

    "Refuted" means that these sufficient conditions fail, not that no controller exists. With no
    `modes` the order is the least that works. The controller's rounded numbers are put to
    `verify.controller` too, even if only Theorem 2 fails, unless `certify_controller` is false.
    """
    statement = conditions_statement(
        q=q,
        sigma=sigma,
        modes=1 if modes is None else modes,
        gain=gain,
        decay=decay,
        sampling=sampling,
        plant_q=plant_q,
        length=length,
        diffusivity=diffusivity,
    )
    result = least_order(statement) if modes is None else decide_conditions(statement)
    if result.certificates:
        statement = result.certificates[0]["statement"]
        modes = statement["modes"]
    found = Design(**vars(result), modes=modes, _statement=statement)
    if not found.proved and found.facts.get("failed") != "sampling":
        return found
    found = _at_full_size(found, statement["modes"])
    if "length" in statement or "diffusivity" in statement:
        found = found.noting("gamma, K and L are the normalised rod's; the controller is in yours")
    if sampling is not None:
        found = found.noting("the observer adds L (y - C zhat): the paper prints the opposite sign")
    return _with_controller_checked(found) if certify_controller else found


def _at_full_size(found: Design, N: int) -> Design:
    block, values = found.values["X"].shape[0], dict(found.values)
    if N <= _MOST_PADDED_VECTOR:
        values |= {"K": values["K"]._resized(1, N), "L": values["L"]._resized(N, 1)}
    if N <= _MOST_PADDED_SQUARE or block == N:
        return replace(found, values=values | {name: values[name]._resized(N, N) for name in "XZ"})
    names = "X and Z" if N <= _MOST_PADDED_VECTOR else "X, Z, K and L"
    note = f"{names} are given on the {block} unstable modes alone: their other entries are zero"
    return replace(found, values=values).noting(note)


def _with_controller_checked(found: Design) -> Design:
    statement = found._statement
    if statement["modes"] > MOST_CERTIFIED_MODES:
        return found.noting(
            f"above {MOST_CERTIFIED_MODES} modes no rounded controller is certified: --json gives "
            f"its numbers, which `verify controller` takes up to order {MOST_GIVEN_ORDER}"
        )
    held = "sampling" in statement
    checked = found._checked(found.observer if held else found.controller)
    if found.refuted:
        note = _BEYOND_THEOREM_2[checked.verdict] + checked.reason
    elif checked.proved:
        note = "the controller's rounded numbers are certified too, on the whole PDE"
        note += ", with the observer fed the held input" if held else ""
    else:
        note = f"the controller's rounded numbers are NOT certified: {checked.reason}"
    return replace(found, controller_result=checked).noting(note)
