"""The bays of a stretch of hull, as every design rule counts them."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ringshell.loads.kinds import Loads
from ringshell.model.case import Case
from ringshell.model.geometry.hull import SAME_PLACE, Hull, Ring, is_symmetry
from ringshell.model.geometry.meridian import Line, Wall
from ringshell.model.geometry.parts import Part
from ringshell.model.structure import Motion, Segment


class Span(NamedTuple):
    """A bay. A plane of symmetry without a ring doubles its ``length``, and two make it infinite."""

    start: float
    end: float
    length: float
    compartment: float  # the length between bulkheads, likewise
    rings: tuple[Ring, ...]  # those at its edges


def spans(hull: Hull, part: Part, with_rings: bool = True) -> list[Span]:
    """A ring on a support or at a held end bounds no bay, and neither does the joint of a cone."""
    near, first, last = SAME_PLACE * hull.length, part.start, part.end
    mirrors = [x for x, held in _bare_ends(hull, part).values() if is_symmetry(held)]
    rings = [
        ring
        for ring in (hull.rings if with_rings else ())
        if first + near < ring.x < last - near or any(abs(ring.x - x) <= near for x in mirrors)
    ]
    places = [ring.x for ring in rings]
    edges = [x for before, x in pairwise([-math.inf, *sorted([first, last, *places])]) if x - before > near]
    found = []
    for start, end in pairwise(edges):
        beside = rings[bisect_right(places, start - near) : bisect_right(places, end + near)]
        cuts = [x for x in mirrors if start - near <= x <= end + near and all(abs(r.x - x) > near for r in beside)]
        found.append(Span(start, end, _mirrored(end - start, cuts), _mirrored(last - first, mirrors), tuple(beside)))
    return found


def walls_between(hull: Hull, start: float, end: float) -> Iterator[tuple[Wall, Line]]:
    """The cylinders and cones that reach between two places, each with the piece of its meridian that does."""
    near = SAME_PLACE * hull.length
    for wall in hull.walls:
        line = wall.curve
        if not wall.is_head and isinstance(line, Line) and line.x0 < end - near and line.x1 > start + near:
            a, b, slope = max(line.x0, start), min(line.x1, end), (line.r1 - line.r0) / (line.x1 - line.x0)
            yield wall, Line(a, line.r0 + slope * (a - line.x0), b, line.r0 + slope * (b - line.x0))


def loose_ends(case: Case, part: Part) -> list[str]:
    """Why the ends of a stretch are not the lines of support that the rules assume."""
    found = []
    for name, (_, held) in _bare_ends(case.hull, part).items():
        if held is None and is_seated(case.segment[0 if name == "start" else -1]):
            found.append(f"the seated head at the {name} does not hold the tube round")
        elif held is not None and not is_symmetry(held) and not {"radial", "hoop"} <= set(held):
            found.append(f"ends.{name} is not held round, radially and in the hoop direction")
    return found


def is_seated(segment: Segment) -> bool:
    return segment.joint == "seated"


def end_pressure(case: Case) -> float:
    """The largest pressure that pushes along the axis: on the ends, heads and cones."""
    hull, loads = case.hull, Loads(case)
    faces = [np.sort(wall.curve.at([0.0, 1.0]).x).tolist() for wall in hull.walls if wall.shape != "cylinder"]
    largest = max(loads.pressure_range(a, b)[1] for a, b in [[0.0, 0.0], [hull.length, hull.length], *faces])
    return largest if case.load.kind == "hydrostatic" else 0.0


def column_length(case: Case) -> float:
    """K L_t. A plane of symmetry doubles the hull."""
    hull, given = case.hull, case.api2u
    whole = hull.length * (2 if is_symmetry(hull.start) or is_symmetry(hull.end) else 1)
    return given.effective_length_factor * (given.column_length or max(whole, given.bulkhead_spacing or 0))


def _bare_ends(hull: Hull, part: Part) -> dict[str, tuple[float, tuple[Motion, ...] | None]]:
    """The ends of the hull that a stretch reaches and that have no support, each with its x and what is held."""
    near = SAME_PLACE * hull.length
    return {
        name: (x, held)
        for name, x, held in (("start", 0.0, hull.start), ("end", hull.length, hull.end))
        if part.start - near <= x <= part.end + near and all(abs(x - at) > near for at in hull.supports)
    }


def _mirrored(length: float, mirrors: list[float]) -> float:
    return (length, 2 * length, math.inf)[len(mirrors)]


def settled(ratio: float) -> float:
    """A ratio without its round-off, so that a branch of the rules does not depend on the units."""
    return float(f"{ratio:.11g}")
