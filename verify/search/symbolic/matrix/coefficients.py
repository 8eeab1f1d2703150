"""The commuting coefficients of words: exact rational functions of symbols, pi and square roots.

Every denominator is non-zero wherever the statement is defined, because only what is known to be
non-zero is ever divided by. So a zero numerator means zero at every such point.
"""

from collections.abc import Iterable
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted

_MAX_EXPONENT = 200


class Ratio:
    __slots__ = ("above", "below", "field")

    def __init__(self, field: "Field", above: fmpq_mpoly, below: fmpq_mpoly) -> None:
        for relation in field.root_relations:
            above, below = above % relation, below % relation
        if below.is_zero():
            raise BadInput("a coefficient divides by zero")
        if not below.is_one():
            common = above.gcd(below)
            common *= (below / common).leading_coefficient()
            above, below = above / common, below / common
        self.field, self.above, self.below = field, above, below

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def __neg__(self) -> "Ratio":
        return Ratio(self.field, -self.above, self.below)

    def __add__(self, other: "Ratio") -> "Ratio":
        above = self.above * other.below + other.above * self.below
        return Ratio(self.field, above, self.below * other.below)

    def __mul__(self, other: "Ratio") -> "Ratio":
        if self is self.field.one or other is self.field.one:
            return other if self is self.field.one else self
        return Ratio(self.field, self.above * other.above, self.below * other.below)

    def reciprocal(self) -> "Ratio":
        """The caller must know that this is not zero."""
        return Ratio(self.field, self.below, self.above)


class Field:
    """The field that holds some scalars, and what is known of their signs."""

    def __init__(self, scalars: Iterable[Any]) -> None:
        scalars = list(scalars)
        powers = {power for scalar in scalars for power in scalar.atoms(sympy.Pow)}
        radicands = {power.base for power in powers if power.exp.is_Rational and power.exp.q == 2}
        # Outer roots come first, so that the square of each leads its relation.
        radicands_in_order = sorted(radicands, key=lambda r: (-len(str(r)), str(r)))
        symbols = sorted({s for scalar in scalars for s in scalar.free_symbols}, key=str)
        self._meanings = [*radicands_in_order, *symbols, sympy.pi]
        self._ring = fmpq_mpoly_ctx.get(("x", len(self._meanings)), "lex")
        generators, count = self._ring.gens(), len(radicands)
        self._variables = dict(zip(self._meanings[count:], generators[count:], strict=True))
        self._facts = [{"positive": True}] * count + [s.assumptions0 for s in symbols]
        self._facts += [{"positive": True}]
        self.root_relations: list[fmpq_mpoly] = []
        # The denominators that the statement needs to be non-zero, as written.
        self.denominators: list[Any] = []
        self._nonzero = [
            g for g, f in zip(generators, self._facts, strict=True) if f.get("nonzero")
        ]
        self.one = self._polynomial(self._ring.constant(1))
        self._roots: dict[Any, Ratio] = {}
        for index in reversed(range(count)):
            self._adjoin_root(index)
        self._known = {scalar: self._convert(scalar) for scalar in scalars}

    def __getitem__(self, scalar: Any) -> Ratio:
        return self._known[scalar]

    def sign(self, ratio: Ratio) -> int:
        """1 or -1 if that is plainly its sign everywhere, otherwise 0."""
        return self._sign(ratio.above) * self._sign(ratio.below)

    def doubtful_factors(self, ratio: Ratio) -> list[fmpq_mpoly]:
        """The factors of a non-zero ratio that may vanish somewhere."""
        if self._sign(ratio.above):
            return []
        factors = (factor for factor, _ in ratio.above.factor()[1])
        return [f for f in factors if not self._sign(f) and f not in self._nonzero]

    def take_as_nonzero(self, ratio: Ratio) -> None:
        self._nonzero += self.doubtful_factors(ratio)

    def vanishing(self, factor: fmpq_mpoly) -> dict[Any, Any] | None:
        """A substitution {symbol: value} that reaches every zero of `factor`, if one is plain."""
        for symbol, variable in self._variables.items():
            index = self._ring.gens().index(variable)
            if self._roots or symbol is sympy.pi or factor.degrees()[index] != 1:
                continue
            slope = factor.derivative(index)
            if self._sign(slope):
                return {symbol: self._to_sympy(slope * variable - factor) / self._to_sympy(slope)}
        return None

    def to_sympy(self, ratio: Ratio) -> Any:
        return self._to_sympy(ratio.above) / self._to_sympy(ratio.below)

    def _to_sympy(self, polynomial: fmpq_mpoly) -> Any:
        total = sympy.Integer(0)
        for exponents, factor in polynomial.terms():
            powers = (base ** int(e) for base, e in zip(self._meanings, exponents, strict=True))
            total += sympy.Mul(sympy.Rational(int(factor.p), int(factor.q)), *powers)
        return total

    def _polynomial(self, polynomial: fmpq_mpoly) -> Ratio:
        return Ratio(self, polynomial, self._ring.constant(1))

    def _adjoin_root(self, index: int) -> None:
        """sqrt(a/b) = r/|b|, where r > 0 and r^2 = ab."""
        radicand, root = self._meanings[index], self._ring.gens()[index]
        ratio = self._convert(radicand)
        if self.sign(ratio) != 1:
            raise BadInput(
                f"{quoted(radicand)} stands under a square root but is not plainly positive: "
                "declare its symbols with positive=True, or put a symbol in the root's place"
            )
        below = ratio.below * self._sign(ratio.below)
        self._meanings[index] = sympy.sqrt(radicand) * self._to_sympy(below)
        self.root_relations.insert(0, root**2 - ratio.above * ratio.below)
        self._roots[radicand] = Ratio(self, root, below)

    def _convert(self, scalar: Any) -> Ratio:
        if scalar.is_Rational:
            return self._polynomial(self._ring.constant(fmpq(int(scalar.p), int(scalar.q))))
        if scalar in self._variables:
            if scalar.is_zero:
                return self._polynomial(self._ring.constant(0))
            return self._polynomial(self._variables[scalar])
        if scalar.is_Add or scalar.is_Mul:
            total, *others = map(self._convert, scalar.args)
            for other in others:
                total = total + other if scalar.is_Add else total * other
            return total
        exponent = scalar.exp if scalar.is_Pow else sympy.nan
        if exponent.is_Rational and exponent.q <= 2 and abs(exponent) <= _MAX_EXPONENT:
            return self._power(scalar.base, exponent)
        raise BadInput(
            f"the coefficient {quoted(scalar)} is not built from symbols, rational numbers, pi, "
            f"square roots and powers up to {_MAX_EXPONENT}: put a symbol in its place"
        )

    def _power(self, written: Any, exponent: Any) -> Ratio:
        base = self._convert(written) if exponent.q == 1 else self._roots[written]
        if exponent < 0:
            if not base:
                raise BadInput(f"a coefficient divides by {quoted(written)}, which is zero")
            if doubtful := self.doubtful_factors(base):
                if any(self._norm(factor).is_zero() for factor in doubtful):
                    raise BadInput(
                        f"a coefficient divides by {quoted(written)}, whose square roots may "
                        "cancel to zero: write it with fewer roots"
                    )
                self.denominators.append(written)
                self.take_as_nonzero(base)
            base = base.reciprocal()
        return Ratio(self, base.above ** abs(exponent.p), base.below ** abs(exponent.p))

    def _norm(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """The product over both signs of every root: where this is not zero, no factor is."""
        for relation in self.root_relations:
            index = relation.monoms()[0].index(2)  # its leading term is the square of its root
            images = [-g if i == index else g for i, g in enumerate(self._ring.gens())]
            polynomial = polynomial * polynomial.compose(*images) % relation
        return polynomial

    def _sign(self, polynomial: fmpq_mpoly) -> int:
        """All terms have one weak sign, and one of them cannot vanish."""
        signs, strict = set(), False
        for exponents, factor in polynomial.terms():
            used = [(facts, e) for facts, e in zip(self._facts, exponents, strict=True) if e]
            if not all(
                f.get("positive") or f.get("nonnegative") or (f.get("real") and e % 2 == 0)
                for f, e in used
            ):
                return 0
            signs.add(1 if factor > 0 else -1)
            strict = strict or all(f.get("positive") or f.get("nonzero") for f, _ in used)
        return signs.pop() if strict and len(signs) == 1 else 0
