"""A drawing of the hull's section, to scale."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ringshell.model.case import Case
from ringshell.model.geometry.hull import Hull, Ring
from ringshell.model.geometry.meridian import Wall
from ringshell.model.quantities import SYSTEMS, Array
from ringshell.views.style import BLUE, INK, METAL, MUTED, RED, new_figure

_DETAILS = 3
_ALONG = np.linspace(0, 1, 193)


def section_plot(case: Case) -> Figure:
    """The whole section, and below it one ring of each of the first sets, enlarged and with its sizes."""
    hull, unit = case.nominal_hull, SYSTEMS[case.units]["length"].name
    sets = list(dict.fromkeys(ring.set for ring in hull.rings))[:_DETAILS]
    low, high = np.vstack([_wall(wall) for wall in hull.walls]).T[0].min(), _reach(hull)
    height = float(np.clip(8.2 * 2.3 * high[1] / (high[0] - low), 1.0, 3.2)) + 0.6
    figure, (whole,) = new_figure(height + 2.1 * bool(sets))
    if sets:
        grid = figure.add_gridspec(2, len(sets), height_ratios=(height, 1.9))
        whole.set_subplotspec(grid[0, :])
        for column, index in enumerate(sets):
            members = [ring for ring in hull.rings if ring.set == index]
            _detail(figure.add_subplot(grid[1, column]), hull, members, unit)
    draw_section(whole, hull, mirrored=True)
    whole.axhline(0, color=MUTED, linewidth=0.7, dashes=(14, 3, 2, 3))
    for x in hull.supports:
        radius = hull.radius_at(x)
        whole.plot([x, x], [-radius, radius], color=RED, linewidth=1.4)
        whole.annotate("support", (x, 0), (4, 4), textcoords="offset points", color=RED, fontsize=8)
    for key, held, wall, u in (("start", hull.start, hull.walls[0], 0.0), ("end", hull.end, hull.walls[-1], 1.0)):
        if held is not None:
            at, name = wall.curve.at(u), hull.describe_ends()[key].split()[0]
            whole.plot([at.x, at.x], [-at.r, at.r], color=METAL, linewidth=0.7)
            words = {"rotation": 90, "va": "center", "ha": "left" if u else "right", "backgroundcolor": "white"}
            whole.annotate(name, (at.x, 0), (7 if u else -6, 0), textcoords="offset points", fontsize=9, **words)
    for joint in (joint for joint in hull.joints if joint.kind != "welded"):
        whole.plot([joint.x, joint.x], [-joint.radius, joint.radius], "o", color=RED, markersize=3)
        side = {"xytext": (6 if joint.at_start else -6, -14), "ha": "left" if joint.at_start else "right"}
        whole.annotate(joint.kind, (joint.x, joint.radius), textcoords="offset points", color=RED, fontsize=8, **side)
    whole.set(xlabel=f"x ({unit})", ylabel=f"r ({unit})")
    whole.grid(False)
    whole.margins(0.05, 0.08)
    whole.set_aspect("equal", adjustable="datalim")
    return figure


def draw_section(ax: Any, hull: Hull, mirrored: bool) -> None:
    walls = [_wall(wall) for wall in hull.every_wall]
    rings = [plate for ring in hull.rings for plate in _plates(ring)]
    bands = []
    if (stringer := hull.stringer) is not None:
        for wall in (wall for wall in hull.walls if not wall.is_head):
            bands.append(_band(wall, *(stringer.sign * (wall.start_thickness / 2 + h) for h in (0, stringer.height))))
    for polygons, colour in ((bands, "#cfd8e1"), (walls, INK), (rings, BLUE)):
        both = polygons + [polygon * [1, -1] for polygon in polygons if mirrored]
        ax.add_collection(PolyCollection(both, facecolors=colour, edgecolors=colour, linewidths=0.5))
    if lumped := [(ring.x, ring.centroid_radius) for ring in hull.rings if not ring.section.plates]:
        x, r = np.array(lumped).T
        for sign in (1, -1) if mirrored else (1,):
            ax.plot(x, sign * r, "o", color=BLUE, markersize=4)
    ax.autoscale_view()


def _detail(ax: Any, hull: Hull, members: list[Ring], unit: str) -> None:
    ring = members[len(members) // 2]
    section = ring.section
    draw_section(ax, hull, mirrored=False)
    top = section.height + (ring.second.thickness if ring.second else 0.0)
    reach, middle = top + ring.shell_thickness, ring.radius((top - ring.shell_thickness) / 2)
    half = max([2 * reach, *(plate.width for plate in section.plates)])
    ax.set(xlim=(ring.x - half, ring.x + half), ylim=(middle - 0.6 * reach, middle + 0.6 * reach), aspect="equal")
    ax.set_axis_off()
    sizes = [f"{p.role} {max(p.height, p.width):.4g} × {min(p.height, p.width):.4g}" for p in section.plates]
    sizes += [f"second wall {ring.second.thickness:.4g}"] if ring.second else []
    words = ", ".join(sizes) or f"area {section.area:.4g} {unit}²"
    count = f"{len(members)} {section.side} ring{'s' * (len(members) > 1)}"
    ax.set_title(f"rings[{ring.set}]: {count}\n{words}, wall {ring.shell_thickness:.4g} {unit}", fontsize=9, color=INK)


def _band(wall: Wall, near: Any, far: Any) -> Array:
    at = wall.curve.at(_ALONG)
    faces = [np.column_stack([at.x - at.sin * offset, at.r + at.cos * offset]) for offset in (near, far)]
    return np.vstack([faces[0], faces[1][::-1]])


def _wall(wall: Wall) -> Array:
    half = wall.thickness(_ALONG) / 2
    return _band(wall, half, -half)


def _plates(ring: Ring) -> list[Array]:
    return [
        np.column_stack(
            [ring.x + np.array([p.left, p.right, p.right, p.left]), np.repeat([*map(ring.radius, (p.near, p.far))], 2)]
        )
        for p in ring.section.plates
    ]


def _reach(hull: Hull) -> Array:
    return np.vstack([*map(_wall, hull.every_wall), *(p for ring in hull.rings for p in _plates(ring))]).max(axis=0)
