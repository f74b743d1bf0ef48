"""``collapse`` in the terminal."""

from rich.console import Group, RenderableType

from ringshell.results.collapse import Collapse
from ringshell.views.text import ends_line, level, line, load_notices, number, table, unit


def render(result: Collapse) -> Group:
    stress, length = unit(result.units, "stress"), unit(result.units, "length")
    events = {
        "collapse": result.collapse,
        "first yield": result.first_yield,
        "perfect: axisymmetric limit": result.axisymmetric_limit,
        "perfect: bifurcation": result.plastic_bifurcation,
    }
    rows = [
        (name, at.pressure, result.depths.of(at.pressure), at.load_factor, at.x, at.where or f"n = {at.waves}")
        if at
        else (name, None, None, None, None, "")
        for name, at in events.items()
    ]
    at = result.collapse
    load = level(at.pressure, result.units, result.depths) if at.pressure else f"load factor {number(at.load_factor)}"
    parts: list[RenderableType] = [line(words, "bold yellow") for words in load_notices(result)]
    parts += [line(f"Collapse at {load}: {result.mechanism}", "bold"), ends_line(result.ends)]
    parts += [line(f"Imperfection: {words}") for words in result.imperfections]
    parts += [line(f"Perfect: {', '.join(result.perfect_parts)}")] * bool(result.perfect_parts)
    parts += ["", table(("", stress, result.depths.unit, "load factor", f"x, {length}", ""), rows)]
    if working := result.working_stress:
        place = f"{working.where}, x = {number(working.x)} {length}"
        parts += [
            "",
            line(
                f"At the applied load the largest von Mises stress is {number(working.von_mises)} {stress} ({place})."
            ),
        ]
    if result.error is not None:
        harmonics = ", ".join(map(str, result.harmonics))
        parts += ["", line(f"Harmonics {harmonics}; the last added changed the limit by {result.error:.2%}.")]
    if result.mesh_error is not None:
        parts.append(line(f"Halving the elements changed it by {result.mesh_error:.2%}."))
    if result.sensitivity:
        headings = ("scale", f"amplitude, {length}", f"collapse, {stress}", "load factor")
        parts += ["", table(headings, ((s.scale, s.amplitude, s.pressure, s.load_factor) for s in result.sensitivity))]
    return Group(*parts)
