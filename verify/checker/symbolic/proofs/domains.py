"""Where a term is defined, and what the words that describe a symbol mean."""

from collections.abc import Iterable

from flint import fmpq

from verify.checker.errors import NotProved, require
from verify.checker.symbolic.language.syntax import template
from verify.checker.symbolic.language.terms import BINDERS, Term, substituted, subterms
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.facts import FINITE, Facts
from verify.checker.symbolic.proofs.signs import NEGATIVE, NONNEGATIVE, POSITIVE

# Enough for a function of (a, b) to be defined, and continuous, and real if its arguments are.
_DOMAINS = {
    "log": "a > 0",
    "tan": "cos(a) != 0",
    "sec": "cos(a) != 0",
    "cot": "sin(a) != 0",
    "csc": "sin(a) != 0",
    "tanh": "cosh(a) != 0",
    "sech": "cosh(a) != 0",
    "coth": "sinh(a) != 0",
    "csch": "sinh(a) != 0",
    "asin": "real(a), 1 - a**2 >= 0",
    "acos": "real(a), 1 - a**2 >= 0",
    "atan": "real(a)",
    "asinh": "real(a)",
    "acosh": "a >= 1",
    "atanh": "real(a), 1 - a**2 > 0",
    "gamma": "a > 0",
    "factorial": "a > -1",
    "bernoulli": "whole(a), a > 1",
    "zeta": "real(a), a != 1, b > 0",
    "polygamma": "whole(a), a > -1, b > 0",
    "binomial": "b > -1, a - b > -1, a > -1",
    "max": "real(a), real(b)",
    "min": "real(a), real(b)",
}
PROPERTIES = {
    "real": "real(a)",
    "positive": "a > 0",
    "negative": "a < 0",
    "nonnegative": "a >= 0",
    "nonpositive": "a <= 0",
    "nonzero": "a != 0",
    "zero": "a == 0",
    "integer": "whole(a)",
    "even": "whole(a), whole(a/2)",
    "odd": "whole(a), whole((a - 1)/2), whole((a + 1)/2)",
}
# A proof takes nothing from these, nor from any other word. A point must meet them.
_OF_RATIONALS = {
    "rational": lambda x: True,
    "noninteger": lambda x: x.q != 1,
    "prime": lambda x: x.q == 1 and 1 < x < 2**64 and bool(x.p.is_prime()),
    "composite": lambda x: x.q == 1 and 1 < x < 2**64 and not x.p.is_prime(),
}
# No others are read, so that a list of them cannot be printed as another condition.
WORDS = {*PROPERTIES, *_OF_RATIONALS, "irrational", "algebraic", "transcendental", "imaginary"}
WORDS |= {"hermitian", "antihermitian", "polar"}


def instance(entry: str, *args: Term) -> list[Term]:
    """A table's entry, with the arguments for a and b."""
    return [substituted(term, dict(zip("ab", args, strict=False))) for term in template(entry)]


def domain(term: Term, facts: Facts) -> str:
    """The entry for the term's own operation. That of a power depends on its exponent."""
    if term.op != "pow":
        return _DOMAINS.get(term.op, "")
    signs = facts.signs(term.args[1])
    if facts.is_whole(term.args[1]):
        return "" if signs <= NONNEGATIVE else "a != 0"
    return "a >= 0" if signs <= POSITIVE else "a > 0"


def conditions(term: Term, facts: Facts) -> list[Term]:
    return instance(domain(term, facts), *term.args)


def poles(term: Term, facts: Facts) -> list[Term]:
    """Facts `t != 0` without which the operation is not defined, even among complex numbers."""
    if term.op == "log" or (term.op == "pow" and facts.signs(term.args[1]) <= NEGATIVE):
        return instance("a != 0", term.args[0])
    return [each for each in instance(_DOMAINS.get(term.op, ""), *term.args) if each.op == "!="]


def require_defined(facts: Facts, *terms: Term) -> None:
    for part in subterms(*terms):
        if part.op in BINDERS:
            if facts.outcome(part) != FINITE and not facts.absurd:
                raise NotProved(f"it is not shown that {text(part)} has a finite value")
        elif (part.op in _DOMAINS or part.op == "pow") and facts.value(part) is None:
            facts.require(conditions(part, facts))


def properties(words: Iterable[str], term: Term) -> list[Term]:
    return [each for word in words for each in instance(PROPERTIES.get(word, ""), term)]


def require_properties(facts: Facts, words: list[str], term: Term) -> None:
    facts.require(properties(words, term))
    for word in set(words) - PROPERTIES.keys():
        number = facts.value(term)
        met = word in _OF_RATIONALS and isinstance(number, fmpq) and _OF_RATIONALS[word](number)
        require(met or (word == "rational" and facts.is_whole(term)), f"a value is not {word}")
