"""The springs of a shell model, which join its heads to the tube and its elastic ends to the ground.

At an open end, they also stand for the lid that keeps two walls level with each other.
"""

from functools import lru_cache

import numpy as np
from scipy import sparse

from ringshell.discrete.assembly import assemble
from ringshell.methods.shell.fields import offset_motion
from ringshell.methods.shell.mesh import AXIAL, JUNCTION_LENGTH, MOTIONS, ROTATION, Indices, Mesh
from ringshell.model.geometry import holds
from ringshell.model.geometry.joints import Joint
from ringshell.model.materials.laminate import Laminate
from ringshell.model.quantities import Array
from ringshell.walls.axes import E1, K1
from ringshell.walls.kinds import layered_law

_RIGID = 0.01  # a tie gives as much as a piece of wall this many thicknesses long


def joint_unknowns(mesh: Mesh) -> Indices:
    """(joints, 8): those of the head's node, then of the tube's."""
    return mesh.node_unknowns[mesh.joint_nodes].reshape(-1, 2 * len(MOTIONS))


def springs_of(mesh: Mesh, skin: Array, n: int) -> sparse.coo_array:
    """Their stiffness per radian, over all the mesh's unknowns. ``skin`` is the wall's at each Gauss point."""
    if not mesh.hull.joints and not any(mesh.hull.springs) and not mesh.beside:
        return _none(mesh.size)
    pairs = zip(mesh.hull.joints, mesh.joint_nodes, strict=True)
    size = 2 * len(MOTIONS)
    blocks = np.array([_joint(mesh, skin, joint, nodes, n) for joint, nodes in pairs]).reshape(-1, size, size)
    ground = np.zeros(mesh.size)
    for x, motion, stiffness in holds.springs(mesh.hull, n):
        nodes = mesh.nodes_at(x)  # two walls share the spring
        ground[mesh.node_unknowns[nodes, MOTIONS[motion]]] += stiffness * mesh.places[nodes[0], 1] / len(nodes)
    total = assemble(blocks, joint_unknowns(mesh), mesh.size) + sparse.diags_array(ground)
    for x in mesh.hull.open_ends:
        if n == 0 and len(nodes := mesh.nodes_at(x)) > 1:
            stiffness = skin[..., E1, E1].max() * mesh.places[nodes[0], 1] / (_RIGID * mesh.column("thickness").min())
            level = stiffness * np.array([[[1.0, -1.0], [-1.0, 1.0]]])
            total += assemble(level, mesh.node_unknowns[nodes, AXIAL][None], mesh.size)
    return sparse.coo_array(total)


@lru_cache(maxsize=16)
def _none(size: int) -> sparse.coo_array:
    return sparse.coo_array((size, size))


def _joint(mesh: Mesh, skin: Array, joint: Joint, nodes: Indices, n: int) -> Array:
    """Springs on the gap between the head and the tube, where they touch.

    A tube does not stop straining at the face of a welded cap: the cap gives under it, as a wide ring does.
    """
    x, r = mesh.places[nodes].T
    constant, by_n = offset_motion(joint.x - x, joint.radius - r, r)
    head, tube = constant + min(n, 1) * by_n
    gap = np.hstack([head, -tube])

    def rigidity(wall: int, last: bool, row: int) -> tuple[float, float]:
        element = np.flatnonzero((mesh.column("wall") == wall) & mesh.on_first)[-last]
        return float(skin[element, -last, row, row]), mesh.elements[element].thickness[last]

    stretching, t = rigidity(joint.tube, not joint.at_start, E1)
    cap_stretching, cap_t = rigidity(joint.head, joint.at_start, E1)
    stiffness = np.full(len(MOTIONS), stretching / (_RIGID * t))
    cap_over_tube = (cap_stretching / cap_t) / (stretching / t)
    if isinstance(cap := mesh.hull.walls[joint.head].material, Laminate):
        cap_over_tube /= layered_law(cap).give
    if joint.kind == "welded":
        bending = rigidity(joint.tube, not joint.at_start, K1)[0]
        stiffness[[AXIAL, ROTATION]] = np.array([stretching, bending]) * cap_over_tube / (JUNCTION_LENGTH * t)
    shared = np.isin(list(MOTIONS), joint.shared(n))
    return gap.T @ np.diag(stiffness * shared * joint.radius) @ gap
