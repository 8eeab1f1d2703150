"""What the inequalities share: names for long terms, and the signs of squares and of forms."""

from typing import Any

import sympy as sp

from proofs_checks.model.closed_loop import FREE, square
from verify import Matrix, Result, all_of, matrix_inequality


def named(**terms: Matrix) -> tuple[Any, ...]:
    """A letter for each term, and last the hypotheses that define them.

    The checker still sees each term in full, while the search for squares sees only the letters.
    """
    letters = [Matrix(name, *term.shape) for name, term in terms.items()]
    return *letters, [term == letter for term, letter in zip(terms.values(), letters, strict=True)]


def squares_are_not_negative() -> Result:
    """`Loop.dropped_squares`, whatever is squared."""
    return matrix_inequality(FREE.squares_of(Matrix("a", 1), Matrix("b", "N", 1)), ">=", 0)


def form_is_not_positive(matrix: str, vector: str) -> Result:
    M, v = Matrix(matrix, "m"), Matrix(vector, "m", 1)
    return matrix_inequality(v.T @ M @ v, "<=", 0, given=M <= 0)


def between_weights(P_z: Matrix, P_e: Matrix) -> Result:
    """c1 norm <= |z|^2_Pz + |e|^2_Pe + V_infinity <= c2 norm, if c1 and c2 bound the weights."""
    z, e, tail, I, gamma = FREE.z, FREE.e, FREE.z_tail, FREE.I, FREE.gamma
    V, norm = z.T @ P_z @ z + e.T @ P_e @ e + tail / gamma, square(z) + tail + square(e)
    c1, c2 = sp.symbols("c1 c2", real=True)
    least = [c1 * I <= P_z, c1 * I <= P_e, c1 <= 1 / gamma, tail >= 0]
    greatest = [P_z <= c2 * I, P_e <= c2 * I, 1 / gamma <= c2, tail >= 0]
    return all_of(
        [
            matrix_inequality(c1 * norm, "<=", V, given=least),
            matrix_inequality(V, "<=", c2 * norm, given=greatest),
        ]
    )
