"""Ends, supports, poles, joints and ties of a section mesh, as a basis of the motions that they allow.

Unknown 3 i + c is the axial, radial or hoop displacement (c = 0, 1, 2) of node i.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import null_space
from scipy.sparse.csgraph import connected_components

from ringshell.discrete.assembly import assemble
from ringshell.methods.shell.mesh import AXIAL, HOOP, MOTIONS, RADIAL, Indices
from ringshell.methods.solid import edges
from ringshell.methods.solid.mesh import SectionMesh
from ringshell.model.geometry import holds
from ringshell.model.geometry.hull import is_symmetry
from ringshell.model.quantities import Array
from ringshell.model.structure import Motion

Row = tuple[Indices, Array]


def row_of(*gauges: edges.Gauge) -> Row:
    """The unknowns and weights of a sum of gauges."""
    unknowns = np.concatenate([(3 * edge[:, None] + np.arange(3)).ravel() for edge, _ in gauges])
    weights = np.concatenate([weights.ravel() for _, weights in gauges])
    return unknowns[weights != 0], weights[weights != 0]


def springs_of(mesh: SectionMesh, n: int) -> sparse.csr_array:
    """The stiffness per radian of the elastic ends."""
    total = sparse.csr_array((3 * len(mesh.places),) * 2)
    for x, motion, stiffness in holds.springs(mesh.hull, n):
        for edge in (both := mesh.edges_at(x)):  # two walls share the spring
            unknowns, weights = row_of(edges.mean(mesh, edge, motion))
            block = stiffness * mesh.places[both[0][[0, -1]], 1].mean() / len(both) * np.outer(weights, weights)
            total += assemble(block[None], unknowns[None], total.shape[0])
    return total


def _cut(mesh: SectionMesh, x: float) -> Indices:
    """The nodes at an end, those of half a ring too, from the inside out."""
    on_plane = np.flatnonzero(np.abs(mesh.places[:, 0] - x) <= 1e-9 * mesh.hull.length)
    nodes = np.unique(np.concatenate([on_plane, *mesh.edges_at(x)]))
    return nodes[np.argsort(mesh.places[nodes, 1])]


def _rows(mesh: SectionMesh, n: int, periodic: bool) -> list[Row]:
    """Each row is some unknowns, and weights by which they must sum to zero. Motion m of node i is unknown 3 i + m.

    In turn: the given holds, the tie between the ends of a ``periodic`` hull, the poles, the holds against rigid
    motion, the joints that are not welded, and the nodes that follow another block's edge.
    """
    hull, rows = mesh.hull, list[Row]()

    def mean(edge: Indices, motion: int) -> None:
        rows.append((3 * edge + motion, edges.area_weights(mesh, edge)))

    def each(nodes: Indices, motion: int) -> None:
        rows.extend((np.array([3 * node + motion]), np.ones(1)) for node in nodes)

    def hold(edge: Indices, motions: tuple[Motion, ...]) -> None:
        """A radial face is held all over. Any other is held on average, which leaves it free to turn."""
        across = mesh.places[edge[-1]] - mesh.places[edge[0]]
        radial_face = abs(across[0]) < 1e-9 * abs(across[1])
        for name, motion in (("radial", RADIAL), ("hoop", HOOP)):
            if name in motions and (n or motion != HOOP):
                (each if radial_face and n else mean)(edge, motion)
        if "radial" in motions and not (radial_face and n):
            rows.extend(row_of(*gauges) for gauges in edges.squeezes(mesh, edge))
        if n == 0 and ("hoop" in motions or is_symmetry(motions)):  # it turns as a whole, so the hull is free to twist
            for pair in np.column_stack([edge[1:], 0 * edge[1:] + edge[0]]):
                rows.append((3 * pair + HOOP, mesh.places[pair[::-1], 1] * [1, -1] / mesh.places[edge[0], 1]))
        if "axial" in motions and n:
            mean(edge, AXIAL)
        if "rotation" in motions:  # the face stays plane and parallel to itself
            cut = np.abs(mesh.places[:, 0] - mesh.places[edge[0], 0]) < 1e-6 * abs(across[1])
            face = np.flatnonzero(cut) if radial_face and is_symmetry(motions) else edge
            tangent = np.array([across[1], -across[0]]) / np.hypot(*across)
            for node in face[1:]:
                rows.append((np.add.outer(3 * np.array([node, face[0]]), [0, 1]).ravel(), np.append(tangent, -tangent)))

    for x, held in holds.given_holds(hull):
        for edge in [] if periodic and is_symmetry(held) else mesh.edges_at(x):
            hold(edge, held)
    for pair in np.column_stack([_cut(mesh, 0.0), _cut(mesh, hull.length)]) if periodic else ():
        rows.extend((3 * pair + motion, np.array([1.0, -1.0])) for motion in range(3))
    pole = np.flatnonzero(mesh.places[:, 1] == 0)
    for motion in {0: (RADIAL, HOOP), 1: (AXIAL,)}.get(n, (AXIAL, RADIAL, HOOP)):
        each(pole, motion)
    if n == 0:
        for motion in (AXIAL, HOOP):
            mean(mesh.edge_at(holds.axial_anchor(hull)), motion)
        rows.extend(row_of(*gauges) for gauges in edges.lids(mesh))
    if n == 1:
        rows.extend((np.array([3 * node + RADIAL, 3 * node + HOOP]), np.ones(2)) for node in pole)
        for x, (name,) in holds.against_drift(hull):
            mean(mesh.edge_at(x), MOTIONS[name])
    for joint in hull.joints:
        if joint.kind != "welded":
            rows.extend(row_of(*edges.gap(mesh, joint, motion)) for motion in joint.shared(n))
    for node, edge, weights in mesh.followers():
        rows.extend((3 * np.append(node, edge) + motion, np.append(-1, weights)) for motion in range(3))
    return rows


def allowed_motions(mesh: SectionMesh, n: int, motions: int, periodic: bool = False) -> sparse.csr_array:
    """A matrix whose columns span the displacements of harmonic n that meet every constraint.

    With only two ``motions``, nothing moves round the hull. A ``periodic`` motion is the same at both ends.
    """
    rows, size = _rows(mesh, n, periodic), 3 * len(mesh.places)
    live = np.flatnonzero(np.arange(size) % 3 < motions)
    unknowns, weights = map(np.concatenate, zip((np.zeros(0, np.intp), np.zeros(0)), *rows, strict=True))
    tied = np.intersect1d(unknowns[weights != 0], live)
    equations = np.repeat(np.arange(len(rows)), [len(row) for row, _ in rows])
    constraints = sparse.csc_array((weights, (equations, unknowns)), shape=(len(rows), size))[:, tied]
    plain = live[~np.isin(live, tied)]
    entries, count = [(np.ones(len(plain)), plain, np.arange(len(plain)))], len(plain)
    groups = connected_components(abs(constraints).T @ abs(constraints), directed=False)[1]
    for group in np.flatnonzero(np.bincount(groups) > 1):  # an unknown that is tied to no other is simply held
        dense = constraints[:, groups == group].toarray()
        basis = null_space(dense[dense.any(axis=1)])
        member, column = np.nonzero(basis)
        entries.append((basis[member, column], tied[groups == group][member], count + column))
        count += basis.shape[1]
    values, *places = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csr_array((values, tuple(places)), shape=(size, count))
