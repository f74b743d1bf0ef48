"""The laid-out hull that every method works from: walls, rings in their places, supports and ends."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ringshell.model import limits
from ringshell.model.errors import InputError
from ringshell.model.geometry.joints import Joint, joints_of
from ringshell.model.geometry.meridian import Line, Wall
from ringshell.model.geometry.sections import Section, plated_section
from ringshell.model.geometry.segments import build_walls, plain_material
from ringshell.model.materials.laminate import Laminate
from ringshell.model.materials.material import Material
from ringshell.model.materials.ply import Ply
from ringshell.model.structure import HELD, ElasticEnd, Ends, Motion, RingSet, Segment, Stringers, Support

SAME_PLACE = 1e-6  # of the hull's length
Springs = tuple[tuple[Motion, float], ...]


@dataclass(frozen=True)
class Ring:
    """One ring. Its web lies in the plane x = constant, on a cone too."""

    x: float
    set: int  # index into the case's rings
    section: Section
    shell_radius: float  # mid-surface of the wall at the ring
    shell_thickness: float
    face_radius: float  # the wall's face that the ring stands on
    share: float  # 1/2 for a ring cut by a plane of symmetry, else 1

    def radius(self, height: float) -> float:
        """The radius at a height above the shell's face."""
        return self.face_radius + self.section.sign * height

    @property
    def centroid_radius(self) -> float:
        return self.radius(self.section.centroid_height)


@dataclass(frozen=True)
class Hull:
    """``start`` and ``end`` list the motions held rigidly there, and are None where a head closes the hull."""

    walls: tuple[Wall, ...]
    length: float  # of the cylinders and cones, which run from x = 0
    rings: tuple[Ring, ...]  # in order of x
    stringer: Section | None
    stringer_count: int
    supports: tuple[float, ...]
    start: tuple[Motion, ...] | None
    end: tuple[Motion, ...] | None
    springs: tuple[Springs, Springs]  # of the start and of the end
    joints: tuple[Joint, ...]

    @property
    def closed(self) -> bool:
        return self.start is None and self.end is None

    @property
    def materials(self) -> list[Material | Ply]:
        """Those of the walls, their layers, rings and stringers, each once."""
        sections = [*(ring.section for ring in self.rings), *filter(None, [self.stringer])]
        walls = [wall.material for wall in self.walls]
        made_of = [one for made in walls for one in (made.materials if isinstance(made, Laminate) else [made])]
        made_of += [section.material for section in sections]
        return list(dict.fromkeys({id(material): material for material in made_of}.values()))

    @property
    def isotropic_materials(self) -> list[Material]:
        """The same without the plies."""
        return [material for material in self.materials if isinstance(material, Material)]

    @property
    def laminates(self) -> dict[int, Laminate]:
        """Those of the layered segments, by index."""
        return {wall.segment: wall.material for wall in self.walls if isinstance(wall.material, Laminate)}

    def need_isotropic(self, purpose: str) -> None:
        for segment in self.laminates:
            raise InputError(f"{purpose} needs an isotropic wall, and segment[{segment}] has layers")

    @property
    def frames(self) -> list[float]:
        """The places that bound the bays: the ends of the cylinders and cones, rings and supports."""
        return sorted({0.0, self.length, *self.supports, *(ring.x for ring in self.rings)})

    def radius_at(self, x: float) -> float:
        """Of the mid-surface of the cylinders and cones."""
        outline = np.hstack([wall.curve.at([0.0, 1.0])[:2] for wall in self.walls if not wall.is_head])
        return float(np.interp(x, *outline))

    def describe_ends(self) -> dict[str, str]:
        """Each end in words, for results to echo."""

        def words(held: tuple[Motion, ...] | None, springs: Springs, wall: Wall) -> str:
            if held is None:
                kinds = [joint.kind for joint in self.joints if self.walls[joint.head].segment == wall.segment]
                how = "".join({"welded": "", "seated": ", seated", "plug": ", on a plug"}[kind] for kind in kinds)
                return "closed" if wall.shape == "sphere" else f"closed by its {wall.name}{how}"
            rigid = f"{', '.join(held) or 'nothing'} held"
            if springs:
                return f"elastic ({rigid}; {', '.join(motion for motion, _ in springs)} on springs)"
            name = next((name for name, motions in HELD.items() if set(motions) == set(held)), "custom")
            return f"{name} ({rigid})"

        return {
            "start": words(self.start, self.springs[0], self.walls[0]),
            "end": words(self.end, self.springs[1], self.walls[-1]),
        }


def is_symmetry(held: tuple[Motion, ...] | None) -> bool:
    return held is not None and set(held) == set(HELD["symmetry"])


def lay_out(
    material: Material | Ply | None,
    segments: tuple[Segment, ...],
    ring_sets: tuple[RingSet, ...],
    stringers: Stringers | None,
    supports: tuple[Support, ...],
    ends: Ends,
) -> Hull:
    """Place every part, or raise an InputError that names the one that does not fit."""
    walls = build_walls(segments, material)
    length = sum(segment.length or 0.0 for segment in segments)
    start = _held("start", ends, segments[0].is_head)
    end = _held("end", ends, float(walls[-1].curve.at(1.0).r) == 0)
    for index, support in enumerate(supports):
        _check_on_hull(f"support[{index}].at", support.at, length)
    places = tuple(sorted({min(max(support.at, 0.0), length) for support in supports}))
    springs = _springs(ends.start), _springs(ends.end)
    _check_held(_resisted(start, springs[0]), _resisted(end, springs[1]), places, length)
    rings = _place_rings(ring_sets, material, walls, length, (is_symmetry(start), is_symmetry(end)))
    stringer = None if stringers is None else _stringer(stringers, material, walls)
    count = stringers.count if stringers else 0
    return Hull(walls, length, rings, stringer, count, places, start, end, springs, joints_of(segments, walls))


def _resisted(held: tuple[Motion, ...] | None, springs: Springs) -> tuple[Motion, ...] | None:
    """The motions that an end resists, rigidly or by a spring."""
    return None if held is None else (*held, *(motion for motion, _ in springs))


def _springs(given: object) -> Springs:
    return given.springs if isinstance(given, ElasticEnd) else ()


def _held(key: str, ends: Ends, closed: bool) -> tuple[Motion, ...] | None:
    given = getattr(ends, key)
    if closed and given is not None:
        raise InputError(f"ends.{key} = {given!r}, but a head closes that end: remove it")
    if not closed and given is None:
        raise InputError(f'ends.{key} is missing: add it under [ends] as "simple", "clamped", "free" or "symmetry"')
    if isinstance(given, ElasticEnd):
        return given.held
    return None if closed else HELD[given] if isinstance(given, str) else tuple(dict.fromkeys(given))


def _check_held(
    start: tuple[Motion, ...] | None, end: tuple[Motion, ...] | None, supports: tuple[float, ...], length: float
) -> None:
    """An open hull must not be free to swing as a rigid body, unless it is the symmetric part of a floating one."""
    edges = [(x, held) for x, held in ((0.0, start), (length, end)) if held is not None]
    if not edges or any(is_symmetry(held) for _, held in edges):
        return
    sideways = {x for x, held in edges if {"radial", "hoop"} & set(held)} | set(supports)
    no_tilt = len(sideways) > 1 or any("axial" in held for _, held in edges)
    if not sideways or not (no_tilt or None in (start, end)):
        raise InputError(
            f"the hull is not held: with ends.start holding {list(start or ())} and ends.end holding "
            f'{list(end or ())} it can move as a rigid body. Make both ends "simple", clamp one, or add a [[support]]'
        )


def _check_on_hull(key: str, x: float, length: float) -> None:
    if length == 0:
        raise InputError(f"{key} = {x:g}, but the hull has no cylinder or cone to carry it: remove it")
    if not -SAME_PLACE * length <= x <= (1 + SAME_PLACE) * length:
        raise InputError(f"{key} = {x:g} lies outside the hull: use a position from 0 to {length:g}")


def _positions(key: str, given: RingSet, length: float) -> list[float]:
    if given.spacing is None:
        for x in given.at or ():
            _check_on_hull(f"{key}.at", x, length)
        return [min(max(x, 0.0), length) for x in given.at or ()]
    for name in ("first", "last"):
        if getattr(given, name) is not None:
            _check_on_hull(f"{key}.{name}", getattr(given, name), length)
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


def _place_rings(
    sets: tuple[RingSet, ...],
    material: Material | Ply | None,
    walls: tuple[Wall, ...],
    length: float,
    mirrors: tuple[bool, bool],
) -> tuple[Ring, ...]:
    near = SAME_PLACE * length
    lines = [(wall, wall.curve) for wall in walls if not wall.is_head and isinstance(wall.curve, Line)]
    line_ends = [line.x1 for _, line in lines]
    rings: list[Ring] = []
    for index, given in enumerate(sets):
        key = f"rings[{index}]"
        made_of = plain_material(key, given.material or material)
        plated = None if given.area else plated_section(given, made_of)
        sign = 1 if given.side == "outside" else -1
        places = sorted(_positions(key, given, length))
        rings = [r for r in rings if bisect_left(places, r.x - near) == bisect_left(places, r.x + near)]
        if len(rings) + len(places) > limits.RINGS:
            raise InputError(f"{key} takes the hull past the limit of {limits.RINGS} rings: use fewer")
        for x in places:
            # On a joint the ring stands on the face that lies farther out on its side.
            at = bisect_left(line_ends, x - near)
            seats = [_seat(wall, line, x, sign) for wall, line in lines[at : at + 2] if line.x0 <= x + near]
            face, radius, thickness = max(seats, key=lambda seat: sign * seat[0])
            section = plated or _given_section(key, given, made_of, sign * ((given.centroid_radius or 0) - face), face)
            if face + sign * section.height <= 0 and plated:
                raise InputError(
                    f"{key}.web_height = {given.web_height:g} reaches past the axis at x = {x:g}: make the ring lower"
                )
            halved = (mirrors[0] and x <= near) or (mirrors[1] and x >= length - near)
            rings.append(Ring(x, index, section, radius, thickness, face, 0.5 if halved else 1.0))
    rings.sort(key=lambda ring: ring.x)
    _check_clear(rings, near)
    return tuple(rings)


def _seat(wall: Wall, line: Line, x: float, sign: int) -> tuple[float, float, float]:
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
            f"{face:g}: correct it or the side"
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


def _stringer(given: Stringers, material: Material | Ply | None, walls: tuple[Wall, ...]) -> Section:
    section = plated_section(given, plain_material("stringers", given.material or material))
    barrel = [wall for wall in walls if not wall.is_head]
    if not barrel:
        raise InputError(f"stringers.count = {given.count}, but there is no cylinder or cone: remove [stringers]")
    face = min(float(w.curve.at(u).r + section.sign * w.thickness(u) / 2) for w in barrel for u in (0.0, 1.0))
    for plate in section.plates:
        radius = face + min(section.sign * plate.near, section.sign * plate.far)
        if given.count * plate.width >= 2 * math.pi * radius:
            raise InputError(f"stringers.count = {given.count} makes the stringers overlap: use fewer or smaller ones")
    return section
