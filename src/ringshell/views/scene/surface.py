"""Turns a shape on the meridian into a cut-away surface in space. Every renderer draws this one surface.

The axis is x, and the angle θ runs from the top: y = r sin θ, z = r cos θ.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ringshell.model.quantities import Array
from ringshell.results.shapes import Shape, Strip, phase_of

Indices = NDArray[np.int64]

KEPT = np.radians(255.0)  # the rest is cut away
EYE = np.array([-0.46, -0.80, 0.385]) / np.linalg.norm([-0.46, -0.80, 0.385])
_STEEPEST, _LARGEST = 0.38, 0.11  # limits on the drawn slope, and on the drawn motion over the radius
_OUTLINE_POINTS = 3000


@dataclass(frozen=True)
class Outline:
    """The faces of the section, with the motion already magnified for the eye.

    ``motion[n]`` has the columns axial, radial, hoop and tint. The tint goes as cos nθ and its sum lies within ±1.
    """

    places: Array  # x and r
    motion: Mapping[int, Array]
    lines: Indices  # pairs of points, which sweep out the faces
    plates: Indices  # fours of points, which fill the section
    magnification: float

    def steps(self, most: int = 400_000) -> int:
        """Steps round the hull that resolve the waves, within about ``most`` points in all."""
        largest = {n: np.abs(motion[:, 3]).max() for n, motion in self.motion.items()}
        waves = max((abs(n) for n, size in largest.items() if size > 0.02), default=0)
        return int(max(min(max(96, 12 * waves), most // len(self.places)), 4 * waves, 24))


@dataclass(frozen=True)
class Surface:
    points: Array
    motion: Array
    tint: Array
    quads: Indices
    cut: Indices  # the quadrilaterals of the two cut faces


def outline_of(shape: Shape) -> Outline:
    """Gives each strip its thickness, and magnifies the motion as far as it can be read."""
    strips = _thinned([strip for strip in shape if len(strip.x) > 1])
    waves = sorted({n for strip in strips for n in strip.motion})
    sideways = _rings_swing(strips)
    places, lines, plates, first = [], [], [], 0
    motions: dict[int, list[Array]] = {n: [] for n in waves}
    for strip in strips:
        count, normal = len(strip.x), _normal(strip)
        row = np.arange(count)
        # Both faces, then the two edges on points of their own, so that corners stay sharp.
        pick = np.concatenate([row, row, [0, 0, count - 1, count - 1]])
        side = np.concatenate([np.ones(count), -np.ones(count), [-1, 1, 1, -1]])
        offset = (side * strip.thickness[pick] / 2)[:, None] * normal[pick]
        places.append(np.column_stack([strip.x, strip.r])[pick] + offset)
        along = first + np.column_stack([row[:-1], row[1:]])
        lines += [along, along[:, ::-1] + count, first + 2 * count + np.array([[0, 1], [2, 3]])]
        plates.append(np.hstack([along, along[:, ::-1] + count]))
        tinted = normal if strip.part == "wall" else np.array([1.0, 0.0] if sideways else [0.0, 1.0])
        for n in waves:
            motion = strip.motion.get(n, np.zeros((count, 3)))
            motions[n].append(np.column_stack([motion, (motion[:, :2] * tinted).sum(axis=1)])[pick])
        first += len(pick)
    joined = {n: np.vstack(parts) for n, parts in motions.items()}
    tint = np.max(sum((np.abs(motion[:, 3]) for motion in joined.values()), np.zeros(first))) or 1.0
    scale = _magnification(strips)
    scaled = {n: motion * [scale, scale, scale, 1 / tint] for n, motion in joined.items()}
    return Outline(np.vstack(places), scaled, np.vstack(lines), np.vstack(plates), scale)


def revolve(outline: Outline, steps: int | None = None) -> Surface:
    angles = np.linspace(0, KEPT, (steps or outline.steps()) + 1)
    angles = np.concatenate([angles, angles[[0, -1]]])  # the cut faces have points of their own
    count, (x, r) = len(outline.places), outline.places.T
    sin, cos = np.sin(angles)[:, None], np.cos(angles)[:, None]
    axial, radial, hoop, tint = np.zeros((4, len(angles), count))
    for n, motion in outline.motion.items():
        phase = phase_of(n, angles)[:, None]
        even, odd = np.cos(phase), np.sin(phase)
        axial += even * motion[:, 0]
        radial += even * motion[:, 1]
        hoop += odd * motion[:, 2]
        tint += even * motion[:, 3]
    points = np.stack([x + 0 * sin, r * sin, r * cos], axis=-1).reshape(-1, 3)
    moved = np.stack([axial, radial * sin + hoop * cos, radial * cos - hoop * sin], axis=-1).reshape(-1, 3)
    ribbon = np.hstack([outline.lines, outline.lines[:, ::-1] + count])
    quads = (ribbon + count * np.arange(len(angles) - 3)[:, None, None]).reshape(-1, 4)
    cut = np.vstack([outline.plates + count * (len(angles) - k) for k in (2, 1)])
    return Surface(points, moved, tint.ravel(), quads, cut)


def screen_axes() -> Array:
    """Rows: the picture's right, its up, and the direction toward the eye."""
    right = np.cross([0.0, 0.0, 1.0], EYE)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(EYE, right), EYE])


def framing(surface: Surface, aspect: float) -> tuple[Array, float]:
    """The centre, and half the height, of a picture that holds the surface throughout its swing."""
    axes = screen_axes()
    seen = np.vstack([surface.points + surface.motion, surface.points - surface.motion]) @ axes.T
    low, high = seen.min(axis=0), seen.max(axis=0)
    return (low + high) / 2 @ axes, 0.52 * float(max((high - low)[1], (high - low)[0] / aspect))


def _normal(strip: Strip) -> Array:
    normal = np.column_stack([-np.gradient(strip.r), np.gradient(strip.x)])
    return normal / np.maximum(np.hypot(*normal.T), np.finfo(float).tiny)[:, None]


def _thinned(strips: list[Strip]) -> list[Strip]:
    """Keeps fewer points of the rings of a hull that has very many. The wall keeps all of its own."""
    in_rings = sum(len(strip.x) for strip in strips if strip.part != "wall")
    every = 1 + in_rings // _OUTLINE_POINTS

    def thin(strip: Strip) -> Strip:
        keep = np.append(np.arange(0, len(strip.x) - 1, every), len(strip.x) - 1)
        motion = {n: values[keep] for n, values in strip.motion.items()}
        return Strip(strip.part, strip.x[keep], strip.r[keep], strip.thickness[keep], motion)

    return [strip if strip.part == "wall" else thin(strip) for strip in strips]


def _rings_swing(strips: list[Strip]) -> bool:
    """Whether webs tilt more than anything moves radially, as in tripping."""
    tilt = max((np.ptp(m[:, 0]) for s in strips if s.part == "web" for m in s.motion.values()), default=0.0)
    return bool(tilt > max(np.abs(m[:, 1]).max() for s in strips for m in s.motion.values()))


def _magnification(strips: list[Strip]) -> float:
    radius = max(float(strip.r.max()) for strip in strips)
    demand = 0.0
    for strip in strips:
        step = np.hypot(np.diff(strip.x), np.diff(strip.r))
        size, along, around = np.zeros(len(strip.x)), np.zeros(len(step)), np.zeros(len(strip.x))
        for n, motion in strip.motion.items():
            size += np.hypot(motion[:, 0], motion[:, 1])
            along += np.hypot(*np.diff(motion[:, :2], axis=0).T) / np.where(step > 0, step, np.inf)
            around += abs(n) * np.hypot(motion[:, 0], motion[:, 1]) / np.maximum(strip.r, radius / 4)
        demand = max(demand, size.max() / (_LARGEST * radius), max(along.max(), around.max()) / _STEEPEST)
    return 1 / demand if demand else 1.0
