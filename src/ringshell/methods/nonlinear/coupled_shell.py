"""The large-deflection shell in coupled harmonics: out-of-balance forces and tangent stiffness.

Twelve terms describe a point: Sanders's six strains, the three rotations, and u, v, w. Each is summed over the
harmonics on a grid of angles, where the wall's law is applied, and the result is projected back. The last three
serve only the pressure.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ringshell.discrete.circle import Circle, Wave
from ringshell.methods.nonlinear.beam_rings import PlasticRings
from ringshell.methods.nonlinear.resultants import Resultants, WallState
from ringshell.methods.shell import sanders
from ringshell.methods.shell.fields import Fields, Samples
from ringshell.methods.shell.mesh import ROTATION, Indices
from ringshell.methods.shell.model import ShellModel
from ringshell.model.errors import InputError
from ringshell.model.quantities import Array
from ringshell.solvers.condensed import Blocks, Condenser
from ringshell.solvers.path import Linearised

IS_SINE = np.array([0, 0, 1, 0, 0, 1, 0, 1, 1, 0, 1, 0], bool)
_SAME_KIND = IS_SINE[:, None] == IS_SINE
_PRESSURE = np.zeros((12, 12))  # the Hessian of (u β1 + v β2 + w (e1 + e2)) / 2
_PRESSURE[[6, 7, 0, 1], [9, 10, 11, 11]] = _PRESSURE[[9, 10, 11, 11], [6, 7, 0, 1]] = 0.5
_MOST_NUMBERS = 1e8  # in memory at once, by the estimate below; keeps a run under 1 GB
_STOCKY = 3.0  # length over thickness
_GROUP = 1.5e5  # numbers in the element matrices that are worked on together, so that they stay in the cache

Departure = Mapping[Wave, Array]
"""An imperfection, as each element's own unknowns (elements, m), so that it may have kinks."""


def terms(f: Fields) -> tuple[Array, ...]:
    return (*sanders.strains(f), *sanders.rotations(f), f.u, f.v, f.w)


def operator(samples: Samples, waves: Sequence[int]) -> Array:
    """The twelve terms from an element's unknowns: (waves, elements, points, 12, m)."""
    rows = np.array(terms(samples.operators()))
    powers = np.array(waves, float)[:, None] ** np.arange(rows.shape[1])
    return np.ascontiguousarray(np.einsum("hk,ikepm->hepim", powers, rows))


def green_strains(g: Array, initial: Array) -> Array:
    """The six strains, with the squares of the stretches, and of the rotations from the imperfect shape."""
    (b1, b2, b3), (a1, a2, a3) = g[6:9], initial[6:9]
    strains, spin = g[:6].copy(), b3 * (b3 / 2 + a3)
    strains[0] += b1 * (b1 / 2 + a1) + spin
    strains[1] += b2 * (b2 / 2 + a2) + spin
    strains[2] += b1 * b2 + a1 * b2 + b1 * a2
    strains[:2] += g[:2] ** 2 / 2
    return strains


class _Group(NamedTuple):
    """Arrays lead with (harmonics, elements), and hold only the ``kept`` unknowns of each element."""

    elements: Indices
    kept: Indices
    strains: Array  # the first nine terms at each point
    weighted: Array  # their transpose, times the area
    pressure: Array  # the stiffness of a unit pressure
    held: Array  # ones on the diagonal for unknowns that are held


def _groups(model: ShellModel, count: int) -> Iterator[tuple[Indices, Indices]]:
    """Elements that are worked on together, and those of their unknowns that they need.

    The wall under a ring is kept from bending, so a stretch of it that is shorter than its thickness needs no bubbles.
    A cubic is enough for a stocky web or flange, which holds no wave of its own.
    """
    mesh, p = model.mesh, model.mesh.degree
    slenderness = 2 * model.points.at.speed[:, 0] / model.points.thickness[:, 0]
    bare = (slenderness < 1) & np.isin(np.arange(len(slenderness)), [element for element, _ in mesh.under_rings()])
    cubic = (slenderness < _STOCKY) & ~model.on_wall
    for kind, kept in ((bare, np.r_[:8]), (cubic, np.r_[:10, p + 7, p + 8]), (~bare & ~cubic, np.r_[: 3 * p + 3])):
        elements, size = np.flatnonzero(kind), max(int(_GROUP / (len(kept) * count) ** 2), 1)
        yield from ((elements[start : start + size], kept) for start in range(0, len(elements), size))


class NonlinearShell:
    """A vector is shaped (unknowns of the mesh, harmonics). The first harmonic is n = 0."""

    def __init__(
        self,
        model: ShellModel,
        wall: Resultants,
        forces: Array,
        follower: bool,
        waves: Sequence[Wave] = (Wave(0),),
        departure: Departure | None = None,
    ) -> None:
        self.model, self.wall, self.waves, mesh = model, wall, tuple(waves), model.mesh
        self.circle = circle = Circle(waves)
        (elements, m), count = mesh.unknowns.shape, len(waves)
        nodal = 4 * count * mesh.column("nodes")[:, None, :, None] + np.arange(4 * count).reshape(count, 1, 4)
        self._condenser = Condenser(nodal.reshape(elements, -1))
        matrices = elements * 8 * (m - 8) * count**2 + 8 * self._condenser.size * self._condenser.width
        if matrices + 500 * model.points.area.size * (len(circle.angles) + count) > _MOST_NUMBERS:
            raise InputError(
                f"{elements} elements in {count} coupled harmonics up to n = {max(circle.ns)} are too many for a "
                "collapse analysis: model a shorter part of the hull, or give imperfections whose waves share a factor"
            )
        self.trig = circle.values(IS_SINE)
        self._tests = self.trig[:9].swapaxes(1, 2) * circle.share
        self.rows = operator(model.points, circle.ns)
        self.rows[..., 6:9, :] *= wall.active[..., None, None]  # without its rotations, a point is linear
        self.departure = np.array([(departure or {}).get(wave, np.zeros((elements, m))) for wave in waves])
        self.initial = self.on_grid(self.rows, self.departure)
        self.rings = PlasticRings(model, wall.plastic, circle, self.departure) if model.beams else None
        free = np.ones((mesh.size, count), bool)
        for index, n in enumerate(circle.ns):
            free[model.held(n), index] = False
        self.metric = free.astype(float)
        self.metric[mesh.node_unknowns[:, ROTATION]] = 0
        self._free = self.local(free.astype(float))
        strains = self.rows[:, :, :, :9] * self._free[:, :, None, None]
        area = model.points.area[..., None, None]

        # The pressure's potential is quadratic, so it couples no harmonics. A wave's mean square is a half.
        self._follower = follower * (model.pressure * wall.active)[..., None, None]
        pushed = (self._follower * area * _PRESSURE @ self.rows).reshape(count, elements, -1, m)
        pressure = self.rows.reshape(pushed.shape).swapaxes(2, 3) @ pushed * self._free[..., None]
        pressure[1:] /= 2
        self._dead = -(pressure @ self.departure[..., None])[..., 0]
        self._dead[0] += (forces / np.bincount(mesh.unknowns.ravel()))[mesh.unknowns]
        self._pressure = pressure * self._free[:, :, None]
        held = np.eye(m) * (1 - self._free[..., None])
        self._groups = []
        for part, kept in _groups(model, count):
            own = strains[:, part].take(kept, axis=-1)
            weighted = (own * area[part]).transpose(0, 1, 4, 3, 2).reshape(count, len(part), len(kept), -1)
            constant = np.array([self._pressure[:, part], held[:, part]]).take(kept, axis=-1).take(kept, axis=-2)
            self._groups.append(_Group(part, kept, own, weighted, *constant))

    def local(self, vector: Array) -> Array:
        return vector.T[:, self.model.mesh.unknowns]

    def on_grid(self, rows: Array, local: Array) -> Array:
        """The twelve terms at every angle and point, from unknowns (harmonics, elements, m)."""
        amplitudes = rows.reshape(*rows.shape[:2], -1, rows.shape[-1]) @ local[..., None]
        return self.trig @ np.ascontiguousarray(amplitudes.reshape(len(rows), -1, 12).transpose(2, 0, 1))

    def state_at(self, vector: Array, before: WallState) -> WallState:
        """The metal's state when it is taken to ``vector`` in one step."""
        local = self.local(vector)
        state = self.wall.respond(green_strains(self.on_grid(self.rows, local), self.initial), before)[2]
        return replace(state, rings=self.rings.respond(local, before.rings)[2]) if self.rings else state

    def _pointwise(self, local: Array, state: WallState, deformation: bool = False) -> tuple[Array, Array, WallState]:
        """The gradient and Hessian of the strain energy in the first nine terms, and the new state."""
        g = self.on_grid(self.rows, local)
        forces, moduli, state = self.wall.respond(green_strains(g, self.initial), state, deformation)
        stretch, (b1, b2, b3) = 1 + g[:2], g[6:9] + self.initial[6:9]

        def turned(a: Array) -> Array:  # the transpose of d(membrane strain)/d(rotation), times a
            return np.array([b1 * a[0] + b2 * a[2], b2 * a[1] + b1 * a[2], b3 * (a[0] + a[1])])

        gradient, hessian = np.concatenate([forces, turned(forces)]), np.empty((9, 9, *b1.shape))
        hessian[:6, :6], hessian[6:, :6] = moduli, turned(moduli)
        hessian[:6, 6:] = hessian[6:, :6].swapaxes(0, 1)
        hessian[6:, 6:] = turned(hessian[:3, 6:])
        gradient[:2] *= stretch
        hessian[:2] *= stretch[:, None]
        hessian[:, :2] *= stretch
        for i, j, k in ((0, 0, 0), (1, 1, 1), (6, 6, 0), (7, 7, 1), (8, 8, 0), (8, 8, 1), (6, 7, 2), (7, 6, 2)):
            hessian[i, j] += forces[k]
        return gradient, hessian, state

    def tangent(self, vector: Array, load: float, state: WallState, angle: int | None = None) -> Array:
        """The deformation-theory stiffness as a polynomial in n: averaged round the hull, or at one angle."""
        local, area = self.local(vector), self.model.points.area
        share = self.circle.share if angle is None else np.arange(len(self.circle.angles)) == angle
        hessian = np.zeros((*area.shape, 12, 12)) + load * self._follower * _PRESSURE
        taken = share @ self._pointwise(local, state, deformation=True)[1]
        hessian[..., :9, :9] += taken.transpose(2, 0, 1).reshape(*area.shape, 9, 9)
        hessian[~self.wall.active, 6:] = hessian[~self.wall.active, :, 6:] = 0
        beams = None
        if self.rings:
            beams = self.rings.polynomial(np.tensordot(share, self.rings.respond(local, state.rings)[1], 1))
        return self.model.polynomial(terms, hessian * _SAME_KIND, beams)

    def linearise(self, vector: Array, load: float, before: WallState) -> Linearised:
        local = self.local(vector)
        gradient, hessian, state = self._pointwise(local, before)
        rate = self._dead - (self._pressure @ local[..., None])[..., 0]
        groups = self._blocks(gradient, hessian, load, rate)
        if self.rings:
            gradient, hessian, fibres = self.rings.respond(local, before.rings)
            groups, state = self._with_rings(groups, self.rings, gradient, hessian), replace(state, rings=fibres)
        solutions, stable = self._condenser.solve(groups)
        both = np.zeros((2, *vector.shape))
        for (part, kept, *_), pieces in zip(self._groups, solutions, strict=True):
            solved = np.concatenate([piece.reshape(len(part), 2, len(local), -1) for piece in pieces], axis=3)
            both[:, self.model.mesh.unknowns[part[:, None], kept]] = solved.transpose(1, 0, 3, 2)
        return Linearised(both[0], both[1], stable, state)

    def _blocks(self, gradient: Array, hessian: Array, load: float, rate: Array) -> Iterator[Blocks]:
        """Element matrices, harmonic by harmonic within the eight nodal unknowns and within the bubbles."""
        count, elements, points, _, _ = self.rows.shape
        stresses = (self._tests @ gradient).reshape(9, count, elements, points).transpose(1, 2, 0, 3)
        for part, kept, strains, weighted, pressure, held in self._groups:
            e, m, own = len(part), len(kept), load * pressure + held
            here = hessian.reshape(9, 9, -1, elements, points).take(part, axis=3).reshape(9, 9, -1, e * points)
            force, resisted = rate[:, part[:, None], kept], weighted @ stresses[:, part].reshape(count, e, -1, 1)
            right = np.array([load * force - resisted[..., 0], force]).transpose(2, 0, 1, 3)
            outer, coupling = (np.empty((e, 8 * count + 2, count, j)) for j in (8, m - 8))
            outer[:, -2:], coupling[:, -2:] = right[..., :8], right[..., 8:]
            nodal, mixed = (a[:, :-2].reshape(e, count, 8, *a.shape[2:]) for a in (outer, coupling))
            inner = np.empty((e, count, m - 8, count, m - 8))
            for k in range(count):  # the blocks of harmonic k with each later one
                pairs = (self._tests[:, None, k:] * self.trig[None, :9, None, :, k]) @ here
                moduli = np.ascontiguousarray(pairs.transpose(3, 2, 0, 1)).reshape(e, points, -1, 9)
                products = np.empty((e, 9 * (count - k), points, m))
                np.matmul(moduli, strains[k], out=products.swapaxes(1, 2))
                block = weighted[k:] @ products.reshape(e, count - k, -1, m).swapaxes(0, 1)
                block[0] += own[k]
                lower, upper = block.swapaxes(0, 1), block.transpose(1, 3, 0, 2)
                nodal[:, k:, :, k], nodal[:, k, :, k:] = lower[..., :8, :8], upper[:, :8, :, :8]
                mixed[:, k:, :, k], mixed[:, k, :, k:] = lower[..., :8, 8:], upper[:, :8, :, 8:]
                inner[:, k:, :, k] = lower[..., 8:, 8:]
            nodes, bubbles = 8 * count, (m - 8) * count
            matrices = outer.reshape(e, -1, nodes), coupling.reshape(e, nodes + 2, bubbles)
            yield Blocks(part, *matrices, inner.reshape(e, bubbles, bubbles))

    def _with_rings(
        self, groups: Iterator[Blocks], rings: PlasticRings, gradient: Array, hessian: Array
    ) -> Iterator[Blocks]:
        forces, stiffness = rings.projected(gradient, hessian)
        for blocks in groups:
            for index, row in np.argwhere(rings.hosts[:, None] == blocks.elements):
                host, slots = rings.hosts[index], 4 * rings.ends[index] + np.arange(4)
                free, places = self._free[:, host, slots].ravel(), np.add.outer(8 * np.arange(len(self.waves)), slots)
                matrix, places = blocks.outer[row], places.ravel()
                matrix[np.ix_(places, places)] += stiffness[index].reshape(len(free), -1) * np.outer(free, free)
                matrix[-2, places] -= forces[index].ravel() * free
            yield blocks
