"""A workbook's cells, as a person sees them in the sheet."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from ringshell.files.units import is_unit
from ringshell.model import limits
from ringshell.model.errors import InputError

Cell = str | float
UNSAVED = "#UNSAVED!"  # a formula whose value the file does not hold
_WIDEST = 256


class Grid(NamedTuple):
    """``separator`` is empty for a workbook's sheet, and only that has a ``title`` or any cells ``hidden``."""

    rows: list[list[Cell]]
    separator: str
    title: str = ""
    hidden: bool = False


def visible_sheets(data: bytes, path: Path) -> list[Grid]:
    from openpyxl import load_workbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in archive.infolist()) > 3 * limits.FILE_BYTES:
            raise ValueError("it unpacks to too large a size")
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which do not matter here
            values = load_workbook(io.BytesIO(data), data_only=True)
            has_formulas = any(re.search(rb"<(\w+:)?f[ >/]", part) for part in parts)
            formulas = load_workbook(io.BytesIO(data)) if has_formulas else values
        return [_grid(sheet, formulas[sheet.title]) for sheet in values.worksheets if sheet.sheet_state == "visible"]
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise InputError(f"{path} cannot be read as a workbook ({error}): save it again as .xlsx or CSV") from None


def _grid(sheet: Any, formulas: Any) -> Grid:
    # Only the cells that exist: walking the sheet's rows would create every empty one up to the last that is styled.
    cells = {
        place: shown for place, cell in sheet._cells.items() if (shown := _shown(cell, formulas._cells[place])) != ""
    }
    last = max((row for row, _ in cells), default=0)
    for merged in sheet.merged_cells.ranges:  # one value shown beside several rows is that of each
        if (first := (merged.min_row, merged.min_col)) in cells:
            cells |= {
                (row, merged.min_col): cells[first] for row in range(merged.min_row, min(merged.max_row, last) + 1)
            }
    rows = {number for number, row in sheet.row_dimensions.items() if row.hidden}
    spans = [(column.min, column.max) for column in sheet.column_dimensions.values() if column.hidden]
    columns = {number for first, end in spans for number in range(first, min(end, _WIDEST) + 1)}
    grid: list[list[Cell]] = [[] for _ in range(last)]
    for (row, column), cell in sorted(cells.items()):
        if row not in rows and column not in columns and column <= _WIDEST:
            grid[row - 1] += [""] * (column - 1 - len(grid[row - 1])) + [cell]
    return Grid(grid, "", sheet.title, any(row in rows or column in columns for row, column in cells))


def _shown(cell: Any, formula: Any) -> Cell:
    if cell.value is None:
        return UNSAVED if formula.data_type == "f" and cell.data_type == "n" else ""
    if type(cell.value) not in (int, float):
        return str(cell.value)
    if (style := cell.number_format.partition(";")[0]) == "General":
        return float(cell.value)
    literal = r'"([^"]*)"|\\(.)'
    # So many digits after the point cannot be mistaken for a group of thousands.
    if "%" in re.sub(literal, "", style):
        return f"{cell.value * 100:.14e} %"
    unit = "".join(map("".join, re.findall(literal, style))).strip()
    return f"{cell.value:.16e} {unit}" if unit.strip("-") and is_unit(unit) else float(cell.value)
