"""The designed controller's loop with f = 0 and period h is unstable, on the whole PDE.

The period map has a multiplier outside the unit disc. It shows from a zero observer state too if
(O, L) is controllable, where O is the observer's own matrix.
"""

from flint import acb, arb, arb_mat, fmpq

from verify.checker.conclusion import Conclusion
from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.limits import MAX_ORDER
from verify.checker.rod import design
from verify.checker.rod.gain import Plant
from verify.checker.rod.period_map import (
    Feedback,
    characteristic,
    place,
    prove_multiplier,
    read_centre,
)
from verify.checker.rod.sampling import Hold, Observer

# The observer adds L times this.
INNOVATIONS = {"y - C zhat": 1, "C zhat - y": -1}


def decide(statement: Fields, witness: Fields) -> Conclusion:
    plant = Plant.read(statement)
    hold, innovation = Hold.read(statement, plant), statement.choice("innovation", [*INNOVATIONS])
    gains = design.examine(plant, witness.part("design"))
    require(gains.verdict == "proved", gains.reason)
    kept = witness.integer("kept_modes", 1, MAX_ORDER)
    feedback = observer(plant, hold, gains, INNOVATIONS[innovation])
    near = read_centre(witness) if "radius" in witness else acb(1)
    chi = characteristic(feedback, plant.rod, hold.plant_q, hold.h, kept, near)
    loop = f"with the innovation L ({innovation}) and f = 0, the sampled loop at "
    loop += hold.describe(plant)
    if "radius" in witness:
        m = prove_multiplier(chi, witness, arb(1))
        multiplier = Enclosure.of_ball(m.abs_lower().union(m.abs_upper()))
        factor = f"about {place(m)}, of modulus {multiplier}"
    else:  # the witness of format 1
        lower, upper = witness.number("lower"), witness.number("upper")
        require(1 < lower < upper, "the multiplier is not bracketed above 1")
        open_loop = (plant.rod.pole(0, hold.plant_q) * hold.h / plant.rod.rate(fmpq(1))).exp()
        require(lower > open_loop, "the multiplier is not above those of the open loop")
        below, above = (chi(acb(arb(end))).real for end in (lower, upper))
        require(below < 0 < above, "the determinant does not rise through 0")
        multiplier = Enclosure(fraction(lower), fraction(upper))
        factor = str(multiplier)
    reason = f"{loop} diverges: each period multiplies a mode by {factor}"
    return Conclusion("refuted", reason, {"multiplier": multiplier}, statement=f"{loop} is stable")


def observer(plant: Plant, hold: Hold, gains: Conclusion, sign: int) -> Feedback:
    """The designed controller, once y is shown to reach all of its state."""
    loop = Observer.of(plant, hold.plant_q, gains)
    L = loop.L * sign
    O = loop.A + loop.worst_case - L * loop.C
    krylov = [L]
    while len(krylov) < plant.modes:
        krylov.append(O * krylov[-1])
    volume = arb_mat([vector.entries() for vector in krylov]).det()
    require(abs(volume) > 0, "(O, L) is not shown to be controllable")
    return Feedback(O, L, loop.B, -loop.K)
