"""Kempner and Salerno's yield pressure, with hinges at the frames. DTMB 1639 gives it in words only, after 38."""

import numpy as np

from ringshell.formulas.bay import Bay, Real, require
from ringshell.formulas.roots import first_root
from ringshell.formulas.stresses import pulos_salerno
from ringshell.model.materials.mises import von_mises


def _worse_face(bay: Bay, pressure: Real, hoop: Real, bending: Real) -> Real:
    axial = -pressure * bay.radius / (2 * bay.thickness)
    return np.maximum(*(von_mises(axial + b, hoop + bay.poisson_ratio * b) for b in (bending, -bending)))


def _hinged_midbay(bay: Bay, pressure: Real, frame_bending: Real) -> tuple[Real, Real]:
    """The hoop membrane and outer bending stress at mid-bay, from equation 1 with a given bending stress at the frames.

    From mid-bay, w = free + Re(c cosh(root x)). The moment at a frame and the frame's equilibrium give c.
    """
    R, h, L, E, nu = bay.symbols
    gamma, load = pressure / bay.classical_pressure, pressure * (1 - nu / 2)
    root = bay.theta / L * (np.sqrt(1 - gamma) + 1j * np.sqrt(1 + gamma))
    free, per_curvature = -load * R**2 / (E * h), -E * h / (2 * (1 - nu**2))
    spring, decay = E * (bay.effective_area + bay.faying_width * h) / R**2, np.exp(-root * L / 2)
    # With d = c cosh(root L/2), the conditions are Re(d moment) = curvature and Re(d force) = unbalanced.
    moment, curvature = root**2, frame_bending / per_curvature
    force = spring - (2 * bay.rigidity * root**3 + pressure * R * root) * (1 - decay**2) / (1 + decay**2)
    unbalanced = -load * bay.faying_width - spring * free
    d = 1j * (unbalanced * np.conj(moment) - curvature * np.conj(force)) / (moment * np.conj(force)).imag
    c = d * 2 * decay / (1 + decay**2)
    return E * (free + c.real) / R - nu * pressure * R / (2 * h), per_curvature * (c * root**2).real


def kempner_salerno(bay: Bay, yield_strength: Real) -> Real:
    """The pressure at which a face yields at mid-bay, if the shell is hinged to the frames once it yields there.

    The moment at the frames keeps its value at first yield. The criterion is von Mises's. For pressures below p*.

    Args:
        bay: The bay.
        yield_strength: The yield strength.

    Examples:
        >>> from ringshell.formulas import Bay, kempner_salerno
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(kempner_salerno(bay, yield_strength=8e4))
        956
    """
    top = bay.classical_pressure * (1 - 1e-9)

    def at_frame(pressure: Real) -> Real:
        elastic = pulos_salerno(bay, pressure)
        return _worse_face(bay, pressure, elastic.frame_hoop_membrane, elastic.frame_bending) - yield_strength

    hinges = np.fmin(first_root(at_frame, 1e-9 * top, top, samples=8), top)

    def at_midbay(pressure: Real) -> Real:
        bending = pulos_salerno(bay, np.minimum(pressure, hinges)).frame_bending
        return _worse_face(bay, pressure, *_hinged_midbay(bay, pressure, bending)) - yield_strength

    found = first_root(at_midbay, hinges / 4, top)
    require(np.isfinite(found), "the bay buckles axisymmetrically before it yields")
    return found
