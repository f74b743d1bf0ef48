"""3D elasticity of a solid of revolution in one harmonic. Axial and radial motion go as cos nθ, hoop as sin nθ.

Angle plies couple these with the same wave turned by a quarter. The amplitudes are then complex, the motions are the
real parts of (U, V, -iW) exp(inθ), and the matrices are Hermitian.
"""

import numpy as np

from ringshell.model.quantities import Array

_X, _R, _T = _MOTIONS = range(3)  # x, r and θ
_XX, _XR, _XT, _RX, _RR, _RT, _TX, _TR, _TT = _TERMS = range(len(_MOTIONS) ** 2)
"""The terms of the gradient: each motion, by ∂x, ∂r and ∂θ/r."""
_SUMS = [[_XX], [_RR], [_TT], [_XR, _RX], [_XT, _TX], [_RT, _TR]]
STRAINS = np.zeros((len(_SUMS), len(_TERMS)))
"""From the gradient to the strains xx, rr, θθ, xr, xθ, rθ."""
for _strain, _terms in enumerate(_SUMS):
    STRAINS[_strain, _terms] = 1


ALONG_X, ALONG_R, OVER_R = range(3)
"""Three operators make up the gradient of a shape function N: ∂N/∂x, ∂N/∂r and N/r."""
_GRADIENT = np.zeros((3, 2, len(_TERMS), len(_MOTIONS)))  # its first axes are the operators and the powers of n
_GRADIENT[ALONG_X, 0, [_XX, _RX, _TX], _MOTIONS] = _GRADIENT[ALONG_R, 0, [_XR, _RR, _TR], _MOTIONS] = 1
_GRADIENT[OVER_R, 1, _XT, _X] = _GRADIENT[OVER_R, 1, _RT, _R] = _GRADIENT[OVER_R, 0, _RT, _T] = -1
_GRADIENT[OVER_R, 1, _TT, _T] = _GRADIENT[OVER_R, 0, _TT, _R] = 1

_AS_SINE = np.isin(_TERMS, [_XT, _RT, _TX, _TR])  # the terms of the gradient that go as sin nθ
PHASES = np.where(STRAINS @ _AS_SINE > 0, -1j, 1)
"""A strain is the real part of its amplitude, times this, times exp(inθ)."""


def strain_rows(operators: Array) -> Array:
    """The strains' amplitudes from the ``operators`` (3, ..., nodes): (powers of n, ..., 6, nodes, motions)."""
    return np.einsum("a...i,apsc->p...sic", operators, STRAINS @ _GRADIENT, optimize=True)


def prestress_factors(first: int, second: int) -> Array:
    """What multiplies the product of two operators in σ_ij ∂_i U_c ∂_j U_c: (powers of n, motion, motion)."""
    gradient = _GRADIENT * np.where(_AS_SINE, -1j, 1)[:, None]
    left, right = gradient[first, :, first::3].conj(), gradient[second, :, second::3]
    products = np.einsum("pgc,qgd->pqcd", left, right)
    return np.array([products[0, 0], products[0, 1] + products[1, 0], products[1, 1]])


def to_wall(cos: Array, sin: Array) -> Array:
    """Turns the strains into a wall's ss, θθ, nn, θn, sn, sθ, given its tangent. The transpose turns stresses back."""
    turn = np.zeros((*cos.shape, 6, 6))
    cc, ss, cs = cos * cos, sin * sin, cos * sin
    for row, entries in ((0, (cc, ss, cs)), (2, (ss, cc, -cs)), (4, (-2 * cs, 2 * cs, cc - ss))):
        turn[..., row, [0, 1, 3]] = np.stack(entries, axis=-1)
    turn[..., 1, 2] = 1
    turn[..., 3, 4:], turn[..., 5, 4:] = np.stack([-sin, cos], axis=-1), np.stack([cos, sin], axis=-1)
    return turn


def surface_terms(value: Array, slope: Array, cos: Array, sin: Array, r: Array) -> Array:
    """u, v, w and β1, β2, e1 + e2 of a face with tangent (cos, sin): (6, 2, ..., 3 nodes).

    A pressure p that follows the face adds p (u β1 + v β2 + w (e1 + e2)).
    """
    cos, sin, r = cos[..., None], sin[..., None], r[..., None]
    u, v, w, b1, b2, dilatation = rows = np.zeros((6, 2, *slope.shape, len(_MOTIONS)))
    for motion, along, normal in ((_X, cos, -sin), (_R, sin, cos)):
        u[0, ..., motion], w[0, ..., motion] = along * value, normal * value
        b1[0, ..., motion], b2[1, ..., motion] = -normal * slope, normal * value / r
        dilatation[0, ..., motion] = along * slope + (motion == _R) * value / r
    v[0, ..., _T], b2[0, ..., _T], dilatation[1, ..., _T] = value, cos * value / r, value / r
    return rows.reshape(*rows.shape[:-2], -1)
