"""The result of the buckling analysis, whichever method gave it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ringshell.model import limits
from ringshell.results.base import INTERNAL, Result
from ringshell.results.depth import DepthScale
from ringshell.results.limit import Limit, ModeKind
from ringshell.results.shaped import Shaped
from ringshell.results.shapes import Shape
from ringshell.results.warnings import Caution

SOME_WAVES = Caution("some-waves", "Only the waves asked for were solved; a lower mode may lie elsewhere.")
SCAN_STOPPED = Caution(
    "scan-stopped", f"The scan stopped at its limit of n = {limits.WAVES}; a lower mode may lie above it."
)


@dataclass(frozen=True, kw_only=True)
class Mode(Limit, Shaped):
    """One buckling mode. ``x`` is where its motion is largest."""

    waves: int
    mode: ModeKind
    error: float | None = None  # estimated relative error of discretisation
    found_by: str = "eigenvector"  # or "ritz", for a general mode that is buried under shell modes
    past_yield: bool = False
    shape: Shape = field(default=(), metadata=INTERNAL, repr=False, compare=False)
    # For its caption. The result that holds the mode sets both.
    units: str = field(default="", metadata=INTERNAL, repr=False, compare=False)
    framed: bool = field(default=True, metadata=INTERNAL, repr=False, compare=False)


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
    framed: bool = field(default=True, metadata=INTERNAL, repr=False)  # False for a tube without frames
    depths: DepthScale | None = field(default=None, metadata=INTERNAL, repr=False)
    # Of an endless hull, if waves that do not fit its length are lower than its modes.
    longer_waves: Limit | None = field(default=None, metadata=INTERNAL, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        for mode in filter(None, (self.critical, *self.modes.values(), *self.spectrum)):
            object.__setattr__(mode, "units", self.units)
            object.__setattr__(mode, "framed", self.framed)


def lowest_of_each_kind(modes: Iterable[Mode]) -> dict[str, Mode]:
    """In rising order of load, so the first is the critical one."""
    found: dict[str, Mode] = {}
    for mode in sorted(modes, key=lambda mode: mode.load_factor):
        found.setdefault(mode.mode, mode)
    return found


def lowest_buckling(result: Buckling) -> Limit | None:
    """The critical mode, unless the longer waves of an endless hull are lower."""
    found = filter(None, (result.critical, result.longer_waves))
    return min(found, key=lambda limit: limit.load_factor, default=None)


def yield_warnings(modes: Mapping[str, Mode]) -> list[Caution]:
    names = ", ".join(name for name, mode in modes.items() if mode.past_yield)
    words = f"The membrane stress is past yield before these modes are reached: {names}."
    return [Caution("past-yield", words)] if names else []
