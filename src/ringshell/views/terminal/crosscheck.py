"""``crosscheck`` in the terminal."""

from rich.console import Group, RenderableType

from ringshell.analysis.crosscheck.compare import Crosscheck
from ringshell.results.limit import ModeKind
from ringshell.views.text import line, table, unit

_SHOWN = {ModeKind.GENERAL: 2, ModeKind.INTERFRAME: 3, "inelastic": 3}  # one row for any other failure
_CROWDED = 4  # parts, from which every failure has one row


def render(result: Crosscheck, everything: bool = False) -> Group:
    """The most telling methods of each failure, so as to fit one screen; or all, with those left out."""
    cells: dict[str | None, list[tuple[object, ...]]] = {}
    notes: list[str] = []
    shown = 0
    every = [*result.rows, *result.numerical.values()]
    names = list(dict.fromkeys(row.part for row in every))
    several = len({*names, *(item.part for item in result.left_out)}) > 1
    for name, failure in sorted(dict.fromkeys((r.part, r.failure) for r in every), key=lambda key: names.index(key[0])):
        rows = [row for row in result.rows if (row.part, row.failure) == (name, failure)]
        rows = rows[: None if everything else _SHOWN.get(failure, 1) if len(names) < _CROWDED else 1]
        shown += len(rows)
        own = [row for row in result.numerical.values() if (row.part, row.failure) == (name, failure)]
        for index, row in enumerate([*own, *rows]):
            notes += [row.note] if row.note and row.note not in notes else []
            mark = f" ({notes.index(row.note) + 1})" if row.note else ""
            waves, level = "" if row.waves is None else row.waves, row.pressure or row.load_factor
            cells.setdefault(name, []).append((failure * (index == 0), row.method + mark, waves, level, row.ratio))
    pressures = all(row.pressure for row in result.numerical.values())
    level_name = f"pressure, {unit(result.units, 'stress')}" if pressures else "load factor"
    parts: list[RenderableType] = []
    for name, body in cells.items():
        parts += [line((name or "the whole hull").capitalize(), "bold")] * several
        parts += [table(("failure", "method", "n", level_name, "ratio"), body), ""]
    parts += [line(f"({index + 1}) {note}") for index, note in enumerate(notes)]
    if everything:
        reasons: dict[str, list[str]] = {}
        for item in result.left_out:
            where = f" of the {item.part}" if several else ""
            reasons.setdefault(f"{where}, as {item.reason}", []).append(item.method)
        parts += [line(f"Left out{reason}: {'; '.join(dict.fromkeys(left))}") for reason, left in reasons.items()]
    else:
        parts.append(
            line(f"--all shows {len(result.rows) - shown} more methods, and why {len(result.left_out)} are left out.")
        )
    return Group(*parts)
