"""A deformed hull, as lines of its section and their motion in each harmonic."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ringshell.model.quantities import Array


@dataclass(frozen=True)
class Strip:
    """A line of the section, sampled, and how it moves.

    ``motion[n]`` has a row a point: the amplitudes of axial (cos nθ), radial (cos nθ) and hoop (sin nθ) displacement.
    Under -n is the same harmonic turned by a quarter of a wave.
    """

    part: str  # "wall", "web" or "flange"
    x: Array
    r: Array
    thickness: Array
    motion: Mapping[int, Array]


Shape = tuple[Strip, ...]


def phase_of(n: int, angles: Array) -> Array:
    """What stands for nθ in the motion of harmonic n, which may be negative."""
    return abs(n) * angles - (n < 0) * np.pi / 2
