"""An isotropic, elastic wall of unknown strength."""

import numpy as np

from ringshell.model.errors import InputError
from ringshell.model.materials.material import Material
from ringshell.model.quantities import Array
from ringshell.walls.axes import BENDING, MEMBRANE, STRAINS
from ringshell.walls.plasticity import Metal


class ElasticWall:
    metal: Metal | None = None
    has_strength = False

    def __init__(self, material: Material) -> None:
        self.material = material
        e, nu = material.youngs_modulus, material.poisson_ratio
        self._plane_stress = e / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])

    @staticmethod
    def describes(material: Material) -> bool:
        return True

    def stiffness(self, thickness: Array) -> Array:
        law, t = np.zeros((*thickness.shape, STRAINS.stop, STRAINS.stop)), thickness[..., None, None]
        law[..., MEMBRANE, MEMBRANE], law[..., BENDING, BENDING] = (
            self._plane_stress * t,
            self._plane_stress * t**3 / 12,
        )
        return law

    def solid_stiffness(self) -> Array:
        e, nu = self.material.youngs_modulus, self.material.poisson_ratio
        law = np.diag([2.0, 2, 2, 1, 1, 1]) * e / (2 + 2 * nu)
        law[:3, :3] += e * nu / ((1 + nu) * (1 - 2 * nu))
        return law

    def face_stresses(self, strains: Array, thickness: Array) -> Array:
        faces = np.stack([strains[MEMBRANE] + side * thickness * strains[BENDING] for side in (-0.5, 0.5)], axis=1)
        return np.tensordot(self._plane_stress, faces, 1)

    def failure_index(self, along: Array, around: Array, shear: Array | float = 0, through: Array | float = 0) -> Array:
        return np.zeros(np.shape(along))

    def mass(self, volume: float) -> float:
        if self.material.density is None:
            raise InputError("material.density is missing, and the mass needs it: add it, or name a library material")
        return self.material.density * volume
