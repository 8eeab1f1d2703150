"""A matrix from the entries that a file lists by their places. Decimals stay exact."""

from collections.abc import Iterable

from flint import fmpq, fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.numbers import parse_number, quoted
from verify.formats.arrays import MOST_BITS

_FORTRAN = str.maketrans("dD", "ee")


def whole_number(text: str, where: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise BadInput(f"{where}: {quoted(text)} stands where a size or an index should")
    return int(text)


def placed(
    shape: tuple[int, ...], entries: Iterable[tuple[int, int, str]], where: str, *, mirror: int = 0
) -> fmpq_mat:
    """Places count from 1. With `mirror` 1 or -1, each entry gives that of the transpose too."""
    rows, columns = shape
    matrix, seen, bits = fmpq_mat(rows, columns), bytearray(rows * columns), 0
    for i, j, text in entries:
        place = f"{where}, row {i}, column {j}"
        if not (1 <= i <= rows and 1 <= j <= columns):
            raise BadInput(f"{place} lies outside the {rows} x {columns} matrix: count from 1")
        if seen[(i - 1) * columns + j - 1]:
            raise BadInput(f"{place} is given twice: give each entry once")
        value = fortran_number(text, place)
        if (bits := bits + value.height_bits()) > MOST_BITS:
            raise BadInput(f"{where} is past the limit of {MOST_BITS >> 23} MiB of exact digits")
        if mirror == -1 and i == j and value:
            raise BadInput(f"{place} is not zero, and the matrix is declared skew-symmetric")
        if mirror:
            matrix[j - 1, i - 1], seen[(j - 1) * columns + i - 1] = mirror * value, 1
        matrix[i - 1, j - 1], seen[(i - 1) * columns + j - 1] = value, 1
    return matrix


def counted(words: list[str], count: int, where: str) -> list[str]:
    if len(words) != count:
        raise BadInput(
            f"{where} is damaged or cut off: its header announces {count} numbers, and "
            f"{len(words)} follow"
        )
    return words


def triplets(words: list[str], where: str) -> Iterable[tuple[int, int, str]]:
    for i, j, value in zip(words[::3], words[1::3], words[2::3], strict=True):
        yield whole_number(i, where), whole_number(j, where), value


def fortran_number(text: str, where: str) -> fmpq:
    """The exponent may be marked by a D."""
    return parse_number(text if text[0].isalpha() else text.translate(_FORTRAN), where)
