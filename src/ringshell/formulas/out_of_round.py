"""Stresses from out-of-roundness, in the shell (DTMB 1639, 126-135) and in the frames (174-176)."""

import numpy as np

from ringshell.formulas.bay import Bay, Real, require
from ringshell.formulas.lobar import von_mises_simplified
from ringshell.formulas.stresses import pulos_salerno


def galletly_bart(bay: Bay, waves: Real) -> Real:
    """Equation 126: a clamped bay, by one Galerkin term, so an upper bound. For many waves.

    Args:
        bay: The bay.
        waves: The number of waves round the hull, n.

    Examples:
        >>> from ringshell.formulas import Bay, galletly_bart
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(galletly_bart(bay, waves=19))
        4110
    """
    R, h, L, E, nu = bay.symbols
    n, k = np.asarray(waves, float) ** 2, (2 * np.pi * R / L) ** 2
    bending = (h / R) ** 2 / (12 * (1 - nu**2)) * (3 * n**2 + 2 * n * k + k**2)
    return E * h / R / (3 * n + k / 2) * (k**2 / (n + k) ** 2 + bending)


def out_of_roundness(bay: Bay, waves: Real, pressure: Real, yield_strength: Real, clamped: bool = False) -> Real:
    """The amplitude of lobes with which mid-bay first yields at ``pressure`` (132-135).

    Bodner and Berks's for simple supports, Galletly and Bart's when ``clamped``. The hoop stress is p R/h.

    Args:
        bay: The bay.
        waves: The number of waves round the hull, n.
        pressure: The external pressure.
        yield_strength: The yield strength.
        clamped: Whether the bay's ends are clamped.

    Examples:
        >>> from ringshell.formulas import Bay, out_of_roundness
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(float(out_of_roundness(bay, 14, pressure=700, yield_strength=8e4)), 3)
        0.077
    """
    R, h, L, E, nu = bay.symbols
    factor = 2 if clamped else 1
    n, k = np.asarray(waves, float) ** 2, (factor * np.pi * R / L) ** 2
    critical = galletly_bart(bay, waves) if clamped else von_mises_simplified(bay, waves)
    H = 3 - (2 * h * yield_strength / (R * pressure)) ** 2
    require((pressure < critical) & (H <= 0), "the perfect bay buckles or yields below this pressure")
    membrane = 2 * (1 - nu**2) * R / h * k / (n + k) ** 2
    hoop = factor * n + nu * k + membrane * k
    beta, K = (nu * factor * n + k + membrane * n) / hoop, hoop * E * (h / R) ** 3 / (2 * critical * (1 - nu**2))
    q = 4 * (1 - beta + beta**2)
    return factor * h * (1 - pressure / critical) * (np.sqrt(9 - q * H) - 3) / (q * K)


def kendrick_frame_stress(bay: Bay, waves: Real, radial: Real, hoop: Real, flange_offset: Real) -> Real:
    """The flange stress at a crest (174), from given amplitudes. ``imperfect_frame`` finds them.

    Args:
        bay: The bay.
        waves: The number of waves round the hull, n.
        radial: The added radial amplitude, positive inward.
        hoop: The added hoop amplitude.
        flange_offset: From the mid-surface to the flange, positive inward.

    Examples:
        >>> from ringshell.formulas import Bay, kendrick_frame_stress
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(kendrick_frame_stress(bay, 2, radial=0.1, hoop=0.05, flange_offset=8))
        7826
    """
    R = bay.radius
    strain = (radial - waves * hoop) / R + (waves * hoop - waves**2 * radial) * flange_offset / R**2
    return -bay.youngs_modulus * strain * R / (R - flange_offset)


def frame_hoop_stress(bay: Bay, pressure: Real, depth: Real, side: str) -> Real:
    """The axisymmetric stress in the flange of an "inside" or "outside" frame (175). For p < p*.

    Args:
        bay: The bay.
        pressure: The external pressure.
        depth: From the shell's face to the frame's far edge.
        side: "inside" or "outside".

    Examples:
        >>> from ringshell.formulas import Bay, frame_hoop_stress
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(frame_hoop_stress(bay, 1000, depth=8, side="inside"))
        -62765
    """
    require(side in ("inside", "outside"), f"side = {side!r} is not known: use inside or outside")
    R, h = bay.radius, bay.thickness
    flange = R + (depth + h / 2) * (1 if side == "outside" else -1)
    return pulos_salerno(bay, pressure).frame_load * R**2 / ((bay.effective_area + bay.faying_width * h) * flange)


def hom_frame_stress(
    bay: Bay, waves: Real, amplitude: Real, flange_offset: Real, pressure: Real, critical: Real
) -> Real:
    """The flange's bending stress (176), for out-of-roundness uniform along the hull, below ``critical`` for that n.

    Args:
        bay: The bay.
        waves: The number of waves round the hull, n.
        amplitude: The initial departure from a circle.
        flange_offset: From the mid-surface to the flange, positive inward.
        pressure: The external pressure.
        critical: The pressure of general instability with these waves.

    Examples:
        >>> from ringshell.formulas import Bay, hom_frame_stress
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(hom_frame_stress(bay, 2, 0.1, 8, pressure=500, critical=1000))
        9167
    """
    require(pressure < critical, "the pressure must be below that of general instability")
    growth = 4 / np.pi * pressure / (critical - pressure)
    return growth * bay.youngs_modulus * np.abs(flange_offset) * amplitude * (waves**2 - 1) / bay.radius**2
