"""The frames of an out-of-round hull in the overall mode, after Kendrick and Hom (DTMB 1639, 170-175).

The report does not print the coefficients of 173. They are rebuilt here from its energies, 138-142, with the functions
172 and the frames smeared: with K the stiffness and G the geometric stiffness of a unit pressure,
(K + p G) (A, B, C) = -p G w0.
"""

from typing import NamedTuple

import numpy as np

from ringshell.formulas.bay import Bay, Real, caution, require
from ringshell.formulas.out_of_round import frame_hoop_stress, kendrick_frame_stress
from ringshell.formulas.roots import first_root
from ringshell.formulas.stresses import stress_ratios

_U, _V, _W = np.eye(3)  # the amplitudes A, B and C, each as a row of coefficients
_EFFECTIVE = 0.75  # the least share of the plating that must work with a frame


class FrameResponse(NamedTuple):
    """What the pressure adds to the initial shape, at the middle of the length."""

    axial: Real  # A of 172
    hoop: Real  # B
    radial: Real  # C, in the sense of the initial amplitude
    bending_stress: Real  # 174, in the flange where the hull is flattest
    flange_stress: Real  # 174 and 175 where both compress the flange, so negative
    critical: Real  # the pressure at which the amplitudes grow without limit


class _Equations:
    """Equation 173 for one number of waves. Matrices lie along the last two axes."""

    def __init__(self, bay: Bay, length: Real, offset: Real, own_inertia: Real, waves: Real, uniform: bool) -> None:
        require(np.asarray(waves) >= 2, "general instability needs at least 2 waves")
        require(np.asarray(offset) != 0, "offset = 0 does not say on which side the frames are")
        require(np.asarray(length) > bay.spacing, "the length must hold more than one bay")
        effective = stress_ratios(bay, 0.0).effective_width / bay.spacing
        caution(effective > _EFFECTIVE, "the frames are far apart, yet all the plating is counted: the stress is low")
        self.bay, self.waves, self.outside = bay, waves, np.asarray(offset) > 0
        sizes = (bay.radius, bay.thickness, bay.spacing, bay.youngs_modulus, bay.poisson_ratio, bay.area)
        R, h, L_f, E, nu, area, n, lam, e, inertia = (
            np.asarray(size, float)[..., None]
            for size in np.broadcast_arrays(*sizes, waves, np.pi * bay.radius / length, offset, own_inertia)
        )
        # Strains and changes of curvature, times R and R².
        axial, hoop, shear = -lam * _U, n * _V - _W, lam * _V - n * _U
        along, around, twist = -(lam**2) * _W, (1 - n**2) * _W, (lam * _V + n * _U) / 2 - n * lam * _W
        C, D = E * h / (R * (1 - nu**2)), E * (h / R) ** 3 / (12 * (1 - nu**2))
        self.stiffness = _form(
            *((C, axial, axial + 2 * nu * hoop), (C, hoop, hoop), (C * (1 - nu) / 2, shear, shear)),  # 138
            *((D, along, along + 2 * nu * around), (D, around, around), (2 * D * (1 - nu), twist, twist)),  # 139
            (E * area / (R * L_f), hoop + e / R * around, hoop + e / R * around),  # 140
            (E * inertia / (R**3 * L_f), around, around),  # 141
        )
        ring = _form((1 - n**2, _W, _W))
        self.geometric = ring + _form(
            *((-(n**2), _U, _U), (-(lam**2) / 2, _V, _V), (-(lam**2) / 2, _W, _W)), (lam, 2 * _W - n * _V, _U)
        )
        # Straight generators (171) have no slope, and 4/π of them is the half sine of 172.
        self.initial = (4 / np.pi * ring if uniform else self.geometric) @ _W
        self.critical = 1 / np.linalg.eigvals(np.linalg.solve(self.stiffness, -self.geometric)).real.max(axis=-1)

    def response(self, depth: Real, amplitude: Real, pressure: Real) -> FrameResponse:
        bay, p = self.bay, np.asarray(pressure, float)[..., None, None]
        unit = np.linalg.solve(self.stiffness + p * self.geometric, -p * self.initial[..., None])[..., 0]
        A, B, C = (amplitude * each for each in np.moveaxis(unit, -1, 0))
        inward = np.where(self.outside, -1, 1) * (depth + bay.thickness / 2)
        bending = kendrick_frame_stress(bay, self.waves, C, B, inward) * np.sign(amplitude)
        direct = np.where(self.outside, *(frame_hoop_stress(bay, pressure, depth, s) for s in ("outside", "inside")))
        return FrameResponse(A, B, C, bending, direct - np.abs(bending), self.critical)


def _form(*terms: tuple[Real, Real, Real]) -> Real:
    """The symmetric matrix of a sum of weight × first × second."""
    total = sum((weight * first)[..., :, None] * second[..., None, :] for weight, first, second in terms)
    return (total + np.swapaxes(total, -1, -2)) / 2


def imperfect_frame(
    bay: Bay,
    length: Real,
    offset: Real,
    own_inertia: Real,
    depth: Real,
    waves: Real,
    amplitude: Real,
    pressure: Real,
    uniform: bool = False,
) -> FrameResponse:
    """The growth of out-of-roundness (173), and the stress that it gives in the middle frame's flange (174, 175).

    The ends are simple supports. All the plating works with the frames, and they cannot twist, so ``critical`` is above
    Kendrick's pressure and the stress can be low, most of all in slender outside frames.

    Args:
        bay: The bay.
        length: The length between simple supports.
        offset: From the mid-surface to a frame's centroid, positive outward.
        own_inertia: That of a frame alone, in its plane.
        depth: From the shell's face to the frame's far edge.
        waves: The number of waves round the hull, n.
        amplitude: The initial departure from a circle.
        pressure: The external pressure.
        uniform: Whether the amplitude is the same all along (Hom, 171), and not a half sine (Kendrick, 170).

    Examples:
        >>> from ringshell.formulas import Bay, imperfect_frame
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(imperfect_frame(bay, 400, -5, 40, 8, waves=3, amplitude=0.1, pressure=1000).flange_stress)
        -76213
    """
    equations = _Equations(bay, length, offset, own_inertia, waves, uniform)
    require(pressure < equations.critical, "the pressure must be below that of general instability")
    return equations.response(depth, amplitude, pressure)


def frame_yield_pressure(
    bay: Bay,
    length: Real,
    offset: Real,
    own_inertia: Real,
    depth: Real,
    waves: Real,
    amplitude: Real,
    yield_strength: Real,
    uniform: bool = False,
) -> Real:
    """The pressure at which the flange stress of ``imperfect_frame`` reaches yield. Minimise over ``waves``.

    If the flange is still elastic at general instability, or at p*, it is that pressure.

    Args:
        bay: The bay.
        length: The length between simple supports.
        offset: From the mid-surface to a frame's centroid, positive outward.
        own_inertia: That of a frame alone, in its plane.
        depth: From the shell's face to the frame's far edge.
        waves: The number of waves round the hull, n.
        amplitude: The initial departure from a circle.
        yield_strength: The yield strength.
        uniform: Whether the amplitude is the same all along (Hom, 171), and not a half sine (Kendrick, 170).

    Examples:
        >>> from ringshell.formulas import Bay, frame_yield_pressure
        >>> bay = Bay(100, 1, 20, 30e6, area=8, faying_width=1)
        >>> round(frame_yield_pressure(bay, 400, -5, 40, 8, waves=3, amplitude=0.5, yield_strength=8e4))
        679
    """
    equations = _Equations(bay, length, offset, own_inertia, waves, uniform)
    top = np.minimum(equations.critical, bay.classical_pressure) * (1 - 1e-9)

    def excess(pressure: Real) -> Real:
        return -equations.response(depth, amplitude, pressure).flange_stress - yield_strength

    return np.fmin(first_root(excess, 1e-6 * top, top, samples=6), top)
