"""Finds where a shape moves most, and aims a camera there."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ringshell.views.scene.outline import AXIAL, FACING, RADIAL, TINT, Outline
from ringshell.views.scene.surface import KEPT, revolve

if TYPE_CHECKING:
    from ringshell.model.quantities import Array

SIZE = (1100, 680)
ASPECT = SIZE[0] / SIZE[1]
_FROM_THE_SIDE, _FROM_THE_END = (-0.46, -0.80, 0.385), (-0.80, -0.50, 0.33)
_FAR_WALL = np.radians(110.0)  # the angle that is best seen through the cut
_MOVING = 0.25  # of the largest motion
_LOBES = 3.5  # half the height of a close view, in lengths of a lobe
_FARTHEST = 7  # the same in radii, beyond which waves round the hull cannot be seen
_WORTH = 0.7  # a view that is no closer than this to the whole hull's is not worth its inset


@dataclass(frozen=True)
class Crest:
    """Where a shape moves most. Of a shape with waves, only the waves count."""

    point: int  # of the outline
    angle: float
    lobe: float  # the length of the buckle there, along the meridian
    moving: tuple[float, float]  # the range of x in which the shape moves much
    on_head: bool
    one_sided: bool  # it does not repeat round the hull


@dataclass(frozen=True)
class Camera:
    """A parallel view of the surface that ``revolve`` gives with ``kept`` and ``turn``."""

    axes: Array  # rows: the picture's right, its up, and the direction toward the eye
    centre: Array
    half_height: float
    kept: float
    turn: float
    stretch: tuple[float, float] | None  # the range of x in view, or None for the whole hull


def crest_of(outline: Outline) -> Crest:
    sizes = {n: np.abs(motion[:, TINT]).max() for n, motion in outline.motion.items()}
    if sum(size for n, size in sizes.items() if n) > 0.1:
        outline = replace(outline, motion={n: motion for n, motion in outline.motion.items() if n})
    angles, wall, x = outline.circle(), outline.wall, outline.middles[:, 0]
    among = np.arange(len(x)) if outline.tripping else wall
    tint = outline.at(angles, TINT, among)
    size = np.abs(tint) / (np.abs(tint).max() or 1.0)
    # Of equal peaks the first is taken, and of a sum of harmonics the inward one.
    favoured = size * (1 - 0.3 * (tint > 0) * (len(sizes) > 1))
    row, column = np.unravel_index(favoured.round(4).argmax(), size.shape)
    point, active = int(among[column]), x[among][size.max(axis=0) >= _MOVING * size.max()]
    if outline.tripping:
        webs = np.unique(x[np.abs(outline.normals[:, RADIAL]) < 1e-6].round(6))
        lobe = float(np.median(np.diff(webs))) if len(webs) > 1 else float(np.ptp(x))
    else:
        run = np.append(0, np.cumsum(np.hypot(*np.diff(outline.middles[wall], axis=0).T)))
        calm = run[tint[row] * np.sign(tint[row, column]) < _MOVING * np.abs(tint[row, column])]
        lobe = calm[calm > run[column]].min(initial=run[-1]) - calm[calm < run[column]].max(initial=0.0)
    elsewhere = np.cos(angles - angles[row]) < 0.5
    return Crest(
        point=point,
        angle=float(angles[row]),
        lobe=float(lobe),
        moving=(float(active.min()), float(active.max())),
        on_head=not outline.tripping and bool(abs(outline.normals[point, AXIAL]) > FACING),
        one_sided=bool(size[elsewhere, column].max() < 0.8),
    )


def camera_for(outline: Outline, crest: Crest) -> Camera:
    """A head is seen whole from outside. A barrel is cut open, and seen from as near as its lobes need."""
    (x, r), radius = outline.middles[crest.point], outline.places[:, 1].max()
    eye = np.array(_FROM_THE_END if crest.on_head else _FROM_THE_SIDE)
    if crest.on_head and outline.normals[crest.point, AXIAL] > 0:
        eye[0] *= -1
    axes, kept = _axes(eye), 2 * np.pi if crest.on_head else KEPT
    shown_at = float(np.arctan2(eye[1], eye[2])) if crest.on_head else _FAR_WALL * crest.one_sided
    turn = crest.angle - shown_at

    def fitted(part: Outline) -> tuple[Array, float]:
        surface = revolve(part, 24, kept, turn)
        seen = np.vstack([surface.points + surface.motion, surface.points - surface.motion]) @ axes.T
        low, high = seen.min(axis=0), seen.max(axis=0)
        return (low + high) / 2 @ axes, 0.52 * float(max((high - low)[1], (high - low)[0] / ASPECT))

    whole = Camera(axes, *fitted(outline), kept, turn, None)
    spare = 0.15 * max(crest.lobe, radius)
    stretch = (x - radius, x + radius) if crest.on_head else (crest.moving[0] - spare, crest.moving[1] + spare)
    centre, half_height = fitted(outline.between(*stretch))
    close = _LOBES * crest.lobe * (1 + 2 * crest.on_head)
    if max(map(abs, outline.motion)) > 1:  # only a column's mode is worth seeing from far off
        close = min(close, _FARTHEST * radius)
    if close < half_height:
        half_height, centre = close, np.array([x, r * np.sin(shown_at), r * np.cos(shown_at)])
        if not (crest.on_head or crest.one_sided):  # the cut edge goes near the top, with the far wall below it
            centre -= axes[1] * min(0.6 * close, r * axes[1, 2])
    if half_height > _WORTH * whole.half_height:
        return whole
    if not crest.on_head:
        middle, reach = centre @ axes[0] / axes[0, 0], half_height * ASPECT / abs(axes[0, 0])
        middle = x if crest.one_sided else middle
        stretch = (middle - reach, middle + reach)
    ends = outline.middles[:, 0]
    return Camera(axes, centre, half_height, kept, turn, (max(stretch[0], ends.min()), min(stretch[1], ends.max())))


def _axes(eye: Array) -> Array:
    eye = eye / np.linalg.norm(eye)
    right = np.cross([0.0, 0.0, 1.0], eye)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(eye, right), eye])
