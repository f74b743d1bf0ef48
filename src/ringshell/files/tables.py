"""Tables as spreadsheets and people save them: CSV in any dialect, and .xlsx."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from ringshell.files import units as unit_text
from ringshell.files.reading import decode, read_bytes
from ringshell.model import limits
from ringshell.model.errors import InputError
from ringshell.model.quantities import Dimension

Cell = str | float
_PREAMBLE = 100  # lines in which the header is sought
_HEADING = re.compile(
    r"(.*?)(?:\s*\(([^()]*)\)|\s*\[([^\[\]]*[^\[\]\d][^\[\]]*)\]|\s*(%)|(?:\s*/\s*|,\s*|\s+in\s+)(\S+))?"
)


@dataclass(frozen=True)
class Sheet:
    """``names`` are in lower case, without the ``units`` that the header gave. Each row has its line number."""

    path: Path
    names: list[str]
    units: list[str]
    rows: list[tuple[int, list[Cell]]]
    decimal: str | None

    def number(self, row: tuple[int, list[Cell]], column: int, dimension: Dimension | None, units: str) -> float:
        line, cell = row[0], row[1][column]
        try:
            value, unit = unit_text.split(cell, self.decimal) if isinstance(cell, str) else (cell, "")
            return value * unit_text.factor(unit or self.units[column], dimension, units)
        except InputError as error:
            raise InputError(f"{self.path}, line {line}, {self.names[column]} = {cell!r}: {error}") from None


def _heading(cell: Cell) -> tuple[str, str]:
    match = _HEADING.fullmatch(" ".join(str(cell).lstrip("#").split()))
    assert match is not None
    return match[1].lower().replace(" ", "_"), next(filter(None, match.groups()[1:]), "")


def _workbook(data: bytes, path: Path) -> list[list[list[Cell]]]:
    from openpyxl import load_workbook

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 10 * limits.FILE_BYTES:
            raise ValueError("it unpacks to too large a size")
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = [list(sheet.iter_rows(values_only=True, max_col=256)) for sheet in book.worksheets]
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise InputError(f"{path} cannot be read as a workbook ({error}): save it again as .xlsx or CSV") from None
    return [
        [[float(c) if type(c) in (int, float) else "" if c is None else str(c) for c in row] for row in sheet]
        for sheet in sheets
    ]


def _dialects(text: str) -> Iterable[tuple[list[list[Cell]], str]]:
    for separator in ";\t,| ":
        lines = io.StringIO(re.sub(r"[ \t]+", " ", text) if separator == " " else text)
        try:
            rows = [list[Cell](row) for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)]
        except csv.Error:
            continue
        yield rows, separator


def _decimal_mark(rows: list[tuple[int, list[Cell]]]) -> str | None:
    """The mark that some cell can only be using for decimals, if the table agrees on one."""
    cells = [cell for _, row in rows for cell in row if isinstance(cell, str)]
    marks = [
        m for m in ".," if any(re.match(rf"[-+]?(0?\{m}\d+|[\d.,]*\d\{m}(\d\d?|\d{{4,}}))(?![\d.,])", c) for c in cells)
    ]
    return marks[0] if len(marks) == 1 else None


def read_table(path: Path, is_header: Callable[[list[str]], bool], wanted: str, most: int) -> Sheet:
    """The rows under the first line that ``is_header`` accepts. ``wanted`` describes that line for the user."""
    data = read_bytes(path)
    text = "" if data[:2] == b"PK" else decode(data, path)
    too_long = InputError(f"{path} is past the limit of {most} rows: shorten it")
    if text.count("\n") > 2 * (most + _PREAMBLE):  # before any of it is parsed; blank rows may double it
        raise too_long
    grids = [(grid, "") for grid in _workbook(data, path)] if data[:2] == b"PK" else _dialects(text)
    found: list[tuple[int, list[list[Cell]], int, str]] = []
    for grid, separator in grids:
        at = next(
            (i for i, row in enumerate(grid[:_PREAMBLE]) if row and is_header([_heading(c)[0] for c in row])), None
        )
        if at is not None and not (separator == " " and found):  # spaces also stand inside headings
            found.append((sum(cell != "" for cell in grid[at]), grid, at, separator))
    if not found:
        raise InputError(f"{path} has no header that names {wanted}: add one above the numbers")
    _, grid, at, separator = max(found, key=lambda item: item[0])
    kept = [i for i, cell in enumerate(grid[at]) if str(cell).strip()]
    names, units = (list(part) for part in zip(*(_heading(grid[at][i]) for i in kept), strict=True))
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{path} has two columns named {twice[0]}: keep one")
    rows: list[tuple[int, list[Cell]]] = []
    for line, raw in enumerate(grid[at + 1 :], at + 2):
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in raw]
        # A row that starts with # is a comment, unless that is a spreadsheet's error value.
        if all(cell == "" for cell in cells) or re.match(r"#(?![A-Z/0]+[!?]$|N/A)", str(cells[0])):
            continue
        if any(cell != "" for cell in cells[len(grid[at]) if separator else len(cells) :]) or (
            separator == "," and any(cell != "" for cell in cells[kept[-1] + 1 :])
        ):
            raise InputError(f"{path}, line {line}, has more cells than the header: with decimal commas, separate by ;")
        cells = [cells[i] if i < len(cells) else "" for i in kept]
        typed = [str(cell).strip("()[]-") for cell in cells]
        if not rows and not any(units) and all(map(unit_text.is_unit, typed)):
            units = typed  # a row of units under the names
        else:
            rows.append((line, cells))
    if len(rows) > most:
        raise too_long
    if not rows:
        raise InputError(f"{path} has no rows under its header: add them")
    return Sheet(path, names, units, rows, _decimal_mark(rows))


def read_columns(path: Path, columns: Mapping[str, Dimension | None], units: str) -> list[list[float]]:
    """The named columns as numbers in the case's units. Other columns are ignored."""
    sheet = read_table(path, lambda names: set(columns) <= set(names), " and ".join(columns), limits.TABLE_ROWS)
    places = [(sheet.names.index(name), dimension) for name, dimension in columns.items()]
    return [[sheet.number(row, place, dimension, units) for place, dimension in places] for row in sheet.rows]


def csv_line(cells: Iterable[object]) -> str:
    """One row. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def safe(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        text = " ".join(cell.split())
        return "'" + text if text.startswith(("=", "+", "-", "@")) else text

    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(safe, cells))
    return line.getvalue()
