"""Section 5.3: the closed loop in time, with the saturation and the paper's initial condition."""

from typing import Any

import numpy as np

import verify
from verify import Result, all_of, claim, observed

EXAMPLE: dict[str, Any] = {"q": "0.1", "sigma": "0.2", "modes": 3}
INPUTS = {"continuous": None, "held": "0.1"}
REDUCED_Q = "0.08"
INTERVALS = (12, 24, 48)
METHODS = ("modal", "finite-difference")


def _run(sampling: str | None, **changes: Any) -> Any:
    scenario = {"f": "saturation", "initial": "paper", "duration": 20, "resolution": INTERVALS[-1]}
    options: dict[str, Any] = EXAMPLE | scenario | changes
    return verify.simulate(**options, sampling=sampling)


@claim(
    "simulation.converges",
    r"For $N=3$, $q=0.1$, $\sigma=0.2$ and the saturation, a modal and a finite-difference "
    r"solution of the closed loop converge to each other on $0\le t\le5$, "
    r"in continuous time and with $h=0.1$.",
    title="Two discretisations agree",
    source=["HeatBVP", "HeatBVPdelay", "IC"],
    rests_on="example.design",
)
def converges() -> Result:
    gaps = {name: [_gap(h, J) for J in INTERVALS] for name, h in INPUTS.items()}
    rows = [(name, *(f"{gap:.1e}" for gap in row)) for name, row in gaps.items()]
    caption = (
        r"The largest $L^2$ distance between the two solutions, as a share of $\|z(\cdot,0)\|$"
    )
    return all_of(
        observed(
            row[2] < row[1] / 2 < row[0] / 4 and row[2] < 0.005,
            f"under {name} input each finer grid more than halves the distance, to {row[2]:.1e}",
        )
        for name, row in gaps.items()
    ).showing(verify.table(caption, ["input", *(f"{J} intervals" for J in INTERVALS)], rows))


def _gap(sampling: str | None, intervals: int) -> float:
    # The transient, where the two differ most, is enough.
    transient = {"resolution": intervals, "duration": 5, "points": 101}
    modal, differences = (_run(sampling, method=method, **transient) for method in METHODS)
    distance = np.sqrt(np.trapezoid((modal.state - differences.state) ** 2, modal.grid))
    return float(distance.max() / modal.norm[0])


@claim(
    "simulation.decays",
    r"In that example the state, the estimation error and the input approach zero, under "
    r"continuous input and under input held for $h=0.1$, with the innovation $-L(C\hat z^N-y)$.",
    title="The example's state, error and input decay",
    source=["fig:state", "fig:norms", "fig:control", "IC"],
    rests_on=["example.design", "simulation.converges"],
)
def decays() -> Result:
    continuous, held = (_run(h) for h in INPUTS.values())
    return all_of(
        _falls(f"{name} under {label} input", values)
        for label, run in zip(INPUTS, (continuous, held), strict=True)
        for name, values in (
            ("the state", run.norm),
            ("the error", run.error_norm),
            ("u", run.input),
        )
    ).showing(
        verify.figure("The state $z(x,t)$ under sample-and-hold control", held.state_figure()),
        verify.figure("The norms of the state and the error", continuous.norm_figure(held)),
        verify.figure("Continuous and sample-and-hold control", continuous.input_figure(held)),
    )


def _falls(name: str, values: Any) -> Result:
    share = np.abs(values[-len(values) // 10 :]).max() / np.abs(values).max()
    return observed(share < 0.02, f"{name} stays within {share:.1%} of its peak from t = 18 to 20")


@claim(
    "simulation.lyapunov",
    r"Under continuous input, $V=|z^N|_X^2+|e^N|_Y^2+\gamma^{-1}\sum_{n\ge N}z_n^2$ does not "
    r"grow along the example's solution.",
    title="V does not grow",
    source="LyapunovFunctional",
    rests_on=["example.design", "simulation.converges"],
)
def lyapunov() -> Result:
    return all_of(_never_grows(f"V ({m})", _run(None, method=m).lyapunov) for m in METHODS)


@claim(
    "simulation.lyapunov-held",
    r"With $h=0.1$ and the reduced $q=0.08$, where Theorem 2 applies, "
    r"$V_h(t_k)=|z^N|_{P_z}^2+|e^N|_{P_e}^2+\gamma^{-1}\sum_{n\ge N}z_n^2$ does not grow from "
    r"one sampling instant to the next. The integral terms of $V_h$ vanish at those instants.",
    title="V_h does not grow between samples",
    source="LyapunovFunctionalDelay",
    rests_on=["example.design", "example.sampling", "simulation.converges"],
)
def lyapunov_held() -> Result:
    design = verify.design(**EXAMPLE, sampling=INPUTS["held"], plant_q=REDUCED_Q)
    if not design.proved:
        return observed(False, f"the matrices of Theorem 2 ({design.reason})")
    run = _run(INPUTS["held"], resolution=INTERVALS[-2], plant_q=REDUCED_Q)
    P_z, P_e = (_matrix(design.certificates[0]["witness"][name]) for name in ("P_z", "P_e"))
    z, e = run.coefficients, run.controller_state - run.coefficients
    residue = (run.norm**2 - (z**2).sum(axis=1)) / float(design.values["gamma"])
    V_h = (z @ P_z * z).sum(axis=1) + (e @ P_e * e).sum(axis=1) + residue
    return _never_grows("V_h", V_h[np.isin(run.times, run.instants)])


def _matrix(witness: dict[str, Any]) -> Any:
    return np.array(witness["rows"], dtype=float) * 2.0 ** witness["exponent"]


def _never_grows(name: str, values: Any) -> Result:
    return observed(
        bool((np.diff(values) < 0).all()),
        f"{name} falls at all {len(values) - 1} steps, from {values[0]:.4g} to {values[-1]:.2g}",
    )
