"""Input that could be taken for a statement that is not the user's."""

import pytest
import sympy as sp
from sympy.utilities.lambdify import implemented_function

import verify
from verify.checker.errors import BadInput

x = sp.Symbol("x", real=True)


def test_an_unknown_function_with_a_known_name_is_shown_as_unknown():
    result = verify.identity(sp.Function("sin")(x), sp.sin(x))
    assert result.verdict == "refuted"
    assert result.statement.endswith("`sin`(x) = sin(x)")


def test_functions_that_do_not_commute_are_not_commuted():
    f, g = (sp.Function(name, commutative=False) for name in "fg")
    with pytest.raises(BadInput):
        verify.identity(f(x) * g(x), g(x) * f(x))


def test_a_function_that_is_given_by_code_is_not_an_unknown_one():
    double = implemented_function("double", lambda value: 2 * value)
    assert verify.identity(double(x), 2 * x).verdict == "undecided"


def test_an_assumption_that_sympy_does_not_know_is_not_taken_as_met():
    small = sp.Symbol("small", tiny=True)
    with pytest.raises(BadInput, match="assumptions"):
        verify.enclose(small + 1, {small: 2})
