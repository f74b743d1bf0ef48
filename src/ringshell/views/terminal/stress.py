"""``stress`` in the terminal."""

from itertools import groupby

from rich.console import Group, RenderableType

from ringshell.results.layered import Layered
from ringshell.results.stress import Stress
from ringshell.views.text import ends_line, level, line, number, table, unit

_MOST_ROWS = 12


def render(result: Stress) -> Group:
    stress, length = unit(result.units, "stress"), unit(result.units, "length")
    places = [(name, at) for name, at in (("mid-bay", result.midbay), ("frame", result.frame)) if at]
    parts: list[RenderableType] = [
        line(f"Stresses in {stress} at a pressure of {number(result.pressure)} ({result.method} method)", "bold"),
        ends_line(result.ends),
    ]
    if places:
        headings = ("", f"x, {length}", "axial outer", "axial inner", "hoop outer", "hoop inner", "von Mises")
        rows = [(n, s.x, s.axial_outer, s.axial_inner, s.hoop_outer, s.hoop_inner, s.von_mises) for n, s in places]
        parts += ["", table(headings, rows), ""]
    if ring := max(result.rings, key=lambda ring: ring.von_mises, default=None):
        hoop = f"{number(ring.hoop_root)} at the root, {number(ring.hoop_tip)} at the tip"
        parts.append(line(f"Most stressed ring, x = {number(ring.x)}: hoop stress {hoop}"))
    if second := result.second_wall:
        worst = second.von_mises.argmax()
        where = f"{number(second.von_mises[worst])} at x = {number(second.x[worst])}"
        parts.append(line(f"Second wall: von Mises stress up to {where}"))
    peak = result.maximum
    largest = "Largest von Mises stress" + " on a face" * bool(result.layered)
    parts.append(line(f"{largest}: {number(peak.von_mises)} at x = {number(peak.x)} ({peak.where})"))
    name = "First yield"
    if layered := result.layered:
        parts += _layers(layered, result)
        name = "First failure" + " of what has a strength" * bool(layered.missing_strengths)
    if first := result.first_yield:
        load = f"{level(first.pressure, result.units, result.depths)}, load factor {number(first.load_factor)}"
        parts.append(line(f"{name}: {load} ({first.where})", "bold"))
    return Group(*parts)


def _layers(layered: Layered, result: Stress) -> list[RenderableType]:
    """Of a long lay-up, only the worst layer of each kind."""
    parts: list[RenderableType] = []
    for segment, own in groupby(layered.plies, lambda ply: ply.segment):
        plies, which = list(own), "each layer, from the inside out"
        if len(plies) > _MOST_ROWS:
            ranked = sorted(plies, key=lambda ply: (ply.failure_index or 0.0, abs(_largest(ply.along_fibres))))
            worst = {ply.name.partition(" (")[2] or ply.name: ply.ply for ply in ranked}.values()
            plies, which = [ply for ply in plies if ply.ply in worst], "the worst layer of each kind"
        rows = []
        for ply in plies:
            values = _largest(ply.along_fibres), _largest(ply.across_fibres), ply.in_plane_shear, ply.transverse_shear
            rows.append(
                (
                    ply.name,
                    *(value * (abs(value) > 1e-9 * max(map(abs, values))) for value in values),
                    ply.failure_index,
                )
            )
        headings = ("", "along fibres", "across", "shear", "interlaminar", "index")
        parts += ["", line(f"segment[{segment}]: the largest stresses in {which}"), table(headings, rows)]
    if layered.limits:
        parts += ["", line("Where each criterion is met:")]
    for limit in layered.limits:
        load = f"{level(limit.pressure, result.units, result.depths)}, load factor {number(limit.load_factor)}"
        parts.append(
            line(
                f"  {limit.criterion}: {load}, segment[{limit.segment}], layer {limit.ply}"
                + f", {limit.failure}" * (limit.failure != limit.criterion)
            )
        )
    return [*parts, ""] if layered.limits else parts


def _largest(extremes: tuple[float, float]) -> float:
    return max(extremes, key=abs)
