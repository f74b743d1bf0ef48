"""What every result shares: units, warnings, and its plain form for JSON and notebooks."""

import html
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from pkgutil import resolve_name
from typing import Any

import numpy as np

from ringshell.results.warnings import Caution

FORMAT = 1
INTERNAL = {"internal": True}
"""Field metadata for what pictures need and JSON leaves out: ``field(metadata=INTERNAL, repr=False)``."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """Numbers are in the case's units. ``warning_codes`` has a stable word for each of the ``warnings``."""

    units: str
    warnings: tuple[Caution, ...] = ()
    warning_codes: tuple[str, ...] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "warnings", tuple(dict.fromkeys(self.warnings)))
        object.__setattr__(self, "warning_codes", tuple(warning.code for warning in self.warnings))

    def to_dict(self) -> dict[str, Any]:
        """The JSON object that the command prints."""
        return {"format": FORMAT, **plain(self)}

    def _repr_html_(self) -> str:
        return as_html(self)


def as_html(result: Any) -> str:
    """What a notebook shows: the pictures, then the table. The views lie above the results, so they load by name."""
    return str(resolve_name("ringshell.views.notebook:pictures_of")(result)) + _table(plain(result))


def plain(value: Any) -> Any:
    """Dataclasses, arrays and tuples as dictionaries and lists. A number that is not finite becomes None."""
    if is_dataclass(value) and not isinstance(value, type):
        return {f.name: plain(getattr(value, f.name)) for f in fields(value) if not f.metadata.get("internal")}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, str):
        return str(value)
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _table(value: Any) -> str:
    def row(cells: Any, tag: str = "td") -> str:
        return "<tr>" + "".join(f"<{tag}>{_table(cell)}</{tag}>" for cell in cells) + "</tr>"

    if isinstance(value, dict):
        body = "".join(f"<tr><th>{html.escape(k)}</th><td>{_table(v)}</td></tr>" for k, v in value.items())
        return f"<table>{body}</table>"
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        keys = list(dict.fromkeys(key for item in value for key in item))
        return f"<table>{row(keys, 'th')}{''.join(row(map(item.get, keys)) for item in value)}</table>"
    if isinstance(value, list) and len(value) > 12 and all(isinstance(item, float) for item in value):
        return f"{len(value)} values from {min(value):.5g} to {max(value):.5g}"
    if isinstance(value, list):
        return "<br>".join(map(_table, value))
    return f"{value:.5g}" if isinstance(value, float) else "" if value is None else html.escape(str(value))
