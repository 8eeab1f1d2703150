"""A scalar statement: its form, where it is defined, and the points that refute it."""

from fractions import Fraction

import pytest

from tests.certificates import decide
from tests.proofs import Case, agrees, by, fields, limit, point, refuting, rows, rule, step
from verify import BadInput

WHERE = "`where` is not the list"
HOLDS = "the claim may hold there"

FORM = [
    (Case("true"), "must be relations between scalars"),
    (Case("real(x)"), "must be relations between scalars"),
    (Case("x > 0", given="A == B"), "must be relations between scalars"),
    (Case("x > 0", where="A == B"), "must be about scalars"),
    (Case("failure == 0"), "no meaning in a statement"),
    (Case("x == x", words={"x": "real"}), "words for each name"),
    (Case("x == x", words={"x": ["real", 1]}), "words for each name"),
    (Case("x == x", words={"x": ["real", "x > 0"]}), "words for each name"),
    (Case("x == x", bound={"k": [], "t": "real"}), "words for each name"),
    (Case("x == x", bound=[]), "words for each name"),
    (Case("x == x", words={"x": ["not odd", "extended_real"]}), "proved"),
    (Case("x < oo"), "only a limit or the like can be infinite"),
    (Case("x == oo"), "only a limit or the like can be infinite"),
    (Case("sum(k, k, 0, oo) != oo"), "only a limit or the like can be infinite"),
    (Case("x > 0", given="x < oo"), "not a finite scalar"),
    (Case("limit(t, t, 0, 0) >= 0"), "can only be said to equal"),
]

DEFINED = [
    (Case("x/x == 1", where="x != 0"), "proved"),
    (Case("x/x == 1"), WHERE),
    (Case("x == x", where="x != 0"), WHERE),
    (Case("x/x == 1", given="x > 0"), "proved"),
    (Case("x/x == x*x**-2*x", where="x != 0"), "proved"),
    (Case("x != 0", given="1/x > y"), "proved"),
    (Case("x != 0", given="log(x) > y"), "proved"),
    (Case("cos(x) != 0", given="tan(x) > y"), "proved"),
    (Case("x != 0", given="x**y > 1"), "x != 0"),
    (Case("x != 0", given="x**-c > 1"), "x != 0"),
    (Case("x != 0", given="x**-a > 1"), "proved"),
    (Case("x > 0", given="gamma(x) > 1"), "x > 0"),
    (Case("x**n == x**n"), "proved"),
    (Case("x**j == x**j", where="x != 0"), "proved"),
    (Case("x**j == x**j", words={"j": ["integer", "nonnegative"]}), "proved"),
    (Case("x**a == x**a", where="x >= 0"), "proved"),
    (Case("x**c == x**c", where="x > 0"), "proved"),
    (Case("log(pi - 3) == log(pi - 3)"), "proved"),
    (Case("gamma(-1/2) < 0"), "proved"),
    # Of `where`, a proof has only that denominators are not zero.
    (Case("x + 0*log(x) >= 0", where="x > 0"), "it is not shown"),
    (Case("1/(x*x + 1) == 1/(x*x + 1)", defined=[by("x*x + 1", "x**2 + 1")]), "proved"),
    (Case("1/(x*x + 1) == 1/(x*x + 1)"), WHERE),
    (Case("sum(k, k, 0, oo) > 0", given="sum(k, k, 0, oo) > 0"), "proved"),
]


def declared(word, value):
    return refuting("x == pi", x=value, words={"x": [word]})


WORDS = [
    ("real", "-1", "i"),
    ("positive", "1/2", "0"),
    ("negative", "-1/2", "0"),
    ("nonnegative", "0", "-1"),
    ("nonpositive", "0", "1"),
    ("nonzero", "1", "0"),
    ("zero", "0", "1"),
    ("integer", "-2", "1/2"),
    ("even", "-2", "1"),
    ("odd", "-1", "2"),
    ("rational", "1/2", "2**(1/2)"),
    ("rational", "3", "euler"),
    ("noninteger", "1/2", "1"),
    ("prime", "2", "4"),
    ("prime", "3", "1"),
    ("composite", "4", "2"),
    ("composite", "6", "1"),
]
PARABOLA = refuting("x**2 > x", x="1/2")
FUNCTION = refuting("f1(x) == f(x)", x="1", functions={"f": "x1**2"})


def example(formula, *words):
    return refuting("f(1) == 7", functions={"f": formula}, words={"f": list(words)})


POINTS = [
    (
        PARABOLA,
        "refuted: at x = 1/2, the left side is 1/4 and the right is 1/2 (left - right = -1/4)",
    ),
    (refuting("x**2 > x", x="1"), "refuted"),
    (refuting("x**2 >= x", x="1"), HOLDS),
    (refuting("x**2 != x", x="1"), "refuted"),
    (refuting("x**2 == x", x="1"), HOLDS),
    (refuting("pi < 3"), "refuted: the left side is 3.14159265359... and the right is 3 "),
    (refuting("sin(1)**2 + cos(1)**2 == 1"), HOLDS),
    (
        refuting("z**2 == 1", rule("i"), by("i**2 - 1", "(i**2 + 1) - 2"), z="i"),
        "refuted: at z = I, the right side is 1",
    ),
    (
        refuting("1 == z**2", rule("i"), by("1 - i**2", "2 - (i**2 + 1)"), z="i"),
        "refuted: at z = I, the left side is 1 and the right is not evaluated",
    ),
    (refuting("z > z", z="i"), "I is real"),
    (PARABOLA.but(given="x > 0"), "refuted"),
    (PARABOLA.but(given="x > 1"), "1/2 > 1"),
    (PARABOLA.but(where="x > 1"), "1/2 > 1"),
    (refuting("x >= 0", given="x**(1/2) + 1 > x**(1/2)", x="-1"), "-1 >= 0"),
    (refuting("x >= 0", given="x*i + 1 > x*i", x="-1"), "is real"),
    (refuting("x >= 0", given="log(x) == log(x)", x="-1"), "-1 > 0"),
    (refuting("1/x == 1", x="0"), "0 != 0"),
    (refuting("log(x) + 1 == log(x)", x="0"), "0 > 0"),
    (refuting("x == 1", x="0*log(0)"), "0 > 0"),
    (refuting("z == z + 1", z="y"), "not declared"),
    (refuting("0*z == 1", z="log(0)"), "0 > 0"),
    (refuting("x == 1"), "lacks the field 'x'"),
    (refuting("x == 1", x="0", y="0"), "unknown field 'y'"),
    (refuting("x == 1", x="0", more={"atoms": 1}), "refuted"),
    *((declared(word, inside), "refuted") for word, inside, _ in WORDS),
    *((declared(word, outside), "not") for word, _, outside in WORDS),
    (declared("prime", "3/2"), "a value is not prime"),
    (declared("composite", "9/2"), "a value is not composite"),
    (declared("transcendental", "1"), "a value is not transcendental"),
    (FUNCTION, "refuted: at f(x1) = x1^2, x = 1, the left side is 2 and the right is 1"),
    (FUNCTION.saying("f2(x) == 2"), HOLDS),
    (
        refuting("f12(1, 2) == 0", functions={"f": "x1**2*x2**3"}),
        "refuted: at f(x1, x2) = x1^2*x2^3, the left side is 24 ",
    ),
    (example("exp(x1) + sin(x1)*cos(x1) + x1**0"), "refuted"),
    (example("x1**2 + 1", "real", "positive"), "refuted"),
    (example("x1", "real", "positive"), "x1 > 0"),
    (example("sin(x1)", "real"), "refuted"),
    *((example(x), "not known to be smooth") for x in ("abs(x1)", "1/x1", "x1**(1/2)", "2**x1")),
    (example("i*x1"), "is not real"),
    (example("x2"), "a function is lacking"),
    (Case("x > 0", given="x > 0", example=point(x="1")), "proved"),
    (Case("x > 0", given="x > 0", example=point(x="0")), "0 > 0"),
    (PARABOLA.but(given="true"), "refuted"),
    (refuting("gamma(x) > 0", x="-1/2"), "refuted"),
    (Case("z == z", example=point(z="log(0)")), "0 > 0"),
    (Case("z == z", example=point(z="y")), "not declared"),
]

STEP = [
    limit(
        "limit(abs(t)/t, t, 0, -1)",
        "-1",
        rule("abs of nonpositive", a="-1/w"),
        by("abs(-1/w)/(-1/w) + 1", "-w*(abs(-1/w) - 1/w)"),
        rule("equal limits", a="abs(-1/w)/(-1/w)", b="-1", c="-1"),
    ),
    by("limit(abs(t)/t, t, 0, -1) - 1", "(limit(abs(t)/t, t, 0, -1) + 1) - 2"),
]
SUM = "sum(k, k, 1, 3)"
SHORT = [step("terms", of=SUM, written=1), by(f"{SUM} - 7", f"({SUM} - 6) - 1")]


def between(low, high):
    return refuting(f"{SUM} == 7", *SHORT, more={"between": fields(lower=low, upper=high)})


RISING = limit("limit(t, t, oo, 0)", "oo")
ANALYTIC = [
    (
        refuting("limit(abs(t)/t, t, 0, 0) == 1", *STEP, more={"side": 1}),
        "refuted: the right side is 1 (from below)",
    ),
    (refuting("limit(abs(t)/t, t, 0, 0) == 1", *STEP, more={"side": 0}), "has a finite value"),
    (refuting("limit(abs(t)/t, t, 0, 0) == 1", *STEP, more={"side": 2}), "from 0 to 1"),
    (
        refuting("limit(1/t, t, 0, 0) == 1", limit("limit(1/t, t, 0, 1)", "oo"), more={"side": 0}),
        "refuted: the limit is oo (from above)",
    ),
    (refuting("limit(t, t, oo, 0) == 1", RISING), "refuted: the limit is oo"),
    (refuting("limit(t, t, oo, 0) == -oo", RISING), "refuted: the limit is oo"),
    (refuting("limit(t, t, oo, 0) == oo", RISING), "has a finite value"),
    (refuting("limit(t, t, oo, 0) > 1", RISING), "has a finite value"),
    (refuting("limit(t, t, oo, 0) == log(0)", RISING), "0 > 0"),
    (refuting("limit(t + log(0), t, oo, 0) == 1"), "0 > 0"),
    (refuting("limit(t, t, oo, 0) + 1 == 1", RISING), "has a finite value"),
    (refuting("x + 1 == oo", x="1"), "can be infinite"),
    (refuting(f"{SUM} == oo", *SHORT), "refuted: the sum is finite"),
    (
        refuting("x == 1", x="2", more=fields(left="1 + 1", right="1")),
        "refuted: at x = 2, the left side is 2 and the right is 1",
    ),
    (refuting("x == 1", x="2", more=fields(left="3", right="1")), "2 = 3"),
    (refuting("x == 1", x="2", more=fields(left="2", right="0")), "1 = 0"),
    (refuting("z == z + 1", z="i"), "refuted: at z = I, the claim fails"),
    (between("6", "6"), "refuted: the sum is 6, and the left side is 6"),
    (between("5", "7"), "refuted: the sum is in [5, 7], and"),
    (between("7", "8"), "7 <= sum"),
    (between("4", "5"), "<= 5"),
]


@rows(FORM + DEFINED + POINTS + ANALYTIC)
def test_a_statement_is_decided_only_as_it_stands(case, said):
    assert agrees(case, said)


def test_the_bounds_of_a_refuted_sum_are_a_stated_result():
    found = between("11/2", "7").decide().results["sum"]
    assert (found.lower, found.upper) == (Fraction(11, 2), 7)


@pytest.mark.parametrize("given", ["", "y > 0"])
def test_every_symbol_is_declared(given):
    kind, statement, witness = Case("x == x", given=given).parts()
    statement["symbols"].popitem()
    with pytest.raises(BadInput, match="does not declare"):
        decide(kind, statement, witness)


@pytest.mark.parametrize(
    ("case", "warned"),
    [
        (Case("x == x"), False),
        (Case("x > 0", given="x > 0"), True),
        (Case("x/x == 1", where="x != 0"), True),
        (Case("x > 0", given="x > 0", example=point(x="1")), False),
    ],
)
def test_a_verdict_says_when_nothing_is_shown_to_meet_its_conditions(case, warned):
    assert ("no values are shown" in case.decide().reason) == warned


def test_a_refutation_gives_the_point_and_both_sides():
    shown = "at x = 1/2, the left side is 1/4 and the right is 1/2 (left - right = -1/4)"
    assert PARABOLA.decide().reason == shown
