"""Stresses and deflection along the hull."""

from typing import Any

from matplotlib.figure import Figure

from ringshell.model.case import Case
from ringshell.model.quantities import SYSTEMS, Array
from ringshell.results.stress import Stress
from ringshell.views.plots.along import mark_flat_heads, spread
from ringshell.views.plots.layers import draw_indices, draw_plies
from ringshell.views.style import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    PURPLE,
    RED,
    WIDTH,
    legend_above,
    new_figure,
    place_axes,
)
from ringshell.views.text import number

_PLIES, _LEFT = 2.8, 1.1  # inches: the room for the plot through a layered wall, and its margin


def stress_plot(result: Stress, case: Case | None = None) -> Figure:
    """Every axis of stress and motion holds zero, so that a uniform state is drawn as one."""
    system, stations = SYSTEMS[result.units], result.stations
    length, stress = system["length"].name, system["stress"].name
    along = spread(stations.x, stations.radius)
    layered = result.layered
    height = 6.6 + _PLIES * bool(layered)
    figure, (faces, mises, motion) = new_figure(height, rows=3, plain=True, sharex=True, height_ratios=(3, 2.2, 1.6))
    if layered:
        figure.subplots_adjust(bottom=(_PLIES + 0.6) / height, hspace=0.25)
    hoop, axial = (stations.hoop_outer, stations.hoop_inner), (stations.axial_outer, stations.axial_inner)
    for name, colour, own in (("hoop", BLUE, hoop), ("axial", ORANGE, axial)):
        for face, dashes, values in zip(("outer", "inner"), ("-", "--"), own, strict=True):
            faces.plot(along, values, dashes, color=colour, linewidth=1.2, label=f"{name}, {face} face")
    faces.set_ylabel(f"stress ({stress}), tension +")
    if layered:
        draw_indices(mises, layered, result.first_yield, along)
        draw_plies(place_axes(figure, _LEFT, 0.6, WIDTH - _LEFT - 0.25, _PLIES - 1.0), result, layered)
    else:
        _von_mises(mises, result, case, along)
    if second := result.second_wall:
        motion.plot(second.x, second.radial_displacement, ".", color=PURPLE, markersize=1.5, label="second wall")
    motion.plot(along, stations.radial_displacement, color=INK, linewidth=1.2)
    motion.set_ylabel(f"radial motion\n({length}), outward +")
    motion.set_xlabel(f"x ({length})")
    motion.set_xlim(along.min(), along.max())
    for ax in (faces, motion):
        ax.axhline(0, color=MUTED, linewidth=0.7)
        ax.update_datalim([(along[0], 0.0)])
        ax.autoscale(axis="y")
    for ax in (faces, mises, motion):
        mark_flat_heads(ax, stations.x, along, named=ax is motion)
        ax.locator_params(axis="y", nbins=5)
    legend_above(faces)
    if mises.get_legend_handles_labels()[0]:
        legend_above(mises)
    return figure


def _von_mises(mises: Any, result: Stress, case: Case | None, along: Array) -> None:
    stations, stress = result.stations, SYSTEMS[result.units]["stress"].name
    mises.fill_between(along, stations.von_mises, color=INK, alpha=0.07, linewidth=0)
    mises.plot(along, stations.von_mises, color=INK, linewidth=1.2, label="wall, worse face")
    if second := result.second_wall:
        mises.plot(second.x, second.von_mises, ".", color=PURPLE, markersize=1.5, label="second wall")
    if result.rings:
        places = [ring.x for ring in result.rings]
        mises.plot(places, [ring.von_mises for ring in result.rings], "o", color=GREEN, markersize=4, label="rings")
    strengths = {material.yield_strength for material in (case.hull.isotropic_materials if case else ())}
    for strength in sorted(s for s in strengths if s and s < 4 * result.maximum.von_mises):
        mises.axhline(strength, color=RED, linewidth=1, dashes=(5, 3), label=f"yield strength, {number(strength)}")
    mises.set_ylabel(f"von Mises ({stress})")
    mises.set_ylim(0, 1.05 * mises.get_ylim()[1])
