"""The cvxpy atoms that are LMIs in disguise.

Each becomes a new unknown t, with the LMI that says f <= t. That is the same problem as long as a
smaller t never hurts, which the model checks on the exact coefficients.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq

from verify.problems.matrices.modelling.forms import Forms, mapped, zeros
from verify.problems.matrices.modelling.scalars import conjugate, imaginary
from verify.search.matrices.lmi.linear import Form, combination

_ONE: Form = {0: fmpq(1)}
_SIZES = ("abs", "Pnorm", "norm1", "norm_inf", "sigma_max", "quad_over_lin")


@dataclass(frozen=True)
class Condition:
    """Each entry of a vector is >= 0; or a matrix is semidefinite."""

    forms: Forms
    name: str
    strict: bool
    # The bound that it defines, if any.
    own: int


class Epigraphs:
    """`bounds` names the atom of each unknown that stands for an upper bound."""

    def __init__(self, new_unknown: Callable[[str], int], definite_rows: Callable) -> None:
        self._new_unknown, self._definite_rows = new_unknown, definite_rows
        self.bounds: dict[int, str] = {}
        # Those of the bounds whose atoms are never negative.
        self._sizes: set[int] = set()
        self.conditions: list[Condition] = []
        self._name = self._stem = ""

    def of(self, node: Any, args: list[Forms], stem: str, name: str) -> Forms | None:
        """None if the atom is not one of these."""
        self._stem, self._name = stem, name
        kind = type(node).__name__.removesuffix("Approx")
        forms = self._of(kind, node, args)
        if forms is not None and kind in _SIZES:
            self._sizes.update(k for form in forms.flat for k in form)
        return forms

    def _of(self, kind: str, node: Any, args: list[Forms]) -> Forms | None:
        x = args[0]
        if kind == "Pnorm":
            kind = "norm2" if node.original_p == 2 else ""
        by_group = {
            "max": self._largest,
            "min": lambda x: _negated(self._largest(_negative(x))),
            "norm1": lambda x: combination((1, self._abs(form)) for form in x),
            "norm_inf": lambda x: self._largest([self._abs(form) for form in x]),
            "norm2": lambda x: self._sigma_max(x[:, None]),
            "quad_over_lin": lambda x: self._squares(x, args[1].item()),
        }
        if kind in by_group:
            return _array([by_group[kind](group) for group in _groups(x, node)])
        if kind in ("maximum", "minimum"):
            groups = zip(*(np.broadcast_to(arg, node.shape).flat for arg in args), strict=True)
            return _array([by_group[kind[:3]](_array(list(group))) for group in groups])
        if kind == "abs":
            return _array([self._abs(form) for form in x.flat])
        if kind.lower() == "power":
            return _array([self._squares(_array([form]), _ONE) for form in x.flat])
        if kind == "QuadForm":
            return _array([self._quad_form(x.ravel(), args[1])])
        if kind == "MatrixFrac" and x.size == len(args[1]):
            self._require(args[1], strict=True)
            return _array([self._over(x.ravel(), args[1])])
        if kind in ("lambda_max", "sigma_max") and x.ndim == 2:
            return _array([self._lambda_max(x) if kind == "lambda_max" else self._sigma_max(x)])
        return None

    def _bound(self) -> Form:
        k = self._new_unknown(self._stem)
        self.bounds[k] = self._name
        return {k: fmpq(1)}

    def _require(self, forms: Forms, *, strict: bool = False) -> None:
        self.conditions.append(
            Condition(forms, self._name, strict, 0 if strict else max(self.bounds))
        )

    def _largest(self, forms: Any) -> Form:
        t = self._bound()
        self._require(_array([combination([(1, t), (-1, form)]) for form in forms]))
        return t

    def _abs(self, form: Form) -> Form:
        if any(map(imaginary, form.values())):
            return self._sigma_max(_array([form])[:, None])
        return self._largest([form, _negated(form)])

    def _lambda_max(self, M: Forms) -> Form:
        t, shifted = self._bound(), _negative(M)
        for i in range(len(M)):
            shifted[i, i] = shifted[i, i] | t
        self._require(shifted)
        return t

    def _sigma_max(self, M: Forms) -> Form:
        t, (rows, columns) = self._bound(), M.shape
        adjoint = mapped(conjugate, M).T
        self._require(np.block([[_diagonal(t, rows), M], [adjoint, _diagonal(t, columns)]]))
        return t

    def _squares(self, x: Forms, divisor: Form) -> Form:
        if divisor != _ONE:
            self._require(_array([divisor]), strict=True)
        return self._over(_array(list(map(self._freed, x))), _diagonal(divisor, len(x)))

    def _freed(self, form: Form) -> Form:
        """For an f >= 0 such as a norm, f^2 is the least u^2 with u >= f."""
        positive = all(isinstance(value, fmpq) and value > 0 for value in form.values())
        if not (positive and form.keys() - {0} and form.keys() - {0} <= self._sizes):
            return form
        u = {self._new_unknown(self._stem): fmpq(1)}
        self._require(_array([combination([(1, u), (-1, form)])]))
        return u

    def _over(self, x: Forms, P: Forms) -> Form:
        """x* P^-1 x, for P > 0."""
        t = self._bound()
        self._require(np.block([[_diagonal(t, 1), mapped(conjugate, x)[None]], [x[:, None], P]]))
        return t

    def _quad_form(self, x: Forms, P: Forms) -> Form:
        """x*Px = y* P[J,J]^-1 y with y = P[J,:] x, if the rows J span a semidefinite P."""
        sign, rows = self._definite_rows(P, self._name)
        if not rows:
            return {}
        P = P if sign > 0 else _negative(P)
        pairs = (zip(P[i], x, strict=True) for i in rows)
        y = _array([combination((p[0], form) for p, form in row if p) for row in pairs])
        return combination([(sign, self._over(y, P[np.ix_(rows, rows)]))])


def _groups(x: Forms, node: Any) -> Forms:
    """A row for each entry of the result, with the entries from which it is made."""
    if getattr(node, "axis", None) is None:
        return x.reshape(1, -1)
    axes = np.atleast_1d(node.axis).tolist()
    return np.moveaxis(x, axes, range(-len(axes), 0)).reshape(node.size, -1)


def _array(forms: list[Form]) -> Forms:
    return np.array(forms, dtype=object)


def _diagonal(form: Form, order: int) -> Forms:
    M = zeros((order, order))
    M[range(order), range(order)] = form
    return M


def _negated(form: Form) -> Form:
    return combination([(-1, form)])


def _negative(forms: Forms) -> Forms:
    return mapped(lambda value: value * -1, forms)
