"""The failure of one imperfect hull, with enough harmonics and on a fine enough mesh."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.coupled.resultants import VIRGIN, WallState
from ringshell.methods.nonlinear.coupled_shell import Departure, TooLarge
from ringshell.methods.nonlinear.criteria import BIFURCATION, LIMIT_LOAD
from ringshell.methods.nonlinear.imperfect_shapes import Departures
from ringshell.methods.nonlinear.load_path import ROUGH, Branch, Loading, Progress, Structure
from ringshell.methods.nonlinear.spectrum import Spectrum, change_with, short_waves, tail
from ringshell.model.errors import InputError
from ringshell.model.imperfections import Imperfection
from ringshell.results.collapse import PathError
from ringshell.results.limit import Limit
from ringshell.results.warnings import Caution

SETTLED = 5e-3  # change of the collapse load at which no more harmonics are added
MESH_SETTLED = 0.01
_HINGE = 3.0  # plastic strain over yield strain; below it, halving the elements of random hulls gained 0.6% at most
_TEARING = 0.05

_TAIL = 0.1
_ROUGH_STRIDE = 0.3


@dataclass(frozen=True)
class Failure:
    """The end of a path: its limit, or the bifurcation that comes first."""

    loading: Loading
    event: Limit
    branch: Branch | None = None
    criterion: str = LIMIT_LOAD
    error: float | None = None  # the relative change of the load with more harmonics, if that could be measured
    mesh_error: float | None = None  # infinite if it could not be measured
    short_waves: int | None = None  # the n of any that may form, and could not be followed
    out_of_memory: bool = False

    @property
    def harmonics(self) -> tuple[int, ...]:
        return tuple(sorted({wave.n for wave in self.loading.shell.waves}))

    @property
    def state(self) -> WallState:
        return (self.branch.point if self.branch else self.loading.points[-1]).state

    @property
    def plastic_strain(self) -> float:
        """The largest over an element, or in a fibre. That at a point of a hinge grows as the mesh is refined."""
        shell = self.loading.shell
        in_wall = shell.region.points.means(shell.plastic_strains(self.state)).max()
        return max(float(in_wall), replace(self.state, layers=VIRGIN.layers).plastic_strain)


def failure_of(loading: Loading, branch: Branch | None) -> Failure:
    if branch is not None:
        return Failure(loading, loading.structure.named(branch.load, branch.vector, branch.n), branch, BIFURCATION)
    if (limit := loading.limit()) is None or loading.criterion is None:
        raise loading.lost()
    return Failure(loading, limit, None, loading.criterion)


def converged(departures: Departures, departure: Departure, progress: Progress | None) -> Failure:
    """Add harmonics until a path holds in many more, then look for bifurcation into the rest."""
    structure = departures.structure
    if not departure:
        return failure_of(*structure.perfect(progress))
    spectrum = Spectrum(departures.size(departure), structure.last_wave(structure.scale))
    loading, error, short = Loading(structure, spectrum.up_to(spectrum.first_top), departure), None, None
    while True:
        top = loading.shell.waves[-1].n
        loading.run(f"harmonics to n = {top}", progress)
        if not top:
            break
        short = short_waves(loading)
        try:
            wider = Loading(structure, spectrum.up_to(spectrum.next_top(top, short)), departure)
        except TooLarge:
            error = None
            break
        replayed = wider.replay(loading)
        error, short = change_with(wider, replayed) if loading.criterion else math.inf, None
        if (error < SETTLED and tail(loading) < _TAIL) or top >= spectrum.most:
            break
        wider.take_over(replayed)
        loading = wider
    return replace(
        failure_of(loading, loading.first_branch()), error=error if error != math.inf else None, short_waves=short
    )


def rough_load(
    departures: Departures,
    departure: Departure,
    branches: bool,
    stage: str,
    progress: Progress | None,
    above: float = math.inf,
) -> tuple[float, bool]:
    """The load in few harmonics, to compare shapes; and whether it is a failure, and not where the path stopped.

    The path stops once its load passes ``above``.
    """
    structure = departures.structure
    waves = Spectrum(departures.size(departure), structure.last_wave(structure.scale)).few()
    loading = Loading(structure, waves, departure, ROUGH).run(stage, progress, above, _ROUGH_STRIDE)
    branch = loading.first_branch() if branches else None
    return (branch.load, True) if branch else (loading.peak, loading.criterion is not None)


def on_a_fine_mesh(
    departures: Departures, shapes: Sequence[Imperfection], progress: Progress | None
) -> tuple[Departures, Failure]:
    """The failure, on elements halved until it settles.

    The mesh is sized for elastic bending. Only a plastic hinge, or the yielded zone of a bifurcation, can be shorter.
    """
    failure = converged(departures, departures.of(shapes)[0], progress)
    structure, branches = departures.structure, failure.branch is not None
    if not failure.state.plastic_strain > (0 if branches else _HINGE * structure.yield_strain):
        return departures, failure
    growth = failure.loading.growth()
    leading = max(departures.of(shapes)[0], key=lambda wave: (wave.n > 0, growth[wave]), default=Wave(0))

    def rough(mesh: Departures) -> tuple[float, bool]:
        """With only the harmonic of the imperfection that drives the failure."""
        departure = {Wave(wave.n): part for wave, part in mesh.of(shapes)[0].items() if wave in (leading, Wave(0))}
        return rough_load(mesh, departure, branches, "checking the mesh", progress)

    chosen, error = departures, math.inf
    load = failure.event.load_factor if len(growth) == 1 else rough(departures)[0]
    for factor in (2, 4, 8):
        try:
            finer = Departures(Structure.for_collapse(structure.case, factor * structure.refinement, structure.alone))
            (load, failed), before = rough(finer), load
        except InputError:  # too large
            break
        if not failed or (error := abs(load / before - 1)) < MESH_SETTLED:
            break
        chosen = finer
    if chosen is not departures:
        failure = converged(chosen, chosen.of(shapes)[0], progress)
    if 3 * MESH_SETTLED < error < math.inf:
        reason = f"the collapse load still changed by {error:.1%} when the elements were last halved"
        raise PathError(reason, failure.event.load_factor, failure.event.pressure)
    return chosen, replace(failure, mesh_error=error)


def numerical_cautions(failure: Failure) -> list[Caution]:
    """What the solution itself leaves in doubt."""
    found = []
    if len(failure.harmonics) > 1 and (failure.error is None or failure.error > SETTLED):
        why = "No more harmonics would fit in memory" if failure.out_of_memory else "Even with the most harmonics"
        found.append(Caution("harmonics-unsettled", f"{why}, the load had not settled: it may be too high."))
    if failure.short_waves:
        words = f"Short waves (near n = {failure.short_waves}) may form on one side of the hull, and were not followed"
        found.append(Caution("short-waves", f"{words}: the load may be too high. Model a shorter part of the hull."))
    if (failure.mesh_error or 0.0) >= MESH_SETTLED:
        words = "No finer mesh could be tried, and the load had not settled: it may be a few per cent high."
        found.append(Caution("mesh-unsettled", words))
    if failure.plastic_strain > _TEARING:
        words = f"The plastic strain reaches {failure.plastic_strain:.0%} locally: the metal may tear first."
        found.append(Caution("large-plastic-strain", words))
    return found
