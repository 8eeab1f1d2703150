import math

import numpy as np
import pytest
import scipy.sparse

import verify
from tests import writers
from verify import BadInput


def optimum(path, **options):
    return float(verify.lmi(path, **options).values["objective"])


@pytest.mark.parametrize(
    ("K", "A", "c", "expected"),
    [
        ({"s": 2}, [1, 0, 0, 1], [2, 1, 1, 2], 1),
        ({"s": 2}, [1, 0, 0, 1], [2, 0, 2, 2], 1),
        ({"l": 2, "q": 0}, [1, -1], [3, 0], 3),
        ({"f": 1, "l": 1}, [-2, 1], [-1, 9], 0.5),
        ({"q": 3}, [0, 1, 0], [5, 0, 3], 4),
        ({"r": 4}, [0, 0, 1, 0], [2, 3, 0, 1], math.sqrt(11)),
        ({"l": 1, "q": 2, "s": [1, 2]}, [1, 0, 1, 1, 0, 1, 1, 0], [9, 8, 0, 7, 2, 0, 0, 2], 2),
    ],
)
def test_each_cone_gives_the_optimum_of_the_dual_form(tmp_path, K, A, c, expected):
    content = {"A": np.array([A], float), "b": 1, "c": c, "K": K}
    assert optimum(writers.as_mat(tmp_path, content), strict=True) == pytest.approx(expected, 1e-6)


def test_yalmips_export_with_more_columns_than_a_matrix_may_have(tmp_path):
    order = 51
    At = scipy.sparse.csc_array(np.eye(order).reshape(-1, 1))
    model = {"At": At, "b": 2.0, "C": 3 * At, "K": {"f": 0, "s": order, "rank": np.zeros((0, 0))}}
    path = writers.as_mat(tmp_path, {"model": model}, do_compression=True)
    found = verify.lmi(path, digits=3)
    assert 6 in found.values["objective"] and "dual form" in found.certificates[0]["notes"][0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"K": 1}, "struct K"),
        ({"K": {"s": 0}}, "no cone"),
        ({"K": {"s": 1.5}}, "whole numbers"),
        ({"K": {"s": 3}}, "must be 1 x 9"),
        ({"K": {"s": 10**6}}, "past the limit"),
        ({"c": [1, 2]}, "vector of length 4"),
        ({"c": [1j, 0, 0, 1]}, "complex"),
        ({"At": np.ones((4, 1))}, "differ"),
    ],
)
def test_what_does_not_fit_is_refused(tmp_path, changes, message):
    content = {"A": np.array([[1.0, 0, 0, 1]]), "b": 1, "c": [2, 1, 1, 2], "K": {"s": 2}}
    with pytest.raises(BadInput, match=message):
        verify.lmi(writers.as_mat(tmp_path, content | changes))
