"""The stresses in each layer of a wall, from an axisymmetric motion of the solid model.

Near a corner they are linearised, as in a plain wall: the stresses of lamination theory for the same forces and moments
stand in for them. A core and each of its faces are taken apart, so that a face keeps its own bending.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ringshell.methods.solid import elasticity
from ringshell.methods.solid.mesh import lagrange, lobatto
from ringshell.methods.solid.model import SolidModel
from ringshell.model.materials.laminate import Laminate
from ringshell.model.quantities import Array
from ringshell.walls.layered import LayeredWall

_ORDER = [0, 1, 5, 4, 3, 2]  # ss, θθ, sθ, sn, θn, nn among the six in a wall's axes
_PLANE, _SHEAR = slice(0, 3), slice(3, 5)
_DEPTHS, _SHARES = (lobatto(4) + 1) / 2, np.array([9, 49, 64, 49, 9]) / 180  # Lobatto's rule through a ply


class PlyReader:
    """For the block of one layered wall. Its points along are the block's nodes."""

    def __init__(self, model: SolidModel, index: int) -> None:
        self.model, block, degree = model, model.mesh.blocks[index], model.mesh.degree
        self.elements, self.rows = np.flatnonzero(model.block_of == index), len(block.strata)
        self.laminate = block.strata[0].laminate
        at = model.geometry(lobatto(degree), lobatto(degree), self.elements)
        self._operators, self._turn = at.operators, elasticity.to_wall(*at.tangent)
        # A piece is what one row holds of one ply.
        rows, plies, spans = zip(
            *(
                (number, ply, span)
                for number, row in enumerate(block.strata)
                for ply, span in zip(row.plies, pairwise(row.faces), strict=True)
            ),
            strict=True,
        )
        self._row, (low, high), levels = np.array(rows), np.transpose(spans)[..., None], np.array(block.levels) / 2
        eta, depths = low + (high - low) * _DEPTHS, np.diff(levels)[self._row, None]
        self._values = lagrange(eta, degree)[0]
        pieces = zip((block.strata[row] for row in rows), plies, eta, strict=True)
        self._laws = np.array([row.law_at(own, np.full(len(own), ply - row.plies.start)) for row, ply, own in pieces])
        self._height = (levels[self._row, None] + depths * (eta + 1) / 2).ravel()
        self._weight, self._ply = (depths * (high - low) / 2 * _SHARES).ravel(), np.repeat(plies, len(_DEPTHS))
        faces, count = self.laminate.heights, len(self.laminate.layers)
        half = 2 * self._ply + (2 * self._height > faces[self._ply] + faces[self._ply + 1])
        self._halves = np.searchsorted(half, np.arange(2 * count + 1))
        cuts = sorted({0, count, *(end for core in self.laminate.cores for end in (core.start, core.stop))})
        self._parts = [(slice(a, b), LayeredWall(Laminate(self.laminate.layers[a:b]))) for a, b in pairwise(cuts)]

    def _sampled(self, displacements: Array) -> Array:
        """(6, depths, points along). Where two elements meet along the wall, the mean of both."""
        size = self.model.mesh.degree + 1
        strains = self._turn @ self.model.strains(displacements, self._operators, self.elements)[..., None]
        strains = strains.reshape(-1, self.rows, size, size, 6).swapaxes(1, 2)
        strains[1:, 0] = (strains[1:, 0] + strains[:-1, -1]) / 2
        along = np.concatenate([strains[:, :-1].reshape(-1, *strains.shape[2:]), strains[-1, -1:]])
        stresses = self._laws @ (self._values @ along[:, self._row])[..., None]
        return stresses.reshape(len(along), -1, 6).T[_ORDER]

    def stresses(self, displacements: Array, near: NDArray[np.bool_]) -> Array:
        """As a ``LayerField`` holds them, with the largest shear across each half of a layer.

        They are linearised at the points that are ``near`` a corner.
        """
        sampled, starts = self._sampled(displacements), self._halves[:-1]
        found = sampled[:, np.column_stack([starts[::2], self._halves[2::2] - 1])]
        most, least = (extreme.reduceat(sampled[_SHEAR], starts, axis=1) for extreme in (np.maximum, np.minimum))
        found[_SHEAR] = np.where(most > -least, most, least).reshape(found[_SHEAR].shape)
        found[..., near] = self._linearised(sampled[..., near])
        return found

    def _linearised(self, sampled: Array) -> Array:
        laminate = self.laminate
        found = np.empty((6, len(laminate.layers), 2, sampled.shape[-1]))
        for part, law in self._parts:
            own, (low, high) = (
                (self._ply >= part.start) & (self._ply < part.stop),
                laminate.heights[[part.start, part.stop]],
            )
            weights, t = self._weight * own, np.array(high - low)
            forces, moments = weights @ sampled, (weights * (self._height - (low + high) / 2)) @ sampled[_PLANE]
            strains = np.linalg.solve(law.stiffness(t), np.vstack([forces[_PLANE], moments]))
            found[:, part] = (forces / t)[:, None, None]
            found[_PLANE, part] = law.ply_stresses(strains, t)
            if not laminate.is_core(part.start):
                found[_SHEAR, part] = law.shear_stresses(forces[_SHEAR], t)
        for core in laminate.cores:  # its shear passes into the faces
            for ply, face in ((core.start - 1, 1), (core.stop, 0)):
                its, passed = found[_SHEAR, ply, face], found[_SHEAR, core.start, 0]
                found[_SHEAR, ply, face] = np.where(np.abs(its) > np.abs(passed), its, passed)
        return found
