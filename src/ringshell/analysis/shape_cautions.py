"""What a user must know about a meridian given by points, and about the space between two walls."""

from collections.abc import Iterator

from ringshell.model.case import Case
from ringshell.model.geometry.doubly_curved import table_of
from ringshell.model.quantities import SYSTEMS
from ringshell.results.warnings import Caution

_NOTICED = 0.02  # thicknesses


def shape_cautions(case: Case) -> Iterator[Caution]:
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
