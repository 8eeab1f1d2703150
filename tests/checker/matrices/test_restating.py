"""A statement is written out up to its limits, and past them is given by its size."""

from flint import fmpq, fmpq_mat

from verify.checker.matrices.lmi_blocks import Block
from verify.checker.matrices.restating import lmi_text, matrices_text, point_text

NAMES = ["", "P[0]", "P[1]", "y"]


def said(*blocks, names=NAMES):
    parts = [
        {"": Block(">", order, [(*t[:3], fmpq(t[3])) for t in terms])} for order, terms in blocks
    ]
    return lmi_text(parts, "minimize", [fmpq(0)] * len(names), names)


def test_the_entries_of_a_block():
    terms = [(0, 0, 0, 1), (1, 0, 0, -1), (2, 0, 1, -2), (3, 0, 1, "1/2"), (0, 0, 1, 0)]
    assert said((2, terms)) == "there are P, y with [1 - P[0], -2 P[1] + 0.5 y + 0; *, 0] > 0"
    assert said((1, []), names=[""]) == "there are no unknowns with 0 > 0"


def test_a_block_that_is_too_long():
    terms = [(0, 0, 0, 1), (1, 0, 0, 1)]
    assert "matrix" not in said((12, terms))
    assert said((13, terms)).endswith("(a 13 x 13 matrix, affine in P) > 0")
    assert "affine in P, y" in said((1, [*terms, (3, 0, 0, 2**200)]))


def test_many_blocks_and_variables():
    assert "further" not in said(*[(1, [])] * 24)
    assert said(*[(1, [])] * 26).endswith("0 > 0 and 2 further blocks")
    names = ["", *(f"x{k}" for k in range(1, 26))]
    assert said((1, []), names=names).startswith("there are x1, ..., x25 with")
    assert "..." not in said((1, []), names=names[:-1])


def test_matrices_and_points_that_are_too_long():
    assert "matrix" not in matrices_text({"A": fmpq_mat(10, 15), "B": fmpq_mat([[2**199]])})
    assert matrices_text({"A": fmpq_mat(1, 151)}) == "A = (a 1 x 151 matrix)"
    assert matrices_text({"A": fmpq_mat([[1, 2**200]])}) == "A = (a 1 x 2 matrix)"
    assert point_text([fmpq(1)] * 151, ["x"] * 151) == "the given point"
