"""Tables as spreadsheets and people save them: CSV in any dialect, and .xlsx."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from ringshell.files import units as unit_text
from ringshell.files.reading import decode, read_bytes
from ringshell.files.workbooks import UNSAVED, Cell, Grid, visible_sheets
from ringshell.model import limits
from ringshell.model.errors import InputError
from ringshell.model.quantities import Dimension

_PREAMBLE = 100  # lines in which the header is sought
_OTHER_UNITS = ("s", "sec", "min", "h", "°c", "degc", "°f", "hz", "v")  # of columns that a case never uses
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
    hidden: bool = False  # whether a workbook's hidden rows or columns were left out

    def number(self, row: tuple[int, list[Cell]], column: int, dimension: Dimension | None, units: str) -> float:
        try:
            value, unit = self._parts(row[1][column], column)
            return unit_text.Stated(value * unit_text.factor(unit, dimension, units)) if unit else value
        except InputError as error:
            where = f"{self.path}, line {row[0]}, {self.names[column]}"
            raise InputError(f"{where} = {row[1][column]!r}: {error}") from None

    def typed(self, row: tuple[int, list[Cell]], column: int) -> str:
        """A cell as a quantity of a case file, with its column's unit. One that is no number is plain zero."""
        with suppress(InputError):
            return "{!r} {}".format(*self._parts(row[1][column], column))
        return "0"

    def _parts(self, cell: Cell, column: int) -> tuple[float, str]:
        if cell == UNSAVED:
            raise InputError("it is a formula with no saved value: open the workbook in a spreadsheet and save it")
        value, unit = self._split(cell) if isinstance(cell, str) else (cell, "")
        return value, unit or self.units[column]

    def _split(self, cell: str) -> tuple[float, str]:
        if self.decimal == "." and "_" not in cell:  # most cells of a long table are plain numbers
            with suppress(ValueError):
                if math.isfinite(value := float(cell)):
                    return value, ""
        return unit_text.split(cell, self.decimal)


def heading_of(cell: Cell) -> tuple[str, str]:
    match = _HEADING.fullmatch(" ".join(unicodedata.normalize("NFKC", str(cell)).lstrip("#").split()))
    assert match is not None
    return match[1].lower().replace(" ", "_"), next(filter(None, match.groups()[1:]), "")


def grids(path: Path, most: int, is_header: Callable[[list[Cell]], bool] | None = None) -> Iterator[Grid]:
    """A workbook's visible sheets, or a text file in each dialect: with ``is_header``, each that shows one."""
    data = read_bytes(path)
    if data[:2] == b"PK":
        yield from visible_sheets(data, path)
        return
    text = decode(data, path)
    if text.count("\n") > 2 * (most + _PREAMBLE):  # before any of it is parsed; blank rows may double it
        raise InputError(f"{path} is past the limit of {most} rows: shorten it")
    for separator in ";\t,| ":
        if separator not in text and separator != ";":
            continue
        if separator == " ":  # a unit in brackets stays with its name
            text = re.sub(r"(?<=[^\W\d]) (?=[(\[])", "", re.sub(r"[ \t]+", " ", text))
        with suppress(csv.Error):
            if is_header is None or any(map(is_header, islice(_rows(text, separator), _PREAMBLE))):
                yield Grid(list(_rows(text, separator)), separator)


def _rows(text: str, separator: str) -> Iterator[list[Cell]]:
    return map(list[Cell], csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))


def decimal_mark(rows: list[tuple[int, list[Cell]]]) -> str | None:
    """The mark that some cell can only be using for decimals, if the table agrees on one."""
    cells = [cell for _, row in rows for cell in row if isinstance(cell, str)]

    def used(mark: str) -> bool:
        pattern = re.compile(rf"[-+]?(0?\{mark}\d+|[\d.,]*\d\{mark}(\d\d?|\d{{4,}}))(?![\d.,])")
        return any(mark in cell and pattern.match(cell) for cell in cells)

    marks = list(filter(used, ".,"))
    return marks[0] if len(marks) == 1 else None


def check_width(path: Path, line: int, cells: list[Cell], grid: Grid, at: int) -> None:
    """``at`` is the header's place in the grid."""
    header, width = grid.rows[at], len(grid.rows[at])
    while grid.separator == "," and width and not str(header[width - 1]).strip():
        width -= 1
    if grid.separator and any(cell != "" for cell in cells[width:]):
        raise InputError(f"{path}, line {line}, has more cells than the header: with decimal commas, separate by ;")


def _units_in(cells: list[Cell]) -> list[str] | None:
    """If this is a row of units. That of a column which no case uses, such as time, need not be known."""
    typed = [str(cell).strip("()[]-") for cell in cells]
    if any(re.match(r"[-+.,]*\d", unit) for unit in typed):
        return None
    marked = [
        str(cell)[:1] in ("(", "[") or unit.lower() in _OTHER_UNITS for cell, unit in zip(cells, typed, strict=True)
    ]
    return typed if all(sure or unit_text.is_unit(unit) for sure, unit in zip(marked, typed, strict=True)) else None


def read_table(path: Path, is_header: Callable[[list[str]], bool], wanted: str, most: int) -> Sheet:
    """The rows under the first line that ``is_header`` accepts. ``wanted`` describes that line for the user."""

    def accepted(row: list[Cell]) -> bool:
        return bool(row) and is_header([heading_of(cell)[0] for cell in row])

    found: list[tuple[int, Grid, int]] = []
    for grid in grids(path, most, accepted):
        at = next((i for i, row in enumerate(grid.rows[:_PREAMBLE]) if accepted(row)), None)
        if at is not None and not (grid.separator == " " and found):  # spaces also stand inside headings
            found.append((sum(cell != "" for cell in grid.rows[at]), grid, at))
    if not found:
        raise InputError(f"{path} has no header that names {wanted}: add one above the numbers")
    if len(titles := [grid.title for _, grid, _ in found if grid.title]) > 1:
        raise InputError(f"{path} has such a table on the sheets {' and '.join(titles)}: hide or remove all but one")
    _, grid, at = max(found, key=lambda item: item[0])
    kept = [i for i, cell in enumerate(grid.rows[at]) if str(cell).strip()]
    names, units = (list(part) for part in zip(*(heading_of(grid.rows[at][i]) for i in kept), strict=True))
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{path} has two columns named {twice[0]}: keep one")
    rows: list[tuple[int, list[Cell]]] = []
    for line, raw in enumerate(grid.rows[at + 1 :], at + 2):
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in raw]
        # A row that starts with # is a comment, unless that is a spreadsheet's error value.
        if all(cell == "" for cell in cells) or re.match(r"#(?![A-Z/0]+[!?]$|N/A)", str(cells[0])):
            continue
        check_width(path, line, cells, grid, at)
        cells = [cells[i] if i < len(cells) else "" for i in kept]
        typed = None if rows else _units_in(cells)
        if typed and all(own == unit or not (own and unit) for own, unit in zip(units, typed, strict=True)):
            units = [own or unit for own, unit in zip(units, typed, strict=True)]  # a row of units under the names
        else:
            rows.append((line, cells))
    if len(rows) > most:
        raise InputError(f"{path} is past the limit of {most} rows: shorten it")
    if not rows:
        raise InputError(f"{path} has no rows under its header: add them")
    return Sheet(path, names, units, rows, decimal_mark(rows), grid.hidden)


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
