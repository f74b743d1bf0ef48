"""Harmonics round the hull, and the grid of angles on which their products are integrated."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringshell.model.quantities import Array


class Wave(NamedTuple):
    """A harmonic whose radial motion varies as cos nθ, or as sin nθ when ``turned``."""

    n: int
    turned: bool = False

    @property
    def signed(self) -> int:
        """As shapes name it."""
        return -self.n if self.turned else self.n


class Circle:
    """The shortest arc that symmetry allows, with enough angles to average a product of three harmonics exactly."""

    def __init__(self, waves: Sequence[Wave]) -> None:
        self.waves, self.ns = tuple(waves), [wave.n for wave in waves]
        period, halves = math.gcd(*self.ns) or 1, 2 if any(wave.turned for wave in waves) else 1
        intervals = halves * (3 * max(self.ns) // period // 2 + 1)
        self.angles = np.linspace(0, halves * np.pi / period, intervals + 1) if any(self.ns) else np.zeros(1)
        self._repeats, self._mirrored = period, halves == 1
        share = np.ones(len(self.angles))
        share[[0, -1]] = 0.5
        self.share = share / share.sum()

    def all_round(self) -> NDArray[np.intp]:
        """For equal steps round the whole circle from θ = 0, the angle of the arc that stands for each."""
        arc = np.arange(len(self.angles))
        if len(arc) == 1:
            return arc
        return np.tile(np.concatenate([arc, arc[-2:0:-1]]) if self._mirrored else arc[:-1], self._repeats)

    def derivatives(self) -> tuple[Array, Array]:
        """From a term's values at the angles to its rate with θ there: for a cosine term, and for a sine term."""
        cos, sin = self.values(np.array([False, True]))
        rates = 2 * np.array(self.ns)
        return -(sin * rates) @ cos.T * self.share, (cos * rates) @ sin.T * self.share

    def values(self, is_sine: NDArray[np.bool_]) -> Array:
        """How each term varies, (terms, angles, harmonics). A sine term is one that goes as the hoop motion."""
        phase = np.array([wave.n * self.angles - wave.turned * np.pi / 2 for wave in self.waves]).T
        return np.where(is_sine[:, None, None], np.sin(phase), np.cos(phase))
