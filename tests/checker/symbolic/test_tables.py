"""Each entry of the checker's tables, held against mpmath at values that meet its premises."""

import json
from contextlib import suppress
from functools import cache
from itertools import islice, product
from random import Random

import mpmath as mp
import pytest

from tests.proofs import names, term, terms
from tests.soundness import meaning
from tests.soundness.meaning import Unclear, Undefined, finite, holds, is_real
from tests.soundness.symbolic_truth import WORDS
from verify.checker.symbolic.analysis.derivatives import _PARTIALS
from verify.checker.symbolic.language.syntax import UNARY
from verify.checker.symbolic.proofs.domains import _DOMAINS, PROPERTIES
from verify.checker.symbolic.proofs.rules import CLASSICAL, RULES

REALS = "0, 1, -1, 2, -2, 3, 1/2, -1/2, 1/3, 3/2, -7/4, 9/10, 9/2, pi, -pi, pi/2, -pi/2, pi/4, 2*pi"
VALUES = terms(f"{REALS}, i, -2*i, 1 + i/3, -1/2 - 4*i, i*pi")
# Sums and integrals are slow, and converge badly near the edge of their range.
TAME = terms("2, 3/2, 1/2, 1, 0, -1, -1/2, 3, pi, 2*pi, 1/3 + i/2")
# What a letter may stand for in a rule about limits, as w grows.
MOVING = terms("w, w**2 + 1, 1/w, -1/w, 2 + 1/w, -1 - 1/w, i/w, sin(w), 0, 1, 2, -1, 1/2, -2")
# Values that meet an equation among the premises, which chance would not find.
SOLVED = {"atan at": {"a": "tan(b)"}, "asin at": {"a": "sin(b)"}}


@pytest.fixture(autouse=True)
def _conventions(monkeypatch):
    """To the checker, 0^c is 0 for every c but 0. The rules must hold there too."""
    monkeypatch.setitem(meaning.OPERATIONS, "pow", lambda a, b: a**b if a else mp.mpf(b == 0))
    with mp.workdps(meaning.DIGITS):
        yield


def choices(letters, values):
    every = list(product(values, repeat=len(letters))) if len(letters) < 4 else None
    random = Random(1)
    drawn = every or [[random.choice(values) for _ in letters] for _ in range(6000)]
    random.shuffle(drawn)
    return (dict(zip(letters, each, strict=True)) for each in drawn)


def put(content, values):
    if not isinstance(content, list):
        return content
    if content[0] == "symbol":
        return values.get(content[1], content)
    return [put(each, values) for each in content]


def late(*exponents):
    return [{"w": mp.mpf(10) ** exponent} for exponent in exponents]


def tends(moving, end):
    """The distance keeps shrinking, over a range in which even a logarithm grows."""
    near, far = (abs(finite(moving, at) - finite(end, at)) for at in late(30, 300))
    return not names(end, "symbol") and far <= near / 2 and far < 0.05


def meets(fact, blur=meaning.ROUNDING):
    (at,) = late(12)
    match fact:
        case ["fixed", x]:
            return not names(x, "symbol")
        case ["tends", x, end]:
            return tends(x, end)
        case ["like", x, model]:
            x, model = finite(x, at), finite(model, at)
            return is_real(x) and is_real(model) and mp.sign(x) == mp.sign(model)
    # sin(w) takes both signs at these.
    places = late(12, 13, 14, 15, 16) if names(fact, "symbol") else [{}]
    return all(holds(fact, at, blur) for at in places)


@cache
def _met(fact):
    with suppress(Undefined):
        return meets(json.loads(fact))
    return False


def premises_hold(premises, values):
    return all(_met(json.dumps(put(each, values))) for each in premises)


def denominators(content):
    """The rules hold only where these are not zero, and the step asks for that."""
    if not isinstance(content, list) or content[0] in meaning.BINDERS:
        return []
    own = [content[1]] if content[0] == "pow" and content[2] in ("-1", "-2") else []
    return own + [each for part in content for each in denominators(part)]


def trials(entry, most, solved=None):
    """For each of some points that meet the premises, the conclusions that fail there."""
    premises, conclusions = map(terms, entry.split("=>"))
    premises += [["!=", each, "0"] for each in denominators(conclusions)]
    letters = sorted(names(premises + conclusions, "symbol"))
    analytic = "sum(" in entry or "integral(" in entry
    pool = TAME if analytic else MOVING if "tends" in entry else VALUES

    def outcomes():
        for values in choices(letters, pool):
            values |= {name: put(term(x), values) for name, x in (solved or {}).items()}
            if premises_hold(premises, values):
                facts = [put(each, values) for each in conclusions]
                with suppress(Unclear):
                    yield [each for each in facts if fails(each, analytic)]

    return islice(outcomes(), most)


def fails(fact, analytic):
    try:
        return not meets(fact, meaning.BLUR if analytic else 1e4 * meaning.ROUNDING)
    except Undefined:
        return True


@pytest.mark.parametrize("name", RULES)
def test_a_rule_holds_wherever_its_premises_do(name):
    found = list(trials(RULES[name], 12 if "decay" in name else 50, SOLVED.get(name)))
    assert len(found) >= (2 if names(terms(RULES[name].split("=>")[1]), "symbol") else 1)
    assert not any(found)


@pytest.mark.parametrize("name", CLASSICAL)
def test_a_classical_formula_holds_wherever_its_premises_do(name):
    found = list(trials(CLASSICAL[name], 3))
    assert found and not any(found)


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("whole step", "a > 0", "a >= 0"),
        ("whole step", "whole(a)", "real(a)"),
        ("strictly larger square", "a**2 > 0", "a**2 >= 0"),
        ("abs of real", "real(a)", ""),
        ("power of power", "a >= 0", "real(a)"),
        ("power of product", "a >= 0", "real(a)"),
        ("Bernoulli", "b >= 1", "b >= 0"),
        ("log of exp", "real(a)", ""),
        ("log of product", "a > 0", "a != 0"),
        ("sum of nonnegative exponents", "b >= 0", "b >= -2"),
        ("sin near 0", "a < pi", "a <= pi"),
        ("cos of sum", "- sin(a)", "+ sin(a)"),
        ("zeta step", "a**-s", "a**s"),
        ("positive limit", "b > 0", "b >= 0"),
        ("geometric decay", "r < 1", "r <= 1"),
        ("power decay", "p < 0", "p <= 0"),
        ("the series of log", "a < 1", "a <= 1"),
        ("the series of zeta", "s > 1", "s > 0"),
        ("the Fourier series of a line", "a > 0", "a >= 0"),
        ("the Fourier series of a cubic", "/12", "/11"),
        ("Euler's gamma integral", "/a**s", "*a**s"),
        ("Dirichlet's integral", "pi/2", "pi/3"),
    ],
)
def test_a_spoilt_rule_is_caught(name, right, wrong):
    entry = (RULES | CLASSICAL)[name]
    assert right in entry
    assert any(trials(entry.replace(right, wrong, 1), 1000))


def applied(op):
    arity = 2 if op in ("pow", "max", "min", "zeta", "polygamma", "binomial") else 1
    return [op, *terms("a, b")[:arity]], "ab"[:arity]


def inside(entry, letters, most=16):
    points = (x for x in choices(letters, VALUES) if premises_hold(terms(entry), x))
    return [{name: finite(x, {}) for name, x in each.items()} for each in islice(points, most)]


@pytest.mark.parametrize("op", sorted({*UNARY, *_DOMAINS}))
def test_in_its_domain_a_function_is_defined_and_continuous_and_real_among_reals(op):
    function, letters = applied(op)
    entry = _DOMAINS.get(op, "")
    points = inside(entry, letters)
    assert len(points) > 1
    for at in points:
        found = finite(function, at)
        assert is_real(found) or not all(map(is_real, at.values())), at
        for name, shift in product(letters, (1e-30, -1e-30, 1e-30j, -1e-30j)):
            near = at | {name: at[name] + shift}
            with suppress(Undefined):
                allowed = all(holds(each, near) for each in terms(entry))
                assert not allowed or abs(finite(function, near) - found) < 1e-12, near


def slope_errors(op, place, partial):
    function, letters = applied(op)
    smooth = {"pow": "a > 0", "abs": "real(a), a != 0", "zeta": "a > 1, b > 0"}
    entry, name, h = smooth.get(op, _DOMAINS.get(op, "")).replace(">=", ">"), "ab"[place], 1e-18
    for at in inside(entry, letters, 8):
        above, below = (finite(function, at | {name: at[name] + shift}) for shift in (h, -h))
        yield not meaning.close((above - below) / (2 * h), finite(term(partial), at), 1e-20)


@pytest.mark.parametrize(
    ("op", "place"), [(op, at) for op, row in _PARTIALS.items() for at, x in enumerate(row) if x]
)
def test_a_partial_derivative_is_the_slope_and_a_spoilt_one_is_not(op, place):
    errors = list(slope_errors(op, place, _PARTIALS[op][place]))
    assert len(errors) > 2 and not any(errors)
    assert any(slope_errors(op, place, f"-({_PARTIALS[op][place]})"))


@pytest.mark.parametrize("word", PROPERTIES)
def test_a_word_says_of_a_real_number_what_it_means(word):
    for value in terms(REALS):
        met = premises_hold(terms(PROPERTIES[word]), {"a": value})
        assert met == WORDS[word](finite(value, {})), value
