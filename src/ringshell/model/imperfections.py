"""Stress-free departures from the perfect shape."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from ringshell.model import limits
from ringshell.model.quantities import Angle, Length, Number, Position, Table

_KEYS = {  # shape: (required, optional)
    "overall": ({"waves", "amplitude"}, set()),
    "interframe": ({"waves", "amplitude"}, set()),
    "bow": ({"amplitude"}, set()),
    "tilt": ({"amplitude"}, {"waves"}),
    "mode": ({"amplitude"}, {"waves"}),
    "measured": ({"radii"}, set()),
    "worst": ({"tolerance"}, set()),
}


class Imperfection(Table):
    """One shape; several add up. A positive amplitude is outward at θ = 0, or towards the end for a tilt."""

    model_config = ConfigDict(populate_by_name=True)

    shape: Literal["overall", "interframe", "bow", "tilt", "mode", "measured", "worst"] = "worst"
    waves: Annotated[int, Field(ge=0, le=limits.WAVES, strict=True)] | None = None
    amplitude: Position | None = None
    tolerance: Annotated[Number, Field(gt=0, le=0.05)] | None = None  # a fraction of the radius
    file: str | None = None  # the case reader turns it into radii
    radii: tuple[tuple[Position, Angle, Length], ...] | None = None  # station, angle, radius
    segment: Annotated[int, Field(ge=0, le=limits.SEGMENTS, strict=True)] | None = None
    from_: Annotated[Position | None, Field(alias="from")] = None
    to: Position | None = None

    @property
    def is_confined(self) -> bool:
        return (self.segment, self.from_, self.to) != (None, None, None)

    @model_validator(mode="after")
    def _keys_suit_the_shape(self) -> Self:
        if self.shape == "worst" and self.tolerance is None:
            raise ValueError("give a shape with its amplitude, or a tolerance alone to search for the worst shape")
        required, optional = _KEYS[self.shape]
        given = {key for key in ("waves", "amplitude", "tolerance", "file", "radii") if getattr(self, key) is not None}
        if missing := sorted(required - given):
            raise ValueError(f"shape = {self.shape!r} needs {' and '.join(missing).replace('radii', 'file')}: add it")
        if extra := sorted(given - required - optional):
            raise ValueError(f"{extra[0]} = {getattr(self, extra[0])!r} does not go with {self.shape!r}: remove it")
        if self.segment is not None and (self.from_, self.to) != (None, None):
            raise ValueError(f"segment = {self.segment} and from or to both say where it lies: keep one")
        return self
