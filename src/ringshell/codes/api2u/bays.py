"""From a hull to the uniform cylinders that the Bulletin knows, and what of it lies outside the Bulletin's scope."""

import math
from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

from ringshell.codes.api2u.cylinder import Cylinder
from ringshell.codes.api2u.sheet import settled
from ringshell.model.case import Case
from ringshell.model.errors import InputError
from ringshell.model.geometry.hull import SAME_PLACE, Hull, Ring, is_symmetry
from ringshell.model.geometry.meridian import Line
from ringshell.model.quantities import SYSTEMS

_THINNEST = 3 / 16 * 0.0254  # m
_STEEL = (170e9, 230e9)  # Young's modulus, Pa


class Place(NamedTuple):
    """A bay, and the ring that it is paired with."""

    start: float
    end: float
    ring: float | None


def bays(case: Case) -> tuple[dict[Cylinder, list[Place]], list[str]]:
    """Each distinct pairing of a bay with a ring at its edge, and the reasons, if any, why the hull is out of scope."""
    hull, near = case.hull, SAME_PLACE * case.hull.length
    outside = _hull_scope(case)
    mirrors = [x for x, held in ((0.0, hull.start), (hull.length, hull.end)) if is_symmetry(held)]
    mirrors = [x for x in mirrors if not any(abs(x - support) <= near for support in hull.supports)]
    bulkheads = _merged([0.0, hull.length, *hull.supports], near)
    found: dict[Cylinder, list[Place]] = {}
    for first, last in pairwise(bulkheads):
        open_ends = [x for x in mirrors if first - near <= x <= last + near]
        rings = [
            ring
            for ring in hull.rings
            if first + near < ring.x < last - near or any(abs(ring.x - x) <= near for x in open_ends)
        ]
        if len(open_ends) == 2 and not case.api2u.bulkhead_spacing:
            raise InputError("both ends are planes of symmetry, so the hull has no length: add api2u.bulkhead_spacing")
        L_b = case.api2u.bulkhead_spacing or (last - first) * (1 + len(open_ends))
        places = [ring.x for ring in rings]
        for start, end in pairwise(_merged([first, last, *places], near)):
            beside = rings[bisect_right(places, start - near) : bisect_right(places, end + near)]
            cut = any(start - near <= x <= end + near and all(abs(r.x - x) > near for r in beside) for x in open_ends)
            L_r = (end - start) * (2 if cut else 1)
            if not rings:
                L_r = L_b if len(open_ends) == 2 else L_r
            if L_r > L_b * (1 + SAME_PLACE):
                raise InputError(f"api2u.bulkhead_spacing = {L_b:g} is less than a bay, {L_r:g}: raise it")
            pairs: list[Ring | None] = [*beside] or [None]
            for ring in pairs:
                for c in _cylinders(case, start, end, L_r, L_b if rings else L_r, ring, outside):
                    found.setdefault(c, []).append(Place(start, end, ring.x if ring else None))
    return found, list(dict.fromkeys(outside))


def column_length(case: Case) -> float:
    """K L_t. A plane of symmetry doubles the hull."""
    hull, given = case.hull, case.api2u
    whole = hull.length * (2 if is_symmetry(hull.start) or is_symmetry(hull.end) else 1)
    return given.effective_length_factor * (given.column_length or max(whole, given.bulkhead_spacing or 0))


def _merged(places: list[float], near: float) -> list[float]:
    ordered = sorted(places)
    return [x for before, x in pairwise([-math.inf, *ordered]) if x - before > near]


def _cylinders(
    case: Case, start: float, end: float, L_r: float, L_b: float, ring: Ring | None, outside: list[str]
) -> list[Cylinder]:
    hull, near = case.hull, SAME_PLACE * case.hull.length
    found: list[Cylinder] = []
    if ring and ring.section.inertia is None:
        raise InputError(f"rings[{ring.set}] gives an area but no inertia, which API 2U needs: add inertia")
    for wall in hull.walls:
        line = wall.curve
        if wall.shape != "cylinder" or not isinstance(line, Line) or line.x0 >= end - near or line.x1 <= start + near:
            continue
        if wall.material.yield_strength is None:
            raise InputError(
                f"the material of segment[{wall.segment}] has no yield_strength, which API 2U needs: add it"
            )
        c = Cylinder(
            E=wall.material.youngs_modulus,
            nu=wall.material.poisson_ratio,
            F_y=wall.material.yield_strength,
            R=max(line.r0, line.r1),
            t=min(wall.start_thickness, wall.end_thickness),
            L_r=settled(L_r),
            L_b=settled(L_b),
            ring_section=ring.section if ring else None,
            stringer_section=hull.stringer,
            N_s=hull.stringer_count,
        )
        if wall.start_thickness != wall.end_thickness or any(other.t != c.t for other in found):
            outside.append("The thickness changes within a bay; the Bulletin needs it uniform (1.2.1).")
        outside += _cylinder_scope(c, case.units)
        found.append(c)
    return found


def _cylinder_scope(c: Cylinder, units: str) -> list[str]:
    length, stress, found = SYSTEMS[units]["length"], SYSTEMS[units]["stress"], []
    if not 300 <= c.D_t < 1200:
        found.append(f"D/t = {c.D_t:.5g}; the Bulletin covers 300 up to 1200 (1.2.2).")
    if settled(c.t * length.si / _THINNEST) < 1:
        found.append(f"The thickness, {c.t:g} {length.name}, is below the Bulletin's 3/16 in, about 5 mm (1.2.2).")
    if not _STEEL[0] <= c.E * stress.si <= _STEEL[1]:
        found.append(
            f"Young's modulus, {c.E:g} {stress.name}, is not that of steel, which the Bulletin is for (1.1.2)."
        )
    if any(abs(s.material.youngs_modulus / c.E - 1) > 0.05 for s in (c.ring_section, c.stringer_section) if s):
        found.append("A stiffener's Young's modulus differs from the shell's; the Bulletin knows only one.")
    return found


def _hull_scope(case: Case) -> list[str]:
    hull: Hull = case.hull
    found = [
        f"segment[{index}] ({segment.shape}{' head' if segment.is_head else ''}) is not checked: "
        "the Bulletin covers cylinders only (1.1.1)."
        for index, segment in enumerate(case.segment)
        if segment.shape != "cylinder"
    ]
    for name, x, held in (("start", 0.0, hull.start), ("end", hull.length, hull.end)):
        supported = any(abs(x - support) <= SAME_PLACE * hull.length for support in hull.supports)
        if held is not None and not is_symmetry(held) and not {"radial", "hoop"} <= set(held) and not supported:
            found.append(f"ends.{name} is not held round, radially and in the hoop direction, as the Bulletin assumes.")
    return found
