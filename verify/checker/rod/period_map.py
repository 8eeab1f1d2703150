"""The multipliers of the linear rod under periodic sampling (docs/kinds/rod/period_map.md).

A solution that each period multiplies by m exists where
chi(m) = (m - e^(a_0 h)) det(m I - e^(Ah) - w(m) C) vanishes. w(m) is the controller's response,
over a period, to the input 1.
"""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, arb_mat, fmpq

from verify.checker.balls import blocks, column, error_ball, identity, norm_bound
from verify.checker.errors import require
from verify.checker.fields import Fields
from verify.checker.rod.gain import residue_gain
from verify.checker.rod.model import Rod, input_column, output_row, read_positive

MAX_ARCS = 4096


class Feedback(NamedTuple):
    """xi' = A xi + B_y y + B_u u, with u = C xi(t_k), for the normalised rod."""

    A: arb_mat
    B_y: arb_mat
    B_u: arb_mat
    C: arb_mat


def characteristic(
    feedback: Feedback, rod: Rod, growth: fmpq, period: fmpq, kept: int, near: acb
) -> Callable[[acb], acb]:
    """chi, for the reaction `growth` times w. The modes from `kept` on enter through a bound.

    Its balls are tightest at points `near` the given one.
    """
    (A, B_y, B_u, C), h = feedback, arb(period) / rod.rate(fmpq(1))
    tail = _tail(rod, growth, h, kept)
    order, gramian = A.nrows(), acb_mat(_gramian(A, B_y, h))
    determinant, adjugate = _resolvent(acb_mat((A * h).exp()) - acb_mat(identity(order)) * near, C)

    def flow(drive: arb_mat, pole: arb, b: arb) -> list[list[arb]]:
        """A period's columns for z and u, of xi' = A xi + drive z, z' = pole z + b u."""
        rows = [[*row, drive[i, 0], 0] for i, row in enumerate(A.tolist())]
        whole = arb_mat([*rows, [0] * order + [pole, b], [0] * (order + 2)]) * h
        return whole.exp().transpose().tolist()[order:]

    ends = zip(output_row(kept).entries(), input_column(kept).entries(), strict=True)
    flows = [flow(B_y * c, rod.pole(n, growth), b) for n, (c, b) in enumerate(ends)]
    direct = column(flow(B_u, arb(0), arb(0))[0][:order])
    direct = sum((column(by_input[:order]) for _, by_input in flows), direct)
    (first_state, first_input), *others = flows
    first, by_first = first_state[order], acb_mat(column(first_state[:order]) * first_input[order])
    by_others = acb_mat(kept - 1, order, [x for z, _ in others for x in z[:order]]).transpose()

    def chi(m: acb) -> acb:
        starts = acb_mat(kept - 1, 1, [u[order] / (m - z[order]) for z, u in others])
        # w(m) times m - first, which leaves no pole there.
        response = (by_others * starts + direct) * (m - first) + by_first
        row = reduce(lambda total, term: total * (m - near) + term, adjugate)
        energy = (row * gramian * row.conjugate().transpose())[0, 0].abs_upper()
        error = _square(energy.sqrt() * tail(m) * (m - first).abs_upper())
        return (m - first) * determinant(m - near) - (row * response)[0, 0] + error

    return chi


def read_centre(witness: Fields) -> acb:
    imaginary = witness.number("imaginary") if "imaginary" in witness else 0
    return acb(arb(witness.number("real")), arb(imaginary))


def prove_multiplier(chi: Callable[[acb], acb], witness: Fields, least: arb) -> acb:
    """Enclose a zero of modulus above `least`: on a real segment, or else in a disc."""
    centre, radius = read_centre(witness), arb(read_positive(witness, "radius"))
    region = centre + (_square(radius) if "imaginary" in witness else error_ball(radius))
    require(region.abs_lower() > least, "the multiplier is not shown to be large enough")
    require(chi(region).is_finite(), "a multiplier of the open loop may lie as near")
    if "imaginary" not in witness:
        left, right = (chi(end).real for end in (centre - radius, centre + radius))
        require(left < 0 < right or right < 0 < left, "the determinant is not shown to change sign")
        return region
    # With no zero in the disc, |chi| would be least on its rim.
    arcs = witness.integer("arcs", 1, MAX_ARCS)
    inside, half_arc = chi(centre).abs_upper(), _square(radius * arb.pi() / arcs)
    for k in range(arcs):
        arc = centre + radius * acb(fmpq(2 * k, arcs)).exp_pi_i() + half_arc
        require(chi(arc).abs_lower() > inside, "the disc is not shown to hold a multiplier")
    return region


def place(m: acb) -> str:
    pair = "" if m.imag.mid().is_zero() else f" +- {abs(float(m.imag)):.4g}i"
    return f"{float(m.real):.6g}{pair}"


def _square(radius: arb) -> acb:
    return acb(error_ball(radius), error_ball(radius))


def _tail(rod: Rod, growth: fmpq, h: arb, kept: int) -> Callable[[acb], arb]:
    """Bounds the L^2 norm, over a period, of what the modes from `kept` on add to y."""
    gain, gap = residue_gain(rod, growth, kept, "harmonic"), -rod.pole(kept, growth)

    def bound(m: acb) -> arb:
        room = m.abs_lower() - (-gap * h).exp()
        require(room > 0, "the multiplier is not above those of the modes that are left out")
        size = 2 / arb.pi() / gap * h.sqrt() + gain * (1 - m).abs_upper() / room / (2 * gap).sqrt()
        return size.min(gain * h.sqrt()) if m.imag.is_zero() and m.real >= 1 else size

    return bound


def _gramian(A: arb_mat, B: arb_mat, h: arb) -> arb_mat:
    """The integral of e^(At) B B' e^(A't) up to h. Doubling a short step keeps e^(-At) small."""
    order, size, doublings = A.nrows(), norm_bound(A) * h, 0
    while size > 2**doublings:
        doublings += 1
    step = h / 2**doublings
    whole = (blocks(-A, B * B.transpose(), A * 0, A.transpose()) * step).exp()
    free = (A * step).exp()
    gramian = free * arb_mat([row[order:] for row in whole.tolist()[:order]])
    for _ in range(doublings):
        gramian, free = gramian + free * gramian * free.transpose(), free * free
    return gramian


def _resolvent(E: acb_mat, C: arb_mat) -> tuple[acb_poly, list[acb_mat]]:
    """det(s I - E), and the coefficients of C adj(s I - E) from the highest power down."""
    determinant, terms = E.charpoly(), [acb_mat(C)]
    for coefficient in reversed(determinant.coeffs()[1:-1]):
        terms.append(terms[-1] * E + acb_mat(C) * coefficient)
    return determinant, terms
