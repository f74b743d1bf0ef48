"""What a plate's thickness decides: its specified strength, and what is left of it after corrosion and tolerance."""

from dataclasses import dataclass
from typing import Annotated, TypeVar

from pydantic import Field

from ringshell.model.errors import InputError
from ringshell.model.materials.material import Material
from ringshell.model.quantities import Measures, Number
from ringshell.model.structure import RingSet, Segment, Stringers

Allowance = Annotated[Number, Field(ge=0), Measures("length")]
Plated = TypeVar("Plated", bound=Segment | RingSet | Stringers)

_THICKNESSES = ("thickness", "end_thickness", "web_thickness", "flange_thickness", "faying_thickness")
_OF_MID_SURFACE = ("radius", "end_radius", "height", "crown_radius", "knuckle_radius")
_OF_BORE = ("inner_diameter", "end_inner_diameter")


def thicknesses(part: Segment | RingSet | Stringers) -> dict[str, float]:
    """Empty for rings that are given by their properties."""
    return _given(part, _THICKNESSES)


def _given(part: Segment | RingSet | Stringers, keys: tuple[str, ...]) -> dict[str, float]:
    return {key: value for key in keys if (value := getattr(part, key, None)) is not None}


def graded(part: Plated, default: Material) -> Plated:
    """With the yield strength of the weakest of its plates, as drawn."""
    material = part.material or default
    if not material.yield_by_thickness:
        return part
    return _changed(part, {"material": material.in_thickness(*thicknesses(part).values())})


def _changed(part: Plated, changes: dict[str, float] | dict[str, Material]) -> Plated:
    return part.model_copy(update=changes)  # type: ignore[return-value]


@dataclass(frozen=True)
class Loss:
    """The metal that is not counted on. The tolerance is a ``fraction`` of each thickness, or a ``length``."""

    fraction: float = 0.0
    length: float = 0.0
    of_walls: float = 0.0  # corrosion
    of_stiffeners: float = 0.0

    def __bool__(self) -> bool:
        return any((self.fraction, self.length, self.of_walls, self.of_stiffeners))

    def of_segment(self, segment: Segment, key: str) -> Segment:
        """Lengths come off the inside, which leaves the larger radius and so the weaker wall.

        A fraction differs from wall to wall, so it keeps the surface that was given: flush joints then stay flush.
        """
        if not self:
            return segment
        depth = self.length + self.of_walls
        middle = {name: size + depth / 2 for name, size in _given(segment, _OF_MID_SURFACE).items()}
        bore = {name: size + 2 * depth for name, size in _given(segment, _OF_BORE).items()}
        return _changed(segment, self._left(segment, key, self.of_walls) | middle | bore)

    def of_stiffener(self, part: Plated, key: str) -> Plated:
        return _changed(part, self._left(part, key, self.of_stiffeners)) if self else part

    def _left(self, part: Segment | RingSet | Stringers, key: str, corrosion: float) -> dict[str, float]:
        drawn = thicknesses(part)
        left = {name: t * (1 - self.fraction) - self.length - corrosion for name, t in drawn.items()}
        for name, t in left.items():
            if t <= 1e-6 * drawn[name]:
                raise InputError(f"nothing is left of {key}.{name} = {drawn[name]:g}: thicken it, or check their units")
        return left
