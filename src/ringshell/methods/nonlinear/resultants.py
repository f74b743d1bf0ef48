"""Resultants and their moduli from a wall's strains, integrated through the thickness where it yields."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ringshell.discrete.basis import SIMPSON_POINTS, SIMPSON_WEIGHTS, gauss
from ringshell.methods.shell.model import ShellModel
from ringshell.model.materials.mises import von_mises
from ringshell.model.quantities import Array
from ringshell.walls.plasticity import Metal, metal_of, plane_stress, uniaxial

_HEIGHTS = SIMPSON_POINTS - 0.5
_MOMENTS = SIMPSON_WEIGHTS * _HEIGHTS ** np.arange(3)[:, None]
_CHUNK = 1000  # points at a time, so that the work stays in the cache


@dataclass(frozen=True)
class WallState:
    """Plastic strains (4, layers, points) at the flat indices ``points`` that have yielded.

    Stringers, and rings that are beams, have the state of their fibres.
    """

    points: np.ndarray
    layers: Array
    stringers: Array | None = None
    rings: Array | None = None

    @property
    def plastic_strain(self) -> float:
        parts = (self.layers, self.stringers, self.rings)
        return max(float(part[-1].max(initial=0.0)) for part in parts if part is not None)


VIRGIN = WallState(np.zeros(0, np.intp), np.zeros((4, len(_HEIGHTS), 0)))


class Resultants:
    """Arrays are (components, angles, Gauss points). Yielding is a correction to the model's elastic law."""

    def __init__(self, model: ShellModel, plastic: bool, active: np.ndarray) -> None:
        mesh, count = model.mesh, model.points.thickness.shape[1]
        self.plastic, self.active = plastic, active
        nodes = mesh.column("nodes")[active.any(axis=1)]
        self.active_beams = np.isin([node for _, node in model.beams], nodes)
        self.law = np.ascontiguousarray(model.law.reshape(-1, 6, 6).transpose(1, 2, 0))
        self.thickness = model.points.thickness.ravel()
        self._walls, self._shape = model.walls, model.points.thickness.shape
        yielding = [(law.metal, own) for law, own in model.walls.groups if plastic and law.metal]
        self.metals, kinds = [metal for metal, _ in yielding], np.full(len(mesh.elements), -1)
        for kind, (_, own) in enumerate(yielding):
            kinds[own] = kind
        self.kind = np.where(active.ravel(), np.repeat(kinds, count), -1)
        self.elastic_limit = np.array([*(metal.flow_stresses[0] for metal in self.metals), np.inf])[self.kind]
        section, self.stringers = model.hull.stringer, None
        if plastic and section is not None and section.material.yield_strength:
            xi, weights = gauss(4)
            heights = np.concatenate([p.near + p.height * (xi + 1) / 2 for p in section.plates])
            areas = np.concatenate([p.area * weights / 2 for p in section.plates])
            per_length = model.hull.stringer_count * mesh.on_barrel[:, None] * active / (2 * np.pi * model.points.at.r)
            z = section.sign * (self.thickness / 2 + heights[:, None, None])
            self.stringers = metal_of(section.material), z, areas[:, None, None] * per_length.ravel()

    def _groups(self, points: np.ndarray) -> Iterator[tuple[Metal, np.ndarray]]:
        """Indices into ``points``, a few at a time and of one metal."""
        for kind, metal in enumerate(self.metals):
            mine = np.flatnonzero(self.kind[points % len(self.kind)] == kind)
            yield from ((metal, mine[start : start + _CHUNK]) for start in range(0, len(mine), _CHUNK))

    def respond(self, strains: Array, state: WallState, deformation: bool = False) -> tuple[Array, Array, WallState]:
        forces = np.einsum("ijn,jan->ian", self.law, strains)
        moduli = np.repeat(self.law[:, :, None], strains.shape[1], axis=2)
        faces = self._walls.face_stresses(strains.reshape(6, -1, *self._shape), self.thickness.reshape(self._shape))
        active = (von_mises(*faces).max(axis=0).reshape(-1, len(self.kind)) > self.elastic_limit).ravel()
        active[state.points] = True
        points = np.flatnonzero(active)
        layers = np.zeros((4, len(_HEIGHTS), len(points)))
        layers[..., np.searchsorted(points, state.points)] = state.layers
        flat_forces, flat_moduli = forces.reshape(6, -1), moduli.reshape(6, 6, -1)
        for metal, mine in self._groups(points):
            at = points[mine]
            t, e = self.thickness[at % len(self.kind)], strains.reshape(6, -1)[:, at]
            strain = (e[:3, None] + _HEIGHTS[:, None] * t * e[3:, None]).reshape(3, -1)
            stress, tangent, new = plane_stress(metal, strain, layers[..., mine].reshape(4, -1), deformation)
            layers[..., mine] = new.reshape(4, -1, len(at))
            elastic = metal.hooke
            powers = t ** np.arange(1, 4)[:, None]
            lost = _MOMENTS[:2] @ (stress - elastic @ strain).reshape(3, -1, len(at)) * powers[:2]
            flat_forces[:, at] += lost.swapaxes(0, 1).reshape(6, -1)
            a, b, d = np.moveaxis(_MOMENTS @ (tangent - elastic[..., None]).reshape(3, 3, -1, len(at)) * powers, 2, 0)
            flat_moduli[:, :, at] += np.concatenate([np.concatenate([a, b], 1), np.concatenate([b, d], 1)])
        fibres = None
        if self.stringers is not None:
            metal, z, area = self.stringers
            strain = (strains[0] + z * strains[3]) * (area > 0)
            before = np.zeros((2, *strain.shape)) if state.stringers is None else state.stringers
            stress, tangent, fibres = uniaxial(metal, strain, before)
            for i in (0, 1):
                forces[3 * i] += ((stress - metal.youngs_modulus * strain) * area * z**i).sum(0)
                for j in (0, 1):
                    moduli[3 * i, 3 * j] += ((tangent - metal.youngs_modulus) * area * z ** (i + j)).sum(0)
        return flat_forces.reshape(forces.shape), moduli, WallState(points, layers, fibres)
