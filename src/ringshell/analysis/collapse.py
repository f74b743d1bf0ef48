"""The ``collapse`` analysis: the load at which an imperfect, yielding hull fails."""

import math
from collections.abc import Iterable

from ringshell.analysis.cautions import case_cautions
from ringshell.methods.nonlinear.first_yield import first_yield
from ringshell.methods.nonlinear.history import history
from ringshell.methods.nonlinear.imperfect_shapes import Departures
from ringshell.methods.nonlinear.load_path import Branch, Loading, Progress, Structure
from ringshell.methods.nonlinear.refinement import SETTLED, Failure, converged, numerical_cautions, on_a_fine_mesh
from ringshell.methods.nonlinear.tolerance import worst_shape
from ringshell.methods.shell.validity import shell_doubt
from ringshell.model.case import Case
from ringshell.model.errors import InputError
from ringshell.model.geometry.hull import is_symmetry
from ringshell.results.collapse import Collapse, Sensitivity
from ringshell.results.limit import Limit
from ringshell.results.warnings import Caution, without
from ringshell.walls.kinds import law_of

PERFECT = Caution(
    "perfect-hull",
    "This hull was analysed as perfect. A real one is weaker: add an [[imperfection]] before using this pressure.",
)


def collapse(
    case: Case, scales: Iterable[float] = (), refinement: int = 1, progress: Progress | None = None
) -> Collapse:
    """Large-deflection, elastic-plastic collapse, with all the case's loads rising together.

    ``scales`` repeats the analysis with the imperfections multiplied by each. ``refinement`` cuts each element into
    at least that many. ``progress(stage, load_factor)`` is called at each step.
    """
    scales = _checked(case, scales, refinement)
    structure = Structure.for_collapse(case, refinement)
    shapes = [one for one in case.imperfection if not one.tolerance]
    if tolerance := next((one.tolerance for one in case.imperfection if one.tolerance), None):
        shapes.append(worst_shape(structure, progress))
    departures, failure = on_a_fine_mesh(Departures(structure), shapes, progress)
    structure, (departure, words, notes) = departures.structure, departures.of(shapes)
    if tolerance:
        words[-1] += f" (the worst found within {tolerance:.3%} of the radius)"
    round_hull, branch = structure.perfect(progress)

    def scaled(scale: float) -> Limit:
        return converged(departures, {wave: scale * part for wave, part in departure.items() if scale}, progress).event

    size = sum(departures.size(departure).values())
    events = [(scale, failure.event if scale == 1 else scaled(scale)) for scale in scales]
    loading, event = failure.loading, failure.event
    yielding = first_yield(loading, event.load_factor)
    bifurcation = structure.named(branch.load, branch.vector, branch.n) if branch else None
    curve, shape = history(failure)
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
        refinement=structure.refinement,
        mesh_error=None if failure.mesh_error == math.inf else failure.mesh_error,
        curve=curve,
        sensitivity=tuple(
            Sensitivity(scale=scale, amplitude=scale * size, load_factor=at.load_factor, pressure=at.pressure)
            for scale, at in events
        ),
        shape=shape,
    )


def _checked(case: Case, scales: Iterable[float], refinement: int) -> list[float]:
    case.need_load()
    if refinement not in range(1, 9):
        raise InputError(f"refinement = {refinement!r}: give a whole number from 1 to 8")
    wanted = sorted({float(scale) for scale in scales})
    if not all(map(math.isfinite, wanted)):
        raise InputError(f"scales = {wanted}: give finite numbers")
    if wanted and not case.imperfection:
        raise InputError("scales multiply the imperfection, but the case has none: add an [[imperfection]]")
    return wanted


def _mechanism(failure: Failure, yielding: Limit | None) -> str:
    event = failure.event
    how = "bifurcation" if failure.branch else "collapse"
    waves = f" in {event.waves} wave{'s' * (event.waves != 1)}" if event.waves else ""
    return f"{event.mode} {how}{waves}, {'after' if yielding else 'before'} first yield"


def _warnings(failure: Failure, round_hull: Loading, branch: Branch | None, imperfect: bool) -> list[Caution]:
    loading, case = failure.loading, failure.loading.structure.case
    found = [] if imperfect else [PERFECT]
    found += filter(None, [shell_doubt(case, "Collapse is by shell theory.")])
    found += without(case_cautions(case, "shell"), "perfect-shape", "shell-doubt")
    if not all(law_of(material).has_strength for material in case.hull.materials):
        found.append(
            Caution(
                "no-strength",
                "A material has no yield_strength and was kept elastic, so the real hull may fail far lower.",
            )
        )
    if round_hull.criterion is None:
        found.append(
            Caution(
                "no-axisymmetric-limit",
                f"The perfect hull has no axisymmetric limit up to load factor {round_hull.peak:.4g}: "
                f"{round_hull.reason}.",
            )
        )
    if imperfect and failure.branch and failure.branch.n:
        found.append(
            Caution(
                "branches",
                f"The hull branches into n = {failure.branch.n}, which the imperfection leaves out. An imperfection "
                "with those waves would lower the collapse load: add one.",
            )
        )
    perfect = branch.load if branch else round_hull.peak if round_hull.beyond else math.inf
    if imperfect and failure.event.load_factor > (1 + SETTLED) * perfect:
        found.append(
            Caution(
                "stronger-than-perfect",
                "This imperfection makes the hull stronger than a perfect one: do not rely on it.",
            )
        )
    found += numerical_cautions(failure)
    if case.stringers is not None:
        found.append(
            Caution(
                "smeared-stringers",
                "Stringers are smeared, so the panels between them cannot buckle here: see `ringshell buckle`.",
            )
        )
    if loading.model.beams:
        found.append(
            Caution(
                "rings-by-properties",
                "Rings given by properties yield as a T or bar of the same area and inertia, and cannot distort.",
            )
        )
    shapes = {one.shape for one in case.imperfection} & {"overall", "interframe", "bow", "worst"}
    if shapes and (is_symmetry(case.hull.start) or is_symmetry(case.hull.end)):
        found.append(
            Caution(
                "imperfection-at-symmetry",
                "The imperfection is zero at the plane of symmetry, as at any end: model the whole length instead.",
            )
        )
    return found
