"""What a user must know about a meridian of points, rings by properties, a confined survey, and a double wall."""

from collections.abc import Iterator
from itertools import pairwise

from ringshell.model.case import Case
from ringshell.model.confinement import span_of, where
from ringshell.model.geometry.doubly_curved import table_of
from ringshell.model.imperfections import BY_STATION
from ringshell.model.quantities import SYSTEMS
from ringshell.results.warnings import Caution

_MOST_SLENDER = 25  # the centroid's height squared, over the area, of a bar 100 thicknesses deep
_FEW = 0.25  # of a survey's readings
_NOTICED = 0.02  # thicknesses


def _of_beams(case: Case) -> Iterator[Caution]:
    beams = [ring for ring in case.hull.rings if not ring.section.plates]
    for index, section in {ring.set: ring.section for ring in beams}.items():
        inertia = max(section.inertia or 0.0, section.lateral_inertia)
        if max(section.centroid_height**2, inertia / section.area) > _MOST_SLENDER * section.area:
            words = f"rings[{index}] has its centroid further from the wall, or a larger inertia, than a real ring of"
            yield Caution("odd-ring", f"{words} its area: check both, and their units.")
    for one, other in pairwise(beams):
        if one.section.side == other.section.side and abs(other.x - one.x) < one.shell_thickness:
            words = f"Two rings stand together at x = {one.x:g}, and both were counted: remove one if it is a copy."
            yield Caution("odd-ring", words)
            return


def _of_surveys(case: Case) -> Iterator[Caution]:
    for index, given in enumerate(case.imperfection):
        rows = [row for key in BY_STATION for row in getattr(given, key) or ()] if given.is_confined else []
        span = span_of(given, case.hull) if rows else None
        if span and (unused := sum(not span.holds(row[0]) for row in rows)) > _FEW * len(rows):
            words = f"{unused} of the {len(rows)} readings of imperfection[{index}] were not used, as it is confined"
            yield Caution("survey-unused", f"{words}{where(given, case.hull)}.")


def shape_cautions(case: Case) -> Iterator[Caution]:
    yield from (*_of_beams(case), *_of_surveys(case))
    unit = SYSTEMS[case.units]["length"].name
    for index, segment in enumerate(case.segment):
        if not segment.points:
            continue
        table, key = table_of(index, segment), f"segment[{index}].points"
        if table.moved > _NOTICED * segment.thickness:
            yield Caution(
                "meridian-smoothed",
                f"{key} scatter, and were moved by up to {table.moved:.3g} {unit} onto a smooth curve. If the hull "
                "itself is that uneven, give it an imperfection at least as large.",
            )
        if table.guessed:
            yield Caution(
                "meridian-coarse",
                f"{key} are few: the curve through them stands up to {table.guessed:.3g} {unit} off the straight line "
                "between two, and a flatter wall is weaker. Add points, or use cones if the wall is straight.",
            )
        if table.ripple:
            yield Caution(
                "meridian-wavy",
                f"{key} make waves up to {table.ripple:.3g} {unit} high along the hull, which stiffen it as rings do. "
                "If they are errors of measurement, the hull is weaker than this: give a smooth curve.",
            )
    if case.hull.second_walls and (case.load.vacuum or case.load.inside_pressure_in(case.units)):
        wet, side = ("outer", "inside") if case.pressure >= 0 else ("inner", "outside")
        yield Caution(
            "space-between-walls",
            f"The space between the two walls is taken to be at the pressure {side} the hull, so the {wet} wall gets "
            "the net pressure. If that space is sealed at another, either wall may get more.",
        )
