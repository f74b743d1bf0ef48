"""The search for the worst shape within a tolerance, in one part of a hull.

A family of shapes has one member for each n. Its collapse load can have a minimum wherever the elastic spectrum has
one, so a walk downhill starts from each. Where modes tie, as on a sphere, the spectrum tells nothing, and the walk
starts from the worst of several across the tie. Trials are ranked by their load in a few harmonics.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ringshell.methods.nonlinear.imperfect_shapes import Departures
from ringshell.methods.nonlinear.load_path import Progress
from ringshell.methods.nonlinear.refinement import rough_load
from ringshell.model import limits
from ringshell.model.confinement import Extent
from ringshell.model.errors import InputError
from ringshell.model.geometry.meridian import Wall
from ringshell.model.geometry.parts import Part
from ringshell.model.imperfections import Imperfection

_LOWER = 0.997  # a walk goes on while each step lowers the load by this factor
_TIE = 1.15  # modes within this factor of the lowest are taken to tie
_ACROSS_A_TIE = 4  # trials
_IN_PLAY = 1.1  # a trial is followed only up to this many times the lowest load so far
_WORTH_A_WALK = 1.6  # the same, for the start of a walk
_DIMPLES = (4.0, 7.0)  # diameters over √(R t): about a sphere's shortest buckle, and one that is twice as deep to snap


@dataclass(frozen=True)
class Trial:
    shape: Imperfection
    load: float


@dataclass(frozen=True)
class Allowance:
    """How far a part may depart from its shape, and the keys that confine a shape to where it may."""

    amplitude: float
    place: dict[str, Any]


def ranked_shapes(
    departures: Departures, fixed: Sequence[Imperfection], part: Part, allowed: Allowance, progress: Progress | None
) -> list[Trial]:
    """The worst of each family, from the weakest up. The ``fixed`` shapes are added to every trial."""
    search = _Search(departures, fixed, part, allowed, progress)
    search.head() if part.is_head else search.stretch()
    worst: dict[str, Trial] = {}
    for shape, load in sorted(search.loads.items(), key=lambda item: item[1]):
        if math.isfinite(load):
            worst.setdefault(shape.shape, Trial(shape, load))
    return list(worst.values())


class _Search:
    def __init__(
        self,
        departures: Departures,
        fixed: Sequence[Imperfection],
        part: Part,
        allowed: Allowance,
        progress: Progress | None,
    ) -> None:
        self.departures, self.fixed, self.part, self.allowed, self.progress = departures, fixed, part, allowed, progress
        self.hull = departures.hull
        self.loads: dict[Imperfection, float] = {}

    def head(self) -> None:
        wall = self.part.walls[0] if self.part.segment == 0 else self.part.walls[-1]
        if self.part.is_flat:  # a plate has no mode to amplify: it can only be dished
            self._both_signs("dent", width=2 * self.part.radius)
            return
        self._modes(self._spectrum())
        self._dimples(wall, 0.0 if self.part.segment == 0 else 1.0)

    def _dimples(self, wall: Wall, u: float) -> None:
        """At the pole that lies at one end of a wall."""
        pole = wall.curve.at(u)
        crown = 1 / max(abs(float(pole.curvature)), 1e-30)
        for ratio in _DIMPLES:
            width = min(ratio * math.sqrt(crown * float(wall.thickness(u))), 2 * self.part.radius)
            self._load("dent", sign=-1, width=width, **({} if wall.is_head else {"at": float(pole.x), "length": width}))

    def stretch(self) -> None:
        self._waves()
        allowed = Extent(self.allowed.place.get("from", 0.0), self.allowed.place.get("to", self.hull.length))
        for x in filter(allowed.holds, self.hull.poles):
            self._dimples(self.hull.walls[-1 if x else 0], float(x > 0))

    def _waves(self) -> None:
        if not (spectrum := self._spectrum()):  # nothing is amplified, so one shape of each sort stands for all
            self._load("oval", 2)
            self._both_signs("bow")
            return
        rings = [ring for ring in self.hull.rings if self.part.start <= ring.x <= self.part.end]
        starts, tried = [n for n in _minima(spectrum) if n >= 2] or [2], []
        self._both_signs("bow")  # cheap, and often low enough to cut the other paths short
        if rings:  # the general mode may be buried under those between the rings, and those under it
            lobes = self._lobes([ring.x for ring in rings])
            tried.append(self._walk("interframe", min(starts, key=lambda n: abs(n - lobes)) if starts[1:] else lobes))
            if self.part.second_walls:
                self._walk("interframe", self._lobes([ring.x for ring in rings], self.part.second_walls))
            starts = starts if 2 * starts[0] <= lobes else [max(min(3, lobes // 2), 2), *starts]
        tried += [self._walk("oval", n) for n in starts]
        if self._load("overall", n := min(tried, key=lambda n: self._load("overall", n))) <= self._lowest:
            self._walk("overall", n)
        self._modes(spectrum)
        if rings and all(ring.section.plates for ring in self.hull.rings):
            self._both_signs("tilt")

    def _spectrum(self) -> dict[int, float]:
        """The part's elastic buckling loads, at every small n and then at wider steps."""
        linear, found, n = self.departures.structure.linear, dict[int, float](), 0
        while n <= min(linear.last_wave(2 * min(found.values(), default=linear.ceiling)), limits.WAVES):
            if root := linear.root(n, next(reversed(found.values()), None), None if found else linear.ceiling):
                found[n] = root.load
            n = max(n + 1, round(1.2 * n))
        return found

    def _lobes(self, rings: list[float], walls: Sequence[Wall] = ()) -> int:
        """Windenburg and Trilling's n for the longest bay, of the part's own walls unless others are given."""
        frames = sorted({self.part.start, *rings, self.part.end})
        bay = max(b - a for a, b in pairwise(frames))
        thickness = min(min(wall.start_thickness, wall.end_thickness) for wall in walls or self.part.walls)
        return max(round(2.74 * (self.part.radius / bay) ** 0.5 * (self.part.radius / thickness) ** 0.25), 2)

    def _modes(self, spectrum: dict[int, float]) -> None:
        if not spectrum:
            return
        lowest = min(spectrum.values())
        tied = [n for n, load in spectrum.items() if load < _TIE * lowest]
        if 0 in spectrum and (self.part.is_head or spectrum[0] < 2 * lowest):
            self._both_signs("mode", 0)
        if self.part.is_head or len(tied) > _ACROSS_A_TIE:
            across = {tied[round(i * (len(tied) - 1) / (_ACROSS_A_TIE - 1))] for i in range(_ACROSS_A_TIE)} - {0}
            self._walk("mode", min(across or {1}, key=lambda n: self._load("mode", n)), least=1)
        for n in _minima(spectrum):
            self._load("mode", n)

    def _walk(self, shape: str, n: int, least: int = 2) -> int:
        """Downhill from n, in steps that halve down to a sixteenth of it."""
        step, hopeless = max(n // 6, 1), _WORTH_A_WALK * self._lowest
        load = self._load(shape, n, above=hopeless)
        while load < hopeless:
            for way in (step, -step):
                while n + way >= least and (further := self._load(shape, n + way, above=load)) < _LOWER * load:
                    n, load = n + way, further
            if step <= max(n // 16, 1) or load >= _IN_PLAY * self._lowest:
                break
            step = (step + 1) // 2
        return n

    @property
    def _lowest(self) -> float:
        return min(self.loads.values(), default=math.inf)

    def _both_signs(self, shape: str, n: int | None = None, **keys: float) -> None:
        for sign in (-1, 1):
            self._load(shape, n, sign, **keys)

    def _load(
        self, shape: str, n: int | None = None, sign: int | None = None, above: float = 0.0, **keys: float
    ) -> float:
        """A lost path counts at its last load, so that it is not passed over. So does one that gets ``above``.

        Half a wave round the hull changes a shape's sign, so that matters only beside other shapes.
        """
        if sign is None:
            return min(self._load(shape, n, sign, above, **keys) for sign in ((1, -1) if self.fixed or not n else (1,)))
        table = {"shape": shape, "waves": n, "amplitude": sign * self.allowed.amplitude, **keys, **self.allowed.place}
        if (trial := Imperfection.model_validate(table)) not in self.loads:
            try:
                departure = self.departures.of([*self.fixed, trial])[0]
            except InputError:  # the part has no mode with these waves
                return self.loads.setdefault(trial, math.inf)
            above = above or _IN_PLAY * self._lowest
            stage = f"{self.part.name}, trial {len(self.loads) + 1}: {shape}, n = {n or 0}"
            self.loads[trial] = rough_load(self.departures, departure, not n, stage, self.progress, above)[0]
        return self.loads[trial]


def _minima(spectrum: dict[int, float]) -> list[int]:
    """The n of the three deepest dips, in rising order."""
    loads = [math.inf, *spectrum.values(), math.inf]
    dips = [
        n
        for n, before, load, after in zip(spectrum, loads, loads[1:], loads[2:], strict=False)
        if before > load <= after
    ]
    return sorted(sorted(dips, key=spectrum.__getitem__)[:3])
