"""Whether a hull is the same from both ends, so that one of two mirrored parts stands for both."""

from typing import Any

import numpy as np

from ringshell.model.case import Case
from ringshell.model.geometry.hull import SAME_PLACE
from ringshell.model.geometry.meridian import Wall

_COMPARED = 257  # points of each wall


def is_palindrome(case: Case) -> bool:
    """Whatever its load. False whenever in doubt, which costs only time."""
    hull, ends = case.hull, case.ends.model_dump()

    def mirrored(places: list[float]) -> bool:
        return np.allclose(np.add(places, places[::-1]), hull.length, rtol=SAME_PLACE, atol=0)

    def made(wall: Wall) -> tuple[object, ...]:
        return wall.shape, wall.material, case.segment[wall.segment].joint

    places = np.hstack([wall.curve.at(np.linspace(0, 1, _COMPARED))[:2] for wall in hull.walls])
    thickness = [t for wall in hull.walls for t in (wall.start_thickness, wall.end_thickness)]
    rings = [(ring.section, ring.second and ring.second.thickness) for ring in hull.rings]
    lists: list[list[Any]] = [[*map(made, hull.walls)], rings, thickness]
    return (
        all(one == one[::-1] for one in lists)
        and np.allclose(places[:, ::-1], [hull.length - places[0], places[1]], rtol=0, atol=SAME_PLACE * places.max())
        and mirrored([ring.x for ring in hull.rings])
        and mirrored(list(hull.supports))
        and not any(ring.section.profile == "angle" for ring in hull.rings)
        and all(value == ends[key.replace("start", "end", 1)] for key, value in ends.items())
    )
