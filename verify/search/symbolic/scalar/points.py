"""Exact points that seem to meet a statement's hypotheses, simple ones first."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from random import Random

from flint import arb, fmpq, fmpq_poly

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.syntax import MATRIX_FACTS
from verify.checker.symbolic.language.terms import Term, as_term, fact, substituted, subterms
from verify.checker.symbolic.language.values import value
from verify.checker.symbolic.proofs.domains import require_properties
from verify.checker.symbolic.proofs.facts import Facts, difference
from verify.checker.symbolic.proofs.ratios import TooManyAtoms
from verify.checker.symbolic.proofs.signs import ALLOWED, Signs, signs_of_value
from verify.checker.symbolic.statement import Statement, defining
from verify.search.symbolic.polynomials import Writer, coefficients, lone_atom
from verify.search.symbolic.signs.univariate import real_roots

Values = dict[str, Term]
_SIMPLE = [fmpq(x) for x in ("1", "2", "0", "3", "-1", "1/2", "-2", "1/3", "-1/2", "5", "4")]
_BY_SIGN = {"real", "integer", "positive", "negative", "nonnegative", "nonpositive", "nonzero"}
_DRAWS, _MOST_MENDINGS = 400, 300
_HIGHEST_DEGREE, _MOST_KINKS = 60, 3


def signs_at(term: Term, values: Values) -> Signs | None:
    """None if it is not shown to be defined and real there."""
    try:
        return signs_of_value(value(term, {x: value(values[x], {}) for x in term.free}))
    except NotProved:
        return None


class Sampler:
    """A hypothesis that a drawn point breaks is mended by moving one of its symbols."""

    def __init__(self, statement: Statement) -> None:
        self._symbols, self._chance = statement.symbols, Random(0)
        scalar = (f for f in (*statement.given, *statement.where) if f.op not in MATRIX_FACTS)
        self._hypotheses = [f for f in scalar if f.op in ALLOWED]
        self._gaps = {each: difference(each) for each in self._hypotheses}
        self._allowed: dict[tuple, bool] = {}
        self._mendings = 0

    def points(self, claim: Term | None = None) -> Iterator[Values]:
        """With a claim, also points at and between the roots of the gap between its sides."""
        seen: set[tuple[Term, ...]] = set()
        for draw in range(_DRAWS if self._symbols else 1):
            if self._mendings > _MOST_MENDINGS and len(seen) > 8:
                return
            drawn = {name: self._drawn(name, draw) for name in self._symbols}
            candidates = [drawn]
            near_roots = draw == 20 or (draw > 20 and draw % 8 == 4 and len(self._symbols) > 1)
            if claim and claim.free and near_roots:
                name = self._chance.choice(sorted(claim.free))
                kinks = [fact(p.args[0], "==") for p in subterms(claim) if p.op == "abs"]
                for each in (claim, *kinks[:_MOST_KINKS]):
                    candidates += [drawn | {name: x} for x in self._landmarks(each, drawn, name)]
            for values in map(self.mended, candidates):
                if values is not None and (key := tuple(values.values())) not in seen:
                    seen.add(key)
                    yield values

    def allows(self, name: str, number: Term) -> bool:
        words, x = self._symbols[name], number.label
        # Most declarations tell numbers apart only by sign, and by whether they are whole.
        plain = number.op == "number" and set(words) <= _BY_SIGN
        key = (name, (x > 0, x == 0, x.q == 1) if plain else number)
        if key not in self._allowed:
            self._allowed[key] = False
            with suppress(NotProved, TooManyAtoms):
                require_properties(Facts(40, {}, {}), words, number)
                self._allowed[key] = True
        return self._allowed[key]

    def _drawn(self, name: str, draw: int) -> Term:
        chance = self._chance
        for _ in range(60):
            if draw < 16 or chance.random() < 0.2:
                number = chance.choice(_SIMPLE[: 1 + draw])
            elif "integer" in self._symbols[name]:
                number = fmpq(chance.randint(-40, 40))
            else:
                scale = fmpq(10) ** chance.choice((0, 0, 0, 0, 1, 1, -1, -1, 2, -3))
                number = fmpq(chance.randint(-40, 40), chance.choice((7, 10, 13))) * scale
            if self.allows(name, as_term(number)):
                break
        return as_term(number)

    def _seems_met(self, hypothesis: Term, values: Values) -> bool:
        """An equation between irrationals can only seem to hold; the checker has the last word."""
        signs = signs_at(self._gaps[hypothesis], values)
        if signs is None:
            return any(part.op in ("i", "sum", "integral") for part in subterms(hypothesis))
        allowed = ALLOWED[hypothesis.op]
        return signs <= allowed or (0 in signs and 0 in allowed)

    def mended(self, values: Values) -> Values | None:
        for _ in range(2 * len(self._hypotheses) + 1):
            broken = [each for each in self._hypotheses if not self._seems_met(each, values)]
            if not broken:
                return values if all(map(self.allows, values, values.values())) else None
            if not broken[0].free:
                return None
            name = self._chance.choice(sorted(broken[0].free))
            moves = self._landmarks(broken[0], values, name)
            moves += [self._drawn(name, 99) for _ in range(0 if moves else 8)]
            kept = [each for each in self._hypotheses if name in each.free and each not in broken]
            self._chance.shuffle(moves)
            self._mendings += 1
            allowed = [values | {name: x} for x in moves if self.allows(name, x)]
            fitting = (
                moved
                for wanted in ([broken[0], *kept], broken[:1])
                for moved in allowed
                if all(self._seems_met(each, moved) for each in wanted)
            )
            values = next(fitting, values)
        return None

    def _landmarks(self, relation: Term, values: Values, name: str) -> list[Term]:
        """Values of one symbol at, between and beside the zeros and poles of a quotient."""
        others = {other: x for other, x in values.items() if other != name}
        try:
            parts = _coefficients(substituted(difference(relation), others), name)
            numbers = [value(part, {}) for part in parts]
            line = fmpq_poly([x if isinstance(x, fmpq) else _rounded(x) for x in numbers])
        except (NotProved, TooManyAtoms):
            return []
        if not 0 < line.degree() <= _HIGHEST_DEGREE:
            return []
        exact = all(isinstance(number, fmpq) for number in numbers)
        found = [as_term(root) for root, _ in line.roots()] if exact else []
        if not found and len(parts) == 2:
            found = [-parts[0] / parts[1]]
        if not found and len(parts) == 3 and relation.op == "==":
            root = (parts[1] ** 2 - parts[0] * parts[2] * 4) ** fmpq(1, 2)
            found = [(root * way - parts[1]) / (parts[2] * 2) for way in (1, -1)]
        roots = sorted(root.mid().fmpq() for root in real_roots(line))
        step = abs(self._drawn(name, 99).label)
        between = [_simple_between(a, b) for a, b in pairwise(sorted({*roots, fmpq(0)}))]
        beside = [root.floor() + x for root in roots for x in (-1, 0, 1, 1 + step, -step)]
        return found + list(map(as_term, between + beside))


def _coefficients(term: Term, name: str) -> list[Term]:
    """Those of the numerator times the denominator."""
    facts = Facts(40, {}, {})
    x = facts.declare(name)
    defining(facts, term)
    ratio, index = facts.form(term), lone_atom(facts.form(x))
    assert index is not None
    return list(map(Writer(facts.ring), coefficients(ratio.top * ratio.bottom, index)))


def _rounded(ball: arb) -> fmpq:
    mantissa, exponent = ball.mid().man_exp()
    spare = max(0, mantissa.bit_length() - 80)
    if abs(exponent) > 20_000:
        raise NotProved("a number is too large to write out")
    return fmpq(mantissa >> spare) * fmpq(2) ** int(exponent + spare)


def _simple_between(low: fmpq, high: fmpq) -> fmpq:
    scale = 1
    while scale * (high - low) < 4:
        scale *= 10
    return fmpq(((low + high) / 2 * scale).floor(), scale)
