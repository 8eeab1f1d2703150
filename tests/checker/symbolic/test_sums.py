"""The steps about sums, and induction."""

from tests.proofs import Case, agrees, by, fields, limit, null, refuting, rows, rule, step

OPEN = "it is not shown that"
LACKING = "a value is not shown to exist"
NOT_FINITE = "has a finite value"
COUNT = {"j": ["integer", "nonnegative"]}


def telescope(form, *parts, steps=()):
    parts = [fields(times=times, of=of) for times, of in parts]
    return step("telescope", parts=parts, form=form, variable="p", steps=list(steps))


def closed(of, relation, value, form, *steps, **more):
    return Case(f"{of} {relation} {value}", [telescope(form, ("1", of), steps=steps)], **more)


GAUSS = closed("sum(k, k, 1, n)", "==", "n*(n + 1)/2", "p*(p + 1)/2 + 5")
SERIES, END = "sum(1/(k*(k + 1)), k, 1, oo)", "sequence(-1/(p + 1), p, oo)"
UNIT = Case(
    f"{SERIES} == 1",
    [
        limit(END, "0", rule("equal limits", a="-1/(w + 1)", b="-(1/w)/(1 + 1/w)", c="0")),
        telescope("-1/(p + 1)", ("1", SERIES)),
        by(f"{SERIES} - 1", f"({SERIES} - {END} - 1) + {END}"),
    ],
)
TWICE = "sum(2/(k*(k + 1)), k, 1, oo)"
MULTIPLE = Case(
    f"{TWICE} == 2*{SERIES}", [*UNIT.steps, telescope("0", ("1", TWICE), ("-2", SERIES))]
)
PAIR = Case(
    "sum(k, k, 1, n) == sum(k + 1, k, 0, n - 1)",
    [telescope("0", ("1", "sum(k, k, 1, n)"), ("-1", "sum(k + 1, k, 0, n - 1)"))],
)
TELESCOPE = [
    (GAUSS, "proved"),
    (GAUSS.saying("sum(k, k, 1, n) == n*(n - 1)/2"), OPEN),
    (GAUSS.changing(0, form="p*(p - 1)/2"), OPEN),
    (GAUSS.changing(0, variable="n"), "is not new"),
    (GAUSS.changing(0, parts=[]), "no sum to work out"),
    (GAUSS.changing(0, parts=[fields(times="p", of="sum(k, k, 1, n)")]), "not declared"),
    (GAUSS.but(bound={"k": ["positive", "integer"]}), "proved"),
    (GAUSS.but(bound={"k": ["even"]}), "a whole number"),
    (closed("sum(1, k, 1, j)", "==", "j", "p"), ">= 0"),
    (closed("sum(1, k, 1, a)", "==", "a", "p"), "a is a whole number"),
    (closed("sum(1, k, a, a)", "==", "1", "p"), "a is a whole number"),
    (closed("sum(k/k, k, 0, n)", "==", "n + 1", "p"), "!= 0"),
    (closed("sum(k, k, 1, n)", ">", "0", "0"), "proved"),
    (closed("sum(k, k, 0, n)", ">", "0", "0"), OPEN),
    (closed("sum(n + 1 - k, k, 1, n)", ">", "0", "0"), "proved"),
    (closed("sum(k, k, 1, j)", ">=", "0", "0", words=COUNT), "proved"),
    (closed("sum(k, k, 1, j)", ">", "0", "0", words=COUNT), OPEN),
    (closed("sum(x, k, 1, n)", "!=", "0", "0", given="x != 0"), OPEN),
    (closed("sum(1, k, 1, oo)", ">", "0", "0"), LACKING),
    (closed("sum(0, k, 1, oo)", "==", "0", "0"), "proved"),
    (UNIT, "proved"),
    (UNIT.dropping(0), LACKING),
    (UNIT.saying(f"{SERIES} == 2"), OPEN),
    (UNIT.but(claim=f"{SERIES} > 0", steps=[*UNIT.steps, telescope("0", ("1", SERIES))]), "proved"),
    (Case(f"{SERIES} > 0", [telescope("0", ("1", SERIES))], given=f"{SERIES} != 5"), "proved"),
    (Case("sum(1, k, 1, oo) > 0", [telescope("0", ("0", "sum(1, k, 1, oo)"))]), LACKING),
    (MULTIPLE, "proved"),
    (MULTIPLE.through(MULTIPLE.steps[-1:]), LACKING),
    (PAIR, "proved"),
    (
        Case("n > 0", [telescope("0", ("1", "sum(k, k, 1, n)"), ("-1", "sum(k, k, 1, n + 1)"))]),
        "differ in length",
    ),
    (Case("1 > 0", [telescope("0", *((c, "sum(1, k, 1, oo)") for c in ("1", "-1")))]), LACKING),
    (closed("sum(0, k, 1/2, oo)", "==", "0", "0"), "a whole number"),
    (closed("sum(sum(1, q, 0, oo), k, 1, 0)", "==", "0", "0"), "not shown to have a value"),
    (Case("1 > 0", [telescope("0", ("1", "sum(sum(k, q, 0, oo), k, 1, 0)"))]), "proved"),
    (GAUSS.but(bound={"k": ["rational"]}), "proved"),
]


def written(of, value, written=1, **more):
    return Case(f"{of} == {value}", [step("terms", of=of, written=written)], **more)


TERMS = [
    (written("sum(k*x, k, 2, 4)", "9*x"), "proved"),
    (written("sum(k, k, j, j + 1)", "2*j + 1"), "proved"),
    (written("sum(x, k, 1, 0)", "0"), "proved"),
    (written("sum(k*x, k, 2, 4)", "5*x"), OPEN),
    (written("sum(k*x, k, 2, 4)", "9*x", 0), OPEN),
    (written("sum(k*x, k, 2, 4)", "9*x", 2), "from 0 to 1"),
    (written("sum(k, k, 2, 4)", "9", 0), "proved"),
    (written("sum(x, k, 1, -1)", "0"), ">= 0"),
    (written("sum(x, k, 1/2, 1/2)", "x"), "a whole number"),
    (written("sum(x, k, 1, n)", "n*x"), "at most 2000 terms"),
    (written("sum(1, k, 1, 2000)", "2000", 0), "proved"),
    (written("sum(1, k, 1, 2001)", "2001", 0), "at most 2000 terms"),
    (written("sum(k/k, k, 0, 2)", "3", 0), "0 != 0"),
    (written("sum(k, k, 0, 2)", "3", bound={"k": ["positive"]}), "0 > 0"),
]

WHOLE, FRONT, REST = "sum(k*x, k, 1, 4)", "sum(k*x, k, 1, 3 - 1)", "sum(k*x, k, 3, 4)"
HEAD = Case(
    f"{WHOLE} == {FRONT} + {REST}",
    [*(step("terms", of=x, written=0) for x in (FRONT, REST)), step("head", of=WHOLE, before="3")],
)


def diverging(body, size, *, first=2, real=False, steps=()):
    """`size` is the limit of the term times n log n."""
    of = f"sum({body}, k, {first}, oo)"
    shown = {"variable": "p", "steps": []} if real else {}
    probe = limit(f"sequence(({body})*k*log(k), k, oo)", size, rule("log", a="w"), *steps)
    return [probe, step("diverges", of=of, **shown)]


SLOW = [
    rule("logarithmic decay", a="w", q="-1"),
    rule("equal limits", a="1/log(w)", b="log(w)**-1", c="0"),
]
HARMONIC = Case("sum(1/k, k, 2, oo) == oo", diverging("1/k", "oo", real=True, steps=SLOW))
FALLING = Case(
    "sum(-1/k, k, 2, oo) == -oo",
    diverging("-1/k", "-oo", real=True, steps=[*SLOW, null("-(1/log(w))")]),
)
LONGER = HARMONIC.but(
    claim="sum(1/k, k, 1, oo) == oo",
    steps=[
        *HARMONIC.steps,
        step("terms", of="sum(1/k, k, 1, 2 - 1)", written=1),
        step("head", of="sum(1/k, k, 1, oo)", before="2"),
    ],
)
HEADS = [
    (HEAD, "proved"),
    (HEAD.dropping(0), LACKING),
    (HEAD.dropping(1).but(words={"x": []}), "is real"),
    (HEAD.changing(2, before="6"), ">= 0"),
    (HEAD.changing(2, before="0"), ">= 0"),
    (LONGER, "proved"),
    (LONGER.dropping(1), "not shown to be oo"),
]


def converging(body, power, size, first=1):
    of = f"sum({body}, k, {first}, oo)"
    steps = [
        limit(
            f"sequence(({body})*k**({power}), k, oo)",
            size,
            rule("equal limits", a=size, b=size, c=size),
        ),
        step("converges", of=of, power=power, variable="p", steps=[]),
    ]
    return Case(f"{of} == {of}", steps)


def staying(body, size):
    of = f"sum({body}, k, 1, oo)"
    probe = f"sequence(({body})**2, k, oo)"
    sign = [] if size == "oo" else [by(probe, f"({probe} - {size}) + {size}")]
    return refuting(f"{of} == 0", limit(probe, size), *sign, step("stays", of=of))


SQUARES = converging("1/k**2", "2", "1")
EDGE = "sequence(1/k/log(k)*k*log(k), k, oo)"
TESTS = [
    (SQUARES, "proved"),
    (SQUARES.dropping(0), LACKING),
    (SQUARES.changing(1, of="sum(1/k**2, k, 1, 5)"), "not a series"),
    (SQUARES.changing(1, power="k"), "depends on the index"),
    (SQUARES.changing(1, power="3/2"), LACKING),
    (converging("1/k", "1", "1"), "1 > 1"),
    (converging("1/k**2", "2", "1", first=0), "!= 0"),
    (HARMONIC, "proved"),
    (FALLING, "proved"),
    (HARMONIC.saying("sum(1/k, k, 2, oo) == -oo"), "not shown to be -oo"),
    (HARMONIC.dropping(0), "a limit is not known"),
    (HARMONIC.changing(1, without=("variable", "steps")), "not shown to be oo"),
    (
        Case("sum(1/k, k, 0, oo) == oo", diverging("1/k", "oo", first=0, real=True, steps=SLOW)),
        "!= 0",
    ),
    (
        refuting("sum(1/k, k, 2, oo) == 1", *diverging("1/k", "oo", steps=SLOW)),
        "refuted: the series diverges, by",
    ),
    (
        refuting(
            "sum(1/k/log(k), k, 2, oo) == -oo",
            limit(EDGE, "1", rule("log", a="w"), rule("equal limits", a="1", b="1", c="1")),
            by(EDGE, f"({EDGE} - 1) + 1"),
            step("diverges", of="sum(1/k/log(k), k, 2, oo)"),
        ),
        "refuted",
    ),
    (
        refuting("sum(0, k, 2, oo) == 0", *diverging("0", "0", steps=[null("0")])),
        "not shown to be large",
    ),
    (staying("1 + 1/k", "1"), "refuted: the series diverges: its terms do not tend to 0"),
    (staying("k", "oo").changing(0, steps=[null("(1/w)**2")]), "refuted"),
    (staying("1/k", "0"), "may tend to 0"),
    (staying("k", "oo").dropping(0), "a limit is not known"),
    (staying("1 + 1/k", "1").saying("sum(1 + 1/k, k, 1, oo) == oo"), NOT_FINITE),
    (
        Case(
            "1 > 0",
            [step("diverges", of="sum(z, k, 2, oo)", variable="p", steps=[])],
            given="sequence(z*k*log(k), k, oo) > 0",
        ),
        "z is real",
    ),
    (
        Case("1 > 0", [step("stays", of="sum(z, k, 2, oo)")], given="sequence(z**2, k, oo) != 0"),
        "proved",
    ),
]


def pole(of, at, part, **more):
    return refuting(f"{of} == 0", step("pole", of=of, at=at, part=part), **more)


UNDEFINED = "refuted: the sum is undefined: the term k = "
TWO = "sum(1/k + 1/(k - 1), k, 0, 1)"
POLE = [
    (pole("sum(1/(k - 2), k, 0, oo)", "2", "(k - 2)**-1"), f"{UNDEFINED}2 divides by zero"),
    (pole("sum(log(k), k, 0, 0)", "0", "log(k)"), f"{UNDEFINED}0 takes the logarithm of zero"),
    (pole("sum(1/(k - 2), k, 3, oo)", "2", "(k - 2)**-1"), "2 >= 3"),
    (pole("sum(1/(k - 2), k, 0, 1)", "2", "(k - 2)**-1"), "2 <= 1"),
    (pole("sum(1/(2*k - 1), k, 0, 1)", "1/2", "(2*k - 1)**-1"), "a whole number"),
    (pole("sum(1/(k - 2), k, 0, oo)", "3", "(k - 2)**-1"), "not shown to have a pole"),
    (pole("sum(1/(k - 2), k, 0, oo)", "2", "k - 2"), "not shown to have a pole"),
    (pole("sum(k, k, 0, 3)", "2", "(k - 2)**-1"), "not a part of the term"),
    (pole("sum(sum(1/k, p, 1, 0), k, 0, 3)", "0", "k**-1"), "not a part of the term"),
    (pole("sum(1/k, k, 0, 3)", "0", "k**-1", bound={"k": ["positive"]}), "0 > 0"),
    (pole("sum(k**-1 + log(0), k, 0, 0)", "0", "k**-1"), "0 > 0"),
    (
        refuting(
            f"{TWO} == 0",
            step("pole", of=TWO, at="0", part="k**-1"),
            step("pole", of=TWO, at="1", part="(k - 1)**-1"),
        ),
        f"{UNDEFINED}1",
    ),
]

DOUBLING = [
    rule("sum of exponents", a="2", b="p", c="1"),
    by("2**(p + 1) - (p + 1)", "(2**(p + 1) - 2*2**p) + 2*(2**p - p) + (p - 1)"),
]
POWERS = Case(
    "2**n - n > 0",
    [
        rule("whole step", a="n"),
        step(
            "induction",
            term="2**p - p",
            relation=">",
            variable="p",
            from_="1",
            to="n",
            before=[],
            steps=DOUBLING,
        ),
    ],
)


def induction(term, relation, first, last, before=(), steps=()):
    proof = step("induction", term=term, relation=relation, variable="p", from_=first, to=last)
    return Case("n > 0", [proof | {"before": list(before), "steps": list(steps)}])


INDUCTION = [
    (POWERS, "proved"),
    (POWERS.saying("2**n - n > 1"), OPEN),
    (POWERS.dropping(0), "1 <= n"),
    (POWERS.changing(1, steps=[]), "2^(p + 1)"),
    (POWERS.changing(1, before=DOUBLING, steps=[]), "2^(p + 1)"),
    (POWERS.changing(1, before=DOUBLING[:1], steps=DOUBLING[1:]), "proved"),
    (POWERS.changing(1, relation="<"), "< 0"),
    (POWERS.changing(1, variable="n"), "not declared"),
    (induction("1", ">", "1/2", "3"), "a whole number"),
    (induction("1", ">", "1", "3/2"), "a whole number"),
    (induction("4 - p", ">", "1", "3"), "proved"),
    (induction("3 - p", ">", "1", "3"), OPEN),
    (induction("p - 1", ">", "1", "3"), "1 - 1 > 0"),
]


@rows(TELESCOPE + TERMS + HEADS + TESTS + POLE + INDUCTION)
def test_a_step_says_of_a_sum_only_what_is_so(case, said):
    assert agrees(case, said)
