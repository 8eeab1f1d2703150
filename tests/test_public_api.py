import ast
from importlib import import_module
from inspect import unwrap
from pathlib import Path

import pytest

import verify


def test_the_stub_lists_the_names_that_exist():
    stub = ast.parse(Path(verify.__file__).with_suffix(".pyi").read_text())
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    declared = {alias.name: node.module for node in imports for alias in node.names}
    assert sorted(declared) == dir(verify) == verify.__all__
    for name, module in declared.items():
        assert unwrap(getattr(verify, name)) is unwrap(getattr(import_module(module), name))


def test_other_names_do_not_exist():
    with pytest.raises(AttributeError, match="prove_anything"):
        verify.prove_anything  # noqa: B018


def test_a_designs_own_fields_keep_their_places():
    design = verify.Design(verify.Verdict.UNDECIDED, "why", {}, {}, (), (), (), 3)
    assert (design.modes, design.statement) == (3, "")
