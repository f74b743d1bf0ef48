"""Stress, buckling and collapse of stiffened shells of revolution.

The names in ``__all__`` are the public interface. Each loads on first use, so a command pays only for what it runs.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "Case": "model.case",
    "InputError": "model.errors",
    "ConvergenceError": "model.errors",
    "load_case": "files.cases",
    "make_case": "files.cases",
    "save_case": "files.cases",
    "vary": "files.cases",
    "example": "files.examples",
    "stress": "analysis.stress",
    "buckle": "analysis.buckling",
    "collapse": "analysis.collapse",
    "crosscheck": "analysis.crosscheck",
    "api2u": "analysis.api2u",
    "panel": "analysis.panel",
    "load_panel": "files.panels",
    "make_panel": "files.panels",
    "mass": "analysis.mass",
    "analyze": "workflows.analyze",
    "size": "workflows.size",
    "sweep": "workflows.sweep",
    "export": "files.export",
    "show": "views.show",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ringshell' has no attribute {name!r}")
    return getattr(import_module(f"ringshell.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
