"""Decide claims about series, matrix identities, Riccati equations, LMIs and the heat equation.

The names in `__all__` are the whole public API; the submodules are private. Each name is imported
on first use, so that checking a certificate loads no solver.
"""

from functools import cache
from importlib import import_module
from typing import Any

__version__ = "0.1.0"
pytest_plugins = ["residue_verify_pytest"]  # for `pytest -p verify`

_PUBLIC = {
    "checker.errors": ["BadInput", "NotProved"],
    "checker.enclosure": ["Enclosure"],
    "result": ["MatrixEnclosure", "Result", "Verdict"],
    "formats.certificates": ["check"],
    "problems.matrices.definite": ["definite"],
    "problems.matrices.riccati": ["riccati"],
    "problems.matrices.lmi": ["lmi"],
    "problems.matrices.lmi_parameter": ["lmi_limit", "lmi_range"],
    "problems.matrices.modelling.blocks": ["symmetric"],
    "problems.matrices.modelling.constants": ["exact"],
    "heat.design.gain": ["gamma"],
    "heat.design.design": ["Design", "design"],
    "heat.design.limits": ["limit"],
    "heat.controller.linear_controller": ["Controller"],
    "heat.controller.controller": ["controller"],
    "heat.design.held_loop": ["held_loop"],
    "heat.simulation.simulate": ["Simulation", "simulate"],
    "heat.sweep.sweep": ["Sweep", "sweep"],
    "problems.symbolic.scalar": ["identity", "inequality"],
    "problems.symbolic.analysis": ["integral", "series", "tends_to"],
    "problems.symbolic.root": ["root"],
    "problems.symbolic.enclose": ["enclose"],
    "problems.symbolic.matrices": ["Matrix", "matrix_identity", "matrix_inequality"],
    "latex.scan": ["scan"],
    "latex.formula": ["formula"],
    "audit.campaign": ["campaign"],
    "audit.claims": ["Finding", "claim", "include", "subject", "unchecked"],
    "audit.evidence": ["all_of", "cited", "cross_checked", "fails"],
    "audit.numeric": ["agree", "compare", "observed", "printed"],
    "audit.exhibits": ["figure", "table"],
    "audit.probe": ["probe"],
}
_HOME = {name: module for module, names in _PUBLIC.items() for name in names}
__all__ = sorted(_HOME)
# Their functions do not use BLAS in this process. All others are held to one thread.
_WITHOUT_BLAS = ("audit.", "formats.", "heat.sweep.")


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'verify' has no attribute {name!r}")
    found = getattr(import_module(f"verify.{_HOME[name]}"), name)
    if _HOME[name].startswith(_WITHOUT_BLAS) or isinstance(found, type):
        return found
    return _on_one_thread(found)


@cache
def _on_one_thread(function: Any) -> Any:
    from verify.threads import one_thread

    limited = one_thread()(function)
    limited.__module__ = __name__  # where pickle will look for it
    return limited


def __dir__() -> list[str]:
    return __all__
