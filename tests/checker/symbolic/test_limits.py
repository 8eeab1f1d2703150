"""The steps about limits."""

from tests.proofs import Case, agrees, by, fields, limit, null, rows, rule, step

UNKNOWN = "a limit is not known"
NOT_TENDING = "it is not shown that tends"


def tending(of, end, *steps, **more):
    return Case(f"{of} == {end}", [limit(of, end, *steps)], **more)


def far(body, end, *steps, **more):
    return tending(f"limit({body}, t, oo, 0)", end, *steps, **more)


SIDES = [limit(f"limit(cos(t), t, 0, {side})", "1") for side in (1, -1)]
LIMIT = [
    (far("1 + 1/t", "1"), "proved"),
    (far("1 + 1/t", "2"), NOT_TENDING),
    (far("1 + 1/t", "1").saying("limit(1 + 1/t, t, oo, 0) == oo"), "not shown to be oo"),
    (far("x + y/t", "x"), "proved"),
    (far("x", "x").changing(0, variable="x"), "the variable x is not new"),
    (far("x", "x").changing(0, variable=1), "must be a name"),
    (far("x", "x").changing(0, of="x"), "of the kind 'limit'"),
    (far("1/t", "0").changing(0, is_="1/w"), NOT_TENDING),
    (far("t", "oo"), "proved"),
    (far("-t", "-oo", null("-(1/w)")), "proved"),
    (far("t", "-oo"), "w < 0"),
    (far("-t", "oo"), "-w > 0"),
    (far("2", "oo"), NOT_TENDING),
    (far("t", "oo").saying("limit(t, t, oo, 0) == -oo"), "not shown to be -oo"),
    (far("t", "oo").saying("limit(t, t, oo, 0) == 1"), "not shown to have a value"),
    (far("sin(t)", "0"), UNKNOWN),
    (far("1/log(t)", "0", rule("log", a="w"), rule("logarithmic decay", a="w", q="-1")), "proved"),
    (tending("limit(t, t, -oo, 0)", "-oo", null("-(1/w)")), "proved"),
    (tending("limit(1/t, t, 0, 1)", "oo"), "proved"),
    (tending("limit(1/t, t, 0, -1)", "-oo", null("-(1/w)")), "proved"),
    (tending("limit(t**2, t, x, 1)", "x**2"), "proved"),
    (tending("limit(1/(t - 1), t, 1, 1)", "oo"), "proved"),
    (tending("limit(t, t, z, 1)", "z"), "z is real"),
    (tending("limit(t, t, 0, 0)", "0"), "from one side"),
    (tending("limit(t, t, 0, 2)", "0"), "side"),
    (tending("sequence(k, k, 1)", "1"), "from one side"),
    (tending("limit(t, t, 0, 1)", "0", bound={"t": ["positive"]}), "proved"),
    (tending("limit(t, t, 0, -1)", "0", bound={"t": ["positive"]}), "> 0"),
    (tending("sequence(1/k, k, oo)", "0", bound={"k": ["integer"]}), "proved"),
    (far("1/t", "0", bound={"t": ["integer"]}), "a whole number"),
    (far("0*log(-t)", "0"), "-w > 0"),
    (Case("limit(cos(t), t, 0, 0) == 1", SIDES), "proved"),
    (Case("limit(cos(t), t, 0, 0) == 1", SIDES[:1]), "not shown to have a value"),
    (Case("limit(cos(t), t, 0, 0) == 1", SIDES[1:]), "not shown to have a value"),
]

# Under a hypothesis on w, "for all large w" would be another thing.
IN_A_CASE = step("cases", on="w", goal="w", branches=[fields(if_=">", steps=[rule("far", a="w")])])
CONTINUITY = [
    (far("log(1 + 1/t)", "0"), "proved"),
    (far("0*log(1/t)", "0"), "0 > 0"),
    (far("(1/t)**(1/2)", "0"), "0 > 0"),
    (far("(1/t)**(1/2)", "0", rule("root of null", a="1/w", b="1/2")), "proved"),
    (far("1", "1", rule("root of null", a="1/w", b="1/w")), "fixed"),
    (far("(1/t)**(1/t)", "1"), "0 > 0"),
    (far("2**(1/t)", "1"), "proved"),
    (far("abs(1 + 1/t)", "1"), "proved"),
    (far("abs(1/t)", "0"), "0 != 0"),
    (far("max(1/t, 1)", "1"), "not known to be smooth"),
    (far("f(1/t)", "f(0)"), "proved"),
    (far("f(i + 1/t)", "f(i)"), "is real"),
    (far("zeta(2, 1 + 1/t)", "zeta(2, 1)"), "proved"),
    (far("zeta(1/2, 1 + 1/t)", "zeta(1/2, 1)"), "1/2 > 1"),
    (far("zeta(2 + 1/t, 1)", "1", by("2 + 1/w - 1", "1 + 1/w")), "not known to be smooth"),
    (far("exp(-t)", "0", rule("far", a="w")), "proved"),
    (far("exp(-t)", "0", IN_A_CASE), NOT_TENDING),
]


def taylor(function, order, end, at="1/w"):
    return step("taylor", function=function, variable="s", at=at, order=order, is_=end)


def near_zero(function, order, end, at="1/w", **more):
    body = f"({function})/s**{order}"
    return tending(f"limit({body}, s, 0, 1)", end, taylor(function, order, end, at), **more)


TAYLOR = [
    (near_zero("sin(s)", 1, "1"), "proved"),
    (near_zero("cos(s)", 0, "1"), "proved"),
    (near_zero("1 - cos(s)", 2, "1/2"), "proved"),
    (near_zero("s - sin(s)", 3, "1/6"), "proved"),
    (near_zero("sin(s)", 1, "2"), "= 2"),
    (near_zero("sin(s)", 2, "0"), "cos(0) = 0"),
    (near_zero("exp(s)", 1, "1"), "exp(0) = 0"),
    (near_zero("sin(s)", 1, "1", at="1 + 1/w"), NOT_TENDING),
    (near_zero("sin(s)", 1, "1", at="i/w"), "is real"),
    (far("1", "1", taylor("w*s", 1, "w")), "fixed"),
    (near_zero("s**(3/2)", 1, "0"), "0 > 0"),
    (near_zero("abs(s + 1) - 1", 1, "1"), "not known to be smooth"),
    (near_zero("abs(x)*s", 1, "abs(x)"), "proved"),
    (near_zero("f(x + 2*s) - f(x)", 1, "2*f1(x)"), "proved"),
    (near_zero("f(i*s) - f(0)", 1, "i*f1(0)"), "is real"),
    (near_zero("f(s + s**2) - f(0)", 1, "f1(0)"), "not known to be smooth"),
    (Case("1 == 1", [taylor("sin(s)", 1, "1", at="0")]), NOT_TENDING),
    (near_zero("2**s - 1", 1, "log(2)"), "proved"),
    (far("1", "1", taylor("s", 1, "1 + w - w")), "depends on its own variable"),
    (near_zero("s", 101, "0"), "from 0 to 100"),
]


def geometric(base, ratio, end, op="sequence", rest=""):
    steps = [
        rule("sum of exponents", a=base, b="w", c="1"),
        step("ratio", of=f"({base})**w", ratio=ratio, is_=end),
    ]
    return tending(f"{op}(({base})**k, k, oo{rest})", "0", *steps)


RATIO_IN_A_CASE = IN_A_CASE | {
    "branches": [fields(if_=">", steps=[step("ratio", of="0", ratio="0", is_="0")])]
}
RATIO = [
    (geometric("9/10", "9/10", "9/10"), "proved"),
    (geometric("-1/2", "-1/2", "-1/2"), "proved"),
    (geometric("-1", "-1", "-1"), "< 1"),
    (geometric("-2", "-2", "-2"), "< 1"),
    (geometric("2", "1/2", "1/2"), "2^(w + 1) ="),
    (geometric("2", "2", "1/2"), NOT_TENDING),
    (geometric("1/2", "1/2", "1/2", "limit", ", 0"), "for the limit of a sequence"),
    (Case("1 == 1", [step("ratio", of="0", ratio="0", is_="0")]), "for the limit of a sequence"),
    (tending("sequence(0, k, oo)", "0", RATIO_IN_A_CASE), "for the limit of a sequence"),
    (
        tending(
            "sequence(0, k, oo)",
            "0",
            rule("i"),
            by("(2*i)**2 - 1", "4*(i**2 + 1) - 5"),
            step("ratio", of="0", ratio="2*i", is_="2*i"),
        ),
        "2*I is real",
    ),
]


@rows(LIMIT + CONTINUITY + TAYLOR + RATIO)
def test_a_step_gives_the_limit_and_no_other(case, said):
    assert agrees(case, said)
