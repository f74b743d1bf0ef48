"""An edge through a wall as a shell would see it: its mean motions and its rotation."""

from itertools import pairwise

import numpy as np

from ringshell.discrete.basis import gauss
from ringshell.methods.shell.mesh import AXIAL, MOTIONS, RADIAL, Indices
from ringshell.methods.solid.mesh import SectionMesh, lagrange
from ringshell.model.geometry.joints import Joint
from ringshell.model.quantities import Array
from ringshell.model.structure import Motion

Gauge = tuple[Indices, Array]
"""An edge, and weights (its nodes, 3) on their axial, radial and hoop displacements. It reads their weighted sum."""


def edge_weights(mesh: SectionMesh, edge: Indices, by_stiffness: bool = False) -> Array:
    """Quadrature weights, summing to 1, of the nodes along a straight edge."""
    (xi, weights), degree = gauss(mesh.degree), mesh.degree
    own, total = weights @ lagrange(xi, degree)[0], np.zeros(len(edge))
    lengths = np.linalg.norm(np.diff(mesh.places[edge[::degree]], axis=0), axis=1)
    for layer, length in enumerate(lengths * mesh.moduli[edge[1::degree]] if by_stiffness else lengths):
        total[layer * degree : (layer + 1) * degree + 1] += length * own
    return total / total.sum()


def area_weights(mesh: SectionMesh, edge: Indices) -> Array:
    """Each node's share of the surface that an edge sweeps. Layers share a force by their stiffness, so count by it."""
    weights = edge_weights(mesh, edge, by_stiffness=True) * mesh.places[edge, 1]
    return weights / weights.sum()


def mean(mesh: SectionMesh, edge: Indices, motion: Motion) -> Gauge:
    """The mean of one motion over an edge. Its rotation is the slope of the straight line that fits it best."""
    shares, weights = area_weights(mesh, edge), np.zeros((len(edge), 3))
    if motion == "rotation":
        dx, dr = (mesh.places[edge] - shares @ mesh.places[edge]).T
        weights[:, AXIAL], weights[:, RADIAL] = np.array([-dr, dx]) * shares / (shares @ (dx**2 + dr**2))
    else:
        weights[:, MOTIONS[motion]] = shares
    return edge, weights


def gap(mesh: SectionMesh, joint: Joint, motion: Motion) -> list[Gauge]:
    """The head's motion less the tube's, on the circle where they bear. Closing it passes a force, but no moment."""
    gauges = []
    for edge, sign in zip(mesh.seats[mesh.hull.joints.index(joint)], (1, -1), strict=True):
        weights = mean(mesh, edge, motion)[1]
        dx, dr = np.array([joint.x, joint.radius]) - area_weights(mesh, edge) @ mesh.places[edge]
        arm = {"axial": -dr, "radial": dx}.get(motion, 0.0)
        gauges.append((edge, sign * (weights + arm * mean(mesh, edge, "rotation")[1])))
    return gauges


def squeezes(mesh: SectionMesh, edge: Indices) -> list[list[Gauge]]:
    """How much each core of a sandwich thins at an edge. What holds the edge stops that, as an insert would."""
    across = np.append(mesh.places[edge[-1]] - mesh.places[edge[0]], 0.0)
    means = [(skin, np.outer(area_weights(mesh, skin), across / np.linalg.norm(across))) for skin in mesh.skins(edge)]
    return [[inner, (skin, -weights)] for inner, (skin, weights) in pairwise(means)]


def lids(mesh: SectionMesh) -> list[list[Gauge]]:
    """At each open end of two walls, the axial motion of one less that of the other. A lid keeps them level."""
    pairs = [both for x in mesh.hull.open_ends if len(both := mesh.edges_at(x)) > 1]
    return [[mean(mesh, first, "axial"), (second, -mean(mesh, second, "axial")[1])] for first, second in pairs]
