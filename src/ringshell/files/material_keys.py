"""A [material] table: what the library fills in, and what is refused as a slip of units."""

import math
from collections.abc import Mapping
from typing import Any

from ringshell.files.units import Stated
from ringshell.model.errors import InputError
from ringshell.model.materials.curves import proof_stress, tested_curve
from ringshell.model.materials.library import named_material
from ringshell.model.materials.material import FRACTURE, MODULI, Material, slip_of_strength
from ringshell.model.quantities import SYSTEMS

_DENSITIES = (10.0, 23_000.0)  # kg/m^3: from foam to osmium
_STIFFEST = 3.6e8  # m^2/s^2, the modulus over the density: diamond
_MOST_STRAIN = 0.1  # strength over modulus, but for rubber
_STRONGEST_RUBBER = 1e8  # Pa
_YIELDS = ("yield_strength", "yield_by_thickness", "curve")
_AGREED = (0.5, 1.02)  # a yield strength, over the proof stress of the curve beside it


def completed(table: dict[str, Any], units: str, where: str) -> dict[str, Any]:
    """The keys that were given, over those of the library. Any way of giving a yield strength replaces its own."""
    _check_modulus(table.get("youngs_modulus"), units, where)
    if isinstance(table.get("name"), str):
        library = named_material(table["name"], units, required=not {"youngs_modulus", "poisson_ratio"} <= table.keys())
        if library.get("creeps") and table.get("creeps") is False:
            raise InputError(f"{where}.creeps = false, but {table['name']} does creep: remove it")
        replaced = (*_YIELDS, *FRACTURE) if table.keys() & _YIELDS else ()
        table = {key: value for key, value in library.items() if key not in replaced} | table
    return table


def with_strength(material: Material, units: str, where: str) -> Material:
    """With the yield strength that its curve implies, and its figures checked against each other."""
    given = material.yield_strength
    if material.curve and material.yield_by_thickness:
        raise InputError(f"{where}.curve and {where}.yield_by_thickness both give the strength: keep one")
    if material.curve:
        proof = proof_stress(tested_curve(material.curve, material.youngs_modulus))
        if given is not None and not _AGREED[0] < given / proof < _AGREED[1]:
            raise InputError(
                f"{where}.yield_strength = {given:g}, but its curve has a 0.2% proof stress of {proof:.4g}: "
                "remove yield_strength, or check the units of both"
            )
        material = material.model_copy(update={"yield_strength": given or proof})
        if material.tensile_strength and material.tensile_strength < (given or proof):
            raise InputError(f"{where}.tensile_strength is below its curve's proof stress of {proof:.4g}: check both")
    _check_figures(material, units, where)
    return material


def with_ranges(table: dict[str, Any], where: str) -> dict[str, Any]:
    """Until it is known which plates use it, a material with strengths by thickness has the least of them."""
    try:
        strengths = [float(strength) for _, strength in table["yield_by_thickness"]]
        least = min(strengths)
    except (KeyError, TypeError, ValueError):  # validation names what is wrong
        return table
    if table.get("yield_strength", least) not in strengths:
        raise InputError(f"{where}.yield_strength and {where}.yield_by_thickness both give the strength: keep one")
    return table | {"yield_strength": least}


def as_typed(material: Material, table: dict[str, Any], units: str) -> None:
    """Make a material's dump read back the same, also when other keys change: take out what the reader derived."""
    if material.yield_by_thickness or (
        material.curve
        and math.isclose(
            material.yield_strength or 0, proof_stress(tested_curve(material.curve, material.youngs_modulus))
        )
    ):
        table.pop("yield_strength", None)
    if not _usual(material.youngs_modulus, units):
        table["youngs_modulus"] = f"{material.youngs_modulus!r} {SYSTEMS[units]['stress'].name}"


def from_library(table: Mapping[str, Any], units: str) -> list[str]:
    """The keys of a dump that hold the library's own figures."""
    library = named_material(str(table.get("name", "")), units, required=False)
    return [key for key, value in library.items() if table.get(key) == value]


def _usual(modulus: float, units: str) -> bool:
    return MODULI[0] <= modulus * SYSTEMS[units]["stress"].si <= MODULI[1]


def _check_modulus(modulus: Any, units: str, where: str) -> None:
    unit = SYSTEMS[units]["stress"]
    if isinstance(modulus, float) and not isinstance(modulus, Stated) and modulus > 0 and not _usual(modulus, units):
        raise InputError(
            f"{where}.youngs_modulus = {modulus:g} {unit.name} is {modulus * unit.si / 1e9:.3g} GPa, which few hull "
            f'materials have: it may be a thousand times off for units = "{units}"; write it with its unit'
        )


def _check_figures(material: Material, units: str, where: str) -> None:
    pascals, unit, modulus = SYSTEMS[units]["stress"].si, SYSTEMS[units]["density"], material.youngs_modulus
    strengths = [(key, getattr(material, key)) for key in ("yield_strength", *FRACTURE)]
    strengths += [("yield_by_thickness", strength) for _, strength in material.yield_by_thickness or ()]
    for key, strength in strengths:
        rubber = modulus * pascals < MODULI[0] and (strength or 0) * pascals < _STRONGEST_RUBBER
        if strength and strength >= _MOST_STRAIN * modulus and not rubber:
            raise InputError(f"{where}: {slip_of_strength(key, strength, modulus)}")
    if material.density is not None:
        density = material.density * unit.si
        if not max(_DENSITIES[0], min(modulus * pascals, MODULI[1]) / _STIFFEST) <= density <= _DENSITIES[1]:
            raise InputError(
                f"{where}.density = {material.density:g} {unit.name}, which no material of that modulus has: "
                'write it with its unit, such as "2.7 g/cm3" or "0.098 lb/in3"'
            )
