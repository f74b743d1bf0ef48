"""The typical bay that the closed forms share, and their range checks."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from ringshell.model.errors import InputError

Real = Any
"""A number or an array. Arguments broadcast against each other."""


class RangeWarning(UserWarning):
    """A formula was used where its source does not vouch for it."""


def require(holds: Real, message: str) -> None:
    """An array must be true throughout; anything else, such as a list, must be true as Python sees it."""
    if not (holds.all() if isinstance(holds, np.ndarray) else holds):
        raise InputError(message)


def caution(holds: Real, message: str) -> None:
    if not np.all(holds):
        warnings.warn(message, RangeWarning, stacklevel=3)


@dataclass(frozen=True)
class Bay:
    """One of many equal bays of a cylinder under hydrostatic pressure, in any consistent units.

    Args:
        radius: That of the shell's mid-surface.
        thickness: That of the shell.
        spacing: From the centre of one frame to the next.
        youngs_modulus: Young's modulus.
        poisson_ratio: Poisson's ratio.
        area: That of a frame's section.
        faying_width: The width over which a frame meets the shell.
        effective_area: The frame's area referred to the mid-surface (9). By default ``area``.

    Examples:
        >>> from ringshell.formulas import Bay
        >>> round(Bay(radius=100, thickness=1, spacing=20, youngs_modulus=30e6).classical_pressure)
        3631
    """

    radius: Real
    thickness: Real
    spacing: Real
    youngs_modulus: Real
    poisson_ratio: Real = 0.3
    area: Real = 0.0
    faying_width: Real = 0.0
    effective_area: Real = None

    def __post_init__(self) -> None:
        if self.effective_area is None:
            object.__setattr__(self, "effective_area", self.area)
        for name, value in vars(self).items():
            object.__setattr__(self, name, np.asarray(value, float)[()])
        sizes = (self.radius > 0) & (self.thickness > 0) & (self.span > 0) & (self.youngs_modulus > 0)
        require(sizes & (self.area >= 0), "a bay needs a positive radius, thickness, modulus and clear span")

    @property
    def span(self) -> Real:
        """The clear span between frames."""
        return self.spacing - self.faying_width

    @property
    def symbols(self) -> tuple[Real, Real, Real, Real, Real]:
        """R, h, L, E and ν."""
        return self.radius, self.thickness, self.span, self.youngs_modulus, self.poisson_ratio

    @property
    def rigidity(self) -> Real:
        return self.youngs_modulus * self.thickness**3 / (12 * (1 - self.poisson_ratio**2))

    @property
    def theta(self) -> Real:
        """DTMB 1639, 4."""
        return (3 * (1 - self.poisson_ratio**2)) ** 0.25 * self.span / np.sqrt(self.radius * self.thickness)

    @property
    def classical_pressure(self) -> Real:
        """p*, at which the end-cap force buckles a long plain tube axisymmetrically (5)."""
        R, h, _, E, nu = self.symbols
        return 2 * E * (h / R) ** 2 / np.sqrt(3 * (1 - nu**2))
