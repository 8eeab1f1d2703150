"""What is evident with no step, and the steps of algebra."""

from tests.proofs import Case, agrees, by, fields, rows, rule, step

OPEN = "it is not shown that"

EVIDENT = [
    (Case("(x + y)**2 == x**2 + 2*x*y + y**2"), "proved"),
    (Case("(x + y)**2 == x**2 + y**2"), OPEN),
    (Case("1/a - 1/(a + 1) == 1/(a**2 + a)"), "proved"),
    (Case("1/a + 2/a == 3/a"), "proved"),
    (Case("(2*a)**-2 == 1/(4*a*a)"), "proved"),
    (Case("x**0 == 1"), "proved"),
    (Case("x**(n - n + 2) == x*x"), "proved"),
    (Case("x**(1/2) == x", given="x > 0"), OPEN),
    (Case("cos(2*(x + 1)) == cos(2*x + 2)"), "proved"),
    (Case("cos(x) == cos(y)"), OPEN),
    (Case("cos(x) == sin(x)"), OPEN),
    (Case("f(x) == g(x)"), OPEN),
    (Case("f(x) == f1(x)"), OPEN),
    (Case("a*b + c > 0"), "proved"),
    (Case("a*c > 0"), OPEN),
    (Case("a - b != 0"), OPEN),
    (Case("-a < 0"), "proved"),
    (Case("-c <= 0"), "proved"),
    (Case("x**2 >= 0"), "proved"),
    (Case("x**3 >= 0"), OPEN),
    (Case("z**2 >= 0"), "z^2 is real"),
    (Case("z + 1 > z"), "z + 1 is real"),
    (Case("z + 1 != z"), "proved"),
    (Case("pi > 3"), "proved"),
    (Case("pi > 4"), OPEN),
    (Case("sin(1)**2 + cos(1)**2 >= 1"), OPEN),
    (Case("2*y < 2*x", given="x > y"), "proved"),
    (Case("2*y > 2*x", given="x > y"), OPEN),
    (Case("x == y", given="x >= y, x <= y"), "proved"),
    (Case("x > y", given="x >= y, x != y"), "proved"),
    (Case("x != 0", given="x*y != 0"), "proved"),
    (Case("z**3 != 0", given="z*y > 0"), "proved"),
    (Case("x*x*x - x*x != 0", given="x != 0, x != 1"), "proved"),
    (Case("x + 1 != 0", given="x*y != 0"), OPEN),
    (Case("x != 0", given="x*y >= 0"), OPEN),
    (Case("x - x != 0", given="x != 0"), OPEN),
    (Case("x > 5", given="x > 0, x < 0"), "proved"),
    (Case("x > 5", given="true, 1 > 0"), OPEN),
    (Case("cos(x) + cos(y) == cos(y) + cos(x)", atoms=4), "proved"),
    (Case("cos(x) + cos(y) == cos(y) + cos(x)", atoms=3), "more atoms than it states"),
    (Case("x == x", atoms=1), "proved"),
    (Case("sin(1) > 0", given="sin(1) >= 0"), "proved"),
    (Case("j**2 >= 0", words={"j": ["integer"]}), "proved"),
    (Case("x == 0", given="x != 1, x != 2, x > -1, x < 1, x >= 0, x <= 0"), "proved"),
]

SQUARE = Case("x**2 + 1 >= 2*x", [by("x**2 + 1 - 2*x", "(x - 1)**2")])
BY = [
    (SQUARE, "proved"),
    (SQUARE.saying("x**2 + 1 > 2*x"), OPEN),
    (SQUARE.changing(0, witness="(x + 1)**2"), "differs from its witness"),
    (SQUARE.changing(0, witness="(x - 1)**2 + y - y"), "not declared"),
    (SQUARE.changing(0, step="guess"), "step must be one of"),
    (SQUARE.changing(0, hint="1"), "unknown field 'hint'"),
    (Case("x > 0", [by("x", "x**2/x")]), "x != 0"),
    (Case("x != 0", [by("x", "x*x**-1*x")]), "x != 0"),
]

TANGENT = Case("exp(x) >= 1 + x", [rule("exp of real", a="x"), rule("tangent of exp", a="x")])
LOG = Case("log(a) > 0", [rule("log", a="a")], given="a > 1")
RULE = [
    (TANGENT, "proved"),
    (TANGENT.saying("exp(x) > 1 + x"), OPEN),
    (TANGENT.but(words={"x": []}), "x is real"),
    (TANGENT.changing(1, name="mine"), "name must be one of"),
    (TANGENT.changing(1, with_={}), "lacks the field 'a'"),
    (TANGENT.changing(1, with_=fields(a="x", b="x")), "unknown field 'b'"),
    (LOG, "proved"),
    (LOG.but(given="a >= 1"), OPEN),
    (Case("a > 0", [rule("power past one", a="a", b="i")]), "I is real"),
    (Case("x == x", [rule("tan", a="x")]), "cos(x) != 0"),
    (Case("sum(z**k/gamma(k + 1), k, 0, oo) == exp(z)"), "not shown to have a value"),
    (
        Case(
            "sum(z**k_/gamma(k_ + 1), k_, 0, oo) == exp(z)", [rule("the exponential series", a="z")]
        ),
        "proved",
    ),
    (Case("x == x", [rule("far", a="2")]), "tends"),
    (Case("z == z", [rule("sin near 0", a="z")], given="z > -pi, z < pi"), "z is real"),
]


def whole(text, **more):
    return Case(f"sin(({text})*pi) == 0", [rule("sin of half turns", a=text)], **more)


WHOLE = [
    (whole("j"), "proved"),
    (whole("j*n - 3*j**2"), "proved"),
    (whole("(2*j + 2)/2"), "proved"),
    (whole("j/2", words={"j": ["even"]}), "proved"),
    (whole("n*(j/2) + 1", words={"j": ["even"]}), "proved"),
    (whole("(j + 1)/2", words={"j": ["odd"]}), "proved"),
    (whole("x", given="x > 0, x < 0"), "proved"),
    *((whole(text), "a whole number") for text in ("x", "j/2", "j/n", "j + x", "j + n/2", "1/2")),
    (whole("j + 1/2"), "a whole number"),
    (whole("sin(j)"), "a whole number"),
]

SAME = Case("sin(x) == sin(y)", [step("same", left="sin(x)", right="sin(y)")], given="x == y")
DECLARED = Case("f(x) > 0", [step("declared", of="f(x)")], words={"f": ["real", "positive"]})
OPERATIONS = [
    (SAME, "proved"),
    (SAME.but(given="x >= y"), "x = y"),
    (SAME.changing(0, right="cos(y)"), "not of one operation"),
    (SAME.changing(0, left="add(x, x)", right="add(x, x, x)"), "not of one operation"),
    (SAME.changing(0, left="sum(x, k, 0, 1)", right="sum(y, k, 0, 1)"), "not of one operation"),
    (DECLARED, "proved"),
    (DECLARED.but(words={"x": [], "f": ["real", "positive"]}), "x is real"),
    (DECLARED.but(words={}), "f(x) > 0"),
    (DECLARED.saying("f1(x)**2 >= 0").changing(0, of="f1(x)"), "proved"),
    (DECLARED.saying("f1(x) > 0").changing(0, of="f1(x)"), "f'(x) > 0"),
    (DECLARED.saying("g1(x)**2 >= 0").changing(0, of="g1(x)"), "is real"),
    (DECLARED.changing(0, of="sin(x)"), "of the kind 'call'"),
    (DECLARED.saying("f10(x, x) > 0").changing(0, of="f10(x, x)"), "(x, x) > 0"),
]

UP = fields(if_=">=", steps=[rule("abs of nonnegative", a="x")])
DOWN = fields(
    if_="<", steps=[rule("abs of nonpositive", a="x"), by("abs(x) - x", "(abs(x) + x) - 2*x")]
)
SPLIT = Case("abs(x) - x >= 0", [step("cases", on="x", goal="abs(x) - x", branches=[UP, DOWN])])
CASES = [
    (SPLIT, "proved"),
    (SPLIT.saying("abs(x) - x > 0"), OPEN),
    (SPLIT.saying("abs(x) - x == 0"), OPEN),
    (SPLIT.saying("x >= 0"), OPEN),
    (SPLIT.changing(0, branches=[UP]), "do not cover"),
    (SPLIT.changing(0, branches=[UP | {"if": ">"}, DOWN]), "do not cover"),
    (SPLIT.but(words={"x": []}), "do not cover"),
    (SPLIT.changing(0, branches=[UP | {"if": "<"}, DOWN]), "x >= 0"),
    (SPLIT.changing(0, branches=[UP]).but(given="x > 0"), "proved"),
    # A branch that cannot happen is not the whole proof's contradiction.
    (SPLIT.but(claim="x > 1", given="x > 0"), "x > 1"),
]


@rows(EVIDENT + BY + RULE + WHOLE + OPERATIONS + CASES)
def test_a_step_gives_what_follows_and_no_more(case, said):
    assert agrees(case, said)


def test_a_classical_formula_is_named_once_in_the_verdict():
    steps = [rule("Gauss's values of digamma"), rule("gamma at")] * 2
    reason = Case("polygamma(0, 1) == -euler", steps).decide().reason
    assert reason == "polygamma(0, 1) = -EulerGamma (by Gauss's values of digamma)"
