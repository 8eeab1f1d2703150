"""The scales rate^w w^power log(w)^logs, against which a term is measured as w grows."""

from typing import NamedTuple

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import ONE, ZERO, Term, product
from verify.checker.symbolic.language.text import text
from verify.search.symbolic.prover import Prover


class Scale(NamedTuple):
    rate: Term = ONE
    power: Term = ZERO
    logs: Term = ZERO

    def at(self, w: Term) -> Term:
        parts = [(self.rate, w), (w, self.power), (Term("log", w), self.logs)]
        return product(a if b is ONE else a**b for a, b in parts if a is not ONE and b is not ZERO)


CONSTANT, LINEAR, LOGARITHM = Scale(), Scale(power=ONE), Scale(logs=ONE)


def combined(prover: Prover, *parts: tuple[Scale, Term]) -> Scale:
    """The product of the scales, each to its power."""
    rate, power, logs = CONSTANT
    for scale, exponent in parts:
        rate = rate if scale.rate is ONE else rate * scale.rate**exponent
        power, logs = power + scale.power * exponent, logs + scale.logs * exponent
    return Scale(*map(prover.tidy, (rate, power, logs)))


def versus(prover: Prover, scale: Scale, other: Scale = CONSTANT) -> int:
    """1, 0 or -1, as the scale is larger than the other, the same, or smaller."""
    for own, theirs in zip(scale, other, strict=True):
        if own is not theirs:
            if len(signs := prover.signs(own - theirs)) != 1:
                raise NotProved(f"the sign of {text(prover.tidy(own - theirs))} is not known")
            if 0 not in signs:
                return min(signs)
    return 0


def vanishing(prover: Prover, scale: Scale, w: Term) -> Term:
    """A term that equals a small scale, and is known to tend to 0."""
    rate, power, logs = scale
    if not prover.is_zero(rate - 1):
        (decay,) = prover.rule("geometric decay", a=w, r=rate, p=power, q=logs)
    elif not prover.is_zero(power):
        (decay,) = prover.rule("power decay", a=w, p=power, q=logs)
    else:
        (decay,) = prover.rule("logarithmic decay", a=w, q=logs)
    return decay.args[0]
