"""A wall of bonded, elastic layers, by lamination theory."""

from functools import cached_property

import numpy as np

from ringshell.discrete.basis import gauss
from ringshell.model.errors import InputError
from ringshell.model.materials.laminate import ACROSS, Laminate
from ringshell.model.materials.material import Material
from ringshell.model.quantities import Array
from ringshell.walls.axes import BENDING, MEMBRANE
from ringshell.walls.plasticity import Metal

_POWERS = np.kron([[1, 2], [2, 3]], np.ones((3, 3), int))  # of the thickness, in A, B and D
_ROUND_OFF = 1e-13
_DEPTHS = np.linspace(0, 1, 9)  # in a layer, at which its largest transverse shear is sought


class LayeredWall:
    metal: Metal | None = None

    def __init__(self, material: Laminate) -> None:
        self.material = material
        self.has_strength = all(layer.has_strength for layer in material.layers)
        self._plane = np.array([layer.plane_stiffness for layer in material.layers])
        a, b, d = (material.plane_moments(power) for power in range(3))
        self._unit = np.block([[a, b], [b, d]])
        self._unit[np.abs(self._unit) < _ROUND_OFF * a.max()] = 0

    @staticmethod
    def describes(material: Material | Laminate) -> bool:
        return isinstance(material, Laminate)

    def stiffness(self, thickness: Array) -> Array:
        t = thickness[..., None, None]
        return self._unit * t**_POWERS

    def solid_stiffness(self) -> Array:
        raise InputError("a layered wall has no one stiffness in space: take that of each layer")

    def ply_stresses(self, strains: Array, thickness: Array) -> Array:
        """(ss, θθ and sθ; layers; inner and outer face; ...), from the six strains along axis 0."""
        heights = self.material.heights
        faces = np.column_stack([heights[:-1], heights[1:]]).reshape(-1, 2, *[1] * (strains.ndim - 1))
        stretching, bending = (np.einsum("lij,j...->il...", self._plane, e)[:, :, None] for e in np.split(strains, 2))
        return stretching + faces * thickness * bending

    def face_stresses(self, strains: Array, thickness: Array) -> Array:
        stresses = self.ply_stresses(strains, thickness)
        return np.stack([stresses[:, 0, 0], stresses[:, -1, 1]], axis=1)

    def failure_index(self, along: Array, around: Array, shear: Array | float = 0, through: Array | float = 0) -> Array:
        """Of the worst layer, when these are the mean stresses through a wall that does not bend."""
        strains = np.tensordot(
            np.linalg.inv(self._unit[MEMBRANE, MEMBRANE]), np.broadcast_arrays(along, around, shear), 1
        )
        index = np.zeros(strains.shape[1:])
        for layer in self.material.layers:
            for found in layer.failure_indices(np.tensordot(layer.plane_stiffness, strains, 1)).values():
                index = np.maximum(index, found)
        return index

    def mass(self, volume: float) -> float:
        return volume * float(np.diff(self.material.heights) @ self.densities)

    @property
    def densities(self) -> Array:
        if any(material.density is None for material in self.material.materials):
            raise InputError("material.density is missing in a layer, and the mass needs it: add it to each")
        return np.array([layer.material.density for layer in self.material.layers])

    def shear_flow(self, depths: Array) -> Array:
        """The stresses sn and θn from the shear forces Qs and Qθ of a wall of unit thickness: (layers, depths, 2, 2).

        They balance the change of the bending stresses, for bending in each direction alone (Rohwer's method).
        ``depths`` run from 0 to 1 through each layer.
        """
        stretch, curve = np.split(np.linalg.inv(self._unit)[:, BENDING], 2)
        heights = self.material.heights[:, None, None, None]
        low, high = heights[:-1], heights[1:]

        def rise(top: Array) -> Array:
            return -self._plane[:, None] @ (stretch * (top - low) + curve * (top**2 - low**2) / 2)

        whole = rise(high)
        flow = np.cumsum(whole, axis=0) - whole + rise(low + (high - low) * depths[:, None, None])
        return flow[..., [[0, 2], [2, 1]], [[0, 1], [0, 1]]]

    @cached_property
    def shear_stiffness(self) -> Array:
        """Qs and Qθ from their strains, for a unit thickness: that which stores the energy of ``shear_flow``."""
        points, weights = gauss(3)
        flow = self.shear_flow((points + 1) / 2)
        compliance = np.array([layer.compliance[np.ix_(ACROSS, ACROSS)] for layer in self.material.layers])
        shares = np.outer(np.diff(self.material.heights), weights / 2)
        return np.linalg.inv(np.einsum("lp,lpia,lij,lpjb->ab", shares, flow, compliance, flow))

    @cached_property
    def give(self) -> float:
        """How many times more its face sinks under a line load than an isotropic one as stiff along the meridian.

        It is taken as an orthotropic half plane (Lekhnitskii), with the layers in series through the thickness.
        """
        mean = np.tensordot(np.diff(self.material.heights), [layer.compliance for layer in self.material.layers], 1)
        along = np.linalg.inv(self._unit[MEMBRANE, MEMBRANE])[0, 0]
        through, shear, poisson = mean[2, 2], mean[4, 4], mean[0, 2] / mean[0, 0] * along
        return float(np.sqrt(through * (2 * np.sqrt(along * through) + shear + 2 * poisson)) / (2 * along))

    def shear_stresses(self, forces: Array, thickness: Array) -> Array:
        """(sn and θn; layers; inner and outer half; ...) where they are largest, from Qs and Qθ along axis 0."""
        found = []
        for half in (_DEPTHS / 2, (1 + _DEPTHS) / 2):
            flow = self.shear_flow(half)
            worst = flow[np.arange(len(flow)), np.abs(flow[:, :, 0, 0]).argmax(axis=1)]
            found.append(np.einsum("lij,j...->il...", worst, forces / thickness))
        return np.stack(found, axis=2)
