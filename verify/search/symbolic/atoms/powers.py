"""Absolute values, powers, exponentials and logarithms, in those of the simplest arguments."""

from typing import TYPE_CHECKING

from flint import fmpq, fmpz

from verify.checker.symbolic.language.terms import ONE, Term, as_term, fact
from verify.checker.symbolic.proofs.facts import difference
from verify.checker.symbolic.proofs.ratios import Ratio, used
from verify.checker.symbolic.proofs.signs import NONNEGATIVE, NONPOSITIVE, REAL
from verify.search.symbolic.atoms.equate import apply_rule, halves, multiple
from verify.search.symbolic.polynomials import degree, lone_atom, raised, summands

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover

_MOST_FACTORED_BITS = 100
_MOST_MULTIPLE = 5000


def absolute(prover: "Prover", atom: Term, x: Ratio) -> None:
    (a,), written = atom.args, prover.written
    signs = prover.signs(a)
    if signs <= NONNEGATIVE or signs <= NONPOSITIVE:
        name = "abs of nonnegative" if signs <= NONNEGATIVE else "abs of nonpositive"
        return apply_rule(prover, atom, name, a=a)
    if not x.bottom.is_one():
        return apply_rule(prover, atom, "abs of quotient", a=written(x.top), b=written(x.bottom))
    factors = x.top.factor()[1]
    first = factors[0][0] if factors else x.top
    if first != x.top:
        return apply_rule(
            prover, atom, "abs of product", a=written(first), b=written(x.top / first)
        )
    if signs <= REAL:
        prover.relate(atom, difference(prover.rule("abs of real", a=a)[0]))
    return None


def _peeled(prover: "Prover", base: Ratio, *, any_sign: bool) -> tuple[Term, int, Term] | None:
    """The base as f^count times the rest, where f^count >= 0. None if that changes nothing."""
    (top_unit, above), (bottom_unit, below) = base.top.factor(), base.bottom.factor()
    unit, number = top_unit / bottom_unit, prover.facts.ring.number
    factors = [(number(p), int(k)) for p, k in _primes(unit.p)]
    factors += [(number(p), -int(k)) for p, k in _primes(unit.q)]
    factors += [(Ratio(p), int(k)) for p, k in above] + [(Ratio(p), -int(k)) for p, k in below]
    for factor, count in factors:
        signs = prover.signs(prover.written(factor))
        signed = signs <= NONNEGATIVE or signs <= NONPOSITIVE
        factor = -factor if signed and not signs <= NONNEGATIVE else factor
        if (signed or any_sign or (count % 2 == 0 and signs <= REAL)) and factor.key != base.key:
            term, rest = prover.written(factor), prover.written(base / factor**count)
            unsigned_square = rest is ONE and not signed and not any_sign
            return Term("abs", term) if unsigned_square else term, count, rest
    return None


def _primes(number: fmpz) -> list[tuple[fmpz, int]]:
    return number.factor() if number.bit_length() <= _MOST_FACTORED_BITS else [(abs(number), 1)]


def _inner(prover: "Prover", ratio: Ratio) -> Term | None:
    index = lone_atom(ratio)
    return None if index is None else prover.written.atom(index)


def power(prover: "Prover", atom: Term, base: Ratio, exponent: Ratio) -> None:
    c = atom.args[1]
    if base.rational in (0, 1):
        return apply_rule(prover, atom, "power of one" if base else "power of zero", a=c)
    if prover.facts.whole_exponent(atom) is not None:
        return None
    whole, inner = prover.facts.is_whole(c), _inner(prover, base)
    if peeled := _peeled(prover, base, any_sign=whole):
        factor, count, rest = peeled
        if rest is not ONE:
            name = "whole power of product" if whole else "power of product"
            return apply_rule(prover, atom, name, a=raised(factor, count), b=rest, c=c)
        inner = factor**count
    if inner and inner.op == "pow":
        values = {"a": inner.args[0], "b": inner.args[1], "c": c}
        if whole or prover.may_use("power of power", **values):
            name = "whole power of power" if whole else "power of power"
            return apply_rule(prover, atom, name, whole, **values)
    if inner and inner.op == "exp" and prover.shows(Term("real", inner.args[0])):
        return apply_rule(prover, atom, "power of exp", a=inner.args[0], b=c)
    return _simple_power(prover, atom, base, summands(exponent))


def _simple_power(prover: "Prover", atom: Term, base: Ratio, parts: list) -> None:
    a = atom.args[0]
    if len(parts) > 1:
        b, c = halves(prover, parts)
        name = "sum of exponents" if prover.shows(fact(a, "!=")) else "sum of nonnegative exponents"
        if prover.may_use(name, a=a, b=b, c=c):
            apply_rule(prover, atom, name, a=a, b=b, c=c)
        return
    ((factor, part),) = parts
    if factor < 0 and not prover.shows(fact(a, "!=")):
        return
    count, order = multiple(prover, atom, ("pow", base.key, part.key), factor, _MOST_MULTIPLE)
    b = prover.written(part * fmpq(1, order))
    if count != 1:
        apply_rule(prover, atom, "whole power of power", a=a, b=b, c=as_term(count))
    elif part.rational == 1:
        (equation,) = prover.rule("whole power of power", a=a, b=b, c=as_term(order))
        prover.relate(atom, difference(equation))
    elif base.rational == -1 and prover.facts.is_whole(b):
        prover.relate(atom, difference(prover.rule("power of minus one", a=b)[0]))


def exponential(prover: "Prover", atom: Term, x: Ratio) -> None:
    parts, written = summands(x), prover.written
    if len(parts) > 1:
        a, b = halves(prover, parts)
        return apply_rule(prover, atom, "exp of sum", a=a, b=b)
    for index in used(x.top):
        if written.atom(index).op == "log" and degree(x.top, index) == 1:
            values = {
                "a": written.atom(index).args[0],
                "b": written(x / Ratio(x.top.context().gen(index))),
            }
            if prover.may_use("exp of log", **values):
                return apply_rule(prover, atom, "exp of log", **values)
    ((factor, part),) = parts
    count, order = multiple(prover, atom, ("exp", part.key), factor, _MOST_MULTIPLE)
    if count != 1:
        a = written(part * fmpq(1, order))
        apply_rule(prover, atom, "exp of multiple", a=a, b=as_term(count))
    return None


def logarithm(prover: "Prover", atom: Term, x: Ratio) -> None:
    inner = _inner(prover, x)
    if x and (peeled := _peeled(prover, x, any_sign=False)):
        factor, count, rest = peeled
        if rest is not ONE:
            return apply_rule(prover, atom, "log of product", a=raised(factor, count), b=rest)
        inner = factor**count
    if inner and inner.op == "pow":
        return apply_rule(prover, atom, "log of power", a=inner.args[0], b=inner.args[1])
    if inner and inner.op == "exp":
        apply_rule(prover, atom, "log of exp", a=inner.args[0])
    return None
