"""The value of a term about matrices or vector functions in numpy, and values to try it at."""

from functools import reduce

import mpmath as mp
import numpy as np
from numpy.polynomial import polynomial

from tests.soundness.meaning import Undefined, finite, is_whole, require

BLUR = 1e-6
FACTS = ("equals", "below", "at most", "above", "at least", "invertible", "symmetric", "positive")
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def size(term, point):
    found = finite(term, point)
    require(is_whole(found) and 0 < found < 50)
    return int(found)


def scalar(term, point):
    return complex(finite(term, point))


def evaluate(term, point):
    """A function's letter holds the coefficients of polynomials, and a constant's the first."""
    match term:
        case ["letter", name, *_]:
            return point["letter", name][0]
        case ["vector", order, ["letter", name, *_], place]:
            return polynomial.polyval(
                scalar(place, point), polynomial.polyder(point["letter", name], order)
            )
        case ["identity", order]:
            return np.eye(size(order, point))
        case ["zero", *shape]:
            return np.zeros([size(each, point) for each in shape])
        case ["scale", factor, matrix]:
            return scalar(factor, point) * evaluate(matrix, point)
        case ["power", exponent, matrix]:
            return np.linalg.matrix_power(evaluate(matrix, point), exponent)
        case ["block", width, *parts]:
            parts = [evaluate(each, point) for each in parts]
            return np.block([parts[at : at + width] for at in range(0, len(parts), width)])
        case ["rate", matrix, ["symbol", name]]:
            above, below = (
                evaluate(matrix, point | {name: point[name] + h}) for h in (1e-5, -1e-5)
            )
            return (above - below) / 2e-5
        case ["integral" | "sum" as op, name, body, *ends]:
            low, high = (scalar(end, point).real for end in ends)
            nodes = low + (high - low) * (_NODES + 1) / 2, _WEIGHTS * (high - low) / 2
            places = (
                zip(*nodes, strict=True)
                if op == "integral"
                else ((k, 1) for k in np.arange(low, high + 1))
            )
            return sum(weight * evaluate(body, point | {name: mp.mpf(x)}) for x, weight in places)
    op, (first, *rest) = term[0], (evaluate(each, point) for each in term[1:])
    if op == "inverse":
        require(abs(np.linalg.det(first)) > BLUR)
        return np.linalg.inv(first)
    if op in ("plus", "times"):
        return reduce(_plus if op == "plus" else np.matmul, rest, first)
    return {"transpose": first.T, "trace": np.array([[first.trace()]])}[op]


def _plus(a, b):
    if a.shape != b.shape:
        raise Undefined
    return a + b


def holds(fact, point):
    op, (first, *rest) = fact[0], (evaluate(each, point) for each in fact[1:])
    blur = BLUR * max(1, np.abs(first).max())
    gap = _plus(first, -rest[0]) if rest else first
    if op in ("equals", "invertible"):
        return np.abs(gap).max() < blur if rest else abs(np.linalg.det(gap)) > BLUR
    if max(np.abs(gap - gap.T).max(), np.abs(gap.imag).max()) > blur:
        return False
    least = np.linalg.eigvalsh(-gap if op in ("below", "at most") else gap).min()
    return op == "symmetric" or least > (-blur if op.startswith("at ") else blur)


def drawn(random, shape, family):
    """Small whole entries. Special families meet the hypotheses that chance would miss."""
    coefficients = random.integers(-2, 3, (4, *shape)).astype(float)
    M = coefficients[0]
    if family == "sparse":
        coefficients *= random.random(coefficients.shape) < 0.4
    elif family == "vanishing" and shape[1] == 1:
        coefficients[0] = 0
    elif family == "diagonal":
        coefficients[0] = np.eye(*shape) * np.abs(M) / 2
    elif family != "any" and shape[0] == shape[1]:
        coefficients[0] = M + M.T if family == "symmetric" else M @ M.T + np.eye(len(M))
    return coefficients


FAMILIES = ("any", "sparse", "diagonal", "symmetric", "definite", "vanishing")
