"""Pressures as depths of water."""

from dataclasses import dataclass

from ringshell.model.case import Case
from ringshell.model.quantities import GRAVITY, SYSTEMS

_FOOT = 0.3048


@dataclass(frozen=True)
class DepthScale:
    """Depths are in m, or in ft for a case in inches."""

    unit: str
    per_pressure: float
    at_surface: float  # the net pressure with no water above, which is a vacuum's

    def of(self, pressure: float | None) -> float | None:
        """None for a pressure that no water gives."""
        over = (pressure or 0.0) - self.at_surface
        return over * self.per_pressure if over > 0 else None


def depth_scale(case: Case) -> DepthScale:
    """In the case's water, which is sea water unless it says otherwise."""
    system = SYSTEMS[case.units]
    metres = system["stress"].si / (case.load.water_density_si(case.units) * GRAVITY)
    unit, size = ("ft", _FOOT) if system["length"].name == "in" else ("m", 1.0)
    return DepthScale(unit, metres / size, max(-case.load.inside_pressure_in(case.units), 0.0))
