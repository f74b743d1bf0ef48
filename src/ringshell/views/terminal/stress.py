"""``stress`` in the terminal."""

from rich.console import Group, RenderableType

from ringshell.results.stress import Stress
from ringshell.views.text import ends_line, line, number, table, unit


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
    parts.append(line(f"Largest von Mises stress: {number(peak.von_mises)} at x = {number(peak.x)} ({peak.where})"))
    if first := result.first_yield:
        level = f"{number(first.pressure)} {stress}, load factor {number(first.load_factor)}"
        parts.append(line(f"First yield: {level} ({first.where})", "bold"))
    return Group(*parts)
