"""Named matrices from a file, a folder or a Python object, as people hold them (docs/files.md)."""

from os import PathLike
from pathlib import Path
from typing import Any

from verify.checker.errors import BadInput
from verify.formats.containers.folder import SINGLE_SUFFIXES, folder_variables, single_matrix
from verify.formats.containers.numpy_files import npz_variables
from verify.formats.containers.objects import tree_variables
from verify.formats.containers.trees import parse_tree, refuse_huge_tree
from verify.formats.containers.workbook import is_workbook, workbook_variables
from verify.formats.files import Content, decode, head_of, plain_suffix, read_content
from verify.formats.matlab.octave import is_octave, octave_variables, refuse_huge_octave
from verify.formats.matlab.versions import is_matlab, matlab_variables
from verify.formats.workspace import Workspace

_FORMATS = (
    "a MATLAB, Octave, .npz, .xlsx, JSON or TOML file, or a folder with one text file a matrix "
    "(A.csv, ...)"
)


def workspace_of(source: Any) -> Workspace:
    """From a path, a mapping or a system."""
    if isinstance(source, str | PathLike):
        return read_matrices(source)
    return Workspace(f"the {type(source).__name__}", tree_variables(source), in_python=True)


def read_matrices(path: str | PathLike[str]) -> Workspace:
    content = read_named_or_bare(Path(path))
    if not isinstance(content, Workspace):
        raise BadInput(f'{path} must hold named matrices, as in {{"A": [[1, 2], [3, 4]]}}')
    return content


def read_one_matrix(path: str | PathLike[str], name: str) -> tuple[Any, str]:
    """The matrix `name` of a file, or its one matrix if it has no names; and its description."""
    if plain_suffix(path) in SINGLE_SUFFIXES:
        return single_matrix(Path(path), name), str(path)
    content = read_named_or_bare(Path(path))
    if isinstance(content, Workspace):
        found = content.require(name)
        return content.value(found), content.where(found)
    return content, str(path)


def read_named_or_bare(path: Path) -> Any:
    """A Workspace, or the bare value of a JSON file. The content counts above the suffix."""
    notes: list[str] = []
    if path.is_dir():
        return Workspace(str(path), folder_variables(path, notes), notes)
    content, suffix, where = read_content(path), plain_suffix(path), str(path)
    if not len(content):
        raise BadInput(f"{path} is empty")
    if is_workbook(content):
        return Workspace(where, workbook_variables(content, where, notes), notes)
    if content[:2] == b"PK" or suffix == ".npz":
        return Workspace(where, npz_variables(content, where))
    if is_matlab(content):
        return Workspace(where, matlab_variables(content, where))
    if is_octave(head_of(content)):
        refuse_huge_octave(content, where)
        return Workspace(where, octave_variables(decode(content, where), where))
    if suffix == ".mat":
        return Workspace(where, matlab_variables(content, where))
    return _tree(content, where, suffix)


def _tree(content: Content, where: str, suffix: str) -> Any:
    if suffix not in (".json", ".toml") and not head_of(content).lstrip().startswith("{"):
        raise BadInput(f"{where} does not hold named matrices: give {_FORMATS}")
    refuse_huge_tree(content, where)
    tree = parse_tree(decode(content, where), where, toml=suffix == ".toml")
    return Workspace(where, tree_variables(tree)) if isinstance(tree, dict) else tree
