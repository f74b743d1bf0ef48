"""What the shell and solid stress analyses read from their solutions alike: first yield and a typical bay."""

from collections.abc import Callable
from dataclasses import fields
from itertools import pairwise

import numpy as np

from ringshell.analysis.results import FirstYield, Peak, Stations, WallStress
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError
from ringshell.model.hull import Ring

UNSTABLE = (
    "the load is above the axisymmetric buckling load, so there is no stable state to report stresses for: "
    "lower it, and see `ringshell buckle`"
)


def first_yield(case: Case, ratio_at: Callable[[float, bool], tuple[float, Peak] | None]) -> FirstYield | None:
    """Secant steps within a bracket. None with no yield strength, or if the wall turns unstable first.

    ``ratio_at(load_factor, linear)`` gives the largest stress over yield and its place, or None where unstable.
    """
    linear = ratio_at(1.0, True)
    if linear is None or not linear[0] > 0:
        return None
    low, high, last, load = 0.0, np.inf, (0.0, -1.0), 1 / linear[0]
    for _ in range(100):
        found, step = ratio_at(load, False), np.nan
        if found is not None:
            excess, peak = found[0] - 1, found[1]
            if abs(excess) < 1e-7:
                return FirstYield(load_factor=load, pressure=load * case.pressure, x=peak.x, where=peak.where)
            if excess != last[1]:
                step = load - excess * (load - last[0]) / (excess - last[1])
            last = (load, excess)
        low, high = (load, high) if found is not None and found[0] < 1 else (low, load)
        if high - low < 1e-9 * low:
            if found is not None and abs(found[0] - 1) < 1e-3:  # rounding in a very steep response
                return FirstYield(load_factor=load, pressure=load * case.pressure, x=found[1].x, where=found[1].where)
            return None
        load = step if low < step < high else min(2 * load, (low + high) / 2)
    raise ConvergenceError("the search for first yield did not converge")


def earliest_yield(case: Case, found: list[FirstYield | None], maximum: Peak) -> tuple[FirstYield | None, list[str]]:
    """The lowest of the first yields, and what the user should be told of it."""
    first = min(filter(None, found), key=lambda item: item.load_factor, default=None)
    if first is not None and first.load_factor < 1:
        return first, ["The load is past first yield, so these elastic stresses are not reached."]
    if first is None and maximum.von_mises > 0:
        known = any(wall.material.yield_strength for wall in case.hull.walls)
        reason = "the wall buckles axisymmetrically first" if known else "the material has no yield_strength"
        return None, [f"There is no first yield: {reason}."]
    return first, []


def typical_bay(
    case: Case, stations: Stations, width: Callable[[Ring], float]
) -> tuple[WallStress | None, WallStress | None]:
    """The middle of the bay nearest the middle of the hull, and its more stressed end at a ring of that width."""
    hull = case.hull
    if not hull.length:
        return None, None
    rings = {ring.x: ring for ring in hull.rings}
    bays = list(pairwise(hull.frames))
    bays = [bay for bay in bays if bay[0] in rings and bay[1] in rings] or bays
    left, right = min(bays, key=lambda bay: round(abs(sum(bay) / hull.length - 1), 9))

    def at(x: float) -> WallStress:
        return WallStress(
            **{f.name: float(np.interp(x, stations.x, getattr(stations, f.name))) for f in fields(WallStress)}
        )

    edges = [x + side * width(rings[x]) / 2 for x, side in ((left, 1), (right, -1)) if x in rings]
    return at((left + right) / 2), max(map(at, edges), key=lambda found: found.von_mises, default=None)
