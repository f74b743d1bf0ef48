"""The stress that fabrication locks into a hull, at the points of any mesh, before the hull has moved to balance it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringshell.model.case import Case
from ringshell.model.geometry.hull import Ring
from ringshell.model.geometry.meridian import Wall
from ringshell.model.quantities import Array
from ringshell.walls.plasticity import metal_of
from ringshell.walls.rolling import plate_overbend, rolled_bar, rolled_plate

_STATIONS = np.linspace(0, 1, 5)  # along a wall, at which the rolling is solved


class Fibres(NamedTuple):
    """Points of the hull's section, the area that each stands for, and its wall or ring; -1 for the other."""

    x: Array
    r: Array
    area: Array
    wall: NDArray[np.intp]
    ring: NDArray[np.intp]


def frame_stress(ring: Ring, radii: Array, areas: Array) -> Array:
    """The hoop stress of cold rolling in the fibres of one ring."""
    return rolled_bar(metal_of(ring.section.material), radii / ring.centroid_radius, areas)


def locked_in(case: Case, fibres: Fibres) -> Array:
    """The stress along the meridian and around, (2, fibres)."""
    made, hull, stress = case.fabrication, case.hull, np.zeros((2, len(fibres.x)))
    barrel = [index for index, wall in enumerate(hull.walls) if not wall.is_head]
    for index in barrel if made.cold_rolled_plate else ():
        if (own := fibres.wall == index).any():
            stress[:, own] = _plate(hull.walls[index], fibres.x[own], fibres.r[own])
    alike: dict[tuple[object, ...], Array] = {}
    for index, ring in enumerate(hull.rings if made.cold_rolled_frames else ()):
        if (own := fibres.ring == index).any():
            if (key := (ring.section, fibres.r[own].astype(np.float32).tobytes())) not in alike:
                alike[key] = frame_stress(ring, fibres.r[own], fibres.area[own])
            stress[1, own] = alike[key]
    if made.weld_shrinkage and made.weld_width:
        in_barrel = np.isin(fibres.wall, barrel)
        strain = sum(_weld(ring, made.weld_width, fibres.x, fibres.area * in_barrel) for ring in hull.rings)
        for index in barrel:
            hooke = metal_of(hull.walls[index].material).hooke
            stress += np.outer(hooke[:2, 1], made.weld_shrinkage * strain * (fibres.wall == index))
    return stress


def _plate(wall: Wall, x: Array, r: Array) -> Array:
    at, metal = wall.curve.at(_STATIONS), metal_of(wall.material)
    dx, dr, cos, sin = x - at.x[0], r - at.r[0], at.cos[0], at.sin[0]
    along, height = (dx * cos + dr * sin) / at.speed[0], dr * cos - dx * sin
    overbend = np.interp(along, _STATIONS, plate_overbend(metal, at.r / cos / wall.thickness(_STATIONS)))
    return rolled_plate(metal, overbend, height * cos / np.interp(along, _STATIONS, at.r))


def _weld(ring: Ring, width: float, x: Array, areas: Array) -> Array:
    """A unit strain over ``width``, rounded to a bell twice as wide so that a mesh can follow it."""
    bell = np.cos(np.pi / 2 * (x - ring.x) / width) ** 2 * (np.abs(x - ring.x) < width) * (areas > 0)
    sides = np.mean([bell[x < ring.x].any(), bell[x > ring.x].any()])  # a half where the wall ends at the ring
    return bell * (sides * width * ring.shell_thickness / (bell @ areas) if sides else 0.0)
