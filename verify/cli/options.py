"""Options that several commands share. Numbers stay text, so that 0.1 is exactly one tenth."""

from pathlib import Path
from typing import Annotated

from typer import Option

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
