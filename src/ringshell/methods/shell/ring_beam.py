"""A ring known only by its section properties: a curved beam on a rigid offset from its node."""

import math

import numpy as np

from ringshell.discrete.assembly import quadratic_form
from ringshell.discrete.basis import SIMPSON_POINTS, SIMPSON_WEIGHTS
from ringshell.methods.shell.fields import POWERS, offset_motion, times_n
from ringshell.methods.shell.mesh import AXIAL, HOOP, RADIAL, ROTATION
from ringshell.model.geometry.hull import Ring
from ringshell.model.geometry.sections import Section
from ringshell.model.quantities import Array

IS_SINE = np.array([0, 0, 0, 1, 1, 1, 1], bool)
TWIST = 3


def _motions(ring: Ring, node_radius: float) -> list[Array]:
    """The centroid's axial, radial and hoop displacement and its rotation, from the node's."""
    link = np.zeros((POWERS, 4, 4))
    link[:2] = offset_motion(np.array(0.0), np.array(ring.centroid_radius - node_radius), np.array(node_radius))
    return [link[:, motion] for motion in (AXIAL, RADIAL, HOOP, ROTATION)]


def terms(ring: Ring, node_radius: float) -> Array:
    """The stretch, two curvatures and the twist; then the slopes of radial and axial motion and of the rotation.

    They are shaped (7, powers of n, 4), over the node's motions.
    """
    r, n = ring.centroid_radius, times_n
    axial, radial, hoop, turn = _motions(ring, node_radius)
    slope = (n(radial) + hoop) / r
    strains = (n(hoop) + radial, n(slope), n(n(axial)) / r + turn, n(turn + axial / r))
    return np.array([*(strain / r for strain in strains), slope, n(axial) / r, n(turn) / r])


def weights(section: Section) -> tuple[Array, Array]:
    """What multiplies the square of each term: in the strain energy, and in the work of a unit hoop force."""
    e, inertia = section.material.youngs_modulus, section.inertia or 0.0
    torsion = section.torsion_constant / (2 + 2 * section.material.poisson_ratio)
    polar = (inertia + section.lateral_inertia) / section.area
    rigidities = e * np.array([section.area, inertia, section.lateral_inertia, torsion, 0, 0, 0])
    return rigidities, np.array([0, 0, 0, 0, 1, 1, polar])


def energy(rows: Array, moduli: Array) -> Array:
    """(powers of n, rings, 4, 4), from ``rows`` (rings, terms, powers, 4) and ``moduli`` (rings, terms, terms)."""
    return quadratic_form(rows.transpose(1, 2, 0, 3)[:, :, :, None], moduli[:, None])


def _per_radian(ring: Ring, rows: Array, diagonal: Array) -> Array:
    return energy(rows[None], np.diag(diagonal * ring.centroid_radius * ring.share)[None])[:, 0]


def ring_energies(ring: Ring, node_radius: float) -> list[Array]:
    """The stiffness, and the geometric stiffness of a unit hoop force."""
    return [_per_radian(ring, terms(ring, node_radius), diagonal) for diagonal in weights(ring.section)]


def ring_mass(ring: Ring, node_radius: float) -> Array:
    """For a unit density."""
    return _per_radian(ring, np.array(_motions(ring, node_radius)[:3]), np.full(3, ring.section.area))


def fibres(section: Section) -> Array:
    """Rows of area, outward offset and sideways offset, for fibres with the section's area, centroid and inertias.

    A web of height h with a share w of the area, under a thin flange, has its centroid at c = h (1 - w/2), and
    q = 1 + I/(A c²) = (1 - 2w/3)/(1 - w/2)². Past q = 4/3 no such section exists, and a rectangle stands in.
    """
    c, gyration = section.centroid_height, (section.inertia or 0.0) / section.area
    if 3 * gyration < c * c:
        q = 1 + gyration / c**2
        web = (q - 2 / 3 - math.sqrt(max(4 / 9 - q / 3, 0))) * 2 / q
        root, height = -c, c / (1 - web / 2)
    else:
        web, root, height = 1.0, -math.sqrt(3 * gyration), math.sqrt(12 * gyration)
    shares = web * SIMPSON_WEIGHTS
    shares[-1] += 1 - web
    outward, side = section.sign * (root + height * SIMPSON_POINTS), math.sqrt(section.lateral_inertia / section.area)
    return np.hstack([[section.area * shares / 2, outward, 0 * outward + way * side] for way in (-1, 1)])
