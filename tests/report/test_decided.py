import re
from types import SimpleNamespace

import cvxpy as cp
import pytest
import sympy as sp

import verify
from tests.claims_files import audited
from verify.audit.campaign import Campaign
from verify.audit.outcome import outcome_of
from verify.checker.fields import Fields
from verify.checker.symbolic.language.syntax import template
from verify.checker.symbolic.language.terms import Term, symbol
from verify.checker.symbolic.statement import Statement
from verify.report import decided
from verify.report.maths import mathml
from verify.report.notation import Latex


def lines_of(result):
    return outcome_of(SimpleNamespace(check=lambda: result), Campaign())["outline"]


@pytest.mark.parametrize(
    ("term", "latex"),
    [
        (symbol("gamma"), r"{\gamma}"),
        (symbol("P_z"), "P_{z}"),
        (symbol("delta_e"), r"{\delta}_{e}"),
        (symbol("zhat"), r"\hat{z}"),
        (symbol("a + b"), r"\text{“a + b”}"),
        (symbol("pi"), r"\text{“pi”}"),
        (Term("mul", *template("2, 3")), r"2 \cdot 3"),
        (template("(a + b)**2 / c")[0], r"\frac{(a + b)^{2}}{c}"),
        (template("sum(n, n, 1, N)**2")[0], r"{\left(\sum_{n = 1}^{N} n\right)}^{2}"),
        (template("sum(n, n, 1, N)*N")[0], r"{\left(\sum_{n = 1}^{N} n\right)} \, N"),
        (Term("novel", symbol("a")), r"\text{novel}(a)"),
    ],
)
def test_terms_look_as_in_a_paper(term, latex):
    assert Latex().of(term) == latex
    assert mathml(latex)


@pytest.mark.parametrize("names", [("x1", "x_1"), (r"}\href{a}{<b>", "y")])
def test_names_that_latex_would_confuse_stay_text(names):
    a, b = (sp.Symbol(name, real=True) for name in names)
    result = verify.inequality(a, "<", b)
    (row,), _ = decided.shown(lines_of(result))
    assert (row.is_markup, row.claim) == (False, result.statement)


X, K, T = verify.Matrix.function("x", "n"), sp.Symbol("k", integer=True), sp.Symbol("t", real=True)
SUM, INTEGRAL = (X(K) + X(0)).sum((K, 0, 2)), X(T).integral((T, 0, 1))


@pytest.mark.parametrize(
    ("vector", "latex"),
    [
        (INTEGRAL, r"{\left(\int_{0}^{1} x(t) \; \mathrm{d} t\right)}^{\top} \, x(1)"),
        (SUM, r"{\left(\sum_{k = 0}^{2} (x(k) + x(0))\right)}^{\top} \, x(1)"),
        (X(T).diff(T), r"{\left(\frac{\mathrm{d}}{\mathrm{d} t}(x(t))\right)}^{\top} \, x(1)"),
    ],
    ids=["integral", "sum", "derivative"],
)
def test_the_reach_of_an_operator_on_vectors_is_plain(vector, latex):
    result = verify.matrix_identity(vector.T @ X(1), X(1).T @ vector, given=X(2) == 0)
    (line,) = lines_of(result)
    assert Latex().of(Statement.read(Fields(line["statement"], "statement")).claim.args[0]) == latex
    first, rest = decided.shown([line])
    (row,) = first + rest
    assert row.is_markup
    assert [word for word, _ in row.conditions] == ["for all", "given"]


def test_a_root_is_typeset_as_a_claim_and_as_a_source():
    found = verify.root(sp.cos(T) - T, (T, 0, sp.pi / 2))
    (row,), _ = decided.shown(lines_of(found))
    assert all(part in row.claim for part in ("exactly one root", "<mfrac>"))
    (_, source), _ = decided.shown(lines_of(verify.compare(found.values["root"], "<", 1)))
    assert source.is_markup
    assert "0.739" in source.claim


def test_an_lmi_shows_its_range_and_its_constants():
    x = cp.Variable(name="x")
    result = verify.lmi_range(lambda h: [x >= verify.exact(sp.sqrt(h))], 1, 2)
    (row,), _ = decided.shown(lines_of(result))
    assert row.claim.startswith("for every h from 1 to 2")
    assert "<msqrt>" in row.conditions[0][1]


def test_a_discrete_riccati_equation_is_shown_with_its_data():
    (row,), _ = decided.shown(lines_of(verify.riccati([[2]], [[1]], [[3]], [[5]], discrete=True)))
    assert all(part in row.claim for part in ("A'XA - X", "A = 2", "Q = 3", "R = 5"))


def test_a_step_that_sympy_took_before_the_checker_is_marked():
    x = sp.Symbol("x", real=True)
    (row,), _ = decided.shown(lines_of(verify.identity(x - x, 0)))
    assert "alike before the checker" in row.conditions[-1][0]


def test_long_statements_fold_and_no_line_is_lost():
    first, rest = decided.shown(
        lines_of(verify.all_of(verify.compare(0, "<", n) for n in range(9)))
    )
    assert [row.claim for row in first + rest] == [f"0 < {n}" for n in range(9)]
    assert first and rest


def test_a_matrix_too_wide_for_a_page_folds_away():
    A = verify.Matrix("A", "n", "n")
    for power, folded in ((1, False), (30, True)):
        entry = sum((k * A for k in range(2, power + 1)), A)
        row = verify.Matrix.block([[entry, entry]])
        _, rest = decided.shown(lines_of(verify.matrix_identity(row.T.T, row)))
        assert bool(rest) == folded


def test_a_long_list_of_names_wraps():
    assert "<wbr>" in mathml(", ".join("abcdefgh"))
    assert "<wbr>" not in mathml("f(a, b, c, d, e)")


def test_the_page_typesets_the_statement_with_its_conditions(cli, tmp_path):
    body = """
        import sympy as sp
        g, x = sp.symbols("gamma x", real=True)
        claim("a", "s")(lambda: verify.fails(verify.identity(g / x, g, given=g > 1)))
        claim("b", "s")(lambda: verify.identity((g**2 + g) / (g + 1), g))
        claim("c", "s")(lambda: verify.Result(verify.Verdict.PROVED, "r", statement="<i>"))
    """
    audited(cli, tmp_path, body)
    page = (tmp_path / "out" / "audit.html").read_text(encoding="utf-8")
    a, b, c = re.findall(r'<article class="claim.*?</article>', page, re.DOTALL)
    assert all(
        part in a for part in ("it is false that", "<mfrac>", "<mi>\u03b3</mi>", "<em>given")
    )
    assert "<em>where" in b
    assert "alike" not in b
    assert "&lt;i&gt;" in c
    assert ['class="seal"' in each for each in (a, b, c)] == [True, True, False]
    for text in (page, (tmp_path / "out" / "audit.md").read_text(encoding="utf-8")):
        assert "Certified: 2 of 3 proved or refuted claims." in text
        assert "steps fit together" in text
