"""What each letter is: as a notation file declares it, or as its use and the prose suggest."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from verify.latex.meaning.nodes import Name, Node, marks
from verify.latex.syntax.vocabulary import SCALAR_FUNCTIONS, SCALAR_OPERATORS

SIGNS = ("positive", "nonnegative", "negative")
_USUAL_SCALARS = {*"hjkmnt", *(f"\\{x}" for x in "alpha beta gamma epsilon varepsilon".split())}  # noqa: SIM905
_USUAL_SCALARS |= {"\\kappa", "\\rho", "\\sigma", "\\tau", "\\pi"}
_PERIODS = ("\\Delta T", "T_s")
_SIGNALS = set("uvwxyz")
_SELDOM_SYMMETRIC = {*"ABCDEFGHJKLNTUV", "\\Phi", "\\Gamma"}


@dataclass(frozen=True)
class Declaration:
    # None for a scalar.
    shape: tuple[str, str] | None
    # Of "symmetric", "invertible", "varying" and the SIGNS, which mean definite for a matrix.
    properties: frozenset[str] = frozenset()


def name_of(atom: Node) -> Name | None:
    return atom.label if isinstance(atom.label, Name) else None


def is_usual_scalar(atom: Node) -> bool:
    return atom.op == "letter" and atom.label.base.split()[-1] in _USUAL_SCALARS


class Uses(defaultdict[Name, set[str]]):
    """The ways in which each letter is used."""

    def __init__(self, nodes: Iterable[Node] = ()) -> None:
        super().__init__(set)
        for node in nodes:
            for atom, use in _uses(node):
                if name := name_of(atom):
                    self[name.stem].add(use)


class Letters:
    def __init__(self, declared: dict[Name, Declaration], uses: Uses, varying: set[Name]) -> None:
        self.declared, self._uses, self._varying = declared, uses, varying
        self._families = Uses()
        for name, ways in uses.items():
            self._families[name.family] |= ways

    def declaration(self, atom: Node) -> Declaration | None:
        name = name_of(atom)
        if name is None or name.stem not in self.declared:
            return self.declared.get(name) if name else None
        found = self.declared[name.stem]
        if "\\dot" not in name.accents:
            return found
        # Of all the properties, a derivative keeps symmetry alone.
        symmetric = found.shape and found.properties & {"symmetric", *SIGNS}
        return replace(found, properties=frozenset(["symmetric"] if symmetric else []))

    def kind(self, atom: Node, here: Uses) -> str:
        """A "scalar", a "column" or a "matrix"; "open" for a scalar or a column.

        A "usual" scalar, such as beta, is a column only where nothing else fits.
        """
        name = name_of(atom)
        if declared := self.declaration(atom):
            return "matrix" if declared.shape else "scalar"
        if name is None:
            return "scalar" if _is_scalar_valued(atom) else "matrix"
        ways = self._uses[name.stem]
        if name.is_capital:
            is_scalar = "scalar" in ways and not self.is_solid(atom)
            is_scalar |= here[name.stem] == {"scalar"} and "bf" not in name.font
            return "scalar" if is_scalar or str(name) in _PERIODS else "matrix"
        if name.base == "e" and name.sup and any(map(str.isupper, name.sup)):
            return "matrix"
        for known in (here[name.stem], ways):
            if known & {"transposed", "vector"} or _is_set_apart(name):
                return "column"
            if "scalar" in known:
                return "scalar"
        if "transposed" in self._families[name.family]:
            return "open"
        return "scalar" if "leading" in ways else "usual" if is_usual_scalar(atom) else "open"

    def is_solid(self, atom: Node) -> bool:
        """Whether it would be a misreading to take it for 1 x 1."""
        name = name_of(atom)
        if name is None or self.declaration(atom):
            return False
        ways = self._uses[name.stem] | (self._families[name.family] if name.is_capital else set())
        return bool(ways & {"transposed", "vector", "inner", "symmetric"}) or _is_set_apart(name)

    def properties(self, atom: Node, *, defined: bool = False) -> set[str]:
        """Those that a step may be given. Less is guessed of a letter that is defined."""
        name = name_of(atom)
        if declared := self.declaration(atom):
            found = set(declared.properties) - {"varying"}
            return found | ({"symmetric"} if declared.shape and found & set(SIGNS) else set())
        if name is None:
            cause = getattr(atom.label, "cause", "")
            return {"a sum": {"positive"}, "a norm": {"nonnegative"}}.get(cause, set())
        ways, family = self._uses[name.stem], self._families[name.family]
        found = set() if "\\dot" in name.accents else ways & set(SIGNS)
        found = found if len(found) < 2 else found & {"nonnegative"}
        untransposed = "transposed" not in family and name.base not in _SELDOM_SYMMETRIC
        said = found or "symmetric" in ways or ("symmetric" in family and not name.accents)
        is_core = "core" in ways and not ("transposed" in ways and name.base in _SELDOM_SYMMETRIC)
        if name.is_capital and (said or (untransposed and not defined) or is_core):
            found.add("symmetric")
        if name.is_capital and name == name.stem and not defined and "positive" not in found:
            found |= ways & {"invertible"}
        return found

    def varies(self, atom: Node) -> bool:
        """With time. A letter that is never shown to is taken for constant, but for a vector."""
        name = name_of(atom)
        if name is None or atom.op == "call" or name != name.stem:
            return True
        if replace(name, sup="") in self._varying:
            return True
        if declared := self.declaration(atom):
            return "varying" in declared.properties
        timed = str(name) == "t" or "t" in re.sub(r"\\[A-Za-z]+", "", name.sup)
        timed |= "t" in marks(name.sub)
        return timed or name.base in _SIGNALS or self.kind(atom, Uses()) in ("column", "open")


def _is_set_apart(name: Name) -> bool:
    """From the scalars, by bold type or an arrow."""
    return "bf" in name.font or "\\vec" in name.accents


def _is_scalar_valued(atom: Node) -> bool:
    if atom.op == "opaque":
        return atom.label.scalar
    word = atom.label.removeprefix("\\operatorname{")[:-1]
    of_matrix = any(_is_capital(x) for each in atom.args for x in each.atoms)
    return word in SCALAR_OPERATORS and not (of_matrix and word in SCALAR_FUNCTIONS)


def _is_capital(node: Node) -> bool:
    name = name_of(node)
    return name is not None and name.is_capital


def _uses(node: Node) -> Iterator[tuple[Node, str]]:
    for part in node.parts():
        args = [each.args[0] if each.op == "defined" else each for each in part.args]
        if part.op == "transpose":
            yield args[0], "transposed"
        elif part.op == "power" and not _is_capital(args[0]):
            yield args[0], "scalar"
        elif part.op in ("fraction", "root") and not args[-1].holds("transpose"):
            if not args[-1].holds("norm"):
                yield from ((atom, "scalar") for atom in args[-1].atoms)
        elif part.op == "norm" and len(args) == 2:
            yield args[0], "vector"
            yield from ((args[1], use) for use in ("core", "inner"))
        elif part.op == "trace":
            yield from ((atom, "inner") for atom in args[0].atoms if _is_capital(atom))
        elif part.op == "product":
            yield from _uses_in_product(args)


def _uses_in_product(factors: list[Node]) -> Iterator[tuple[Node, str]]:
    for at, factor in enumerate(factors):
        before, after = factors[at - 1 : at], factors[at + 1 : at + 2]
        if factor.op == "power" and _is_capital(factor.args[0]):
            factor = factor.args[0]
        if not _is_capital(factor):
            yield from ((factor, "leading") for _ in after)
            continue
        if any(each.op == "transpose" for each in before + after):
            yield factor, "inner"
        for one, other in ((before, after), (after, before)):
            if one and other and one[0] == Node("transpose", (other[0],)):
                yield factor, "core"
