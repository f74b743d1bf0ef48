"""Wenk and Kennard's tilted ring (DTMB 1073): axisymmetric, with the web clamped at the shell."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from ringshell.formulas.bay import Real, caution, require
from ringshell.formulas.roots import first_root


@dataclass(frozen=True)
class TiltedRing:
    """A T ring; flat with no flange; H with a ``faying_area``.

    Args:
        web_height: The web's height.
        web_thickness: The web's thickness.
        flange_radius: That of the flange, or of a flat bar's free edge.
        shell_area: The faying width times the wall's thickness.
        youngs_modulus: Young's modulus.
        poisson_ratio: Poisson's ratio.
        flange_width: The flange's whole width.
        flange_thickness: The flange's thickness.
        faying_area: That of the flange against the shell.
        web_area: By default its height times its thickness.
        side: "inside" or "outside".

    Examples:
        >>> from ringshell.formulas import TiltedRing
        >>> round(float(TiltedRing(5.6, 0.375, 90, 0.3, 30e6, flange_width=6, flange_thickness=0.375).area), 3)
        4.65
    """

    web_height: Real
    web_thickness: Real
    flange_radius: Real
    shell_area: Real
    youngs_modulus: Real
    poisson_ratio: Real = 0.3
    flange_width: Real = 0.0
    flange_thickness: Real = 0.0
    faying_area: Real = 0.0
    web_area: Real = None  # by default height times thickness
    side: str = "inside"

    def __post_init__(self) -> None:
        require(self.side in ("inside", "outside"), f"side = {self.side!r} is not known: use inside or outside")
        if self.web_area is None:
            object.__setattr__(self, "web_area", self.web_height * self.web_thickness)

    @property
    def area(self) -> Real:
        return self.web_area + self.flange_width * self.flange_thickness + self.faying_area + self.shell_area

    @property
    def shares(self) -> tuple[Real, Real]:
        """δ and β (29, 30): the web carries F (δ - β z/d)."""
        return (self.web_area + self.flange_width * self.flange_thickness) / self.area, self.web_area / self.area

    @property
    def rigidity(self) -> Real:
        return self.youngs_modulus * self.web_thickness**3 / (12 * (1 - self.poisson_ratio**2))

    @property
    def flange_stiffness(self) -> Real:
        """The moment that turns the flange through a radian (18)."""
        return self.youngs_modulus * self.flange_thickness * self.flange_width**3 / (12 * self.flange_radius**2)


class TiltMoments(NamedTuple):
    """Per unit of circumference."""

    root: Real
    flange: Real


def wenk_kennard(ring: TiltedRing, force: Real, tilt: Real, approximation: str = "second") -> TiltMoments:
    """Moments from a ``tilt`` in radians, under an inward ``force`` per unit of circumference.

    "first" (23, 24) and "simplified" (23a, 24a) need 6 d² F/(E t³) well below 1. "second" (44-47) holds up to
    buckling, but averages the web's force: it is about 3% low at the root and 10% high at the flange.

    Args:
        ring: The ring.
        force: The inward force on the ring, per unit of circumference.
        tilt: The web's initial tilt, in radians.
        approximation: "first", "simplified" or "second".

    Examples:
        >>> from ringshell.formulas import TiltedRing, wenk_kennard
        >>> ring = TiltedRing(5.6, 0.375, 90, 0.3, 30e6, flange_width=6, flange_thickness=0.375)
        >>> round(wenk_kennard(ring, force=3000, tilt=0.05).root)
        495
    """
    require(approximation in ("first", "simplified", "second"), "approximation must be first, simplified or second")
    d, D, k, (delta, beta) = ring.web_height, ring.rigidity, ring.flange_stiffness, ring.shares
    sign = 1 if ring.side == "inside" else -1
    if approximation == "second":
        require(force > 0, "the force must be positive")
        require(sign < 0 or force < wenk_kennard_buckling(ring), "the force is above the ring's buckling load")
        m = np.sqrt(force * (delta - beta / 2) / D)
        cos, sin = (np.cos(m * d), np.sin(m * d)) if sign > 0 else (np.cosh(m * d), np.sinh(m * d))
        scale = tilt * D * m / (k * sin + m * D * cos)
        return TiltMoments(scale * (k * (1 - cos) + sign * m * D * sin), -scale * k * (1 - cos))
    caution(force * d**2 < 2 * D, "6 d² F/(E t³) is not small, so the web's own deflection matters")
    load = sign * tilt * d * force / 2
    if approximation == "simplified":
        D, load = D * (1 - ring.poisson_ratio**2), load * np.where(np.asarray(ring.faying_area) > 0, delta, 1.0)
        delta, beta = 1.0, 0.0
    root = load * (2 * (delta - beta / 2) * D + (delta - beta / 3) * d * k) / (D + d * k)
    return TiltMoments(root, -load * (delta - 2 * beta / 3) * d * k / (D + d * k))


def wenk_kennard_buckling(ring: TiltedRing) -> Real:
    """The force at which an inside ring buckles axisymmetrically (48, 49). Lobed tripping is usually lower.

    Args:
        ring: The ring.

    Examples:
        >>> from ringshell.formulas import TiltedRing, wenk_kennard_buckling
        >>> ring = TiltedRing(5.6, 0.375, 90, 0.3, 30e6, flange_width=6, flange_thickness=0.375)
        >>> round(wenk_kennard_buckling(ring))
        26496
    """
    require(ring.side == "inside", "an outside ring cannot buckle axisymmetrically")
    d, D, k, (delta, beta) = ring.web_height, ring.rigidity, ring.flange_stiffness, ring.shares
    md = first_root(lambda x: k * d * np.sin(x) + D * x * np.cos(x), 1.5, 3.2, samples=1)
    return D * (md / d) ** 2 / (delta - beta / 2)


def ring_local_buckling(ring: TiltedRing, radius: Real) -> tuple[Real, Real]:
    """The forces at which hoop thrust (33) buckles the web, and half the flange, as long flat plates.

    The source clamps both edges of the web and one of the half flange, so each is an upper bound. A flat bar's web
    has one edge free, and its second force is infinite.

    Args:
        ring: The ring.
        radius: That of the shell's mid-surface.

    Examples:
        >>> from ringshell.formulas import TiltedRing, ring_local_buckling
        >>> ring = TiltedRing(5.6, 0.375, 90, 0.3, 30e6, flange_width=6, flange_thickness=0.375)
        >>> round(ring_local_buckling(ring, radius=96)[0])
        41055
    """
    nu, flanged = ring.poisson_ratio, np.asarray(ring.flange_width * ring.flange_thickness) > 0
    clamped, outstand = (np.vectorize(_plate_coefficient)(nu, free) for free in (False, True))
    per_k = np.pi**2 * ring.youngs_modulus / (12 * (1 - nu**2)) * ring.area / radius
    web = np.where(flanged, clamped, outstand) * (ring.web_thickness / ring.web_height) ** 2
    flange = np.where(
        flanged, outstand * (2 * ring.flange_thickness / np.where(flanged, ring.flange_width, 1)) ** 2, np.inf
    )
    return per_k * web, per_k * flange


@cache
def _plate_coefficient(nu: float, free: bool) -> float:
    """k of a long plate in compression, with one long edge clamped and the other ``free`` or clamped, by Ritz."""
    y, weights = np.polynomial.legendre.leggauss(12)
    edges = Polynomial.fromroots([0, 0] if free else [0, 0, 1, 1])
    shapes = [edges * Polynomial.basis(power) for power in range(5)]
    w, slope, curvature = (np.sqrt(weights) * [s.deriv(order)((y + 1) / 2) for s in shapes] for order in range(3))
    a = (np.pi / np.geomspace(0.5, 2.5, 200)[:, None, None]) ** 2  # squared wave numbers along a plate of unit width
    coupling = 2 * (1 - nu) * slope @ slope.T - nu * (w @ curvature.T + curvature @ w.T)
    bending = a * (w @ w.T) + coupling + curvature @ curvature.T / a
    return float(np.linalg.eigvals(np.linalg.solve(w @ w.T, bending)).real.min() / np.pi**2)


def twisted_ring(
    moment: Real, radius: Real, lateral_inertia: Real, youngs_modulus: Real, distance: Real
) -> tuple[Real, Real]:
    """The rotation of a free ring under a uniform twisting moment, and a fibre's hoop stress (1a, 1b).

    Args:
        moment: The twisting moment, per unit of circumference.
        radius: That of the ring's centroid.
        lateral_inertia: That of a frame about its radial axis.
        youngs_modulus: Young's modulus.
        distance: Of the fibre from the section's radial axis.

    Examples:
        >>> from ringshell.formulas import twisted_ring
        >>> round(twisted_ring(60, 90, 6.75, 30e6, distance=3)[1])
        2400
    """
    return moment * radius**2 / (youngs_modulus * lateral_inertia), moment * radius * distance / lateral_inertia


def tilt_stresses(
    ring: TiltedRing, force: Real, moments: TiltMoments, radius: Real, in_plane_bending: Real = 0.0
) -> tuple[Real, Real]:
    """To set against yield: the flange's corner stress (31), and von Mises on the web's worse face (35).

    Args:
        ring: The ring.
        force: The inward force on the ring, per unit of circumference.
        moments: Those of ``wenk_kennard``.
        radius: That of the shell's mid-surface.
        in_plane_bending: The flange's stress from out-of-roundness.

    Examples:
        >>> from ringshell.formulas import TiltedRing, tilt_stresses, wenk_kennard
        >>> ring = TiltedRing(5.6, 0.375, 90, 0.3, 30e6, flange_width=6, flange_thickness=0.375)
        >>> round(tilt_stresses(ring, 3000, wenk_kennard(ring, 3000, 0.05), radius=96)[1])
        69774
    """
    hoop = radius * force / ring.area
    modulus = np.maximum(ring.flange_thickness * ring.flange_width**2 / 6, 1e-300)
    flange = hoop + in_plane_bending + ring.flange_radius * np.abs(moments.flange) / modulus
    bending = 6 * np.maximum(np.abs(moments.root), np.abs(moments.flange)) / ring.web_thickness**2
    direct = force * ring.shares[0] / ring.web_thickness * (-1 if ring.side == "inside" else 1)
    return flange, np.sqrt(np.maximum(*(s**2 + hoop**2 + hoop * s for s in (direct + bending, direct - bending))))
