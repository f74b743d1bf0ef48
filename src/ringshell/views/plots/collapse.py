"""The pressure-deflection curve, and the collapse pressure against the imperfection's amplitude."""

from matplotlib.figure import Figure

from ringshell.model.quantities import SYSTEMS
from ringshell.results.collapse import Collapse
from ringshell.views.style import BLUE, MUTED, ORANGE, RED, legend_above, new_figure
from ringshell.views.text import number


def collapse_plot(result: Collapse) -> Figure:
    """The second panel appears when the result has a ``sensitivity``. With no pressure, the load factor is drawn."""
    figure, axes = new_figure(4.2, columns=2 if result.sensitivity else 1, plain=True, sharey=True)
    units, ax, end = SYSTEMS[result.units], axes[0], result.collapse
    per_factor = abs(end.pressure / end.load_factor) or 1.0
    ax.plot(result.curve.deflection, per_factor * result.curve.load_factor, "o-", color=BLUE, markersize=3)
    for name, event, colour in (("collapse", end, RED), ("first yield", result.first_yield, ORANGE)):
        if event is not None:
            level = per_factor * event.load_factor
            ax.axhline(level, color=colour, linewidth=1, dashes=(5, 3), label=f"{name} {number(level)}")
    if 1 / 3 < end.load_factor < 10:
        ax.axhline(per_factor, color=MUTED, linewidth=1, dashes=(1, 2), label="applied")
    ax.set_xlabel(f"inward deflection ({units['length'].name})")
    ax.set_ylabel(
        f"{'internal ' * (end.pressure < 0)}pressure ({units['stress'].name})" if end.pressure else "load factor"
    )
    legend_above(ax)
    if result.sensitivity:
        levels = [per_factor * row.load_factor for row in result.sensitivity]
        axes[1].plot([row.amplitude for row in result.sensitivity], levels, "o-", color=RED, label="collapse")
        axes[1].set_xlabel(f"imperfection amplitude ({units['length'].name})")
        legend_above(axes[1])
    ax.set_ylim(bottom=0)
    return figure
