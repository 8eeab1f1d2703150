"""Statements about matrices, and their steps.

The letters of a statement are numbered in the order of their names, and the transpose of one that
is not symmetric takes the next number. Relation 2k is the k-th, and 2k + 1 its transpose.
"""

import pytest

from tests.certificates import decide
from tests.proofs import Case, agrees, by, fields, point, rows, step, term
from verify import BadInput, NotProved
from verify.checker.symbolic.matrix import blocks, words

DIFFERS = "differs from its combination of relations"
CLAIM = step("claim")


def multiple(relation, left=(), right=(), times="1"):
    return fields(relation=relation, left=list(left), right=list(right), times=times)


def vanishes(*multiples, row=0, column=0, **of):
    placed = [{"row": row, "column": column, "multiples": list(multiples)}] if multiples else []
    return step("vanishes", blocks=placed, **of)


def expanded(claim, **more):
    return Case(claim, [vanishes(), CLAIM], **more)


def hypothesis(number=0):
    return step("hypothesis", number=number)


I, J = "identity(n)", "identity(m)"
GRID = "[[A, U], [V, D]]"
TRUE = [
    "(A + B)**2 == A@A + A@B + B@A + B@B",
    f"A**0 == {I}",
    "(A@U).T == U.T@A.T",
    "x*(y*A) - A == (x*y - 1)*A",
    "A@zero(n, m) == 0*U",
    "X.T@A@Y == Y.T@A.T@X",
    "X@X.T@Y@Y.T@A@X == X@Y.T@A@X@Y.T@X",
    "X@S@T@Y.T == X@T.T@S@Y.T",
    "trace(A@B@C) == trace(B@C@A)",
    "trace(A@B) == trace(B.T@A.T)",
    "trace(U@V) == trace(V@U)",
    "trace(A@X@Y.T) == Y.T@A@X",
    "trace(A)@trace(B) == trace(B)@trace(A).T",
    f"trace(2*{I}) == (2*n)*identity(1)",
    f"trace({GRID}) == trace(A) + trace(D)",
    "trace(identity(n + m) + [[A, U], [V, D]]) == trace(A) + trace(D) + (n + m)*identity(1)",
    f"{GRID}.T == [[A.T, V.T], [U.T, D.T]]",
    f"{GRID}@[[U], [D]] == [[A@U + U@D], [V@U + D@D]]",
    f"[[[[A, U]]], [[[V, D]]]] == {GRID}",
    f"[[[[A], [V]], [[U], [D]]]] == {GRID}",
    f"[[{GRID}, zero(n + m, 1)], [zero(1, n + m), S]] "
    "== [[A, U, zero(n, 1)], [V, D, zero(m, 1)], [zero(1, n), zero(1, m), S]]",
    f"2*identity(n + m) + {GRID} == [[A + 2*{I}, U], [V, D + 2*{J}]]",
    f"identity(n + m)@{GRID} == {GRID}@identity(n + m)",
    "identity(n + m)@[[U], [D]] == [[U], [D]]",
    "[[V, D]]@identity(n + m) == [[V, D]]",
    f"zero(1, n + m)@{GRID} == zero(1, n + m)",
    f"{GRID}@zero(n + m, 1) == zero(n + m, 1)",
    "[[zero(n, n), zero(n, m)]] + [[A, U]] == [[A, U]] + zero(n, n + m)",
    "(2*A)@(3*B) == 6*(A@B)",
]
FALSE = [
    "A@B == B@A",
    "A == A.T",
    "X@Y.T == Y@X.T",
    "X.T@A@Y == X.T@A.T@Y",
    "X@S == X@T",
    "X@S == Y@S",
    "S@X.T == S@Y.T",
    "trace(A@B@C) == trace(A@C@B)",
    "trace(A@B) == trace(A@B.T)",
    "trace(A@B) == trace(A)@trace(B)",
    "trace(A@A) == trace(A)",
    "trace(A@A) == trace(B)",
    f"trace({I}) == identity(1)",
    "[[A, B]] == [[B, A]]",
    "[[A, B], [C, A]].T == [[A.T, B.T], [C.T, A.T]]",
    "trace(A**7@B) == trace(A**7@C)",
]
EXPANSION = [
    *((expanded(claim), "proved") for claim in TRUE),
    *((expanded(claim), DIFFERS) for claim in FALSE),
    (expanded("A == A.T", given="symmetric(A)"), "proved"),
    (expanded("A == A.T", given="positive(A)"), "proved"),
    (expanded("A == A.T", given="invertible(A)"), DIFFERS),
    (expanded("x*A == y*A", given="x == y"), "proved"),
    (expanded("x*A == y*A", given="x >= y"), DIFFERS),
    (expanded("(x/x)*A == A", where="x != 0"), "proved"),
    (expanded("(x/x)*A == A"), "`where` is not the list"),
    (expanded("[[A, U]] == [[U, A]]"), "cut differently"),
    (expanded("identity(n + m) == [[U, A], [D, V]]"), "cut differently"),
    (expanded("[[A, U]]@[[V], [A]] == A"), "cut differently"),
    (expanded("trace([[U, A], [D, V]]) == S"), "cut unevenly"),
    (expanded("0*inverse(A) == 0*A"), "A is invertible"),
    (Case("A == A", [CLAIM]), "not shown equal"),
    (Case("A == A", [vanishes()]), "does not reach the claim"),
    (Case("A == B", [vanishes(of="A - A"), CLAIM]), "not shown equal"),
    (Case("A == A", [vanishes(of="B - B")]), "there is no such letter"),
    (Case("A == A", [vanishes(of="word(1) - A.T"), vanishes(), CLAIM]), "proved"),
    (Case("A == A", [vanishes(of="word(2)")]), "there is no such letter"),
    (Case("x == x", [CLAIM]), "stands in a proof about scalars"),
    (expanded(f"E == {GRID}"), "cut differently"),
    (expanded(f"[[{I}, 0*U], [0*V, 0*D]] == [[{J}, 0*V], [0*U, {I}]]"), "cut differently"),
    (expanded("S == S", atoms=1), "proved"),
    (Case("S == S", [vanishes(of="word(1)")]), "there is no such letter"),
    (Case("A == A", [vanishes(of=["block", 0, term("A")])]), "differ in length"),
]

SHAPES = [
    (expanded("A == U"), "the shapes do not fit"),
    (expanded("A == V"), "the shapes do not fit"),
    (expanded("U@A == U"), "the shapes do not fit"),
    *((expanded(x), "not square") for x in ("U**2 == U", "trace(U) == S", "inverse(U) == V")),
    (expanded("U >= U"), "not square"),
    (expanded("U == U", given="symmetric(U)"), "not square"),
    (expanded("[[A, V]] == A"), "the blocks do not fit"),
    (expanded("[[A, U], [V]] == A"), "differ in length"),
    (expanded("A == A", words={"n": ["positive"]}), "the size n may not be one"),
    (expanded("A == A", words={"n": ["integer", "nonnegative"]}), "the size n may not be one"),
    (expanded("A == A", words={"n": ["integer"]}, given="n >= 1"), "proved"),
    (expanded("word(0) == A"), "a letter has no name"),
    (expanded("sum(1, k, 1, 2)*A == A"), "not one about matrices"),
]

COMMUTE = Case("A@B@B == B@B@A", given="A@B == B@A").through(
    [hypothesis(), vanishes(multiple(0, right=[2]), multiple(0, left=[2])), CLAIM]
)
FLIPPED = Case("U.T@A.T == V", [hypothesis(), vanishes(multiple(1)), CLAIM], given="A@U == V.T")
PLACED = Case(
    "[[A, A], [A, A], [A, A]] == [[A, A], [A, A], [A, B]]",
    [hypothesis(), vanishes(multiple(0), row=2, column=1), CLAIM],
    given="A == B",
)
TRACED = Case("trace(A) == trace(B)", given="A == B").through(
    [hypothesis(), step("trace", multiples=[multiple(0)]), vanishes(multiple(2)), CLAIM]
)
SCALED = Case("A@A == A@B", given="a*A == a*B").through(
    [
        hypothesis(),
        step("lemma", multiples=[multiple(0, times="1/a")]),
        vanishes(multiple(2, left=[0])),
        CLAIM,
    ]
)
ABSURD = Case("A == B", [hypothesis(), step("lemma", multiples=[multiple(0)])])
RELATIONS = [
    (COMMUTE, "proved"),
    (COMMUTE.saying("A@B@B == B@A@A"), DIFFERS),
    (COMMUTE.dropping(0), "relation must be a whole number"),
    (COMMUTE.changing(0, number=1), "number must be a whole number from 0 to 0"),
    (COMMUTE.but(given="symmetric(C)"), "not between matrices"),
    (COMMUTE.but(given="A@B >= B@A"), DIFFERS),
    (COMMUTE.through([hypothesis(), vanishes(multiple(2))]), "from 0 to 1"),
    (COMMUTE.through([hypothesis(), vanishes(multiple(0, [4]))]), "the numbers of letters"),
    (COMMUTE.through([hypothesis(), vanishes(multiple(0, [0, True]))]), "the numbers of letters"),
    (FLIPPED, "proved"),
    (FLIPPED.through([hypothesis(), vanishes(multiple(0))]), "a block has another shape"),
    (FLIPPED.through([hypothesis(), vanishes(multiple(0), multiple(1))]), "not of one shape"),
    (FLIPPED.through([hypothesis(), vanishes(multiple(1, left=[0]))]), "in a word do not fit"),
    (FLIPPED.through([hypothesis(), vanishes(multiple(1, right=[4]))]), "in a word do not fit"),
    (
        FLIPPED.saying("U@U.T@A.T == U@V").through(
            [hypothesis(), vanishes(multiple(1, left=[2])), CLAIM]
        ),
        "proved",
    ),
    (FLIPPED.through([hypothesis(), step("trace", multiples=[multiple(0)])]), "not square"),
    (PLACED, "proved"),
    (PLACED.through([hypothesis(), vanishes(multiple(0))]), DIFFERS),
    (PLACED.through([hypothesis(), vanishes(multiple(0), row=3)]), "from 0 to 2"),
    (PLACED.through([hypothesis(), vanishes(multiple(0), column=2)]), "from 0 to 1"),
    (
        Case("A == A.T", [hypothesis(), vanishes(multiple(0)), CLAIM], given="A >= zero(n, n)"),
        "proved",
    ),
    (TRACED, "proved"),
    (TRACED.saying("trace(A) == trace(B@B)"), DIFFERS),
    (SCALED, "proved"),
    (SCALED.but(words={"a": ["real"]}), "a != 0"),
    (ABSURD.but(given=f"a*{I} == zero(n, n)"), "proved"),
    (ABSURD.but(given=f"x*{I} == zero(n, n)"), "does not reach the claim"),
    (ABSURD.but(given=f"{I} == A"), "does not reach the claim"),
]

INVERSE = Case(f"A@inverse(A) == {I}", given="invertible(A)").through(
    [step("inverse", of="A"), vanishes(multiple(0)), CLAIM]
)
LOWER, PARTNER = (f"[[{I}, zero(n, m)], [{sign}V, {J}]]" for sign in ("", "-"))


def unit_gap(*products):
    return f"plus({', '.join(products)}) - ({products[0]})**0"


def partnered(first, second, letters=0):
    steps = [
        vanishes(of=unit_gap(f"{first}@{second}")),
        step("inverse", of=LOWER, partner=PARTNER, letters=letters),
    ]
    return Case(f"inverse({LOWER}) == {PARTNER}", [*steps, vanishes(), CLAIM])


def flips(matrix, **more):
    return Case(
        f"inverse({matrix}) == inverse({matrix}).T",
        [step("inverse", of=matrix), vanishes(), CLAIM],
        **{"given": f"invertible({matrix})"} | more,
    )


INVERSES = [
    (INVERSE, "proved"),
    (INVERSE.saying(f"inverse(A)@A == {I}"), DIFFERS),
    (
        INVERSE.saying(f"inverse(A)@A == {I}").changing(1, blocks=vanishes(multiple(2))["blocks"]),
        "proved",
    ),
    (INVERSE.but(given="invertible(B)"), "not shown to be invertible"),
    (INVERSE.but(given="positive(A)"), "proved"),
    (INVERSE.changing(0, of="X").but(given="X == X"), "not square"),
    *(
        (
            Case("A == A", [hypothesis(), step("inverse", of="A"), vanishes(), CLAIM], given=given),
            said,
        )
        for given, said in [
            ("A > zero(n, n)", "proved"),
            ("-A > zero(n, n)", "proved"),
            ("A >= zero(n, n)", "not shown to be invertible"),
        ]
    ),
    (partnered(LOWER, PARTNER), "proved"),
    (partnered(PARTNER, LOWER), "proved"),
    (partnered(LOWER, PARTNER, letters=1), DIFFERS),
    (partnered(LOWER, PARTNER, letters=2), "from 0 to 1"),
    (partnered(LOWER, PARTNER).dropping(0), "not shown to be an inverse"),
    (flips("A + A.T"), "proved"),
    (flips("A"), DIFFERS),
    (flips("[[A + A.T, U], [U.T, D + D.T]]"), "proved"),
    (flips("[[A + A.T, U], [V, D + D.T]]"), DIFFERS),
    (
        Case(
            "[[0*A, identity(n)]]@inverse([[A + A.T, B], [B.T, 0*A]])@[[identity(n)], [0*A]] == "
            "[[identity(n), 0*A]]@inverse([[A + A.T, B], [B.T, 0*A]])@[[0*A], [identity(n)]]",
            flips("[[A + A.T, B], [B.T, 0*A]]").steps,
            given="invertible([[A + A.T, B], [B.T, 0*A]])",
        ),
        DIFFERS,
    ),
    (flips("[[U, A], [D, V]]").saying("A == A"), "proved"),
    (
        flips("[[A, B], [C, P]]").saying(
            f"[[0*A, {I}]]@inverse([[A, B], [C, P]])@[[{I}], [0*A]] "
            f"== [[0*A, {I}]]@inverse([[A, B], [C, P]]).T@[[{I}], [0*A]]"
        ),
        DIFFERS,
    ),
]


def square(of, weight, factor, core, *, first=(), **more):
    form = f"times(({factor}).T, {core}, {factor})"
    form = f"trace({form}@{more['against']})" if "against" in more else form
    steps = [*first, vanishes(of=f"{of} + (-({weight}))*{form}")]
    steps += [vanishes(of=unit_gap(f"{more['left']}@{factor}"))] if "left" in more else []
    parts = [fields(times=weight, factor=factor, core=core, **more)]
    return [*steps, step("squares", of=of, squares=parts), CLAIM]


GRAM = Case("c*(U.T@U) >= zero(m, m)", square("c*(U.T@U)", "c", "U", I))
TWICE = Case("2*P > P", square("2*P - P", "1", I, "P", left=I), given="positive(P)")
WEAK = TWICE.but(given="P >= zero(n, n)", steps=[hypothesis(), *TWICE.steps])
NORM = Case(
    "trace(A.T@A@P) >= zero(1, 1)",
    square("trace(A.T@A@P)", "1", "A", I, against="P"),
    given="positive(P)",
)
PAIRS = [f"trace(times({u}.T, {I}, {v})@identity(1))" for u, v in ("XX", "YY", "XY")]
GAP = "{0}@{1} - {2}@{2}".format(*PAIRS)
SCHWARZ = Case(
    f"{GAP} >= zero(1, 1)",
    [step("schwarz", left="X", right="Y", core=I, against="identity(1)"), CLAIM],
)
TRACES = Case(
    "trace(P)@trace(Q) >= trace(P@Q)",
    [step("product", left="P", right="Q"), CLAIM],
    given="positive(P), positive(Q)",
)
SCALARS = Case(
    "S@T > zero(1, 1)",
    [step("product", left="S", right="T"), CLAIM],
    given="positive(S), positive(T)",
)
ORDER = "not shown to be in that order"
UNKNOWN_CORE = "a core is not known to be semidefinite"
UNREAL = Case("A == A", given="invertible(z*A)").through(
    [step("inverse", of="z*A"), *square("A", "1", "word(2)", I)[1:]]
)
SQUARES = [
    (GRAM, "proved"),
    (GRAM.saying("zero(m, m) <= c*(U.T@U)"), "proved"),
    (GRAM.saying("c*(U.T@U) > zero(m, m)"), ORDER),
    (GRAM.saying("c*(U.T@U) <= zero(m, m)"), ORDER),
    (GRAM.but(words={"c": ["real"]}), "c >= 0"),
    (GRAM.dropping(0), "not its sum of squares"),
    (Case("A.T@A >= zero(n, n)", square("A.T@A", "1", "A", "A")[1:]), UNKNOWN_CORE),
    (
        Case("(z*A).T@(z*A) >= zero(n, n)", square("(z*A).T@(z*A)", "1", "z*A", I)),
        "not shown to be real",
    ),
    (Case("(x*A).T@(x*A) >= zero(n, n)", square("(x*A).T@(x*A)", "1", "x*A", I)), "proved"),
    (UNREAL, "not shown to be real"),
    (
        Case("U == U", [vanishes(of="plus(0*U)"), step("squares", of="0*U", squares=[])]),
        "not square",
    ),
    (TWICE, "proved"),
    (TWICE.saying("P < 2*P"), "proved"),
    (TWICE.dropping(1), "may share a kernel"),
    (TWICE.through(TWICE.steps[:-1] + square("2*P - P", "1", I, "P")), "proved"),
    (WEAK, "a square is not shown to be definite"),
    (Case("c*P > zero(n, n)", square("c*P", "c", I, "P", left=I), given="positive(P)"), "c > 0"),
    (Case("A > B", [hypothesis(), CLAIM], given="B < A"), "proved"),
    (Case("A > B", [hypothesis(), CLAIM], given="B <= A"), ORDER),
    (Case("A > B", [hypothesis(), hypothesis(1), CLAIM], given="A > B, A >= B"), "proved"),
    (Case("A > zero(n, n)", [CLAIM], given="symmetric(A)"), ORDER),
    (NORM, "proved"),
    (NORM.but(given="symmetric(P)"), UNKNOWN_CORE),
    (SCHWARZ, "proved"),
    (SCHWARZ.saying(f"{GAP} > zero(1, 1)"), ORDER),
    (SCHWARZ.changing(0, core="X@Y.T"), UNKNOWN_CORE),
    (SCHWARZ.changing(0, against="X.T@Y"), UNKNOWN_CORE),
    (SCHWARZ.changing(0, left="i*X"), "not shown to be real"),
    (SCHWARZ.changing(0, right="i*Y"), "not shown to be real"),
    (SCHWARZ.changing(0, right="Y.T"), "the shapes do not fit"),
    (TRACES, "proved"),
    (TRACES.saying("trace(P)@trace(Q) > trace(P@Q)"), ORDER),
    (TRACES.saying("P@Q >= zero(n, n)"), ORDER),
    (TRACES.but(given="positive(P)"), UNKNOWN_CORE),
    (SCALARS, "proved"),
    (
        SCALARS.but(given="S >= zero(1, 1), positive(T)", steps=[hypothesis(), *SCALARS.steps]),
        ORDER,
    ),
    (Case("A.T@A >= zero(n, n)", square("A.T@A", "1", "word(0)", I)), "proved"),
]


def at(claim, given="", *, vector=None, symbols=None, **matrices):
    written = {name: [row.split() for row in text.split(";")] for name, text in matrices.items()}
    more = {"matrices": written} | ({"vector": [[x] for x in vector.split()]} if vector else {})
    return Case(claim, given=given, counterexample=point(more=more, **symbols or {"n": "2"}))


SHIFT, ONE = "0 1; 0 0", {"n": "1"}
HOLDS, MAY_HOLD, UNMET = "the claim holds there", "the claim may hold there", "do not meet"
WRONG = "A == 2*A"
POINTS = [
    (
        at("A == A.T", A=SHIFT),
        "refuted: at n = 2, A = [0 1; 0 0], "
        "the left side is [0 1; 0 0] and the right side is [0 0; 1 0]",
    ),
    (at("A == A.T", A="1 2; 2 1"), HOLDS),
    (at("A == A.T", A="1"), "must be 2 x 2"),
    (at("A**2 == zero(n, n)", A=SHIFT), HOLDS),
    (at(f"A@A.T + A.T@A == {I}", A=SHIFT), HOLDS),
    (at("trace(A) == 5*identity(1)", A="1 2; 3 4"), HOLDS),
    (at(f"inverse(A) == {I} - 2*B", A="1 2; 0 1", B=SHIFT), HOLDS),
    (at("inverse(A) == A", A=SHIFT), "an inverse does not exist"),
    (at("inverse(A) == A", A="0 2; 1 0"), "refuted"),
    (
        at("[[S, T], [T, z*T], [S, S]] == zero(3, 2)", S="1", T="2", symbols={"z": "0"}),
        "refuted: at z = 0, S = 1, T = 2, the left side is [1 2; 2 0; 1 1]",
    ),
    (at("identity(n) == zero(n, n)", symbols={"n": "4"}), "refuted: at n = 4, the left side"),
    (
        at("identity(n) == 2*identity(n)", symbols={"n": "5"}),
        "refuted: at n = 5, entry (1, 1) is 1 on the left, 2 on the right",
    ),
    (at("zero(n, 1) == zero(n, 1)", symbols={"n": "200"}), HOLDS),
    (at("zero(n, 1) == zero(n, 1)", symbols={"n": "201"}), "a size is not from 1 to 200"),
    (at("z*A == A", A="1", symbols=ONE | {"z": "i"}), "a scalar is not real"),
    (at("pi*A == A", A="1", symbols=ONE), "not rational there"),
    (at(WRONG, "symmetric(A)", A=SHIFT), UNMET),
    (at(WRONG, "symmetric(A)", A="-1 0; 0 1"), "refuted"),
    (at(WRONG, "invertible(A)", A=SHIFT), UNMET),
    (at(WRONG, "invertible(A)", A="0 1; 2 0"), "refuted"),
    (at(WRONG, "positive(A)", A="1 1; 1 1"), UNMET),
    (at(WRONG, "positive(A)", A="2 1; 0 2"), UNMET),
    (at(WRONG, "positive(A)", A="1/2 0; 0 1/2"), "refuted"),
    (at(WRONG, "A >= zero(n, n)", A="1 1; 1 1"), "refuted"),
    (at(WRONG, "A >= zero(n, n)", A="1 2; 2 1"), UNMET),
    (at(WRONG, "A > zero(n, n)", A="1 1; 1 1"), UNMET),
    (at(WRONG, "A < zero(n, n)", A="-1 0; 0 -1"), "refuted"),
    (at(WRONG, "A == A@A", A="1 1; 0 0"), "refuted"),
    (at(WRONG, "A == A@A", A=SHIFT), UNMET),
    (at(WRONG, "n > 2", A=SHIFT), "2 > 2"),
    (
        at(f"A >= {I}", A="2 0; 0 1/2", vector="0 1"),
        "refuted: at n = 2, A = [2 0; 0 1/2], along v = [0; 1], "
        "the left side is 1/2 and the right side is 1",
    ),
    (at(f"A >= {I}", A="2 0; 0 1", vector="0 1"), MAY_HOLD),
    (at(f"A > {I}", A="2 0; 0 1", vector="0 1"), "refuted"),
    (at(f"A > {I}", A="2 0; 0 1", vector="1 0"), MAY_HOLD),
    (at(f"A > {I}", A="2 0; 0 2", vector="0 0"), MAY_HOLD),
    (
        at("pi*A <= 3*A", A="1", vector="1", symbols=ONE),
        "refuted: at n = 1, A = 1, the left side is 3.14159",
    ),
    (
        at("inverse(pi*A) >= A", A="1", vector="1", symbols=ONE),
        "refuted: at n = 1, A = 1, the left side is 0.3183",
    ),
    (at("(pi - pi)*A > 0*A", A="1", vector="1", symbols=ONE), MAY_HOLD),
    (
        expanded("A == A", given="A == A.T").but(example=at("", A="1 0; 0 1").counterexample),
        "proved",
    ),
    (expanded("A == A", given="A == A.T").but(example=at("", A=SHIFT).counterexample), UNMET),
    (at(WRONG, A="1", symbols={"n": "pi - pi + 1"}), "a size is not from"),
]

BRANCHES = [
    fields(if_="==", steps=[vanishes(), CLAIM]),
    fields(if_="!=", steps=[hypothesis(), vanishes(multiple(0, times="1/x")), CLAIM]),
]
SPLIT = Case("x*A == zero(n, n)", given="(x*x)*A == zero(n, n)").through(
    [step("cases", on="x", goal="failure", branches=BRANCHES)]
)
CASES = [
    (SPLIT, "proved"),
    (SPLIT.changing(0, branches=[BRANCHES[0], fields(if_="!=", steps=[CLAIM])]), "not shown equal"),
    (Case("A == B", [by("failure", "0")]), "differs from its witness"),
]


@rows(EXPANSION + SHAPES + RELATIONS + INVERSES + SQUARES + POINTS + CASES)
def test_a_relation_between_matrices_is_decided_only_as_it_is(case, said):
    assert agrees(case, said)


@pytest.mark.parametrize(
    ("claim", "cause"),
    [("x == x", "not one about matrices"), ("X(0) == X(0)", "a function stands")],
)
def test_a_statement_of_another_kind_is_refused(claim, cause):
    with pytest.raises((BadInput, NotProved), match=cause):
        decide("matrix", *expanded(claim).parts()[1:])


def test_a_verdict_says_when_no_matrices_are_shown_to_meet_its_hypotheses():
    case = expanded("A == A", given="A == A.T")
    assert "no values are shown" in case.decide().reason
    example = at("", A="1 0; 0 1").counterexample
    assert "no values are shown" not in case.but(example=example).decide().reason


def test_an_expansion_has_a_limit_on_its_terms(monkeypatch):
    monkeypatch.setattr(blocks, "_MAX_TERMS", 4)
    assert agrees(expanded("(A + B)**2 == (A + B)@(A + B)"), "proved")
    assert agrees(expanded("(A + B)**3 == A"), "over 4 terms")


def test_there_is_a_limit_on_letters_so_that_a_trace_spells_one_word(monkeypatch):
    monkeypatch.setattr(words, "MOST_LETTERS", 5)
    assert agrees(expanded("A + B == B + A"), "proved")
    assert agrees(expanded("A + B == C", given="symmetric(A)"), "too many letters")
