"""Stress, buckling and collapse of stiffened shells of revolution.

The names in ``__all__`` are the public interface. Each loads on first use, so a command pays only for what it runs.
"""

from pkgutil import resolve_name
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "Case": "ringshell.model.case:Case",
    "InputError": "ringshell.model.errors:InputError",
    "ConvergenceError": "ringshell.model.errors:ConvergenceError",
    "load_case": "ringshell.files.cases:load_case",
    "make_case": "ringshell.files.cases:make_case",
    "save_case": "ringshell.files.cases:save_case",
    "vary": "ringshell.files.cases:vary",
    "example": "ringshell.files.examples:example",
    "stress": "ringshell.analysis.stress:stress",
    "buckle": "ringshell.analysis.buckling:buckle",
    "collapse": "ringshell.analysis.collapse:collapse",
    "rate": "ringshell.analysis.rate:rate",
    "converge": "ringshell.analysis.converge:converge",
    "materials": "ringshell.analysis.materials:materials",
    "crosscheck": "ringshell.analysis.crosscheck.compare:crosscheck",
    "api2u": "ringshell.analysis.api2u:api2u",
    "panel": "ringshell.analysis.panel:panel",
    "load_panel": "ringshell.files.panels:load_panel",
    "make_panel": "ringshell.files.panels:make_panel",
    "mass": "ringshell.analysis.mass:mass",
    "analyze": "ringshell.workflows.analyze:analyze",
    "size": "ringshell.workflows.size:size",
    "sweep": "ringshell.workflows.sweep:sweep",
    "export": "ringshell.files.exports.export:export",
    "show": "ringshell.workflows.show:show",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ringshell' has no attribute {name!r}")
    return resolve_name(_HOMES[name])


def __dir__() -> list[str]:
    return __all__
