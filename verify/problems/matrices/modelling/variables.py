"""cvxpy variables as numbered unknowns, and exact points as the variables' values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

import cvxpy as cp
import numpy as np
from flint import fmpq
from scipy import sparse

from verify.checker.enclosure import fraction
from verify.checker.errors import BadInput
from verify.formats.exact import exact_number
from verify.formats.lmi import check_size
from verify.problems.matrices.modelling.expressions import Forms, zeros

_REFUSED = ("complex", "imag", "hermitian", "boolean", "integer")
_SYMMETRIC = ("symmetric", "PSD", "NSD")
_KNOWN = {*_SYMMETRIC, "nonneg", "nonpos", "pos", "neg", "diag", "sparsity", "bounds"}


class Unknowns:
    """Each variable's free entries are numbered row by row, from 1."""

    def __init__(self, variables: Sequence[Any]) -> None:
        self.variables, self.count = variables, 0
        self.forms: dict[int, Forms] = {}
        self.names: list[str] = []
        self._stems: set[str] = set()
        self._legend: list[str] = []
        for variable in variables:
            self._number(variable)

    def legend(self) -> str:
        return "; ".join(self._legend)

    def values(self, x: Sequence[fmpq]) -> dict[Any, Any]:
        """Arrays of Fractions, or one Fraction for a scalar."""
        entry = np.frompyfunc(lambda form: fraction(x[min(form)]) if form else Fraction(0), 1, 1)
        return {variable: entry(self.forms[variable.id]) for variable in self.variables}

    def point(self, given: Any) -> list[fmpq]:
        """From a mapping by variable; what it leaves out is the variable's own value."""
        if given is not True and not (
            isinstance(given, Mapping) and all(isinstance(key, cp.Variable) for key in given)
        ):
            raise BadInput("point must be True, or a mapping from cvxpy variables to their values")
        values = {} if given is True else {variable.id: given[variable] for variable in given}
        x = {0: fmpq(1)}
        for variable in self.variables:
            name, forms = variable.name(), self.forms[variable.id]
            value = values.pop(variable.id) if variable.id in values else _held(variable)
            numbers = np.array(value.toarray() if sparse.issparse(value) else value, dtype=object)
            if numbers.shape != forms.shape:
                raise BadInput(f"the value of {name} has shape {numbers.shape}, not {forms.shape}")
            for at in np.ndindex(forms.shape):
                number = exact_number(numbers[at], f"the value of {name}")
                if number != (x.setdefault(min(forms[at]), number) if forms[at] else 0):
                    raise BadInput(
                        f"entry {list(at)} of the value of {name} breaks the symmetry or the "
                        "zeros with which it was declared"
                    )
        if values:
            raise BadInput("the point holds a variable that the problem does not")
        return [x[k] for k in range(self.count + 1)]

    def _number(self, variable: Any) -> None:
        name = variable.name()
        for attribute, value in variable.attributes.items():
            if attribute not in _KNOWN and value is not False and value is not None:
                kind = attribute if attribute in _REFUSED else f"declared {attribute}"
                raise BadInput(f"the variable {name} is {kind}; only real, continuous ones can be")
        check_size(self.count + _free_count(variable), [], "the problem")
        forms, first = zeros(variable.shape), self.count + 1
        symmetric = any(variable.attributes[attribute] for attribute in _SYMMETRIC)
        stem = self._stem(name)
        for at in _free_entries(variable):
            self.count += 1
            self.names.append(entry_name(stem, at))
            forms[at] = {self.count: fmpq(1)}
            if symmetric:
                forms[*at[:-2], at[-1], at[-2]] = forms[at]
        self.forms[variable.id] = forms
        span = f"x{first}" if first == self.count else f"x{first} to x{self.count}"
        self._legend.append(f"{name} is {span}")

    def _stem(self, name: str) -> str:
        """As near to the name as is fit for a certificate, and like no other."""
        stem = plain = re.sub(r"^(?=\d|$)", "_", re.sub(r"\W+", "_", name))
        for copy in count(2):
            if stem not in self._stems:
                break
            stem = f"{plain}_{copy}"
        self._stems.add(stem)
        return stem


def entry_name(stem: str, at: tuple[int, ...]) -> str:
    return f"{stem}[{','.join(map(str, at))}]" if at else stem


def declared_constraints(variable: Any) -> Iterator[tuple[Any, bool]]:
    """What its attributes demand, and whether that is strict in itself."""
    attributes = variable.attributes
    free, is_free = variable, np.ones(variable.shape, bool)
    if attributes["diag"] or attributes["sparsity"]:
        places = tuple(np.array(list(_free_entries(variable))).T)
        free, is_free = variable[places], np.zeros(variable.shape, bool)
        is_free[places] = True
    if attributes["PSD"]:
        yield variable >> 0, False
    if attributes["NSD"]:
        yield variable << 0, False
    if attributes["nonneg"] or attributes["pos"]:
        yield free >= 0, bool(attributes["pos"])
    if attributes["nonpos"] or attributes["neg"]:
        yield free <= 0, bool(attributes["neg"])
    for sign, bound in zip((1, -1), attributes["bounds"] or (), strict=False):
        if isinstance(bound, cp.Expression):
            yield sign * variable >= sign * bound, False
            continue
        if sparse.issparse(bound):
            raise BadInput(f"write the sparse bounds of {variable.name()} as constraints")
        limits = np.broadcast_to(bound, variable.shape)
        # A structural zero that lies on its bound is no constraint, or a strict one would fail.
        binding = (limits != -sign * np.inf) & (is_free | (sign * limits > 0))
        if binding.any() and variable.shape:
            yield sign * variable[binding] >= sign * limits[binding], False
        elif binding.any():
            yield sign * variable >= sign * limits, False


def _held(variable: Any) -> Any:
    value = variable.value_sparse if variable.attributes["sparsity"] else variable.value
    if value is None:
        raise BadInput(f"the variable {variable.name()} has no value: the solver returned no point")
    return value


def _free_count(variable: Any) -> int:
    if variable.attributes["sparsity"]:
        return len(variable.sparse_idx[0])
    if variable.attributes["diag"]:
        return variable.size // variable.shape[-1]
    if any(variable.attributes[attribute] for attribute in _SYMMETRIC):
        return (variable.size + variable.size // variable.shape[-1]) // 2
    return variable.size


def _free_entries(variable: Any) -> Iterator[tuple[int, ...]]:
    if variable.attributes["sparsity"]:
        return iter(sorted(zip(*(map(int, at) for at in variable.sparse_idx), strict=True)))
    if variable.attributes["diag"]:
        return ((*at, at[-1]) for at in np.ndindex(variable.shape[:-1]))
    symmetric = any(variable.attributes[attribute] for attribute in _SYMMETRIC)
    return (at for at in np.ndindex(variable.shape) if not symmetric or at[-2] <= at[-1])
