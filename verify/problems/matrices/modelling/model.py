"""A cvxpy problem, or a list of its constraints, as an exact LMI."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import cvxpy as cp
from cvxpy.constraints import PSD, Equality, Inequality, NonNeg, NonPos, Zero
from cvxpy.constraints.constraint import Constraint
from flint import fmpq

from verify.checker.errors import BadInput
from verify.checker.matrices.lmi_blocks import Block
from verify.checker.numbers import quoted
from verify.formats.lmi import Lmi, check_size
from verify.problems.matrices.modelling.constants import rounding_remark
from verify.problems.matrices.modelling.expressions import Evaluator, Forms, described
from verify.problems.matrices.modelling.symmetry import symmetric_part
from verify.problems.matrices.modelling.variables import Unknowns, declared_constraints
from verify.search.matrices.lmi.linear import Form, combination, solved
from verify.search.matrices.lmi.pencil import block_of, scalar_block

# The sign with which a constraint's expression is >= 0, or 0 if it is an equality.
_SIGNS = {PSD: 1, NonNeg: 1, NonPos: -1, Inequality: -1, Equality: 0, Zero: 0}


class Model:
    """`origins[j]` names the constraint from which block j comes."""

    def __init__(self, problem: Any, strict: Any) -> None:
        objective, constraints = _parts(problem)
        self.has_objective = isinstance(problem, cp.Problem)
        roots = [*objective.args, *(arg for constraint in constraints for arg in constraint.args)]
        self.unknowns = Unknowns(_variables(roots))
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.origins: list[str] = []
        self._evaluate = Evaluator(self.unknowns.forms)
        self._solution = cache(lambda: solved(self._equations(constraints)))
        listed = list(self._listed(constraints, strict))
        sizes = [size for constraint, *_ in listed for size in _block_sizes(constraint)]
        check_size(self.unknowns.count, sizes, "the problem")
        blocks: list[Block] = []
        for constraint, name, is_strict in listed:
            blocks += self._blocks(constraint, name, ">" if is_strict else ">=")
            self.origins += [name] * (len(blocks) - len(self.origins))
        if not blocks:
            raise BadInput("the problem has no constraints, so there is nothing to certify")
        cost = self._evaluate(objective.args[0]).item()
        self.lmi = Lmi(
            "maximize" if isinstance(objective, cp.Maximize) else "minimize",
            [cost.get(k, fmpq(0)) for k in range(self.unknowns.count + 1)],
            blocks,
            self.unknowns.names,
        )
        self.rounding = rounding_remark(self._evaluate.rounded)

    def _listed(self, constraints: list[Any], strict: Any) -> Iterator[tuple[Any, str, bool]]:
        chosen = _chosen(strict, [*constraints, *self.unknowns.variables])
        for index, constraint in enumerate(constraints):
            if type(constraint) not in _SIGNS:
                raise BadInput(
                    f"constraints[{index}] is a {type(constraint).__name__} constraint; "
                    "only >>, <<, >=, <= and == are supported"
                )
            if id(constraint) in chosen and strict is not True and not _SIGNS[type(constraint)]:
                raise BadInput(f"constraints[{index}] is an equality, which cannot be strict")
            yield constraint, f"constraints[{index}]", id(constraint) in chosen
        for variable in self.unknowns.variables:
            for constraint, always in declared_constraints(variable):
                name = f"the declaration of {variable.name()}"
                yield constraint, name, always or id(variable) in chosen

    def _equations(self, constraints: list[Any]) -> list[Form]:
        equalities = [constraint for constraint in constraints if not _SIGNS[type(constraint)]]
        return [form for equality in equalities for form in self._evaluate(equality.expr).flat]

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
        scalars = [combination([(sign or 1, form)]) for form in forms.flat]
        # Symmetric expressions say the same thing twice.
        distinct = {frozenset(map(str, form.items())): form for form in scalars}
        return [scalar_block(relation if sign else "=", form) for form in distinct.values()]

    def _matrix_block(self, M: Forms, name: str, relation: str) -> Block:
        entries, rounded = symmetric_part(M, name, self._solution)
        if rounded:
            self.notes.append(
                f"{name} is unsymmetric at rounding level; its symmetric part was certified"
            )
        return block_of(relation, len(M), entries)

    def _adds_scalar(self, expression: Any) -> bool:
        pending = [expression]
        while pending:
            node = pending.pop()
            if type(node).__name__ in ("AddExpression", "NegExpression"):
                pending += node.args
            elif (node.size == 1 or type(node).__name__ == "Promote") and self._evaluate(
                node
            ).any():
                return True
        return False


def _parts(problem: Any) -> tuple[Any, list[Any]]:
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


def _variables(roots: list[Any]) -> list[Any]:
    """In the order of their creation."""
    pending, seen, variables = list(roots), set(), {}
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
