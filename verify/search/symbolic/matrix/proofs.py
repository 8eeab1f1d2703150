"""The proof of a claim about matrices: its hypotheses, and cases where a factor may vanish."""

from collections.abc import Callable
from typing import Any

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.syntax import MATRIX_ORDERS
from verify.checker.symbolic.language.terms import Term
from verify.checker.symbolic.matrix.facts import MatrixFacts, excess, is_strict, minus
from verify.checker.symbolic.matrix.steps import FAILURE
from verify.checker.symbolic.statement import Statement
from verify.search.symbolic.matrix.equations import NotZero
from verify.search.symbolic.matrix.inverses import NoInverse, inverse_of
from verify.search.symbolic.matrix.orders import Orders
from verify.search.symbolic.start import started, with_room
from verify.search.symbolic.work import OutOfWork, Work

_MOST_CASES = 4
_SCALAR_WORK = 400_000


def proof(statement: Statement, work: int) -> tuple[Statement, dict[str, Any]]:
    """The statement with its `where`, and its witness. Raises NotProved, or Absurd."""

    def search(atoms: int) -> tuple[Statement, dict[str, Any]]:
        facts = MatrixFacts(atoms, statement)
        prover, stated, defined = started(
            facts, statement, Work(_SCALAR_WORK), facts.declare_letters
        )
        algebra = Orders(prover)
        _take_hypotheses(algebra, statement)
        _in_cases(
            algebra,
            _show_equal if statement.claim.op == "equals" else _show_order,
            work,
            _MOST_CASES,
        )
        return stated, {"atoms": atoms, "defined": defined, "steps": prover.steps}

    try:
        return with_room(search)
    except OutOfWork as error:
        raise NotProved(str(error)) from None


def _take_hypotheses(algebra: Orders, statement: Statement) -> None:
    """One may hold an inverse that exists by another, so those that cannot be expanded yet wait."""
    pending = sorted(enumerate(statement.given), key=lambda pair: len(pair[1].args))
    while pending:
        waiting, obstacles = [], []
        for number, hypothesis in pending:
            try:
                _take(algebra, number, hypothesis)
            except NoInverse as missing:
                waiting.append((number, hypothesis))
                obstacles.append(missing)
        if len(waiting) == len(pending):
            raise obstacles[0]
        pending = waiting
    equations = [each for each in statement.given if each.op == "equals"]
    for equation in equations * len(equations):
        _weigh_definition(algebra, *equation.args)


def _take(algebra: Orders, number: int, hypothesis: Term) -> None:
    if hypothesis.op in ("invertible", "positive"):
        algebra.assume(hypothesis.args[0])
    elif hypothesis.op in MATRIX_ORDERS:
        algebra.prepared(hypothesis)
        algebra.expand(minus(*hypothesis.args))
        algebra.active += algebra.step("hypothesis", number=number)
    elif hypothesis.op == "equals":
        algebra.prepared(hypothesis)
        algebra.expand(minus(*hypothesis.args))
        algebra.active += algebra.step("hypothesis", number=number)
        for side, other in (hypothesis.args, hypothesis.args[::-1]):
            if side.op == "identity" or (side.op == "letter" and side in algebra.facts.inverses):
                algebra.assume(other, side if side.op == "identity" else inverse_of(side))


def _weigh_definition(algebra: Orders, left: Term, right: Term) -> None:
    """In `K == ...`, K outweighs the other side and so is replaced by it. Only a heuristic."""
    if left.op == "letter":
        letter, weights = algebra.facts.letters[left], algebra.weights
        both = {letter, algebra.facts.alphabet[letter].transpose}
        words = [word for terms in algebra.expand(right).entries.values() for word in terms]
        if words and not any(both & set(word) for word in words):
            heaviest = max(sum(weights.get(x, 1) for x in word) for word in words)
            weights |= dict.fromkeys(both, 1 + heaviest)


def _in_cases(algebra: Orders, show: Callable[[Orders, int], None], work: int, depth: int) -> None:
    try:
        show(algebra, work)
    except NotZero as failure:
        if not failure.doubtful or not depth:
            raise
        prover = algebra.prover
        try:
            prover.by_cases(
                prover.written(failure.doubtful[0]),
                ("!=", "=="),
                FAILURE,
                lambda inner: _in_cases(algebra.within(inner), show, work // 2, depth - 1),
            )
        except NotProved:
            raise failure from None


def _show_equal(algebra: Orders, work: int) -> None:
    sides = algebra.facts.statement.claim.args
    try:
        algebra.prepared(*sides)
    except NoInverse:
        # To show M^-1 = R, existence included, it is enough that M R = I.
        inverses = [side for side in sides if side.op == "inverse"]
        if len(inverses) != 1:
            raise
        (matrix,), other = inverses[0].args, sides[sides[0] is inverses[0]]
        algebra.prepared(matrix, other)
        algebra.alias(matrix, other, work=work)
    algebra.show_zero(minus(*sides), work)
    algebra.step("claim")


def _show_order(algebra: Orders, work: int) -> None:
    claim = algebra.facts.statement.claim
    algebra.prepared(claim)
    algebra.show_semidefinite(excess(claim), strict=is_strict(claim), work=work)
    algebra.step("claim")
