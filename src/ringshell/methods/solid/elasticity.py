"""3D elasticity of a solid of revolution in one harmonic. Axial and radial motion go as cos nθ, hoop as sin nθ."""

import numpy as np

from ringshell.model.quantities import Array

STRAINS = np.zeros((6, 9))
"""From the gradient, ordered (x, r, θ) x (∂x, ∂r, ∂θ/r), to the strains xx, rr, θθ, xr, xθ, rθ."""
for _strain, _terms in enumerate([[0], [4], [8], [1, 3], [2, 6], [5, 7]]):
    STRAINS[_strain, _terms] = 1


ALONG_X, ALONG_R, OVER_R = range(3)
"""Three operators make up the gradient of a shape function N: ∂N/∂x, ∂N/∂r and N/r."""
_GRADIENT = np.zeros((3, 2, 9, 3))  # operators, powers of n, the gradient's terms, motions
for _motion in range(3):
    _GRADIENT[ALONG_X, 0, 3 * _motion, _motion] = _GRADIENT[ALONG_R, 0, 3 * _motion + 1, _motion] = 1
_GRADIENT[OVER_R, 1, 2, 0] = _GRADIENT[OVER_R, 1, 5, 1] = _GRADIENT[OVER_R, 0, 5, 2] = -1
_GRADIENT[OVER_R, 1, 8, 2] = _GRADIENT[OVER_R, 0, 8, 1] = 1

PRESTRESS_TERMS = (
    (0, ALONG_X, ALONG_X),
    (1, ALONG_R, ALONG_R),
    (2, OVER_R, OVER_R),
    (3, ALONG_X, ALONG_R),
    (3, ALONG_R, ALONG_X),
)
"""σ_ij ∂_i U_c ∂_j U_c, term by term: one of the stresses (xx, rr, θθ, xr), and the two operators that it joins."""


def factors(weights: Array) -> Array:
    """What multiplies the product of two operators in the energy gradient^T weights gradient.

    ``weights`` is (..., 9, 9), and the result (..., operator, operator, powers of n, motion, motion).
    """
    products = np.einsum("apgc,...gh,bqhd->pq...abcd", _GRADIENT, weights, _GRADIENT, optimize=True)
    return np.stack([products[0, 0], products[0, 1] + products[1, 0], products[1, 1]], axis=-3)


def prestress_factors() -> Array:
    """Those of the ``PRESTRESS_TERMS``, in which the three motions' derivatives count alike."""
    return np.array([factors(np.kron(np.eye(3), np.outer(*np.eye(3)[[a, b]])))[a, b] for _, a, b in PRESTRESS_TERMS])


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
