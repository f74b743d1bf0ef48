"""The springs of a shell model, which join its heads to the tube and its elastic ends to the ground."""

import numpy as np
from scipy import sparse

from ringshell.discrete.assembly import assemble
from ringshell.methods.shell.fields import offset_motion
from ringshell.methods.shell.mesh import AXIAL, JUNCTION_LENGTH, MOTIONS, ROTATION, Indices, Mesh
from ringshell.model.geometry import holds
from ringshell.model.geometry.joints import Joint
from ringshell.model.quantities import Array

_RIGID = 0.01  # a tie gives as much as a piece of wall this many thicknesses long
_STRETCH, _BENDING = 0, 3  # the meridional rows of a wall's stiffness


def joint_unknowns(mesh: Mesh) -> Indices:
    """(joints, 8): those of the head's node, then of the tube's."""
    return mesh.node_unknowns[mesh.joint_nodes].reshape(-1, 2 * len(MOTIONS))


def springs_of(mesh: Mesh, skin: Array, n: int) -> sparse.coo_array:
    """Their stiffness per radian, over all the mesh's unknowns. ``skin`` is the wall's at each Gauss point."""
    if not mesh.hull.joints and not any(mesh.hull.springs):
        return sparse.coo_array((mesh.size, mesh.size))
    pairs = zip(mesh.hull.joints, mesh.joint_nodes, strict=True)
    size = 2 * len(MOTIONS)
    blocks = np.array([_joint(mesh, skin, joint, nodes, n) for joint, nodes in pairs]).reshape(-1, size, size)
    ground = np.zeros(mesh.size)
    for x, motion, stiffness in holds.springs(mesh.hull, n):
        node = mesh.node_at(x)
        ground[mesh.node_unknowns[node, MOTIONS[motion]]] += stiffness * mesh.places[node, 1]
    total = assemble(blocks, joint_unknowns(mesh), mesh.size) + sparse.diags_array(ground)
    return sparse.coo_array(total)


def _joint(mesh: Mesh, skin: Array, joint: Joint, nodes: Indices, n: int) -> Array:
    """Springs on the gap between the head and the tube, where they touch.

    A tube does not stop straining at the face of a welded cap: the cap gives under it, as a wide ring does.
    """
    x, r = mesh.places[nodes].T
    constant, by_n = offset_motion(joint.x - x, joint.radius - r, r)
    head, tube = constant + min(n, 1) * by_n
    gap = np.hstack([head, -tube])

    def rigidity(wall: int, last: bool, row: int) -> tuple[float, float]:
        element = np.flatnonzero(mesh.column("wall") == wall)[-last]
        return float(skin[element, -last, row, row]), mesh.elements[element].thickness[last]

    stretching, t = rigidity(joint.tube, not joint.at_start, _STRETCH)
    cap_stretching, cap_t = rigidity(joint.head, joint.at_start, _STRETCH)
    stiffness = np.full(len(MOTIONS), stretching / (_RIGID * t))
    cap_over_tube = (cap_stretching / cap_t) / (stretching / t)
    if joint.kind == "welded":
        bending = rigidity(joint.tube, not joint.at_start, _BENDING)[0]
        stiffness[[AXIAL, ROTATION]] = np.array([stretching, bending]) * cap_over_tube / (JUNCTION_LENGTH * t)
    shared = np.isin(list(MOTIONS), joint.shared(n))
    return gap.T @ np.diag(stiffness * shared * joint.radius) @ gap
