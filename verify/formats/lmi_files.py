"""An LMI from a file, in whichever format it is."""

from os import PathLike
from pathlib import Path

from verify.formats.files import head_of, plain_suffix, read_content
from verify.formats.lmi import Lmi
from verify.formats.matlab.octave import is_octave
from verify.formats.matlab.versions import is_matlab
from verify.formats.sdpa import read_sdpa


def read_lmi(path: str | PathLike[str]) -> tuple[Lmi, list[str]]:
    """The LMI, and notes on how it was read. The first says which problem it is."""
    if _has_named_matrices(path):
        # An SDPA file is spared the time that these take to load.
        from verify.formats.matrix_files import read_matrices
        from verify.formats.sedumi import read_sedumi

        return read_sedumi(read_matrices(path))
    problem = read_sdpa(path)
    largest = max(block.order for block in problem.blocks)
    return problem, [
        f"read as SDPA's primal form, minimize c'x with F1 x1 + ... + Fm xm - F0 >= 0, for "
        f"m = {len(problem.objective) - 1} and blocks of order up to {largest}"
    ]


def _has_named_matrices(path: str | PathLike[str]) -> bool:
    if plain_suffix(path) in (".mat", ".npz", ".json", ".toml"):
        return True
    # A pipe can be read only once.
    content = read_content(path) if Path(path).is_file() else b""
    return is_matlab(content) or is_octave(head_of(content))
