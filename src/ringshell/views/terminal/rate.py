"""``rate`` in the terminal."""

from rich.console import Group, RenderableType

from ringshell.analysis.rate import Rating
from ringshell.codes.interface import Allowable
from ringshell.views.text import level, line, load_notices, number, table, unit


def headline(result: Rating) -> list[str]:
    """The rating, and how the case's load compares with it."""
    rated = f"{number(result.depth)} {result.depth_unit} ({number(result.pressure)} {unit(result.units, 'stress')})"
    if "not-a-depth" in result.warning_codes:
        rated = f"a largest pressure of {number(result.pressure)} {unit(result.units, 'stress')}"
    found = [f"Rated to {rated}, with a safety factor of {result.safety_factor:g}. Governed by {result.governs}."]
    if result.load_pressure > 0:
        load = level(result.load_pressure, result.units, result.depths)
        found.append(f"The load of {load} is {'within' if result.passes else 'ABOVE'} the rating.")
    return found


def render(result: Rating) -> Group:
    stress, depth, style = (
        unit(result.units, "stress"),
        result.depth_unit,
        "bold red" if result.passes is False else "bold",
    )
    shown: list[RenderableType] = [line(words, "bold yellow") for words in load_notices(result)]
    shown += [line(words, style) for words in headline(result)]
    rows = [
        (f"{part.name}{', at least' * part.at_least}", part.pressure, part.depth, part.note) for part in result.parts
    ]
    rows += [(limit.name, limit.pressure, limit.depth, limit.note) for limit in result.limits]
    shown += ["", table(("limit, with no safety factor", stress, depth, ""), rows)]
    if result.rules:
        rules = [
            (row.rule, row.part, row.allowable_pressure, result.depths.of(row.allowable_pressure), _factor(row))
            for row in result.rules
        ]
        shown += ["", table(("what a rule would allow (estimates)", "for", stress, depth, ""), rules)]
    if result.assumed:
        shown += ["", line("Assumed:", "bold"), *(line(f"- {words}") for words in result.assumed)]
    return Group(*shown)


def _factor(row: Allowable) -> str:
    """A rule's note opens with the factor that is in its pressure."""
    return row.note.partition(". ")[0].partition(":")[0].replace("With its", "with its").rstrip(".")
