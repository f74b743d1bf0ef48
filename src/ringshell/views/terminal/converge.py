"""``converge`` in the terminal."""

from rich.console import Group, RenderableType

from ringshell.results.convergence import Convergence, Refinement
from ringshell.views.text import line, table


def heading(result: Convergence) -> str:
    waves = "" if result.waves is None else f", n = {result.waves}"
    return f"{result.quantity[0].upper()}{result.quantity[1:]}{waves} ({result.method} method)"


def render(result: Convergence) -> Group:
    def cells(row: Refinement) -> tuple[object, ...]:
        order = "round-off" if row.round_off else "" if row.order is None else f"{row.order:.2f}"
        return row.level, row.unknowns, f"{row.value:#.10g}", f"{row.error:.1e}", order

    def amount(value: float) -> str:
        return f"{value:.7g} {result.unit}".rstrip()

    def beside(name: str, value: float) -> RenderableType:
        apart = 100 * (value / (result.extrapolated or result.rows[-1].value) - 1)
        return line(f"{name}: {amount(value)} ({apart:+.2g}%)")

    headings = ("level", "unknowns", ", ".join(filter(None, ["value", result.unit])), "relative error", "order")
    parts: list[RenderableType] = [line(heading(result), "bold"), line(f"Level: {result.level_counts}")]
    parts += ["", table(headings, map(cells, result.rows)), ""]
    if result.order is not None:
        parts.append(line(f"Observed order: {result.order:.2f}" + ", not asymptotic" * (not result.asymptotic), "bold"))
    if result.extrapolated is not None:
        parts.append(line(f"Extrapolated: {amount(result.extrapolated)}", "bold"))
    if result.usual is not None:
        parts.append(beside(f"On the usual mesh of `{'stress' if result.waves is None else 'buckle'}`", result.usual))
    if result.closed_form:
        parts.append(beside(result.closed_form.name, result.closed_form.value))
    return Group(*parts)
