"""`verify gamma`, `verify design` and `verify limit`."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import verify
from verify.checker.errors import BadInput
from verify.cli import progress
from verify.cli.options import Certificate, Decay, Diffusivity, Gain, Json, Length, Q, Sigma
from verify.cli.output import UNDECIDED, finish, say

if TYPE_CHECKING:
    from verify.heat.design.design import Design

Modes = Annotated[int | None, Option("--modes", metavar="N", help="Order of the controller.")]
Sampling = Annotated[
    str | None, Option("--sampling", metavar="H", help="Longest time between samples (Theorem 2).")
]
PlantQ = Annotated[
    str | None,
    Option("--plant-q", metavar="Q2", help="With sampling: the rod's own q, at most the design's."),
]


def gamma(
    q: Q,
    sigma: Sigma,
    modes: Annotated[int, Option("--modes", metavar="N", help="Number of modes kept.")],
    digits: Annotated[int, Option(metavar="D", help="Correct digits wanted.")] = 50,
    gain: Gain = "harmonic",
    length: Length = "pi",
    diffusivity: Diffusivity = "1",
    certificate: Certificate = None,
    as_json: Json = False,
) -> int:
    """Enclose the residue gain gamma."""
    rod = {"length": length, "diffusivity": diffusivity}
    result = verify.gamma(q=q, sigma=sigma, modes=modes, gain=gain, digits=digits, **rod)
    if result.proved and not as_json:
        ends = result.values["gamma"].to_json(digits + 2)
        lines = "{}\n  gamma >= {lower}\n  gamma <= {upper}".format(result.reason, **ends)
        result = replace(result, reason=lines, values={})
    return finish(result, as_json=as_json, certificate=certificate)


def design(
    q: Q,
    sigma: Sigma,
    modes: Modes = None,
    gain: Gain = "harmonic",
    decay: Decay = "0",
    sampling: Sampling = None,
    plant_q: PlantQ = None,
    length: Length = "pi",
    diffusivity: Diffusivity = "1",
    export: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Write the controller as .json, .npz or .mat. Repeatable."),
    ] = None,
    export_observer: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE", help="With sampling: write the observer that is fed the held input."
        ),
    ] = None,
    certificate: Certificate = None,
    controller_certificate: Annotated[
        Path | None, Option(metavar="FILE", help="Write the rounded controller's certificate.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Design and certify the paper's controller.

    With no --modes, the order is the least that works.
    """
    from verify.heat.controller.linear_controller import export_suffix

    # A bad name is refused before the design, which may take long.
    for path in [*(export or []), *(export_observer or [])]:
        export_suffix(path)
    if export_observer and sampling is None:
        raise BadInput(
            "--export-observer belongs to a held input: give --sampling, or use --export"
        )
    result = verify.design(
        q=q,
        sigma=sigma,
        modes=modes,
        gain=gain,
        decay=decay,
        sampling=sampling,
        plant_q=plant_q,
        length=length,
        diffusivity=diffusivity,
    )
    if result.refuted and as_json:
        result = _with_remedies(result)
    if sampling is not None and result.proved and export:
        result = _exporting(result, result.controller, export).noting(
            "--export gives the continuous-time form, which is another loop once u is held: "
            "the certified one comes from --export-observer"
        )
    paths = (export if sampling is None else export_observer) or []
    checked, wanted = result.controller_result, bool(paths or controller_certificate)
    certified = checked is not None and checked.proved
    if certified and paths:
        form = result.controller if sampling is None else result.observer
        result = _exporting(result, form, paths)
    if certified and checked is not None and controller_certificate is not None:
        checked.save_certificate(controller_certificate)
        result = result.noting(f"the controller's certificate is in {controller_certificate}")
    status = finish(result, as_json=as_json, certificate=certificate)
    if result.refuted and not as_json:
        _say_remedies(result)
    if result.proved and wanted and not certified:
        what = "nothing was" if sampling is None else "the observer was not"
        say(f"{what} exported: the rounded numbers are not certified", error=True)
        return UNDECIDED
    return status


def _exporting(result: "Design", controller: "verify.Controller", paths: list[Path]) -> "Design":
    for path in paths:
        controller.save(path)
    return result.noting(*(f"the controller is in {path}" for path in paths))


def limit(
    parameter: Annotated[str, Argument(metavar="sigma|modes|sampling")],
    q: Q,
    sigma: Annotated[str | None, Option(metavar="S", help="Lipschitz constant of f.")] = None,
    modes: Modes = None,
    gain: Gain = "harmonic",
    decay: Decay = "0",
    sampling: Sampling = None,
    plant_q: PlantQ = None,
    length: Length = "pi",
    diffusivity: Diffusivity = "1",
    certificate: Certificate = None,
    as_json: Json = False,
) -> int:
    """Find the largest sigma, least order or longest h."""
    result = verify.limit(
        parameter,
        q=q,
        sigma=sigma,
        modes=modes,
        gain=gain,
        decay=decay,
        sampling=sampling,
        plant_q=plant_q,
        length=length,
        diffusivity=diffusivity,
    )
    return finish(result, as_json=as_json, certificate=certificate)


def _with_remedies(result: "Design") -> "Design":
    found = list(_remedies(result))
    notes = [f"what works: {remedy}" for remedy in found] or [_no_remedy()]
    return replace(result, facts={**result.facts, "remedies": found}).noting(*notes)


def _say_remedies(result: "Design") -> None:
    """Each as it is found, since this search takes far longer than the verdict."""
    found = False
    for remedy in _remedies(result):
        say(f"note: what works: {remedy}")
        found = True
    if not found:
        say(f"note: {_no_remedy()}")


def _remedies(result: "Design") -> Iterator[str]:
    return result._remedies(lambda what: progress.doing(f"refuted; trying {what}; Ctrl-C stops it"))


def _no_remedy() -> str:
    from verify.heat.design.remedies import MOST_MODES

    return (
        f"no single change of the order (up to {MOST_MODES}), sigma or the gain was found to work; "
        "with no --modes, higher orders are tried"
    )
