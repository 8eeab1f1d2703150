"""The paper's claims, imported afresh with one change to the text of one module."""

import sys
from contextlib import contextmanager
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType

SOURCE = Path(__file__).parents[2] / "proofs_checks"


class ChangedModule(SourceFileLoader):
    def __init__(self, module, old, new):
        super().__init__(f"proofs_checks.{module.replace('/', '.')}", f"{SOURCE / module}.py")
        text = Path(self.path).read_text()
        assert text.count(old) == 1
        self.text = text.replace(old, new)

    def find_spec(self, name, *_):
        return spec_from_file_location(name, self.path, loader=self) if name == self.name else None

    def get_code(self, _):
        return compile(self.text, self.path, "exec")


def claims(parts):
    modules = [import_module(f"proofs_checks.{part}") for part in parts]
    declared = [each for module in modules for each in module.__verify_declarations__]
    return {each.id: each for each in declared if hasattr(each, "check")}


@contextmanager
def changed(module, old, new):
    def unload():
        names = [name for name in sys.modules if name.split(".")[0] == "proofs_checks"]
        return {name: sys.modules.pop(name) for name in names}

    finder, before = ChangedModule(module, old, new), unload()
    # A bare package, which does not import every claim as the real one does.
    package = sys.modules["proofs_checks"] = ModuleType("proofs_checks")
    package.__path__ = [str(SOURCE)]
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        unload()
        sys.modules.update(before)
