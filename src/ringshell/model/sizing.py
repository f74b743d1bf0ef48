"""What ``size`` may change, and what the hull must then hold."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ringshell.model.quantities import Length, Number, Table

Constraint = Literal["buckling", "yield", "collapse", "api2u", "rating"]
_KEY = re.compile(
    r"segment\[\d+\]\.(end_)?thickness|rings\[\d+\]\.(spacing|second_wall)"
    r"|(rings\[\d+\]|stringers)\.(web_height|web_thickness|flange_width|flange_thickness)"
)


class Free(Table):
    """A dimension to choose: between two bounds, or from a list of stock sizes. Several ``keys`` take one value."""

    key: str | None = None
    keys: Annotated[tuple[str, ...], Field(min_length=1, max_length=1000)] | None = None
    min: Length | None = None
    max: Length | None = None
    stock: Annotated[tuple[Length, ...], Field(min_length=1, max_length=1000)] | None = None

    @property
    def driven(self) -> tuple[str, ...]:
        return self.keys or (self.key or "",)

    @model_validator(mode="before")
    @classmethod
    def _key_may_be_a_list(cls, table: Any) -> Any:
        if isinstance(table, dict) and isinstance(table.get("key"), list | tuple) and "keys" not in table:
            return table | {"key": None, "keys": table["key"]}
        return table

    @model_validator(mode="after")
    def _bounds_or_stock(self) -> Self:
        if (self.key is None) == (self.keys is None):
            raise ValueError("give either key, or keys for several that take one value")
        for key in self.driven:
            if not _KEY.fullmatch(key):
                raise ValueError(
                    f"key = {key!r} cannot be sized: name a thickness, spacing, or size of a web or flange, "
                    'such as "segment[0].thickness" or "rings[0].web_height"'
                )
        if len({key.endswith(".spacing") for key in self.driven}) > 1:
            raise ValueError(f"keys = {list(self.driven)} ties a spacing to a size: free them apart")
        if [self.min is None, self.max is None] != [self.stock is not None] * 2:
            raise ValueError(f"key = {self.driven[0]!r} needs either min and max, or stock: give one or the other")
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise ValueError(f"min = {self.min:g} is not below max = {self.max:g}: correct the bounds")
        return self


class Sizing(Table):
    """The safety factor is on buckling, yield and collapse. API 2U brings its own, and a rating has a least one."""

    safety_factor: Annotated[Number, Field(ge=1)] | None = None
    constraints: Annotated[tuple[Constraint, ...], Field(min_length=1)] = ("buckling", "yield")
    free: Annotated[tuple[Free, ...], Field(min_length=1, max_length=20)]

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        keys = [key for free in self.free for key in free.driven]
        if twice := [key for key in keys if keys.count(key) > 1]:
            raise ValueError(f"key = {twice[0]!r} is freed twice: keep one")
        if self.safety_factor is None and set(self.constraints) - {"rating", "api2u"}:
            raise ValueError("safety_factor is missing: add it")
        return self
