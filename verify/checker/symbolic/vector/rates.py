"""The derivative of a term that holds integrals, by Leibniz's rule."""

from verify.checker.errors import require
from verify.checker.symbolic.analysis.derivatives import derivative
from verify.checker.symbolic.language.terms import (
    INFINITIES,
    ZERO,
    Term,
    body_at,
    is_whole_number,
    product,
    total,
)

_SMOOTH = ("symbol", "add", "mul", "exp", "sin", "cos", "call", "integral")


def rate(term: Term, name: str) -> Term:
    _require_smooth(term, frozenset([name]))
    return _rate(term, name)


def _require_smooth(term: Term, moving: frozenset[str]) -> None:
    """Everywhere, and jointly in the variable and in those of the integrals that move with it."""
    if term.free & moving:
        natural = term.op == "pow" and is_whole_number(term.args[1]) and term.args[1].label >= 0
        require(natural or term.op in _SMOOTH, f"'{term.op}' may not be smooth under a derivative")
        require(not {*term.args} & {*INFINITIES}, "a range under a derivative must be bounded")
        for place, arg in enumerate(term.args):
            binds = term.op == "integral" and place == 0
            _require_smooth(arg, moving | {term.label} if binds else moving)


def _rate(term: Term, name: str) -> Term:
    if name not in term.free:
        # The result must not be defined where the term is not.
        return ZERO * term if term.args else ZERO
    if term.op == "add":
        return total(_rate(arg, name) for arg in term.args)
    if term.op == "mul":
        moving = [at for at, arg in enumerate(term.args) if name in arg.free]
        return total(
            product([*term.args[:at], _rate(term.args[at], name), *term.args[at + 1 :]])
            for at in moving
        )
    if term.op != "integral":
        return derivative(term, name)
    body, low, high = term.args
    ends = _at_end(term, high, name) - _at_end(term, low, name)
    if name not in body.free - {term.label}:
        return ends
    return ends + term.with_args([_rate(body, name), low, high])


def _at_end(integral: Term, end: Term, name: str) -> Term:
    return _rate(end, name) * (body_at(integral, end) if name in end.free else ZERO)
