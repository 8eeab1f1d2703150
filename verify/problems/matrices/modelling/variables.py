"""cvxpy variables as numbered unknowns, and exact points as the variables' values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import Any

import cvxpy as cp
import numpy as np
import sympy as sp
from flint import fmpq
from scipy import sparse

from verify.checker.enclosure import fraction
from verify.checker.errors import BadInput
from verify.formats.exact import exact_number
from verify.formats.lmi import check_size
from verify.problems.matrices.modelling.forms import Forms, zeros
from verify.problems.matrices.modelling.scalars import I, conjugate, imaginary, real

_REFUSED = ("boolean", "integer")
_COMPLEX = ("complex", "imag", "hermitian")
_SYMMETRIC = ("symmetric", "PSD", "NSD", "hermitian")
_KNOWN = {*_SYMMETRIC, *_COMPLEX, "nonneg", "nonpos", "pos", "neg", "diag", "sparsity", "bounds"}


class Unknowns:
    """Each variable's free entries are numbered row by row, from 1."""

    def __init__(self, variables: Sequence[Any]) -> None:
        self.variables, self.count = variables, 0
        self.forms: dict[int, Forms] = {}
        self.names: list[str] = []
        self._stems: set[str] = set()
        self._extras: dict[str, str] = {}
        self._legend: list[str] = []
        for variable in variables:
            self._number(variable)

    def legend(self) -> str:
        return "; ".join(self._legend)

    def values(self, x: Sequence[fmpq]) -> dict[Any, Any]:
        """Arrays of Fractions, or one for a scalar. A complex entry is a sympy number."""

        def entry(form: dict) -> Any:
            number = sum((value * x[k] for k, value in form.items()), fmpq(0))
            if not imaginary(number):
                return fraction(number)
            return sp.Rational(fraction(real(number))) + sp.I * fraction(imaginary(number))

        each = np.frompyfunc(entry, 1, 1)
        return {variable: each(self.forms[variable.id]) for variable in self.variables}

    def extra(self, name: str) -> int:
        """One more unknown, which is no variable of the user's."""
        check_size(self.count + 1, [], "the problem")
        if name not in self._extras:
            self._extras[name] = self._stem(f"{name}_bound")
        self.count += 1
        self.names.append(entry_name(self._extras[name], (self.count,)))
        return self.count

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
                if not _takes(x, forms[at], numbers[at], f"the value of {name}"):
                    raise BadInput(
                        f"entry {list(at)} of the value of {name} breaks the symmetry or the "
                        "zeros with which it was declared"
                    )
        if values:
            raise BadInput("the point holds a variable that the problem does not")
        return [x[k] for k in range(len(x))]

    def _number(self, variable: Any) -> None:
        name = variable.name()
        for attribute, value in variable.attributes.items():
            if attribute not in _KNOWN and value is not False and value is not None:
                kind = attribute if attribute in _REFUSED else f"declared {attribute}"
                raise BadInput(f"the variable {name} is {kind}; only continuous ones can be")
        is_complex = any(variable.attributes[attribute] for attribute in _COMPLEX)
        if is_complex and sum(bool(value) for value in variable.attributes.values()) > 1:
            raise BadInput(f"declare {name} just hermitian or complex, and constrain the rest")
        check_size(self.count + _free_count(variable), [], "the problem")
        forms, first = zeros(variable.shape), self.count + 1
        symmetric = any(variable.attributes[attribute] for attribute in _SYMMETRIC)
        # cvxpy's own names count every object made so far, and would differ from run to run.
        stem = self._stem("unnamed" if name == f"var{variable.id}" else name)
        for at in _free_entries(variable):
            units = {} if variable.attributes["imag"] else {"": fmpq(1)}
            if is_complex and not (symmetric and at[-2] == at[-1]):
                units[".im"] = I
            forms[at] = dict(enumerate(units.values(), self.count + 1))
            self.count += len(units)
            self.names += [entry_name(stem, at) + suffix for suffix in units]
            if symmetric:
                mirrored = {k: conjugate(unit) for k, unit in forms[at].items()}
                forms[*at[:-2], at[-1], at[-2]] = mirrored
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


def _takes(x: dict[int, fmpq], form: Any, given: Any, where: str) -> bool:
    """Sets the entry's unknowns, and says whether it then has the given value."""
    parts = (given.real, given.imag) if isinstance(given, complex) else (given, 0)
    parts = given.as_real_imag() if isinstance(given, sp.Expr) else parts
    re, im = (exact_number(part, where) for part in parts)
    for k, unit in form.items():
        x.setdefault(k, re * real(unit) + im * imaginary(unit))
    return bool(sum((unit * x[k] for k, unit in form.items()), fmpq(0)) == re + I * im)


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
