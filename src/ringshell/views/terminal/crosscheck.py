"""``crosscheck`` in the terminal."""

from rich.console import Group, RenderableType

from ringshell.analysis.crosscheck import Crosscheck
from ringshell.views.text import line, table, unit

_SHOWN = {"general": 2, "interframe": 3, "inelastic": 3}  # one row for any other failure


def render(result: Crosscheck, everything: bool = False) -> Group:
    """The most telling methods of each failure, so as to fit one screen; or all, with those left out."""
    cells: list[tuple[object, ...]] = []
    notes: list[str] = []
    shown = 0
    for failure in dict.fromkeys([*(row.failure for row in result.rows), *result.numerical]):
        rows = [row for row in result.rows if row.failure == failure][: None if everything else _SHOWN.get(failure, 1)]
        shown += len(rows)
        for index, row in enumerate([*filter(None, [result.numerical.get(failure)]), *rows]):
            notes += [row.note] if row.note and row.note not in notes else []
            mark = f" ({notes.index(row.note) + 1})" if row.note else ""
            level = row.pressure or row.load_factor
            cells.append(
                (failure * (index == 0), row.method + mark, "" if row.waves is None else row.waves, level, row.ratio)
            )
    pressures = all(row.pressure for row in result.numerical.values())
    level_name = f"pressure, {unit(result.units, 'stress')}" if pressures else "load factor"
    parts: list[RenderableType] = [table(("failure", "method", "n", level_name, "ratio"), cells), ""]
    parts += [line(f"({index + 1}) {note}") for index, note in enumerate(notes)]
    if everything:
        reasons: dict[str, list[str]] = {}
        for item in result.left_out:
            reasons.setdefault(item.reason, []).append(item.method)
        parts += [
            line(f"Left out, as {reason}: {'; '.join(dict.fromkeys(names))}") for reason, names in reasons.items()
        ]
    else:
        parts.append(
            line(f"--all shows {len(result.rows) - shown} more methods, and why {len(result.left_out)} are left out.")
        )
    return Group(*parts)
