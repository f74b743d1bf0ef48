"""Buckling pressure against the number of waves round the hull."""

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ringshell.model.quantities import SYSTEMS
from ringshell.results.buckling import Buckling, Mode
from ringshell.views.scene.subject import far_above
from ringshell.views.style import INK, METAL, MODE_COLOURS, MUTED, RED, legend_above, new_figure
from ringshell.views.text import mode_words, number


def spectrum_plot(result: Buckling) -> Figure:
    """The lowest mode of each n, coloured by kind. A load without external pressure is plotted as its factor."""
    figure, (ax,) = new_figure(4.2, plain=True)
    critical, unit = result.critical, SYSTEMS[result.units]["stress"].name
    if critical is None:
        ax.set_axis_off()
        ax.text(0.5, 0.5, "This load cannot buckle the shell.", ha="center", color=MUTED)
        return figure
    by_pressure = critical.pressure > 0

    def level(mode: Mode) -> float:
        return mode.pressure if by_pressure else mode.load_factor

    spectrum = sorted(result.spectrum, key=lambda mode: mode.waves)
    least = {mode.waves: level(mode) for mode in sorted(spectrum, key=lambda mode: (mode.waves, -level(mode)))}
    ax.plot([*least], [*least.values()], color=METAL, linewidth=0.9)
    useful = {kind: mode for kind, mode in result.modes.items() if kind not in far_above(result)}
    applied, bottom = level(critical) / critical.load_factor, level(critical)
    highest = max(map(level, [critical, *useful.values()]))
    top = max(1.3 * highest, min(1.15 * max(map(level, spectrum), default=0), 12 * level(critical)), 1.2 * applied)
    for kind in dict.fromkeys(mode.mode for mode in (*useful.values(), *spectrum) if level(mode) < top):
        colour, rows = MODE_COLOURS.get(kind, INK), [mode for mode in spectrum if mode.mode == kind]
        name = mode_words(kind, result.framed)
        ax.plot([mode.waves for mode in rows], [*map(level, rows)], "o", color=colour, markersize=4.5, label=name)
        if lowest := useful.get(kind):
            place = (lowest.waves, level(lowest))
            ax.plot(*place, "o", markersize=11, markerfacecolor="none", color=colour)
            buried = least.get(lowest.waves, place[1]) < place[1]
            words = {
                "ha": "left" if buried else "center",
                "va": "center",
                "color": colour,
                "fontsize": 9,
                "fontweight": "bold",
            }
            ax.annotate(number(place[1]), place, (9, 0) if buried else (0, -14), textcoords="offset points", **words)
    if 0.1 < critical.load_factor < 10:
        ax.axhline(applied, color=RED, linewidth=1, dashes=(5, 3), label="applied load")
        bottom = min(bottom, applied)
    ax.set(yscale="log", ylim=(0.72 * bottom, top), xlabel="waves round the hull, n")
    ax.set_ylabel(f"elastic buckling pressure ({unit})" if by_pressure else "elastic buckling load factor")
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if top > 12 * bottom else (1, 1.5, 2, 3, 4, 5, 7)))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend_above(ax)
    return figure
