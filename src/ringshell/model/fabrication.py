"""How the hull was made, where that leaves stress in it."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from ringshell.model.errors import InputError
from ringshell.model.geometry.hull import Hull
from ringshell.model.quantities import Length, Number, Table


class Fabrication(Table):
    """By default the hull is free of stress, as one that is machined or stress-relieved."""

    cold_rolled_plate: bool = False  # of the cylinders and cones
    cold_rolled_frames: bool = False
    weld_shrinkage: Annotated[Number, Field(gt=0, le=0.02)] | None = None  # a hoop strain, in the wall at each ring
    weld_width: Length | None = None  # of the wall that shrinks

    @property
    def leaves_stress(self) -> bool:
        return self.cold_rolled_plate or self.cold_rolled_frames or self.weld_shrinkage is not None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.weld_shrinkage is None) != (self.weld_width is None):
            raise ValueError("weld_shrinkage and weld_width describe a weld together: give both")
        return self

    def check(self, hull: Hull) -> None:
        """Each key needs the parts that it speaks of, in a metal."""
        plates = [wall.material for wall in hull.every_wall if not wall.is_head]
        needs: dict[str, tuple[str, Sequence[object]]] = {
            "cold_rolled_plate": ("a cylinder or cone", plates),
            "cold_rolled_frames": ("rings", [ring.section.material for ring in hull.rings]),
            "weld_shrinkage": ("rings, on a wall", plates if hull.rings else []),
        }
        for key, (parts, materials) in needs.items():
            if getattr(self, key) and not (
                materials and all(getattr(one, "yield_strength", None) for one in materials)
            ):
                raise InputError(f"fabrication.{key} needs {parts} of one metal with a yield_strength: remove it")
        if self.weld_width and self.weld_width < (t := max(ring.shell_thickness for ring in hull.rings)):
            raise InputError(f"fabrication.weld_width = {self.weld_width:g} is under the wall's {t:g}: widen it")
