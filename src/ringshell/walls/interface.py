"""What every method asks of a wall. ``ringshell.walls.kinds`` lists the walls."""

from typing import Any, Protocol

from ringshell.model.quantities import Array
from ringshell.walls.plasticity import Metal


class WallLaw(Protocol):
    """Strains are (e1, e2, γ, κ1, κ2, 2 κ12), and stresses (σ1, σ2, τ), where 1 is the meridian and 2 the hoop."""

    metal: Metal | None
    """How it yields, with the same moduli as ``stiffness``. With None it stays elastic, and breaks at its strength."""

    has_strength: bool
    """False if its failure index is always zero, because nothing is known of its strength."""

    def __init__(self, material: Any) -> None: ...

    def __hash__(self) -> int: ...

    @staticmethod
    def describes(material: Any) -> bool:
        """Whether this is the law for a ``Laminate``, or for a ``Material`` with the keys that were given."""

    def stiffness(self, thickness: Array) -> Array:
        """Resultants from strains, (..., 6, 6)."""

    def solid_stiffness(self) -> Array:
        """Stresses from the strains xx, rr, θθ, xr, xθ, rθ."""

    def face_stresses(self, strains: Array, thickness: Array) -> Array:
        """Elastic stresses, (3, inner and outer, ...), from strains along axis 0."""

    def failure_index(self, along: Array, around: Array, shear: Array | float = 0, through: Array | float = 0) -> Array:
        """A stress over that at which the wall yields or breaks."""

    def mass(self, volume: float) -> float:
        """Density times volume, each in the case's units."""
