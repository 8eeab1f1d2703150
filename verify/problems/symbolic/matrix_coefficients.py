"""Which scalars may multiply a matrix: those at which small exact examples can be found."""

from contextlib import suppress
from itertools import islice

from verify.checker.errors import BadInput, NotProved
from verify.checker.symbolic.language.syntax import MATRIX_FACTS
from verify.checker.symbolic.language.terms import Term, fact, subterms
from verify.checker.symbolic.language.text import text
from verify.checker.symbolic.proofs.facts import Facts
from verify.checker.symbolic.statement import MOST_ATOMS, Statement
from verify.problems.symbolic.matrix_terms import NOT_A_COEFFICIENT
from verify.search.symbolic.prover import Absurd, Prover
from verify.search.symbolic.scalar.points import Sampler, signs_at
from verify.search.symbolic.start import started
from verify.search.symbolic.work import OutOfWork, Work

_PLAIN = ("number", "symbol", "pi", "add", "mul")
_MAX_EXPONENT = 200


def require_coefficients(statement: Statement) -> None:
    scalars = [part.args[0] for part in subterms(*statement.facts()) if part.op == "scale"]
    scalar = tuple(each for each in statement.given if each.op not in MATRIX_FACTS)
    bare = Statement(Term("true"), scalar, symbols=statement.symbols)
    prover = None
    for part in (part for part in subterms(*scalars) if part.op not in _PLAIN):
        exponent = part.args[1].label if part.op == "pow" and part.args[1].op == "number" else None
        if exponent is None or exponent.q > 2 or abs(exponent) > _MAX_EXPONENT:
            raise BadInput(NOT_A_COEFFICIENT.format(text(part)))
        with suppress(OutOfWork, Absurd):
            prover = prover or started(Facts(MOST_ATOMS // 16, {}, {}), bare, Work(100_000))[0]
            if exponent.q == 2 and not prover.shows(fact(part.args[0], ">")):
                raise BadInput(
                    f"{text(part.args[0])} stands under a square root but is not plainly positive: "
                    "declare its symbols with positive=True, or put a symbol in the root's place"
                )
            if exponent < 0:
                _require_divisor(prover, bare, part.args[0])


def _require_divisor(prover: Prover, bare: Statement, divisor: Term) -> None:
    if prover.shows(fact(divisor, "!=")):
        return
    with suppress(NotProved):
        if prover.is_zero(divisor) and not any(_is_root(part) for part in subterms(divisor)):
            raise BadInput(f"a coefficient divides by {text(divisor)}, which is zero")
    found = [signs_at(divisor, values) for values in islice(Sampler(bare).points(), 20)]
    rooted = any(map(_is_root, subterms(divisor)))
    if rooted and found and all(signs is None or 0 in signs for signs in found):
        raise BadInput(
            f"a coefficient divides by {text(divisor)}, whose square roots may cancel to zero: "
            "write it with fewer roots"
        )
    prover.assume([fact(divisor, "!=")])


def _is_root(term: Term) -> bool:
    return term.op == "pow" and term.args[1].label.q == 2
