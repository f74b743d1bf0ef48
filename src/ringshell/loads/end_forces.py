"""An axial force and a bending moment at the ends of the cylinders and cones."""

import numpy as np

from ringshell.loads.interface import LoadKind
from ringshell.model.errors import InputError
from ringshell.model.geometry.hull import SAME_PLACE


class EndForces(LoadKind):
    def axial_force(self, side: int) -> float:
        """The moment counts as the force that gives its extreme stress at the narrowest place, 2 M / R."""
        load, hull = self.case.load, self.case.hull
        if (load.axial_force or load.bending_moment) and not self._has_ends():
            key = "axial_force" if load.axial_force else "bending_moment"
            ends = ", or the two ends of a curved segment that does not close" * bool(hull.poles)
            raise InputError(f"load.{key} = {getattr(load, key):g} needs a cylinder or cone to act on{ends}: remove it")
        if not load.bending_moment:
            return load.axial_force
        return load.axial_force + side * 2 * abs(load.bending_moment) / hull.narrowest

    def _has_ends(self) -> bool:
        """A nose that closes at the axis counts as a head, if it is widest where it meets the next segment."""
        hull = self.case.hull
        joints = np.ravel([wall.curve.at([0.0, 1.0]).x for wall in hull.walls])
        start, end = hull.bearings
        return start < end and all(np.abs(joints - x).min() <= SAME_PLACE * hull.length for x in (start, end))
