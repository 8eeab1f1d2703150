"""Matrices of a few hundred bits whose products go through BLAS, several times quicker than balls.

An entry is a sum of digits, each an integer held in a double, and so short that no product of two
matrices of digits is rounded. The bits count from the largest entry. Nothing here is enclosed.
"""

from dataclasses import dataclass

import numpy as np
from flint import arb_mat, fmpq_mat

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.search.convert import Floats, integers_json, to_floats
from verify.search.matrices.riccati.floats import finite

_DIGIT = 20


@dataclass(frozen=True)
class Wide:
    """The sum of digits[k] 2^(20 (top - k)). As in flint, * is the matrix product."""

    digits: Floats
    top: int

    @classmethod
    def of(cls, M: Floats | fmpq_mat | arb_mat, bits: int) -> "Wide":
        """With at least `bits`. The terms of a sum or a product must have as many."""
        count = bits // _DIGIT + 2
        if isinstance(M, np.ndarray):
            return _split(M, count)
        with working_precision(count * _DIGIT):
            rest = arb_mat(M)
            total = _split(head := to_floats(rest), count)
            for _ in range(bits // 53):
                rest -= arb_mat(head.tolist())
                if not (head := to_floats(rest)).any():
                    break
                total = total.plus(head)
        return total

    def plus(self, M: Floats) -> "Wide":
        return self + _split(M, len(self.digits))

    def floats(self) -> Floats:
        total = np.zeros(self.digits.shape[1:])
        for digit in self.digits[::-1]:
            total = total / 2.0**_DIGIT + digit
        return finite(np.ldexp(total, _DIGIT * self.top))

    def to_json(self, bits: int) -> Json:
        """A witness matrix, cut to `bits` of the largest entry. Symmetry is kept."""
        exponent = int(np.frexp(np.abs(self.floats()).max())[1]) - bits
        whole = np.zeros(self.digits.shape[1:], dtype=object)
        for start in range(0, len(self.digits), 3):
            # Three digits fit a word, and Python's own integers are slow.
            group = self.digits[start : start + 3].astype(np.int64)
            word = sum(digit << _DIGIT * k for k, digit in enumerate(group[::-1]))
            whole = (whole << _DIGIT * len(group)) + word
        lowest = _DIGIT * (self.top + 1 - len(self.digits))
        cut = max(exponent - lowest, 1)
        return integers_json((whole + (1 << cut - 1)) >> cut, lowest + cut)

    def transpose(self) -> "Wide":
        return Wide(self.digits.transpose(0, 2, 1), self.top)

    def __add__(self, other: "Wide") -> "Wide":
        if not (self.digits.any() and other.digits.any()):
            return self if self.digits.any() else other
        top, total = max(self.top, other.top), np.zeros(self.digits.shape)
        for term in (self, other):
            lower = total[top - term.top :]
            lower += term.digits[: len(lower)]
        return _carried(total, top)

    def __sub__(self, other: "Wide") -> "Wide":
        return self + Wide(-other.digits, other.top)

    def __truediv__(self, divisor: int) -> "Wide":
        """By a power of two, up to 2^10."""
        return _carried(self.digits * (2**_DIGIT // divisor), self.top - 1)

    def __mul__(self, other: "Wide") -> "Wide":
        total = np.zeros((len(self.digits), self.digits.shape[1], other.digits.shape[2]))
        rights = [(j, digit) for j, digit in enumerate(other.digits) if digit.any()]
        for i, left in enumerate(self.digits):
            for j, right in rights if left.any() else ():
                if i + j < len(total):
                    total[i + j] += left @ right
        return _carried(total, self.top + other.top)

    def solve(self, right: "Wide") -> "Wide":
        inverse = np.linalg.inv(self.floats())
        x = _split(inverse @ right.floats(), len(self.digits))
        # A round gains about 40 bits, unless the matrix is ill-conditioned.
        for _ in range(len(self.digits) // 2 - 2):
            x = x.plus(inverse @ (right - self * x).floats())
        return x


def _split(M: Floats, count: int) -> Wide:
    top = int(np.frexp(np.abs(finite(M)).max())[1]) // _DIGIT
    rest, digits = np.ldexp(M, -_DIGIT * top), np.empty((count, *M.shape))
    for digit in digits:
        np.rint(rest, out=digit)
        rest = (rest - digit) * 2.0**_DIGIT
    return Wide(digits, top)


def _carried(sums: Floats, top: int) -> Wide:
    """The same value in short digits, of which the first is not zero."""
    digits = np.concatenate([np.zeros((2, *sums.shape[1:])), sums])
    for k in range(len(digits) - 1, 0, -1):
        carry = np.rint(digits[k] / 2.0**_DIGIT)
        digits[k] -= carry * 2.0**_DIGIT
        digits[k - 1] += carry
    first = next((k for k, digit in enumerate(digits) if digit.any()), 2)
    kept = np.zeros(sums.shape)
    kept[: len(digits) - first] = digits[first : first + len(sums)]
    return Wide(kept, top + 2 - first)
