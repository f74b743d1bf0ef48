"""The failure of one imperfect hull, with enough harmonics and on a fine enough mesh."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.coupled_shell import Departure
from ringshell.methods.nonlinear.imperfect_shapes import Departures
from ringshell.methods.nonlinear.load_path import Branch, Loading, Progress, Structure
from ringshell.model.errors import InputError
from ringshell.model.imperfections import Imperfection
from ringshell.results.collapse import PathError
from ringshell.results.limit import Limit
from ringshell.results.warnings import Caution

SETTLED = 5e-3  # change of the collapse load at which no more harmonics are added
MESH_SETTLED = 0.01
_HINGE = 3.0  # plastic strain over yield strain; below it, halving the elements of random hulls gained 0.6% at most
_TEARING = 0.05
_ORDERS = (2, 4, 6, 9, 12)


@dataclass(frozen=True)
class Failure:
    """The end of a path: its limit, or the bifurcation that comes first."""

    loading: Loading
    event: Limit
    branch: Branch | None = None
    error: float | None = None
    mesh_error: float | None = None  # infinite if it could not be measured
    criterion: str = "limit load"

    @property
    def harmonics(self) -> tuple[int, ...]:
        return tuple(sorted({wave.n for wave in self.loading.shell.waves}))

    @property
    def plastic_strain(self) -> float:
        return float((self.branch.point if self.branch else self.loading.points[-1]).state.plastic_strain)


def failure_of(loading: Loading, branch: Branch | None) -> Failure:
    if branch is not None:
        return Failure(
            loading, loading.structure.named(branch.load, branch.vector, branch.n), branch, criterion="bifurcation"
        )
    if (limit := loading.limit()) is None:
        raise loading.lost()
    return Failure(loading, limit)


def coupled_waves(sizes: dict[Wave, float], order: int) -> list[Wave]:
    """The harmonics of ``sizes``, and those that products of up to ``order`` of the two largest give."""
    leading = list(dict.fromkeys(wave.n for wave in sorted(sizes, key=lambda wave: -sizes[wave]) if wave.n))
    a, b = (*leading, 0, 0)[:2]
    ns = {abs(i * a + j * b) for i in range(order + 1) for j in range(i - order, order - i + 1)} | set(leading)
    phases = (False, True) if any(wave.turned for wave in sizes) else (False,)
    return [Wave(0), *(Wave(n, turned) for n in sorted(ns - {0}) for turned in phases)]


def converged(departures: Departures, departure: Departure, progress: Progress | None) -> Failure:
    """Add harmonics until the limit load settles, then look for bifurcation into the rest."""
    structure, sizes, last, error = departures.structure, departures.size(departure), None, None
    if not departure:
        return failure_of(*structure.perfect(progress))
    for order in _ORDERS if len({wave.n for wave in sizes} - {0}) < 2 else range(2, _ORDERS[-1]):
        waves = sorted({*coupled_waves(sizes, order), *(last.shell.waves if last else ())})
        if last is not None and len(waves) == len(last.shell.waves):
            continue
        try:
            loading = Loading(structure, waves, departure, last)
        except InputError:  # too large
            if last is None:
                raise
            break
        loading.run(f"harmonics to n = {waves[-1].n}", progress)
        error, last = abs(loading.peak / last.peak - 1) if last and last.peak else None, loading
        if len(waves) == 1 or (error is not None and error < SETTLED):
            break
        sizes = {wave: rate for wave, rate in loading.growth().items() if wave in sizes}  # those that drive the failure
    assert last is not None
    failure = replace(failure_of(last, last.first_branch()), error=error)
    if error is not None and error > 4 * SETTLED:
        reason = f"the limit load still changed by {error:.1%} when the last harmonics were added"
        raise PathError(reason, last.peak, last.peak * structure.case.pressure)
    return failure


def rough_load(
    departures: Departures, departure: Departure, branches: bool, stage: str, progress: Progress | None
) -> tuple[float, bool]:
    """The load in few harmonics, for comparisons; and whether it is a failure, and not where the path was lost."""
    waves = coupled_waves(departures.size(departure), 2)
    loading = Loading(departures.structure, waves, departure).run(stage, progress)
    branch = loading.first_branch() if branches else None
    return (branch.load, True) if branch else (loading.peak, loading.beyond is not None)


def on_a_fine_mesh(
    departures: Departures, shapes: Sequence[Imperfection], progress: Progress | None
) -> tuple[Departures, Failure]:
    """The failure, on elements halved until it settles.

    The mesh is sized for elastic bending. Only a plastic hinge, or the yielded zone of a bifurcation, can be shorter.
    """
    failure = converged(departures, departures.of(shapes)[0], progress)
    structure, branches = departures.structure, failure.branch is not None
    if not failure.plastic_strain > (0 if branches else _HINGE * structure.yield_strain):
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
    loading, found = failure.loading, []
    if len(loading.shell.waves) > 1:
        if failure.error is None or failure.error > SETTLED:
            found.append(
                Caution(
                    "harmonics-unsettled",
                    "No more harmonics would fit in memory, and the load had not settled: it may be too high.",
                )
            )
        found += _local_buckling(failure)
    if (failure.mesh_error or 0.0) >= MESH_SETTLED:
        found.append(
            Caution(
                "mesh-unsettled",
                "No finer mesh could be tried, and the load had not settled: it may be a few per cent high.",
            )
        )
    if failure.plastic_strain > _TEARING:
        found.append(
            Caution(
                "large-plastic-strain",
                f"The plastic strain reaches {failure.plastic_strain:.0%} locally: the metal may tear first.",
            )
        )
    return found


def _local_buckling(failure: Failure) -> list[Caution]:
    """Short waves on one side of the hull, which the average round it can miss: test the crest and the trough alone."""
    loading = failure.loading
    lowest = min(wave.n for wave in loading.shell.waves[1:])
    point = [p for p in loading.points if p.load <= 0.95 * failure.event.load_factor][-1]
    short = [n for n in loading.left_out(point.load) if n > 3 * lowest]
    normal = loading.shell.initial[11]
    for angle in {int(normal.max(axis=1).argmax()), int(normal.min(axis=1).argmin()), len(normal) - 1}:
        if n := next(loading.unstable(loading.tangent(point, angle), short), None):
            return [
                Caution(
                    "short-waves",
                    f"Short waves (near n = {n}) may form on one side of the hull from load factor {point.load:.4g} or "
                    "below: add an interframe imperfection to follow them.",
                )
            ]
    return []
