"""Lobar buckling between frames (DTMB 1639, 55-93). Minimise over ``waves`` where a formula takes it."""

import numpy as np

from ringshell.formulas.bay import Bay, Real, caution, require
from ringshell.formulas.roots import first_root
from ringshell.formulas.stresses import stress_ratios
from ringshell.model.errors import choose


def von_mises(bay: Bay, waves: Real) -> Real:
    """Equation 55: simple supports and uniform prestress, for any length and n >= 2.

    Args:
        bay: The bay.
        waves: The number of waves round the hull, n.

    Examples:
        >>> from ringshell.formulas import Bay, von_mises
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(von_mises(bay, range(2, 40)).min())
        2123
    """
    R, h, L, E, nu = bay.symbols
    n, k = np.asarray(waves, float) ** 2, (np.pi * R / L) ** 2
    require(n >= 4, "von Mises's formula needs at least 2 waves")
    c2 = (n + k) ** 4 - 2 * (nu * k**3 + 3 * k**2 * n + (4 - nu) * k * n**2 + n**3) + 2 * (2 - nu) * k * n + n**2
    c3, c4 = n * (n + k) ** 2 - (n**2 + 3 * k * n), k * (n + k) ** 2 + k * n
    return E * h / (R * (1 - nu**2)) * ((1 - nu**2) * k**2 + c2 * h**2 / (12 * R**2)) / (c3 + c4 / 2)


def _shallow(bay: Bay, waves: Real, hoop: Real) -> Real:
    R, h, L, E, nu = bay.symbols
    n, k = np.asarray(waves, float) ** 2, (np.pi * R / L) ** 2
    return E * h / R / (n * hoop + k / 2) * (k**2 / (n + k) ** 2 + (h / R) ** 2 / (12 * (1 - nu**2)) * (n + k) ** 2)


def von_mises_simplified(bay: Bay, waves: Real) -> Real:
    """Equation 57, for many waves, about 6 or more. It is a third too high for a long tube.

    Args:
        bay: The bay.
        waves: The number of waves round the hull, n.

    Examples:
        >>> from ringshell.formulas import Bay, von_mises_simplified
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(von_mises_simplified(bay, waves=14))
        2125
    """
    return _shallow(bay, waves, 1.0)


def von_sanden_tolke(bay: Bay, waves: Real) -> Real:
    """Equation 60: 57 with the frames' relief of the hoop stress. For many waves.

    Args:
        bay: The bay.
        waves: The number of waves round the hull, n.

    Examples:
        >>> from ringshell.formulas import Bay, von_sanden_tolke
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(von_sanden_tolke(bay, waves=13))
        2418
    """
    ratios = stress_ratios(bay, 0.0)
    return _shallow(bay, waves, 0.75 * ratios.midbay_hoop_membrane + 0.25 * ratios.frame_hoop_membrane)


def bresse_bryan(bay: Bay) -> Real:
    """Equation 58: an endless tube, with n = 2.

    Args:
        bay: The bay.

    Examples:
        >>> from ringshell.formulas import Bay, bresse_bryan
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(float(bresse_bryan(bay)), 3)
        8.242
    """
    return 3 * bay.rigidity / bay.radius**3


def windenburg_trilling(bay: Bay) -> Real:
    """Equation 59, checked by its authors for L/2R from 1/8 to 2 and h/2R from 0.002 to 0.007.

    Args:
        bay: The bay.

    Examples:
        >>> from ringshell.formulas import Bay, windenburg_trilling
        >>> round(windenburg_trilling(Bay(100, 1, 100, 30e6)))
        294
    """
    R, h, L, E, nu = bay.symbols
    length, wall = L / (2 * R), h / (2 * R)
    require(length > 0.9 * np.sqrt(wall), "the bay is too short: the formula is near its pole")
    inside = (length >= 1 / 8) & (length <= 2) & (wall >= 0.002) & (wall <= 0.007)
    caution(inside, "outside its checked range of L/2R (1/8 to 2) or h/2R (0.002 to 0.007)")
    return 2.42 * E / (1 - nu**2) ** 0.75 * wall**2.5 / (length - 0.45 * np.sqrt(wall))


def semi_empirical(bay: Bay, elastic_pressure: Real, yield_strength: Real, hoop: str = "membrane") -> Real:
    """Equation 93, for mild steel. It is elastic below half of yield.

    Args:
        bay: The bay.
        elastic_pressure: The elastic buckling pressure of the bay, by any formula.
        yield_strength: The yield strength.
        hoop: The hoop stress that is set against yield: "outer" (86) or "membrane" (87) at mid-bay, or "smeared" (88).

    Examples:
        >>> from ringshell.formulas import Bay, semi_empirical
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(semi_empirical(bay, 2125, yield_strength=8e4, hoop="outer"))
        885
    """
    ratios = stress_ratios(bay, 0.0)
    relief = {
        "outer": ratios.midbay_hoop_membrane + bay.poisson_ratio * ratios.midbay_bending,
        "membrane": ratios.midbay_hoop_membrane,
        "smeared": 1 / (1 + bay.area / (bay.spacing * bay.thickness)),
    }
    choose("hoop", hoop, tuple(relief))
    squash = yield_strength * bay.thickness / bay.radius / relief[hoop]
    return np.where(
        elastic_pressure < squash / 2, elastic_pressure, squash / (1 + (squash / (2 * elastic_pressure)) ** 2)
    )[()]


def ring_harmonics(bay: Bay, offset: Real, pressure: Real, m: Real) -> tuple[Real, Real]:
    """Reynolds's η and a_m (68-71): the hoop force is -p R (1 - (1 - ν/2) η Σ a_m cos(2 m π x/L_f)), over all m."""
    beta = bay.theta * bay.spacing / bay.span

    def a(m: Real) -> Real:
        q = (m * np.pi / beta) ** 2
        return 1 / (1 + 4 * q**2 - 4 * q * pressure / bay.classical_pressure)

    every = np.arange(1.0, 401).reshape(-1, *[1] * np.ndim(beta * pressure / bay.classical_pressure))
    area = bay.area / (bay.spacing * bay.thickness * (1 + offset / bay.radius))
    return area / (1 + area * (1 + 2 * a(every).sum(axis=0))), a(m)


def first_pole(bay: Bay) -> Real:
    """The least p_m (70), below which Reynolds's prestress is finite."""
    beta = bay.theta * bay.spacing / bay.span
    fewer = np.maximum(np.floor(beta / (np.pi * np.sqrt(2))), 1)
    return bay.classical_pressure * np.minimum(
        *((beta / (2 * m * np.pi)) ** 2 + (m * np.pi / beta) ** 2 for m in (fewer, fewer + 1))
    )


def reynolds_series(
    bay: Bay, waves: Real, offset: Real, inertia: Real, lateral_inertia: Real, torsion_constant: Real, terms: int = 101
) -> Real:
    """Equations 62-71: frames that bend and twist. For many waves.

    NaN where the bay buckles axisymmetrically first. The faying width is ignored.
    The error falls as 1/terms for stiff frames: 0.4% when clamped, with the default.

    Args:
        bay: The bay.
        waves: The number of waves round the hull, n.
        offset: From the mid-surface to a frame's centroid, positive outward.
        inertia: That of a frame alone, in its plane.
        lateral_inertia: That of a frame about its radial axis.
        torsion_constant: St Venant's, of a frame.
        terms: How many terms of the series to take.

    Examples:
        >>> from ringshell.formulas import Bay, reynolds_series
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(reynolds_series(bay, 9, -5, 40, lateral_inertia=5, torsion_constant=2))
        2601
    """
    R, h, _, E, nu = bay.symbols
    L, n2, e = bay.spacing, np.asarray(waves, float) ** 2, offset / R
    shape = np.broadcast(*vars(bay).values(), n2, e, inertia, lateral_inertia, torsion_constant).shape
    i = np.arange(1.0, 2 * terms, 2).reshape(-1, *[1] * len(shape))
    lam = i * np.pi * R / L
    phi2, U = (lam**2 / (n2 + lam**2)) ** 2, -lam * (n2 - nu * lam**2) / (n2 + lam**2) ** 2
    tilt, section = 1 - e * (n2 - 1), 1 / (R**2 * L * h * (1 + e) ** 3)
    sideways = 2 * lateral_inertia * section * (lam * tilt + n2 * U)
    gyration = inertia / np.maximum(bay.area, 1e-300) / R**2 + e**2

    def determinant(p: Real) -> Real:
        eta, a = ring_harmonics(bay, offset, p, i)
        load, thrust = -p * R / (E * h), (2 - nu) * eta
        D = phi2 + lam**4 * (h / R) ** 2 / (12 * (1 - nu**2) * phi2)
        D = D + load / 2 * (lam**2 + n2 * (2 - thrust * (1 - a * (1 + 8 * phi2))))
        H = n2 * (sideways + load * thrust / (1 + e) * (U - e * lam))
        G = tilt * sideways + torsion_constant * n2 * lam * section / (1 + nu)
        G = G + load * thrust / (1 + e) * (lam * (n2 * gyration - e * (1 + e)) - n2 * e * U)
        HU, GL, GU, HL = ((x * y / D).sum(axis=0) for x, y in ((H, U), (G, lam), (G, U), (H, lam)))
        return D[0] * ((1 + HU) * (1 + GL) - GU * HL)

    top = first_pole(bay) * (1 - 1e-6) + np.zeros(shape)
    return first_root(determinant, 1e-5 * top, top, samples=120)
