"""Where each ring stands."""

import math
from bisect import bisect_left
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ringshell.model import limits
from ringshell.model.errors import InputError
from ringshell.model.geometry.hull import SAME_PLACE, Ring, is_symmetry
from ringshell.model.geometry.meridian import Line, Wall
from ringshell.model.geometry.second_walls import SecondWall, edges
from ringshell.model.geometry.sections import Section, plated_section
from ringshell.model.materials.material import Material
from ringshell.model.structure import Motion, RingSet


def check_on_hull(key: str, x: float, length: float) -> None:
    if length == 0:
        raise InputError(f"{key} = {x:g}, but the hull has no cylinder or cone to carry it: remove it")
    if not -SAME_PLACE * length <= x <= (1 + SAME_PLACE) * length:
        raise InputError(f"{key} = {x:g} lies outside the hull: use a position from 0 to {length:g}")


def _positions(key: str, given: RingSet, length: float) -> list[float]:
    if given.spacing is None:
        for x in given.at or ():
            check_on_hull(f"{key}.at", x, length)
        return [min(max(x, 0.0), length) for x in given.at or ()]
    for name in ("first", "last"):
        if getattr(given, name) is not None:
            check_on_hull(f"{key}.{name}", getattr(given, name), length)
    first = given.spacing if given.first is None else given.first
    last = length * (1 - SAME_PLACE) if given.last is None else given.last + SAME_PLACE * length
    count = (last - first) / given.spacing + 1
    if count >= limits.RINGS + 1:
        raise InputError(
            f"{key}.spacing = {given.spacing:g} gives {count:.3g} rings, past the limit of {limits.RINGS}: widen it"
        )
    if count < 1:
        raise InputError(
            f"{key}.spacing = {given.spacing:g} places no ring between {first:g} and {last:g}: "
            "use a smaller spacing, or remove the set"
        )
    return [min(max(first + i * given.spacing, 0.0), length) for i in range(math.floor(count))]


def ring_places(sets: tuple[RingSet, ...], length: float) -> list[tuple[float, int]]:
    """The x and the set of each ring. A later set replaces an earlier ring at the same place."""
    near, found = SAME_PLACE * length, list[tuple[float, int]]()
    for index, given in enumerate(sets):
        places = sorted(_positions(f"rings[{index}]", given, length))
        found = [(x, own) for x, own in found if bisect_left(places, x - near) == bisect_left(places, x + near)]
        if len(found) + len(places) > limits.RINGS:
            raise InputError(f"rings[{index}] takes the hull past the limit of {limits.RINGS} rings: use fewer")
        found += [(x, index) for x in places]
    return found


def place_rings(
    sets: tuple[RingSet, ...],
    wanted: list[tuple[float, int]],
    made_of: list[Material],
    walls: tuple[Wall, ...],
    seconds: tuple[SecondWall, ...],
    length: float,
    ends: tuple[tuple[Motion, ...] | None, tuple[Motion, ...] | None],
) -> tuple[Ring, ...]:
    near, mirrors = SAME_PLACE * length, [is_symmetry(held) for held in ends]
    along = [index for index, wall in enumerate(walls) if not wall.is_head]
    starts, stops = np.reshape([walls[index].curve.at([0.0, 1.0]).x for index in along], (-1, 2)).T.tolist()
    plated = [None if given.area else plated_section(given, made) for given, made in zip(sets, made_of, strict=True)]
    doubled = {second.first: second for second in seconds}

    def ring_at(x: float, index: int) -> Ring:
        given, key, at = sets[index], f"rings[{index}]", bisect_left(stops, x - near)
        sign = 1 if given.side == "outside" else -1
        under = [along[i] for i in range(at, min(at + 2, len(along))) if starts[i] <= x + near]
        if given.second_wall:
            under = [i for i in under if i in doubled]
        # On a joint the ring stands on the face that lies farther out on its side.
        face, radius, thickness, seat = max(((*_seat(walls[i], x, sign), i) for i in under), key=lambda s: sign * s[0])
        if radius <= thickness / 2 or face <= 0:
            raise InputError(f"{key} has a ring at x = {x:g}, where the hull has no bore: move it, with first or last")
        height = given.centroid_height or sign * ((given.centroid_radius or 0) - face)
        section = plated[index] or _given_section(key, given, made_of[index], height, face)
        if face + sign * section.height <= 0 and section.plates:
            raise InputError(
                f"{key}.web_height = {given.web_height:g} reaches past the axis at x = {x:g}: make the ring lower"
            )
        halved = (mirrors[0] and x <= near) or (mirrors[1] and x >= length - near)
        ring = Ring(x, index, section, radius, thickness, face, 0.5 if halved else 1.0)
        for second in (doubled[i] for i in under if i in doubled):
            _check_between_walls(ring, given, second)
        return replace(ring, second=doubled[seat]) if given.second_wall else ring

    rings = [ring_at(x, index) for x, index in wanted]
    if any(wall.is_doubly_curved for wall in walls):
        _check_heights([ring for ring in rings if sets[ring.set].centroid_radius])
    open_ends = [x for x, held in zip((0.0, length), ends, strict=True) if held is not None]
    for x, second, sign in edges(seconds):
        if all(abs(x - end) > near for end in open_ends):  # a web shuts the space, unless the case has one there
            own = next((ring for ring in rings if ring.second and abs(ring.x - x) <= ring.section.faying_width), None)
            rings = [ring for ring in rings if ring is not own]
            rings.append(replace(ring_at(x, own.set if own else second.set), closes=sign))
    rings.sort(key=lambda ring: ring.x)
    _check_clear(rings, near)
    return tuple(rings)


def _check_heights(rings: list[Ring]) -> None:
    """One ``centroid_radius`` on a curved wall would stand some rings far off it, and stiffen them."""
    first: dict[int, Ring] = {}
    for ring in rings:
        other = first.setdefault(ring.set, ring)
        if abs(ring.section.centroid_height - other.section.centroid_height) > ring.shell_thickness:
            raise InputError(
                f"rings[{ring.set}].centroid_radius = {ring.centroid_radius:g} is {other.section.centroid_height:.4g} "
                f"from the wall at x = {other.x:g}, but {ring.section.centroid_height:.4g} at x = {ring.x:g}: give "
                "centroid_height, the distance from the wall's face, in its place"
            )


def _check_between_walls(ring: Ring, given: RingSet, second: SecondWall) -> None:
    if ring.section.sign == second.sign and not given.second_wall and ring.section.height >= second.webs.height:
        raise InputError(
            f"rings[{ring.set}] at x = {ring.x:g} reaches the second wall of rings[{second.set}]: give it the same "
            "web_height and second_wall, make it lower, or put it on the other side"
        )


def _seat(wall: Wall, x: float, sign: int) -> tuple[float, float, float]:
    """The radius of a face at x, that of the mid-surface, and the thickness."""
    if not isinstance(line := wall.curve, Line):
        at = wall.curve.at(wall.steps)
        radius, thickness = (float(np.interp(x, at.x, values)) for values in (at.r, wall.thickness(wall.steps)))
        return float(np.interp(x, *wall.face(sign))), radius, thickness
    u = (x - line.x0) / (line.x1 - line.x0)
    radius = line.r0 + u * (line.r1 - line.r0)
    thickness = wall.start_thickness + u * (wall.end_thickness - wall.start_thickness)
    secant = math.hypot(1.0, (line.r1 - line.r0) / (line.x1 - line.x0))
    return radius + sign * thickness * secant / 2, radius, thickness


def _given_section(key: str, given: RingSet, material: Material, height: float, face: float) -> Section:
    assert given.area is not None
    if height < -1e-9 * face and abs(height) > 0:
        raise InputError(
            f"{key}.centroid_radius = {given.centroid_radius:g} is not {given.side} the wall, whose face is at "
            f"{face:g}: correct it or the side, or give centroid_height in its place"
        )
    lateral, torsion, faying = given.lateral_inertia or 0.0, given.torsion_constant or 0.0, given.faying_width or 0.0
    return Section("properties", given.side, material, (), given.area, height, given.inertia, lateral, torsion, faying)


def _check_clear(rings: list[Ring], near: float) -> None:
    def outline(ring: Ring) -> list[tuple[float, float, float, float]]:
        half = ring.section.faying_width / 2
        boxes = [(p.near, p.far, p.left, p.right) for p in ring.section.plates] or [(0.0, math.inf, -half, half)]
        return [(low, high, ring.x + left, ring.x + right) for low, high, left, right in boxes]

    for a, b in pairwise(rings):
        same_side = a.section.side == b.section.side
        if b.x - a.x <= near or (
            same_side and any(p[3] >= q[2] and p[0] < q[1] and q[0] < p[1] for p in outline(a) for q in outline(b))
        ):
            raise InputError(
                f"rings[{a.set}] at x = {a.x:g} and rings[{b.set}] at x = {b.x:g} overlap: "
                "move them apart, or narrow the web or flange"
            )
