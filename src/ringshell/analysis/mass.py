"""Mass, displaced volume and buoyancy."""

from dataclasses import dataclass

import numpy as np

from ringshell.discrete.basis import gauss
from ringshell.model.case import Case
from ringshell.model.errors import InputError
from ringshell.model.layer_keys import keyed_layers
from ringshell.model.materials.laminate import Laminate
from ringshell.model.materials.material import Material
from ringshell.model.materials.ply import Ply
from ringshell.model.quantities import GRAVITY, SYSTEMS
from ringshell.results.base import Result
from ringshell.results.warnings import Caution
from ringshell.walls.kinds import law_of


@dataclass(frozen=True, kw_only=True)
class Mass(Result):
    """Masses are in kg or lb, the volume in the case's length cubed, and ``buoyancy`` is the net upward force."""

    mass: float
    displaced_volume: float
    displaced_mass: float
    buoyancy: float
    weight_to_displacement: float


def _layers(made: Material | Laminate) -> list[tuple[Material | Ply, float, float]]:
    if isinstance(made, Material):
        return [(made, -0.5, 0.5)]
    return list(zip([layer.material for layer in made.layers], made.heights, made.heights[1:], strict=False))


def mass(case: Case) -> Mass:
    """The hull's mass as drawn, and the water that it displaces. An open end counts as closed by a weightless plane.

    Args:
        case: The hull. Each of its materials needs a density.

    >>> ball = {"shape": "sphere", "radius": 500, "thickness": 10}
    >>> round(ringshell.mass(ringshell.make_case(units="mm-MPa", material="Ti-6Al-4V", segment=[ball])).mass)
    139
    """
    hull, system = case.nominal_hull, SYSTEMS[case.units]
    cube = system["length"].si ** 3

    for key, layer, _ in keyed_layers(case):
        if layer.material.density is None:
            raise InputError(f"{key}.density is missing, and the mass needs it: add it, or name a library material")

    def kilograms(material: Material | Ply, volume: float) -> float:
        own = (material.density or 0.0) * volume if isinstance(material, Ply) else law_of(material).mass(volume)
        return own * system["density"].si * cube

    total = displaced = 0.0
    covered = [hull.walls[one.first] if one.sign > 0 else one.wall for one in hull.second_walls]
    for wall in hull.every_wall:
        xi, weights = gauss(24 * (1 + 7 * wall.is_doubly_curved))
        at, t = wall.curve.at((xi + 1) / 2), wall.thickness((xi + 1) / 2)
        ds = np.pi * at.speed * weights  # with the 2π of a revolution
        powers = np.array([t * at.r, t**2 * (at.cos + at.curvature * at.r), t**3 * at.curvature * at.cos]) @ ds
        for material, low, high in _layers(wall.material):  # the volume between two heights, in thicknesses
            total += kilograms(material, float(powers @ [(high**k - low**k) / k for k in (1, 2, 3)]))
        outer_half = t * at.r / 2 + t**2 / 8 * (at.cos + at.curvature * at.r) + t**3 / 24 * at.curvature * at.cos
        displaced += float(ds @ (at.r**2 * at.cos / 2 + outer_half)) * (wall not in covered)
        if wall.shape == "flat" and len(hull.walls) > 1:  # a cap lies wholly beyond the tube: its inner half counts too
            displaced += float(ds @ outer_half)
        if hull.stringer is not None and not wall.is_head:
            volume = hull.stringer_count * hull.stringer.area * wall.length
            total += kilograms(hull.stringer.material, volume)
            displaced += volume * (hull.stringer.side == "outside")
    for ring in hull.rings:
        volume = 2 * np.pi * ring.centroid_radius * ring.section.area * ring.share
        total += kilograms(ring.section.material, volume)
        is_dry = any(one.sign > 0 and one.span[0] <= ring.x <= one.span[1] for one in hull.second_walls)
        displaced += volume * (ring.section.side == "outside" and not is_dry)
    water = case.load.water_density_si(case.units) * displaced * cube
    left_out = [] if hull.closed else [Caution("open-ends", "The mass leaves out whatever closes the open ends.")]
    if any(joint.kind == "plug" for joint in hull.joints):
        left_out.append(
            Caution("spigot-not-weighed", "The mass leaves out the spigot of a plug, whose size is not given.")
        )
    return Mass(
        units=case.units,
        warnings=tuple(left_out),
        mass=float(total / system["mass"].si),
        displaced_volume=float(displaced),
        displaced_mass=float(water / system["mass"].si),
        buoyancy=float((water - total) * GRAVITY / system["force"].si),
        weight_to_displacement=float(total / water),
    )
