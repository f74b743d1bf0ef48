"""The table of walls, and the walls of a whole mesh."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ringshell.model.materials.laminate import Laminate
from ringshell.model.materials.material import Material
from ringshell.model.quantities import Array
from ringshell.walls.brittle import BrittleWall
from ringshell.walls.elastic import ElasticWall
from ringshell.walls.interface import WallLaw
from ringshell.walls.layered import LayeredWall
from ringshell.walls.plastic import PlasticWall

WALLS: tuple[type[WallLaw], ...] = (  # the first that describes a material is its law
    PlasticWall,
    BrittleWall,
    ElasticWall,
)


@lru_cache(maxsize=64)
def layered_law(laminate: Laminate) -> LayeredWall:
    return LayeredWall(laminate)


@lru_cache(maxsize=64)
def law_of(material: Material | Laminate) -> WallLaw:
    if isinstance(material, Laminate):
        return layered_law(material)
    return next(wall for wall in WALLS if wall.describes(material))(material)


def fibre_index(material: Material, stress: Array) -> Array:
    """The failure index of a stress in one direction, as in a stringer."""
    return law_of(material).failure_index(stress, 0 * stress)


class Walls:
    """Each element's own law, applied to arrays whose last two axes are (elements, points)."""

    def __init__(self, materials: Sequence[Material | Laminate]) -> None:
        places: dict[int, list[int]] = {}
        for element, material in enumerate(materials):
            places.setdefault(id(material), []).append(element)
        self.groups = [(law_of(materials[own[0]]), np.array(own)) for own in places.values()]

    def stiffness(self, thickness: Array) -> Array:
        stiffness = np.empty((*thickness.shape, 6, 6))
        for law, own in self.groups:
            stiffness[own] = law.stiffness(thickness[own])
        return stiffness

    def face_stresses(self, strains: Array, thickness: Array) -> Array:
        stresses = np.empty((3, 2, *strains.shape[1:]))
        for law, own in self.groups:
            stresses[..., own, :] = law.face_stresses(strains[..., own, :], thickness[..., own, :])
        return stresses

    def failure_index(self, stresses: Array) -> Array:
        index = np.empty(stresses.shape[1:])
        for law, own in self.groups:
            index[..., own, :] = law.failure_index(*stresses[..., own, :])
        return index
