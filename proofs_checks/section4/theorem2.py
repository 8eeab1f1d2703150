"""Theorem 2 for every N: Psi is derived from the dynamics, and held against Psi as printed."""

import sympy as sp

import verify
from proofs_checks.model.closed_loop import FREE, square
from proofs_checks.model.psi import SIZES, P_e, P_z, W_e, W_z, h, part, printed_Psi, selectors
from proofs_checks.model.signs import between_weights, form_is_not_positive
from proofs_checks.section4.sampled_loop import Vzedot, delta_e, delta_z, functional_rate, held
from verify import Matrix, Result, all_of, claim, matrix_identity, matrix_inequality

verify.include("proofs_checks.section4.sampled_loop")

HELD = held(FREE)
psi = Matrix.block(
    [[FREE.z], [FREE.e], [FREE.F / (FREE.gamma * FREE.sigma)], [FREE.zeta], [delta_z], [delta_e]]
)
stacked = Matrix.block([[psi], [h * HELD.z_rate], [h * HELD.e_rate]])


def derived_Psi() -> Matrix:
    """With each signal as a linear map of psi, a quadratic form evaluates to its own matrix."""
    z, e, force, zeta, *deltas = selectors(SIZES[:6])
    p = held(FREE.where(z=z, e=e, F=FREE.gamma * FREE.sigma * force, zeta=zeta), *deltas)
    z_row, e_row = h * W_z @ p.z_rate, h * W_e @ (p.estimate_rate - p.z_rate)
    without_h = Vzedot(p, deltas[0], deltas[1], h=0)
    return Matrix.block([[without_h, z_row.T, e_row.T], [z_row, -W_z, 0], [e_row, 0, -W_e]])


@claim(
    "theorem2.psi",
    r"The matrix that the closed loop and the functional $V_h$ give, with the innovation term "
    r"$-L(C\hat z^N-y)$, equals $\Psi$ as printed in every block.",
    title="Psi, derived and compared block by block",
    source="Psi",
    rests_on=["theorem2.closed-loop", "theorem2.error-dynamics"],
)
def blocks_of_Psi() -> Result:
    derived, printed, E = derived_Psi(), printed_Psi(FREE), selectors(SIZES)
    whole = matrix_identity(derived, Matrix.block(printed))
    # One statement covers every block. Only what fails is taken apart, to show where.
    blocks = {}
    for i in range(8):
        right = Matrix.block([[each.T for each in E[i:]]])
        row = whole
        if not whole.proved:
            row = matrix_identity(E[i] @ derived @ right, Matrix.block([printed[i][i:]]))
        for j in range(i, 8):
            blocks[i, j] = row if row.proved else _same(E[i] @ derived @ E[j].T, printed[i][j])
    rows = [[i + 1, *(blocks[i, j].verdict if i <= j else "*" for j in range(8))] for i in range(8)]
    table = verify.table("Derived against printed, by block", ["", *"12345678"], rows)
    wrong = [block for block in blocks.values() if block.refuted]
    return (all_of(wrong) if wrong else whole).showing(table)


def _same(derived: Matrix, printed: Matrix) -> Result:
    """With pi in it an equation cannot be refuted, but an inequality that says the same can."""
    equal = matrix_identity(derived, printed)
    if equal.proved or equal.refuted:
        return equal
    rows, columns = derived.shape
    corner = Matrix.block([[Matrix.zero(rows), derived - printed], [0, Matrix.zero(columns)]])
    return matrix_inequality(corner, "<=", 0)


@claim(
    "theorem2.quadratic-form",
    r"The bracket for $z^N$ and $e^N$ equals $\psi^\top\tilde\Psi\psi+h^2|\dot z^N|_{W_z}^2"
    r"+h^2|\dot e^N|_{W_e}^2$, where $\tilde\Psi$ is $\Psi$ without its last two block rows and "
    r"columns and $\psi=\mathrm{col}\{z^N,e^N,(\gamma\sigma)^{-1}F,\zeta,\delta_z,\delta_e\}$.",
    title="The bracket as a quadratic form",
    source="Vzedot",
    rests_on="theorem2.psi",
)
def quadratic_form() -> Result:
    p, Psi_tilde = HELD, part(printed_Psi(FREE), 1, 2, 3, 4, 5, 6)
    rates = h**2 * p.z_rate.T @ W_z @ p.z_rate + h**2 * p.e_rate.T @ W_e @ p.e_rate
    return matrix_identity(Vzedot(p), psi.T @ Psi_tilde @ psi + rates).noting(
        "The sentence that introduces this step is printed twice, in two wordings."
    )


@claim(
    "theorem2.schur",
    r"The bracket for $z^N$ and $e^N$ is the quadratic form of $\Psi$ at "
    r"$\mathrm{col}\{\psi,h\dot z^N,h\dot e^N\}$, so $\Psi\le0$ makes it non-positive.",
    title="The Schur complement step",
    source=["Psi", "Vzedot"],
    rests_on="theorem2.quadratic-form",
)
def schur() -> Result:
    form = stacked.T @ Matrix.block(printed_Psi(FREE)) @ stacked
    return all_of(
        {
            "such a form is not positive": form_is_not_positive("Psi", "xi"),
            "the bracket is one": matrix_identity(Vzedot(HELD), form),
        }
    )


@claim(
    "theorem2.norm-bounds",
    r"$V_{P,z}+V_{P,e}+V_\infty-c(\|z\|^2+|e^N|^2)$ is a sum of forms in $P_z-cI$, $P_e-cI$ and "
    r"$\gamma^{-1}-c$. As $V_W\ge0$ and $V_W(0)=0$, the constant $M$ follows as in Theorem 1.",
    title="The sampled functional bounds the norm",
    source="th:inputDelay",
    rests_on=["cited.wirtinger", "cited.parseval", "cited.spectral-theorem", "theorem1.overshoot"],
)
def norm_bounds() -> Result:
    z, e, I, tail, gamma, c = FREE.z, FREE.e, FREE.I, FREE.z_tail, FREE.gamma, sp.Symbol("c")
    V = z.T @ P_z @ z + e.T @ P_e @ e + tail / gamma
    forms = z.T @ (P_z - c * I) @ z + e.T @ (P_e - c * I) @ e + (1 / gamma - c) * tail
    difference = matrix_identity(V - c * (square(z) + tail + square(e)), forms)
    return all_of([between_weights(P_z, P_e), difference])


@claim(
    "theorem2",
    r"Take $f$, $N$, $\gamma$, $X$ and the gains as in Theorem 1, and instants $t_k\to\infty$. "
    r"With the innovation term $-L(C\hat z^N-y)$: if $\Psi\le0$ for some positive definite $P_z$, "
    r"$P_e$, $W_z$ and $W_e$, then $V_h$ does not grow, and the sampled-data controller gives "
    r"$\|z(\cdot,t)\|^2+|e^N(t)|^2\le M\|z(\cdot,0)\|^2$ for all sampling intervals up to $h$.",
    title="Theorem 2, with the innovation's sign mended",
    source=["th:inputDelay", "sec:sampled-data"],
    rests_on=[
        "cited.step-method",
        "cited.well-posedness",
        "cited.monotone",
        "cited.wirtinger",
        "residue.bound",
        "gain.removable",
        "theorem1.s-procedure",
        "theorem2.split",
        "theorem2.schur",
        "theorem2.norm-bounds",
    ],
    main=True,
)
def theorem2() -> Result:
    def rate(form: Matrix, Vinfdot: Matrix, SProc_f: Matrix) -> Matrix:
        return form + Vinfdot - SProc_f

    p, Psi, xi = HELD, Matrix("Psi", "m"), Matrix("xi", "m", 1)
    V_dot, Vinfdot, SProc_f = (Matrix(name, 1) for name in ("V_dot", "Vinfdot", "SProc_f"))
    given = [Psi <= 0, Vinfdot <= 0, SProc_f >= 0, V_dot == rate(xi.T @ Psi @ xi, Vinfdot, SProc_f)]
    form = stacked.T @ Matrix.block(printed_Psi(FREE)) @ stacked
    return all_of(
        {
            "V_h does not grow": matrix_inequality(V_dot, "<=", 0, given=given),
            "its rate has that form": matrix_identity(
                functional_rate(p) + p.tail_rate, rate(form, p.Vinfdot, p.SProc_f)
            ),
        }
    )
