"""S(theta) as polynomial pieces that follow the flow closely enough for the checker."""

from math import comb

import numpy as np
from flint import fmpq

from verify.checker.certificate import Json
from verify.checker.numbers import number_text
from verify.checker.rod.held_controller import HeldLoop
from verify.search.convert import Floats, SearchFailed, integers_json
from verify.search.rod.controller.decay import short_factor
from verify.search.rod.controller.poles import to_decimal
from verify.search.rod.held.flow import Flow

# The share of the margin that is spent between samples. The rest is for the reset.
_BETWEEN = 0.7
_MOST_TRIALS = 120
_DEGREE = 5
# From the values at even steps along a piece to its Bernstein coefficients.
_FROM_VALUES = np.linalg.inv(
    [
        [comb(_DEGREE, i) * t**i * (1 - t) ** (_DEGREE - i) for i in range(_DEGREE + 1)]
        for t in np.linspace(0, 1, _DEGREE + 1)
    ]
)


def curve_witness(held: HeldLoop, flow: Flow, P: Floats, margin: float) -> Json:
    """P must serve the flow with this margin. Each piece is about as wide as will pass."""
    unit, steered = float(held.loop.rod.rate(fmpq(1))), flow.with_margin(_BETWEEN * margin)
    width = min(float(held.h), unit / flow.weights.max())
    P, written = _rounded(P, margin * width / unit / 100)
    witness: Json = {"P": written, "factor": short_factor(P), "pieces": []}
    S, theta = np.pad(P, (0, 1)), fmpq(0)
    for _ in range(_MOST_TRIALS):
        end = min(theta + to_decimal(width, 2), held.h)
        time = float(end - theta) / unit
        step, values = steered.step(time / _DEGREE), [S]
        for _ in range(_DEGREE):
            values.append(step(values[-1]))
        fitted = np.tensordot(_FROM_VALUES[1:], values, 1)
        rounded = [_rounded(point, margin * min(time, 1)) for point in fitted]
        corners = [S, *(point for point, _ in rounded)]
        points = [{"S": text} for _, text in rounded]
        try:
            decrease = _common_factor(_decreases(flow, corners, time))
            for i in range(_DEGREE):
                if held.spacing == "at most" or (end == held.h and i == _DEGREE - 1):
                    points[i]["reset"] = short_factor(P - flow.R.T @ corners[i + 1] @ flow.R)
        except (np.linalg.LinAlgError, SearchFailed):
            width = float(end - theta) * 0.6
            continue
        witness["pieces"].append({"end": number_text(end), "decrease": decrease, "points": points})
        if end == held.h:
            return witness
        S, theta, width = corners[-1], end, width * 1.5
    raise SearchFailed("the margin is too thin for a curve of few pieces")


def _decreases(flow: Flow, corners: list[Floats], time: float) -> Floats:
    """As the checker has them."""
    d, steps = _DEGREE, [0, *np.diff(corners, axis=0), 0]
    totals = np.zeros((2 * d + 1, *flow.F.shape))
    for i, S in enumerate(corners):
        slope = (i * steps[i] + (d - i) * steps[i + 1]) / time
        terms = slope - S @ flow.F - flow.F.T @ S - flow.Q - S @ flow.G @ np.array(corners)
        for j, term in enumerate(terms):
            totals[i + j] += term * (comb(d, i) * comb(d, j) / comb(2 * d, i + j))
    return totals


def _common_factor(matrices: Floats) -> Json:
    """One factor for them all, as each is near the margin that the flow was given."""
    middle = (matrices.mean(axis=0) + matrices[0] + matrices[-1]) / 3
    R = np.linalg.inv(np.linalg.cholesky(middle))
    if not np.linalg.norm(R @ matrices @ R.T - np.eye(len(R)), axis=(1, 2)).max() < 0.8:
        raise SearchFailed("the piece is too wide")
    return short_factor(middle, 0.15)


def _rounded(M: Floats, tolerance: float) -> tuple[Floats, Json]:
    """To as few bits as keep the error well within `tolerance`: certificates stay small."""
    least = int(np.frexp(np.abs(M).max())[1]) - 52
    exponent = max(int(np.log2(tolerance / 64 / len(M))), least)
    integers = np.rint(np.ldexp(M + M.T, -exponent - 1)).astype(np.int64)
    return np.ldexp(integers, exponent), integers_json(integers, exponent)
