"""The value of a certificate's term in mpmath, by code that shares nothing with the checker.

What cancels to within rounding is taken for zero, so that the edge of a domain is seen as one.
"""

from fractions import Fraction
from itertools import accumulate, pairwise

import mpmath as mp

DIGITS = 60
ROUNDING = mp.mpf(10) ** -50
# How closely a sum, an integral or a limit is known.
BLUR = 1e-7
BINDERS = ("sum", "integral", "limit", "sequence")


class Undefined(Exception):
    """The term has no value there."""


class Unclear(Exception):
    """These methods do not tell the value."""


def number(text):
    fraction = Fraction(text)
    return mp.mpf(fraction.numerator) / fraction.denominator


def is_real(x):
    return mp.im(x) == 0


def is_whole(x):
    return is_real(x) and mp.isint(x)


def require(condition):
    if not condition:
        raise Undefined


def tidy(x, scale=0):
    """Without the rounding errors that hide a real number or a whole one."""
    noise = ROUNDING * (scale or abs(x))
    parts = [
        mp.nint(part) if abs(part - mp.nint(part)) <= noise else part for part in (x.real, x.imag)
    ]
    return mp.mpc(*parts) if parts[1] else parts[0]


def _power(base, exponent):
    if base == 0:
        require(exponent == 0 or mp.re(exponent) > 0)
        return mp.mpf(exponent == 0)
    return base**exponent


def _among_reals(function):
    return lambda *args: require(all(map(is_real, args))) or function(*args)


def _wave(function):
    return lambda x: tidy(function(x), min(abs(x), 1))


def _ratio(top, bottom):
    return lambda x: top(x) / bottom(x)


def _zeta(s, shift):
    require(s != 1)
    return mp.zeta(s, shift)


def _of_whole(function):
    return lambda n, *rest: require(is_whole(n) and n >= 0) or function(int(n), *rest)


_sin, _cos, _sinh, _cosh = map(_wave, (mp.sin, mp.cos, mp.sinh, mp.cosh))
OPERATIONS = {
    **{
        name: getattr(mp, name) for name in ("exp", "log", "asin", "acos", "atan", "asinh", "acosh")
    },
    **{name: getattr(mp, name) for name in ("atanh", "erf", "erfc", "gamma", "factorial")},
    **{"sin": _sin, "cos": _cos, "sinh": _sinh, "cosh": _cosh},
    **{"tan": _ratio(_sin, _cos), "cot": _ratio(_cos, _sin)},
    **{"tanh": _ratio(_sinh, _cosh), "coth": _ratio(_cosh, _sinh)},
    **{"sec": lambda x: 1 / _cos(x), "csc": lambda x: 1 / _sin(x)},
    **{"sech": lambda x: 1 / _cosh(x), "csch": lambda x: 1 / _sinh(x)},
    **{"abs": abs, "re": mp.re, "im": mp.im, "conjugate": mp.conj, "binomial": mp.binomial},
    **{"max": _among_reals(max), "min": _among_reals(min), "pow": _power, "zeta": _zeta},
    **{"polygamma": _of_whole(mp.psi), "bernoulli": _of_whole(mp.bernoulli)},
    **{"pi": lambda: +mp.pi, "euler": lambda: +mp.euler, "catalan": lambda: +mp.catalan},
    "i": lambda: mp.mpc(0, 1),
    "add": lambda *parts: tidy(mp.fsum(parts), max(map(abs, parts))),
    "mul": lambda *parts: mp.fprod(parts),
}


def evaluate(term, point):
    """`point` holds a number for each symbol, and a Python function for each unknown one.

    Only a sum, an integral or a limit may come out infinite.
    """
    if isinstance(term, str):
        return number(term)
    op, *args = term
    if op in ("symbol", "oo", "-oo"):
        return point[args[0]] if args else mp.mpf(op.replace("oo", "inf"))
    if op in BINDERS:
        name, body, *ends = args
        ends = [evaluate(end, point) for end in ends]
        if op == "integral" and mp.isfinite(ends[0]) and ends[1] == mp.inf:
            ends += _half_periods(body, name, point)[:1]
        return _BINDERS[op](lambda x: finite(body, point | {name: mp.mpmathify(x)}), *ends)
    if op == "call":
        (name, *orders), *args = args
        return tidy(point[name](orders, [finite(arg, point) for arg in args]))
    try:
        found = OPERATIONS[op](*(finite(arg, point) for arg in args))
    except (ZeroDivisionError, ValueError):
        raise Undefined from None
    require(mp.isfinite(found))
    return tidy(found)


def finite(term, point):
    found = evaluate(term, point)
    require(mp.isfinite(found))
    return found


def close(x, y, blur=BLUR):
    return abs(x - y) <= blur * max(1, abs(x))


def eventual(function):
    """The limit at whole numbers that grow."""
    near, odd, far = (function(mp.mpf(w)) for w in (10**10, 10**10 + 1, 10**14))
    if close(near, far) and close(odd, far):
        return far
    require(all(map(is_real, (near, odd, far))) and close(near, odd, 1e-3))
    if far / near > 1.1:
        return mp.inf * far
    raise Unclear


def _sequence(function, place):
    require(mp.isinf(place))
    return eventual(lambda w: function(mp.sign(place) * w))


def _limit(function, place, side):
    require(is_real(place) and (mp.isinf(place) or side in (0, 1, -1)))
    if mp.isinf(place):
        return eventual(lambda w: function(mp.sign(place) * w * mp.sqrt(2)))
    ways = [side] if side else [1, -1]
    found = [eventual(lambda w, way=way: function(place + way / w)) for way in ways]
    require(found[0] == found[-1] or (mp.isfinite(found[0]) and close(found[0], found[-1])))
    return found[0]


def _levin(terms):
    sums, k = list(accumulate(terms)), len(terms) - 1
    weights = [(-1) ** j * mp.binomial(k, j) * (j + 1) ** (k - 2) / terms[j] for j in range(k + 1)]
    return mp.fdot(weights, sums) / mp.fsum(weights)


def _shanks(terms):
    table = mp.shanks(list(accumulate(each for each in terms if each)))
    return table[-1][-1]


def accelerated(terms):
    """The sum of the series that starts so, by a method on which two of its beginnings agree."""
    for method in (mp.fsum, _levin, _shanks):
        try:
            found = method(terms)
            if close(found, method(terms[:-4]), BLUR / 10):
                return found
        except (ZeroDivisionError, IndexError):
            continue
    raise Unclear


def _sum(term, first, last):
    require(is_whole(first) and (last == mp.inf or (is_whole(last) and last >= first - 1)))
    if last != mp.inf:
        if last - first > 500:
            raise Unclear
        return mp.fsum(term(first + k) for k in range(int(last - first) + 1))
    terms, far = [term(first + k) for k in range(40)], mp.mpf(10) ** 30
    late = [term(far + k) for k in range(5)]
    if all(close(each / late[0], 1, 0.9) or abs(each) > 1 for each in late if late[0]):
        signs = {mp.sign(each) for each in late}
        if abs(late[0]) * far > 1e-3 and signs in ({1}, {-1}):
            require(all(map(is_real, terms)))
            return mp.inf * late[0]
    require(max(map(abs, late)) < 1e-3)
    return accelerated(terms)


def _half_periods(term, name, point):
    """Of its sines and cosines, as if their arguments were linear."""
    if not isinstance(term, list):
        return []
    if term[0] not in ("sin", "cos"):
        return [each for part in term for each in _half_periods(part, name, point)]
    one, two = (finite(term[1], point | {name: mp.mpf(x)}) for x in (1, 2))
    return [mp.pi / abs(two - one)] if one != two else []


def _waves(function, low, length):
    with mp.workdps(20):
        first = mp.quad(function, [low, low + length], maxdegree=5)
        pieces = ([low + k * length, low + (k + 1) * length] for k in range(1, 17))
        rest = [mp.quad(function, x, method="gauss-legendre", maxdegree=3) for x in pieces]
    return first + accelerated(rest)


def _quadrature(function, low, high):
    def precise(x):
        with mp.workdps(DIGITS):
            return function(x)

    with mp.workdps(15):
        return mp.quad(precise, [low, high], error=True, maxdegree=5)


def _end(function, end, way):
    """0, or the infinity that the integral gains on the way to this end."""
    step = mp.mpf(10) ** (20 if mp.isinf(end) else -20)
    weights = [
        function(-way * step * k if mp.isinf(end) else end + way * step * k) for k in (1, 2, 3)
    ]
    return mp.inf * mp.sign(weights[0]) if min(map(abs, weights)) * step > 1e-2 else 0


def _integral(function, low, high, half_period=None):
    require(is_real(low) and is_real(high))
    if half_period:
        require(abs(function(mp.mpf(10) ** 20)) < 1e-3)
        return _waves(function, low, half_period)
    if low >= high:
        return -_integral(function, high, low) if low > high else mp.mpf(0)
    # Poles inside the range are looked for at halves alone.
    inside = [mp.mpf(k) / 2 for k in range(-4, 5) if low < k / 2 < high]
    for place in inside:
        require(_end(function, place, 1) == 0)
    if (gained := _end(function, low, 1) + _end(function, high, -1)) != 0:
        require(is_real(gained) and not mp.isnan(gained))
        return gained
    ends = [low, *[0] * (low < 0 < high), high]
    pieces = [_quadrature(function, *piece) for piece in pairwise(ends)]
    if any(error > BLUR / 10 for _, error in pieces):
        raise Unclear
    return mp.fsum(found for found, _ in pieces)


_BINDERS = {"sum": _sum, "integral": _integral, "limit": _limit, "sequence": _sequence}


def holds(fact, point, blur=ROUNDING):
    """Raises Undefined where a side has no value, or an order is asked of what is not real."""
    op, *sides = fact
    if op in ("true", "real", "whole"):
        return all((is_real if op == "real" else is_whole)(finite(x, point)) for x in sides)
    if sides[1] in (["oo"], ["-oo"]):
        require(op == "==")
        return evaluate(sides[0], point) == evaluate(sides[1], point)
    left, right = (finite(side, point) for side in sides)
    scale = max(abs(left), abs(right), blur > ROUNDING)
    gap = 0 if abs(left - right) <= blur * scale else left - right
    if op in ("==", "!="):
        return (gap == 0) == (op == "==")
    require(is_real(left) and is_real(right))
    return {"<": gap < 0, "<=": gap <= 0, ">": gap > 0, ">=": gap >= 0}[op]
