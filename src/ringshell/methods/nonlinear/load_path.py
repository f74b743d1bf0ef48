"""One hull under rising load: its path, and where it can branch into another harmonic."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.coupled_shell import Departure, NonlinearShell
from ringshell.methods.nonlinear.resultants import VIRGIN, Resultants
from ringshell.methods.shell.harmonics import Harmonics
from ringshell.methods.shell.model import ShellModel, need_inertias
from ringshell.methods.shell.regions import points_of
from ringshell.methods.shell.shapes import ShapeReader
from ringshell.model import limits
from ringshell.model.case import Case
from ringshell.model.geometry.parts import Part
from ringshell.model.quantities import Array
from ringshell.results.collapse import PathError
from ringshell.results.limit import Limit, ModeKind
from ringshell.solvers import path
from ringshell.solvers.eigen import lowest
from ringshell.solvers.path import Point

LARGEST_ROTATION = 0.35  # radians; the theory is one of moderate rotations
LARGEST_STRETCH = 0.1  # of the mid-surface; a face, which may lie in a hinge, is allowed twice as much
_BRACKET = 4e-3  # relative width of the bracket in which a bifurcation is interpolated
_SAME_PATH = 2e-3  # relative difference in load
_CHECK_EVERY = 1.2  # ratio of loads between scans over n

Progress = Callable[[str, float], None]
"""Told the stage and the load factor at each step."""


class Structure:
    """What every path of one case shares."""

    def __init__(
        self,
        case: Case,
        plastic: bool,
        on_face: bool,
        follower: bool = True,
        refinement: int = 1,
        alone: Part | None = None,
    ) -> None:
        """With a part ``alone``, only it and its joints are ``active``. The rest cannot yield or buckle."""
        need_inertias(case)
        self.case, self.refinement, self.model = case, refinement, ShellModel(case, refinement)
        self._perfect: tuple[Loading, Branch | None] | None = None
        model = self.model
        self.alone = alone
        self.active = points_of(alone, model.points, with_joints=True) if alone else model.points.area > -1
        self.wall, self.reader = Resultants(model, plastic, self.active), ShapeReader(model)
        self.forces, self.follower = model.forces(on_face), follower
        prestress = model.prestress(self.forces)
        beams = self.wall.active_beams * prestress.beams
        prestress = replace(
            prestress, meridional=prestress.meridional * self.active, hoop=prestress.hoop * self.active, beams=beams
        )
        self.linear = Harmonics(model, prestress, self.follower * self.active)
        root = self.linear.critical([16, 8, 4, 2, 32, 0])
        self.scale = root.load if root else self.linear.ceiling
        if plastic:
            faces = model.walls.face_stresses(np.moveaxis(prestress.strains, 2, 0), model.points.thickness)
            yields = np.reshape(self.wall.kind >= 0, model.points.area.shape)
            self.scale = 1 / max(1 / self.scale, float((model.walls.failure_index(faces) * yields).max()))

    @classmethod
    def for_collapse(cls, case: Case, refinement: int = 1, alone: Part | None = None) -> "Structure":
        # Yield depends on σθ - σr = p R_o/t - p/2 = p R/t, which plane stress gives with pressure on the mid-surface.
        return cls(case, plastic=True, on_face=case.load.surface != "wetted", refinement=refinement, alone=alone)

    @property
    def yield_strain(self) -> float:
        return min((m.yield_strength or np.inf) / m.youngs_modulus for m in self.model.hull.materials)

    def perfect(self, progress: Progress | None) -> tuple["Loading", "Branch | None"]:
        """The perfect hull's axisymmetric path, and its first bifurcation."""
        if self._perfect is None:
            loading = Loading(self).run("perfect hull", progress)
            self._perfect = loading, loading.first_branch()
        return self._perfect

    def event(self, load: float, x: float, waves: int | None = None, mode: ModeKind | None = None) -> Limit:
        return Limit(load_factor=float(load), pressure=float(load * self.case.pressure), x=x, waves=waves, mode=mode)

    def named(self, load: float, vector: Array, n: int) -> Limit:
        mode, x = self.reader.name(vector, n, self.linear.prestress)
        return self.event(load, x, n, mode)


@dataclass(frozen=True)
class Branch:
    """A bifurcation, and the last point of the path before it."""

    load: float
    n: int
    vector: Array
    point: Point


class Loading:
    def __init__(
        self,
        structure: Structure,
        waves: Sequence[Wave] = (Wave(0),),
        departure: Departure | None = None,
        coarse: "Loading | None" = None,
    ) -> None:
        """``coarse`` is the same hull's path in fewer harmonics, which saves time."""
        self.structure, self.model = structure, structure.model
        self.shell = NonlinearShell(self.model, structure.wall, structure.forces, structure.follower, waves, departure)
        self.beyond: Point | None = None  # the first unstable point
        self.reason = "the equilibrium path stopped converging"
        self._first_step = np.inf
        self.points = self._taken_over(coarse) if coarse else [path.origin(self.shell, VIRGIN)]

    def _taken_over(self, coarse: "Loading") -> list[Point]:
        """The coarse path, as far as the added harmonics make no difference to it.

        The metal's history is replayed along the part that is kept, whose end is solved again to show that it holds.
        """
        shell, columns = self.shell, [self.shell.waves.index(wave) for wave in coarse.shell.waves]

        def widened(point: Point) -> Point:
            vector, rate = np.zeros((2, *shell.metric.shape))
            vector[:, columns], rate[:, columns] = point.vector, point.rate
            return Point(vector, point.load, rate, True, VIRGIN, VIRGIN)

        points = [widened(coarse.points[0])]
        for point in takewhile(lambda point: point.load < 0.95 * coarse.peak, map(widened, coarse.points[1:])):
            before = points[-1].state
            points.append(replace(point, state=shell.state_at(point.vector, before), before=before))
        while len(points) > 1:
            last = points.pop()
            found = path.between(shell, points[-1], last, 1.0)
            if found is not None and found.stable and abs(found.load / last.load - 1) < _SAME_PATH:
                self._first_step = path.length(shell, last.vector - points[-1].vector)
                return [*points, found]
        return points

    def steps(self, stride: float = 0.2) -> Iterator[Point]:
        """Extend ``points`` until the path turns unstable, is lost, or leaves the range of the theory."""
        shell = self.shell
        for point in path.rise_to_limit(shell, self.points[-1], self.structure.scale, stride, self._first_step):
            if not point.stable:
                self.beyond = point
                return
            self.points.append(point)
            yield point
            g = np.abs(shell.on_grid(shell.rows, shell.local(point.vector)))
            if g[6:9].max() > LARGEST_ROTATION:
                self.reason = f"the wall turned through more than {LARGEST_ROTATION} rad with the load still rising"
                return
            if g[:3].max() > LARGEST_STRETCH or point.state.plastic_strain > 2 * LARGEST_STRETCH:
                self.reason = "the strain grew too large for this theory with the load still rising"
                return

    def run(self, stage: str, progress: Progress | None) -> "Loading":
        for point in self.steps():
            if progress:
                progress(stage, point.load)
        return self

    def lost(self) -> PathError:
        load = self.points[-1].load
        return PathError(self.reason, load, load * self.structure.case.pressure)

    @property
    def peak(self) -> float:
        return max(point.load for point in self.points)

    def limit(self) -> Limit | None:
        """Where the path turns unstable, named after the harmonic that is then growing fastest."""
        if self.beyond is None:
            return None
        growth = self.growth()
        growth[Wave(0)] /= 2  # the swing of a wave is twice its amplitude
        wave = max(growth, key=growth.__getitem__)
        return self.structure.named(self.peak, self.points[-1].rate[:, self.shell.waves.index(wave)], wave.n)

    def growth(self) -> dict[Wave, float]:
        """How fast each harmonic's largest normal motion grows with the load, at the last stable point."""
        rate, motion = self.points[-1].rate, self.model.points.motion
        return {wave: float(np.abs(motion(rate[:, i], wave.n)[3]).max()) for i, wave in enumerate(self.shell.waves)}

    def tangent(self, point: Point, angle: int | None = None) -> Array:
        return self.shell.tangent(point.vector, point.load, point.before, angle)

    def unstable(self, tangent: Array, waves: Sequence[int]) -> Iterator[int]:
        return (n for n in waves if self.model.factor(tangent, n) is None)

    def left_out(self, load: float) -> list[int]:
        """Harmonics to test: to the elastic bound on n, or twice that where yielding may have softened the wall."""
        reach = self.structure.linear.last_wave(load * (4 if self.structure.wall.metals else 1.5))
        followed = {wave.n for wave in self.shell.waves}
        if followed == {0} and self.shell.wall.metals:  # deformation theory may branch where flow theory goes on
            followed = set()
        return sorted(set(range(min(reach, limits.WAVES) + 1)) - followed)

    def first_branch(self) -> Branch | None:
        """The lowest bifurcation into a harmonic that the path leaves out."""
        below = self.points[0]
        for point in self.points[1:]:
            if point is not self.points[-1] and point.load < max(_CHECK_EVERY * below.load, self.peak / 2):
                continue
            if waves := list(self.unstable(self.tangent(point), self.left_out(point.load))):
                for between in (p for p in self.points if below.load < p.load < point.load):
                    if fewer := list(self.unstable(self.tangent(between), waves)):
                        point, waves = between, fewer
                        break
                    below = between
                found = self.branch(below, point, waves)
                is_the_limit = found.n == 0 and self.beyond is not None and found.load > (1 - _BRACKET) * self.peak
                return None if is_the_limit else found
            below = point
        return None

    def branch(self, below: Point, above: Point, waves: Sequence[int], tolerance: float = _BRACKET) -> Branch:
        """The first of ``waves`` to turn unstable between two points; the last interval is interpolated."""
        suspects = list(waves)

        def passed(point: Point) -> bool:
            if found := list(self.unstable(self.tangent(point), suspects)):
                suspects[:] = found
            return bool(found)

        below, above = path.narrow(self.shell, below, above, passed, tolerance)
        start, end = self.tangent(below), self.tangent(above)
        return min((self.crossing(below, above, start, end, n) for n in suspects), key=lambda branch: branch.load)

    def crossing(self, below: Point, above: Point, start: Array, end: Array, n: int) -> Branch:
        found = lowest(self.model.pencil(start, end - start, n), 0.5)
        if found is None:
            raise PathError(
                f"the bifurcation at n = {n} was not found", below.load, below.load * self.model.case.pressure
            )
        return Branch(below.load + min(found[0], 1.0) * (above.load - below.load), n, found[1], below)
