"""sympy's expressions as the checker's terms, by their structure alone.

Nothing is rebuilt, and sympy is asked nothing but what was declared of each symbol.
"""

import numbers
from collections.abc import Iterable, Mapping
from functools import cache, reduce
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.checker.symbolic.language.syntax import UNARY
from verify.checker.symbolic.language.terms import (
    INFINITY,
    MINUS_INFINITY,
    ONE,
    PI,
    Term,
    as_term,
    bound_names,
    fact,
    substituted,
    symbol,
)
from verify.checker.symbolic.statement import Statement

Expr = Any  # sympy has no type stubs
CONSTANTS = {
    sp.pi: PI,
    sp.I: Term("i"),
    sp.E: Term("exp", ONE),
    sp.EulerGamma: Term("euler"),
    sp.Catalan: Term("catalan"),
}
FUNCTIONS = {getattr(sp, "Abs" if op == "abs" else op): op for op in UNARY if op != "bernoulli"}
_OF_TWO = {sp.Pow: "pow", sp.zeta: "zeta", sp.polygamma: "polygamma", sp.binomial: "binomial"}
_ENDS = {sp.oo: INFINITY, -sp.oo: MINUS_INFINITY}
_ADVICE = {
    sp.Limit: "use verify.tends_to",
    sp.Derivative: "call its .doit() first",
    sp.Subs: "call its .doit() first",
}
_SIGN_WORDS = ("zero", "positive", "negative", "nonnegative", "nonpositive", "nonzero")
_RANGE_WORDS = ("positive", "negative", "nonnegative", "nonpositive")
OUT_OF_RANGE = (
    "{index} runs from {low} to {high}, which its assumptions may not allow, and sympy has used "
    "them already: declare it only real, or integer"
)
_SORT_WORDS = ("even", "odd", "prime", "composite", "integer", "noninteger", "rational", "real")


class Unsupported(Exception):
    """The expression is outside the checker's language. This shows nothing about its truth."""


def expression(value: Any, where: str) -> Expr:
    """Text is never parsed, and a float is refused: 0.1 is not one tenth."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, float) or (isinstance(value, sp.Basic) and value.has(sp.Float)):
        raise BadInput(
            f"{where} holds a float, which is not the decimal that was typed: {quoted(value)}. "
            "Write sympy.Rational(1, 10) for 0.1"
        )
    if not isinstance(value, sp.Expr) or value.is_Matrix or isinstance(value, sp.Lambda):
        raise BadInput(
            f"{where} must be a scalar sympy expression, a whole number or a Fraction, "
            f"not {quoted(value)}"
        )
    return value


def variable(value: Any, where: str) -> Expr:
    if not isinstance(value, sp.Symbol) or not value.is_commutative:
        raise BadInput(f"{where} must be a commutative sympy Symbol, not {quoted(value)}")
    return value


def meets_assumptions(declared: Expr, number: Any) -> bool:
    """sympy has used a symbol's assumptions already: for a positive n, abs(n) arrives as n."""
    exact = sp.Rational(int(number.numerator), int(number.denominator))
    held_of = declared.assumptions0
    return all(getattr(exact, f"is_{key}", None) is held for key, held in held_of.items())


def keeps_assumptions(index: Expr, low: Expr, high: Expr, *, ends: bool, whole: bool) -> bool:
    """Is every value from `low` to `high` plainly one that the index was declared to take?"""
    sign = next((word for word in _RANGE_WORDS if getattr(index, f"is_{word}")), "real")
    plainest = sp.Dummy(**{sign: True}, integer=index.is_integer if whole else None)
    if not index.assumptions0.items() <= plainest.assumptions0.items():
        return False
    sign = sign if ends else {"positive": "nonnegative", "negative": "nonpositive"}.get(sign, sign)
    return sign == "real" or all(getattr(end, f"is_extended_{sign}") for end in (low, high))


def require_ranges(expr: Expr, *, at: Mapping[Expr, Expr] = {}) -> None:
    """For the sums and integrals whose ranges the checker does not hold against assumptions."""
    for binder in expr.atoms(sp.Sum, sp.Integral):
        whole = isinstance(binder, sp.Sum)
        for index, *ends in (limit for limit in binder.limits if len(limit) == 3):
            low, high = (end.xreplace(at) for end in ends)
            if not keeps_assumptions(index, low, high, ends=whole, whole=whole):
                raise BadInput(OUT_OF_RANGE.format(index=index, low=ends[0], high=ends[1]))


def hypotheses(given: Any) -> list[Expr]:
    """One relation or several. sympy may have turned one into True before it arrived."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    listed = list(given) if several else [given]
    listed = [part for x in listed for part in (x.args if isinstance(x, sp.And) else [x])]
    for each in listed:
        if isinstance(each, bool):
            raise BadInput(
                f"a hypothesis arrived as {each}: Python's == and != compare how expressions are "
                "written, so use sympy.Eq(x, y) or sympy.Ne(x, y)"
            )
        if each is sp.false:
            raise BadInput(
                "a hypothesis arrived as False: sympy holds that it contradicts the assumptions "
                "of its symbols. To keep it, write sympy.Lt(x, y, evaluate=False) or the like"
            )
        if each is not sp.true and not isinstance(each, sp.Rel):
            raise BadInput(f"a hypothesis is x < y, sympy.Eq(x, y) or the like, not {quoted(each)}")
        for side in each.args:
            expression(side, "a hypothesis")
    return listed


class Translator:
    """For the parts of one statement. Symbols are told apart by identity, and named apart."""

    def __init__(self, parts: Iterable[Expr]) -> None:
        parts = list(parts)
        for odd in (s for part in parts for s in part.free_symbols if not isinstance(s, sp.Symbol)):
            # x[i] and x[1] would be given different values, even where i = 1.
            raise BadInput(f"{odd} is not a plain sympy Symbol: write a Symbol in its place")
        symbols = sorted({s for part in parts for s in part.atoms(sp.Symbol)}, key=_order)
        free = {s for part in parts for s in part.free_symbols if not isinstance(s, sp.Dummy)}
        for name in (s.name for s in free if sum(s.name == other.name for other in free) > 1):
            raise BadInput(f"two symbols are named {name}, with different assumptions")
        calls = {(c.func, len(c.args)) for part in parts for c in part.atoms(AppliedUndef)}
        functions = sorted({function for function, _ in calls}, key=lambda f: sp.srepr(f))
        if len(functions) < len(calls):
            raise BadInput("an unknown function is called with different numbers of arguments")
        self._names = _named_apart(symbols) | _named_apart(functions)
        self._symbols = {self._names[each]: each for each in symbols}
        self._functions = {self._names[each]: each for each in functions}
        self._terms: dict[int, tuple[Expr, Term]] = {}

    def name(self, thing: Any) -> str:
        return self._names[thing]

    def term(self, expr: Expr) -> Term:
        # By identity, since sympy's == looks past an order of arguments that was forced.
        if id(expr) not in self._terms:
            self._terms[id(expr)] = expr, self._term(expr)
        return self._terms[id(expr)][1]

    def end(self, expr: Expr) -> Term:
        return _ENDS.get(expr) or self.term(expr)

    def fact(self, relation: Expr) -> Term:
        if relation is sp.true:
            return Term("true")
        require_ranges(relation)
        return fact(self.term(relation.lhs), relation.rel_op, self.term(relation.rhs))

    def _term(self, expr: Expr) -> Term:
        kind = type(expr)
        if isinstance(expr, sp.Rational):
            return as_term(fmpq(expr.p, expr.q))
        if isinstance(expr, sp.Symbol):
            if not expr.is_commutative:
                raise BadInput(f"{expr} must be real here, and its assumptions say it is not")
            return symbol(self._names[expr])
        if expr in CONSTANTS:
            return CONSTANTS[expr]
        if kind in (sp.Add, sp.Mul):
            return Term("add" if kind is sp.Add else "mul", *map(self.term, _in_order(expr)))
        if kind in (sp.Sum, sp.Integral):
            return self._binder(expr)
        if isinstance(expr, AppliedUndef | sp.Derivative | sp.Subs) and (call := self._call(expr)):
            return call
        if kind in (sp.Max, sp.Min):
            op = kind.__name__.lower()
            return reduce(lambda a, b: Term(op, a, b), map(self.term, expr.args))
        if kind in FUNCTIONS and len(expr.args) == 1:
            return Term(FUNCTIONS[kind], self.term(expr.args[0]))
        if kind in _OF_TWO:
            return Term(_OF_TWO[kind], *[*map(self.term, expr.args), ONE][:2])
        if kind in _ADVICE:
            raise Unsupported(f"{expr} is not worked out here: {_ADVICE[kind]}")
        raise Unsupported(f"{expr} is {'not finite and real' if expr.is_Atom else 'not supported'}")

    def _binder(self, expr: Expr) -> Term:
        term, op = self.term(expr.function), "sum" if isinstance(expr, sp.Sum) else "integral"
        for index, *ends in expr.limits:
            ranged = len(ends) == 2 and isinstance(index, sp.Symbol)
            if not ranged or (op == "sum" and (ends[0] in _ENDS or ends[1] == -sp.oo)):
                raise Unsupported(f"{expr} is not supported: give it a range from a first value")
            if op == "sum" and all(end.is_Integer for end in ends):
                indices = range(int(ends[0]), int(ends[1]) + 1)
                telling = [*indices[:3], *indices[-3:], *([0] if 0 in indices else [])]
                if not all(meets_assumptions(index, n) for n in telling):
                    raise BadInput(f"the range of {expr} breaks the assumptions on {index}")
            term = Term(op, term, *map(self.end, ends), label=self._names[index])
        return term

    def _call(self, expr: Expr) -> Term | None:
        """An unknown function, or a partial derivative of one."""
        if any(hasattr(call, "_imp_") for call in expr.atoms(AppliedUndef)):
            return None  # code defines it, so it does not stand for every function
        if isinstance(expr, AppliedUndef):
            label = (self._names[expr.func], *[0] * len(expr.args))
            return Term("call", *map(self.term, expr.args), label=label) if expr.args else None
        if isinstance(expr, sp.Subs):
            plain = all(isinstance(each, sp.Symbol) for each in expr.variables)
            inner = self._call(expr.expr) if plain else None
            names = (self._names[each] for each in expr.variables)
            return inner and substituted(
                inner, dict(zip(names, map(self.term, expr.point), strict=True))
            )
        if not isinstance(expr, sp.Derivative) or not isinstance(expr.expr, AppliedUndef):
            return None
        orders = [0] * len(expr.expr.args)
        for argument, count in expr.variable_count:
            places = [at for at, arg in enumerate(expr.expr.args) if arg.has(argument)]
            if len(places) != 1 or expr.expr.args[places[0]] != argument or not count.is_Integer:
                return None
            orders[places[0]] += int(count)
        label = (self._names[expr.expr.func], *orders)
        return Term("call", *map(self.term, expr.expr.args), label=label)

    def statement(
        self, claim: Term, given: Iterable[Term], real: Iterable[str] | None
    ) -> Statement:
        """The symbols in `real`, or with None all symbols and functions, are taken to be real."""
        facts = [*given, claim]
        free = sorted(frozenset().union(*(each.free for each in facts)))
        symbols = {x: self.properties(x, real=real is None or x in real) for x in free}
        bound = {x: self.properties(x, real=True) for x in sorted(bound_names(facts))}
        functions = {
            name: _words(name, dict(function.default_assumptions), real is None)
            for name, function in self._functions.items()
        }
        bound = {name: words for name, words in bound.items() if words != ["real"]}
        return Statement(claim, tuple(facts[:-1]), (), symbols, functions, bound)

    def __contains__(self, name: str) -> bool:
        return name in self._symbols

    def properties(self, name: str, *, real: bool) -> list[str]:
        return _words(name, self._symbols[name].assumptions0, real)


def _order(each: Expr) -> tuple:
    is_dummy = isinstance(each, sp.Dummy)
    return is_dummy, each.name, each.dummy_index if is_dummy else 0, sp.srepr(each)


def _named_apart(things: list[Any]) -> dict[Any, str]:
    names: dict[Any, str] = {}
    taken = {thing.name for thing in things}
    for thing in things:
        name, copy = thing.name, 1
        while name in names.values() or (copy > 1 and name in taken):
            copy += 1
            name = f"{thing.name}_{copy}"
        names[thing] = name
    return names


def _in_order(expr: Expr) -> list[Expr]:
    """The arguments of a sum or a product, roughly as sympy prints them."""
    if expr.is_Mul:
        return sorted(expr.args, key=lambda factor: (not factor.is_Rational, not factor.is_number))
    terms = sorted(expr.args, key=lambda term: (term.is_number, -_degree(term)))
    first = next((at for at, term in enumerate(terms) if not _has_minus(term)), 0)
    return [terms.pop(first), *terms]


def _degree(term: Expr) -> Any:
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(term) if factor.free_symbols)
    return sum(int(exponent) if exponent.is_Integer else 1 for _, exponent in powers)


def _has_minus(term: Expr) -> bool:
    leading = sp.Mul.make_args(term)[0]
    return isinstance(leading, sp.Rational) and leading.p < 0


def _words(name: str, declared: Mapping[str, bool | None], real: bool) -> list[str]:
    """Every assumption, in as few words as imply them all. The value is finite."""
    declared = {key: held for key, held in declared.items() if held is not None}
    if real and declared.get("real") is False:
        raise BadInput(f"{name} must be real here, and its assumptions say it is not")
    if declared.get("complex") is False or declared.get("finite") is False:
        raise BadInput(f"{name} must be finite, and its assumptions say it is not")
    real = real or declared.get("extended_real", False)
    return list(_fewest(frozenset({**declared, "real" if real else "complex": True}.items())))


@cache
def _fewest(declared: frozenset[tuple[str, bool]]) -> list[str]:
    wanted, chosen = sp.Symbol("x", **dict(declared)).assumptions0, {"complex": True}
    usual = [word for word in (*_SIGN_WORDS, *_SORT_WORDS) if wanted.get(word)]
    for key in (*usual, *sorted(wanted, key=lambda key: (not wanted[key], key != "zero", key))):
        if key not in sp.Symbol("x", **chosen).assumptions0:
            chosen[key] = wanted[key]
    words = [key if held else f"not {key}" for key, held in chosen.items() if key != "complex"]
    words += [word for word in ("integer", "real") if wanted.get(word) and word not in words]
    return ["nonzero" if word == "not zero" else word for word in words]
