"""A [load] table: gauge and absolute pressures, and what is refused as a slip of units."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ringshell.files.units import Stated, datum_of, quantity, split
from ringshell.model.errors import InputError
from ringshell.model.load import BareDepth
from ringshell.model.quantities import ATMOSPHERE, SYSTEMS

_SHALLOW = 3.0  # m: a bare depth under this, in mm or inches, was meant in m or ft
_TRENCH = {"mm": 12_000, "in": 40_000}  # the deepest sea, in m and in ft
_DEEPEST = 30_000.0  # m
_LIQUIDS = (400.0, 3000.0)  # kg/m^3: from liquefied gas to drilling mud
_ABSOLUTE = ("torr", "mtorr", "atm")  # of a pressure inside, unless it is negative or marked as gauge
_EITHER = ("mbar", "hpa", "inhg", "mmhg")  # vacuum gauges in these read up from nothing, or down from the atmosphere
_FULL_VACUUM = 1.02  # atmospheres: gauges round it to 30 inHg or 15 psi


def in_gauge(given: Mapping[str, Any], units: str, where: str) -> dict[str, Any]:
    """``given`` is as typed. Its absolute pressures become gauge ones, in the case's units."""
    table, atmosphere = dict(given), ATMOSPHERE / SYSTEMS[units]["stress"].si
    absolute = False
    for key in ("internal_pressure", "pressure"):
        value, unit, datum = _parts(text := table.get(key))
        bare = unit.lower().replace(" ", "").replace('"', "in") if not datum and value >= 0 else ""
        if key == "internal_pressure" and bare in _EITHER and value:
            raise InputError(
                f'{where}.{key} = {text!r} may be absolute or gauge: write "{value:g} {unit} abs" or '
                f'"{value:g} {unit} gauge", which for a vacuum is negative'
            )
        absolute = datum == "a" or (bare in _ABSOLUTE and (key == "internal_pressure" or absolute))
        if not absolute:
            continue
        if table.get("internal_pressure") is None and table.get("vacuum") is not True:
            raise InputError(
                f"{where}.pressure = {text!r} is absolute, so the load depends on the inside: if that is the "
                "pressure inside, name it internal_pressure; if outside, add internal_pressure or vacuum = true"
            )
        try:
            if value < 0:
                raise InputError("an absolute pressure is never negative: write it as gauge")
            table[key] = Stated(quantity(f"{value!r} {unit}", "stress", units) - atmosphere)
        except InputError as error:
            raise InputError(f"{where}.{key} = {text!r}: {error}") from None
    return table


def _parts(text: Any) -> tuple[float, str, str]:
    with suppress(InputError):  # the reader names it
        if isinstance(text, str):
            value, unit = split(text)
            return value, *datum_of(unit)
    return 0.0, "", ""


def checked_load(table: dict[str, Any], units: str, where: str) -> dict[str, Any]:
    """``table`` is in the case's units. A bare depth that could be a slip, but may be meant, is marked."""
    system = SYSTEMS[units]
    depth, density, inside = (
        value if isinstance(value := table.get(key), float) else 0.0
        for key in ("depth", "water_density", "internal_pressure")
    )
    if density > 0 and not _LIQUIDS[0] <= density * system["density"].si <= _LIQUIDS[1]:
        raise InputError(
            f"{where}.water_density = {density:g} {system['density'].name}, which is nothing like water's: "
            'write it with its unit, such as "1.025 g/cm3" or "64 pcf"'
        )
    metres = depth * system["depth"].si
    if metres > _DEEPEST:
        raise InputError(f'{where}.depth is {metres:g} m, far deeper than any sea: write it with its unit, as "300 m"')
    is_bare = needs_unit(depth, units) and not isinstance(depth, Stated)
    if is_bare and metres <= _SHALLOW:
        name = system["depth"].name
        raise InputError(
            f"{where}.depth = {depth:g} is in {name}, like every bare length, and so only {metres:.3g} m: "
            f'write it with its unit, as "{depth:g} {"ft" if name == "in" else "m"}"'
        )
    if inside * system["stress"].si < -_FULL_VACUUM * ATMOSPHERE:
        raise InputError(
            f"{where}.internal_pressure = {inside:g} {system['stress'].name} is below a full vacuum: "
            "check its unit, or write vacuum = true"
        )
    return table | {"depth": BareDepth(depth)} if is_bare else table


def needs_unit(depth: float, units: str) -> bool:
    """Whether the same number of m or ft is also a depth of the sea."""
    return 0 < depth <= _TRENCH.get(SYSTEMS[units]["depth"].name, 0)
