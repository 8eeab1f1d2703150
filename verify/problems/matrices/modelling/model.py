"""A cvxpy problem, or a list of its constraints, as an exact LMI."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.constraints import PSD, Equality, Inequality, NonNeg, NonPos, Zero
from cvxpy.constraints.constraint import Constraint
from flint import fmpq

from verify.checker.balls import working_precision
from verify.checker.errors import BadInput
from verify.checker.fields import Fields
from verify.checker.matrices import real_lmi
from verify.checker.matrices.lmi_blocks import Block
from verify.checker.numbers import quoted
from verify.formats.lmi import MAX_COEFFICIENTS, Lmi, check_size
from verify.problems.matrices.modelling.constants import rounding_remark
from verify.problems.matrices.modelling.convex import Epigraphs
from verify.problems.matrices.modelling.data import Data
from verify.problems.matrices.modelling.expressions import Evaluator, UnsupportedAtom, described
from verify.problems.matrices.modelling.forms import (
    Forms,
    as_real_matrix,
    irrational,
    is_complex,
    mapped,
)
from verify.problems.matrices.modelling.scalars import evaluated, imaginary, real
from verify.problems.matrices.modelling.symmetry import symmetric_part, upper_triangle
from verify.problems.matrices.modelling.variables import Unknowns, declared_constraints
from verify.problems.matrices.modelling.weights import definite_rows
from verify.search.matrices.lmi.linear import Form, combination, solved
from verify.search.matrices.lmi.pencil import block_of, scalar_block

# The sign with which a constraint's expression is >= 0, or 0 if it is an equality.
_SIGNS = {PSD: 1, NonNeg: 1, NonPos: -1, Inequality: -1, Equality: 0, Zero: 0}
# What a matrix is put together with, from its blocks and terms.
_LAYOUT = ("AddExpression", "NegExpression", "Hstack", "Vstack", "transpose")


class UnsupportedObjective(BadInput):
    """The constraints may still be an LMI."""


class Model:
    """`origins[j]` names the constraint from which block j comes.

    `lmi` may hold Scalars, which `data` turns into a statement. `domain` holds constraints, all
    strict, that an objective which was left out needs.
    """

    def __init__(
        self, problem: Any, strict: Any, *, with_objective: bool = True, domain: Sequence[Any] = ()
    ) -> None:
        objective, constraints = parts_of(problem)
        self.has_objective = with_objective and isinstance(problem, cp.Problem)
        self.unknowns = Unknowns(variables_in(objective, constraints))
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.origins: list[str] = []
        self._epigraphs = Epigraphs(
            self.unknowns.extra, lambda P, name: definite_rows(P, name, self._data())
        )
        self._evaluate = Evaluator(self.unknowns.forms, self._epigraphs)
        self._solution = cache(lambda: solved(self._equations(constraints)))
        self._all: list[Block] = []
        listed = list(listed_constraints(constraints, self.unknowns.variables, strict))
        listed += [(constraint, "the objective's domain", True) for constraint in domain]
        sizes = [size for constraint, *_ in listed for size in _block_sizes(constraint)]
        check_size(self.unknowns.count, sizes, "the problem")
        for constraint, name, is_strict in listed:
            relation = ">" if is_strict else ">="
            self._add(self._blocks(_spelled_out(constraint), name, relation), name)
        if not self._all:
            raise BadInput("the problem has no constraints, so there is nothing to certify")
        sign = -1 if with_objective and isinstance(objective, cp.Maximize) else 1
        self._add_conditions()
        try:
            cost = self._cost(objective, sign) if with_objective else {}
        except UnsupportedAtom as error:
            raise UnsupportedObjective(str(error)) from None
        check_size(self.unknowns.count, [block.order for block in self._all], "the problem")
        self.lmi = Lmi(
            "minimize" if sign == 1 else "maximize",
            [cost.get(k, fmpq(0)) for k in range(self.unknowns.count + 1)],
            self._all,
            self.unknowns.names,
        )
        self.data = self._data()
        if self.data.atoms and not self.lmi.fits_densely():
            raise BadInput(
                "with irrational data or a range, the problem's unknowns x matrix entries are "
                f"past the limit of {MAX_COEFFICIENTS}"
            )
        self.rounding = rounding_remark(self._evaluate.rounded)

    def remarks(self) -> list[str]:
        exactly = "the floats that cvxpy holds are taken as exact"
        notes = [f"warning: {warning}" for warning in self.warnings] + self.notes
        if atoms := list(dict.fromkeys(self._epigraphs.bounds.values())):
            notes.append(f"the unknowns named as bounds stand for {', '.join(atoms[:9])}")
        return [*notes, "; ".join(filter(None, [exactly, self.unknowns.legend()]))]

    def restated(self) -> str:
        """For a problem with real constants."""
        families = self.data.families(self.lmi.blocks)
        statement = Fields(self.data.statement(self.lmi, families), "statement")
        return real_lmi.restate(statement, families, self.data.constants)

    def _data(self) -> Data:
        return Data(self._evaluate.atoms, self._evaluate.sources)

    def _add(self, blocks: list[Block], name: str) -> None:
        for block in blocks if self._epigraphs.bounds else ():
            self._require_convex(block, name)
        self._all += blocks
        self.origins += [name] * len(blocks)

    def _require_convex(self, block: Block, name: str, own: int = 0) -> None:
        """A bound on an atom may stand for the atom only where a smaller value never hurts."""
        for k, _, _, value in block.terms:
            atom = self._epigraphs.bounds.get(k)
            if atom is None or k == own:
                continue
            if block.order > 1 or block.relation == "=" or not self._is_at_most_zero(value):
                raise UnsupportedAtom(
                    f"the atom in {atom} is no LMI as it stands in {name}: a convex atom may "
                    "only be bounded from above, and a concave one from below"
                )

    def _is_at_most_zero(self, number: Any) -> bool:
        if isinstance(number, fmpq):
            return bool(number <= 0)
        data = self._data()
        with working_precision(data.precision):
            return bool(evaluated(number, data.enclosed()) <= 0)

    def _add_conditions(self) -> None:
        while self._epigraphs.conditions:
            condition = self._epigraphs.conditions.pop(0)
            forms, name = condition.forms, condition.name
            relation = ">" if condition.strict else ">="
            if forms.ndim == 2:
                blocks = [self._matrix_block(forms, name, relation)]
            else:
                blocks = _scalar_blocks(forms, relation, name)
            for block in blocks:
                self._require_convex(block, name, condition.own)
            self._all += blocks
            self.origins += [name] * len(blocks)

    def _cost(self, objective: Any, sign: int) -> Form:
        forms = self._evaluate(objective.args[0])
        self._add_conditions()
        if is_complex(forms):
            raise BadInput("the objective is complex: take cp.real of it")
        cost = forms.item()
        gain = combination([(-sign, cost)])
        self._require_convex(scalar_block(">=", gain), "the objective")
        if not any(irrational(forms)):
            return cost
        # The statement's objective is rational, so a bound on this one takes its place.
        bound = self.unknowns.extra("objective")
        self._add([scalar_block(">=", gain | {bound: fmpq(sign)})], "the objective")
        return {bound: fmpq(1)}

    def _equations(self, constraints: list[Any]) -> list[Form]:
        equalities = [constraint for constraint in constraints if not _SIGNS[type(constraint)]]
        parts = (_real_parts(self._evaluate(equality.expr)) for equality in equalities)
        return [form for forms in parts for form in self._typical(forms).flat]

    def _typical(self, forms: Forms) -> Forms:
        """A rational neighbour, to look for mistakes in."""
        if not any(irrational(forms)):
            return forms
        values = self._data().typical()
        return mapped(lambda number: evaluated(number, values), forms)

    def _blocks(self, constraint: Any, name: str, relation: str) -> list[Block]:
        forms, sign = self._evaluate(constraint.expr), _SIGNS[type(constraint)]
        if isinstance(constraint, PSD):
            if forms.shape[-1] > 1 and self._adds_scalar(constraint.expr):
                self.warnings.append(
                    f"{name} adds a scalar to a matrix, and cvxpy adds it to every entry. "
                    "That is what was certified; for a multiple of I, write scalar * np.eye(n)"
                )
            matrices = forms.reshape(-1, *forms.shape[-2:])
            return [self._matrix_block(M, name, relation) for M in matrices]
        square = forms.ndim == 2 and forms.shape[0] == forms.shape[1] > 1
        if sign and square and name.startswith("constraints"):
            self.warnings.append(
                f"{name} compares matrices entry by entry. That is what was certified; "
                "for the order of symmetric matrices, write >> or <<"
            )
        if not sign:
            return _scalar_blocks(_real_parts(forms), "=", name)
        return _scalar_blocks(mapped(lambda value: value * sign, forms), relation, name)

    def _matrix_block(self, M: Forms, name: str, relation: str) -> Block:
        size, M = len(M), as_real_matrix(M)
        near = self._typical(M)
        entries, rounded = symmetric_part(near, name, self._solution, size)
        if near is not M:
            entries, differing = upper_triangle(M)
            rounded = bool(differing)
        if rounded:
            self.notes.append(
                f"{name} is unsymmetric at rounding level; its symmetric part was certified"
                if near is M
                else f"{name} is not seen to be exactly symmetric; its symmetric part was certified"
            )
        return block_of(relation, len(M), entries)

    def _adds_scalar(self, expression: Any) -> bool:
        """To the whole matrix, or to a square block of it."""
        pending, seen = [expression], set()
        while pending:
            node = pending.pop()
            if id(node) in seen or type(node).__name__ not in _LAYOUT:
                continue
            seen.add(id(node))
            pending += node.args
            is_square = node.ndim > 1 and node.shape[-2] == node.shape[-1] > 1
            terms = node.args if is_square and type(node).__name__ == "AddExpression" else []
            if any(_is_spread(term) and self._evaluate(term).any() for term in terms):
                return True
        return False


def _spelled_out(constraint: Any) -> Any:
    """lambda_max(M) <= c as cI - M >> 0, in which the search can see a Lyapunov inequality."""
    if type(constraint) is not Inequality:
        return constraint
    low, high = constraint.args
    if type(high).__name__ == "NegExpression" and type(high.args[0]) is cp.lambda_max:
        low, high = high.args[0], -low  # cvxpy's lambda_min
    if (
        type(low) is not cp.lambda_max
        or low.args[0].ndim != 2
        or high.shape
        or not high.is_affine()
    ):
        return constraint
    return PSD(high * np.eye(low.args[0].shape[0]) - low.args[0])


def _is_spread(term: Any) -> bool:
    while type(term).__name__ == "NegExpression":
        term = term.args[0]
    return bool(term.size == 1) or type(term).__name__ == "Promote"


def _real_parts(forms: Forms) -> Forms:
    if not is_complex(forms):
        return forms
    return np.concatenate([mapped(part, forms).ravel() for part in (real, imaginary)])


def _scalar_blocks(forms: Forms, relation: str, name: str) -> list[Block]:
    if is_complex(forms):
        raise BadInput(f"{name} compares complex numbers: take cp.real or cp.abs of them")
    # Symmetric expressions say the same thing twice.
    distinct = {frozenset(form.items()): form for form in forms.flat}
    return [scalar_block(relation, form) for form in distinct.values()]


def domain_of(problem: Any) -> list[Any]:
    """The inequalities that the atoms of the objective need, such as P >> 0 for log_det(P)."""
    pending, domain = list(parts_of(problem)[0].args), list[Any]()
    while pending:
        pending += (node := pending.pop()).args
        domain += node._domain() if node.args else []
    return domain


def parts_of(problem: Any) -> tuple[Any, list[Any]]:
    if isinstance(problem, cp.Problem):
        return problem.objective, list(problem.constraints)
    constraints = [problem] if isinstance(problem, Constraint) else problem
    if not isinstance(constraints, list | tuple):
        raise BadInput(
            "an LMI is a cvxpy Problem, a list of cvxpy constraints or the path of an SDPA file, "
            f"not {quoted(problem)}"
        )
    for index, constraint in enumerate(constraints):
        if not isinstance(constraint, Constraint):
            raise BadInput(
                f"constraints[{index}] is {described(constraint)}, not a cvxpy constraint"
            )
    return cp.Minimize(0), list(constraints)


def listed_constraints(
    constraints: list[Any], variables: Sequence[Any], strict: Any
) -> Iterator[tuple[Any, str, bool]]:
    """Each, those of declarations included, with its name and whether it is strict."""
    chosen = _chosen(strict, [*constraints, *variables])
    for index, constraint in enumerate(constraints):
        if type(constraint) not in _SIGNS:
            raise BadInput(
                f"constraints[{index}] is a {type(constraint).__name__} constraint; "
                "only >>, <<, >=, <= and == are supported"
            )
        if id(constraint) in chosen and strict is not True and not _SIGNS[type(constraint)]:
            raise BadInput(f"constraints[{index}] is an equality, which cannot be strict")
        yield constraint, f"constraints[{index}]", id(constraint) in chosen
    for variable in variables:
        for constraint, always in declared_constraints(variable):
            name = f"the declaration of {variable.name()}"
            yield constraint, name, always or id(variable) in chosen


def variables_in(objective: Any, constraints: list[Any]) -> list[Any]:
    """In the order of their creation."""
    pending = [*objective.args, *(arg for constraint in constraints for arg in constraint.args)]
    seen, variables = set(), {}
    while pending:
        if id(node := pending.pop()) not in seen:
            seen.add(id(node))
            pending += node.args
            if isinstance(node, cp.Variable):
                variables[node.id] = node
    return [variables[key] for key in sorted(variables)]


def _chosen(strict: Any, items: list[Any]) -> set[int]:
    """The identities of the constraints and variables that are strict."""
    every = set(map(id, items))
    if isinstance(strict, bool):
        return every if strict else set()
    chosen = set(map(id, strict if isinstance(strict, list | tuple | set) else [strict]))
    if not chosen <= every:
        raise BadInput("strict must be True, False, or constraints and variables of this problem")
    return chosen


def _block_sizes(constraint: Any) -> list[int]:
    size, shape = constraint.expr.size, constraint.expr.shape
    return [shape[-1]] * (size // shape[-1] ** 2) if isinstance(constraint, PSD) else [-size]
