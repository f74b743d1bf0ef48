"""``buckle`` in the terminal."""

from rich.console import Group, RenderableType

from ringshell.results.buckling import Buckling, Mode
from ringshell.results.limit import ModeKind
from ringshell.views.text import ends_line, line, mode_words, table, unit

_SOURCES = {"ritz": "Ritz estimate", "shell": "from the shell model", "bound": "lower bound on wrinkling"}


def render(result: Buckling, spectrum: bool = False) -> Group:
    """The lowest mode of each kind, or with ``spectrum`` that of each n."""
    depths = result.depths if result.critical and result.depths and result.depths.of(result.critical.pressure) else None

    def row(mode: Mode) -> tuple[object, ...]:
        critical = result.critical is not None and mode.load_factor == result.critical.load_factor
        notes = ("critical" * critical, "past yield" * mode.past_yield, _SOURCES.get(mode.found_by))
        error = "" if mode.error is None else f"{mode.error:.2%}" if mode.error >= 1e-4 else "<0.01%"
        kind = mode_words(mode.mode, result.framed) + f" ({mode.where})" * bool(mode.where)
        depth = [depths.of(mode.pressure)] if depths else []
        return kind, mode.waves, mode.pressure, *depth, mode.load_factor, error, ", ".join(filter(None, notes))

    method = f"{result.method} method, {result.pressure_model} pressure, {result.prebuckling} prebuckling"
    parts: list[RenderableType] = [line(f"Elastic buckling ({method})", "bold"), ends_line(result.ends)]
    if (
        modes := [*result.spectrum, *filter(None, [result.modes.get(ModeKind.PANEL)])]
        if spectrum
        else result.modes.values()
    ):
        loads = [unit(result.units, "stress"), *([depths.unit] if depths else []), "load factor"]
        headings = ("mode", "n", *loads, "mesh error", "")
        parts += ["", table(headings, map(row, modes))]
    if result.proven and result.critical:
        parts += ["", line("A definiteness check shows no lower mode at any n.")]
    return Group(*parts)
