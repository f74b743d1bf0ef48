"""Case files: from TOML, with its units and the files it names, to a Case and back."""

import re
import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from ringshell.files.atomic import write_text
from ringshell.files.keys import Kind, kinds_of, steps_of
from ringshell.files.reading import decode, read_bytes
from ringshell.files.units import quantity
from ringshell.model.case import Case
from ringshell.model.errors import InputError
from ringshell.model.imperfections import Imperfection
from ringshell.model.materials.curves import PROOF_STRAIN, curve_of
from ringshell.model.materials.library import named_material
from ringshell.model.materials.material import Material
from ringshell.model.quantities import SYSTEMS, Dimension

Model = TypeVar("Model", bound=BaseModel)
_MODULI = (5e8, 1.3e12)  # Pa: from soft plastics to diamond
_SIZES = (1e-30, 1e30)


def load_case(path: str | Path) -> Case:
    """Read a case file. Files that it names are looked for beside it, and their contents become part of the case."""
    return load_file(Case, path)


def make_case(**tables: Any) -> Case:
    """A case from Python, with the keys of a case file: dictionaries for tables, and lists of them for arrays."""
    return build(Case, tables, Path())


def vary(case: Case, changes: Mapping[str, Any]) -> Case:
    """A copy with some keys changed, named like "segment[0].thickness". None removes a key."""
    tables = tables_of(case)
    for key, value in changes.items():
        *steps, last = steps_of(key)
        table: Any = tables
        try:
            for step in steps:
                table = table[step] if isinstance(step, int) else table.setdefault(step, {})
            if last == "name":  # another material, not the old one renamed
                table.clear()
            if last in ("pressure", "depth") and steps == ["load"]:
                table.pop("depth" if last == "pressure" else "pressure", None)
            table[last] = value
        except (LookupError, TypeError, AttributeError):
            raise InputError(
                f"{key} is not in this case: name a key like segment[0].thickness, counting from 0"
            ) from None
    return make_case(**tables)


def tables_of(case: BaseModel) -> dict[str, Any]:
    return case.model_dump(mode="json", exclude_defaults=True, by_alias=True)


def save_case(case: Case, path: str | Path) -> Path:
    """Write a case file that stands alone, in the case's units."""
    import tomli_w

    return write_text(path, tomli_w.dumps({"format": case.format, **tables_of(case)}))


def load_file(model: type[Model], path: str | Path) -> Model:
    path = Path(path)
    text = decode(read_bytes(path), path)
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        lines, at = text.splitlines(), re.search(r"line (\d+)", str(error))
        line = lines[int(at[1]) - 1].strip()[:100] if at and int(at[1]) <= len(lines) else ""
        remedy = 'put text, units and commas in straight quotes, as in "5 mm", and give each key once'
        raise InputError(f"{path} is not valid TOML: {error}: {line!r}: {remedy}") from None
    return build(model, tables, path.parent)


def build(model: type[Model], tables: Mapping[str, Any], folder: Path) -> Model:
    """Convert every quantity to the case's units, then validate."""
    top = {str(key).lower(): value for key, value in tables.items()}
    if top.get("format", 1) != 1:
        raise InputError(f"format = {top['format']!r} is not known to this release, which reads 1: upgrade ringshell")
    given = top.get("units")
    units = next((name for name in SYSTEMS if name.lower() == str(given).strip().lower()), None)
    if given is not None and units is None:
        raise InputError(f"units = {given!r} is not known: use one of {', '.join(SYSTEMS)}")
    reader = _Reader(units or "mm-MPa", units is not None, folder)
    return _validated(model, reader.table(model, tables, "") | {"units": reader.units}, "")


def _validated(model: type[Model], table: dict[str, Any], where: str) -> Model:
    try:
        return model.model_validate(table)
    except ValidationError as failure:
        error = max(failure.errors(), key=lambda item: len(item["loc"]) if item["type"] != "too_short" else 0)
        steps = [s for s in error["loc"] if isinstance(s, int) or s.isidentifier()]
        key = (where + "".join(f"[{s}]" if isinstance(s, int) else f".{s}" for s in steps)).lstrip(".")
        if error["type"] == "missing":
            raise InputError(f"{key} is missing: add it") from None
        if error["type"] == "value_error":
            raise InputError(f"{key}: " * bool(key) + str(error["ctx"]["error"])) from None
        advice = re.sub(r"^\w+ should", "it should", error["msg"]).replace(" after validation", "")
        raise InputError(f"{key} = {_shown(error['input'])}: {advice}") from None


def _shown(value: Any) -> str:
    text = f"{value:g}" if isinstance(value, float) else repr(value)
    return text if len(text) < 80 else text[:77] + "..."


class _Reader:
    def __init__(self, units: str, stated: bool, folder: Path) -> None:
        self.units, self.stated, self.folder = units, stated, folder

    def table(self, model: type[BaseModel], given: Any, where: str) -> dict[str, Any]:
        if not isinstance(given, Mapping):
            raise InputError(f"{where} = {_shown(given)} must be one table: write it as [{where}] with its keys below")
        kinds, table = kinds_of(model), dict[str, Any]()
        for typed, value in given.items():
            name = str(typed).lower().replace("-", "_").removesuffix("_")  # Python spells the key from as from_
            key = f"{where}.{name}".lstrip(".")
            if name not in kinds:
                nearest = get_close_matches(name, kinds, 1)
                remedy = f"did you mean {nearest[0]}?" if nearest else f"use one of {', '.join(kinds)}"
                raise InputError(f"{key} = {_shown(value)} is not a known key: {remedy}")
            if name in table:
                raise InputError(f"{key} is given twice: keep one")
            if model is Material and name == "curve" and isinstance(value, str | Path):
                table[name] = self._columns(value, {"strain": None, "stress": "stress"})
            elif value is not None:
                table[name] = self.value(kinds[name], str(value) if isinstance(value, Path) else value, key)
        if model is Imperfection and isinstance(table.get("file"), str) and "radii" not in table:
            from ringshell.files.surveys import read_survey

            table = read_survey(self._table_file(table.pop("file")), table, self.units)
        return self._material(table, where) if model is Material else table

    def _columns(self, name: str | Path, columns: dict[str, Dimension | None]) -> list[list[float]]:
        from ringshell.files.tables import read_columns

        return read_columns(self._table_file(name), columns, self.units)

    def _table_file(self, name: str | Path) -> Path:
        if not self.stated:
            raise InputError(f'{name} holds numbers, but the case has no units: add units = "mm-MPa" or another system')
        return self.folder / name

    def _material(self, table: dict[str, Any], where: str) -> dict[str, Any]:
        if isinstance(table.get("name"), str):
            own = {"youngs_modulus", "poisson_ratio"} <= table.keys()
            library = named_material(table["name"], self.units, required=not own)
            table = {k: v for k, v in library.items() if k != "yield_strength" or "curve" not in table} | table
        modulus, unit = table.get("youngs_modulus"), SYSTEMS[self.units]["stress"]
        if isinstance(modulus, float) and modulus > 0 and not _MODULI[0] <= modulus * unit.si <= _MODULI[1]:
            raise InputError(
                f"{where}.youngs_modulus = {modulus:g} {unit.name} is {modulus * unit.si / 1e9:.3g} GPa, which no hull "
                f'material has: it may be a thousand times off for units = "{self.units}"; write it with its unit'
            )
        if "curve" in table and "yield_strength" not in table:
            table["yield_strength"] = float(curve_of(_validated(Material, table, where)).flow(PROOF_STRAIN)[0])
        return table

    def value(self, kind: Kind, value: Any, key: str) -> Any:
        if hasattr(value, "tolist"):
            value = value.tolist()
        if kind.items and isinstance(value, list | tuple | range):
            items = kind.items if len(kind.items) == len(value) else kind.items[:1] * len(value)
            return [self.value(item, v, f"{key}[{i}]") for i, (item, v) in enumerate(zip(items, value, strict=True))]
        if kind.items and not kind.words:  # one item where a list is expected
            return [self.value(kind.items[0], value, f"{key}[0]")]
        if kind.model is not None:
            return value if isinstance(value, kind.model) else self.table(kind.model, value, key)
        if kind.words and isinstance(value, str):
            word = next((word for word in kind.words if word.lower() == value.strip().lower()), None)
            if word is None:
                raise InputError(f"{key} = {_shown(value)} is not known: use one of {', '.join(kind.words)}")
            return word
        if kind.number is None or isinstance(value, bool) or not isinstance(value, str | int | float):
            return value
        if kind.dimension not in (None, "angle") and not self.stated and not re.search(r"[^\d\s.,eE+-/]", str(value)):
            raise InputError(
                f"{key} = {_shown(value)} has no unit: write it with one, in quotes, or set units at the top of the "
                f"case to one of {', '.join(SYSTEMS)}"
            )
        try:
            number = quantity(value, kind.dimension, self.units) if isinstance(value, str) else value
        except InputError as error:
            raise InputError(f"{key} = {_shown(value)}: {error}") from None
        if number == number and number and not _SIZES[0] < abs(number) < _SIZES[1]:
            raise InputError(f"{key} = {_shown(value)} is out of all range: give a finite, realistic value")
        return int(number) if kind.number is int and number == number // 1 else float(number)
