"""A hull that is the same from both ends, of which a path need follow only the first half.

A motion is even if it is its own mirror image in the middle plane, and odd if it is the negative of that image. In one
half, the two differ only in which unknowns on the plane are held: an even motion does not cross the plane, and an odd
one does not move within it. What lies on the plane counts half.

A path stays even if its imperfection is. Lobes that turn in and out from bay to bay may be odd instead. The halves are
then alike after a turn of half a wave, so the odd multiples of that n are odd, and the even multiples even.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.coupled.points import Mask
from ringshell.methods.shell.mesh import AXIAL, MOTIONS, NODAL, PER_NODE, ROTATION, Indices, Mesh
from ringshell.methods.shell.model import ShellModel
from ringshell.model.geometry.hull import SAME_PLACE
from ringshell.model.quantities import Array
from ringshell.solvers.eigen import solve, times

_SAME_SHAPE = 1e-4  # relative difference between an imperfection and its image
_SAME_MODEL = 1e-6  # and between the forces in the two halves
_NODE_SIGNS = np.where(np.isin(np.arange(len(MOTIONS)), [AXIAL, ROTATION]), -1.0, 1.0)


def _element_images(mesh: Mesh) -> Indices:
    """Each wall runs backward. So do the rings, and in each ring the elements at one radius."""
    middles, ring = mesh.geometry(np.zeros(1)), mesh.column("ring")
    along, radius = np.where(ring < 0, np.arange(len(ring)), middles.x[:, 0]), middles.r[:, 0] * (ring >= 0)
    forward, backward = (np.lexsort((way * along, radius, way * ring, ring < 0, mesh.on_second)) for way in (1, -1))
    return backward[np.argsort(forward)]


def _local_signs(degree: int, flipped: Mask) -> Array:
    """Of each element's unknowns in its image. A wall's image runs the other way; a ring's faces the other way."""
    u, w = np.arange(2, degree + 1), np.arange(4, degree + 1)  # the degrees of the bubbles; v has those of u
    in_wall = np.r_[_NODE_SIGNS, _NODE_SIGNS, -((-1.0) ** u), (-1.0) ** u, (-1.0) ** w]
    in_ring = np.r_[_NODE_SIGNS, _NODE_SIGNS, np.ones(2 * len(u)), -np.ones(len(w))]
    return np.array([in_ring, in_wall])[flipped.astype(int)]


class Halves:
    """``images`` pairs the elements. ``shares`` is 1 for those in the first half, ½ on the plane, and 0 beyond it."""

    def __init__(self, model: ShellModel) -> None:
        self._model, mesh = model, model.mesh
        self.images, self._local_signs = _element_images(mesh), _local_signs(mesh.degree, model.on_wall)
        columns = np.arange(mesh.unknowns.shape[1])
        swapped = np.r_[np.roll(columns[:NODAL], PER_NODE), columns[NODAL:]]
        self._columns = np.where(model.on_wall[:, None], swapped, columns)
        self._twins, self._signs = np.arange(mesh.size), np.ones(mesh.size)  # of the unknowns
        self._twins[mesh.unknowns] = mesh.unknowns[self.images[:, None], self._columns]
        self._signs[mesh.unknowns] = self._local_signs
        self.shares = (1 + np.sign(self.images - np.arange(len(self.images)))) / 2
        self._unknown_shares = (1 + np.sign(self._twins - np.arange(mesh.size))) / 2
        self.beam_shares = self._unknown_shares[model.beam_unknowns[:, AXIAL]]
        self._on_plane = self._twins == np.arange(mesh.size)

    @classmethod
    def of(cls, model: ShellModel, forces: Array) -> Self | None:
        """None unless the model's mesh, holds, stiffness and ``forces`` prove to be their own images."""
        halves = cls(model)
        return halves if halves._mesh_mirrors() and halves._holds_mirror() and halves._forces_mirror(forces) else None

    def _mesh_mirrors(self) -> bool:
        """There must also be a node of each wall on the plane, and no spring that reaches it."""
        mesh, shares = self._model.mesh, self._unknown_shares
        middles = mesh.geometry(np.zeros(1))
        places = np.hstack([middles.x - mesh.hull.length / 2, middles.r])
        springs = self._model.springs(2)
        return (
            np.allclose(places[self.images] * [-1, 1], places, rtol=0, atol=SAME_PLACE * places.max())
            and not (self._model.on_wall & (self.shares == 0.5)).any()
            and shares[mesh.unknowns[self.shares > 0]].all()
            and (shares[springs.row] == shares[springs.col]).all()
            and not self._on_plane[springs.row[springs.data != 0]].any()
        )

    def _holds_mirror(self) -> bool:
        return all(len(self.held(n)) == len(self._model.held(n)) for n in (1, 2))

    def _forces_mirror(self, forces: Array) -> bool:
        """Both those of the load, and those of a random motion."""
        model = self._model
        band = model.sprung(model.band(model.stiffness, 2), 2)
        scale = np.where(band[0] > 0, band[0], np.inf) ** -0.5  # a pole has no hoop motion of its own
        motion = scale * np.random.default_rng(0).standard_normal(len(scale))
        pushed, forces = times(band, motion), self._even(forces)
        pairs = (self.image(pushed), times(band, self.image(motion))), (self.image(forces), forces)
        return all(np.abs(scale * (a - b)).max() <= _SAME_MODEL * np.abs(scale * b).max() for a, b in pairs)

    def _even(self, forces: Array) -> Array:
        """Where only one half is held, its support pushes as the other half's load does."""
        forces, held = forces.copy(), self._model.held(0)
        forces[held] = self.image(forces)[held]
        return forces

    def forces(self, whole: Array) -> Array:
        """The first half's share of an axisymmetric load."""
        return self._even(whole) * self._unknown_shares

    def image(self, vector: Array) -> Array:
        return self._signs * vector[self._twins]

    def held(self, n: int) -> Indices:
        """What is held in both halves. That leaves out the anchor against sliding, for which the plane stands."""
        held = self._model.held(n)
        return held[np.isin(self._twins[held], held)]

    def held_on_plane(self, n: int, odd: bool) -> Indices:
        held = self._on_plane & (self._signs == (1 if odd else -1))
        held[self._middle] |= n == 0
        return np.flatnonzero(held)

    @cached_property
    def _middle(self) -> int:
        """The axial unknown of the wall on the plane."""
        mesh = self._model.mesh
        return int(mesh.node_unknowns[mesh.wall_nodes[len(mesh.wall_nodes) // 2], AXIAL])

    def splits(self, points: Mask) -> bool:
        """Whether some points, (elements, Gauss points), are their own image and lie all about the plane."""
        at_plane = self._on_plane[self._model.mesh.unknowns].any(axis=1)
        return bool((points == points[self.images, ::-1]).all() and points[at_plane].all())

    def glide(self, waves: Sequence[Wave], departure: Mapping[Wave, Array]) -> int | None:
        """0 if an imperfection is even, and the n whose odd multiples are odd if it is so. None if it is neither."""
        period = math.gcd(*(wave.n for wave in departure))
        own, speeds = self._columns.shape[1], self._model.points.at.speed[:, :1]
        lengths = np.where(np.isin(np.arange(own), [ROTATION, ROTATION + len(MOTIONS)]), speeds, 1.0)
        shapes, images = [], []
        for part in departure.values():  # any further columns are thicknesses, along the element
            moved, added = part[:, :own] * lengths, part[:, own:]
            shapes.append(np.hstack([moved, added]))
            mirrored = self._local_signs * moved[self.images[:, None], self._columns]
            images.append(np.hstack([mirrored, added[self.images, ::-1]]))
        allowed = _SAME_SHAPE * max((np.abs(shape).max() for shape in shapes), default=0.0)
        for glide in (0, period) if period == math.gcd(*(wave.n for wave in waves)) > 0 else (0,):
            signs = [-1 if is_odd(wave.n, glide) else 1 for wave in departure]
            if all(np.abs(sign * a - b).max() <= allowed for sign, a, b in zip(signs, images, shapes, strict=True)):
                return glide
        return None

    def whole(self, half: Array, n: int, odd: bool) -> Array:
        """A vector of the mesh from its values in the first half, with the hull anchored where the model has it."""
        whole = np.where(self._unknown_shares > 0, half, self.image(-half if odd else half))
        if n:
            return whole
        anchor, slide = self._slide
        return whole - whole[anchor] * slide

    @cached_property
    def _slide(self) -> tuple[int, Array]:
        """The anchor's unknown, and the motion of the hull when that is moved by 1."""
        model = self._model
        (anchor,), slide = np.intersect1d(model.held(0), model.mesh.node_unknowns[:, AXIAL]), np.zeros(model.mesh.size)
        slide[anchor] = 1
        forces = times(model.sprung(model.band(model.stiffness, 0), 0), slide)
        forces[model.held(0)] = 0
        factor = model.factor(model.stiffness, 0)
        assert factor is not None  # the prestress was found with it
        return int(anchor), slide - solve(factor, forces)


def is_odd(n: int, glide: int) -> bool:
    return bool(glide and n // glide % 2)
