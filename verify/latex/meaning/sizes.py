"""The most general sizes under which some matrices fit together."""

from itertools import count

from verify.checker.symbolic.language.terms import Term, as_term, symbol


class Misfit(Exception):
    """The shapes do not fit. The message says where."""


class Sizes:
    """A size is a number, a declared name, an unknown, or the sum of some blocks' sizes."""

    def __init__(self) -> None:
        self._bound: dict[Term, Term] = {}
        self._numbers = count(1)

    def unknown(self) -> Term:
        return symbol(f"?{next(self._numbers)}")

    def declared(self, text: str) -> Term:
        parts = [as_term(int(x)) if x.isdigit() else symbol(x) for x in text.split("+")]
        return Term("add", *parts) if len(parts) > 1 else parts[0]

    def known(self, size: Term) -> Term:
        while size in self._bound:
            size = self._bound[size]
        return size.with_args(map(self.known, size.args))

    def unify(self, first: Term, second: Term) -> bool:
        first, second = self.known(first), self.known(second)
        if first is second:
            return True
        for one, other in ((first, second), (second, first)):
            if one.op == "symbol" and one.label[0] == "?" and one.label not in other.free:
                self._bound[one] = other
                return True
        alike = first.op == second.op == "add" and len(first.args) == len(second.args)
        return alike and all(map(self.unify, first.args, second.args))

    def saved(self) -> dict[Term, Term]:
        return dict(self._bound)

    def restore(self, saved: dict[Term, Term]) -> None:
        self._bound = saved
