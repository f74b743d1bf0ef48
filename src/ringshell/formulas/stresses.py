"""Axisymmetric stresses in a typical bay (DTMB 1639, 15-27 and 15'-18')."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ringshell.formulas.bay import Bay, Real, require


class BayStresses(NamedTuple):
    """Tension is positive. A bending stress is that of the outer face; the hoop one is ν times it."""

    axial_membrane: Real
    midbay_bending: Real
    midbay_hoop_membrane: Real
    frame_bending: Real
    frame_hoop_membrane: Real
    frame_load: Real  # Q*, per unit of circumference, negative inward; for a straight shell
    effective_width: Real


def bay_functions(theta: Real, gamma: Real) -> tuple[Real, Real, Real, Real]:
    """F1 to F4 (23-26), for 0 <= γ = p/p* < 1. They are written over cosh², so that no θ overflows them.

    Args:
        theta: The bay's flexibility θ (4).
        gamma: The pressure over p*.

    Examples:
        >>> from ringshell.formulas import bay_functions
        >>> round(float(bay_functions(theta=2.44, gamma=0.275)[0]), 3)
        0.825
    """
    require((np.asarray(gamma) >= 0) & (np.asarray(gamma) < 1), "the pressure must lie from 0 to below p*")
    eta1, eta2 = np.sqrt(1 - gamma) / 2, np.sqrt(1 + gamma) / 2
    tanh, sech = np.tanh(eta1 * theta), 2 * np.exp(-eta1 * theta) / (1 + np.exp(-2 * eta1 * theta))
    cos, sin, k = np.cos(eta2 * theta) * sech, np.sin(eta2 * theta) * sech, np.sqrt(3 / 0.91)
    d = tanh / eta1 + cos * sin / eta2
    even, odd = sin / eta2, tanh * cos / eta1
    return (
        4 / theta * (1 - cos**2) / d,
        (even + odd) / d,
        k * (cos * sin / eta2 - tanh / eta1) / d,
        k * (even - odd) / d,
    )


def stress_ratios(bay: Bay, gamma: Real, bow: Real = 0.0) -> BayStresses:
    """The stresses over -p R/h, and the frame load over -p."""
    R, h, L, _, nu = bay.symbols
    F1, F2, F3, F4 = bay_functions(bay.theta, gamma)
    alpha, beta = bay.effective_area / (bay.spacing * h), bay.faying_width / bay.spacing
    stiffness, k, sag = alpha + beta + (1 - beta) * F1, np.sqrt(0.91 / (1 - nu**2)), 4 * R * bow / L**2
    a = (1 - nu / 2) * alpha / stiffness
    bending = k * (a + sag * (alpha + 1) / stiffness)
    midbay = 1 - a * F2 + sag * (1 - (alpha + 1) * F2 / stiffness)
    frame = 1 - a - sag * (1 - beta) * (1 - F1) / stiffness
    load = (1 - nu / 2) * bay.faying_width + L * a * F1
    return BayStresses(0.5, bending * F4, midbay, bending * F3, frame, load, L * F1 + bay.faying_width)


def plastic_hoop_ratio(bay: Bay) -> Real:
    """The hoop membrane stress at mid-bay of a fully plastic shell, over p R/h (108, 109).

    It is von Sanden and Günther's with ν = 1/2.

    Args:
        bay: The bay.

    Examples:
        >>> from ringshell.formulas import Bay, plastic_hoop_ratio
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(float(plastic_hoop_ratio(bay)), 3)
        0.823
    """
    return stress_ratios(replace(bay, poisson_ratio=0.5), 0.0).midbay_hoop_membrane


def _scaled(bay: Bay, pressure: Real, ratios: BayStresses) -> BayStresses:
    unit = -pressure * bay.radius / bay.thickness
    return BayStresses._make([*(unit * ratio for ratio in ratios[:5]), -pressure * ratios[5], ratios[6]])


def pulos_salerno(bay: Bay, pressure: Real, bow: Real = 0.0) -> BayStresses:
    """With the beam-column effect (15-27), and Lunchick and Short's parabolic ``bow``, positive inward. For p < p*.

    Args:
        bay: The bay.
        pressure: The external pressure.
        bow: The initial sag at mid-bay, positive inward.

    Examples:
        >>> from ringshell.formulas import Bay, pulos_salerno
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(pulos_salerno(bay, pressure=1000).frame_bending)
        43365
    """
    return _scaled(bay, pressure, stress_ratios(bay, pressure / bay.classical_pressure, bow))


def von_sanden_gunther(bay: Bay, pressure: Real) -> BayStresses:
    """The same without the beam-column effect, so for p well below p*.

    Args:
        bay: The bay.
        pressure: The external pressure.

    Examples:
        >>> from ringshell.formulas import Bay, von_sanden_gunther
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(von_sanden_gunther(bay, pressure=1000).frame_bending)
        39263
    """
    return _scaled(bay, pressure, stress_ratios(bay, 0.0))
