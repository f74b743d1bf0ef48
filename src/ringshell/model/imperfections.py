"""Stress-free departures from the perfect shape."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from ringshell.model import limits
from ringshell.model.quantities import Angle, Length, Number, Position, Table

SURVEYS = ("radii", "deviations", "diameters", "points")
"""The keys that can hold a measured shape."""
BY_STATION = ("radii", "deviations", "diameters", "thicknesses")
"""The keys whose rows start with an x."""
_ANYWHERE = {"shape", "segment", "from_", "to"}
_KEYS = {  # shape: (required, optional)
    "overall": ({"waves", "amplitude"}, set()),
    "interframe": ({"waves", "amplitude"}, set()),
    "bow": ({"amplitude"}, set()),
    "tilt": ({"amplitude"}, {"waves"}),
    "mode": ({"amplitude"}, {"waves"}),
    "oval": ({"amplitude"}, {"waves"}),
    "dent": ({"amplitude", "width"}, {"at", "length", "angle"}),
    "eccentric": ({"amplitude"}, {"angle"}),
    "measured": (set(), {*SURVEYS, "thicknesses"}),
    "worst": ({"tolerance"}, set()),
}
_ROWS = Field(min_length=1, max_length=limits.TABLE_ROWS)


class Imperfection(Table):
    """One shape; several add up. A positive amplitude is outward at θ = 0, or towards the end for a tilt."""

    model_config = ConfigDict(populate_by_name=True)

    shape: Literal["overall", "interframe", "bow", "tilt", "mode", "oval", "dent", "eccentric", "measured", "worst"] = (
        "worst"
    )
    waves: Annotated[int, Field(ge=0, le=limits.WAVES, strict=True)] | None = None
    amplitude: Position | None = None
    tolerance: Annotated[Number, Field(gt=0, le=0.05)] | None = None  # a fraction of the radius
    at: Position | None = None
    angle: Angle | None = None
    length: Length | None = None
    width: Length | None = None
    file: str | None = None  # the case reader turns it into the rows below
    radii: Annotated[tuple[tuple[Position, Angle, Length], ...], _ROWS] | None = None  # station, angle, radius
    deviations: Annotated[tuple[tuple[Position, Angle, Position], ...], _ROWS] | None = None
    diameters: Annotated[tuple[tuple[Position, Angle, Position], ...], _ROWS] | None = None
    points: Annotated[tuple[tuple[Position, Position, Position], ...], _ROWS] | None = None  # x, y, z
    thicknesses: Annotated[tuple[tuple[Position, Angle, Length], ...], _ROWS] | None = None
    segment: Annotated[int, Field(ge=0, le=limits.SEGMENTS, strict=True)] | None = None
    from_: Annotated[Position | None, Field(alias="from")] = None
    to: Position | None = None

    @property
    def is_confined(self) -> bool:
        return (self.segment, self.from_, self.to) != (None, None, None)

    @property
    def varies_thickness(self) -> bool:
        return self.shape == "eccentric" or self.thicknesses is not None

    @model_validator(mode="after")
    def _keys_suit_the_shape(self) -> Self:
        if self.shape == "worst" and self.tolerance is None:
            raise ValueError("give a shape with its amplitude, or a tolerance alone to search for the worst shape")
        required, optional = _KEYS[self.shape]
        given = {key for key, value in self if value is not None} - _ANYWHERE
        if missing := sorted(required - given):
            raise ValueError(f"shape = {self.shape!r} needs {' and '.join(missing)}: add it")
        if self.shape == "measured" and not given & optional:
            raise ValueError("shape = 'measured' needs file: add it")
        if extra := sorted(given - required - optional):
            value = "[...]" if isinstance(value := getattr(self, extra[0]), tuple) else repr(value)
            raise ValueError(f"{extra[0]} = {value} does not go with {self.shape!r}: remove it")
        if len(surveys := [key for key in SURVEYS if key in given]) > 1:
            raise ValueError(f"{' and '.join(surveys)} each give the whole shape: keep one")
        if self.segment is not None and (self.from_, self.to) != (None, None):
            raise ValueError(f"segment = {self.segment} and from or to both say where it lies: keep one")
        return self

    @model_validator(mode="after")
    def _dent_has_its_sizes(self) -> Self:
        if self.at is not None and self.length is None:
            raise ValueError(f"a dent at = {self.at:g} needs its length along the wall: add length")
        if self.shape == "dent" and self.at is None and (self.angle or self.length not in (None, self.width)):
            raise ValueError("a dent with no at is round, and at a pole: add at, or remove length and angle")
        return self
