"""A sweep's main result against its first input, with a line for each setting of the others."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from ringshell.views.style import new_figure
from ringshell.views.text import clean, number

_MOST_LINES = 10


def sweep_plot(records: Iterable[Mapping[str, Any]], keys: Sequence[str], column: str, units: str) -> Figure:
    groups: dict[str, list[tuple[Any, float]]] = {}
    for record in records:
        if isinstance(record.get(column), int | float) and record[keys[0]] is not None:
            settings = (
                number(record[key]) if isinstance(record[key], float) else clean(record[key]) for key in keys[1:]
            )
            x = record[keys[0]]
            groups.setdefault(", ".join(settings), []).append((clean(x) if isinstance(x, str) else x, record[column]))
    figure, (axes,) = new_figure(4.2)
    lines = len(groups) <= _MOST_LINES
    for label, points in groups.items() if lines else [("", [point for group in groups.values() for point in group])]:
        style = "o-" if lines and len(points) <= 50 else "-" if lines else "."
        axes.plot(*zip(*sorted(points), strict=True), style, label=label.replace("$", r"\$"))
    axes.set(xlabel=keys[0], ylabel=column, title=f"Units: {units}")
    if lines and len(keys) > 1 and groups:
        axes.legend(title=", ".join(keys[1:]))
    return figure
