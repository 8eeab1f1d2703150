"""A positive polynomial in one variable as an exact sum of squares.

A little is taken off each even power. What is left is nearly |s|^2, for s with half of its roots,
and the part that was taken off absorbs the rounding (Chevillard, Harrison, Joldes and Lauter).
"""

from flint import acb_poly, arb, fmpq, fmpq_poly

from verify.checker.balls import working_precision

# (c, odd, s) stands for c s^2, times the variable if `odd`.
Square = tuple[fmpq, bool, fmpq_poly]
_X = fmpq_poly([0, 1])
_HIGHEST_DEGREE = 200


def real_roots(poly: fmpq_poly) -> list[arb]:
    """FLINT gives a root an imaginary part of exactly zero only if it is real."""
    with working_precision(128):
        return [root.real for root, _ in poly.complex_roots() if root.imag == 0]


def _is_positive(poly: fmpq_poly, degree: int) -> bool:
    return poly.degree() == degree and poly[0] > 0 and not real_roots(poly)


def line_squares(poly: fmpq_poly) -> list[Square] | None:
    degree = poly.degree()
    if degree > _HIGHEST_DEGREE or not _is_positive(poly, degree):
        return None
    even = fmpq_poly([1 - k % 2 for k in range(degree + 1)])
    margin = min(poly[0], poly[degree]) / 2
    while not _is_positive(poly - even * margin, degree):
        margin /= 256
    for bits in (16, 32, 64, 128, 256, 512, 1024, 4096):
        squares = _nearly(poly - even * (margin / 2), bits)
        rest = poly - sum((s * s * c for c, _, s in squares), fmpq_poly())
        for k in (k for k in range(1, degree, 2) if rest[k] != 0):
            pair = _X ** (k // 2) * (_X + (1 if rest[k] > 0 else -1))
            squares.append((abs(rest[k]) / 2, False, pair))
            rest -= pair * pair * squares[-1][0]
        if all(rest[k] > 0 for k in range(0, degree + 1, 2)):
            return squares + [(rest[k], False, _X ** (k // 2)) for k in range(0, degree + 1, 2)]
    return None


def _nearly(poly: fmpq_poly, bits: int) -> list[Square]:
    with working_precision(2 * bits + 64):
        upper = [r for r, count in poly.complex_roots() for _ in range(count) if r.imag > 0]
        half = acb_poly.from_roots(upper).coeffs()
        parts = [[getattr(c, part).mid().fmpq() for c in half] for part in ("real", "imag")]
    rounded = [fmpq_poly([fmpq((c * 2**bits).floor(), 2**bits) for c in part]) for part in parts]
    return [(poly[poly.degree()], False, each) for each in rounded if each != 0]


def half_line_squares(poly: fmpq_poly) -> list[Square] | None:
    """For x >= 0. With x = y^2, each s(y) = e(x) + y o(x) gives e^2 + x o^2."""
    if (squares := line_squares(poly(_X * _X))) is None:
        return None
    halves = [
        (c, bool(odd), fmpq_poly(s.coeffs()[odd::2])) for c, _, s in squares for odd in (0, 1)
    ]
    return [each for each in halves if each[2] != 0]
