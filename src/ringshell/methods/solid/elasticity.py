"""3D elasticity of a solid of revolution in one harmonic. Axial and radial motion go as cos nθ, hoop as sin nθ."""

import numpy as np

from ringshell.model.quantities import Array

STRAINS = np.zeros((6, 9))
"""From the gradient, ordered (x, r, θ) x (∂x, ∂r, ∂θ/r), to the strains xx, rr, θθ, xr, xθ, rθ."""
for _strain, _terms in enumerate([[0], [4], [8], [1, 3], [2, 6], [5, 7]]):
    STRAINS[_strain, _terms] = 1


def gradient(value: Array, dx: Array, dr: Array, r: Array) -> Array:
    """The displacement gradient from shape functions (..., nodes): (9, powers 0 and 1 of n, ..., 3 nodes)."""
    rows = np.zeros((9, 2, *dx.shape, 3))
    over_r = value / r[..., None]
    for motion in range(3):
        rows[3 * motion, 0, ..., motion], rows[3 * motion + 1, 0, ..., motion] = dx, dr
    rows[2, 1, ..., 0] = rows[5, 1, ..., 1] = rows[5, 0, ..., 2] = -over_r
    rows[8, 1, ..., 2] = rows[8, 0, ..., 1] = over_r
    return rows.reshape(*rows.shape[:-2], -1)


def prestress_weights(stress: Array) -> Array:
    """σ_ij ∂_i U_c ∂_j U_c as a matrix over the gradient, from axisymmetric stresses (xx, rr, θθ, xr)."""
    weights = np.zeros((*stress.shape[:-1], 9, 9))
    for first in (0, 3, 6):
        for k in range(3):
            weights[..., first + k, first + k] = stress[..., k]
        weights[..., first, first + 1] = weights[..., first + 1, first] = stress[..., 3]
    return weights


def surface_terms(value: Array, slope: Array, cos: Array, sin: Array, r: Array) -> Array:
    """u, v, w and β1, β2, e1 + e2 of a face with tangent (cos, sin): (6, 2, ..., 3 nodes).

    A pressure p that follows the face adds p (u β1 + v β2 + w (e1 + e2)).
    """
    cos, sin, r = cos[..., None], sin[..., None], r[..., None]
    rows = np.zeros((6, 2, *slope.shape, 3))
    for motion, along, normal in ((0, cos, -sin), (1, sin, cos)):
        rows[0, 0, ..., motion], rows[2, 0, ..., motion] = along * value, normal * value
        rows[3, 0, ..., motion], rows[4, 1, ..., motion] = -normal * slope, normal * value / r
        rows[5, 0, ..., motion] = along * slope + motion * value / r
    rows[1, 0, ..., 2], rows[4, 0, ..., 2], rows[5, 1, ..., 2] = value, cos * value / r, value / r
    return rows.reshape(*rows.shape[:-2], -1)
