"""Collects claims as pytest tests.

Every pytest run loads this, in any project and with any pytest. So it is installed as a module
outside the package, and imports nothing of ours until it meets a claim.
"""

from __future__ import annotations

import re
import sys
from fnmatch import fnmatch
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pytest

_IMPORTS_VERIFY = re.compile(
    rb"(?m)^(?:\xef\xbb\xbf)?(?:import (?:.*[ ,])?verify(?![\w.])|from verify import)"
)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini(
        "claims_files",
        "Names of files that hold verify claims.",
        type="args",
        default=["*_claims.py", "claims_*.py", "claims.py"],
    )
    parser.addini(
        "claims_time_limit", "Seconds after which a verify claim is stopped.", default="60"
    )


def pytest_configure(config: pytest.Config) -> None:
    """Obey `-p no:verify`, though the plugin leaves that name to a project's own."""
    if config.pluginmanager.is_blocked("verify"):
        config.pluginmanager.unregister(sys.modules[__name__])


def _collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Module | None:
    if _wanted(file_path, parent) and not parent.session.isinitpath(file_path):
        return pytest.Module.from_parent(parent, path=file_path)
    return None


def _collect_file_before_pytest_7(path: Any, parent: pytest.Collector) -> pytest.Module | None:
    if _wanted(Path(path), parent) and not parent.session.isinitpath(path):
        return pytest.Module.from_parent(parent, fspath=path)
    return None


# pytest refuses a hook with an argument that it does not know.
pytest_collect_file = (
    _collect_file if hasattr(pytest, "version_tuple") else _collect_file_before_pytest_7
)


def pytest_pycollect_makeitem(collector: pytest.Collector, name: str) -> list[pytest.Item] | None:
    if name != "__verify_declarations__" or not isinstance(collector, pytest.Module):
        return None
    from verify.audit.pytest_items import claim_items

    return claim_items(collector)


def _wanted(file: Path, parent: pytest.Collector) -> bool:
    """pytest itself collects the files that are named like tests or given on the command line."""

    def named(setting: str) -> bool:
        return any(fnmatch(file.name, each) for each in parent.config.getini(setting))

    if file.suffix != ".py" or not named("claims_files") or named("python_files"):
        return False
    # Another project's claims.py is none of ours, and must not even be imported.
    try:
        return bool(_IMPORTS_VERIFY.search(file.read_bytes())) and _verify_is_ours(file)
    except OSError:
        return False


def _verify_is_ours(file: Path) -> bool:
    """Whether `import verify` in this file means the toolkit, found without importing it."""
    root = next(folder for folder in file.parents if not (folder / "__init__.py").is_file())
    spec = PathFinder.find_spec("verify", [str(root)])
    if spec is None or spec.origin is None:
        try:
            spec = find_spec("verify")
        except ValueError:  # a stand-in, which the project has put in sys.modules
            return False
    if spec is None or spec.origin is None:
        return False
    return (Path(spec.origin).parent / "audit" / "pytest_items.py").is_file()
