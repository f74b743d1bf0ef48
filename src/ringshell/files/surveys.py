"""A survey's table, as the keys of a measured imperfection."""

import io
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ringshell.files import units as unit_text
from ringshell.files.reading import decode, read_bytes
from ringshell.files.tables import Sheet, read_table
from ringshell.model import limits
from ringshell.model.errors import InputError
from ringshell.model.quantities import Array, Dimension

_WORDS = {  # what a column holds: the words that say so, the surest first
    "angle": ("angle", "theta", "θ", "phi", "φ", "azimuth", "degrees", "deg", "angular", "circumferential"),
    "thicknesses": ("thickness", "thicknesses", "thk", "wt"),
    "diameters": ("diameter", "diameters", "dia", "diam", "od", "ø"),
    "deviations": (
        *("deviation", "deviations", "dev", "departure", "imperfection", "runout", "dr", "δr", "delta", "w"),
        *("offset", "deflection", "error"),
    ),
    "radii": ("radius", "radii", "r", "rho", "ρ", "radial"),
    "station": ("station", "axial", "x", "z", "height", "elevation", "position", "distance", "length", "y"),
}
_NOT_MEASURED = {"nominal", "nom", "design", "drawn", "mean", "average", "tolerance", "probe", "no", "number", "index"}
_SHAPES = ("radii", "diameters", "deviations")
_WANTED = "station, angle and radius (or deviation, diameter or thickness), or else x, y and z"
_BARE_SCANS = (".xyz", ".asc", ".pts")
_ANGLE = re.compile(r"(-?\d{1,3}(?:[.,]\d+)?)_?(?:°|deg)?")
_DIGITS = 11  # kept of each column, so that a saved scan stays within the limit on a file's size


def read_survey(path: Path, table: dict[str, Any], units: str) -> dict[str, Any]:
    """``table`` holds the imperfection's other keys. The result stands in its place."""
    found = _bare_points(path) or _rows_of(read_table(path, _is_header, _WANTED, limits.TABLE_ROWS), units)
    if twice := sorted(found.keys() & table.keys()):
        raise InputError(f"imperfection.{twice[0]} is given, and {path} holds them too: keep one")
    return table | {key: _rounded(rows).tolist() for key, rows in found.items()}


def _columns(names: Iterable[str]) -> dict[str, list[int]]:
    """The columns that may hold each thing: those with the surest word, and of them any that is that word alone."""
    ranked: dict[str, list[tuple[tuple[bool, int], int]]] = {}
    for column, name in enumerate(names):
        words = set(re.findall(r"[^\W\d_]+", name))
        role = next((role for role, known in _WORDS.items() if words & set(known)), None)
        if role and not words & _NOT_MEASURED:
            rank = min(index for index, word in enumerate(_WORDS[role]) if word in words)
            ranked.setdefault(role, []).append(((bool(rank), name != _WORDS[role][rank]), column))
    return {role: [column for rank, column in found if rank == min(found)[0]] for role, found in ranked.items()}


def _coordinates(names: list[str]) -> list[int]:
    """The columns x, y and z, if there is just one of each."""
    parts = [set(re.findall(r"[^\W\d_]+", name)) for name in names]
    for filler in (set(), {"coord", "coordinate", "pos", "position", "point", "points", "actual", "measured", "meas"}):
        found = [[column for column, words in enumerate(parts) if words - filler == {axis}] for axis in "xyz"]
        if all(len(columns) == 1 for columns in found):
            return [columns[0] for columns in found]
    return []


def _angles(names: list[str]) -> dict[int, float]:
    """The columns that are headed by an angle, as in a table with one row for each station."""
    found = {i: float(match[1].replace(",", ".")) for i, name in enumerate(names) if (match := _ANGLE.fullmatch(name))}
    return found if len(found) >= 4 else {}


def _is_polar(columns: dict[str, list[int]]) -> bool:
    return {"station", "angle"} < columns.keys()


def _is_header(names: list[str]) -> bool:
    columns = _columns(names)
    return _is_polar(columns) or bool(_coordinates(names)) or ("station" in columns and bool(_angles(names)))


def _rows_of(sheet: Sheet, units: str) -> dict[str, Array]:
    columns = _columns(sheet.names)

    def the(role: str) -> int:
        if len(columns[role]) > 1:
            names = " and ".join(sheet.names[column] for column in columns[role])
            raise InputError(f"{sheet.path}: {names} could each be the {_WORDS[role][0]}: give one of them that name")
        return columns[role][0]

    if _is_polar(columns):
        places = [_numbers(sheet, the("station"), "length", units), _numbers(sheet, the("angle"), "angle", units)]
        keys = [key for key in _SHAPES if key in columns][:1] + ["thicknesses"] * ("thicknesses" in columns)
        return {key: _filled(sheet, [*places, _numbers(sheet, the(key), "length", units)]) for key in keys}
    if "thicknesses" in columns:
        raise InputError(f"{sheet.path} has thicknesses, which need a station and an angle each: add those columns")
    if coordinates := _coordinates(sheet.names):
        return {"points": _filled(sheet, [_numbers(sheet, column, "length", units) for column in coordinates])}
    stations, angles = _numbers(sheet, the("station"), "length", units), _angles(sheet.names)
    unit = sheet.units[the("station")]
    if unit_text.factor(unit, "length", units) != 1 and not all(sheet.units[column] for column in angles):
        raise InputError(f"{sheet.path} has stations in {unit}, but readings with no unit: add it to each heading")
    values = np.concatenate([_numbers(sheet, column, "length", units) for column in angles])
    rows = _filled(sheet, [np.tile(stations, len(angles)), np.repeat([*angles.values()], len(stations)), values])
    return {"radii" if np.ptp(rows[:, 2]) < rows[:, 2].min() else "deviations": rows}


def _numbers(sheet: Sheet, column: int, dimension: Dimension, units: str) -> Array:
    """An empty cell is NaN. A column of plain numbers is converted at once."""
    cells = [row[column] for _, row in sheet.rows]
    if sheet.decimal == ",":
        cells = [cell.replace(".", "?").replace(",", ".") if isinstance(cell, str) else cell for cell in cells]
    with suppress(ValueError, InputError):
        values = np.array(cells, float)
        if np.isfinite(values).all():
            return values * unit_text.factor(sheet.units[column], dimension, units)
    blank = ("", "-", "nan", "n/a", "na", "#n/a")
    return np.array(
        [
            np.nan if str(row[1][column]).lower() in blank else sheet.number(row, column, dimension, units)
            for row in sheet.rows
        ]
    )


def _filled(sheet: Sheet, columns: list[Array]) -> Array:
    """The rows that have a reading, which is in the last column. One that is left blank is a gap."""
    rows = np.column_stack(columns)
    read = ~np.isnan(rows[:, -1])
    if (unplaced := read & np.isnan(rows).any(axis=1)).any():
        line = sheet.rows[int(unplaced.argmax()) % len(sheet.rows)][0]
        raise InputError(f"{sheet.path}, line {line}, has a reading but not its whole position: fill in each cell")
    if not read.any():
        raise InputError(f"{sheet.path} has no readings under its header: add them")
    return rows[read]


def _bare_points(path: Path) -> dict[str, Array]:
    """A scanner's list of points, with no header. Columns past the third, such as normals, are ignored."""
    if path.suffix.lower() in _BARE_SCANS:
        text = re.sub(r"\A\s*\d+\s*\n", "", decode(read_bytes(path), path))  # some start with their count
        if text.strip() and not re.search(r"\d,\d+[ \t;]", text[:1000]):  # no decimal commas
            with suppress(ValueError):
                rows = np.loadtxt(io.StringIO(re.sub("[,;]", " ", text)), usecols=(0, 1, 2), ndmin=2)
                return {"points": rows[np.isfinite(rows).all(axis=1)]}
    return {}


def _rounded(rows: Array) -> Array:
    sizes = np.ceil(np.log10(np.abs(rows).max(axis=0, initial=1e-9)))
    return np.column_stack([column.round(_DIGITS - int(size)) for column, size in zip(rows.T, sizes, strict=True)])
