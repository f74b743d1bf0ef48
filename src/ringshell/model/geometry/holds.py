"""Where a hull is held, in every method: its ends and supports, and just enough more to stop it floating away.

The extra holds are statically determinate, so a load in equilibrium puts no force on them. A place is an x on the
cylinders and cones; where there are none it is 0, the widest circle of the heads. A pole is never held
for this: the hull's ``bearings`` stand for its ends.
"""

from typing import NamedTuple

import numpy as np

from ringshell.model.geometry.hull import Hull
from ringshell.model.quantities import Array
from ringshell.model.structure import HELD, Motion

_APART = (
    0.1  # of the thickest wall, or of the length if there is a choice: two holds that are closer cannot stop a tilt
)


class Hold(NamedTuple):
    x: float
    motions: tuple[Motion, ...]


class Spring(NamedTuple):
    x: float
    motion: Motion
    stiffness: float  # for a unit of circumference


def family_of(n: float) -> int:
    """0, 1 or 2. Every harmonic past the first is held alike, since none of them moves the hull as a rigid body."""
    return int(n) if n in (0, 1) else 2


def given_holds(hull: Hull) -> list[Hold]:
    """The open ends, then the supports."""
    ends = [Hold(x, held) for x, held in ((0.0, hull.start), (hull.length, hull.end)) if held is not None]
    return ends + [Hold(x, HELD["simple"]) for x in hull.supports]


def springs(hull: Hull, n: int) -> list[Spring]:
    """Those of the elastic ends. Like the holds, they leave the hull free to shorten and to twist."""
    ends = zip((0.0, hull.length), hull.springs, strict=True)
    return [
        Spring(x, motion, stiffness)
        for x, own in ends
        for motion, stiffness in own
        if n or motion not in ("axial", "hoop")
    ]


def _resisting(hull: Hull) -> list[Hold]:
    return given_holds(hull) + [Hold(x, (motion,)) for x, motion, _ in springs(hull, 1)]


def axial_anchor(hull: Hull) -> float:
    """The one place that is held axially at n = 0, so that the rest of the hull slides."""
    return hull.length if hull.start is None and hull.end is not None else hull.bearings[0]


def against_drift(hull: Hull) -> list[Hold]:
    """What stops a floating hull from sliding sideways and from tilting, at n = 1."""
    holds = _resisting(hull)
    sideways = [x for x, motions in holds if {"radial", "hoop"} & set(motions)]
    start, end = hull.bearings
    extra = [] if sideways else [Hold(start, ("hoop",))]
    first, last = min(sideways, default=start), max(sideways, default=start)
    one_place = last - first <= _APART * max(max(wall.start_thickness, wall.end_thickness) for wall in hull.walls)
    if one_place and not any("axial" in motions for _, motions in holds):
        far = start if first > (start + end) / 2 else end
        extra.append(Hold(far, ("hoop" if abs(far - first) > _APART * hull.length else "axial",)))
    return extra


def floats(hull: Hull) -> bool:
    """Whether only those extra holds keep it in place, so that they add a rigid drift to a mode at n = 1."""
    return hull.closed and not hull.supports


def drifts(x: Array, r: Array) -> Array:
    """A sideways shift and a tilt at n = 1: (those two, places, axial and radial and hoop motion and rotation)."""
    one, zero = np.ones_like(x), np.zeros_like(x)
    return np.array([[zero, one, -one, zero], [-r, x, -x, one]]).swapaxes(1, 2)


def against_spin(hull: Hull) -> list[Hold]:
    """What stops the hull from turning about its axis, in a model that lets it."""
    return [] if any("hoop" in motions for _, motions in _resisting(hull)) else [Hold(hull.bearings[0], ("hoop",))]
