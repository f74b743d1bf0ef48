"""An axial force and a bending moment at the ends of the cylinders and cones."""

from ringshell.loads.interface import LoadKind
from ringshell.model.errors import InputError


class EndForces(LoadKind):
    def axial_force(self, side: int) -> float:
        """The moment counts as the force that gives its extreme stress at the narrowest place, 2 M / R."""
        load, barrel = self.case.load, [wall for wall in self.case.hull.walls if not wall.is_head]
        if not barrel and (load.axial_force or load.bending_moment):
            key = "axial_force" if load.axial_force else "bending_moment"
            raise InputError(f"load.{key} = {getattr(load, key):g} needs a cylinder or cone to act on: remove it")
        if not load.bending_moment:
            return load.axial_force
        radius = min(float(wall.curve.at([0.0, 1.0]).r.min()) for wall in barrel)
        return load.axial_force + side * 2 * abs(load.bending_moment) / radius
