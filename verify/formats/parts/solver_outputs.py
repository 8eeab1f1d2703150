"""Telling a solver's saved outputs from its inputs. Floats suffice, as no verdict rests on them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from verify.checker.errors import BadInput
from verify.formats.arrays import exact_matrix, fits
from verify.formats.variables import Variable
from verify.formats.workspace import Workspace

# Outputs may have been copied from a screen that shows four decimals.
_TOLERANCE = 1e-4
_STRICT_TOLERANCE = 1e-9


def are_poles(workspace: Workspace, vector: Variable) -> bool:
    """A closed loop's poles are complex or negative, and a diagonal of masses is neither."""
    try:
        return bool((floats_of(workspace.value(vector), None, None) < 0).all())
    except (BadInput, OverflowError):
        return True


def floats_of(value: Any, rows: int | None, columns: int | None) -> np.ndarray:
    plain = isinstance(value, np.ndarray) and value.dtype.kind == "f"
    if plain and rows and columns and fits(value.shape, rows, columns):
        return value.reshape(rows, columns)
    table = exact_matrix(value, "", rows, columns).tolist()
    return np.array([[int(entry.p) / int(entry.q) for entry in row] for row in table])


@np.errstate(all="ignore")
def is_near(first: np.ndarray, second: np.ndarray) -> bool:
    return first.shape == second.shape and _cancel([first, -second], _TOLERANCE)


class RoughEquation:
    @np.errstate(all="ignore")
    def __init__(self, given: Mapping[str, Any]) -> None:
        self._A, self._Q = given["A"], given["Q"]
        self._B: Any = given.get("B")
        self._E = given.get("E", np.eye(len(self._A)))
        if self._B is None:
            self.G = given["G"]
        else:
            self._R = given.get("R", np.eye(self._B.shape[1]))
            self._S = given.get("S", np.zeros(self._B.shape))
            self.G = self._B @ self._over_r(self._B.T)

    @np.errstate(all="ignore")
    def gain(self, X: np.ndarray) -> np.ndarray:
        return self._over_r(self._B.T @ X @ self._E + self._S.T)

    def _over_r(self, M: np.ndarray) -> np.ndarray:
        """NaN for a singular R, which only a discrete equation can have."""
        try:
            return np.linalg.solve(self._R, M)
        except np.linalg.LinAlgError:
            return M * np.nan

    @np.errstate(all="ignore")
    def holds_at(self, X: np.ndarray) -> bool:
        XE = X @ self._E
        if self._B is None:
            quadratic = XE.T @ self.G @ XE
        else:
            quadratic = (XE.T @ self._B + self._S) @ self.gain(X)
        return _cancel([XE.T @ self._A, self._A.T @ XE, -quadratic, self._Q], _TOLERANCE)

    @np.errstate(all="ignore")
    def holds_in_discrete_time_at(self, X: np.ndarray) -> bool:
        A, B, E = self._A, self._B, self._E
        # With A = 0 that would say no more than X = Q.
        if B is None or not A.any():
            return False
        cross = A.T @ X @ B + self._S
        try:
            quadratic = cross @ np.linalg.solve(self._R + B.T @ X @ B, cross.T)
        except np.linalg.LinAlgError:
            return False
        return _cancel([A.T @ X @ A, -E.T @ X @ E, -quadratic, self._Q], _STRICT_TOLERANCE)


def _cancel(terms: list[np.ndarray], tolerance: float) -> bool:
    scale = max(np.abs(term).max() for term in terms)
    return bool(np.abs(sum(terms)).max() <= tolerance * scale < np.inf)
