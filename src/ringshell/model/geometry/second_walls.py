"""A second wall, through the tips of a set of webs. With its own wall it makes a web-core sandwich."""

from dataclasses import dataclass
from itertools import groupby, pairwise

from ringshell.model.errors import InputError
from ringshell.model.geometry.meridian import Line, Wall
from ringshell.model.geometry.sections import Section, plated_section
from ringshell.model.materials.material import Material
from ringshell.model.structure import RingSet


@dataclass(frozen=True)
class SecondWall:
    """``wall`` has the same x as the hull's wall ``first`` at each value of their parameter."""

    first: int  # index into the hull's walls
    set: int  # index into the case's rings
    webs: Section
    wall: Wall

    @property
    def sign(self) -> int:
        """+1 outside the first wall, -1 inside."""
        return self.webs.sign

    @property
    def thickness(self) -> float:
        return self.wall.start_thickness

    @property
    def span(self) -> tuple[float, float]:
        start, end = self.wall.curve.at([0.0, 1.0]).x.tolist()
        return start, end


def second_walls_of(
    walls: tuple[Wall, ...],
    sets: tuple[RingSet, ...],
    places: list[tuple[float, int]],
    made_of: list[Material],
    near: float,
) -> tuple[SecondWall, ...]:
    """One on each segment that has a web of a set with a ``second_wall``. ``places`` are each ring's x and set.

    A web on a joint counts for both segments, unless one of them has a second wall already.
    """
    webs = [(x, index) for x, index in places if sets[index].second_wall]
    spans = {i: wall.curve.at([0.0, 1.0]).x for i, wall in enumerate(walls) if webs and not wall.is_head}
    touching = [([i for i, (a, b) in spans.items() if a - near <= x <= b + near], index) for x, index in webs]
    sure = {under[0] for under, _ in touching if len(under) == 1}
    pairs = {(i, index) for under, index in touching for i in sure.intersection(under) or under}
    found = [_second_wall(walls, i, index, sets[index], made_of[index]) for i, index in sorted(pairs)]
    return _merged(found)


def _second_wall(walls: tuple[Wall, ...], first: int, index: int, given: RingSet, material: Material) -> SecondWall:
    """That of ring set ``index`` over the whole of wall ``first``."""
    wall, key, thickness = walls[first], f"rings[{index}].second_wall = {given.second_wall:g}", given.second_wall
    assert thickness is not None
    webs = plated_section(given, material)
    if wall.is_doubly_curved:
        raise InputError(
            f"{key} would lie on segment[{wall.segment}] ({wall.shape}), but only a cylinder or cone can have one: "
            "keep these rings off that segment, or remove it"
        )
    at = wall.curve.at([0.0, 1.0])
    radii = at.r + webs.sign * (webs.height + (wall.thickness([0.0, 1.0]) + thickness) / (2 * at.cos))
    if (radii <= thickness / (2 * at.cos)).any():
        raise InputError(f"{key} leaves no bore in segment[{wall.segment}]: make it thinner, or the webs lower")
    (x0, x1), (r0, r1) = at.x.tolist(), radii.tolist()
    own = Wall(wall.segment, wall.shape, Line(x0, r0, x1, r1), thickness, thickness, webs.material)
    return SecondWall(first, index, webs, own)


def _merged(found: list[SecondWall]) -> tuple[SecondWall, ...]:
    """One for each wall that has any, from start to end. Raises an InputError if they disagree or do not meet."""
    kept = []
    for _, group in groupby(found, lambda one: one.first):
        one, *others = group
        if other := next((other for other in others if other.wall != one.wall), None):
            raise InputError(
                f"rings[{one.set}] and rings[{other.set}] give segment[{one.wall.segment}] two different second "
                "walls: give them the same side, web_height, second_wall and material"
            )
        kept.append(one)
    for a, b in pairwise(kept):
        step = abs(float(a.wall.curve.at(1.0).r - b.wall.curve.at(0.0).r))
        if b.first == a.first + 1 and (a.sign != b.sign or a.thickness != b.thickness or step > a.thickness / 2):
            raise InputError(
                f"the second walls of segment[{a.wall.segment}] and segment[{b.wall.segment}] do not meet: give "
                "them the same side and second_wall, and a web_height that brings them to one radius"
            )
    return tuple(kept)


def edges(seconds: tuple[SecondWall, ...]) -> list[tuple[float, SecondWall, int]]:
    """Where a second wall starts (+1) or ends (-1) without running on into another: its x, itself and that sign."""
    doubled = {one.first for one in seconds}
    ends = ((x, one, sign) for one in seconds for x, sign in zip(one.span, (1, -1), strict=True))
    return [(x, one, sign) for x, one, sign in ends if one.first - sign not in doubled]
