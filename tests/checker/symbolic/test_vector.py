"""Relations between vector functions, and the scalar statements that they come down to."""

import json

import mpmath as mp
import pytest

from tests.certificates import decide
from tests.proofs import Case, agrees, point, rows, step, term
from tests.soundness.meaning import finite
from verify import NotProved
from verify.checker.fields import Fields
from verify.checker.symbolic.language.syntax import read_term, term_json
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.statement import Statement
from verify.checker.symbolic.vector import expansion
from verify.checker.symbolic.vector.rates import rate
from verify.checker.symbolic.vector.vector import Lowering

OPEN = "it is not shown that"
UNUSABLE = "cannot be used with vector functions"
TWO_THINGS = "stands for two things"
NIL, I = "zero(1, 1)", "identity(n)"


def real(*calls):
    return [step("declared", of=["call", [name, 0], term(at)]) for name, at in calls]


def square(weight, given="", relation=">="):
    return Case(f"X(x).T@{weight}@X(x) {relation} {NIL}", real(("X", "x")), given=given)


def weighted(*more, **fields):
    """A square of X(x), whose weight is the first scalar of the lowered statement."""
    call, weight = ["call", ["X", 0], term("x")], ["symbol", "weight 0"]
    by = step("by", term=["mul", weight, call, call], witness=["mul", weight, ["pow", call, "2"]])
    case = square(*more, **fields)
    return case.through([*case.steps, by])


PAIR, BLOCKS = "[[X(x)], [Y(x)]]", "[[A, B], [C, P]]"
SPREAD = "X(x).T@A@X(x) + X(x).T@B@Y(x) + Y(x).T@C@X(x) + Y(x).T@P@Y(x)"
TRUE = [
    "X(x).T@Y(y) == Y(y).T@X(x)",
    "X(x).T@A@Y(y) == Y(y).T@A.T@X(x)",
    "X(x).T@A@B@Y == Y.T@(A@B).T@X(x)",
    "X(x).T@(A + 2*B)@X(y) == X(x).T@A@X(y) + 2*(X(x).T@B@X(y))",
    f"X(x).T@{I}@X(x) + X(x).T@zero(n, n)@X(x) == X(x).T@X(x)",
    "A@(X(x) + Y(x)) == A@Y(x) + A@X(x)",
    "V@U@V@X(x) == (V@U)@(V@X(x))",
    "rate(X(x).T@A@X(x), x) == X1(x).T@(A + A.T)@X(x)",
    "rate((x**2)*X(2*x), x) == (2*x)*X(2*x) + (2*x**2)*X1(2*x)",
    "rate(X(y), x) == zero(n, 1)",
    f"{PAIR}.T@{BLOCKS}@{PAIR} == {SPREAD}",
    f"{PAIR}.T@{BLOCKS}.T@{PAIR} == {SPREAD}",
    f"[[{PAIR}], [X(y)]].T@[[X(y)], [{PAIR}]] "
    "== [[X(x).T, Y(x).T, X(y).T]]@[[X(y)], [X(x)], [Y(x)]]",
    f"[[{PAIR}.T, X(y).T]]@[[X(y)], [X(x)], [Y(x)]] == X(x).T@X(y) + Y(x).T@X(x) + X(y).T@Y(x)",
    "S(x).T@T(y) == T(y).T@S(x)",
    "(z*f(x))*X(0) == f(x)*(z*X(0))",
]
FALSE = [
    "X(x).T@A@Y(y) == Y(y).T@A@X(x)",
    "X(x).T@A@X(y) == X(y).T@A@X(x)",
    "X(x).T@A@B@X(x) == X(x).T@B@A@X(x)",
    "X(x).T@A@X(x) == X(x).T@B@X(x)",
    "A@X(x) == A.T@X(x)",
    "A@B@X(x) == B@A@X(x)",
    "X(x) == X(y)",
    "X(x) == X1(x)",
    "rate(X(x).T@A@X(x), x) == 2*(X1(x).T@A@X(x))",
]
GENERAL = [
    *((Case(claim), "proved") for claim in TRUE),
    *((Case(claim), OPEN) for claim in FALSE),
    (Case(FALSE[0], given="symmetric(A)"), "proved"),
    (Case(FALSE[0], given="A >= zero(n, n)"), "proved"),
    (Case(FALSE[0], given="invertible(A)"), OPEN),
    (Case("X(x).T@A@B@X(y) == X(y).T@A@B@X(x)", given="symmetric(A), symmetric(B)"), OPEN),
    (weighted(I), "proved"),
    (weighted("A.T@A"), "proved"),
    (weighted("P", "positive(P)"), "proved"),
    (weighted("A.T@P@A", "P >= zero(n, n)"), "proved"),
    (weighted("A.T@B.T@P@B@A", "P > zero(n, n)"), "proved"),
    (weighted("P", "symmetric(P)"), OPEN),
    (weighted("P", "symmetric(P), invertible(P)"), OPEN),
    (weighted("P@Q@P", "positive(P), symmetric(Q)"), OPEN),
    (weighted("P@Q", "positive(P), positive(Q)"), OPEN),
    (weighted("A@A"), OPEN),
    (weighted("P", "positive(P)", "<="), OPEN),
    (weighted("P", "positive(P)", ">"), "a strict inequality fails"),
    (Case("X(x) >= X(x)"), "it is not quadratic"),
    (Case("X(x).T == X(x).T"), "it is not quadratic"),
    (Case("X(x).T@X(x) == S"), "it is not quadratic"),
    (Case("X(x)@X(x).T@X(x) == X(x)"), "it is not quadratic"),
    (Case("X(x).T@X(x)@X(x).T@X(x) == zero(1, 1)"), "it is not quadratic"),
    (Case("X(x).T@A@Y(x) == S@X(x).T@A@Y(x)"), "it is not quadratic"),
    (Case("A@X(0) == zero(n, 1)", given="X(0) == zero(n, 1)"), "proved"),
    (Case("A@X(1) == zero(n, 1)", given="X(0) == zero(n, 1)"), OPEN),
    (Case("x*X(0) == zero(n, 1)", given="x == 0"), "proved"),
    *(
        (Case("X(0) == X(0)", given=given), UNUSABLE)
        for given in (
            "A@X(0) == zero(n, 1)",
            "X(0) >= zero(n, 1)",
            "A > B",
            "A < zero(n, n)",
            "A == zero(n, n)",
            "symmetric(U)",
            "positive(A + B)",
        )
    ),
]

FORM = [
    (Case("X(0) == X"), TWO_THINGS),
    (Case("X(0) == X(0)").but(words={"n": ["positive"]}), "a size must be"),
    (Case("X(0).T@zero(n, 1/2) == S"), "a size must be"),
    (Case("X(0).T@zero(n, 0) == S"), "a size must be"),
    (Case("X(0).T@zero(n, n + 1) == S"), "a size must be"),
    (Case("invertible(X(0))"), "a relation between matrices"),
    (Case("A(0) == A(0)"), "a function is no column"),
    (Case("X(0) == V@X(0)"), "of a sum are cut differently"),
    (Case("U@X(0) == X(0)"), "of a product are cut differently"),
    (Case("[[X(0), A], [S]] == X(0)"), "differ in length"),
    (Case("[[X(0), S]] == [[X(0), S]]"), "the blocks are cut differently"),
    (Case(f"{PAIR} == {PAIR}"), "a matrix of blocks"),
    (Case("[[X(0), X(0)]] == [[X(0), X(0)]]"), "a matrix of blocks"),
    (Case("inverse(A)@X(0) == X(0)"), "cannot stand beside"),
    (Case("rate(X(x), 2*x) == X(x)"), "with respect to a symbol"),
    (Case("rate(abs(x)*X(x), x) == X(x)"), "may not be smooth"),
    (Case("rate((1/x)*X(x), x) == X(x)"), "may not be smooth"),
    (Case("rate((x**(1/2))*X(x), x) == X(x)"), "may not be smooth"),
    (Case("rate(sum(X(x), k, 0, 1), x) == X(x)"), "may not be smooth"),
    (Case("rate(integral(abs(t)*X(x), t, -1, 1), x) == X(x)"), "may not be smooth"),
    (
        Case("rate(integral(f(x)*X(0), t, 0, 1) + integral(f(t), t, x, oo)*X(0), x) == X(x)"),
        "must be bounded",
    ),
    (Case("rate(log(y)*X(0), x) == zero(n, 1)"), "`where` is not the list"),
    (Case("sum(A@X(0), A, 0, 1) == X(0)"), TWO_THINGS),
    (Case("X(0).T@zero(n, sum(1, n, 1, 1)) == S"), "a size must be"),
]


def along(claim, given="", formula="x1", **symbols):
    return Case(
        claim, given=given, counterexample=point(functions={"X": formula}, n="1", **symbols)
    )


SPECIAL = [
    (along("X(2) == X(1)"), "refuted: with each vector along the first axis"),
    (along("X(1) >= X(2)"), "the sides are not square"),
    (along("X(2) == 2*X(1)"), "may hold there"),
    (along(f"X(1).T@A@X(1) >= {NIL}", A="-1"), "refuted"),
    (along(f"X(1).T@A@X(1) <= {NIL}", A="-1"), "may hold there"),
    (along(f"X(1).T@A.T@A@X(1) >= {NIL}", A="i"), "is real"),
    (along(f"X(1).T@A@X(1) >= {NIL}", "A >= zero(n, n)", A="-1"), "-1 >= 0"),
    (along(f"X(1).T@A@X(1) > {NIL}", "A >= zero(n, n)", A="0"), "refuted"),
    (along(f"X(1).T@A@X(1) > {NIL}", "A > zero(n, n)", A="0"), "0 > 0"),
    (along("A@X(1) == X(1)", "invertible(A)", A="0"), "0 != 0"),
    (along("X(2) == X(1)", "X(0) == zero(n, 1)"), "refuted"),
    (along("X(2) == X(1)", "X(1) == zero(n, 1)"), OPEN),
    (
        Case("X(1) == Y", counterexample=point(functions={"X": "x1", "Y": "1"}, n="1")),
        "may hold there",
    ),
]


@rows(GENERAL + FORM + SPECIAL)
def test_a_relation_between_vector_functions_is_decided_only_as_it_is(case, said):
    assert agrees(case, said)


def test_each_weight_becomes_a_scalar_and_one_that_is_not_symmetric_keeps_its_sides_apart():
    case = Case("integral(X(t).T@A@X1(t), t, 0, 1) >= sum(X(k).T@X(k), k, 0, n)")
    lowered = Lowering(Statement.read(Fields(case.parts()[1], "statement"))).general()
    assert lowered.symbols["weight 0"] == ["real"]
    assert lowered.symbols["weight 1"] == ["nonnegative", "real"]
    assert text(lowered.claim) == (
        "`weight 0`*integral((`X, copy 1`(t)*1)*`X, copy 2`'(t), t = 0..1)"
        " + `weight 1`*(-sum(X(k)*X(k), k = 0..n)) >= 0"
    )


def test_a_proof_is_worded_as_the_statement_about_vectors():
    shown = (
        "for every n and all real x; A (n x n); smooth X (n x 1): derivative(A X(x), x) = A X'(x)"
    )
    assert Case("rate(A@X(x), x) == A@X1(x)").decide().reason == shown


@pytest.mark.parametrize(
    "source",
    [
        "integral(t**2*x + sin(x*t), t, x, x**2)",
        "x*integral(exp(t), t, 1, 2*x) + x**0",
        "integral(x, t, 0, 1) + integral(x, x, 0, x) + integral(t*x, t, 0, 1)*cos(x)",
    ],
)
def test_the_rate_of_an_integral_is_its_slope(source):
    with mp.workdps(30):
        above, below = (finite(term(source), {"x": mp.mpf(1.5) + h}) for h in (1e-5, -1e-5))
        found = finite(term_json(rate(read_term(term(source)), "x")), {"x": mp.mpf(1.5)})
        assert abs(found - (above - below) / 2e-5) < 1e-6


def test_the_ends_of_an_integral_are_not_under_its_variable():
    assert "y" in rate(read_term(term("integral(x, y, 0, abs(y))")), "x").free


@pytest.mark.parametrize(
    ("old", "new"), [("x", "weight 0"), ("f", "X, copy 1"), ("Y", "X, copy 1")]
)
def test_no_name_of_the_statement_is_taken_for_a_new_one(old, new):
    kind, statement, witness = Case("f(x)*(X(0).T@A@Y(0)) == zero(1, 1)").parts()
    renamed = json.loads(json.dumps(statement).replace(f'"{old}"', f'"{new}"'))
    with pytest.raises(NotProved, match="a name is taken"):
        decide(kind, renamed, witness)


def test_an_expansion_has_a_limit_on_its_terms(monkeypatch):
    monkeypatch.setattr(expansion, "_MOST_WORDS", 2)
    assert agrees(Case("X(0) == X(0)"), "proved")
    assert agrees(Case("(A + B)@X(0) == X(0)"), "over 2 terms")
