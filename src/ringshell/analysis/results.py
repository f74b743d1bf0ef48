"""The results of the stress and buckling analyses, whichever method gave them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ringshell.model import limits
from ringshell.model.quantities import Array
from ringshell.model.result import INTERNAL, Result, Shape

SOME_WAVES = "Only the waves asked for were solved; a lower mode may lie elsewhere."
SCAN_STOPPED = f"The scan stopped at its limit of n = {limits.WAVES}; a lower mode may lie above it."


@dataclass(frozen=True, kw_only=True)
class Mode:
    """One buckling mode. ``pressure`` is the case's pressure times ``load_factor``.

    ``mode`` is "general", "interframe", "tripping", "axisymmetric", "head" or "panel" (between stringers).
    """

    load_factor: float
    pressure: float
    waves: int
    mode: str
    x: float | None = None  # where the motion is largest
    error: float | None = None  # estimated relative error of discretisation
    found_by: str = "eigenvector"  # or "ritz", for a general mode that is buried under shell modes
    past_yield: bool = False
    shape: Shape = field(default=(), metadata=INTERNAL, repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Buckling(Result):
    """``critical`` is None when the load cannot buckle the shell."""

    method: str
    pressure_model: str
    prebuckling: str
    ends: Mapping[str, str]
    critical: Mode | None
    modes: Mapping[str, Mode]  # the lowest of each kind
    spectrum: tuple[Mode, ...]  # the lowest for each n
    proven: bool  # no harmonic at all has a mode below the critical one


@dataclass(frozen=True, kw_only=True)
class Stations:
    """Equal arrays along the wall. "axial" means along the meridian. Tension and outward motion are positive."""

    x: Array
    radius: Array
    arc_length: Array
    radial_displacement: Array
    axial_displacement: Array
    axial_outer: Array
    axial_inner: Array
    hoop_outer: Array
    hoop_inner: Array
    von_mises: Array  # the larger of the two faces


@dataclass(frozen=True, kw_only=True)
class WallStress:
    """The wall's state at one place."""

    x: float
    radial_displacement: float
    axial_outer: float
    axial_inner: float
    hoop_outer: float
    hoop_inner: float
    von_mises: float


@dataclass(frozen=True, kw_only=True)
class RingStress:
    """Hoop stress at a ring's root and at its free edge or flange, and the largest von Mises stress in it."""

    x: float
    hoop_root: float
    hoop_tip: float
    von_mises: float


@dataclass(frozen=True, kw_only=True)
class Peak:
    """The largest von Mises stress. ``where`` names the part and the face."""

    von_mises: float
    x: float
    radius: float
    where: str


@dataclass(frozen=True, kw_only=True)
class FirstYield:
    load_factor: float
    pressure: float
    x: float
    where: str


@dataclass(frozen=True, kw_only=True)
class Stress(Result):
    """``midbay`` and ``frame`` are those of the bay nearest the middle of the hull, and of its end at a ring."""

    method: str
    pressure: float
    ends: Mapping[str, str]
    stations: Stations
    midbay: WallStress | None
    frame: WallStress | None
    rings: tuple[RingStress, ...]
    maximum: Peak
    first_yield: FirstYield | None
    shape: Shape = field(default=(), metadata=INTERNAL, repr=False, compare=False)


def lowest_of_each_kind(modes: Iterable[Mode]) -> dict[str, Mode]:
    """In rising order of load, so the first is the critical one."""
    found: dict[str, Mode] = {}
    for mode in sorted(modes, key=lambda mode: mode.load_factor):
        found.setdefault(mode.mode, mode)
    return found


def yield_warnings(modes: Mapping[str, Mode]) -> list[str]:
    names = ", ".join(name for name, mode in modes.items() if mode.past_yield)
    return [f"The membrane stress is past yield before these modes are reached: {names}."] if names else []
