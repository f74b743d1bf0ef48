"""The summary of ``analyze``: the verdict, the margins, and a line for each other part."""

from pathlib import Path

from rich.console import Group
from rich.table import Table

from ringshell.analysis.assessment import COLLAPSE, FIRST_YIELD, Analysis
from ringshell.views.text import ends_line, line, number, table, unit

_STYLES = {"holds": "bold green", "yields": "bold yellow", "incomplete": "bold yellow", "fails": "bold red"}


def verdict_lines(result: Analysis) -> list[str]:
    """A headline, then what supports it."""
    # Without collapse, first yield must count: an elastic mode beyond it would overstate the strength.
    failures = [limit for limit in result.margins if limit.name != FIRST_YIELD or result.collapse is None]
    lowest = min(failures, key=lambda limit: limit.load_factor, default=None)
    found = []
    if lowest is not None:
        collapse = next((limit for limit in failures if limit.name == COLLAPSE), lowest)
        # The margin to collapse leads, unless another failure is clearly below it.
        first = lowest if lowest.load_factor < 0.99 * collapse.load_factor else collapse
        level = f"{number(first.pressure)} {unit(result.units, 'stress')}, " if first.pressure else ""
        name = first.name if first.name in (COLLAPSE, FIRST_YIELD) else f"elastic {first.name}"
        found.append(f"{name.capitalize()} at {level}{number(first.load_factor)} times the applied load")
    found.append(
        {
            "holds": "The hull carries the load without yielding. No safety factor is included.",
            "yields": "The hull yields under the applied load.",
            "fails": "The hull FAILS under the applied load.",
            "incomplete": "No verdict: part of the analysis is missing, and the hull may fail lower.",
        }[result.verdict]
    )
    if result.collapse is not None:
        perfect = "" if result.collapse.imperfections else " This is a perfect hull: a real one is weaker."
        found.append(f"Mechanism: {result.collapse.mechanism.rstrip('.')}.{perfect}")
    if (check := result.api2u) is not None:
        worst = check.governing
        ratio = f", largest unity ratio {number(worst.unity, 3)} ({worst.mode})" if worst else ""
        found.append(f"API Bulletin 2U: {check.verdict}{ratio}.")
    return found


def margins_table(result: Analysis) -> Table:
    """A load without pressure has load factors alone."""
    heads = ["limit", f"p, {unit(result.units, 'stress')}", "load factor", "hull and place, or mode"]
    rows = [[limit.name, float(limit.pressure), float(limit.load_factor), limit.note] for limit in result.margins]
    if not result.pressure:
        heads, rows = [heads[0], *heads[2:]], [[cells[0], *cells[2:]] for cells in rows]
    return table(heads, rows)


def render(result: Analysis) -> Group:
    headline, *support = verdict_lines(result)
    facts = Table.grid(padding=(0, 2))
    facts.add_column(style="bold", no_wrap=True)
    facts.add_column(overflow="fold")
    for name, words in _facts(result):
        facts.add_row(name, line(words))
    for label, style, parts in (("Not run", "dim", result.skipped), ("FAILED", "red", result.failed)):
        for name, reason in parts.items():
            facts.add_row(label, line(f"{name}: {reason}", style))
    if result.files:
        last = Path(result.files[-1])
        facts.add_row("Saved", line(f"{last}, with {len(result.files) - 1} more files beside it"))
    return Group(line(headline, _STYLES[result.verdict]), *map(line, support), "", margins_table(result), "", facts)


def _facts(result: Analysis) -> list[tuple[str, str]]:
    stress, length, found = unit(result.units, "stress"), unit(result.units, "length"), []
    if result.stress:
        peak = result.stress.maximum
        at = f"{peak.where}, x = {number(peak.x)} {length}"
        found.append(("Load", f"{number(result.pressure)} {stress}. {ends_line(result.stress.ends)}"))
        found.append(("Stress", f"largest von Mises {number(peak.von_mises)} {stress} ({at})"))
    if (buckling := result.buckling) and (critical := buckling.critical):
        error = "" if critical.error is None else f", error {max(critical.error, 1e-4):.2%}"
        proof = ", proven lowest" if buckling.proven else ""
        found.append(("Buckling", f"{critical.mode}, n = {critical.waves}, {buckling.method} method{proof}{error}"))
        rows = result.crosscheck.rows if result.crosscheck else ()
        if ratios := [f"{r.method} {r.ratio:.2f}" for r in rows if r.failure == critical.mode and r.ratio][:3]:
            found.append(("Formulas", f"over this result: {'; '.join(ratios)}"))
    if result.mass:
        ratio = f"weight to displacement {number(result.mass.weight_to_displacement, 3)}"
        found.append(("Mass", f"{number(result.mass.mass)} {unit(result.units, 'mass')}, {ratio}"))
    return found
