"""Which variables of a workspace make up a Riccati equation (docs/riccati.md)."""

import math
import re
from contextlib import suppress

import numpy as np

from verify.checker.errors import BadInput
from verify.formats.arrays import exact_matrix, fits
from verify.formats.parts.meaning import OF_EQUATIONS, is_all, require_no_change
from verify.formats.parts.solver_outputs import RoughEquation, are_poles, floats_of, is_near
from verify.formats.parts.time_domain import asking, is_discrete
from verify.formats.variables import Variable
from verify.formats.workspace import Choice, Workspace

PARTS = "ABGQRESX"
# A saved workspace may use these names for something else, so messages say how they were taken.
ROLES = {
    "R": "the weight R",
    "E": "the descriptor matrix E",
    "S": "the cross term S",
    "X": "your own solution X",
}
_GAIN = re.compile(r"[Kk].*|[FGL]")
_OTHER_R = re.compile(r"R_?(u|uu|c|w|lqr|[0-9])|rho")


def equation_variables(
    workspace: Workspace, choice: Choice, asked: bool | None, *, with_x: bool
) -> tuple[dict[str, Variable], bool]:
    """The variable for each matrix that is given, and whether time is discrete."""
    workspace.choose(choice, PARTS)
    A = workspace.require("A")
    workspace.centre_on(A)
    reading = _Reading(workspace, A)
    found = reading.variables(with_x=with_x)
    discrete = is_discrete(workspace, found.values(), asked)
    reading.require_outputs_agree(discrete=discrete, asked=bool(asked))
    require_no_change(workspace, found.values(), OF_EQUATIONS)
    return {part: found[part] for part in PARTS if part in found}, discrete


def system_variables(
    workspace: Workspace, choice: Choice, asked: bool | None
) -> tuple[dict[str, Variable], bool]:
    """A system object's A and B, and its E if it has one; and whether time is discrete."""
    workspace.choose(choice, "ABE")
    if workspace.find("A") is None:
        raise BadInput(
            f"{workspace.origin} has no states for Q to weigh: convert it to state space first"
        )
    found = {part: item for part in "ABE" if (item := workspace.find(part)) is not None}
    require_no_change(workspace, found.values(), OF_EQUATIONS)
    return found, is_discrete(workspace, found.values(), asked)


class _Reading:
    def __init__(self, workspace: Workspace, A: Variable) -> None:
        self._workspace = workspace
        self._converted: dict[object, np.ndarray | None] = {}
        self._found = {"A": A, "Q": workspace.require("Q")}
        # Where all is in lower case, as in scipy's arguments, a lower-case name is no accident.
        self._lower_case = A.name.islower()
        # An A that is too large is refused before anything else is read.
        workspace.value(A)
        self._n = self._m = (workspace.shape(A) or (1,))[0]

    def variables(self, *, with_x: bool) -> dict[str, Variable]:
        B, G = self._quadratic_term()
        if B is not None:
            self._take_b(B)
        elif G is not None:
            self._take_g(G)
        else:
            raise self._workspace.missing("the matrix B (or G)")
        self._take("E", [item for item in self._fitting("E", self._n, self._n) if self._is_e(item)])
        if B is not None:
            self._take_cross_term()
            self._require_no_rival_g()
        self._require_no_other_names()
        if with_x:
            own = [item for item in self._workspace.named("X") if self._may_be_x(item)]
            self._take("X", own)
        return self._found

    def _quadratic_term(self) -> tuple[Variable | None, Variable | None]:
        workspace = self._workspace
        if "G" in workspace.chosen:
            if workspace.chosen.keys() & {"B", "R", "S"}:
                raise BadInput("G stands for B R^-1 B': name either G, or B with R and S")
            return None, workspace.chosen["G"]
        B = workspace.find("B")
        stray = B is not None and not self._is_deliberate(B) and self._size(B) == 1
        if B is None or (stray and any(item.name == "G" for item in workspace.named("G"))):
            return None, workspace.find("G")
        return B, None

    def _take_b(self, B: Variable) -> None:
        shape = self._workspace.shape(B) or (1,)
        self._m = shape[1] if len(shape) == 2 else shape[0] if self._n == 1 else 1
        self._found["B"] = B
        # A lone r may stand for r I, so a scalar is never passed over here.
        weights = [
            item
            for item in self._workspace.named("R")
            if self._is_deliberate(item) or self._size(item) in (None, 1, self._m**2)
        ]
        self._take("R", weights)

    def _take_g(self, G: Variable) -> None:
        self._found["G"] = G
        if "G" in self._workspace.chosen:
            return
        for item in self._workspace.named("R", "S", "N"):
            is_stray = item.name.upper() != "R" and (self._size(item) == 1 or self._solves(item))
            if self._is_deliberate(item) and not (item.empty or item.is_system or is_stray):
                raise BadInput(
                    f"{self._workspace.origin} holds G beside {item}, and R, S and N go with B: "
                    f"give B in place of G, or {self._workspace.ignoring(item)}"
                )

    def _take(self, part: str, found: list[Variable], *aliases: str) -> None:
        best = self._workspace.best(part, found, *aliases)
        if best is not None and not best.empty:
            self._found[part] = best

    def _fitting(self, name: str, rows: int, columns: int) -> list[Variable]:
        """Those of this name that have the shape; and those that lack it, but are not plainly
        something else, which are refused for their shape."""
        if {"N": "S"}.get(name, name) in self._workspace.chosen:
            return []
        found = []
        for item in self._workspace.named(name):
            if item.empty or item.is_system:
                continue
            if self._fits(item, rows, columns) or self._fits(item, columns, rows):
                if rows * columns == 1 and not self._is_deliberate(item):
                    self._require_stray_scalar(item)
                else:
                    found.append(item)
            elif self._is_deliberate(item) and not self._is_plainly_other(item):
                found.append(item)
        return found

    def _require_stray_scalar(self, item: Variable) -> None:
        """In an equation of order 1, the shape tells nothing."""
        is_order = item.name == "n" and is_all(self._workspace.value(item), 1)
        if not (is_order or (item.name == "e" and self._is_poles(item))):
            raise self._doubt(item, "E" if item.name == "e" else "S", "an unrelated number")

    def _is_plainly_other(self, item: Variable) -> bool:
        """A stray number, or what lqr returns under this name."""
        if self._size(item) == 1:
            return self._floats(item, 1, 1) is not None
        if item.name.upper() == "E":
            return self._is_poles(item)
        solution = self._floats(item, self._n, self._n) if item.name.upper() == "S" else None
        return solution is not None and is_near(solution, solution.T)

    def _is_poles(self, item: Variable) -> bool:
        if self._size(item) != self._n or max(self._workspace.shape(item) or (0,)) != self._n:
            return False
        return are_poles(self._workspace, item) and (self._n > 1 or self._has_gain())

    def _is_e(self, item: Variable) -> bool:
        if self._n == 1:
            return not self._is_poles(item)
        vectors = [V for V in self._workspace.named("V") if self._fits(V, self._n, self._n)]
        if vectors and (E := self._floats(item, self._n, self._n)) is not None:
            A, V = (self._floats(each, self._n, self._n) for each in (self._found["A"], vectors[0]))
            if A is not None and V is not None and V.any() and is_near(A @ V, V @ E):
                raise self._doubt(item, "E", "the eigenvalues of A")
        return True

    def _take_cross_term(self) -> None:
        """`lqr` calls the cross term N, and its solution S; `care` calls the cross term S."""
        shape = self._n, self._m
        named_n = [item for item in self._fitting("N", *shape) if self._is_n(item)]
        self._take("S", named_n, "N")
        named_s = [item for item in self._fitting("S", *shape) if self._is_s(item)]
        if len(named_n) == len(named_s) == 1 and self._are_equal(*named_n, *named_s):
            named_n = []
        self._take("S", named_s + named_n, "N")

    def _is_n(self, item: Variable) -> bool:
        if not self._is_deliberate(item):
            raise self._doubt(item, "S", "unrelated")
        if self._size(item) == 1 and (N := self._floats(item, 1, 1)) is not None and N >= 1:
            if item.name == "n" and N == 1:
                return False
            if np.floor(N) == N:
                raise self._doubt(item, "S", "a count")
        return True

    def _is_s(self, item: Variable) -> bool:
        S = self._floats(item, self._n, self._n) if self._m == self._n else None
        if S is None or not S.any() or not is_near(S, S.T):
            return True
        solves, has_gain = self._solves(item), self._has_gain()
        if solves != has_gain and not self._solves_discrete(item):
            raise self._doubt(item, "S", "the solution that lqr returns")
        return not (solves or self._solves_discrete(item))

    def _require_no_rival_g(self) -> None:
        """`care` returns its gain as G; `icare` takes a G as a further term."""
        if "B" in self._workspace.chosen:
            return
        for item in self._workspace.named("G"):
            if not (self._is_deliberate(item) and self._fits(item, self._n, self._n)):
                continue
            G, equation = self._floats(item, self._n, self._n), self._rough()
            if G is not None and equation is not None:
                solutions = (self._floats(X, self._n, self._n) for X in self._solutions())
                gains = [equation.gain(X) for X in solutions if X is not None]
                if any(is_near(G, known) for known in (equation.G, *gains)):
                    continue
            raise BadInput(
                f"{self._workspace.origin} holds both B and G, and {item} is not B R^-1 B': for "
                f"the equation with G, {self._workspace.using('G', item)}; for that with B, "
                f"{self._workspace.ignoring(item)}"
            )

    def _require_no_other_names(self) -> None:
        """Textbooks' other names, for a matrix that would else be left at its default."""
        n, m, has_b = self._n, self._m, "B" in self._found
        for item in self._workspace.variables:
            if has_b and "R" not in self._found and _OTHER_R.fullmatch(item.name):
                if self._fits(item, m, m) and (item.name != "rho" or m == 1):
                    raise self._doubt(item, "R", "unrelated")
            elif item.name == "M" and n > 1:
                if has_b and "S" not in self._found and self._fits(item, n, m):
                    raise self._doubt(item, "S", "unrelated")
                M = self._floats(item, n, n) if "E" not in self._found else None
                if M is not None and is_near(M, M.T) and (np.diag(M) > 0).all():
                    raise self._doubt(item, "E", "unrelated")

    def require_outputs_agree(self, *, discrete: bool, asked: bool) -> None:
        """A saved solution tells which equation was solved, which a sample time need not."""
        for item in () if asked else self._solutions():
            if item is self._found.get("S"):
                continue
            if discrete:
                contradicts = self._solves(item) and not self._solves_discrete(item)
            else:
                contradicts = self._solves_discrete(item)
            if contradicts:
                unrelated = "leave out the sample time" if discrete else None
                raise BadInput(
                    f"{self._workspace.where(item)} solves the "
                    f"{'continuous' if discrete else 'discrete'} Riccati equation of these "
                    f"matrices; if the discrete equation is meant, {asking(self._workspace)}; if "
                    f"the continuous one, {unrelated or self._workspace.ignoring(item)}"
                )

    def _may_be_x(self, item: Variable) -> bool:
        """A wrong X changes no verdict, so one that does not fit is merely left out."""
        if self._fits(item, self._n, self._n):
            return self._n > 1 or self._is_deliberate(item)
        return item.name == "X" and item.numeric and self._workspace.shape(item) is None

    def _solutions(self) -> list[Variable]:
        named = self._workspace.named("X", "S", "P")
        return [item for item in named if self._is_deliberate(item)]

    def _solves(self, item: Variable) -> bool:
        X = self._floats(item, self._n, self._n)
        return X is not None and (equation := self._rough()) is not None and equation.holds_at(X)

    def _solves_discrete(self, item: Variable) -> bool:
        X = self._floats(item, self._n, self._n)
        if X is None or (equation := self._rough()) is None:
            return False
        return equation.holds_in_discrete_time_at(X) and not equation.holds_at(X)

    def _rough(self) -> RoughEquation | None:
        """The equation as far as it has been read. None if it is to be refused anyway."""
        n, m = self._n, self._m
        shapes = {"B": (n, m), "S": (n, m), "R": (m, m)}
        given = {
            part: self._floats(item, *shapes.get(part, (n, n)))
            for part, item in self._found.items()
        }
        if all(matrix is not None for matrix in given.values()):
            with suppress(np.linalg.LinAlgError):
                return RoughEquation(given)
        return None

    def _has_gain(self) -> bool:
        named = (item for item in self._workspace.variables if _GAIN.fullmatch(item.name))
        return any(self._fits(item, self._m, self._n) for item in named)

    def _are_equal(self, *items: Variable) -> bool:
        values = [self._workspace.value(item) for item in items]
        with suppress(BadInput):
            first, second = (exact_matrix(value, "", self._n, self._m) for value in values)
            return bool(first == second)
        return False

    def _is_deliberate(self, item: Variable) -> bool:
        return item.name.isupper() or self._lower_case or item in self._workspace.chosen.values()

    def _fits(self, item: Variable, rows: int, columns: int) -> bool:
        shape = self._workspace.shape(item)
        return shape is not None and fits(shape, rows, columns)

    def _size(self, item: Variable) -> int | None:
        shape = self._workspace.shape(item)
        return None if shape is None else math.prod(shape)

    def _floats(self, item: Variable, rows: int | None, columns: int | None) -> np.ndarray | None:
        key = item, rows, columns
        if key not in self._converted:
            self._converted[key] = None
            with suppress(BadInput, OverflowError):
                self._converted[key] = floats_of(self._workspace.value(item), rows, columns)
        return self._converted[key]

    def _doubt(self, item: Variable, part: str, other: str) -> BadInput:
        return self._workspace.doubt(item, part, ROLES[part], other)
