"""The ``collapse`` analysis: the load at which an imperfect, yielding hull fails."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ringshell.analysis.cautions import case_cautions
from ringshell.analysis.collapse_results import Collapse, Curve, Event, Sensitivity
from ringshell.analysis.collapse_search import SETTLED, Failure, converged, failure_of, worst_shape
from ringshell.analysis.collapse_yield import first_yield
from ringshell.analysis.departures import Departures
from ringshell.analysis.loading import Branch, Loading, Progress, Structure
from ringshell.discrete.circle import Wave
from ringshell.model.case import Case
from ringshell.model.errors import InputError
from ringshell.model.hull import is_symmetry
from ringshell.model.result import Shape
from ringshell.solvers import path

PERFECT = "This hull was analysed as perfect. A real one is weaker: add an [[imperfection]] before using this pressure."


def collapse(
    case: Case, scales: Iterable[float] = (), refinement: int = 1, progress: Progress | None = None
) -> Collapse:
    """Large-deflection, elastic-plastic collapse, with all the case's loads rising together.

    ``scales`` repeats the analysis with the imperfections multiplied by each. ``refinement`` cuts each element into
    that many. ``progress(stage, load_factor)`` is called at each step.
    """
    scales = _checked(case, scales, refinement)
    structure = Structure.for_collapse(case, refinement)
    departures, given = Departures(structure.linear), list(case.imperfection)
    fixed = [one for one in given if one.shape != "worst"]
    departure, words, notes = departures.of(fixed)
    round_hull = Loading(structure).run("perfect hull", progress)
    branch = round_hull.first_branch()
    if tolerance := next((one.tolerance for one in given if one.tolerance), None):
        worst = worst_shape(structure, progress)
        departure, words, notes = departures.of([*fixed, worst])
        words[-1] += f" (the worst found within {tolerance:.3%} of the radius)"

    def fail(scale: float) -> Failure:
        if not departure or not scale:
            return failure_of(round_hull, branch)
        return converged(structure, departures, {wave: scale * part for wave, part in departure.items()}, progress)

    failure, size = fail(1.0), sum(departures.size(departure).values())
    events = [(scale, failure.event if scale == 1 else fail(scale).event) for scale in scales]
    loading, event = failure.loading, failure.event
    yielding = first_yield(loading, event.load_factor)
    bifurcation = structure.named(branch.load, branch.vector, branch.n) if branch else None
    curve, shape = _history(failure)
    return Collapse(
        units=case.units,
        warnings=tuple(notes + _warnings(failure, round_hull, branch, bool(departure))),
        ends=case.hull.describe_ends(),
        collapse=event,
        mechanism=_mechanism(failure, yielding),
        first_yield=yielding,
        axisymmetric_limit=round_hull.limit(),
        plastic_bifurcation=bifurcation,
        imperfections=tuple(words) if departure else (),
        harmonics=tuple(sorted({wave.n for wave in loading.shell.waves})),
        error=failure.error,
        curve=curve,
        sensitivity=tuple(
            Sensitivity(scale=scale, amplitude=scale * size, load_factor=at.load_factor, pressure=at.pressure)
            for scale, at in events
        ),
        shape=shape,
    )


def _checked(case: Case, scales: Iterable[float], refinement: int) -> list[float]:
    if not (case.pressure or case.load.axial_force or case.load.bending_moment):
        raise InputError("the load is zero: give load.pressure, depth, axial_force or bending_moment")
    if refinement not in range(1, 9):
        raise InputError(f"refinement = {refinement!r}: give a whole number from 1 to 8")
    wanted = sorted({float(scale) for scale in scales})
    if not all(map(math.isfinite, wanted)):
        raise InputError(f"scales = {wanted}: give finite numbers")
    if wanted and not case.imperfection:
        raise InputError("scales multiply the imperfection, but the case has none: add an [[imperfection]]")
    return wanted


def _history(failure: Failure) -> tuple[Curve, Shape]:
    """The load-deflection curve, and the shape at its end."""
    loading, branch = failure.loading, failure.branch
    shell, reader, points = loading.shell, loading.structure.reader, loading.points
    if branch is not None:
        points = [*(point for point in points if point.load < branch.point.load), branch.point]
    elif loading.beyond is not None:
        points = [*points, loading.beyond, *path.descend(shell, points[-1], loading.beyond)]
    on_wall = np.repeat(loading.model.on_wall, loading.model.points.area.shape[1])
    inward = np.array([-shell.on_grid(shell.rows, shell.local(p.vector))[11][:, on_wall].ravel() for p in points])
    loads = np.array([point.load for point in points])
    deflection = inward[:, np.abs(inward[-1]).argmax()]
    curve = Curve(load_factor=loads, pressure=loads * loading.model.case.pressure, deflection=deflection + 0.0)
    vectors = dict(zip(shell.waves, points[-1].vector.T, strict=True))
    if branch is not None:  # a mode has no size of its own: draw it as large as the deflection
        vectors[Wave(branch.n)] = (
            branch.vector * abs(deflection[-1]) / np.abs(reader.samples.motion(branch.vector, branch.n)).max()
        )
    shapes = {wave: reader.shape(vector, wave.n, normalised=False) for wave, vector in vectors.items()}
    return curve, tuple(
        replace(strip, motion={wave.signed: shape[index].motion[wave.n] for wave, shape in shapes.items()})
        for index, strip in enumerate(shapes[Wave(0)])
    )


def _mechanism(failure: Failure, yielding: Event | None) -> str:
    event = failure.event
    how = "bifurcation" if failure.branch else "collapse"
    waves = f" in {event.waves} wave{'s' * (event.waves != 1)}" if event.waves else ""
    return f"{event.mode} {how}{waves}, {'after' if yielding else 'before'} first yield"


def _warnings(failure: Failure, round_hull: Loading, branch: Branch | None, imperfect: bool) -> list[str]:
    loading, case = failure.loading, failure.loading.structure.case
    found = [] if imperfect else [PERFECT]
    found += case_cautions(case.model_copy(update={"imperfection": ()}), "shell")
    if not np.isfinite(loading.model.strength).all():
        found.append("A material has no yield_strength and was kept elastic, so the real hull may fail far lower.")
    if round_hull.beyond is None:
        found.append(
            f"The perfect hull has no axisymmetric limit up to load factor {round_hull.peak:.4g}: {round_hull.reason}."
        )
    if imperfect and failure.branch and failure.branch.n:
        found.append(
            f"The hull branches into n = {failure.branch.n}, which the imperfection leaves out. An imperfection with "
            "those waves would lower the collapse load: add one."
        )
    elif imperfect and branch and branch.load < failure.event.load_factor:
        found.append("This imperfection makes the hull stronger than a perfect one: do not rely on it.")
    if len(loading.shell.waves) > 1:
        if failure.error is None or failure.error > SETTLED:
            found.append("No more harmonics would fit in memory, and the load had not settled: it may be too high.")
        found += _local_buckling(failure)
    if case.stringers is not None:
        found.append("Stringers are smeared, so the panels between them cannot buckle here: see `ringshell buckle`.")
    if loading.model.beams:
        found.append("Rings given by properties yield as a T or bar of the same area and inertia, and cannot distort.")
    shapes = {one.shape for one in case.imperfection} & {"overall", "interframe", "bow", "worst"}
    if shapes and (is_symmetry(case.hull.start) or is_symmetry(case.hull.end)):
        found.append(
            "The imperfection is zero at the plane of symmetry, as at any end: model the whole length instead."
        )
    return found


def _local_buckling(failure: Failure) -> list[str]:
    """Short waves on one side of the hull, which the average round it can miss: test the crest and the trough alone."""
    loading = failure.loading
    lowest = min(wave.n for wave in loading.shell.waves[1:])
    point = [p for p in loading.points if p.load <= 0.95 * failure.event.load_factor][-1]
    short = [n for n in loading.left_out(point.load) if n > 3 * lowest]
    normal = loading.shell.initial[11]
    for angle in {int(normal.max(axis=1).argmax()), int(normal.min(axis=1).argmin()), len(normal) - 1}:
        if n := next(loading.unstable(loading.tangent(point, angle), short), None):
            return [
                f"Short waves (near n = {n}) may form on one side of the hull from load factor {point.load:.4g} or "
                "below: add an interframe imperfection to follow them."
            ]
    return []
