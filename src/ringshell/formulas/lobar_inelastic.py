"""Reynolds's lobar buckling past yield, and its elastic limit (DTMB 1639, 98-116)."""

import numpy as np

from ringshell.formulas.axisymmetric import plastic_poisson_ratio
from ringshell.formulas.bay import Bay, Real, caution, require
from ringshell.formulas.stresses import plastic_hoop_ratio, stress_ratios


def _phi(bay: Bay) -> Real:
    phi = 1.23 * np.sqrt(bay.radius * bay.thickness) / bay.span
    require(phi < 1, "the bay must be longer than 1.23 sqrt(R h)")
    caution(phi > 1.23 / 15, "the bay is longer than 15 sqrt(R h), past the range of the fit")
    return phi


def reynolds_elastic(bay: Bay) -> Real:
    """Equations 113-116, for L/sqrt(R h) from 1.23 to 15, where it is -9% to +5% from the minimum over n.

    Args:
        bay: The bay.

    Examples:
        >>> from ringshell.formulas import Bay, reynolds_elastic
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(reynolds_elastic(bay))
        2294
    """
    R, h, L, E, nu = bay.symbols
    phi, f = _phi(bay), 0.5 / stress_ratios(bay, 0.0).midbay_hoop_membrane
    return 2 * np.pi**2 * E * f / (3 * phi * (1 - nu**2)) * (h / R) ** 2 * R * h / L**2 / (3 - 2 * phi * (1 - f))


def reynolds_inelastic(bay: Bay, secant: Real, tangent: Real) -> Real:
    """Equation 112 at given moduli, over the range of ``reynolds_elastic``.

    Args:
        bay: The bay.
        secant: The secant modulus.
        tangent: The tangent modulus.

    Examples:
        >>> from ringshell.formulas import Bay, reynolds_inelastic
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(reynolds_inelastic(bay, secant=24e6, tangent=8e6))
        1241
    """
    phi, nu = _phi(bay), plastic_poisson_ratio(bay, secant)
    modulus = tangent * (1 - 0.75 * phi) + 0.75 * phi * secant
    return reynolds_elastic(bay) * (1 - bay.poisson_ratio**2) / (1 - nu**2) * modulus / bay.youngs_modulus


def reynolds_plastic(bay: Bay, secant: Real, tangent: Real, stress_ratio: Real = None, waves: Real = None) -> Real:
    """A fully plastic bay, with ν = 1/2, at given moduli: equation 104 for ``waves``, or else its fitted minimum, 105.

    The fit holds over the range of ``reynolds_elastic``, where it is from 27% under that minimum to 13% over.

    Args:
        bay: The bay.
        secant: The secant modulus.
        tangent: The tangent modulus.
        stress_ratio: The hoop membrane stress over the axial one. By default that of ``plastic_hoop_ratio``.
        waves: The number of waves round the hull, n.

    Examples:
        >>> from ringshell.formulas import Bay, reynolds_plastic
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(reynolds_plastic(bay, secant=24e6, tangent=8e6, waves=14))
        1493
    """
    R, h, L, _, _ = bay.symbols
    f = 0.5 / plastic_hoop_ratio(bay) if stress_ratio is None else 1 / stress_ratio
    C, k = secant / tangent - 1, (np.pi / L) ** 2
    if waves is None:
        phi = _phi(bay)
        return 8 * tangent * f * k * h**3 / (9 * phi * R) * (1 + 0.75 * phi * C) / (3 - 2 * phi * (1 - f))
    phi = k / (k + (np.asarray(waves, float) / R) ** 2)
    bending = tangent * h**3 / 9 * k * (1 + C * phi * (1 + phi / 2 + 0.75 * C * phi**2 * (1 - phi / 4)))
    membrane = secant * h * phi**4 / (R**2 * k)
    return 2 * f * (bending + membrane) / (R * phi * (1 - phi * (1 - f)) * (1 + 0.75 * C * phi**2))
