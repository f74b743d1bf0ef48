"""The parts of a hull that can fail on their own: each head, and each stretch between supports."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from ringshell.model.geometry.hull import SAME_PLACE, Hull
from ringshell.model.geometry.meridian import Wall


@dataclass(frozen=True)
class Part:
    """A head is the whole of one ``segment``. A stretch has none, and runs along x from ``start`` to ``end``."""

    name: str
    segment: int | None
    walls: tuple[Wall, ...]  # those that lie in it, wholly or in part
    start: float  # for a head, start and end are the x of its base
    end: float
    radius: float  # the largest, of the mid-surface
    second_walls: tuple[Wall, ...] = ()

    @property
    def beyond_rules(self) -> str:
        """Why no design rule or classical formula covers it, if that is so."""
        if curved := next((wall for wall in self.walls if wall.is_doubly_curved), None):
            return f"segment[{curved.segment}] ({curved.shape}) is doubly curved, and is no cylinder or cone"
        return f"segment[{self.second_walls[0].segment}] has a second wall" if self.second_walls else ""

    @property
    def is_head(self) -> bool:
        return self.segment is not None

    @property
    def is_flat(self) -> bool:
        return self.walls[0].shape == "flat"


def parts_of(hull: Hull) -> tuple[Part, ...]:
    """From the start of the hull to its end."""
    heads = [_head(hull, *group) for group in groupby((w for w in hull.walls if w.is_head), lambda w: w.segment)]
    near = SAME_PLACE * hull.length
    places = [0.0, *(x for x in hull.supports if near < x < hull.length - near), hull.length] if hull.length else []
    stretches = [_stretch(hull, start, end, len(places) > 2) for start, end in pairwise(places)]
    first = int(hull.walls[0].is_head)
    return (*heads[:first], *stretches, *heads[first:])


def _head(hull: Hull, segment: int, group: Iterable[Wall]) -> Part:
    walls, alone = tuple(group), hull.walls[-1].segment == 0
    name = walls[0].name if alone else f"{'end' if segment else 'start'} head ({walls[0].shape})"
    x = hull.length if segment else 0.0
    radius = max(float(wall.curve.at([0.0, 0.5, 1.0]).r.max()) for wall in walls)
    return Part(name, segment, walls, x, x, radius)


def _stretch(hull: Hull, start: float, end: float, one_of_many: bool) -> Part:
    spans = [(wall, wall.curve.at([0.0, 1.0]).x) for wall in hull.walls if not wall.is_head]
    near = SAME_PLACE * hull.length
    inside = [(wall, max(a, start), min(b, end)) for wall, (a, b) in spans if a < end - near and b > start + near]
    name = " and ".join(dict.fromkeys(wall.shape for wall, _, _ in inside))
    walls, (x, radii, _) = tuple(wall for wall, _, _ in inside), hull.outline
    radius = float(radii[(x > start) & (x < end)].max(initial=max(map(hull.radius_at, (start, end)))))
    seconds = tuple(second.wall for second in hull.second_walls if hull.walls[second.first] in walls)
    radius = max([radius, *(float(np.interp([start, end], *wall.curve.at(wall.steps)[:2]).max()) for wall in seconds)])
    name = f"{name} from x = {start:g} to {end:g}" if one_of_many else name
    return Part(name, None, walls, start, end, radius, seconds)
