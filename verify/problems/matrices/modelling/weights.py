"""The sign of the weight in `quad_form`, which is an LMI only if that is semidefinite."""

from contextlib import suppress

from flint import arb, arb_mat, fmpq_mat

from verify.checker.balls import working_precision
from verify.checker.errors import NotProved
from verify.checker.fields import Fields
from verify.checker.matrices.definite import prove_positive
from verify.problems.matrices.definite import definite
from verify.problems.matrices.modelling.data import Data
from verify.problems.matrices.modelling.expressions import UnsupportedAtom
from verify.problems.matrices.modelling.forms import Forms, as_real_matrix, irrational
from verify.problems.matrices.modelling.scalars import evaluated
from verify.search.convert import SearchFailed
from verify.search.matrices.definite import find_factor


def definite_rows(P: Forms, name: str, data: Data) -> tuple[int, list[int]]:
    """The sign that makes P semidefinite, and rows that span it."""
    M = as_real_matrix(P)
    numbers = [[form.get(0, 0) for form in row] for row in M]
    fit = set().union(*M.flat) <= {0} and (M == M.T).all()
    for sign in (1, -1) if fit else ():
        if any(irrational(P)):
            with suppress(NotProved, SearchFailed), working_precision(data.precision):
                values = data.enclosed()
                balls = arb_mat([[arb(evaluated(x, values)) * sign for x in r] for r in numbers])
                prove_positive(balls, Fields({"R": find_factor(balls, name)}, name), "R", name)
                return sign, list(range(len(P)))
        elif definite(fmpq_mat(numbers) * sign, ">=").proved:
            echelon, rank = fmpq_mat(numbers).rref()
            return sign, [row.index(1) for row in echelon.tolist()[:rank]]
    raise UnsupportedAtom(
        f"the weight in {name} is not shown to be symmetric and semidefinite; if it is C'C "
        "rounded, write sum_squares(C @ x)"
    )
