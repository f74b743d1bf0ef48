"""Which unknowns are held at zero in each harmonic."""

import numpy as np

from ringshell.methods.shell.mesh import AXIAL, HOOP, RADIAL, ROTATION, Indices, Mesh

_MOTIONS = {"axial": AXIAL, "radial": RADIAL, "hoop": HOOP, "rotation": ROTATION}
_AT_POLE = {0: (RADIAL, HOOP, ROTATION), 1: (AXIAL, HOOP), 2: (AXIAL, RADIAL, HOOP, ROTATION)}


def held_unknowns(mesh: Mesh, n: float) -> Indices:
    """The ends, supports and poles, and just enough more to remove rigid-body motion.

    At n = 0 one place alone is held axially, so the other end slides. The extra holds are statically determinate:
    a load in equilibrium puts no force on them.
    """
    hull, held = mesh.hull, _given(mesh, n)
    first, last = mesh.wall_nodes[[0, -1]]
    if n == 0:
        held.append((first if hull.start is not None else last if hull.end is not None else mesh.node_at(0.0), AXIAL))
    elif n == 1:
        held += against_drift(mesh)
    unknowns = np.array([mesh.node_unknowns[place] for place in held], np.intp)
    if n == 0:
        bubbles = mesh.unknowns[:, mesh.degree + 7 : 2 * mesh.degree + 6]
        unknowns = np.concatenate([unknowns, mesh.node_unknowns[:, HOOP], bubbles.ravel()])
    return np.unique(unknowns)


def _given(mesh: Mesh, n: float) -> list[tuple[int, int]]:
    hull, held = mesh.hull, []
    first, last = mesh.wall_nodes[[0, -1]]
    for node, motions in ((first, hull.start), (last, hull.end)):
        if motions is None:
            held += [(node, motion) for motion in _AT_POLE[int(n) if n in (0, 1) else 2]]
        else:
            held += [(node, _MOTIONS[motion]) for motion in motions if n or motion != "axial"]
    held += [(mesh.node_at(x), motion) for x in hull.supports for motion in (RADIAL, HOOP)]
    return held


def against_drift(mesh: Mesh) -> list[tuple[int, int]]:
    """The (node, motion) pairs that stop a floating hull from sliding sideways and tilting at n = 1."""
    held = [(node, motion) for node, motion in _given(mesh, 1) if mesh.places[node, 1] > 0]
    sideways = {node for node, motion in held if motion in (RADIAL, HOOP)}
    extra = [] if sideways else [(mesh.node_at(0.0), HOOP)]
    if len(sideways) < 2 and not any(motion == AXIAL for _, motion in held):
        pivot, length = min(sideways) if sideways else extra[0][0], mesh.hull.length
        far = mesh.node_at(0.0 if mesh.places[pivot, 0] > length / 2 else length)
        extra.append((far, HOOP if length else AXIAL))
    return extra


def top_bubbles(mesh: Mesh) -> Indices:
    """The unknowns of highest degree. Holding them gives the model of one degree less."""
    p = mesh.degree
    return mesh.unknowns[:, [p + 6, 2 * p + 5, 3 * p + 2]].ravel()
