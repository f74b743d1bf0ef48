"""Which unknowns are held at zero in each harmonic."""

import numpy as np

from ringshell.methods.shell.mesh import AXIAL, HOOP, MOTIONS, RADIAL, ROTATION, Bubbles, Indices, Mesh
from ringshell.model.geometry import holds

_AT_POLE = {0: (RADIAL, HOOP, ROTATION), 1: (AXIAL, HOOP), 2: (AXIAL, RADIAL, HOOP, ROTATION)}


def held_unknowns(mesh: Mesh, n: float, twists: bool = False) -> Indices:
    """The ends, supports and poles, and what removes rigid-body motion. Only a wall that ``twists`` turns at n = 0."""
    given = [(x, MOTIONS[motion]) for x, motions in holds.given_holds(mesh.hull) for motion in motions]
    held = [(node, motion) for x, motion in given if n or motion not in (AXIAL, HOOP) for node in mesh.nodes_at(x)]
    poles = [node for node in mesh.wall_nodes[[0, -1]] if mesh.places[node, 1] == 0]
    held += [(node, motion) for node in poles for motion in _AT_POLE[holds.family_of(n)]]
    if n == 0:
        held += [(mesh.node_at(holds.axial_anchor(mesh.hull)), motion) for motion in (AXIAL, HOOP)]
    elif n == 1:
        held += against_drift(mesh)
    unknowns = np.array([mesh.node_unknowns[place] for place in held], np.intp)
    if n == 0 and not twists:
        unknowns = np.concatenate([unknowns, mesh.hoop_unknowns])
    return np.unique(unknowns)


def against_drift(mesh: Mesh) -> list[tuple[int, int]]:
    """The (node, motion) pairs that stop a floating hull from sliding sideways and tilting at n = 1."""
    return [(mesh.node_at(x), MOTIONS[motion]) for x, motions in holds.against_drift(mesh.hull) for motion in motions]


def top_bubbles(mesh: Mesh) -> Indices:
    """The unknowns of highest degree. Holding them gives the model of one degree less."""
    return mesh.unknowns[:, [own.stop - 1 for own in Bubbles.of(mesh.degree)]].ravel()
