"""Axisymmetric buckling between frames: elastic (DTMB 1639, 39-41) and plastic (DTMB 1393)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ringshell.formulas.bay import Bay, Real, require
from ringshell.formulas.roots import first_root
from ringshell.formulas.stresses import plastic_hoop_ratio, stress_ratios
from ringshell.model.errors import choose
from ringshell.model.materials.curves import Curve
from ringshell.model.materials.mises import von_mises


class PlasticCoefficients(NamedTuple):
    poisson_ratio: Real
    A1: Real
    A2: Real
    A12: Real


def salerno_pulos_buckling(bay: Bay) -> Real:
    """Equation 39, for modes with no slope at the frames. A mode that tilts them can be far lower.

    Args:
        bay: The bay.

    Examples:
        >>> from ringshell.formulas import Bay, salerno_pulos_buckling
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(salerno_pulos_buckling(bay))
        6908
    """
    alpha, beta = bay.effective_area / (bay.spacing * bay.thickness), bay.faying_width / bay.spacing
    theta = bay.theta

    def cleared(a: Real) -> Real:  # a = η1' θ
        b = np.sqrt(a**2 + theta**2 / 2)
        denominator = theta * (np.sin(2 * a) / (2 * a) + np.sin(2 * b) / (2 * b))
        return (alpha + beta) * denominator + (1 - beta) * 4 / theta * (np.cos(a) ** 2 - np.cos(b) ** 2)

    a = first_root(cleared, 1e-3, 8.0, samples=1500)
    require(np.isfinite(a), "equation 39 has no root for this bay")
    return (1 + (2 * a / theta) ** 2) * bay.classical_pressure


def plastic_poisson_ratio(bay: Bay, secant: Real) -> Real:
    return 0.5 - (0.5 - bay.poisson_ratio) * secant / bay.youngs_modulus


def plastic_coefficients(bay: Bay, secant: Real, tangent: Real, stress_ratio: Real) -> PlasticCoefficients:
    """J2 deformation theory (DTMB 1393, 37 and 79-82).

    Args:
        bay: The bay.
        secant: The secant modulus.
        tangent: The tangent modulus.
        stress_ratio: The hoop membrane stress over the axial one; 0 is end compression.

    Examples:
        >>> from ringshell.formulas import Bay, plastic_coefficients
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(float(plastic_coefficients(bay, 24e6, 8e6, stress_ratio=1.7).A1), 3)
        0.878
    """
    nu, k = plastic_poisson_ratio(bay, secant), stress_ratio
    first, second = (2 - nu) - (1 - 2 * nu) * k, (1 - 2 * nu) - (2 - nu) * k
    softening = (1 - tangent / secant) / (4 * (1 - nu**2) * (1 - k + k**2))
    s = softening / (1 + softening * (first**2 - 3 * (1 - nu**2)))
    return PlasticCoefficients(nu, 1 - s * first**2, 1 - s * second**2, 1 + s * first * second / nu)


def lunchick_axisymmetric(bay: Bay, secant: Real, tangent: Real, stress_ratio: Real, long: bool = False) -> Real:
    """A simply supported bay at given moduli, in its best number of half waves (67, 78).

    With a ``stress_ratio`` of 0 it is end compression (72), as the pressure whose end-cap force buckles the tube.

    Args:
        bay: The bay.
        secant: The secant modulus.
        tangent: The tangent modulus.
        stress_ratio: The hoop membrane stress over the axial one; 0 is end compression.
        long: Whether to take the bay as endless (70).

    Examples:
        >>> from ringshell.formulas import Bay, lunchick_axisymmetric
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(lunchick_axisymmetric(bay, 24e6, 8e6, stress_ratio=1.7))
        1844
    """
    R, h, L, _, _ = bay.symbols
    nu, A1, A2, A12 = plastic_coefficients(bay, secant, tangent, stress_ratio)
    scale = secant * (h / R) ** 2 / (1 - nu**2)
    membrane, bending = 2 * scale * np.maximum(A2 - nu**2 * A12**2 / A1, 0), scale * A1 / 6
    if long:
        return 2 * np.sqrt(membrane * bending)
    c2 = L**2 / (np.pi**2 * R * h)
    fewer = np.maximum(np.floor(np.sqrt(c2) * (membrane / bending) ** 0.25), 1)
    return np.minimum(*(membrane * c2 / m**2 + bending * m**2 / c2 for m in (fewer, fewer + 1)))


def gerard_axial_stress(bay: Bay, secant: Real, tangent: Real) -> Real:
    """The stress at which end compression buckles a long, perfect tube (75, 76). With both moduli E it is classical.

    Args:
        bay: The bay.
        secant: The secant modulus.
        tangent: The tangent modulus.

    Examples:
        >>> from ringshell.formulas import Bay, gerard_axial_stress
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(gerard_axial_stress(bay, secant=24e6, tangent=8e6))
        85068
    """
    nu = plastic_poisson_ratio(bay, secant)
    return np.sqrt(secant * tangent / (3 * (1 - nu**2))) * bay.thickness / bay.radius


def budiansky_test(bay: Bay, secant: Real, tangent: Real, stress_ratio: Real) -> tuple[Real, Real]:
    """cos ψ and its limit (85, 96, 101). Deformation theory is admissible where the first is the larger.

    Only past yield, and only indicative: the source takes the axial strain of the mode as zero at mid-bay.

    Args:
        bay: The bay.
        secant: The secant modulus.
        tangent: The tangent modulus.
        stress_ratio: The hoop membrane stress over the axial one; 0 is end compression.

    Examples:
        >>> from ringshell.formulas import Bay, budiansky_test
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(float(budiansky_test(bay, 24e6, 8e6, stress_ratio=1.7)[0]), 3)
        0.894
    """
    require(secant < bay.youngs_modulus, "Budiansky's test has no meaning in the elastic range")
    nu, _, A2, A12 = plastic_coefficients(bay, secant, tangent, stress_ratio)
    theta = np.arctan2(stress_ratio + 1, np.sqrt(3) * (stress_ratio - 1))
    phi, e = np.arctan2(A2 + nu * A12, np.sqrt(3) * (A2 - nu * A12)), bay.youngs_modulus
    return np.cos(theta - phi), np.sqrt(tangent * (e - secant) / (tangent * (e - secant) + secant * (e - tangent)))


def inelastic_pressure(
    bay: Bay, curve: Curve, buckling: Callable[[Real, Real, Real], Real], stresses: str = "linear"
) -> Real:
    """Where a plastic buckling formula meets the pressure that gives its moduli.

    The moduli are those of the von Mises intensity of the membrane stresses at mid-bay.

    Args:
        bay: The bay.
        curve: The stress-strain curve.
        buckling: Gives a pressure from the secant modulus, the tangent modulus and the stress ratio.
        stresses: "linear" (von Sanden and Günther), "beam-column" (Pulos and Salerno, as in DTMB 1393), or "plastic"
            (108, for ``reynolds_plastic``).

    Examples:
        >>> from ringshell.formulas import Bay, inelastic_pressure, lunchick_axisymmetric, ramberg_osgood
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> curve = ramberg_osgood(30e6, 8e4, exponent=12)
        >>> round(inelastic_pressure(bay, curve, lambda *state: lunchick_axisymmetric(bay, *state)))
        1121
    """
    choose("stresses", stresses, ("linear", "beam-column", "plastic"))
    linear = plastic_hoop_ratio(bay) if stresses == "plastic" else stress_ratios(bay, 0.0).midbay_hoop_membrane
    per_stress, star = bay.thickness / bay.radius, bay.classical_pressure
    E, elastic_limit = curve.youngs_modulus, curve.flow(0.0)[0]

    def hoop_at(gamma: Real) -> Real:
        return stress_ratios(bay, np.minimum(gamma, 1 - 1e-9)).midbay_hoop_membrane

    def loading(stress: Real) -> tuple[Real, Real]:
        """The pressure that gives this intensity, and the hoop stress over p R/h."""
        hoop = linear
        if stresses == "beam-column":
            least = stress * per_stress / star / 10
            hoop = hoop_at(first_root(lambda g: g * von_mises(0.5, hoop_at(g)) - 10 * least, least, 25 * least, 6))
        return stress * per_stress / von_mises(0.5, hoop), hoop

    def state(strain: Real) -> tuple[Real, Real, Real]:
        """Stress and moduli. Past the elastic limit ``strain`` grows by the plastic strain alone, with no root."""
        plastic = np.maximum(strain - elastic_limit / E, 0)
        flow, slope = curve.flow(plastic)
        stress = np.where(plastic > 0, flow, E * strain)
        return stress, stress / (stress / E + plastic), np.where(plastic > 0, E * slope / (E + slope), E)

    def excess(strain: Real) -> Real:
        stress, secant, tangent = state(strain)
        pressure, hoop = loading(stress)
        return pressure - buckling(secant, np.maximum(tangent, 1e-9 * secant), 2 * hoop)

    strain = first_root(excess, 1e-8, 0.5, samples=24)
    require(np.isfinite(strain), "the formula gives no buckling below a strain of 50%")
    pressure = loading(state(strain)[0])[0]
    require(stresses != "beam-column" or pressure < star, "the beam-column stresses hold only below p*")
    return pressure
