"""The audit can fail: each change to the text of one of the paper's formulas flips a verdict."""

from functools import cache

import pytest

from tests.proofs_checks.changing import changed, claims

PARTS = (
    "section3.theorem1",
    "section4.theorem2",
    "appendices.a_small_sigma",
    "appendices.b_more_modes",
    "appendices.c_fast_sampling",
)
REFUTED = {"theorem2.error-as-printed", "prop1.bound-as-printed"}
PROVED_THOUGH_CITED = {"cited.wirtinger", "cited.schur-complement"}

# module: (the text, what it becomes, a claim whose verdict must change)
CHANGES = {
    "model/closed_loop": [
        ("K = self.B.T @ self.X", "K = 2 * self.B.T @ self.X", "theorem1.input-square"),
        ("K = self.B.T @ self.X", "K = self.B.T @ self.Z", "theorem1.state-bracket"),
        ("u=-K @", "u=K @", "theorem1.input-square"),
        ("self.Z @ self.coupling**-1", "self.coupling**-1 @ self.Z", "theorem1.observer-gain"),
        (
            "self.gamma**2 * self.X @ self.Z",
            "self.gamma * self.X @ self.Z",
            "theorem1.observer-gain",
        ),
        ("self.X @ self.Z", "self.Z @ self.X", "theorem1.observer-gain"),
        ("self.Z**-1 - self.X", "self.Z**-1 + self.X", "theorem1.spectral"),
        ("self.gamma**-2 * self.Z", "self.gamma**-1 * self.Z", "theorem1.equation-of-y"),
        ("X @ A + A.T @ X", "X @ A + A @ X", "theorem1.state-bracket"),
        ("B @ B.T - gamma * sigma", "B @ B.T + gamma * sigma", "theorem1.state-bracket"),
        ("@ X + sigma / gamma", "@ X + sigma * gamma", "theorem1.state-bracket"),
        ("Z @ A.T + A @ Z", "Z @ A + A.T @ Z", "theorem1.equation-of-y"),
        ("C.T @ C - gamma * sigma", "C.T @ C - gamma**2 * sigma", "theorem1.equation-of-y"),
        ("@ Z + sigma / gamma", "@ Z - sigma / gamma", "hinf.riccati"),
        ("quadratic - gamma**-2", "quadratic + gamma**-2", "theorem1.equation-of-y"),
        ("self.A + self.gamma", "self.A - self.gamma", "theorem1.error-dynamics"),
        ("self.z + self.zeta", "self.z - self.zeta", "theorem1.error-dynamics"),
        ("self.F - self.gamma", "self.F + self.gamma", "theorem1.nonlinearity-square"),
        ("- self.L @ innovation", "+ self.L @ innovation", "theorem1.error-dynamics"),
        ("self.zeta - self.F_tilde", "self.zeta + self.F_tilde", "theorem1.error-dynamics"),
        ("* states - forces", "* states + forces", "theorem1.s-procedure"),
        ("+ inputs + sigma", "- inputs + sigma", "theorem1.split"),
        ("disturbances = gamma**-2", "disturbances = gamma**-1", "theorem1.split"),
        ("- square(self.u) + tails", "+ square(self.u) + tails", "theorem1"),
        ("square(self.zeta) / gamma**2", "square(self.zeta) / gamma", "prop2.dissipation"),
    ],
    "section3/theorem1_brackets": [
        ("p.z.T @ p.X**2 @ p.z", "p.z.T @ p.X @ p.z", "theorem1.nonlinearity-square"),
        ("Y - 2 * Y @ L @ p.C", "Y - Y @ L @ p.C", "theorem1.error-squares"),
        ("p.gamma**-2 * p.Y**-1", "p.gamma**2 * p.Y**-1", "theorem1.observer-gain"),
        ("p.Z**-1 - p.ARE4X", "p.Z**-1 + p.ARE4X", "theorem1.equation-of-y"),
    ],
    "section3/theorem1": [
        ("2 * c2 / c1,", "c2 / c1,", "theorem1.overshoot"),
        ("p.A + alpha * p.I", "p.A - alpha * p.I", "decay.shift"),
    ],
    "beyond/closed_form": [
        ("return p.A**2 - p.sigma**2", "return p.A**2 + p.sigma**2", "structure.square-root"),
        ("S / 2 @", "S @", "structure.observer-gain"),
        ("C=FREE.B.T @ S", "C=FREE.B.T", "structure.mirror"),
    ],
    "model/psi": [
        ("K.T @ K + sigma / gamma * I", "K.T @ K + sigma * gamma * I", "theorem2.psi"),
        ("gamma * sigma * X @ P_e", "gamma * sigma * P_e @ X", "theorem2.psi"),
        ("(1, 3): gamma * sigma", "(1, 3): gamma", "theorem2.psi"),
        ("(1, 5): K.T @ K - P_z", "(1, 5): K.T @ K + P_z", "theorem2.psi"),
        ("(1, 6): K.T @ K - P_z", "(1, 6): K.T @ K - P_e", "theorem2.psi"),
        ("h * (A - B @ K).T", "h * (A - B @ K)", "theorem2.psi"),
        ("(1, 8): h *", "(1, 8): h**2 *", "theorem2.psi"),
        ("P_e @ A_e + A_e.T @ P_e", "P_e @ A_e.T + A_e @ P_e", "theorem2.psi"),
        ("(2, 3): -gamma", "(2, 3): gamma", "theorem2.psi"),
        ("(2, 4): P_e", "(2, 4): -P_e", "theorem2.psi"),
        ("(2, 5): K.T", "(2, 5): 2 * K.T", "theorem2.psi"),
        ("(2, 6): K.T", "(2, 6): -K.T", "theorem2.psi"),
        ("(2, 7): -h * K.T @ B.T", "(2, 7): -h * B @ K", "theorem2.psi"),
        ("A_e.T @ W_e", "A_e.T @ W_z", "theorem2.psi"),
        ("(3, 3): -gamma * sigma", "(3, 3): -gamma / sigma", "theorem2.psi"),
        ("(3, 7): h", "(3, 7): -h", "theorem2.psi"),
        ("(3, 8): -h", "(3, 8): h", "theorem2.psi"),
        ("-(gamma**-2)", "-(gamma**-1)", "theorem2.psi"),
        ("(4, 8): h * L.T", "(4, 7): h * L.T", "theorem2.psi"),
        ("/ 4 * W_z", "/ 2 * W_z", "theorem2.psi"),
        ("(5, 6): K.T", "(5, 6): 0 * K.T", "theorem2.psi"),
        ("(5, 7): -h", "(5, 8): -h", "theorem2.psi"),
        ("(6, 6): -(sp.pi**2)", "(6, 6): -sp.pi", "theorem2.psi"),
        ("(6, 7): -h", "(6, 7): h", "theorem2.psi"),
        ("(7, 7): -W_z", "(7, 7): -W_e", "theorem2.psi"),
        ("(8, 8): -W_e", "(8, 8): W_e", "theorem2.psi"),
        ("A - L @ C", "A + L @ C", "theorem2"),
    ],
    "section4/sampled_loop": [
        ("z=p.z + delta_z", "z=p.z - delta_z", "theorem2.closed-loop"),
        ("p.F - BK @ delta_z", "p.F + BK @ delta_z", "theorem2.closed-loop"),
        ("return h**2 * rate.T", "return h * rate.T", "theorem2.quadratic-form"),
        ("- p.L @ (p.y - p.C", "+ p.L @ (p.y - p.C", "theorem2.error-as-printed"),
    ],
    "section4/theorem2": [
        ("FREE.F / (FREE.gamma * FREE.sigma)", "FREE.F / FREE.gamma", "theorem2.schur"),
    ],
    "appendices/h_infinity": [
        (
            "sp.sqrt(FREE.gamma / FREE.sigma)",
            "sp.sqrt(FREE.sigma / FREE.gamma)",
            "hinf.standard-form",
        ),
        ("sp.sqrt(FREE.sigma / FREE.gamma)", "FREE.sigma / FREE.gamma", "hinf.riccati"),
        (
            "a, sigma, gamma, X = sp.Rational(1, 4)",
            "a, sigma, gamma, X = sp.S(0)",
            "prop2.strictness-gap",
        ),
    ],
    "appendices/a_small_sigma": [
        ("X=G.inv(), Z=H.inv()", "X=G, Z=H.inv()", "prop1.lyapunov-to-riccati"),
        ("P**2 + p.I / p.gamma", "P**2 + p.I * p.gamma", "prop1.inequalities"),
        ("printed - p.gamma**-2 * square(p.zeta)", "p.supply", "prop1.bound-as-printed"),
        ("forms = -p.z.T", "forms = p.z.T", "prop1.strict"),
        ("z=0 * FREE.z, e=0 * FREE.e", "z=0 * FREE.z", "prop1.strict"),
        ("modes=58", "modes=100", "prop1.error-bracket-gap"),
    ],
    "appendices/b_more_modes": [
        ("VN_bound = (-2 * mu", "VN_bound = (-4 * mu", "prop2.next-mode"),
        ("gamma_bar = gamma * (1 - 1 / mu)", "gamma_bar = gamma * (1 + 1 / mu)", "prop2.next-gain"),
        ("zeta_bar = zeta - c_N", "zeta_bar = zeta + c_N", "prop2.next-residue"),
        ("scale * (spare + squares)", "scale * (spare - squares)", "prop2.strict"),
        ("(zeta - residue_miss)", "(zeta + residue_miss)", "prop2.strict"),
        ("[[FREE.C, c_N]]", "[[FREE.C, -c_N]]", "prop2.strict"),
        ("c_N = sp.sqrt(2 / sp.pi)", "c_N = sp.sqrt(1 / sp.pi)", "prop2.proof"),
        ("zeta**2 / (gamma * gamma_bar)\n", "zeta**2 / gamma_bar**2\n", "prop2.scaled-sum"),
    ],
    "appendices/c_fast_sampling": [
        ("Psi[0][1] - gamma", "Psi[0][1] + gamma", "prop3.schur"),
        ("gamma**2 * P_e @ p.L", "gamma * P_e @ p.L", "prop3.decoupling"),
        ("FREE.A - epsilon", "FREE.A + epsilon", "prop3.margin"),
    ],
}


# Each of these leaves the identities as they are, and makes one inequality false.
FALSE_TWINS = {
    "model/signs": [
        ('"N", 1)), ">=", 0)', '"N", 1)), ">", 0)', "theorem1.error-bracket"),
        ("given=M <= 0", "given=M >= 0", "theorem2.schur"),
        ("c1 <= 1 / gamma, ", "", "theorem1.norm-bounds"),
        ("P_e <= c2 * I, ", "", "theorem2.norm-bounds"),
    ],
    "section3/controller_structure": [
        ("<= p.sigma**2 *", "<= 2 * p.sigma**2 *", "theorem1.s-procedure")
    ],
    "section3/theorem1_brackets": [('Vedot, "<=", 0', 'Vedot, "<", 0', "theorem1.error-bracket")],
    "section3/theorem1": [
        ("bound > RXR", "bound >= RXR", "theorem1.spectral"),
        ("FREE.z_tail >= 0", "FREE.z_tail >= -1", "theorem1.overshoot"),
        ('V_dot, "<=", 0', 'V_dot, ">=", 0', "theorem1"),
    ],
    "beyond/closed_form": [
        ("M > 0 for M in both", "M > 0 for M in both[:1]", "structure.spectral")
    ],
    "section4/sampled_loop": [
        ("left, right = sp.pi**2 / 4", "left, right = sp.pi**2 / 3", "cited.wirtinger"),
        ("delta(t_k) == 0, ", "", "cited.wirtinger"),
    ],
    "section4/theorem2": [("[Psi <= 0, ", "[", "theorem2")],
    "appendices/h_infinity": [
        ("[in_kernel, equation == 0]", "[in_kernel]", "hinf.definite"),
        ('"<=", p.supply', '"<", p.supply', "prop2.strictness-gap"),
    ],
    "appendices/a_small_sigma": [
        ("1 / p.gamma) < epsilon", "1 / p.gamma) < 4 * epsilon", "prop1.inequalities"),
        ("epsilon - delta * (gamma", "epsilon + delta * (gamma", "prop1.error-bracket"),
        ("v > 1 / p.gamma", "v > 0", "prop1.error-bracket-gap"),
        ("Vzdot <= 0, Vedot <= 0", "Vzdot <= 0", "prop1.bound"),
        ('whole, ">", 0', 'whole, "<", 0', "prop1.strict"),
        ("both <= 0", "both >= 0", "prop1.proof"),
    ],
    "appendices/b_more_modes": [
        ('V_dot, "<=", supply', 'V_dot, ">=", supply', "prop2.dissipation"),
        ('"<=", VN_bound', '">=", VN_bound', "prop2.next-mode"),
        ('"<=", gamma_bar**-2', '"<=", gamma**-2', "prop2.next-residue"),
        ('">=", scale * spare', '">=", 2 * scale * spare', "prop2.strict"),
        ('"<=", larger.supply', '">=", larger.supply', "prop2.proof"),
    ],
    "appendices/c_fast_sampling": [
        ("block < 0, rest < 0", "block < 0, rest <= 0", "cited.schur-complement"),
        ("alpha > largest", "alpha >= largest", "cited.schur-complement"),
        ("epsilon * I > E", "2 * epsilon * I > E", "cited.schur-complement"),
        ('each, "<", 0', 'each, ">", 0', "prop3.margin"),
        ('value, "<", 0, given=p.Y > 0', 'value, "<", 0, given=p.Y >= 0', "prop3.proof"),
    ],
    "model/psi": [("(1, 3): gamma * sigma", "(1, 3): 2 * gamma * sigma", "theorem2.psi")],
}


@cache
def unchanged_verdicts():
    return {id: claim.check().verdict for id, claim in claims(PARTS).items()}


def test_the_unchanged_formulas_hold_except_where_they_are_misprinted():
    for id, verdict in unchanged_verdicts().items():
        cited = id.startswith("cited.") and id not in PROVED_THOUGH_CITED
        expected = "refuted" if id in REFUTED else "cited" if cited else "proved"
        assert verdict == expected, id


@pytest.mark.parametrize(
    ("module", "old", "new", "id"),
    [(module, *change) for module, changes in CHANGES.items() for change in changes],
)
def test_a_changed_formula_flips_a_verdict(module, old, new, id):
    before = unchanged_verdicts()[id]
    with changed(module, old, new):
        after = claims(PARTS)[id].check()
    assert after.verdict != before
    assert after.refuted or id != "theorem2.psi"
    # The algebra itself must notice, and not just the numerical cross-check.
    assert "cross-check does not" not in after.reason


@pytest.mark.parametrize(
    ("module", "old", "new", "id"),
    [(module, *change) for module, changes in FALSE_TWINS.items() for change in changes],
)
def test_a_false_twin_is_refuted(module, old, new, id):
    with changed(module, old, new):
        assert claims(PARTS)[id].check().refuted


@pytest.mark.parametrize(
    ("old", "new"),
    [("C.T @ C - gamma * s", "C.T @ C + gamma * s"), ("_GUARD_DIGITS = 20", "_GUARD_DIGITS = -5")],
)
def test_the_cross_check_notices_matrices_that_do_not_solve_the_equations(old, new):
    with changed("model/real_solutions", old, new):
        result = claims(PARTS)["theorem1"].check()
    assert result.verdict == "undecided"
    assert "cross-check does not" in result.reason
