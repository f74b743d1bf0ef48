"""The stress of fabrication, as the initial conditions of a CalculiX deck.

It is given as the plastic strain that holds it. CalculiX 2.20 counts an initial stress twice in a metal that can yield.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ringshell.discrete.basis import gauss
from ringshell.files.exports.revolved import Revolved
from ringshell.methods.locked_in import Fibres, locked_in
from ringshell.methods.solid.model import SolidModel
from ringshell.model.materials.laminate import isotropic
from ringshell.results.shapes import SECOND

_COMPONENTS = ([0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2])  # xx, yy, zz, xy, xz, yz


def initial_stress(model: SolidModel, solid: Revolved) -> Iterator[str]:
    """At the eight points of each brick, which run along the section first, then across it, then round the hull."""
    case, mesh, xi = model.case, model.mesh, gauss(2)[0]
    if not case.fabrication.leaves_stress:
        return
    values = np.array([xi * (xi - 1) / 2, 1 - xi**2, xi * (xi + 1) / 2]).T
    slopes = np.array([xi - 0.5, -2 * xi, xi + 0.5]).T
    places = mesh.places[model.cells]  # (cells, along, across, x and r)
    at, along, across = (
        np.einsum("ai,bj,cijk->kcba", first, second, places).reshape(2, -1)
        for first, second in ((values, values), (slopes, values), (values, slopes))
    )
    blocks = np.repeat(model.block_of, len(xi) ** 2)
    owner, in_wall = (
        np.array(column)[blocks]
        for column in zip(*((b.owner, b.part in ("wall", SECOND)) for b in mesh.blocks), strict=True)
    )
    area = np.abs(along[0] * across[1] - along[1] * across[0])
    fibres = Fibres(at[0], at[1], area, np.where(in_wall, owner, -1), np.where(in_wall, -1, owner))
    stresses = locked_in(case, fibres).T.reshape(len(places), -1, 2)
    meridians = (along / np.hypot(*along)).T.reshape(stresses.shape)
    yield "*INITIAL CONDITIONS, TYPE=PLASTIC STRAIN"
    for cell, slot in product(np.flatnonzero(stresses.any(axis=(1, 2))).tolist(), range(solid.around)):
        angles = solid.span / solid.around * (slot + (1 + xi) / 2)
        metal = isotropic(mesh.blocks[model.block_of[cell]].material, "Residual stress")
        own = product(angles, zip(stresses[cell], meridians[cell], strict=True))
        for point, (angle, ((first, hoop), (cos, sin))) in enumerate(own, 1):
            meridian, around = [cos, sin * np.cos(angle), sin * np.sin(angle)], [0, -np.sin(angle), np.cos(angle)]
            tensor = first * np.outer(meridian, meridian) + hoop * np.outer(around, around)
            strain = (metal.poisson_ratio * ((first + hoop) * np.eye(3) - tensor) - tensor) / metal.youngs_modulus
            yield f"{cell * solid.around + slot + 1}, {point}, " + ", ".join(f"{s:.6e}" for s in strain[_COMPONENTS])
