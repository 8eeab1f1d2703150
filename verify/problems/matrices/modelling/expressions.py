"""A cvxpy expression as an array of exact affine forms: unknown 0 is the constant 1."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import cvxpy as cp
import numpy as np
from flint import fmpq
from numpy.typing import NDArray
from scipy import sparse

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.lmi import MAX_COEFFICIENTS
from verify.problems.matrices.modelling import scalars
from verify.problems.matrices.modelling.constants import ExactConstant, rounded_floats
from verify.problems.matrices.modelling.convex import Epigraphs
from verify.problems.matrices.modelling.data import PARAMETER, Source
from verify.problems.matrices.modelling.forms import Forms, irrational, is_complex, mapped, zeros
from verify.search.matrices.lmi.linear import Form, combination

# These only move entries about, or repeat them, so cvxpy's own rule can be run on positions.
_MOVES = {
    *("index", "special_index", "transpose", "reshape", "Promote", "broadcast_to"),
    *("Hstack", "Vstack", "Concatenate", "diag_vec", "diag_mat", "upper_tri"),
    *(f"{sign}_wrap" for sign in ("nonneg", "nonpos", "psd", "nsd")),
    *(f"{shape}_wrap" for shape in ("symmetric", "hermitian", "skew_symmetric")),
}
_MOST_POWER = 64
_POWERS = ("power", "Power", "PowerApprox")
# What a user types, where cvxpy's class has another name.
_TYPED = {
    **{"Pnorm": "norm", "normNuc": 'norm(..., "nuc")', "norm1": "norm", "norm_inf": "norm"},
    **{"QuadForm": "quad_form", "quad_over_lin": "sum_squares", "MatrixFrac": "matrix_frac"},
    **{"Power": "power", "GeoMean": "geo_mean", "MulExpression": "@"},
}


class UnsupportedAtom(BadInput):
    """The expression is no LMI, though it may be a sound objective."""


def constant(value: Any, name: str) -> Forms:
    """Each float is exactly itself."""
    numbers = np.asarray(value.toarray() if sparse.issparse(value) else value)
    if numbers.dtype.kind not in "biufc":
        raise BadInput(f"{name} is not a number: pass sympy's numbers through verify.exact")
    if not np.isfinite(numbers).all():
        raise BadInput(f"{name} holds nan or inf")
    forms, places = zeros((numbers.size,)), np.flatnonzero(numbers)
    distinct, which = np.unique(numbers.ravel()[places], return_inverse=True)
    exact = [{0: _exact(number)} for number in distinct.tolist()]
    forms[places] = np.array(exact, dtype=object)[which]
    return forms.reshape(numbers.shape)


def _exact(number: Any) -> scalars.Exact:
    if isinstance(number, complex):
        return _exact(number.real) + scalars.I * _exact(number.imag)
    return fmpq(*number.as_integer_ratio())


def typed(node: Any) -> str:
    name = type(node).__name__.removesuffix("Approx")
    return _TYPED.get(name, name)


def described(item: Any) -> str:
    """Short, whatever the size of the constants inside."""
    written = " ".join(str(item).split()).replace("Approx(", "(")
    for name, own in _TYPED.items():
        written = written.replace(f"{name}(", f"{own.split('(')[0]}(")
    return quoted(written)


class Evaluator:
    def __init__(self, variables: dict[int, Forms], epigraphs: Epigraphs) -> None:
        self._variables, self._epigraphs = variables, epigraphs
        self.sources: set[Source] = set()
        # Even those that cancel, since each must be defined.
        self.atoms: set[Any] = set()
        # Some of the floats met so far that seem to be roundings of other numbers.
        self.rounded: list[float] = []
        # By identity. The expression is kept, so that its identity cannot be used again.
        self._known: dict[int, tuple[Any, Forms]] = {}

    def __call__(self, expression: Any) -> Forms:
        # No recursion: a model built in a loop can be thousands of levels deep.
        pending = [expression]
        while pending:
            node = pending[-1]
            if missing := [arg for arg in node.args if id(arg) not in self._known]:
                pending += missing
            elif id(pending.pop()) not in self._known:
                self._known[id(node)] = (node, self._evaluated(node))
        return self._known[id(expression)][1]

    def _evaluated(self, node: Any) -> Forms:
        if node.size > MAX_COEFFICIENTS:
            raise BadInput(f"an expression has {node.size} entries, which is past the limit")
        if isinstance(node, cp.Variable):
            return self._variables[node.id]
        if isinstance(node, ExactConstant):
            self._take_in(node)
            forms = [{0: entry} if entry else {} for entry in node.entries]
            return np.array(forms, dtype=object).reshape(node.shape)
        if isinstance(node, cp.Parameter):
            return self._floats(_parameter_value(node), f"the parameter {node.name()}")
        if isinstance(node, cp.Constant):
            return self._floats(node.value, "a constant")
        name, args = type(node).__name__, [self._known[id(arg)][1] for arg in node.args]
        if not type(node).__module__.startswith("cvxpy."):
            raise _unsupported(node)
        if name in _POWERS:
            args = [args[0], self(cp.Expression.cast_to_const(node.p))]
        is_square = name in _POWERS and args[1].item() == {0: 2} and not _is_constant(args[0])
        if is_square or name not in _MOVES | _RULES.keys():
            return self._convex(node, args)
        result = (_moved if name in _MOVES else _RULES[name])(node, args)
        if result.squeeze().shape != tuple(length for length in node.shape if length != 1):
            raise _unsupported(node)
        _require_few(sum(map(len, result.flat)))
        if name in (*_POWERS, "DivExpression"):
            self.atoms |= scalars.atoms_of(irrational(result))
        return result.reshape(node.shape)

    def _take_in(self, node: ExactConstant) -> None:
        if node.parameter not in (None, PARAMETER.get()):
            raise BadInput("a constant that was made for one verify.lmi_range is used outside it")
        self.rounded += rounded_floats(node.given_floats)
        self.sources.update(node.sources)
        self.atoms |= scalars.atoms_of(node.entries)

    def _convex(self, node: Any, args: list[Forms]) -> Forms:
        is_complex_square = type(node).__name__ in _POWERS and is_complex(args[0])
        if is_complex_square or node.is_constant():
            raise _unsupported(node)
        forms = self._epigraphs.of(node, args, typed(node), described(node))
        if forms is None or forms.size != node.size:
            raise _unsupported(node)
        return forms.reshape(node.shape)

    def _floats(self, value: Any, name: str) -> Forms:
        forms = constant(value, name)
        self.rounded += rounded_floats(value.tocoo().data if sparse.issparse(value) else value)
        return forms


def _parameter_value(parameter: Any) -> Any:
    value = parameter.value_sparse if parameter.attributes["sparsity"] else parameter.value
    if value is None:
        raise BadInput(f"the parameter {parameter.name()} has no value")
    return value


def _unsupported(node: Any) -> BadInput:
    advice = "write it as an LMI"
    if node.is_constant():
        advice = "compute it first, with sympy, and pass the number through verify.exact"
    return UnsupportedAtom(
        f"the atom {typed(node)} in {described(node)} is not among those that are evaluated "
        f"exactly; {advice}"
    )


def _moved(node: Any, args: list[Forms]) -> Forms:
    """Position 0 is a zero, as off the diagonal that `diag` makes."""
    source = np.concatenate([zeros((1,)), *(arg.ravel() for arg in args)])
    starts = np.cumsum([1] + [arg.size for arg in args])
    positions = [
        np.arange(start, start + arg.size, dtype=float).reshape(arg.shape)
        for start, arg in zip(starts, args, strict=False)
    ]
    moved = node.numeric(positions)
    moved = np.asarray(moved.toarray() if sparse.issparse(moved) else moved)
    return source[moved.astype(int).ravel()].reshape(moved.shape)


def _nonzero(forms: Forms) -> Iterator[tuple[int, Form]]:
    places = np.flatnonzero(forms)
    return zip(places.tolist(), forms.ravel()[places].tolist(), strict=True)


def _summed(shape: tuple[int, ...], parts: Iterable[tuple[int, fmpq | int, Form]]) -> Forms:
    """From (flat position, factor, form)."""
    gathered = defaultdict(list)
    for count, (place, factor, form) in enumerate(parts):
        gathered[place].append((factor, form))
        if not count % 2**16:
            _require_few(count)
    forms, held = zeros((math.prod(shape),)), 0
    for place, scaled in gathered.items():
        forms[place] = combination(scaled)
        _require_few(held := held + len(forms[place]))
    return forms.reshape(shape)


def _require_few(coefficients: int) -> None:
    if coefficients > MAX_COEFFICIENTS:
        raise BadInput(f"an expression is past the limit of {MAX_COEFFICIENTS} coefficients")


def _is_constant(forms: Forms) -> bool:
    return set().union(*forms.flat) <= {0}


def _factors(node: Any, left: Form, right: Form) -> tuple[fmpq, Form]:
    if len(left) == 1 and 0 in left:
        return left[0], right
    if len(right) == 1 and 0 in right:
        return right[0], left
    raise _not_affine(node)


def _not_affine(node: Any) -> BadInput:
    return UnsupportedAtom(f"{described(node)} is a product of variables, so it is not affine")


def _add(node: Any, args: list[Forms]) -> Forms:
    gathered = defaultdict(list)
    for arg in args:
        for place, form in _nonzero(np.broadcast_to(arg, node.shape)):
            gathered[place].append(form)
    total = zeros((node.size,))
    for place, forms in gathered.items():
        merged = (
            {k: value for form in forms for k, value in form.items()} if forms[1:] else forms[0]
        )
        apart = len(merged) == sum(map(len, forms))
        total[place] = merged if apart else combination((1, form) for form in forms)
    return total.reshape(node.shape)


def _negate(node: Any, args: list[Forms]) -> Forms:
    return _summed(node.shape, ((place, -1, form) for place, form in _nonzero(args[0])))


def _multiply(node: Any, args: list[Forms]) -> Forms:
    left, right = (arg.ravel() for arg in np.broadcast_arrays(*args))
    places = np.flatnonzero(left.astype(bool) & right.astype(bool))
    forms = zeros((left.size,))
    pairs = (_factors(node, a, b) for a, b in zip(left[places], right[places], strict=True))
    forms[places] = [{k: factor * v for k, v in form.items()} for factor, form in pairs]
    return forms.reshape(np.broadcast_shapes(*(arg.shape for arg in args)))


def _divide(node: Any, args: list[Forms]) -> Forms:
    return _multiply(node, [args[0], _raised(node, args[1], -1)])


def _power(node: Any, args: list[Forms]) -> Forms:
    exponent = args[1].item().get(0, fmpq(0))
    if exponent == 1:
        return args[0]
    whole = isinstance(exponent, fmpq) and exponent.q == 1 and abs(exponent) <= _MOST_POWER
    if not whole or not _is_constant(args[0]):
        raise _unsupported(node)
    # cvxpy extends only the even powers to negative numbers.
    signed = (isinstance(form[0], fmpq) and form[0] < 0 for _, form in _nonzero(args[0]))
    if (exponent < 0 or exponent.p % 2) and any(signed):
        raise _unsupported(node)
    return _raised(node, args[0], int(exponent.p))


def _raised(node: Any, base: Forms, exponent: int) -> Forms:
    if not _is_constant(base):
        raise BadInput(f"{described(node)} divides by a variable, so it is not affine")
    if exponent < 0 and not base.astype(bool).all():
        raise BadInput(f"{described(node)} divides by zero")
    powers = (form.get(0, fmpq(0)) ** exponent for form in base.ravel())
    return _summed(base.shape, ((place, value, {0: fmpq(1)}) for place, value in enumerate(powers)))


def _matmul(node: Any, args: list[Forms]) -> Forms:
    if min(arg.ndim for arg in args) == 0:
        return _multiply(node, args)
    if max(arg.ndim for arg in args) > 2:
        raise _unsupported(node)
    left, right = args[0].reshape(-1, args[0].shape[-1]), args[1].reshape(len(args[1]), -1)
    shape = args[0].shape[:-1] + args[1].shape[1:]
    if _is_constant(left):
        return _constant_times(left, right).reshape(shape)
    if _is_constant(right):
        return _constant_times(right.T, left.T).T.reshape(shape)
    raise _not_affine(node)


def _constant_times(A: Forms, X: Forms) -> Forms:
    product, columns = zeros((len(A), X.shape[1])), X.T.tolist()
    for i, row in enumerate(A.tolist()):
        if factors := [(inner, form[0]) for inner, form in enumerate(row) if form]:
            for j, forms in enumerate(columns):
                product[i, j] = combination([(a, forms[inner]) for inner, a in factors])
    return product


def _kron(node: Any, args: list[Forms]) -> Forms:
    left, right = args
    spread = [np.kron(_positions(left), np.ones(right.shape, int))]
    spread.append(np.kron(np.ones(left.shape, int), _positions(right)))
    return _multiply(node, [arg.ravel()[at] for arg, at in zip(args, spread, strict=True)])


def _positions(forms: Forms) -> NDArray[np.int_]:
    return np.arange(forms.size).reshape(forms.shape)


def _sum_over(forms: Forms, axis: Any, shape: tuple[int, ...]) -> Forms:
    kept = np.sum(_positions(forms), axis=axis, keepdims=True)
    targets = np.broadcast_to(_positions(kept), forms.shape).ravel().tolist()
    return _summed(shape, ((targets[place], 1, form) for place, form in _nonzero(forms)))


def _sum(node: Any, args: list[Forms]) -> Forms:
    return _sum_over(args[0], node.axis, node.shape)


def _trace(node: Any, args: list[Forms]) -> Forms:
    return _sum_over(np.diagonal(args[0], axis1=-2, axis2=-1), -1, node.shape)


def _cumsum(node: Any, args: list[Forms]) -> Forms:
    add = np.frompyfunc(lambda a, b: combination([(1, a), (1, b)]), 2, 1)
    flat = node.axis is None or not args[0].ndim
    return add.accumulate(args[0].ravel() if flat else args[0], axis=0 if flat else node.axis)


_RULES: dict[str, Callable[[Any, list[Forms]], Forms]] = {
    "AddExpression": _add,
    "NegExpression": _negate,
    "multiply": _multiply,
    "DivExpression": _divide,
    "MulExpression": _matmul,
    "kron": _kron,
    "Sum": _sum,
    "trace": _trace,
    "Trace": _trace,
    "cumsum": _cumsum,
    **dict.fromkeys(_POWERS, _power),
    "conj": lambda _, args: mapped(scalars.conjugate, args[0]),
    "real": lambda _, args: mapped(scalars.real, args[0]),
    "imag": lambda _, args: mapped(scalars.imaginary, args[0]),
}
