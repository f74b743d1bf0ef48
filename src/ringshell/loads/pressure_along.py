"""A pressure that varies along the axis, as on a standing column or a tank."""

from functools import cached_property

import numpy as np

from ringshell.loads.interface import LoadKind
from ringshell.model.quantities import Array

_STRAIGHT = 0.005  # of the largest pressure: a profile that keeps this close to a straight line has no kink


class PressureAlong(LoadKind):
    @cached_property
    def _points(self) -> Array:
        """Rows of x and of pressure."""
        return np.transpose(self.case.load.pressure_along or [(0.0, 0.0)])

    def pressure(self, x: Array) -> Array:
        """Linear between the given points. Beyond them, which only a head can be, it stays at the last."""
        return np.interp(x, *self._points)

    def turns(self) -> list[float]:
        return [x for x, _ in self.case.load.pressure_along or ()]

    def kinks(self) -> list[float]:
        """Each stretch is split at its point farthest from the chord, until all are straight (Douglas and Peucker)."""
        x, pressure = self._points
        if not pressure.any():
            return []
        found, stretches, slack = [0, len(x) - 1], [(0, len(x) - 1)], _STRAIGHT * np.abs(pressure).max()
        while stretches:
            first, last = stretches.pop()
            chord = np.interp(x[first:last], x[[first, last]], pressure[[first, last]])
            off = np.abs(pressure[first:last] - chord)
            if off.max() > slack:
                found.append(farthest := first + int(off.argmax()))
                stretches += [(first, farthest), (farthest, last)]
        return x[sorted(found)].tolist()
