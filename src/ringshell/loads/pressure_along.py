"""A pressure that varies along the axis, as on a standing column or a tank."""

import numpy as np

from ringshell.loads.interface import LoadKind
from ringshell.model.quantities import Array


class PressureAlong(LoadKind):
    def pressure(self, x: Array) -> Array:
        """Linear between the given points. Beyond them, which only a head can be, it stays at the last."""
        points = self.case.load.pressure_along
        return np.interp(x, *np.transpose(points)) if points else super().pressure(x)
