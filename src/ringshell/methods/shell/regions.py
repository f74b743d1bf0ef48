"""Which points of a shell mesh belong to a part of the hull."""

import numpy as np
from numpy.typing import NDArray

from ringshell.methods.shell.fields import Samples
from ringshell.model.geometry.parts import Part


def points_of(part: Part, points: Samples, with_joints: bool = False) -> NDArray[np.bool_]:
    """(elements, points). ``with_joints`` adds the neighbouring wall within √(R t), where a hinge can form."""
    mesh, at = points.mesh, points.at
    wall = mesh.column("wall")
    if part.is_head:
        own = np.isin(wall, [i for i, one in enumerate(mesh.hull.walls) if one.segment == part.segment])
    else:
        x = np.where(wall >= 0, at.x.mean(axis=1), np.append(mesh.places[mesh.ring_nodes, 0], 0)[mesh.column("ring")])
        slack = 1e-9 * mesh.hull.length
        own = (mesh.on_barrel | (wall < 0)) & (x >= part.start - slack) & (x <= part.end + slack)
    inside = np.repeat(own[:, None], at.x.shape[1], axis=1)
    if with_joints:
        edge = mesh.geometry(np.array([-1.0, 1.0]))
        first, last = np.flatnonzero(own & mesh.on_first)[[0, -1]]
        for x, r in ((edge.x[first, 0], edge.r[first, 0]), (edge.x[last, 1], edge.r[last, 1])):
            near = np.hypot(at.x - x, at.r - r) < np.sqrt(r * points.thickness)
            inside |= near & (wall >= 0)[:, None]
    return inside
