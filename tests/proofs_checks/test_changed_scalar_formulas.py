"""The audit can fail: each change to the text of one of the scalar formulas flips a verdict."""

from functools import cache

import pytest

from tests.proofs_checks.changing import changed, claims
from verify.audit.campaign import Campaign, running

PARTS = (
    "section1.harmonic_inequality",
    "section2.modal_decomposition",
    "section3.residue_bracket",
    "section3.residue_gain",
    "section5.sobolev_gain",
    "beyond.parity_gain",
)
FINDING = "residue.least-as-printed"

# module: (the text, what it becomes, a claim whose verdict must change)
CHANGES = {
    "model/one_mode": [
        ("return index**2", "return index**2 + 1", "modal.eigenpairs"),
        ("sp.cos(index * x)", "sp.sin(index * x)", "modal.eigenpairs"),
        ("(2 / sp.pi) * sp.cos", "(1 / sp.pi) * sp.cos", "modal.orthonormal"),
        ("(-1) ** index", "(-1) ** (index + 1)", "modal.coefficients"),
        ("(-1) ** index * ", "", "parity.suffices"),
        ("else sp.sqrt(2 / sp.pi)\n", "else 2 / sp.pi\n", "residue.output"),
        ("-(lam - q) * z", "-(lam + q) * z", "modal.decomposition"),
        ("+ b_n * u", "- b_n * u", "residue.rate"),
        ("eigenvalue(N) > q + sigma", "eigenvalue(N) > q", "residue.weights"),
        ("n >= N,", "n >= N - 1,", "modal.order"),
        ("gamma * sp.pi / 2", "gamma**2 * sp.pi / 2", "residue.bound"),
        ("eigen - q - sigma", "eigen - q + sigma", "residue.weights"),
        ("return 2 / sp.pi /", "return 1 / sp.pi /", "residue.series"),
        ("(index) - growth", "(index) + growth", "gain.formula"),
    ],
    "section1/harmonic_inequality": [
        ("weight * entry**2", "weight**2 * entry**2", "harmonic"),
        ("return total**2, weighted", "return 2 * total**2, weighted", "harmonic"),
        ("return H <= 1", "return H <= 2", "harmonic.sufficient"),
        ("return H <= 1", "return H < 1", "harmonic.necessary"),
        ("    return 1 / weight", "    return 1 / weight**2", "harmonic.sharp"),
        ("[spread(S, H, Q) >= 0, harmonic_condition()]", "spread(S, H, Q) >= 0", "harmonic.jensen"),
        ("(row @ ones, one)", "(row @ ones, 2 * one)", "harmonic.schur"),
    ],
    "section2/modal_decomposition": [
        ("(length / sp.pi) ** 2 / kappa", "length / sp.pi / kappa", "modal.rescaling")
    ],
    "model/residual_sums": [
        ("zeta() ** 2 / gamma**2", "zeta() ** 2 / gamma", "residue.bound"),
        ("- f**2 / (gamma * sigma)", "+ f**2 / (gamma * sigma)", "residue.bound"),
        ("/ gamma**2 - u**2", "/ gamma**2 + u**2", FINDING),
        ("driven) <= weighted", "driven) <= 2 * weighted", "parity.suffices"),
        ("total**2 <= 2 / sp.pi", "total**2 <= 3 / sp.pi", "residue.input-square"),
        ("total**2 <= 2 / sp.pi", "total**2 <= 3 / sp.pi", "residue.bound"),
    ],
    "section3/residue_bracket": [
        ("norm_f**2 / (gamma * sigma)", "norm_f**2 / gamma", "residue.sector"),
        ("return 2 / sp.pi * mu", "return 1 / sp.pi * mu", "residue.output"),
        ("(q - lam)", "(lam - q)", "residue.rate"),
        ("return 2 / (gamma**2 * sp.pi)", "return 2 / (gamma * sp.pi)", "residue.input-square"),
        ("return sigma / gamma", "return sigma / (2 * gamma)", "residue.nonlinearity-square"),
        ("return 4 * mu", "return 2 * mu", "residue.weights"),
        ("lemma = summed(z) ** 2 <=", "lemma = summed(z) ** 2 >=", "residue.output"),
        ("zetaIneq = zeta() ** 2 <=", "zetaIneq = zeta() ** 2 >=", "residue.rate"),
        ("forces <= summed", "forces >= summed", "residue.weights"),
    ],
    "section3/residue_gain": [("1 + 2 * terms", "1 - 2 * terms", "cited.cotangent")],
    "model/gain_forms": [
        ("1 - cot + 2", "1 + cot + 2", "gain.formula"),
        ("+ 2 * head", "+ head", "gain.formula"),
        ("(d**2 - index**2)", "(index**2 - d**2)", "gain.formula"),
        ("range(1, modes)", "range(1, modes + 1)", "gain.three-forms"),
        ("sp.cot(sp.pi * d)", "sp.cot(d)", "gain.three-forms"),
        ("first - d)", "first + 1 - d)", "gain.digamma"),
    ],
    "section5/sobolev_gain": [
        ("eigenvalue(index) / Gamma", "eigenvalue(index) * Gamma", "sobolev.gain"),
        ("sp.pi / 2 * kappa", "sp.pi / 4 * kappa", "sobolev.weights"),
        ("sp.sqrt(eigenvalue(N))", "eigenvalue(N)", "sobolev.gain"),
        ("(2 * N + 1 / sp.pi)", "(N + 1 / sp.pi)", "sobolev.larger"),
    ],
    "beyond/parity_gain": [
        ("N + 2 * index", "N + 1 + 2 * index", "parity.suffices"),
        ("return 4 / (sp.pi", "return 2 / (sp.pi", "parity.least"),
    ],
}


@cache
def unchanged(id):
    return claims(PARTS)[id].check()


@pytest.mark.parametrize("id", claims(PARTS))
def test_the_formulas_as_printed_hold_but_for_the_finding(id):
    cited = id.startswith("cited.") and id != "cited.cotangent"
    expected = "refuted" if id == FINDING else "cited" if cited else "proved"
    assert unchanged(id).verdict == expected


def test_the_finding_shows_both_gains():
    values = {name: float(value) for name, value in unchanged(FINDING).values.items()}
    expected = {"the paper's gain": 0.255310, "the parity gain": 0.151667}
    assert values == pytest.approx(expected, abs=5e-7)


def test_the_three_forms_follow_the_campaigns_digits():
    with running(Campaign(digits=200)):
        result = claims(PARTS)["gain.three-forms"].check()
    assert result.proved
    assert "agree to 200 digits" in result.reason


@pytest.mark.parametrize(
    ("module", "old", "new", "id"),
    [(module, *change) for module, changes in CHANGES.items() for change in changes],
)
def test_a_changed_formula_flips_a_verdict(module, old, new, id):
    before = unchanged(id).verdict
    with changed(module, old, new):
        after = claims(PARTS)[id].check()
    # A finding whose witness fails is left open; every other change is refuted outright.
    assert (before, after.verdict) == (
        ("refuted", "undecided") if id == FINDING else ("proved", "refuted")
    )
