"""Mappings, and the system objects of python-control and scipy.signal, as named values."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from flint import fmpq, fmpq_poly

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_NESTING
from verify.formats.exact import exact_number
from verify.formats.variables import TOO_DEEP, Names, Variable, loaded, refused

_USUAL = ("A", "B", "C", "D", "E", "num", "den", "dt", "Ts")
# The names and counts of signals, and python-control's second copies of num and den.
_BOOKKEEPING = re.compile(r".*_(index|labels|array|list|format)|n?(inputs|outputs|states)|name")


def is_system(value: Any) -> bool:
    forms = (("A", "B"), ("num", "den"), ("zeros", "poles", "gain"))
    # A DataFrame's columns are attributes, and may be called A and B.
    if hasattr(value, "to_numpy"):
        return False
    return any(all(hasattr(value, name) for name in form) for form in forms)


def tree_variables(content: Any, path: Names = ()) -> Iterator[Variable]:
    """The values of nested JSON objects, TOML tables, mappings, structs or systems."""
    if len(path) > MAX_NESTING:
        raise BadInput(f"the mapping {TOO_DEEP}")
    for name, value in _fields(content).items():
        here = (*path, str(name).strip())
        if _has_fields(value):
            yield refused(here, "is an object, not a matrix: write a list of rows")
            yield from tree_variables(value, here)
        # scipy's loadmat adds __header__ and the like.
        elif not here[-1].startswith("__"):
            first = value
            while isinstance(first, list) and first:
                first = first[0]
            yield loaded(here, value, numeric=not isinstance(first, dict), empty=_is_empty(value))


def _fields(content: Any) -> Mapping[Any, Any]:
    if isinstance(content, Mapping):
        return content
    if hasattr(content, "_asdict"):
        return content._asdict()
    if isinstance(content, np.ndarray):
        return {name: content[name].item() for name in content.dtype.names or ()}
    return _system_fields(content)


def _is_empty(value: Any) -> bool:
    while isinstance(value, list | tuple) and len(value) == 1 and isinstance(value[0], list):
        value = value[0]
    if isinstance(value, list | tuple):
        return not value
    return value is None or 0 in getattr(value, "shape", ())


def _has_fields(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return bool(value.dtype.names) and value.size == 1
    return isinstance(value, Mapping) or is_system(value)


def _system_fields(system: Any) -> dict[str, Any]:
    """What the object itself holds, and what its class gives of a system's usual attributes."""
    held = [*getattr(system, "__dict__", ()), *getattr(system, "__slots__", ())]
    declared = [name for name in dir(type(system)) if "delay" in name.lower()]
    fields: dict[str, Any] = {}
    for name in (*_USUAL, *declared, *(name.lstrip("_") for name in held)):
        value = getattr(system, name, None)
        is_unset = value is None or (isinstance(value, Mapping) and not value)
        if not (is_unset or callable(value) or _BOOKKEEPING.fullmatch(name)):
            fields[name] = value
    if fields.keys() >= {"zeros", "poles", "gain"} and "num" not in fields:
        gain = exact_number(fields.pop("gain"), "the gain")
        fields["num"] = [gain * entry for entry in _with_roots(fields.pop("zeros"))]
        fields["den"] = _with_roots(fields.pop("poles"))
    elif "num" in fields and hasattr(system, "ninputs"):
        # python-control keeps a polynomial for each output and each input.
        for name in ("num", "den"):
            polynomials = [polynomial for row in fields[name] for polynomial in row]
            if len(polynomials) > 1:
                raise BadInput(
                    "the transfer function has several inputs or outputs: a controller "
                    "must map y to u, and a Riccati equation needs a state-space system"
                )
            fields[name] = polynomials[0]
    return fields


def _with_roots(roots: Any) -> list[fmpq]:
    """The monic polynomial, highest power first. scipy would multiply it out in floats."""
    values = [complex(root) for root in np.ravel(roots)]
    if Counter(values) != Counter(root.conjugate() for root in values):
        raise BadInput("the zeros and poles must be real, or come in exactly conjugate pairs")
    polynomial = fmpq_poly([1])
    for root in values:
        real, imaginary = (exact_number(part, "a zero or pole") for part in (root.real, root.imag))
        if imaginary == 0:
            polynomial *= fmpq_poly([-real, 1])
        elif imaginary > 0:
            polynomial *= fmpq_poly([real**2 + imaginary**2, -2 * real, 1])
    return polynomial.coeffs()[::-1]
