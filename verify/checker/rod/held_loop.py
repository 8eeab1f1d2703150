"""The sampled loop with f = 0 and period h is unstable, on the whole PDE.

A solution that each period multiplies by m exists when det(m I - e^(Oh) + w(m) K) = 0. O is the
observer's own matrix, and w(m) the observer's response, over a period, to the input 1. A change of
sign above 1 gives such an m; it shows from a zero observer state too if (O, L) is controllable.
"""

from collections.abc import Callable

from flint import arb, arb_mat, fmpq

from verify.checker.balls import identity, norm_bound, widened
from verify.checker.conclusion import Conclusion
from verify.checker.enclosure import Enclosure, fraction
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.limits import MAX_ORDER
from verify.checker.rod import design
from verify.checker.rod.gain import Plant, residue_gain
from verify.checker.rod.model import input_column, output_row
from verify.checker.rod.sampling import Hold, Observer

# The observer adds L times this.
INNOVATIONS = {"y - C zhat": 1, "C zhat - y": -1}


def decide(statement: Fields, witness: Fields) -> Conclusion:
    plant = Plant.read(statement)
    hold, innovation = Hold.read(statement, plant), statement.choice("innovation", [*INNOVATIONS])
    gains = design.examine(plant, witness.part("design"))
    require(gains.verdict == "proved", gains.reason)
    kept = witness.integer("kept_modes", 1, MAX_ORDER)
    determinant = characteristic(plant, hold, gains, INNOVATIONS[innovation], kept)
    lower, upper = witness.number("lower"), witness.number("upper")
    require(1 < lower < upper, "the multiplier is not bracketed above 1")
    require(determinant(lower) < 0 < determinant(upper), "the determinant does not rise through 0")
    multiplier = Enclosure(fraction(lower), fraction(upper))
    reason = (
        f"with the innovation L ({innovation}) and f = 0, the sampled loop at "
        f"{hold.describe(plant)} diverges: each period multiplies a mode by {multiplier}"
    )
    return Conclusion("refuted", reason, {"multiplier": multiplier})


def characteristic(
    plant: Plant, hold: Hold, gains: Conclusion, sign: int, kept: int
) -> Callable[[fmpq], arb]:
    """The determinant, for m >= 1. The modes from `kept` on enter through a bound."""
    loop, N = Observer.of(plant, hold.plant_q, gains), plant.modes
    h, L = arb(hold.h) / plant.rod.rate(fmpq(1)), loop.L * sign
    O = loop.A + loop.worst_case - L * loop.C
    krylov = [L]
    while len(krylov) < N:
        krylov.append(O * krylov[-1])
    volume = arb_mat([vector.entries() for vector in krylov]).det()
    require(abs(volume) > 0, "(O, L) is not shown to be controllable")

    def flow(drive: arb_mat, pole: arb, b: arb) -> list[list[arb]]:
        """A period's columns for z and u, of zhat' = O zhat + drive z, z' = pole z + b u."""
        rows = [[*row, drive[i, 0], 0] for i, row in enumerate(O.tolist())]
        whole = arb_mat([*rows, [0] * N + [pole, b], [0] * (N + 2)]) * h
        return whole.exp().transpose().tolist()[N:]

    direct = arb_mat(N, 1, flow(loop.B, arb(0), arb(0))[0][:N])
    residue = residue_gain(plant.rod, hold.plant_q, kept, "harmonic")
    direct = widened(direct, residue * norm_bound(L) * h * (norm_bound(O) * h).exp())
    ends = zip(output_row(kept).entries(), input_column(kept).entries(), strict=True)
    flows = [flow(L * c, plant.rod.pole(n, hold.plant_q), b) for n, (c, b) in enumerate(ends)]

    def determinant(multiplier: fmpq) -> arb:
        m, w = arb(multiplier), direct
        for by_state, by_input in flows:
            require(m > by_state[N], "the multiplier is not above those of the open loop")
            start = by_input[N] / (m - by_state[N])
            w = w + arb_mat(N, 1, by_state[:N]) * start + arb_mat(N, 1, by_input[:N])
        return (identity(N) * m - (O * h).exp() + w * loop.K).det()

    return determinant
