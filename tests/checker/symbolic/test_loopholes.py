"""Certificates written by hand for what is false, or would be printed as something else."""

import pytest
from flint import acb, arb, ctx, fmpq

from verify.checker.certificate import issue_certificate
from verify.checker.errors import BadInput, NotProved
from verify.checker.symbolic.analysis.enclosures import _continued
from verify.checker.symbolic.language.syntax import template, term_json
from verify.checker.symbolic.language.terms import symbol
from verify.checker.symbolic.language.text import text

X = ["symbol", "x"]
F_OF_X = ["call", ["f", 0], X]


def term(formula):
    return term_json(template(formula)[0])


def decide(claim, witness, kind="scalar", **fields):
    empty = {"symbols": {}, "functions": {}, "bound": {}, "given": [], "where": []}
    return issue_certificate(kind, empty | fields | {"claim": claim}, witness, 128)[1]


def proof(*steps):
    return {"atoms": 40, "defined": [], "steps": list(steps)}


def counterexample(symbols, functions, *steps, **more):
    point = {"atoms": 40, "symbols": symbols, "functions": functions, "steps": list(steps)}
    return {"counterexample": point | more}


def rule(name, **letters):
    return {"step": "rule", "name": name, "with": letters}


def test_a_series_does_not_converge_by_being_put_for_a_letter_of_a_rule():
    whole, rest, first = "sum(1, k, 0, oo)", "sum(1, k, 1, oo)", "sum(1, k, 0, 1 - 1)"
    parts = [{"times": "1", "of": term(whole)}, {"times": "-1", "of": term(rest)}]
    contradiction = [
        rule("equal limits", a=term(rest), b=term(rest), c=term(rest)),
        {"step": "telescope", "parts": parts, "form": "0", "variable": "j", "steps": []},
        {"step": "terms", "of": term(first), "written": 1},
        {"step": "head", "of": term(whole), "before": "1"},
        {
            "step": "by",
            "term": term(f"-{first}"),
            "witness": term(f"({whole} - ({first} + {rest})) + ({rest} - {whole})"),
        },
    ]
    one = term("limit(1, x, oo, 0)")
    step = {"step": "limit", "of": one, "is": "2", "variable": "w", "steps": contradiction}
    with pytest.raises(NotProved, match="not shown to exist"):
        decide(["==", one, "2"], proof(step))


def test_quadrature_takes_the_modulus_of_what_is_not_real():
    # The integrand is at least pi, and its real part is under 0.7.
    integral = term("integral(abs(log(x - 2)), x, 0, 1)")
    step = {"step": "quadrature", "of": integral, "lower": "-1", "upper": "1"}
    with pytest.raises(NotProved, match="does not give those bounds"):
        decide(["<", integral, "1"], proof(step), given=[[">", integral, "0"]])


@pytest.mark.parametrize("formula", ["atan(x)**0", "(1/(x - x))**0", "sin(atan(atan(x)))"])
def test_quadrature_never_recovers_from_a_part_that_is_not_finite(formula):
    around_i = acb(arb(0, 1), arb(1, 1))
    assert not _continued(template(formula)[0], around_i, True).is_finite()


def test_an_infinite_value_needs_ends_that_exist():
    series = term("sum(1, n, 0*sum(1, k, 0, oo), oo)")
    probe = ["sequence", "n", term("1*n*log(n)"), ["oo"]]
    decay = rule("power decay", a=["symbol", "w"], p="-1", q="-1")
    large = [rule("log", a=["symbol", "w"]), decay]
    steps = [
        {"step": "limit", "of": probe, "is": ["oo"], "variable": "w", "steps": large},
        {"step": "diverges", "of": series, "variable": "j", "steps": []},
    ]
    with pytest.raises(NotProved, match="not shown to have a value"):
        decide(["==", series, ["oo"]], proof(*steps))


@pytest.mark.parametrize(("argument", "value"), [(X, ["i"]), (["mul", ["i"], X], "1")])
def test_an_example_of_a_real_function_is_not_taken_off_the_real_line(argument, value):
    claim = ["!=", ["pow", ["call", ["f", 0], argument], "2"], "-1"]
    square = {"step": "by", "term": term("(i*1)**2 + 1"), "witness": term("i**2 + 1")}
    witness = counterexample({"x": value}, {"f": ["symbol", "x1"]}, rule("i"), square)
    with pytest.raises(NotProved, match="real point"):
        decide(claim, witness, symbols={"x": []}, functions={"f": ["real"]})


@pytest.mark.parametrize(
    "words", [["not", "positive"], ["non", "positive"], ["zero or", "positive"]]
)
def test_the_words_of_a_symbol_cannot_spell_another_condition(words):
    with pytest.raises(BadInput, match="known words"):
        decide([">", X, "0"], proof(), symbols={"x": words})


@pytest.mark.parametrize("name", ["sin", "sqrt", "gamma", "derivative"])
def test_an_unknown_function_is_not_printed_as_a_known_one(name):
    claim = ["!=", ["call", [name, 0], "1"], "0"]
    found = decide(claim, counterexample({}, {name: "0"}), functions={name: []})
    assert found.statement.endswith(f"`{name}`(1) != 0")


def test_a_function_must_be_declared():
    with pytest.raises(BadInput, match="function that it does not declare"):
        decide(["==", F_OF_X, F_OF_X], proof(), symbols={"x": []})


def test_a_name_cannot_close_its_own_quotes():
    assert text(symbol("a b` + `c d")) != text(symbol("a b") + symbol("c d"))


@pytest.mark.parametrize("side", ["2", ["symbol", "s"], ["mul", "1"]])
def test_the_side_of_a_limit_is_one_that_can_be_printed(side):
    hypothesis = ["==", ["limit", "x", X, "0", side], "0"]
    with pytest.raises(BadInput, match="side of a limit"):
        decide(["==", "0", "0"], proof(), given=[hypothesis], symbols={"s": []})


def test_a_letter_does_not_share_its_name_with_a_coefficient():
    claim = ["equals", ["letter", "x", "1", "1"], ["scale", X, ["identity", "1"]]]
    witness = counterexample({"x": "1"}, {}, matrices={"x": [["2"]]})
    with pytest.raises(BadInput, match="one meaning for each name"):
        decide(claim, witness, "matrix", symbols={"x": []})


def test_the_imaginary_unit_is_not_printed_as_the_identity():
    unit = ["identity", "2"]
    claim = ["equals", ["scale", ["i"], unit], ["scale", ["i"], unit]]
    steps = {"step": "vanishes", "blocks": []}, {"step": "claim"}
    assert decide(claim, proof(*steps), "matrix").statement == "sqrt(-1) I = sqrt(-1) I"


def test_a_value_is_stated_for_no_more_than_its_interval():
    statement = {"term": X, "at": {"x": {"lower": "1/3", "upper": "2/3"}}}
    assert issue_certificate("value", statement, {}, 64)[1].statement.endswith("x in [1/3, 2/3]")


def test_a_long_value_is_written_out():
    large = term("10**5000")
    witness = counterexample({}, {}, between={"lower": large, "upper": large})
    assert "1" + "0" * 5000 in decide(["==", large, "0"], witness).reason


def test_a_root_is_not_missed_between_two_wide_balls():
    # The heights are about -1 and 1, each give or take 0.9, so their product's ball holds 0.
    with ctx.workprec(64):
        factor = fmpq(9, 10) / (arb.pi() - arb.pi()).rad().fmpq()
    line = ["add", X, ["mul", str(factor), term("pi - pi")]]
    statement = {"term": line, "from": "-1", "to": "1"}
    assert issue_certificate("root", statement, {"cuts": []}, 64)[1].verdict == "proved"


def vector(place, order=0, rows="2"):
    return ["vector", order, ["letter", "v", rows, "1"], place]


@pytest.mark.parametrize(
    ("speed", "symbols", "functions"),
    [(["i"], {}, {}), (["symbol", "z"], {"z": []}, {}), (["call", ["g", 0], "0"], {}, {"g": []})],
)
def test_the_chain_rule_is_not_used_off_the_real_line(speed, symbols, functions):
    place = ["mul", speed, X]
    claim = ["equals", ["rate", vector(place), X], ["scale", speed, vector(place, 1)]]
    with pytest.raises(NotProved, match="derivative needs"):
        decide(claim, proof(), "vector", symbols={"x": ["real"]} | symbols, functions=functions)


def test_sides_of_different_shapes_are_not_refuted():
    claim = ["equals", vector("0"), ["zero", "3", "3"]]
    with pytest.raises(NotProved, match="cut differently"):
        decide(claim, counterexample({}, {"v": "1"}), "vector")


def test_a_size_that_is_only_bound_is_refused():
    series = ["sum", "n", vector("0", rows=["symbol", "n"]), "1", "2"]
    with pytest.raises(NotProved, match="a size must be"):
        decide(["equals", series, series], proof(), "vector")


@pytest.mark.parametrize("odd", [["block", 0, vector("0")], ["vector", 0, ["identity", "1"], "0"]])
def test_a_malformed_hypothesis_is_refused_before_it_is_printed(odd):
    claim = ["equals", vector("0"), vector("0")]
    with pytest.raises(NotProved, match=r"differ in length|no column"):
        decide(claim, proof(), "vector", given=[["symmetric", odd]])
