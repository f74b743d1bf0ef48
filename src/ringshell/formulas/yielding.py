"""Pressures at which a typical bay yields (DTMB 1639, 28-38 and 180), for an elastic, perfectly plastic metal."""

import numpy as np

from ringshell.formulas.bay import Bay, Real, caution, require
from ringshell.formulas.roots import first_root
from ringshell.formulas.stresses import stress_ratios
from ringshell.model.materials.mises import von_mises

CRITERIA = ("pb", "pc1", "pc3", "pc5", "pc6", "pc7", "pc8")


def _intensity(bay: Bay, criterion: str, gamma: Real) -> Real:
    ratios, nu = stress_ratios(bay, gamma), bay.poisson_ratio
    hoop, bending = ratios.midbay_hoop_membrane, ratios.midbay_bending
    if criterion == "pc8":  # two uniform stress blocks, both on the von Mises ellipse
        q_m = 4 / 9 * bending**2 * (1 - nu + nu**2)
        q_nm = 2 / 3 * bending * ((2 - nu) / 4 - (0.5 - nu) * hoop)
        return np.sqrt(von_mises(0.5, hoop) ** 2 + q_m / 2 + np.sqrt(q_m**2 / 4 + q_nm**2))
    bending = bending if criterion in ("pc3", "pc6") else 0.0
    axial, hoop = 0.5 + bending, hoop + nu * bending
    return hoop if criterion in ("pc3", "pc5") else von_mises(axial, hoop)


def yield_pressure(bay: Bay, yield_strength: Real, criterion: str, beam_column: bool = True) -> Real:
    """The pressure at which a bay yields, by one of seven criteria (28-38). Those at mid-bay hold below p*.

    The outer-face criteria hold for θ < 7.85; in longer bays the inner face yields first.

    Args:
        bay: The bay.
        yield_strength: The yield strength.
        criterion: "pb", the boiler formula; "pc1", the same with the frames smeared; "pc3" and "pc5", the hoop stress
            at mid-bay on the outer face and the mid-surface; "pc6" and "pc7", von Mises at the same two; "pc8", a
            plastic hinge there.
        beam_column: Whether to include the beam-column effect.

    Examples:
        >>> from ringshell.formulas import Bay, yield_pressure
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(yield_pressure(bay, 8e4, "pc8"))
        1071
    """
    require(criterion in CRITERIA, f"criterion = {criterion!r} is not known: use one of {', '.join(CRITERIA)}")
    boiler = yield_strength * bay.thickness / bay.radius
    if criterion in ("pb", "pc1"):
        return boiler * (1 + (criterion == "pc1") * bay.effective_area / (bay.spacing * bay.thickness))
    caution(criterion not in ("pc3", "pc6") or bay.theta < 7.85, "in so long a bay the inner face yields first")
    if not beam_column:
        return boiler / _intensity(bay, criterion, 0.0)
    star = bay.classical_pressure
    gamma = first_root(lambda g: g * star * _intensity(bay, criterion, g) - boiler, 1e-9, 1 - 1e-9, samples=8)
    require(np.isfinite(gamma), "the bay buckles axisymmetrically before it yields")
    return gamma * star


def thick_wall_yield(bay: Bay, yield_strength: Real) -> Real:
    """Von Mises on the mean Lamé stresses, with the frames smeared (180). For thick walls and close frames.

    Args:
        bay: The bay.
        yield_strength: The yield strength.

    Examples:
        >>> from ringshell.formulas import Bay, thick_wall_yield
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(thick_wall_yield(bay, yield_strength=8e4))
        1263
    """
    R, h = bay.radius, bay.thickness
    share, t = 1 / (1 + bay.area / (bay.spacing * h)), h / (2 * R)
    return yield_strength * h / (R + h / 2) / np.sqrt(0.25 + share * (share - t - 0.5) + t * (t - 0.5))
