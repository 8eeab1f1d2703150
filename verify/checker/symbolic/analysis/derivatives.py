"""Derivatives with respect to a real variable, and where a term has them."""

from collections.abc import Callable
from functools import cache

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import ONE, ZERO, Term, product, subterms, total
from verify.checker.symbolic.proofs.domains import domain, instance
from verify.checker.symbolic.proofs.facts import Facts

# In a, and then in b. An argument whose place is empty must not move.
_PARTIALS = {
    "pow": ["b*a**(b - 1)", "log(a)*a**b"],
    "abs": ["a/abs(a)"],
    "exp": ["exp(a)"],
    "log": ["1/a"],
    "sin": ["cos(a)"],
    "cos": ["-sin(a)"],
    "tan": ["1/cos(a)**2"],
    "cot": ["-1/sin(a)**2"],
    "sec": ["sin(a)/cos(a)**2"],
    "csc": ["-cos(a)/sin(a)**2"],
    "sinh": ["cosh(a)"],
    "cosh": ["sinh(a)"],
    "tanh": ["1/cosh(a)**2"],
    "coth": ["-1/sinh(a)**2"],
    "sech": ["-sinh(a)/cosh(a)**2"],
    "csch": ["-cosh(a)/sinh(a)**2"],
    "asin": ["1/(1 - a**2)**(1/2)"],
    "acos": ["-1/(1 - a**2)**(1/2)"],
    "atan": ["1/(1 + a**2)"],
    "asinh": ["1/(a**2 + 1)**(1/2)"],
    "acosh": ["1/(a**2 - 1)**(1/2)"],
    "atanh": ["1/(1 - a**2)"],
    "erf": ["2*exp(-a**2)/pi**(1/2)"],
    "erfc": ["-2*exp(-a**2)/pi**(1/2)"],
    "gamma": ["gamma(a)*polygamma(0, a)"],
    "factorial": ["factorial(a)*polygamma(0, a + 1)"],
    "polygamma": ["", "polygamma(a + 1, b)"],
    "zeta": ["", "-a*zeta(a + 1, b)"],
}


def derivative(root: Term, name: str) -> Term:
    """It is the derivative wherever `smooth_conditions` hold."""

    @cache
    def visit(term: Term) -> Term:
        if name not in term.free:
            return ZERO
        if term.op == "symbol":
            return ONE
        slopes = [(place, visit(arg)) for place, arg in enumerate(term.args)]
        return total(product([_partial(term, at), slope]) for at, slope in slopes if slope != ZERO)

    return visit(root)


def _partial(term: Term, place: int) -> Term:
    if term.op in ("add", "mul"):
        return ONE if term.op == "add" else product(term.args[:place] + term.args[place + 1 :])
    if term.op == "call":
        name, *orders = term.label
        orders[place] += 1
        return Term("call", *term.args, label=(name, *orders))
    if term.op == "pow" and term.args[1].op == "number":
        base, exponent = term.args
        return ZERO if exponent is ZERO else exponent * base ** (exponent.label - 1)
    return instance(_entry(term, place), *term.args)[0]


def _entry(term: Term, place: int) -> str:
    entries = _PARTIALS.get(term.op, [])
    if place >= len(entries) or not entries[place]:
        raise NotProved(f"'{term.op}' is not known to be smooth in its argument")
    return entries[place]


def smoothness(term: Term, name: str, facts: Facts, at: Callable[[Term], Term]) -> list[Term]:
    """Enough for the term's own operation to be smooth near the arguments that `at` makes."""
    if term.op in ("symbol", "add", "mul"):
        return []
    if term.op == "call":
        return [Term("real", at(arg)) for arg in term.args]
    for place, arg in enumerate(term.args):
        if name in arg.free:
            _entry(term, place)
    if term.op == "pow" and name in term.args[1].free:
        entry = "a > 0"
    elif term.op == "abs":
        entry = "real(a), a != 0"
    else:
        entry = domain(term, facts)
    # The edge of a domain is not smooth.
    entry = entry.replace(">=", ">") + (", a > 1" if term.op == "zeta" else "")
    return instance(entry, *map(at, term.args))


def smooth_conditions(
    root: Term, name: str, facts: Facts, at: Callable[[Term], Term] = lambda term: term
) -> list[Term]:
    moving = (part for part in subterms(root) if name in part.free)
    return [each for part in moving for each in smoothness(part, name, facts, at)]
