"""The steps about integrals, and those that Arb encloses."""

import mpmath as mp
import pytest
from flint import acb

from tests.proofs import Case, agrees, by, fields, limit, null, refuting, rows, rule, step, term
from verify import NotProved
from verify.checker.symbolic.analysis.enclosures import _continued, by_quadrature
from verify.checker.symbolic.language.syntax import read_term

OPEN = "it is not shown that"
LACKING = "a value is not shown to exist"
NO_LIMIT = "not shown to have a limit at each end"


def primitive(body, low, high, form, start, end, times="1"):
    """The form's limits at both ends, the step, and the integral's value if they are finite."""
    of = f"integral({body}, t, {low}, {high})"
    first, last = f"limit({form}, s, {low}, 1)", f"limit({form}, s, {high}, -1)"
    parts = [fields(times=times, of=of)]
    steps = [
        limit(first, start, *[null("-(1/w)")] * (start == "-oo")),
        limit(last, end, *[null("-(1/w)")] * (end == "-oo")),
        step("antiderivative", parts=parts, form=form, from_=low, to=high, variable="s", steps=[]),
    ]
    if "oo" in start + end:
        return steps
    rest = f"({of} - {last} + {first}) + ({last} - ({end})) - ({first} - ({start}))"
    return [*steps, by(f"{of} - ({end}) + ({start})", rest)]


LINE = Case("integral(2*t, t, 1, 2) == 3", primitive("2*t", "1", "2", "s**2", "1", "4"))
WIDE = Case("integral(1, t, 0, oo) == oo", primitive("1", "0", "oo", "s", "0", "oo"))
BOTH = primitive("1", "-oo", "oo", "s", "-oo", "oo")
RISE = Case(
    "limit(s, s, 2, -1) > limit(s, s, 1, 1)",
    [
        limit("limit(s, s, 1, 1)", "1"),
        limit("limit(s, s, 2, -1)", "2"),
        by("limit(s, s, 1, 1)", "(limit(s, s, 1, 1) - 1) + 1"),
        by("limit(s, s, 2, -1)", "(limit(s, s, 2, -1) - 2) + 2"),
        step("antiderivative", parts=[], form="s", from_="1", to="2", variable="s", steps=[]),
    ],
)
ODD = [
    limit(f"limit(s**2, s, {end})", "oo", null("(1/w)**2")) for end in ("-oo, 1", "oo, -1")
] + primitive("2*t", "-oo", "oo", "s**2", "oo", "oo")[2:]
ANTIDERIVATIVE = [
    (LINE, "proved"),
    (LINE.saying("integral(2*t, t, 1, 2) == 4"), OPEN),
    (LINE.dropping(0), NO_LIMIT),
    (LINE.dropping(1), NO_LIMIT),
    (LINE.changing(2, to="3"), "the ranges differ"),
    (LINE.changing(2, from_="0"), "the ranges differ"),
    (LINE.but(bound={"t": ["negative"]}), "s < 0"),
    (Case("integral(3*t, t, 1, 2) == 3", primitive("3*t", "1", "2", "s**2", "1", "4")), LACKING),
    (Case("1 == 1", primitive("2*t", "2", "1", "s**2", "4", "1")), "2 < 1"),
    (Case("1 == 1", primitive("1", "1", "1", "s", "1", "1")), "1 < 1"),
    (Case("1 == 1", primitive("1", "oo", "1", "s", "oo", "1")[2:]), "1 = 0"),
    (Case("1 == 1", primitive("1", "1", "-oo", "s", "1", "-oo")[2:]), "1 = 0"),
    (Case("1 == 1", primitive("1", "i", "oo", "s", "i", "oo")[2:]), "I is real"),
    (Case("1 == 1", primitive("-t**-2", "-1", "1", "1/s", "-1", "1")[2:]), "s != 0"),
    (Case("1 == 1", primitive("0", "-1", "1", "0*abs(s)", "0", "0")[2:]), "s != 0"),
    (Case("1 == 1", primitive("t/t", "-1", "1", "s", "-1", "1")), "s != 0"),
    (
        Case("integral(-t**-2, t, 0, oo) == -oo", primitive("-t**-2", "0", "oo", "1/s", "oo", "0")),
        "proved",
    ),
    (WIDE, "proved"),
    (Case("integral(1, t, -oo, oo) == oo", BOTH), "proved"),
    (refuting("integral(1, t, 0, oo) == 1", *WIDE.steps), "refuted: the integral diverges, as its"),
    (refuting("integral(2*t, t, -oo, oo) == 0", *ODD), "refuted: the integral diverges"),
    (refuting("integral(2*t, t, -oo, oo) == oo", *ODD), "refuted"),
    (refuting("integral(2*t, t, -oo, oo) == -oo", *ODD), "refuted"),
    (WIDE.dropping(0), NO_LIMIT),
    (Case("1 == 1", primitive("0", "0", "oo", "s", "0", "oo")), NO_LIMIT),
    (Case("1 == 1", primitive("-1", "0", "oo", "s", "0", "oo", times="-1")), NO_LIMIT),
    (
        WIDE.changing(2, parts=[fields(times="1", of=f"integral({x}, t, 0, oo)") for x in (0, 1)]),
        NO_LIMIT,
    ),
    (RISE, "proved"),
    (RISE.saying("limit(s, s, 2, -1) < limit(s, s, 1, 1)"), OPEN),
    (Case("c >= 0", primitive("1 - c", "0", "oo", "s", "0", "oo")), NO_LIMIT),
    (LINE.changing(2, to="2 + c").but(given="c >= 0"), "the ranges differ"),
]


def proper(of, closed=(), steps=()):
    return step("proper", of=of, variable="s", closed=list(closed), steps=list(steps))


def signed(of, relation, **more):
    return Case(f"{of} {relation} 0", [proper(of)], **more)


WHOLE, LEFT, RIGHT = (f"integral(t, t, {ends})" for ends in ("0, 2", "0, 1", "1, 2"))
CUT = Case(
    f"{WHOLE} == {LEFT} + {RIGHT}", [proper(LEFT), proper(RIGHT), step("cut", of=WHOLE, at="1")]
)
BACK = "integral(t, t, 1, 0)"
REVERSE = Case(f"{BACK} == -{LEFT}", [proper(LEFT), step("reverse", of=BACK)])
DOWN = WIDE.but(steps=[*WIDE.steps, step("reverse", of="integral(1, t, oo, 0)")])
PIECES = [
    (signed(LEFT, ">"), "proved"),
    (signed(LEFT, "<="), OPEN),
    (signed("integral(x, t, 0, 1)", "!=", given="x != 0"), OPEN),
    (signed("integral(1/t, t, 0, 1)", ">"), "s != 0"),
    (signed("integral(1/(1 - t), t, 0, 1)", ">"), "!= 0"),
    (signed("integral(1, t, 0, oo)", ">"), "not proper"),
    (signed("integral(sum(t**k, k, 0, oo), t, 0, 1)", ">"), "not proper"),
    (signed(BACK, ">"), "1 < 0"),
    (signed(LEFT, ">", bound={"t": ["positive"]}), "proved"),
    (signed(LEFT, ">", bound={"t": ["negative"]}), "s < 0"),
    (CUT, "proved"),
    (CUT.dropping(0), LACKING),
    (CUT.dropping(1), LACKING),
    (CUT.changing(2, at="3"), "3 < 2"),
    (CUT.changing(2, at="-1"), "0 < -1"),
    (REVERSE, "proved"),
    (REVERSE.saying(f"{BACK} == {LEFT}"), OPEN),
    (REVERSE.dropping(0), "not shown to have a value"),
    (DOWN.saying("integral(1, t, oo, 0) == -oo"), "proved"),
    (DOWN.saying("integral(1, t, oo, 0) == oo"), "not shown to be oo"),
    (Case("1 > 0", [step("reverse", of="integral(y, t, 0, 1)")]), "not declared"),
]


def substitution(slope, offset="1", name="s", **more):
    ends = ", ".join(f"{slope}*{end} + {offset}" for end in (0, 1))
    of, other = (
        "integral(x*t, t, 0, 1)",
        f"integral(x*(({name} - {offset})/{slope}), {name}, {ends})",
    )
    proof = step("substitute", of=of, variable=name, slope=slope, offset=offset)
    return Case(f"{of}*{slope} == {other}", [proof], given=f"{other} != 0", **more)


SUBSTITUTE = [
    (substitution("2"), "proved"),
    (substitution("-2", "y"), "proved"),
    (substitution("2").but(given=""), LACKING),
    (substitution("2").changing(0, slope="0"), "0 != 0"),
    (substitution("i"), "I is real"),
    (substitution("2", "i"), "I is real"),
    (substitution("2", name="x"), "is not new"),
    (substitution("a", name="a"), "is not new"),
    (substitution("2", "y", name="y"), "is not new"),
    (substitution("2", bound={"t": ["positive"]}), "has assumptions"),
    (substitution("2").changing(0, of="integral(t, t, 0, oo)"), "must be bounded"),
]


def singular(body, q, g, low="-1", high="1", **more):
    of = f"integral({body}, t, -1, 1)"
    proof = step("singular", of=of, q=q, g=g, from_=low, to=high, variable="s", closed=[], apart=[])
    return refuting(f"{of} == 0", proof, **more)


SINGULAR = [
    (singular("1/t", "s", "1"), "refuted: the integral diverges at a pole between -1 and 1"),
    (singular("1/t**2", "s", "s", "-1/2", "1/2"), "refuted"),
    (singular("1/(2*t)", "s", "2"), "refuted"),
    (singular("1/t", "s", "2"), "= 1"),
    (singular("1/(t - 2)", "s - 2", "1"), "< 0"),
    (singular("1/t", "s", "1", "0"), "< 0"),
    (singular("1/(t - 2)", "s - 2", "1", high="3"), "3 <= 1"),
    (singular("1/(t + 2)", "s + 2", "1", low="-3"), "-1 <= -3"),
    (singular("1", "s", "1/s"), "s != 0"),
    (singular("1/(t*i)", "s*i", "1"), "is real"),
    (singular("1/(t*abs(t))", "s", "abs(s)"), "not analytic"),
    (singular("1/(t*abs(2))", "s", "abs(2)"), "refuted"),
    (singular("1/t", "s", "f(s)"), "not analytic"),
    (singular("1/t", "s", "sum(1, k, 1, 1)"), "not analytic"),
    (singular("1/t", "s", "1", bound={"t": ["positive"]}), "s > 0"),
    (singular("1/t", "s", "1").saying("integral(1/t, t, -1, 1) == oo"), "has a finite value"),
    (singular("1/t", "s", "1", high="0"), "< 0"),
]

THIRD = "integral(t**2, t, 0, 1)"
BOUNDED = Case(
    f"{THIRD} > 0.33", [proper(THIRD), step("quadrature", of=THIRD, lower="0.33", upper="0.34")]
)
UNREAL, SMALL, NOUGHT = (f"integral({body}, t, 0, 1)" for body in "ix0")
QUADRATURE = [
    (BOUNDED, "proved"),
    (BOUNDED.saying(f"{THIRD} < 0.34"), "proved"),
    (BOUNDED.saying(f"{THIRD} > 0.34"), OPEN),
    (BOUNDED.dropping(0), LACKING),
    (BOUNDED.changing(1, lower="1/3"), "does not give those bounds"),
    (BOUNDED.changing(1, upper="1/3"), "does not give those bounds"),
    (BOUNDED.changing(0, of=NOUGHT).changing(1, of=NOUGHT, lower="0"), "does not give those"),
    (BOUNDED.changing(0, of=NOUGHT).changing(1, of=NOUGHT, lower="-1", upper="0"), "does not give"),
    (BOUNDED.changing(0, of=UNREAL).changing(1, of=UNREAL), "is real"),
    (BOUNDED.changing(1, of=SMALL), "holds a symbol"),
    (
        REVERSE.through(
            [
                *REVERSE.steps,
                by(BACK, f"({BACK} + {LEFT}) - {LEFT}"),
                step("quadrature", of=BACK, lower="-1", upper="0"),
            ]
        ),
        "1 < 0",
    ),
    (
        BOUNDED.changing(
            0, of="integral(max(t, 1), t, 0, 1)", steps=[rule("max", a="s", b="1")]
        ).changing(1, of="integral(max(t, 1), t, 0, 1)"),
        "is real",
    ),
]

BOX = {"x": {"lower": "0", "upper": "1"}}
CUTS = ["x", "1/2", ["x", "1/4", [], []], ["x", "3/4", [], []]]
BOXES = Case(
    "x*x - x + 0.7 > 0",
    [step("boxes", term="x*x - x + 0.7", box=BOX, cuts=CUTS)],
    given="x >= 0, x <= 1",
)
HALF = BOXES.changing(0, term="x - 1/2", cuts=["x", "3/4", [], []])
COVER = [
    (BOXES, "proved"),
    (BOXES.changing(0, cuts=[]), OPEN),
    (BOXES.but(given="x >= 0"), "x <= 1"),
    (BOXES.but(given="x <= 1"), "x >= 0"),
    (HALF.saying("x - 1/2 > 0"), OPEN),
    (HALF.saying("x - 1/2 < 0").changing(0, cuts=["x", "1/4", [], []]), OPEN),
    (BOXES.changing(0, term="log(x)"), "not shown to be a finite real"),
    *(
        (BOXES.changing(0, cuts=cuts), "a cut must be")
        for cuts in ("xxxx", ["x", "1", []], ["y", "1", [], []], ["x", "1", [], [], []])
    ),
]


@rows(ANTIDERIVATIVE + PIECES + SUBSTITUTE + SINGULAR + QUADRATURE + COVER)
def test_a_step_says_of_an_integral_or_a_box_only_what_is_so(case, said):
    assert agrees(case, said)


@pytest.mark.parametrize(
    ("body", "function"),
    [
        ("t*exp(t) + pi", lambda t: t * mp.exp(t) + mp.pi),
        ("(t - 2)**3", lambda t: (t - 2) ** 3),
        ("t**(1/3)", mp.cbrt),
        ("log(t)", mp.log),
        ("atan(t)", mp.atan),
        ("abs(t - 2)", lambda t: abs(t - 2)),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_quadrature_encloses_the_integral_tightly(body, function):
    found = by_quadrature(read_term(term(f"integral({body}, t, 1/8, 8)")))
    with mp.workdps(30):
        truth = mp.quad(function, [0.125, 2, 8])
        assert abs(mp.mpf(found.mid().str(30, radius=False)) - truth) < 1e-18
    assert found.rad() < 1e-18


@pytest.mark.parametrize("z", [acb(1, 1), acb(1, 1.5), acb(1, -1.5)])
def test_atan_is_continued_only_between_its_branch_points(z):
    assert not _continued(read_term(term("atan(t)")), z, True).is_finite()


def test_quadrature_declines_a_function_that_it_cannot_continue():
    with pytest.raises(NotProved, match="'asin' is not known to quadrature"):
        by_quadrature(read_term(term("integral(asin(t), t, 0, 1/2)")))
