"""Options that several commands share. Numbers stay text, so that 0.1 is exactly one tenth."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from verify.checker.errors import BadInput

Q = Annotated[str, Option("--q", metavar="Q", help="Reaction coefficient.")]
Sigma = Annotated[str, Option("--sigma", metavar="S", help="Lipschitz constant of f.")]
Gain = Annotated[str, Option("--gain", metavar="harmonic|sobolev|parity", help="Residue gain.")]
Length = Annotated[str, Option("--length", metavar="L", help="Length of the rod.")]
Diffusivity = Annotated[str, Option("--diffusivity", metavar="A", help="Coefficient of w_xx.")]
Decay = Annotated[str, Option("--decay", metavar="ALPHA", help="Decay rate to guarantee.")]
Certificate = Annotated[
    Path | None, Option("--certificate", metavar="FILE", help="Write the certificate here.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Use = Annotated[
    list[str] | None,
    Option("--use", metavar="PART=NAME", help="The file's variable for a matrix, as in A=sys.a."),
]
Ignore = Annotated[
    list[str] | None,
    Option("--ignore", metavar="NAME", help="A variable of the file that is unrelated."),
]


def choice_of(use: list[str] | None, ignore: list[str] | None) -> dict[str, Any]:
    """The keyword arguments `use` and `ignore`. Each option is repeatable, and takes commas."""
    parts: dict[str, str] = {}
    for pair in _items(use):
        part, _, name = map(str.strip, pair.partition("="))
        if not name or part in parts:
            # This loads flint, which --help does without.
            from verify.checker.numbers import quoted

            raise BadInput(f"--use takes PART=NAME, once for each part, not {quoted(pair)}")
        parts[part] = name
    return {"use": parts, "ignore": _items(ignore)}


def _items(values: list[str] | None) -> list[str]:
    return [item.strip() for value in values or () for item in value.split(",")]
