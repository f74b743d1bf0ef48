"""Buckling of orthotropic, layered and sandwich cylinders.

``stiffness`` is the 6 x 6 matrix [[A, B], [B, D]] of lamination theory, for the axial, hoop and shear strains, with
heights measured outward. Its 16 and 26 terms are left out, so a wall that has them may be far weaker.
"""

import numpy as np

from ringshell.formulas.bay import Real, caution, require

_COUPLED = 0.05  # a 16 or 26 term over the geometric mean of its two diagonal terms


def _checked(stiffness: Real) -> Real:
    matrix = np.asarray(stiffness, float)
    require(matrix.shape == (6, 6) and np.linalg.eigvalsh(matrix)[0] > 0, "stiffness must be 6 x 6, positive definite")
    scaled = matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
    caution(
        np.abs(scaled[np.ix_([0, 1, 3, 4], [2, 5])]) < _COUPLED, "leaves out the 16 and 26 terms, so may be far high"
    )
    return matrix


def jones(
    radius: Real,
    length: Real,
    stiffness: Real,
    waves: Real,
    hydrostatic: bool = True,
    shear_stiffness: tuple[Real, Real] = (np.inf, np.inf),
) -> Real:
    """Jones's orthotropic cylinder on simple supports, in one half wave. Minimise over ``waves``.

    It rests on Donnell's equations, which are up to a third high at n = 2. Transverse shear acts in series with the
    bending stiffness, which is Plantema's result for an isotropic sandwich and approximate for any other.

    Args:
        radius: That of the mid-surface.
        length: The length between supports.
        stiffness: The wall's 6 x 6 matrix.
        waves: The number of waves round the hull, n.
        hydrostatic: Whether the pressure also acts on the ends.
        shear_stiffness: The transverse shear force for a unit shear strain, along the hull and round it.

    Examples:
        >>> import numpy as np
        >>> from ringshell.formulas import jones
        >>> ply = np.array([[10000, 2900, 0], [2900, 180000, 0], [0, 0, 7000]])  # wound round the hoop, 2 thick
        >>> print(jones(100, 400, np.kron(np.diag([2, 2**3 / 12]), ply), np.arange(2, 20)).min().round(2))
        1.15
    """
    matrix, a, b = _checked(stiffness), np.pi / length, np.asarray(waves, float) / radius
    a, b, ring = np.broadcast_arrays(a, b, 1 / radius)
    nil = 0 * a
    of_u, of_v = np.stack([-a, nil, -b, nil, nil, nil], -1), np.stack([nil, b, a, nil, nil, nil], -1)
    of_w = np.stack([nil, ring, nil, a * a, b * b, 2 * a * b], -1)
    strains = np.stack([of_u, of_v, of_w], -2)  # the amplitudes of the six, for each displacement
    matrix = matrix * np.kron(np.ones((2, 2)), [[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    energy = strains @ matrix @ strains.swapaxes(-1, -2)
    whole = np.linalg.det(energy) / np.linalg.det(energy[..., :2, :2])
    reduced = matrix[3:, 3:] - matrix[3:, :3] @ np.linalg.solve(matrix[:3, :3], matrix[:3, 3:])
    bending = np.einsum("...i,ij,...j", of_w[..., 3:], reduced, of_w[..., 3:])
    shear = shear_stiffness[0] * a * a + shear_stiffness[1] * b * b
    return (whole - bending + bending / (1 + bending / shear)) / (radius * (b * b + hydrostatic * a * a / 2))


def layered_tube(radius: Real, stiffness: Real, shear_stiffness: Real = np.inf) -> Real:
    """Ovalling of an endless tube, 3 D / R³ with D = D22 - B22² / A22, over Smith and Simitses's 1 + 4 D / (S R²).

    Args:
        radius: That of the mid-surface.
        stiffness: The wall's 6 x 6 matrix.
        shear_stiffness: S, the transverse shear force round the hull for a unit shear strain.

    Examples:
        >>> import numpy as np
        >>> from ringshell.formulas import layered_tube
        >>> wall = np.diag([1e5, 1e6, 1e4, 1e7, 2.2e8, 1e6])
        >>> print(layered_tube(457, wall).round(2), layered_tube(457, wall, shear_stiffness=438).round(2))
        6.92 0.65
    """
    matrix = _checked(stiffness)
    rigidity = matrix[4, 4] - matrix[1, 4] ** 2 / matrix[1, 1]
    return 3 * rigidity / radius**3 / (1 + 4 * rigidity / (shear_stiffness * radius**2))
