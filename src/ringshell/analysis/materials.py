"""``materials``: the library of named materials."""

from dataclasses import dataclass

from ringshell.model.errors import choose
from ringshell.model.materials.library import MATERIALS, Entry, find, named_material
from ringshell.model.quantities import SYSTEMS
from ringshell.results.base import Result


@dataclass(frozen=True, kw_only=True)
class Listed:
    """Where the yield strength depends on the thickness, ``yield_strength`` is that of the thinnest plate."""

    name: str
    aliases: tuple[str, ...]
    youngs_modulus: float
    poisson_ratio: float
    density: float
    yield_strength: float | None = None
    yield_by_thickness: list[list[float]] | None = None
    tensile_strength: float | None = None
    compressive_strength: float | None = None
    safety_factor: float | None = None
    creeps: bool = False
    basis: str
    source: str
    note: str


@dataclass(frozen=True, kw_only=True)
class Materials(Result):
    materials: tuple[Listed, ...]


def materials(name: str | None = None, units: str = "mm-MPa") -> Materials:
    """The materials that a case may name, each with its figures, their basis and their source.

    Args:
        name: A name or alias, to list that material alone.
        units: The system in which to give the figures: "mm-MPa", "m-Pa", "in-psi" or "in-ksi".

    >>> (steel,) = ringshell.materials("S355J2").materials
    >>> steel.name, steel.basis, steel.yield_by_thickness[:2]
    ('S355', 'minimum', [[16.0, 355.0], [40.0, 345.0]])
    """
    choose("units", units, tuple(SYSTEMS))
    if name is not None:
        named_material(name, units, required=True)
    chosen = [(known, entry) for known, entry in MATERIALS.items() if name is None or entry is find(name)]
    return Materials(units=units, materials=tuple(_listed(known, entry, units) for known, entry in chosen))


def _listed(name: str, entry: Entry, units: str) -> Listed:
    keys = entry.keys(units)
    if "yield_by_thickness" in keys:
        keys["yield_strength"] = keys["yield_by_thickness"][0][1]
    return Listed(name=name, aliases=entry.aliases, basis=entry.basis, source=entry.source, note=entry.note, **keys)
