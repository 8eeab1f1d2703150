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
from verify.formats.parts.controllers import input_feed, read_controller, realisation, state_space
from verify.formats.workspace import Choice
from verify.search.convert import Floats, exact_json
from verify.search.matrices.riccati.statement import is_plain, matrix_json


class Controller:
    """The continuous-time controller xi' = A xi + B y, u = C xi, in the plant's own units.

    Text entries are exact decimals, and floats are exactly those floats. `.A`, `.B`, `.C` and every
    export hold the nearest doubles; a proof by `verify.controller` covers those too.

    With `B_u` it is an observer, xi' = A xi + B y + B_u u, which is fed the input that the rod
    gets. Under sampling that is the held one.
    """

    def __init__(self, A: Any, B: Any, C: Any, *, B_u: Any = None) -> None:
        doubles = A + 0.0 if is_plain(A, None, None) else None
        A = A if doubles is None else exact_matrix(doubles, "A")
        self._exact = dict(zip("ABC", state_space(A, B, C), strict=True))
        # Rounding a large matrix entry by entry is slow, and so is writing it out.
        self._doubles = doubles
        if B_u is not None:
            self._exact["B_u"] = input_feed(B_u, self.order)
        self._notes: tuple[str, ...] = ()

    @classmethod
    def from_transfer_function(cls, numerator: Any, denominator: Any) -> "Controller":
        """u = numerator(s) / denominator(s) y, highest power first. Nothing is cancelled."""
        return cls(*realisation(numerator, denominator))

    @classmethod
    def of(
        cls,
        source: Any,
        *,
        use: Mapping[str, str] | None = None,
        ignore: Sequence[str] = (),
        held: bool = False,
    ) -> "Controller":
        """From a file, a mapping, a tuple of matrices, or a python-control or scipy system.

        `use` names the variable for a matrix, as in {"A": "Ak"}; `ignore` names unrelated ones.
        `held` says that u will be held: of a design's two forms, the observer is then read.
        """
        if isinstance(source, Controller):
            return source
        (A, B, C, *feed), notes = read_controller(source, Choice.of(use, ignore), held=held)
        read = cls(A, B, C, B_u=feed[0] if feed else None)
        read._notes = tuple(notes)
        return read

    @property
    def order(self) -> int:
        return self._exact["A"].nrows()

    @cached_property
    def A(self) -> Floats:
        if self._doubles is None:
            return _nearest(self._exact["A"])
        self._doubles.flags.writeable = False
        return self._doubles

    @cached_property
    def B(self) -> Floats:
        return _nearest(self._exact["B"])

    @cached_property
    def C(self) -> Floats:
        return _nearest(self._exact["C"])

    @cached_property
    def B_u(self) -> Floats:
        """Zero unless it is an observer."""
        return _nearest(self._exact.get("B_u", fmpq_mat(self.order, 1)))

    def to_json(self) -> dict[str, list[list[float]]]:
        return {name: matrix.tolist() for name, matrix in self._exported().items()}

    def _exported(self) -> dict[str, Any]:
        if "B_u" in self._exact:
            return {"A": self.A, "B_u": self.B_u, "B_y": self.B, "C": self.C}
        return {"A": self.A, "B": self.B, "C": self.C}

    def to_control(self) -> Any:
        """A python-control StateSpace from y to u. Close the loop with positive feedback."""
        try:
            import control
        except ImportError:
            raise BadInput("to_control needs python-control: install the extra 'control'") from None
        return control.ss(
            self.A + self.B_u @ self.C, self.B, self.C, 0, dt=0, inputs="y", outputs="u"
        )

    def save(self, path: str | PathLike[str]) -> None:
        """Write A, B and C, or an observer's A, B_u, B_y and C, to a .json, .npz or .mat file."""
        suffix, stream = export_suffix(path), io.BytesIO()
        if suffix == ".json":
            return write_json(path, self.to_json())
        if suffix == ".npz":
            np.savez(stream, **self._exported())
        else:
            from scipy.io import savemat

            savemat(stream, self._exported())
        return write_bytes(path, stream.getvalue())

    def __neg__(self) -> "Controller":
        """The controller with the opposite sign of u."""
        A, B, C = (self._exact[name] for name in "ABC")
        return Controller(A, B, -C, B_u=-self._exact["B_u"] if "B_u" in self._exact else None)

    def __repr__(self) -> str:
        return f"<controller of order {self.order}>"


def export_suffix(path: str | PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".json", ".npz", ".mat"):
        raise BadInput(f"cannot export to {path}: the name must end in .json, .npz or .mat")
    return suffix


def controller_statement(controller: Controller, *, held: bool = False) -> Json:
    """The exact numbers, and as `roundings` those of each export that differs from them."""
    exact = controller._exact
    doubles = {name: exact_matrix(getattr(controller, name), name) for name in exact}
    decimals = {
        name: [list(map(repr, row)) for row in getattr(controller, name).tolist()] for name in exact
    }
    as_read = {name: Fields(decimals, "the controller").matrix(name) for name in exact}
    roundings = [] if doubles == exact else [_stated(doubles, held)]
    if as_read not in (exact, doubles):
        roundings.append(_stated(as_read, held) if held or "B_u" in exact else decimals)
    return {"controller": _stated(exact, held)} | ({"roundings": roundings} if roundings else {})


def nearby_statement(controller: Controller) -> Json | None:
    """The exact numbers, and a distance `within` which those of each export lie.

    None for an observer, or if an entry is so small that its rounding is not relative.
    """
    exact = controller._exact
    if "B_u" in exact:
        return None
    for name, matrix in exact.items():
        tiny = np.argwhere(np.abs(getattr(controller, name)) < 1e-300).tolist()
        if any(matrix[i, j] for i, j in tiny):
            return None
    given = exact if controller._doubles is None else exact | {"A": controller._doubles}
    return {"controller": {name: matrix_json(M) for name, M in given.items()}, "within": "1e-15"}


def _stated(matrices: dict[str, fmpq_mat], held: bool) -> Json:
    A, B, C = (matrices[name] for name in "ABC")
    if held:
        matrices = {"A": A, "B": B, "C": C, "B_u": matrices.get("B_u", B * 0)}
    elif "B_u" in matrices:
        matrices = {"A": A + matrices["B_u"] * C, "B": B, "C": C}
    return {name: exact_json(matrix) for name, matrix in matrices.items()}


def _nearest(matrix: fmpq_mat) -> Floats:
    def rounded(entry: fmpq) -> float:
        return int(entry.p) / int(entry.q)

    floats = np.array(list(map(rounded, matrix.entries()))).reshape(matrix.nrows(), -1)
    floats.flags.writeable = False
    return floats
