"""A linear controller xi' = A xi + B y, u = C xi, held as exact numbers."""

import io
from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from verify.atomic import write_bytes, write_json
from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.formats.controllers import Matrices, realisation, state_space, system_matrices
from verify.search.convert import Floats, exact_json

# Rounding to a double, and then to its shortest decimal, moves a number by less than this share.
ROUNDING = "2.3e-16"


class Controller:
    """The continuous-time controller xi' = A xi + B y, u = C xi, in the plant's own units.

    Text entries are exact decimals, and floats are exactly those floats. `.A`, `.B`, `.C` and every
    export hold the nearest doubles; a proof by `verify.controller` covers those too.
    """

    def __init__(self, A: Any, B: Any, C: Any) -> None:
        self._exact = state_space(A, B, C)

    @classmethod
    def from_transfer_function(cls, numerator: Any, denominator: Any) -> "Controller":
        """u = numerator(s) / denominator(s) y, highest power first. Nothing is cancelled."""
        return cls(*realisation(numerator, denominator))

    @classmethod
    def of(cls, source: "Controller | str | PathLike[str] | Mapping[str, Any] | Any") -> "Controller":
        """From a file, a mapping, a tuple of matrices, or a python-control or scipy system."""
        return source if isinstance(source, Controller) else cls(*system_matrices(source))

    @property
    def order(self) -> int:
        return self._exact[0].nrows()

    @cached_property
    def A(self) -> Floats:
        return _nearest(self._exact[0])

    @cached_property
    def B(self) -> Floats:
        return _nearest(self._exact[1])

    @cached_property
    def C(self) -> Floats:
        return _nearest(self._exact[2])

    def to_json(self) -> dict[str, list[list[float]]]:
        return {"A": self.A.tolist(), "B": self.B.tolist(), "C": self.C.tolist()}

    def to_control(self) -> Any:
        """A python-control StateSpace from y to u. Close the loop with positive feedback."""
        try:
            import control
        except ImportError:
            raise BadInput("to_control needs python-control: install the extra 'control'") from None
        return control.ss(self.A, self.B, self.C, 0, dt=0, inputs="y", outputs="u")

    def save(self, path: str | PathLike[str]) -> None:
        """Write A, B and C to a .json, .npz or .mat file."""
        suffix, stream = Path(path).suffix.lower(), io.BytesIO()
        if suffix == ".json":
            return write_json(path, self.to_json())
        if suffix == ".npz":
            np.savez(stream, A=self.A, B=self.B, C=self.C)
        elif suffix == ".mat":
            from scipy.io import savemat

            savemat(stream, {"A": self.A, "B": self.B, "C": self.C})
        else:
            raise BadInput(f"cannot export to {path}: the name must end in .json, .npz or .mat")
        return write_bytes(path, stream.getvalue())

    def __neg__(self) -> "Controller":
        """The controller with the opposite sign of u."""
        A, B, C = self._exact
        return Controller(A, B, -C)

    def __repr__(self) -> str:
        return f"<controller of order {self.order}>"


def exact_matrices(controller: Controller) -> Matrices:
    return controller._exact


def controller_statement(controller: Controller) -> Json:
    """The controller as a certificate states it, with a tolerance that covers each export."""
    matrices = dict(zip("ABC", map(exact_json, controller._exact), strict=True))
    return matrices | {"tolerance": ROUNDING}


def _nearest(matrix: fmpq_mat) -> Floats:
    def rounded(entry: fmpq) -> float:
        return int(entry.p) / int(entry.q)

    floats = np.array(list(map(rounded, matrix.entries()))).reshape(matrix.nrows(), -1)
    floats.flags.writeable = False
    return floats
