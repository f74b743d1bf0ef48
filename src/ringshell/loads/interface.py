"""What every method asks of a load. ``ringshell.loads.kinds`` lists the loads."""

import numpy as np

from ringshell.model.case import Case
from ringshell.model.quantities import Array


class LoadKind:
    """One kind of load. It overrides what it exerts, which is nothing where the case leaves out its keys."""

    def __init__(self, case: Case) -> None:
        self.case = case

    def pressure(self, x: Array) -> Array:
        """The net external pressure on the wall at each x. It follows the wall as that moves."""
        return np.zeros(np.shape(x))

    def kinks(self) -> list[float]:
        """The x at which the pressure steps or turns sharply."""
        return []

    def turns(self) -> list[float]:
        """Every x at which the pressure may have a sharp extreme, however slight."""
        return self.kinks()

    def axial_force(self, side: int) -> float:
        """The compression between the ends of the cylinders and cones, on one ``side`` of the hull, 1 or -1."""
        return 0.0
