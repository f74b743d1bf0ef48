"""An isotropic material."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from ringshell.model import limits
from ringshell.model.quantities import Density, Number, Pressure, Strength, Table


class Material(Table):
    """With a yield strength alone it is elastic, perfectly plastic. One more key gives it a curve."""

    name: str | None = None
    youngs_modulus: Strength
    poisson_ratio: Annotated[Number, Field(ge=0, lt=0.5)]
    yield_strength: Strength | None = None
    tensile_strength: Strength | None = None
    compressive_strength: Strength | None = None
    safety_factor: Annotated[Number, Field(ge=1)] | None = None  # the least with which it may be rated
    creeps: bool = False  # a plastic: it is rated at its first yield or fracture, and with a warning
    density: Density | None = None
    tangent_modulus: Annotated[Pressure, Field(ge=0)] | None = None
    ramberg_osgood_exponent: Annotated[Number, Field(ge=2, le=200)] | None = None
    curve: Annotated[tuple[tuple[Number, Pressure], ...], Field(min_length=2, max_length=limits.TABLE_ROWS)] | None = (
        None
    )

    @property
    def brittle(self) -> bool:
        return self.yield_strength is None and None not in (self.tensile_strength, self.compressive_strength)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        e, strength = self.youngs_modulus, self.yield_strength
        laws = [k for k in ("tangent_modulus", "ramberg_osgood_exponent", "curve") if getattr(self, k) is not None]
        if len(laws) > 1:
            raise ValueError(f"{' and '.join(laws)} each describe the curve: keep one")
        if laws and strength is None and self.curve is None:
            raise ValueError(f"{laws[0]} = {getattr(self, laws[0]):g} also needs yield_strength: add it")
        if strength is not None and not 5e-5 < strength / e < 0.1:
            raise ValueError(
                f"yield_strength = {strength:g} is {strength / e:.2g} of youngs_modulus = {e:g}, which no hull "
                "material shows: check that both are in the case's units, or write each with its own"
            )
        if self.tangent_modulus is not None and self.tangent_modulus >= e:
            raise ValueError(f"tangent_modulus = {self.tangent_modulus:g} is not below youngs_modulus: lower it")
        if self.curve is not None:
            _check_curve(self.curve, e)
        return self


def _check_curve(curve: tuple[tuple[float, float], ...], e: float) -> None:
    top = max(stress for _, stress in curve)
    if top <= 0 or any(b[0] < a[0] - 0.01 * top / e for a, b in pairwise(curve)):
        raise ValueError("curve must list [strain, stress] with positive stresses and rising strains: reorder it")
    strain, stress = min((point for point in curve if point[1] >= 0.15 * top), key=lambda point: point[0] / point[1])
    if not 0.5 < strain * e / stress < 2.5:
        raise ValueError(
            f"curve has a strain of {strain:g} at a stress of {stress:g}, where youngs_modulus gives {stress / e:.3g}: "
            'start the curve near the elastic line, with strain as a fraction; if it is in per cent write "0.2 %", '
            'or head a file\'s column "strain (%)"'
        )
