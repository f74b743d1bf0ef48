"""Buckling pressure against the number of waves round the hull."""

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ringshell.model.quantities import SYSTEMS
from ringshell.results.buckling import Buckling, Mode
from ringshell.views.style import INK, METAL, MODE_COLOURS, MUTED, RED, legend_above, new_figure


def spectrum_plot(result: Buckling) -> Figure:
    """The lowest mode of each n, coloured by kind. A load without external pressure is plotted as its factor."""
    figure, (ax,) = new_figure(4.2)
    critical, unit = result.critical, SYSTEMS[result.units]["stress"].name
    if critical is None:
        ax.set_axis_off()
        ax.text(0.5, 0.5, "This load cannot buckle the shell.", ha="center", color=MUTED)
        return figure
    by_pressure = critical.pressure > 0

    def level(mode: Mode) -> float:
        return mode.pressure if by_pressure else mode.load_factor

    spectrum = sorted(result.spectrum, key=lambda mode: mode.waves)
    ax.plot([mode.waves for mode in spectrum], [*map(level, spectrum)], color=METAL, linewidth=0.9)
    for kind in dict.fromkeys(mode.mode for mode in (*result.modes.values(), *spectrum)):
        colour, rows = MODE_COLOURS.get(kind, INK), [mode for mode in spectrum if mode.mode == kind]
        ax.plot([mode.waves for mode in rows], [*map(level, rows)], "o", color=colour, markersize=4.5, label=kind)
        if lowest := result.modes.get(kind):
            place = (lowest.waves, level(lowest))
            ax.plot(*place, "o", markersize=11, markerfacecolor="none", color=colour)
            words = {"ha": "center", "va": "top", "color": colour, "fontsize": 9, "fontweight": "bold"}
            ax.annotate(f"{place[1]:.4g}", place, (0, -9), textcoords="offset points", **words)
    applied, bottom = level(critical) / critical.load_factor, level(critical)
    if 0.1 < critical.load_factor < 10:
        ax.axhline(applied, color=RED, linewidth=1, dashes=(5, 3), label="applied load")
        bottom = min(bottom, applied)
    highest = max(map(level, [critical, *result.modes.values()]))
    top = max(1.3 * highest, min(1.15 * max(map(level, spectrum), default=0), 12 * level(critical)), 1.2 * applied)
    ax.set(yscale="log", ylim=(0.72 * bottom, top), xlabel="waves round the hull, n")
    ax.set_ylabel(f"elastic buckling pressure ({unit})" if by_pressure else "elastic buckling load factor")
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if top > 12 * bottom else (1, 1.5, 2, 3, 4, 5, 7)))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_above(ax)
    return figure
