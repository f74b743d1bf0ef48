"""The stresses and the strength of layered walls. Plies and layers are counted together, from 1 on the inside."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ringshell.model.quantities import Array
from ringshell.results.base import INTERNAL
from ringshell.results.limit import Limit


@dataclass(frozen=True, kw_only=True)
class LayerLimit(Limit):
    """The load at which a ``criterion`` is first met. ``failure`` names the mode, such as "matrix tension"."""

    criterion: str
    failure: str
    segment: int
    ply: int


@dataclass(frozen=True, kw_only=True)
class PlyStress:
    """The least and the greatest stresses anywhere in one ply. In an isotropic layer, "along" is the meridian.

    ``failure_index`` is the largest of any criterion, at ``x``: it fails at 1. It is None with no strength.
    """

    segment: int
    ply: int
    name: str
    angle: float
    along_fibres: tuple[float, float]
    across_fibres: tuple[float, float]
    in_plane_shear: float
    transverse_shear: float
    failure_index: float | None
    failure: str | None
    x: float | None


@dataclass(frozen=True, kw_only=True)
class Profile:
    """For plots: each criterion's largest index along one wall, and the plies' stresses at its worst place."""

    segment: int
    x: Array
    radius: Array
    indices: Mapping[str, Array]
    at: float
    heights: Array  # of the layers' faces above mid-wall
    stresses: Array  # (along, across and shear; layers; inner and outer face)


@dataclass(frozen=True, kw_only=True)
class Layered:
    """``limits`` rise from ``first_failure``. They leave out whatever needs the keys in ``missing_strengths``."""

    plies: tuple[PlyStress, ...]
    limits: tuple[LayerLimit, ...]
    first_failure: LayerLimit | None
    missing_strengths: tuple[str, ...]
    profiles: tuple[Profile, ...] = field(default=(), metadata=INTERNAL, repr=False, compare=False)
