"""A case: everything that a case file holds, as plain numbers in one system of units."""

from functools import lru_cache
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ringshell.model import limits
from ringshell.model.api2u import Api2u
from ringshell.model.errors import InputError
from ringshell.model.geometry.hull import Hull, lay_out
from ringshell.model.imperfections import Imperfection
from ringshell.model.load import Load
from ringshell.model.materials.material import Material
from ringshell.model.quantities import Table, Units
from ringshell.model.sizing import Sizing
from ringshell.model.structure import Ends, RingSet, Segment, Stringers, Support

_lay_out = lru_cache(maxsize=16)(lay_out)


class Case(Table):
    """A hull and its loads. Attributes carry the names of the case file's keys."""

    format: Literal[1] = 1
    title: str = ""
    units: Units
    material: Material
    segment: Annotated[tuple[Segment, ...], Field(min_length=1, max_length=limits.SEGMENTS)]
    rings: Annotated[tuple[RingSet, ...], Field(max_length=limits.RINGS)] = ()
    stringers: Stringers | None = None
    support: Annotated[tuple[Support, ...], Field(max_length=limits.RINGS)] = ()
    ends: Ends = Ends()
    load: Load = Load()
    imperfection: Annotated[tuple[Imperfection, ...], Field(max_length=limits.IMPERFECTIONS)] = ()
    api2u: Api2u = Api2u()
    size: Sizing | None = None

    @property
    def hull(self) -> Hull:
        """The geometry, with every wall and ring in its place."""
        return _lay_out(self.material, self.segment, self.rings, self.stringers, self.support, self.ends)

    @property
    def nominal_hull(self) -> Hull:
        """The hull as drawn, for its mass and volume."""
        return self.hull

    @property
    def pressure(self) -> float:
        """The net external pressure, whether it was given as a pressure or as a depth."""
        return self.load.pressure_in(self.units)

    def need_load(self) -> None:
        if not (self.pressure or self.load.axial_force or self.load.bending_moment):
            raise InputError("the load is zero: give load.pressure, depth, axial_force or bending_moment")

    def with_load_times(self, factor: float) -> "Case":
        return self.model_copy(update={"load": self.load.scaled(self.units, factor, factor)})

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        hull = self.hull
        if self.load.kind == "lateral" and (hull.start is None or hull.end is None):
            raise ValueError('load.kind = "lateral", but a head carries the end-cap force: use "hydrostatic"')
        along, slack = self.load.pressure_along, 1e-6 * hull.length
        if along and hull.length and (along[0][0] > slack or along[-1][0] < hull.length - slack):
            raise ValueError(
                f"load.pressure_along runs from x = {along[0][0]:g} to {along[-1][0]:g}, but the hull runs from 0 to "
                f"{hull.length:g}: give the pressure at both of its ends"
            )
        return self
