"""Terms: reading, substituting and printing them, and printing whole statements."""

import pytest

from tests.proofs import Case, term, terms
from verify import BadInput, NotProved
from verify.checker.fields import Fields
from verify.checker.limits import MAX_TERM_DEPTH
from verify.checker.symbolic.language.syntax import read_term, template, term_json
from verify.checker.symbolic.language.terms import bound_names, substituted, subterms
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.statement import Statement

X = ["symbol", "x"]


def scalar(source):
    return read_term(term(source))


def statement_of(case):
    return Statement.read(Fields(case.parts()[1], "statement"))


@pytest.mark.parametrize(
    ("content", "sort", "cause"),
    [
        *((x, "s", "not a term of the sort") for x in (1, None, [], [1], [[]], ["tends", X, X])),
        *((["oo"], sort, "not a term of the sort") for sort in "smf"),
        *(("1", sort, "not a term of the sort") for sort in "mf"),
        (["sin", term("A")], "s", "not a term of the sort"),
        (["==", ["oo"], X], "f", "not a term of the sort"),
        (["sin"], "s", "takes 1 arguments, and has 0"),
        (["pi", X], "s", "takes 0 arguments, and has 1"),
        (["add"], "s", "takes 1 arguments, and has 0"),
        *((x, "s", "is not a label") for x in (["symbol"], ["symbol", 1], ["sum", 1, X, X, X])),
        *((["word", x], "m", "is not a label") for x in ("A", -1, True, 10**6 + 1, ["f"])),
        *(
            (["call", label, X], "s", "is not a label")
            for label in ("f", "f0", ["f"], ["f", 0, 0], [1, 0], ["f", -1])
        ),
        (["call", ["f", 0, "1"], X, X], "s", "is not a label"),
        ("x", "s", "not a finite number"),
    ],
)
def test_a_malformed_term_is_refused_for_its_fault(content, sort, cause):
    with pytest.raises(BadInput, match=cause):
        read_term(content, sort)


def test_the_limits_on_terms_are_exact():
    content = X
    for _ in range(MAX_TERM_DEPTH):
        content = ["sin", content]
    assert read_term(content).size == MAX_TERM_DEPTH + 1
    assert read_term(["word", 10**6], "m").label == 10**6
    with pytest.raises(BadInput, match="nested past the limit"):
        read_term(["sin", content])


def test_a_statement_is_written_as_it_was_read():
    case = Case("(f12(x, 1/3) + pi)*A**2 == [[A]]", given="sum(k, k, 0, oo) > 0", where="x != 0")
    assert statement_of(case).to_json() == case.parts()[1]


def test_the_tables_are_read_as_python_reads_them():
    source = "-a + 2*b - a/b**-3, sum(k*pi, k, 0, oo), a == b, a != b, a < b, a <= b, a > b, a >= b"
    assert list(map(term_json, template(source))) == terms(source)


@pytest.mark.parametrize(
    ("before", "values", "after"),
    [
        ("x + 2*y", {"x": "y", "y": "x"}, "y + 2*x"),
        ("sum(k*x, k, k, x)", {"k": "1"}, "sum(k*x, k, 1, x)"),
        ("sum(k*x*y, k, 0, x)", {"x": "2"}, "sum(k*2*y, k, 0, 2)"),
        ("sum(k, k, 0, x)", {"x": "k"}, "sum(k, k, 0, k)"),
    ],
)
def test_substitution_is_at_once_and_leaves_bound_variables(before, values, after):
    values = {name: scalar(value) for name, value in values.items()}
    assert substituted(scalar(before), values) is scalar(after)


def test_a_binder_never_captures_a_value():
    with pytest.raises(NotProved, match="name of a bound variable"):
        substituted(scalar("sum(x*y, k, 0, 1)"), {"x": scalar("k"), "y": scalar("1")})


def test_the_parts_of_a_term_come_once_and_hold_no_bound_variable():
    root = scalar("sum(k*sin(x), k, x, k) + x")
    shown = ["x", "sin(x)", "k", "sum(k*sin(x), k = x..k)", text(root)]
    assert list(map(text, subterms(root))) == shown
    assert bound_names([scalar("sum(sum(k*p, p, 0, 1), k, 0, 1) + x")]) == {"k", "p"}


def test_only_a_binder_binds():
    letter = read_term(["letter", "x", X, "1"], "m")
    assert read_term(X) in subterms(letter)


def test_a_shared_part_is_visited_once():
    doubled = read_term(X)
    for _ in range(80):
        doubled += doubled
    assert len(subterms(doubled)) == 81


PRINTED = {
    "s": {
        "-3": "-3",
        "-2/3": "-2/3",
        "x - y": "x - y",
        "x - (y + 1)": "x - (y + 1)",
        "x + (y + 1)": "x + (y + 1)",
        "add(-x, -2, y)": "-x - 2 + y",
        "mul(-2/3, x, y**-2)": "-2*x/(3*y^2)",
        "mul(1/2, x)": "x/2",
        "mul(1, x)": "x",
        "mul(1, -2)": "(-2)",
        "mul(0, x)": "0*x",
        "x*-2": "x*(-2)",
        "x*(1/2)": "x*(1/2)",
        "x*0": "x*0",
        "(x + 1)*(x*y)": "(x + 1)*(x*y)",
        "x**-1": "1/x",
        "x/(y + 1)": "x/(y + 1)",
        "x/(x*y)": "x/(x*y)",
        "x/y**-1": "x/(1/y)",
        "mul(x, y**-1, z**-1)": "x/(y*z)",
        "x**(-1/2)": "1/sqrt(x)",
        "x**0": "x^0",
        "x**(1/3)": "x^(1/3)",
        "(-1)**n": "(-1)^n",
        "(1/2)**n": "(1/2)^n",
        "-x**2": "-x^2",
        "(-x)**2": "(-x)^2",
        "(x**y)**z": "(x^y)^z",
        "x**y**z": "x^(y^z)",
        "2**-n": "2^(-n)",
        "abs(abs(x) - 1)": "abs(|x| - 1)",
        "max(i, euler) + catalan*pi": "max(I, EulerGamma) + Catalan*pi",
        "f(x) + f3(x)": "f(x) + f'''(x)",
        "f4(x)": "f[4](x)",
        "f10(x, y)": "f[1, 0](x, y)",
        "f01(x, y)": "f[0, 1](x, y)",
        "f(x, y)": "f(x, y)",
        "sum(k, k, 1, oo)": "sum(k, k = 1..oo)",
        "integral(t, t, -oo, 1)": "integral(t, t = -oo..1)",
        "limit(t, t, 2, 1)": "limit(t, t -> 2 from above)",
        "limit(t, t, 2, -1)": "limit(t, t -> 2 from below)",
        "limit(t, t, 1, 0)": "limit(t, t -> 1)",
        "sequence(k, k, 1)": "limit(k, whole k -> 1)",
    },
    "m": {
        "A@B - C": "A B - C",
        "A - (B + C)": "A - (B + C)",
        "A - 2*B": "A - 2 B",
        "A - (-B)": "A - (-B)",
        "(A + B)@C": "(A + B) C",
        "(-A)@(-B)": "-A (-B)",
        "(2*A)@(2*B)": "2 A (2 B)",
        "2*(-A)": "2 (-A)",
        "2*(x*A)": "2 x A",
        "(-x)*A": "-x A",
        "(-x + 1)*A": "(-x + 1) A",
        "(-1/2)*A": "-(1/2) A",
        "(-x)*identity(1)": "-x",
        "x*identity(n)": "x I",
        "x*zero(1, 1)": "x 0",
        "identity(1)": "1",
        "(A@B).T": "(A B)'",
        "inverse(A.T)": "(A')^-1",
        "(A + B)**2": "(A + B)^2",
        "trace(A)": "trace(A)",
        "[[A, B], [C, A], [B, B]]": "[A, B; C, A; B, B]",
    },
    "f": {
        "x == y": "x = y",
        "x != y": "x != y",
        "A == B": "A = B",
        "A < B": "A < B",
        "A >= B": "A >= B",
        "true": "True",
        "whole(x)": "x is a whole number",
        "positive(A)": "A positive definite",
        "invertible(A + B)": "A + B is invertible",
    },
}


@pytest.mark.parametrize("sort", PRINTED)
def test_a_term_is_printed_with_the_brackets_that_its_meaning_needs(sort):
    assert {x: text(read_term(term(x), sort)) for x in PRINTED[sort]} == PRINTED[sort]


@pytest.mark.parametrize(
    ("name", "shown"), [("a + b", "`a + b`"), ("pi", "`pi`"), ("I", "`I`"), ("a\nb", "`a\\nb`")]
)
def test_a_name_does_not_pass_for_a_formula(name, shown):
    assert text(read_term(["symbol", name])) == shown


@pytest.mark.parametrize(
    ("case", "shown"),
    [
        (Case("pi > 3"), "pi > 3"),
        (Case("a*b > x*y"), "for all a, b > 0; real x, y: a*b > x*y"),
        (Case("c*z == j*n"), "for all c >= 0; integer j; positive integer n; complex z: c*z = j*n"),
        (Case("f(1) == g(1)"), "for all smooth real f; smooth complex g: f(1) = g(1)"),
        (
            Case("1/x > 1/y", given="x < y, true", where="x != 0, y != 0"),
            "for all real x, y, given x < y; True, where x != 0 and y != 0: 1/x > 1/y",
        ),
        (Case("A@U == B@U"), "for every m, n and all A, B (n x n); U (n x m): A U = B U"),
        (
            Case("A == A", words={"n": ["positive", "integer", "even"]}),
            "for all positive integer even n; A (n x n): A = A",
        ),
    ],
    ids=lambda each: each.claim if isinstance(each, Case) else "",
)
def test_a_statement_shows_its_scope_its_hypotheses_and_its_claim(case, shown):
    assert str(statement_of(case)) == shown
