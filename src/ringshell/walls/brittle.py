"""A wall that stays elastic until a principal stress reaches its strength in tension or in compression."""

import numpy as np

from ringshell.model.materials.material import Material
from ringshell.model.quantities import Array
from ringshell.walls.elastic import ElasticWall


class BrittleWall(ElasticWall):
    has_strength = True

    @staticmethod
    def describes(material: Material) -> bool:
        return material.brittle

    def failure_index(self, along: Array, around: Array, shear: Array | float = 0, through: Array | float = 0) -> Array:
        centre, radius = (along + around) / 2, np.hypot((along - around) / 2, shear)  # Mohr's circle
        tension, compression = np.maximum(centre + radius, through), -np.minimum(centre - radius, through)
        return np.maximum(tension / self.material.tensile_strength, compression / self.material.compressive_strength)
