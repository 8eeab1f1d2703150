"""Importing a claims file or module, and the outline of what it declares."""

import sys
import traceback
from dataclasses import asdict, dataclass
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from verify.audit.claims import DECLARATIONS, Claim, Subject, Unchecked
from verify.audit.graph import Json, links, require_sound
from verify.checker.errors import BadInput
from verify.checker.numbers import quoted
from verify.formats.files import read_bytes

_TOOLKIT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Declared:
    claims: dict[str, Claim]
    unchecked: list[Unchecked]
    subject: Subject | None

    def outline(self) -> Json:
        """Everything but the functions, as plain data."""
        return {
            "subject": self.subject and asdict(self.subject),
            "claims": [described(claim) for claim in self.claims.values()],
            "unchecked": [asdict(each) for each in self.unchecked],
        }


def load(target: str | None) -> Declared:
    """The declarations of a `.py` file, of a module, or of the default audit."""
    name = target or _default_audit()
    try:
        module = _imported(name) if target else import_module(name)
    except (Exception, SystemExit) as error:
        raise BadInput(f"cannot load {name}: {explained(error)}") from error
    return declared_in(module)


def declared_in(module: ModuleType) -> Declared:
    declarations = _declarations(module)
    claims: dict[str, Claim] = {}
    for claim in (each for each in declarations if isinstance(each, Claim)):
        if claims.setdefault(claim.id, claim) is not claim:
            places = " and ".join(map(place, (claims[claim.id], claim)))
            raise BadInput(f"duplicate id: two claims are called {quoted(claim.id)} ({places})")
    claims = _borrowed(module, claims) | claims
    require_sound([described(claim) for claim in claims.values()])
    subjects = (each for each in declarations if isinstance(each, Subject))
    unchecked = [each for each in declarations if isinstance(each, Unchecked)]
    return Declared(claims, unchecked, next(subjects, None))


def described(claim: Claim) -> Json:
    return {
        "id": claim.id,
        "title": claim.title,
        "statement": claim.statement,
        "part": claim.part,
        "source": list(claim.source),
        "rests_on": list(claim.rests_on),
        "main": claim.main,
        "beyond": claim.beyond,
        "finding": claim.finding and asdict(claim.finding),
    }


def place(claim: Claim) -> str:
    code = getattr(claim.check, "__code__", None)
    return f"{Path(code.co_filename).name}, line {code.co_firstlineno}" if code else "somewhere"


def explained(error: BaseException) -> str:
    """One line: the error, and the last place in the user's own code that it passed."""
    if isinstance(error, SyntaxError) and error.filename:
        return f"syntax error: {error.msg} ({Path(error.filename).name}, line {error.lineno})"
    text = str(error) if isinstance(error, BadInput) else f"{type(error).__name__}: {error}"
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _own(frame.filename)]
    where = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return text.removesuffix(": ") + where


def _own(filename: str) -> bool:
    libraries = (_TOOLKIT, Path(traceback.__file__).parent)
    file = Path(filename)
    foreign = filename.startswith("<") or "site-packages" in file.parts
    return not foreign and not any(map(file.is_relative_to, libraries))


def _default_audit() -> str:
    for entry in entry_points(group="verify.audits", name="default"):
        return entry.module
    raise BadInput("no default audit is installed: name a claims file, or run `verify init`")


def _imported(target: str) -> ModuleType:
    path = Path(target).absolute()
    is_name = all(part.isidentifier() for part in target.split("."))
    if is_name and path.suffix != ".py" and not path.is_file():
        sys.path.insert(0, str(Path.cwd()))
        return import_module(target)
    if path.is_dir():
        path /= "__init__.py"
    if path.suffix != ".py":
        raise BadInput("claims come from a .py file, a package's folder or a module's name")
    source = read_bytes(path)
    root, names = path.parent, [] if path.stem == "__init__" else [path.stem]
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        root, names = root.parent, [root.name, *names]
    sys.path.insert(0, str(root))
    if root != path.parent:
        return _in_package(".".join(names), path)
    # Compiled afresh: cached bytecode misses a sign that is changed within the second.
    module = ModuleType(path.stem if path.stem not in sys.modules else "__claims__")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    return module


def _in_package(name: str, path: Path) -> ModuleType:
    module = import_module(name)
    if not path.samefile(module.__file__ or ""):
        raise BadInput(f"another module is already called {name}: rename the package")
    return module


def _declarations(module: ModuleType | None) -> list[Any]:
    """In order, and once each, however often a module was included."""
    return list({id(each): each for each in getattr(module, DECLARATIONS, ())}.values())


def _borrowed(module: ModuleType, claims: dict[str, Claim]) -> dict[str, Claim]:
    """What one module of a larger audit needs from the rest of its package."""
    names = module.__name__.split(".")
    packages = (sys.modules.get(".".join(names[:depth])) for depth in range(1, len(names)))
    declared = (each for package in packages for each in _declarations(package))
    others = {each.id: each for each in declared if isinstance(each, Claim)}
    needed, waiting = set(claims), list(claims.values())
    while waiting:
        for _, name in links(described(waiting.pop())):
            if name in others and name not in needed:
                needed.add(name)
                waiting.append(others[name])
    return {name: claim for name, claim in others.items() if name in needed}
