"""The stress that fabrication locks into a hull, at the points of any mesh, before the hull has moved to balance it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringshell.model.case import Case
from ringshell.model.geometry.hull import Hull, Ring
from ringshell.model.geometry.meridian import Wall
from ringshell.model.materials.laminate import isotropic
from ringshell.model.quantities import Array
from ringshell.walls.plasticity import Metal, metal_of
from ringshell.walls.rolling import plate_overbend, rolled_bar, rolled_plate

_STATIONS = np.linspace(1e-3, 1 - 1e-3, 9)  # along a wall, at which the rolling is solved; off any pole
_PROJECTIONS = 3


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
    plates = list(_plates(hull, fibres))
    for wall, own, _ in plates if made.cold_rolled_plate else ():
        stress[:, own] = _rolled(wall, fibres.x[own], fibres.r[own])
    alike: dict[tuple[object, ...], Array] = {}
    for index, ring in enumerate(hull.rings if made.cold_rolled_frames else ()):
        if (own := fibres.ring == index).any():
            if (key := (ring.section, fibres.r[own].astype(np.float32).tobytes())) not in alike:
                alike[key] = frame_stress(ring, fibres.r[own], fibres.area[own])
            stress[1, own] = alike[key]
    shrinkage, width = made.weld_shrinkage or 0.0, made.weld_width or 0.0
    for second in {second for _, _, second in plates} if shrinkage else ():
        sheet = [(wall, own) for wall, own, is_second in plates if is_second == second]
        areas, strain = fibres.area * np.any([own for _, own in sheet], axis=0), np.zeros(len(fibres.x))
        for ring in hull.rings:
            if ring.second or not second:
                thickness = ring.second.thickness if ring.second and second else ring.shell_thickness
                strain += shrinkage * thickness * _weld(ring.x, width, fibres.x, areas)
        for wall, own in sheet:
            stress += np.outer(_metal(wall).hooke[:2, 1], strain * own)
    return stress


def _metal(wall: Wall) -> Metal:
    return metal_of(isotropic(wall.material, "Residual stress"))


def _plates(hull: Hull, fibres: Fibres) -> Iterator[tuple[Wall, NDArray[np.bool_], bool]]:
    """Each wall but the heads, its fibres, and whether it is a second wall. That has the index of its first."""
    seconds = {one.first: one.wall for one in hull.second_walls}
    for index, wall in enumerate(hull.walls):
        own = (fibres.wall == index) & (not wall.is_head)
        if index in seconds and own.any():
            first, second = (np.abs(_place(one, fibres.x, fibres.r)[1]) for one in (wall, seconds[index]))
            beyond = own & (second - seconds[index].start_thickness / 2 < first - wall.start_thickness / 2)
            own &= ~beyond
            yield from [(seconds[index], beyond, True)] * bool(beyond.any())
        yield from [(wall, own, False)] * bool(own.any())


def _place(wall: Wall, x: Array, r: Array) -> tuple[Array, Array]:
    """The wall's parameter under each point, and the height above its mid-surface."""
    u = np.interp(x, wall.curve.at(wall.steps).x, wall.steps)
    for _ in range(_PROJECTIONS):
        at = wall.curve.at(u)
        u = (u + ((x - at.x) * at.cos + (r - at.r) * at.sin) / at.speed).clip(0, 1)
    return u, (r - at.r) * at.cos - (x - at.x) * at.sin


def _rolled(wall: Wall, x: Array, r: Array) -> Array:
    at, metal, (along, height) = wall.curve.at(_STATIONS), _metal(wall), _place(wall, x, r)
    overbend = np.interp(along, _STATIONS, plate_overbend(metal, at.r / at.cos / wall.thickness(_STATIONS)))
    return rolled_plate(metal, overbend, height / np.interp(along, _STATIONS, at.r / at.cos))


def _weld(place: float, width: float, x: Array, areas: Array) -> Array:
    """A unit strain over ``width`` in a unit thickness, rounded to a bell twice as wide, for the mesh's sake."""
    bell = np.cos(np.pi / 2 * (x - place) / width) ** 2 * (np.abs(x - place) < width) * (areas > 0)
    sides = np.mean([bell[x < place].any(), bell[x > place].any()])  # a half where the wall ends at the ring
    return bell * (sides * width / (bell @ areas) if sides else 0.0)
