from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.sparse
import sympy
from flint import fmpq, fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from verify import BadInput
from verify.formats.arrays import exact_matrix
from verify.formats.symmetry import symmetric_part

FINITE = st.floats(allow_nan=False, allow_infinity=False)


@settings(max_examples=100)
@given(st.lists(FINITE | st.floats(-1e20, 1e20) | st.floats(-2, 2), min_size=1, max_size=5))
def test_a_float_is_exactly_that_float(values):
    found = exact_matrix(np.array(values), "M").entries()
    assert found == [fmpq(*value.as_integer_ratio()) for value in values]


@pytest.mark.parametrize(
    "value",
    [
        *(np.array([[16, 1], [0, 2]], kind) for kind in ("u1", ">i4", "f2", "f4", "g", "D", "G")),
        *(np.array([["16", "1"], ["0", "2.0"]], kind) for kind in "USO"),
        scipy.sparse.csr_matrix([[16, 1], [0, 2]]),
        scipy.sparse.coo_array([[16.0, 1], [0, 2]]),
        sympy.Matrix([[16, 1], [0, sympy.Float(2)]]),
        mpmath.matrix([[16, 1], [0, 2]]),
        (("32/2", Fraction(1)), np.array([Decimal(0), 2])),
    ],
)
def test_every_kind_of_array(value):
    assert exact_matrix(value, "M") == fmpq_mat([[16, 1], [0, 2]])


def test_long_integers_and_decimals_are_not_rounded():
    assert exact_matrix(np.array([2**64 - 1], "u8"), "M")[0, 0] == 2**64 - 1
    assert exact_matrix([["0.1", 0.1]], "M").entries() == [
        fmpq(1, 10),
        fmpq(*(0.1).as_integer_ratio()),
    ]


def test_a_flat_vector_takes_the_shape_that_fits_and_a_row_does_not():
    assert exact_matrix([1, 2], "M", 2) == fmpq_mat([[1], [2]])
    assert exact_matrix([1, 2], "M", 1) == exact_matrix([1, 2], "M") == fmpq_mat([[1, 2]])
    with pytest.raises(BadInput, match="is 1 x 2, and must be 2 x m"):
        exact_matrix([[1, 2]], "M", 2)
    with pytest.raises(BadInput, match="row by row"):
        exact_matrix([1, 2, 3, 4], "M", 2, 2)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (np.array([[1, np.nan]]), "row 1, column 2 is nan"),
        (np.array([[1], [2j]]), "row 2, column 1 is complex"),
        ([[1, 2], [3]], "ragged: row 2"),
        ([[1, 2], 3], "row 2 is not a list"),
        ([[[1]]], "two dimensions"),
        (np.zeros((2, 2, 2)), "two dimensions"),
        ([], "empty"),
        ([[None]], "missing"),
        ([[True]], "real number"),
        ([[sympy.sqrt(2)]], "real number"),
        ([[mpmath.inf]], "finite"),
        ([["1e999999999"]], "exponent"),
        (np.ma.masked_equal([1, 2], 2), "masked"),
        (np.array(["2020"], "M8[Y]"), "not real numbers"),
        (scipy.sparse.coo_array((10**9, 10**9)), "limit of 2500"),
    ],
)
def test_what_is_no_real_matrix_is_refused(value, message):
    with pytest.raises(BadInput, match=message):
        exact_matrix(value, "M")


def test_only_rounding_is_symmetrised():
    exact = exact_matrix([[1, 2], [2, 1]], "M")
    assert symmetric_part(exact, "M") == (exact, [])
    rounded = exact_matrix([[1, 1e-17], [-1e-17, 1]], "M")
    M, notes = symmetric_part(rounded, "M")
    assert M.entries() == [1, 0, 0, 1] and "rounding level" in notes[0]
    for rows in ([[1, 1e-9], [0, 1]], [[1e20, 0, 0], [0, 1, 2], [0, 3, 1]]):
        with pytest.raises(BadInput, match=r"not symmetric: row ., column . is"):
            symmetric_part(exact_matrix(rows, "M"), "M")
