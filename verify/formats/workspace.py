"""The named values of a file, a mapping or an object, and which of them plays which part."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_mat

from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.arrays import Unusable, exact_matrix, shape_of, shape_text, square_matrix
from verify.formats.variables import MAX_VARIABLES, Names, Variable

_MOST_LISTED = 12


@dataclass(frozen=True)
class Choice:
    """The user's word on a workspace: the variable for a part, and those that play none."""

    use: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()

    @classmethod
    def of(cls, use: Any, ignore: Any) -> "Choice":
        use, ignore = use or {}, [ignore] if isinstance(ignore, str) else ignore or ()
        well_formed = isinstance(use, Mapping) and isinstance(ignore, Collection)
        if not (well_formed and all(isinstance(n, str) for n in (*use, *use.values(), *ignore))):
            raise BadInput('use and ignore take names, as in use={"R": "Ru"}, ignore=["dt"]')
        return cls(use, list(ignore))

    def __bool__(self) -> bool:
        return bool(self.use or self.ignore)


class Workspace:
    """Finds a matrix by its name, at any depth. Errors name the source and the place."""

    def __init__(
        self,
        origin: str,
        variables: Iterable[Variable],
        notes: Sequence[str] = (),
        *,
        in_python: bool = False,
    ) -> None:
        """`notes` may grow as matrices are read."""
        self.origin, self.in_python = origin, in_python
        self._all = list(islice(variables, MAX_VARIABLES + 1))
        if len(self._all) > MAX_VARIABLES:
            raise BadInput(f"{origin} is past the limit of {MAX_VARIABLES} variables")
        # Those that may still play a part.
        self.variables = list(self._all)
        self.chosen: dict[str, Variable] = {}
        self._notes = notes
        self._values: dict[Variable, Any] = {}
        self._has_options = False

    def choose(self, choice: Choice, parts: Collection[str]) -> None:
        self._has_options = True
        by_letters = {part.lower(): part for part in parts}
        for part, name in choice.use.items():
            if part.lower() not in by_letters:
                raise BadInput(f"{quoted(part)} is none of {', '.join(parts)}")
            found = self._called(name)
            if len(found) > 1:
                raise BadInput(f"{self.origin}: {name} is ambiguous, among {listed(found)}")
            self.chosen[by_letters[part.lower()]] = found[0]
        for name in choice.ignore:
            for path in {variable.path for variable in self._called(name)}:
                self.drop(item for item in self.variables if item.is_within(path))
        self.drop(self.chosen.values())

    def drop(self, variables: Iterable[Variable]) -> None:
        dropped = set(variables)
        self.variables = [item for item in self.variables if item not in dropped]

    def centre_on(self, main: Variable) -> None:
        """A struct beside that of `main`, with a system of its own, says nothing of this one."""
        names: dict[Names, set[str]] = {}
        for item in self._all:
            names.setdefault(item.holder, set()).add(item.name.lower())
        others = {
            holder
            for holder, held in names.items()
            if (held >= {"a", "b"} or held >= {"num", "den"} or held >= {"a", "b_u"})
            and not main.is_within(holder)
            and holder[: len(main.holder)] != main.holder
        }
        self.drop(item for item in self.variables if not others.isdisjoint(item.holders))

    def named(self, *names: str) -> list[Variable]:
        """In either case. A struct that holds an A is a system, whatever its name."""
        wanted = {name.lower() for name in names}
        found = [item for item in self.variables if item.name.lower() in wanted]
        systems = {path for item in self._all if item.name in ("A", "a") for path in item.holders}
        return [item for item in found if item.numeric or item.path not in systems]

    def best(self, part: str, found: Sequence[Variable], *aliases: str) -> Variable | None:
        """The one that plays the part. Numbers beat text, and the exact case beats the other."""
        if part in self.chosen:
            return self.chosen[part]
        found = [item for item in found if item.numeric or item.hint] or found
        found = [item for item in found if item.name in (part, *aliases)] or found
        if len(found) > 1:
            way_out = self.using(part, found[0]) if self._has_options else "keep one"
            raise BadInput(f"{self.origin}: {part} is ambiguous, among {listed(found)}; {way_out}")
        return found[0] if found else None

    def find(self, part: str) -> Variable | None:
        """None also for null and MATLAB's [], which stand for a default."""
        found = self.best(part, self.named(part))
        return None if found is None or found.empty else found

    def require(self, part: str) -> Variable:
        if (found := self.find(part)) is None:
            raise self.missing(f"the matrix {part}")
        return found

    def where(self, variable: Variable) -> str:
        """The source and the variable, to open a message with."""
        return f"{self.origin}: {variable}"

    def value(self, variable: Variable) -> Any:
        """As it is stored, for `exact_matrix` to shape."""
        if variable not in self._values:
            try:
                self._values[variable] = variable.load(self.where(variable))
            except BadInput as error:
                self._values[variable] = error
        if isinstance(value := self._values[variable], BadInput):
            raise value
        return value

    def shape(self, variable: Variable) -> tuple[int, ...] | None:
        """Known even of a complex or a huge matrix. A flat list has one dimension."""
        try:
            return shape_of(self.value(variable))
        except Unusable as error:
            return error.shape
        except BadInput:
            return None

    def matrix(self, part: str, rows: int | None = None, columns: int | None = None) -> fmpq_mat:
        """A flat vector is a row, unless only a column has the shape asked for."""
        found = self.require(part)
        return exact_matrix(self.value(found), self.where(found), rows, columns)

    def square(self, part: str) -> fmpq_mat:
        found = self.require(part)
        return square_matrix(self.value(found), self.where(found))

    def vector(self, part: str) -> list[fmpq]:
        """The entries of a scalar, a flat vector, a row or a column."""
        matrix = self.matrix(part)
        if min(matrix.nrows(), matrix.ncols()) > 1:
            where = self.where(self.require(part))
            raise BadInput(f"{where} is {shape_text(matrix)}, and must be a vector")
        return matrix.entries()

    def using(self, part: str, variable: Variable | str) -> str:
        if self.in_python:
            return f'give use={{"{part}": "{variable}"}}'
        return f"give --use {part}={variable}"

    def ignoring(self, variable: Variable) -> str:
        if not self._has_options:
            return "remove it"
        return f'give ignore=["{variable}"]' if self.in_python else f"give --ignore {variable}"

    def doubt(self, variable: Variable, part: str, role: str, other: str) -> BadInput:
        """The error for a variable that has two readings."""
        return BadInput(
            f"{self.where(variable)} may be {role}, or {other}: for the first, "
            f"{self.using(part, variable)}; for the second, {self.ignoring(variable)}"
        )

    def missing(self, wanted: str) -> BadInput:
        """The error for a source that lacks `wanted`. It says what the source does hold."""
        hints = [f"; {item} {item.hint}" for item in self.variables if item.hint][:2]
        if self._has_options and self.variables and not hints:
            hints = [f"; if it has another name, {self.using('PART', 'NAME')}"]
        return BadInput(
            f"{self.origin} lacks {wanted}; it holds {listed(self._all)}{''.join(hints)}"
        )

    def notes(self, used: Collection[Variable]) -> list[str]:
        """What a user should know of how these were read, and what was left out."""
        notes = list(dict.fromkeys(self._notes))
        if len({item.holder for item in used}) > 1:
            notes.append(f"the matrices come from several places: {listed(list(used))}")
        return notes + self.unused(used)

    def unused(self, used: Collection[Variable]) -> list[str]:
        """A note on the other variables, if there are any."""
        paths = {path for item in used for path in (item.path, *item.holders)}
        spare = [item for item in self._all if item.path not in paths and not item.empty]
        return [f"not used from {self.origin}: {listed(spare)}"] if spare else []

    def _called(self, name: str) -> list[Variable]:
        found = [item for item in self._all if ".".join(item.path) == name]
        found = found or [item for item in self._all if item.name == name]
        if not found:
            raise BadInput(
                f"{self.origin} has no variable {quoted(name)}; it holds {listed(self._all)}"
            )
        return found


def listed(variables: Sequence[Variable]) -> str:
    names = ", ".join(map(str, variables[:_MOST_LISTED]))
    return (names or "nothing") + (", ..." if len(variables) > _MOST_LISTED else "")


def described(part: str, matrix: fmpq_mat, source: object) -> str:
    """For the note that says what was read."""
    return f"{part} ({shape_text(matrix)})" + (f" from {source}" if source else "")
