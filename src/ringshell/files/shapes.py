"""Shapes as a mesh of the whole mid-surface, for ParaView. The axis is x, and θ runs from y toward z."""

from collections.abc import Mapping
from pathlib import Path

import meshio
import numpy as np

from ringshell.files.atomic import writing
from ringshell.methods.solid.revolved import cartesian
from ringshell.model import limits
from ringshell.model.errors import InputError
from ringshell.model.quantities import Array
from ringshell.results.shapes import Shape, Strip
from ringshell.results.stress import Stations

_PARTS = ("wall", "web", "flange")
_STRESSES = ("axial_outer", "axial_inner", "hoop_outer", "hoop_inner", "von_mises")


def mid_surface(shapes: Mapping[str, Shape], stations: Stations | None, around: int | None = None) -> meshio.Mesh:
    """Quadrilaterals on the points of the first shape, with each shape's motion under its name.

    With ``stations`` the wall also carries its stresses. They are NaN in the rings.
    """
    base = next(iter(shapes.values()))
    x, r, thickness = (np.concatenate([getattr(strip, key) for strip in base]) for key in ("x", "r", "thickness"))
    sizes, waves = [len(strip.x) for strip in base], max(abs(n) for shape in shapes.values() for n in shape[0].motion)
    around = around or max(min(max(48, 8 * waves), 400_000 // len(x)), 4 * waves, 12)
    if len(x) * around > limits.SURFACE_POINTS:
        raise InputError(f"around = {around} takes the mesh past the limit of {limits.SURFACE_POINTS} points: lower it")
    angles = np.tile(np.arange(around) * 2 * np.pi / around, len(x))

    def swept(amplitudes: Array, n: int) -> Array:
        return cartesian(np.repeat(amplitudes, around, axis=0), angles, n)

    def motion(shape: Shape, n: int) -> Array:
        pairs = zip(base, shape, strict=True)
        return swept(np.hstack([[np.interp(_run(a), _run(b), m) for m in b.motion[n].T] for a, b in pairs]).T, n)

    along = {"thickness": thickness, "part": np.repeat([_PARTS.index(strip.part) for strip in base], sizes)}
    if stations is not None:
        wall = along["part"] == 0
        places = _run(Strip("wall", x[wall], r[wall], thickness[wall], {})) * stations.arc_length[-1]
        for name in _STRESSES:
            along[name] = np.full(len(x), np.nan)
            along[name][wall] = np.interp(places, stations.arc_length, getattr(stations, name))
    data = {name: sum(motion(shape, n) for n in shape[0].motion) for name, shape in shapes.items()}
    data |= {name: np.repeat(values, around) for name, values in along.items()}
    rows = np.delete(np.arange(len(x)), np.cumsum(sizes) - 1)[:, None] * around
    here, beside = rows + np.arange(around), rows + (np.arange(around) + 1) % around
    quads = np.stack([here, beside, beside + around, here + around], axis=-1).reshape(-1, 4)
    return meshio.Mesh(swept(np.column_stack([x, r, 0 * x]), 0), [("quad", quads)], data)


def save_shape(shape: Shape, path: Path, stations: Stations | None = None) -> Path:
    with writing(path) as temporary:
        mid_surface({"displacement": shape}, stations).write(temporary)
    return path


def _run(strip: Strip) -> Array:
    """The fraction of a strip's length at each of its points."""
    length = np.append(0, np.cumsum(np.hypot(np.diff(strip.x), np.diff(strip.r))))
    return length / length[-1]
