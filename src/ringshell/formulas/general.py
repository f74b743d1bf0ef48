"""General instability of shell and frames (DTMB 1639, 136-177), and the sphere.

``length`` is between simple supports, and ``inertia`` is that of a frame with its effective width of shell. The frames
are smeared, so there should be several. Minimise over ``waves``, from 2.
"""

import numpy as np

from ringshell.formulas.bay import Bay, Real, require
from ringshell.formulas.stresses import stress_ratios


def frame_with_plating(bay: Bay, offset: Real, own_inertia: Real) -> tuple[Real, Real]:
    """The inertia of a frame with the effective width of equation 22, and their centroid's offset, outward.

    Args:
        bay: The bay.
        offset: From the mid-surface to a frame's centroid, positive outward.
        own_inertia: That of a frame alone, in its plane.

    Examples:
        >>> from ringshell.formulas import Bay, frame_with_plating
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(frame_with_plating(bay, offset=-5, own_inertia=40)[0])
        178
    """
    plating = stress_ratios(bay, 0.0).effective_width * bay.thickness
    centroid = bay.area * offset / (bay.area + plating)
    return own_inertia + plating * (bay.thickness**2 / 12 + centroid * offset), centroid


def _squares(bay: Bay, length: Real, waves: Real) -> tuple[Real, Real]:
    require(np.asarray(waves) >= 2, "general instability needs at least 2 waves")
    return np.asarray(waves, float) ** 2, (np.pi * bay.radius / length) ** 2


def lunchick_general(bay: Bay, length: Real, inertia: Real, waves: Real, secant: Real, tangent: Real) -> Real:
    """Equation 177: Bryant's formula past yield, at given moduli.

    Args:
        bay: The bay.
        length: The length between simple supports.
        inertia: That of a frame with its effective plating: see ``frame_with_plating``.
        waves: The number of waves round the hull, n.
        secant: The secant modulus.
        tangent: The tangent modulus.

    Examples:
        >>> from ringshell.formulas import Bay, lunchick_general
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(lunchick_general(bay, 400, 177.6, 3, secant=24e6, tangent=8e6))
        686
    """
    (n, k), R = _squares(bay, length, waves), bay.radius
    shape = k**2 / (n + k) ** 2
    shell = secant * bay.thickness / R * shape / ((n - 1 + k / 2) * (1 - 0.75 * (1 - secant / tangent) * shape))
    return shell + (n - 1) * tangent * inertia / (R**3 * bay.spacing)


def bryant(
    bay: Bay, length: Real, inertia: Real, waves: Real, face_radius: Real = None, centroid_radius: Real = None
) -> Real:
    """Tokugawa-Bryant (136); with the two radii, 136'. From 7% under Kendrick's to 15% over.

    Args:
        bay: The bay.
        length: The length between simple supports.
        inertia: That of a frame with its effective plating: see ``frame_with_plating``.
        waves: The number of waves round the hull, n.
        face_radius: That of an outside frame's flange, or of the shell's inner face for an inside frame.
        centroid_radius: That of the centroid of the frame with its plating.

    Examples:
        >>> from ringshell.formulas import Bay, bryant
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(bryant(bay, length=400, inertia=177.6, waves=3))
        2280
    """
    if face_radius is not None:
        inertia = inertia * bay.radius**3 / (face_radius * centroid_radius**2)
    return lunchick_general(bay, length, inertia, waves, bay.youngs_modulus, bay.youngs_modulus)


def flugge(bay: Bay, length: Real, inertia: Real, waves: Real) -> Real:
    """Equations 148-150: an orthotropic shell, with no eccentricity.

    Args:
        bay: The bay.
        length: The length between simple supports.
        inertia: That of a frame with its effective plating: see ``frame_with_plating``.
        waves: The number of waves round the hull, n.

    Examples:
        >>> from ringshell.formulas import Bay, flugge
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(flugge(bay, length=400, inertia=177.6, waves=3))
        2226
    """
    (n, k), (R, h, _, E, nu) = _squares(bay, length, waves), bay.symbols
    S = (1 + bay.area / (bay.spacing * h)) * (1 - nu**2)
    c2 = k**3 * (2 * n + k) + S * k * n * (2 * (k - 1) ** 2 + 2 * (n - 1) ** 2 + 5 * k * n - 2)
    c3 = (n - 1) ** 2 * (k**2 + S * (n + 2 * k) * n)
    c4, c5 = n * k**2 + S * (n + 2 * k) * n**2 - S * (n + 3 * k) * n, k**3 + S * k * n * (n + 2 * k + 1)
    stiffness = S * k**2 + c2 * h**2 / (12 * R**2) + c3 * inertia * (1 - nu**2) / (bay.spacing * h * R**2)
    return E * h / (R * (1 - nu**2)) * stiffness / (c4 + c5 / 2)


def bodner(bay: Bay, length: Real, inertia: Real, waves: Real) -> Real:
    """Equation 151. It is a third too high for a long cylinder with n = 2.

    Args:
        bay: The bay.
        length: The length between simple supports.
        inertia: That of a frame with its effective plating: see ``frame_with_plating``.
        waves: The number of waves round the hull, n.

    Examples:
        >>> from ringshell.formulas import Bay, bodner
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(bodner(bay, length=400, inertia=177.6, waves=3))
        2454
    """
    (n, k), (R, h, _, E, nu) = _squares(bay, length, waves), bay.symbols
    shell = E * h / R * (k**2 / (n + k) ** 2 + h**2 * k / (6 * R**2 * (1 - nu**2)) * (n + k / 2))
    return (shell + n**2 * E * inertia / (R**3 * bay.spacing)) / (n + k / 2)


def blumenberg_heavy_frame(
    bay: Bay, length: Real, inertia: Real, heavy_spacing: Real, centroid_radius: Real, pressure: Real
) -> Real:
    """The inertia, with plating, that heavy frames need for a hull to hold ``pressure`` (165-169).

    Empirical. The pressure must lie between Bryant's for the whole length and for one heavy spacing.

    Args:
        bay: The bay.
        length: The length between simple supports.
        inertia: That of a light frame with its effective plating.
        heavy_spacing: From one heavy frame to the next.
        centroid_radius: That of the centroid of a heavy frame with its plating.
        pressure: The external pressure.

    Examples:
        >>> from ringshell.formulas import Bay, blumenberg_heavy_frame
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(blumenberg_heavy_frame(bay, 2000, 177, 400, 95, pressure=1000))
        682
    """
    E, L_f = bay.youngs_modulus, bay.spacing
    dimensions = np.broadcast(*vars(bay).values(), length, inertia, heavy_spacing).ndim
    waves = np.arange(2, 41).reshape(-1, *[1] * dimensions)
    whole = bryant(bay, length, inertia, waves)
    p_B, n, p_F = whole.min(axis=0), whole.argmin(axis=0) + 2, bryant(bay, heavy_spacing, inertia, waves).min(axis=0)
    require((p_B <= pressure) & (pressure <= p_F), "heavy frames are needless below p_B, and no help above p_F")
    p_n = n * (n + 2) * E * inertia / (centroid_radius**3 * L_f)
    p_x = np.minimum(p_F, p_n)
    require(p_x > p_B, "the mode changes below p_B, where the empirical rule does not hold")

    def levy(p: Real) -> Real:
        return p * centroid_radius**3 * (L_f + (heavy_spacing - L_f) * (p - p_B) / (p_x - p_B)) / ((n**2 - 1) * E)

    full = p_F * centroid_radius**3 * heavy_spacing / (3 * E)
    beyond = levy(p_n) + (full - levy(p_n)) * (pressure - p_n) / np.where(p_F > p_n, p_F - p_n, 1.0)
    return np.where(pressure <= p_x, levy(pressure), beyond)[()]


def zoelly(radius: Real, thickness: Real, youngs_modulus: Real, poisson_ratio: Real = 0.3) -> Real:
    """The classical buckling pressure of a thin, complete, perfect sphere.

    Args:
        radius: That of the shell's mid-surface.
        thickness: That of the shell.
        youngs_modulus: Young's modulus.
        poisson_ratio: Poisson's ratio.

    Examples:
        >>> from ringshell.formulas import zoelly
        >>> round(zoelly(radius=100, thickness=1, youngs_modulus=30e6))
        3631
    """
    return 2 * youngs_modulus * (thickness / radius) ** 2 / np.sqrt(3 * (1 - poisson_ratio**2))
