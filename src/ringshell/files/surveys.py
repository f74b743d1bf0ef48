"""A survey's table, as the keys of a measured imperfection."""

from pathlib import Path
from typing import Any

from ringshell.files.tables import read_columns


def read_survey(path: Path, table: dict[str, Any], units: str) -> dict[str, Any]:
    """``table`` holds the imperfection's other keys. The result stands in its place."""
    return table | {"radii": read_columns(path, {"station": "length", "angle": "angle", "radius": "length"}, units)}
