"""Arrays of exact affine forms. Unknown 0 is the constant 1."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.problems.matrices.modelling.scalars import Exact, Scalar, imaginary, real

# An array of objects, each a Form.
Forms = NDArray[Any]


def zeros(shape: tuple[int, ...]) -> Forms:
    return np.full(shape, {}, dtype=object)


def mapped(function: Callable[[Exact], Exact], forms: Forms) -> Forms:
    """The function applied to each coefficient."""
    images = [{k: new for k, old in form.items() if (new := function(old))} for form in forms.flat]
    return np.array(images, dtype=object).reshape(forms.shape)


def irrational(forms: Forms) -> Iterator[Scalar]:
    return (value for form in forms.flat for value in form.values() if type(value) is Scalar)


def is_complex(forms: Forms) -> bool:
    return any(map(imaginary, irrational(forms)))


def as_real_matrix(M: Forms) -> Forms:
    """Symmetric and semidefinite exactly when M is Hermitian and semidefinite."""
    if not is_complex(M):
        return M
    re, im = mapped(real, M), mapped(imaginary, M)
    return np.block([[re, mapped(lambda value: value * -1, im)], [im, re]])
