"""Random expressions, held against plain arithmetic that shares no code with the engine."""

from random import Random

import pytest
from flint import fmpq_mat

from verify import Matrix, matrix_identity

SHAPES = {
    "A": ("n", "n"),
    "S": ("n", "n"),
    "x": ("n", 1),
    "y": ("n", 1),
    "c": (1, "n"),
    "t": (1, 1),
}
SIZES = {"n": 3, 1: 1}


class Draws:
    """Each expression comes with its value at one generic point."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.letters = []
        for name, shape in SHAPES.items():
            rows, columns = (SIZES[size] for size in shape)
            entries = [self.random.randint(-999, 999) for _ in range(rows * columns)]
            value = fmpq_mat(rows, columns, entries)
            value = value + value.transpose() if name == "S" else value
            letter = Matrix(name, *shape, symmetric=name == "S", invertible=name == "A")
            self.letters += [(shape, letter, value), (shape[::-1], letter.T, value.transpose())]
            if name == "A":
                self.letters.append((shape, letter.inv(), value.inv()))

    def word(self, rows, columns, length):
        if length == 1:
            return self.random.choice([e[1:] for e in self.letters if e[0] == (rows, columns)])
        inner = self.random.choice(["n", 1])
        (a, u), (b, v) = self.word(rows, inner, 1), self.word(inner, columns, length - 1)
        return a @ b, u * v

    def sum(self, rows, columns):
        (a, u), (b, v) = (self.word(rows, columns, self.random.randint(1, 3)) for _ in range(2))
        return a - 2 * b, u - 2 * v


@pytest.mark.parametrize("shape", [(1, 1), ("n", 1), ("n", "n")])
def test_two_words_are_proved_equal_exactly_when_their_values_are(shape):
    draws, equal = Draws(1), 0
    words = [draws.word(*shape, length) for length in (2, 3, 4) for _ in range(120)]
    # Neighbours in this order tend to share their letters.
    words.sort(key=lambda word: sorted(filter(str.isalpha, str(word[0]))))
    for (a, u), (b, v) in zip(words[::3], words[1::3], strict=True):
        result = matrix_identity(a, b)
        assert result.proved == (u == v), (a, b)
        assert not (result.refuted and u == v)
        equal += u == v
    assert 0 < equal < 120


@pytest.mark.parametrize("seed", range(20))
def test_consequences_of_a_hypothesis_are_never_refuted_nor_their_neighbours_proved(seed):
    draws = Draws(seed)
    rows, columns = (draws.random.choice(["n", 1]) for _ in range(2))
    # M is defined by the hypothesis, which therefore holds at the generic point.
    M, (definition, _), A = (
        Matrix("M", rows, columns),
        draws.sum(rows, columns),
        draws.letters[0][1],
    )
    pad = A if rows == "n" else Matrix.identity(1)
    given = pad @ M == pad @ definition
    (left, _), (right, _), (extra, value) = (
        draws.sum(1, rows),
        draws.sum(columns, 1),
        draws.sum(1, 1),
    )
    lhs, rhs = left @ M @ right, (left @ definition @ right).T
    assert not matrix_identity(lhs, rhs, given=given).refuted
    assert value != fmpq_mat(1, 1)
    assert not matrix_identity(lhs, rhs + extra, given=given).proved
