"""Section 4: the loop under a held input, and the rate of its functional."""

from typing import Any

import sympy as sp

import verify
from proofs_checks.model.closed_loop import FREE, Loop, square, twice
from proofs_checks.model.psi import P_e, P_z, W_e, W_z, h
from verify import Matrix, Result, all_of, cited, claim, matrix_identity, matrix_inequality

delta_z, delta_e = Matrix("delta_z", "N", 1), Matrix("delta_e", "N", 1)

verify.unchecked(
    ["HeatBVPdelay", "PDEdelay", "BCdelay", "Outputdelay"],
    "Defines the plant under a held input.",
    definition=True,
)
verify.unchecked(
    ["HeatModalDecompositionDelay", "NmodesDelay", "residueDelay", "outputDelay"],
    "The modal decomposition of Section 2, which holds for any input, with $u(t_k)$ for $u(t)$.",
    definition=True,
)
verify.unchecked("LyapunovFunctionalDelay", "Defines the functional $V_h$.", definition=True)


def held(p: Loop, delta_z: Any = delta_z, delta_e: Any = delta_e) -> Loop:
    """uDelay, where the deltas are the values at t_k less those at t."""
    at_sample = p.where(z=p.z + delta_z, e=p.e + delta_e)
    return p.where(u=-p.K @ at_sample.estimate)


def Vzedot(p: Loop, delta_z: Any = delta_z, delta_e: Any = delta_e, h: Any = h) -> Any:
    costs = square(p.u) + p.sigma / p.gamma * square(p.z)
    credits = p.gamma**-2 * square(p.zeta) + square(p.F) / (p.gamma * p.sigma)
    return functional_rate(p, delta_z, delta_e, h) + costs - credits


def functional_rate(p: Loop, delta_z: Any = delta_z, delta_e: Any = delta_e, h: Any = h) -> Any:
    """Of V_h without V_infinity."""
    z_rate, e_rate = p.z_rate, p.estimate_rate - p.z_rate
    V_P = twice(p.z, P_z, z_rate) + twice(p.e, P_e, e_rate)
    return V_P + wirtinger_rate(W_z, z_rate, delta_z, h) + wirtinger_rate(W_e, e_rate, delta_e, h)


def wirtinger_rate(W: Matrix, rate: Any, delta: Any, h: Any = h) -> Any:
    """Of V_W, for a signal with this rate and this sampling error."""
    return h**2 * rate.T @ W @ rate - sp.pi**2 / 4 * delta.T @ W @ delta


@claim(
    "theorem2.error-as-printed",
    r"With the sampled-data observer as printed, whose innovation term is $-L(y-C\hat z^N)$, the "
    r"error obeys $\dot e^N=(A+\gamma\sigma X-LC)e^N+L\zeta-\tilde F$.",
    title="The error dynamics under the printed observer",
    source=["controlDelay", "observerDelay"],
)
def error_as_printed() -> Result:
    p = FREE
    observer = p.worst_A @ p.estimate + p.B @ p.u - p.L @ (p.y - p.C @ p.estimate)
    return matrix_identity(observer - p.z_rate, p.e_rate)


@claim(
    "theorem2.error-dynamics",
    r"With the innovation term $-L(C\hat z^N-y)$, the held input cancels, and the error obeys "
    r"$\dot e^N=(A-LC+\gamma\sigma X)e^N+\gamma\sigma Xz^N-F+L\zeta$, as in continuous time.",
    title="The error dynamics with the sign mended",
    source=["controlDelay", "observerDelay"],
)
def error_dynamics() -> Result:
    p = held(FREE)
    observer = p.worst_A @ p.estimate + p.B @ p.u - p.L @ (p.C @ p.estimate - p.y)
    worst = p.gamma * p.sigma * p.X
    expanded = (p.A - p.L @ p.C + worst) @ p.e + worst @ p.z - p.F + p.L @ p.zeta
    return all_of(matrix_identity(observer - p.z_rate, rate) for rate in (p.e_rate, expanded))


@claim(
    "theorem2.closed-loop",
    r"The held input is $u(t_k)=-K(z^N+\delta_z+e^N+\delta_e)$, so "
    r"$\dot z^N=(A-BK)z^N-BKe^N+F-BK\delta_z-BK\delta_e$.",
    title="The held input and the closed loop",
    source=["uDelay", "controlSDCont", "PlantSD-CL"],
)
def closed_loop() -> Result:
    p = held(FREE)
    z, e, K, BK = p.z, p.e, p.K, p.B @ p.K
    control = matrix_identity(p.u, -K @ (z + delta_z + e + delta_e))
    plant = matrix_identity(p.z_rate, (p.A - BK) @ z - BK @ e + p.F - BK @ delta_z - BK @ delta_e)
    return all_of([control, plant])


@claim(
    "theorem2.split",
    r"$\dot V_h$ plus the S-procedure's term is the sum of a bracket for $z^N$ and $e^N$ and the "
    r"residue's bracket of Theorem 1, with $u(t_k)$ for $u$.",
    title="The split of the sampled functional's rate",
    source=["VdotDelay", "Vzedot", "VinfdotDelay"],
)
def split() -> Result:
    p = FREE
    return matrix_identity(functional_rate(p) + p.tail_rate + p.SProc_f, Vzedot(p) + p.Vinfdot)


@claim(
    "cited.wirtinger",
    r"If $\delta(t_k)=0$, $W>0$ and $t-t_k\le h$, then $\frac{\pi^2}4\int_{t_k}^t|\delta|_W^2\le "
    r"h^2\int_{t_k}^t|\dot\delta|_W^2$. So $V_{W,z}$ and $V_{W,e}$ are non-negative, and since "
    r"they restart from zero, $V_h$ does not grow at $t_k$.",
    title="Wirtinger's inequality",
    source="LyapunovFunctionalDelay",
    rests_on="cited.limits",
)
def wirtinger() -> Result:
    s, t, t_k = sp.symbols("s t t_k", real=True)
    tau, W = sp.Symbol("tau", positive=True), Matrix("W", "N", positive=True)
    delta, z = Matrix.function("delta", "N"), Matrix.function("z", "N")

    def energy(v: Matrix, end: Any = t_k + tau) -> Matrix:
        return (v.T @ W @ v).integral((s, t_k, end))

    def V_W(end: Any) -> Matrix:
        return h**2 * energy(z(s, 1), end) - sp.pi**2 / 4 * energy(z(t_k) - z(s), end)

    left, right = sp.pi**2 / 4 * energy(delta(s)), h**2 * energy(delta(s, 1))
    return all_of(
        {
            "the inequality": matrix_inequality(
                left, "<=", right, given=[delta(t_k) == 0, tau <= h]
            ),
            "V_W is its slack": matrix_identity(
                V_W(t_k + tau),
                h**2 * energy((z(t_k) - z(s)).diff(s)) - sp.pi**2 / 4 * energy(z(t_k) - z(s)),
            ),
            "the rate of V_W": matrix_identity(
                V_W(t).diff(t), wirtinger_rate(W, z(t, 1), z(t_k) - z(t))
            ),
        }
    ).noting(
        "Here t = t_k + tau. At t = t_k the integrals are over an empty range, and so are 0. The "
        "checker's functions are smooth; the inequality passes to their limits in H^1."
    )


@claim(
    "cited.step-method",
    r"The sampled loop has a unique solution, classical between the sampling instants. It exists "
    r"for all $t\ge0$ provided that $t_k\to\infty$, which the paper leaves implicit.",
    title="Well-posedness under a held input",
    source="sec:sampled-data",
)
def step_method() -> Result:
    return cited("Pazy (1983), Theorems 6.1.2 and 6.3.1, on one sampling interval after another")
