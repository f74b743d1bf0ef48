"""A tensile machine's export, as the keys of a material."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product
from pathlib import Path
from typing import Any

from ringshell.files import units as unit_text
from ringshell.files.tables import Sheet, check_width, decimal_mark, grids, heading_of
from ringshell.files.workbooks import Cell, Grid
from ringshell.model import limits
from ringshell.model.errors import InputError
from ringshell.model.materials.curves import proof_stress, tested_curve
from ringshell.model.quantities import Dimension

# The words for each quantity, the first that fits. A unit, where there is one, overrules them.
_WORDS: dict[Dimension | None, str] = {
    None: r"strain|dehnung|d[eé]forma[tcz]i|epsilon|\beps\b|ε",
    "stress": r"stress|spannung|contrainte|esfuerzo|sigma|σ",
    "force": r"load|force|kraft|charge|fuerza|carga",
    "length": r"exten[sz]|\bext\b|elong|allongement|displ|\bdisp\b|stroke|cross ?head|position|travel|weg\b|"
    r"verformung|verlängerung|längenänderung",
}
_OTHER = (  # channels and results that are not the curve
    r"rate|speed|transv|lateral|quer|plastic|width|breite|\bat\b|\bbei\b|\bmax|peak|break|yield|modulus|command|offset"
)
_OF_THE_MACHINE = r"cross ?head|displ|stroke|position|travel|travers|nominal strain|\bextension\b"
_OF_THE_SPECIMEN = r"extensometer|gauge|gage"
_TRUE = r"\btrue\b|wahre|\blog"
_MISSING = re.compile(r"(?i)-*|nan|n/?a|#n/a")
_NUMBER = re.compile(r"[-+−]?\s*[.,]?\d")
_UNDER_HEADER = 3  # rows of units or names between a header and its numbers


@dataclass(frozen=True)
class _Column:
    place: int
    heading: str
    unit: str
    dimension: Dimension | None  # None is strain

    @property
    def rank(self) -> tuple[bool, bool]:
        """The least is best: an extensometer before the crosshead, and engineering values before true ones."""
        words = _plain(self.heading)
        machine = bool(re.search(_OF_THE_MACHINE, words)) and not re.search(_OF_THE_SPECIMEN, words)
        return machine, bool(re.search(_TRUE, words))


def read_test(path: Path, table: dict[str, Any], modulus: float, units: str) -> dict[str, Any]:
    """``table`` holds the material's other keys. Of several specimens, the one with the least proof stress is kept."""
    table = dict(table)
    area, gauge, named = (table.pop(key, None) for key in ("specimen_area", "gauge_length", "curve_columns"))
    for key, value in (("specimen_area", area), ("gauge_length", gauge)):
        if value is not None and not (isinstance(value, float) and value > 0):
            raise InputError(f"{key} = {value!r}: it should be a number greater than 0")
    if named is not None and (len(named) != 2 or not all(isinstance(name, str) for name in named)):
        raise InputError(f"curve_columns = {named!r}: give two headings, of strain or extension and of stress or load")
    tests: list[tuple[float, list[list[float]], str]] = []
    failures: list[InputError] = []
    for sheet, columns in _tables(path, named):
        for x, y in _pairs(sheet, columns, area, gauge):
            rows = [row for row in sheet.rows if not any(_MISSING.fullmatch(str(row[1][c.place])) for c in (x, y))]
            xs, ys = ([sheet.number(row, c.place, c.dimension, units) for row in rows] for c in (x, y))
            points = [[a / (gauge or 1), b / (area or 1)] for a, b in zip(xs, ys, strict=True)]
            source = f'"{x.heading}"{" over gauge_length" * bool(gauge)} and "{y.heading}"'
            source += " over specimen_area" * bool(area)
            if len(rows) < len(sheet.rows):
                source += f", less {len(sheet.rows) - len(rows)} rows with no reading"
            try:
                if len(points) < 2:
                    raise InputError("a curve needs two readings or more: add them")
                tests.append((proof_stress(tested_curve(points, modulus)), points, source))
            except InputError as error:
                failures.append(InputError(f"{path}, columns {source}: {error}"))
    if not tests:
        raise failures[0]
    _, points, source = min(tests, key=lambda test: test[0])
    if len(tests) > 1:
        source += f", the weakest of the {len(tests)} curves in the file"
    if failures:
        source += f" ({len(failures)} more could not be used)"
    plain = re.fullmatch(r'(?i)"strain(\W[^",]*)?" and "stress(\W[^",]*)?"', source) and len(sheet.names) == 2
    return table | {"curve": points} | ({} if plain else {"curve_source": f"the columns {source}"})


def _plain(text: Cell) -> str:
    return " ".join(str(text).lower().replace("_", " ").split())


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_NUMBER.match(cell.strip()))


def _has_numbers(row: list[Cell]) -> bool:
    """A row of readings, not a result or setting such as "Width, 12.5, mm"."""
    filled = [cell for cell in row if not _MISSING.fullmatch(str(cell).strip())]
    numbers = sum(map(_is_number, filled))
    return numbers > len(filled) / 2 or numbers >= 2


def _tables(path: Path, named: list[str] | None) -> Iterator[tuple[Sheet, list[_Column]]]:
    """Every table of readings: a file may hold one for each specimen, on its own sheet or one below another."""
    found = False
    for grid in grids(path, limits.TABLE_ROWS):
        if found and grid.separator:
            break
        texts = [i for i, row in enumerate(grid.rows) if len(row) > 1 and not any(map(_is_number, row))]
        headers = [(i, columns) for i in texts if (columns := _columns(grid.rows, i, named))]
        for (at, columns), (end, _) in pairwise([*headers, (len(grid.rows), [])]):
            if sheet := _sheet(path, grid, at, end, columns):
                found = True
                yield sheet, columns
    if not found:
        wanted = " and ".join(map(repr, named)) if named else "strain and stress, or extension and load"
        raise InputError(
            f"{path} has no header that names {wanted} above rows of numbers: add one, or give your own headings "
            'as curve_columns = ["STRAIN OR EXTENSION", "STRESS OR LOAD"]'
        )


def _sheet(path: Path, grid: Grid, at: int, end: int, columns: list[_Column]) -> Sheet | None:
    width, rows = len(grid.rows[at]), list[tuple[int, list[Cell]]]()
    for line, raw in enumerate(grid.rows[at + 1 : end], at + 2):
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in raw] + [""] * (width - len(raw))
        if str(cells[0]).startswith("# ") or not (_has_numbers(cells) or any(_is_number(c) for c in cells[:1])):
            continue
        if rows and cells[0] != "" and not _is_number(cells[0]) and _is_number(rows[0][1][0]) and len(raw) != width:
            continue  # a result under the readings
        check_width(path, line, cells, grid, at)
        rows.append((line, cells))
    if len(rows) > limits.TABLE_ROWS:
        raise InputError(f"{path} is past the limit of {limits.TABLE_ROWS} rows: shorten it")
    units = {column.place: column.unit for column in columns}
    names = [_plain(cell) for cell in grid.rows[at]]
    return Sheet(path, names, [units.get(i, "") for i in range(width)], rows, decimal_mark(rows)) if rows else None


def _columns(rows: list[list[Cell]], at: int, named: list[str] | None) -> list[_Column]:
    """Those of a header that could be the curve's; none unless there is one for each axis."""
    below: list[list[Cell]] = []
    for row in rows[at + 1 : at + 1 + _UNDER_HEADER]:
        if _has_numbers(row):
            break
        below.append([str(cell).strip().strip("()[]") for cell in row])
    units = next((row for row in below if any(_dimensions(str(cell)) for cell in row)), [])
    found = []
    for place, cell in enumerate(rows[at]):
        heading, words = " ".join(str(cell).lstrip("#").split()), _plain(cell)
        if named:
            names = [name for name in named if _plain(name) in (words, _plain(heading_of(cell)[0]))]
            kinds = [(None, "stress")[named.index(name)] for name in names]
        else:
            kinds = [kind for kind, pattern in _WORDS.items() if re.search(pattern, words)]
        if kinds and (named or not re.search(_OTHER, words)):
            under, own = str(units[place]).strip("-") if place < len(units) else "", _unit_in(heading)
            unit = own if _dimensions(own) or not under else under
            family = (None, "length") if kinds[0] in (None, "length") else ("stress", "force")
            dimension = next((kind for kind in _dimensions(unit) if kind in family), kinds[0])
            found.append(_Column(place, heading, unit, dimension))  # type: ignore[arg-type]
    return found if len({column.dimension in (None, "length") for column in found}) == 2 else []


def _dimensions(unit: str) -> list[Dimension | None]:
    return [kind for kind in _WORDS if unit_text.measures(unit, kind)]


def _unit_in(heading: str) -> str:
    """As in "Load (kN)", "Stress_MPa" or "Strain %". The brackets of "Tensile strain (Strain 1)" hold no unit."""
    unit = heading_of(heading)[1]
    candidates = [unit, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading), *re.split(r"[ _]", heading)[1:][-1:]]
    if known := [text for text in candidates if _dimensions(text) and text.lower() not in ("1", "strain")]:
        return known[0]
    qualifies = re.search("|".join([*_WORDS.values(), _TRUE, r"^eng|^nominal|^axial|^\d+$"]), unit.lower())
    return "" if qualifies else unit


def _pairs(sheet: Sheet, columns: list[_Column], area: Any, gauge: Any) -> list[tuple[_Column, _Column]]:
    """A stated area or gauge length picks the columns that need it."""

    def best(own: Dimension | None, raw: Dimension, key: str, size: Any) -> list[_Column]:
        fitting = [c for c in columns if c.dimension == (raw if size else own)]
        # With no unit in its heading, a column that was named may be either.
        fitting = fitting or [replace(c, dimension=raw) for c in columns if size and c.dimension == own and _open(c)]
        if not fitting and size:
            raise InputError(f"{sheet.path} has no column of {raw}, so {key} has no use: remove it")
        if not fitting:
            raise InputError(f"{sheet.path} gives {raw} and no {own or 'strain'}: add {key} beside curve")
        fitting = [c for c in fitting if len({row[1][c.place] for row in sheet.rows} - {""}) > 1] or fitting  # not dead
        return [c for c in fitting if c.rank == min(c.rank for c in fitting)]

    xs, ys = best(None, "length", "gauge_length", gauge), best("stress", "force", "specimen_area", area)
    return list(zip(xs, ys, strict=True) if len(xs) == len(ys) else product(xs, ys))


def _open(column: _Column) -> bool:
    return not column.unit and not re.search(f"{_WORDS[None]}|{_WORDS['stress']}", _plain(column.heading))
