"""Rings known only by their section properties, as curved beams of yielding fibres in a nonlinear shell."""

import numpy as np

from ringshell.discrete.circle import Circle
from ringshell.methods.shell import ring_beam
from ringshell.methods.shell.mesh import ROTATION
from ringshell.methods.shell.model import ShellModel
from ringshell.model.quantities import Array
from ringshell.walls.kinds import fibre_index
from ringshell.walls.plasticity import metal_of, uniaxial

_SAME_KIND = ring_beam.IS_SINE[:, None] == ring_beam.IS_SINE


class PlasticRings:
    """Each ring is carried by one end of a wall element, its host. Terms are shaped (angles, rings, 7)."""

    def __init__(self, model: ShellModel, plastic: bool, circle: Circle, departure: Array) -> None:
        mesh, self.circle = model.mesh, circle
        self.rings = [ring for ring, _ in model.beams]
        walls = np.flatnonzero(model.on_wall)
        ends = {node: (e, end) for e in walls for end, node in enumerate(mesh.elements[e].nodes)}
        self.hosts, self.ends = np.array([ends[node] for _, node in model.beams]).T
        self._polynomial = np.array([ring_beam.terms(ring, mesh.places[node, 1]) for ring, node in model.beams])
        self._rows = np.einsum("hk,rikm->hrim", np.array(circle.ns, float)[:, None] ** np.arange(3), self._polynomial)
        self._trig = circle.values(ring_beam.IS_SINE)
        self._length = np.array([ring.centroid_radius * ring.share for ring in self.rings])
        self._rigidities, self._spins = np.stack([ring_beam.weights(ring.section) for ring in self.rings], axis=1)
        fibres = np.array([ring_beam.fibres(ring.section) for ring in self.rings])
        self._areas, self._levers = fibres[:, 0], np.concatenate([np.ones_like(fibres[:, :1]), fibres[:, 1:]], axis=1)
        materials = [ring.section.material for ring in self.rings]
        self._modulus = np.array([[material.youngs_modulus] for material in materials])
        yielding = dict.fromkeys(material for material in materials if plastic and material.yield_strength)
        self._metals = [(metal_of(one), np.array([one == other for other in materials])) for one in yielding]
        upright = departure.copy()  # the wall's slope may have a kink at a ring, which does not lean the ring
        upright[..., [ROTATION, 4 + ROTATION]] = 0
        self._initial = self._terms(upright)

    def _terms(self, local: Array) -> Array:
        own = local[:, self.hosts[:, None], 4 * self.ends[:, None] + np.arange(4)]
        return np.einsum("iah,hri->ari", self._trig, (self._rows @ own[..., None])[..., 0])

    def _fibre_strains(self, g: Array) -> Array:
        strains = g[..., :3].copy()
        strains[..., 0] += (self._spins * g * (g / 2 + self._initial)).sum(axis=-1)
        return np.einsum("ari,rif->arf", strains, self._levers)

    def yield_ratios(self, local: Array) -> Array:
        """Each ring's largest failure index, were it elastic."""
        stresses = (self._fibre_strains(self._terms(local)) * self._modulus).swapaxes(0, 1)
        return np.array([fibre_index(r.section.material, s).max() for r, s in zip(self.rings, stresses, strict=True)])

    def respond(self, local: Array, state: Array | None) -> tuple[Array, Array, Array]:
        """The gradient and Hessian of the energy in the seven terms, and the fibres' new state."""
        g = self._terms(local)
        strain = self._fibre_strains(g)
        stress, tangent = self._modulus * strain, self._modulus + 0 * strain
        state = np.zeros((2, *strain.shape)) if state is None else state.copy()
        for metal, own in self._metals:
            stress[:, own], tangent[:, own], state[:, :, own] = uniaxial(metal, strain[:, own], state[:, :, own])
        rates = np.repeat((self._spins * (g + self._initial))[..., None], strain.shape[-1], axis=-1)
        rates[:, :, :3] += self._levers
        twist = self._rigidities * (np.arange(7) == ring_beam.TWIST)
        forces = stress * self._areas
        gradient = (rates @ forces[..., None])[..., 0] + twist * g
        hessian = (rates * (tangent * self._areas)[:, :, None]) @ rates.swapaxes(2, 3)
        hessian[..., range(7), range(7)] += twist + self._spins * forces.sum(axis=-1, keepdims=True)
        return gradient * self._length[:, None], hessian * self._length[:, None, None], state

    def projected(self, gradient: Array, hessian: Array) -> tuple[Array, Array]:
        """Forces (rings, harmonics, 4) and stiffness (rings, harmonics, 4, harmonics, 4) at each ring's node."""
        rows = np.einsum("iah,hrim->raihm", self._trig, self._rows)
        flat = rows.reshape(*rows.shape[:3], -1)
        tests = (flat * self.circle.share[:, None, None]).reshape(len(flat), -1, flat.shape[-1]).swapaxes(1, 2)
        forces = tests @ gradient.swapaxes(0, 1).reshape(len(flat), -1, 1)
        stiffness = tests @ (hessian.swapaxes(0, 1) @ flat).reshape(len(flat), -1, flat.shape[-1])
        return forces.reshape(len(flat), -1, 4), stiffness.reshape(len(flat), *rows.shape[3:], *rows.shape[3:])

    def polynomial(self, hessian: Array) -> Array:
        """The stiffness against one more harmonic, (powers of n, rings, 4, 4), from one Hessian for each ring."""
        return ring_beam.energy(self._polynomial, hessian * _SAME_KIND)
