"""Polynomial identities in sympy's noncommutative symbols, as identities of square matrices."""

from dataclasses import replace

import sympy as sp

from verify.checker.balls import working_precision
from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import Term, symbol
from verify.formats.expressions import Expr, Translator, Unsupported
from verify.problems.symbolic.verdicts import certified, unread
from verify.result import Result, undecided
from verify.search.symbolic.matrix.counterexample import Draws
from verify.search.symbolic.matrix.equations import QUICK
from verify.search.symbolic.matrix.proofs import proof
from verify.search.symbolic.prover import Absurd
from verify.search.symbolic.start import PRECISION

_ADVICE = "verify.matrix_identity takes transposes, inverses and hypotheses, and can refute"
_READING = (
    "Each noncommutative symbol, and its adjoint, transpose or conjugate, is read as a square "
    "matrix of its own. What holds for those at every size holds in every algebra."
)


def noncommutative_identity(left: Expr, right: Expr, given: list[Expr]) -> Result:
    """Proved or undecided. The hypotheses are not needed for a proof, and are left out."""
    translator = Translator([left, right])
    size = symbol(
        "n" + "_" * max(len(each.name) for each in left.free_symbols | right.free_symbols)
    )
    if not any(each.name == "n" for each in left.free_symbols | right.free_symbols):
        size = symbol("n")

    def matrix(expr: Expr) -> Term:
        if expr.is_commutative and all(each.is_commutative for each in expr.free_symbols):
            return Term("scale", translator.term(expr), Term("identity", size))
        if expr.is_Symbol:
            return Term("letter", size, size, label=translator.name(expr))
        if isinstance(expr, sp.adjoint | sp.transpose | sp.conjugate) and expr.args[0].is_Symbol:
            name = f"{type(expr).__name__}({translator.name(expr.args[0])})"
            return Term("letter", size, size, label=name)
        if expr.is_Add or expr.is_Mul:
            return Term("plus" if expr.is_Add else "times", *map(matrix, expr.args))
        if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= 100:
            return Term("power", matrix(expr.base), label=int(expr.exp))
        raise Unsupported(f"{expr} is not a polynomial in the noncommutative symbols: {_ADVICE}")

    try:
        claim = Term("equals", matrix(left), matrix(right))
    except Unsupported as error:
        return unread(error, f"{left} = {right}", given)
    symbols = {x: translator.properties(x, real=False) for x in sorted(claim.free - size.free)}
    statement = translator.statement(Term("true"), [], ())
    statement = replace(
        statement, claim=claim, symbols={size.label: ["positive", "integer"]} | symbols
    )
    try:
        with working_precision(PRECISION):
            stated, witness = proof(statement, QUICK)
            if stated.where:
                witness["example"] = next(
                    filter(None, (x.witness(stated) for x in Draws(stated))), {}
                )
            return certified("matrix", stated, witness).noting(_READING)
    except (NotProved, Absurd) as error:
        return replace(undecided(f"{error}: {_ADVICE}"), statement=str(statement))
