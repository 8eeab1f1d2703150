"""Is the LMI that `build` returns for a symbol the one that it returns for a number?

Python answers `h == 0` and `h.is_positive` for a symbol without complaint, so a branch can go
unseen. The two are compared in floats, at a few values. That proves nothing, and can only refuse.
"""

import numbers
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import cvxpy as cp
import numpy as np
import sympy as sp
from flint import fmpq
from scipy import sparse

from verify.checker.errors import BadInput
from verify.checker.symbolic.language.terms import Term
from verify.formats.exact import exact_number
from verify.problems.matrices.modelling.constants import ExactConstant
from verify.problems.matrices.modelling.data import Parameter
from verify.problems.matrices.modelling.model import listed_constraints, parts_of, variables_in

# What must be the same, and arrays that must be near each other.
Sample = tuple[list[Any], list[np.ndarray]]


class WatchedSymbol(sp.Dummy):
    """It keeps the numbers with which it is compared."""

    def __init__(self, *_: Any, **__: Any) -> None:
        self.compared: set[fmpq] = set()

    def __eq__(self, other: object) -> Any:
        if isinstance(other, numbers.Number | sp.Number):
            with suppress(BadInput):
                self.compared.add(exact_number(other, "a number"))
        return super().__eq__(other)

    __hash__ = sp.Dummy.__hash__

    def _sympystr(self, _: Any) -> str:
        return str(self.name)


def telling_values(parameter: Parameter) -> list[fmpq]:
    low, high = parameter.low, parameter.high
    values = {low, high, (low + high) / 2, fmpq(0), fmpq(1), *parameter.symbol.compared}
    return sorted(value for value in values if low <= value <= high)


def sample(problem: Any, strict: Any, terms: Mapping[Term, fmpq] | None = None) -> Sample:
    """The constraints at a fixed, random point. `terms` are the values of the real constants."""
    objective, constraints = parts_of(problem)
    variables = variables_in(objective, constraints)
    draws = np.random.default_rng(0)
    point = {variable.id: draws.random(variable.shape) for variable in variables}
    listed = list(listed_constraints(constraints, variables, strict))
    kinds: list[Any] = [(type(each), each.shape, is_strict) for each, _, is_strict in listed]
    kinds += [[key for key, held in each.attributes.items() if held] for each in variables]
    known: dict[int, Any] = {}
    pending = [constraint.expr for constraint, *_ in listed]
    roots = list(pending)
    # No recursion: a model built in a loop can be thousands of levels deep.
    while pending:
        node = pending[-1]
        if missing := [arg for arg in node.args if id(arg) not in known]:
            pending += missing
        elif id(pending.pop()) not in known:
            value = _value(node, [known[id(arg)] for arg in node.args], point, terms)
            known[id(node)] = np.asarray(value.toarray() if sparse.issparse(value) else value)
    return kinds, [known[id(root)] for root in roots]


def are_alike(first: Sample, second: Sample) -> bool:
    return first[0] == second[0] and all(
        np.allclose(a, b, rtol=1e-9, atol=1e-14 * np.abs(b).max() + 1e-100, equal_nan=True)
        for a, b in zip(first[1], second[1], strict=True)
    )


def _value(
    node: Any, args: list[Any], point: dict[int, Any], terms: Mapping[Term, fmpq] | None
) -> Any:
    if isinstance(node, cp.Variable):
        return point[node.id]
    if isinstance(node, ExactConstant) and terms:
        return node.nearest(terms)
    if isinstance(node, cp.Parameter) and node.attributes["sparsity"]:
        return node.value_sparse
    if not node.args:
        return node.value
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        return np.reshape(node.numeric(args), node.shape)
    return np.zeros(node.shape)
