"""A linear controller xi' = A xi + B y, u = C xi, held as exact numbers."""

import io
from collections.abc import Mapping, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from verify.atomic import write_bytes, write_json
from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.checker.fields import Fields
from verify.formats.arrays import exact_matrix
from verify.formats.parts.controllers import read_controller, realisation, state_space
from verify.formats.workspace import Choice
from verify.search.convert import Floats, exact_json


class Controller:
    """The continuous-time controller xi' = A xi + B y, u = C xi, in the plant's own units.

    Text entries are exact decimals, and floats are exactly those floats. `.A`, `.B`, `.C` and every
    export hold the nearest doubles; a proof by `verify.controller` covers those too.
    """

    def __init__(self, A: Any, B: Any, C: Any) -> None:
        self._exact = state_space(A, B, C)
        self._notes: tuple[str, ...] = ()

    @classmethod
    def from_transfer_function(cls, numerator: Any, denominator: Any) -> "Controller":
        """u = numerator(s) / denominator(s) y, highest power first. Nothing is cancelled."""
        return cls(*realisation(numerator, denominator))

    @classmethod
    def of(
        cls, source: Any, *, use: Mapping[str, str] | None = None, ignore: Sequence[str] = ()
    ) -> "Controller":
        """From a file, a mapping, a tuple of matrices, or a python-control or scipy system.

        `use` names the variable for a matrix, as in {"A": "Ak"}; `ignore` names unrelated ones.
        """
        if isinstance(source, Controller):
            return source
        matrices, notes = read_controller(source, Choice.of(use, ignore))
        read = cls(*matrices)
        read._notes = tuple(notes)
        return read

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
        suffix, stream = export_suffix(path), io.BytesIO()
        if suffix == ".json":
            return write_json(path, self.to_json())
        if suffix == ".npz":
            np.savez(stream, A=self.A, B=self.B, C=self.C)
        else:
            from scipy.io import savemat

            savemat(stream, {"A": self.A, "B": self.B, "C": self.C})
        return write_bytes(path, stream.getvalue())

    def __neg__(self) -> "Controller":
        """The controller with the opposite sign of u."""
        A, B, C = self._exact
        return Controller(A, B, -C)

    def __repr__(self) -> str:
        return f"<controller of order {self.order}>"


def export_suffix(path: str | PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".json", ".npz", ".mat"):
        raise BadInput(f"cannot export to {path}: the name must end in .json, .npz or .mat")
    return suffix


def controller_statement(controller: Controller) -> Json:
    """The exact numbers, and as `roundings` those of each export that differs from them."""
    doubles = [exact_matrix(getattr(controller, name), name) for name in "ABC"]
    decimals = {
        name: [list(map(repr, row)) for row in rows] for name, rows in controller.to_json().items()
    }
    as_read = [Fields(decimals, "the controller").matrix(name) for name in "ABC"]
    exact = list(controller._exact)
    roundings = [] if doubles == exact else [_stated(doubles)]
    roundings += [] if as_read in (exact, doubles) else [decimals]
    return {"controller": _stated(exact)} | ({"roundings": roundings} if roundings else {})


def _stated(matrices: list[fmpq_mat]) -> Json:
    return dict(zip("ABC", map(exact_json, matrices), strict=True))


def _nearest(matrix: fmpq_mat) -> Floats:
    def rounded(entry: fmpq) -> float:
        return int(entry.p) / int(entry.q)

    floats = np.array(list(map(rounded, matrix.entries()))).reshape(matrix.nrows(), -1)
    floats.flags.writeable = False
    return floats
