"""Where a nonlinear path first reaches a material's strength."""

from bisect import bisect_left
from dataclasses import replace

from ringshell.methods.nonlinear.gauges import CLOSE, Gauges, reaching_one
from ringshell.methods.nonlinear.layered.plies import Counts
from ringshell.methods.nonlinear.load_path import Loading
from ringshell.results.limit import Limit


def first_yield(loading: Loading, before: float, counts: Counts = lambda material: True) -> Limit | None:
    """First yield, or fracture, in the materials that ``counts`` accepts. None unless it comes under ``before``."""
    gauges, end = Gauges(loading.structure, loading.shell, loading.points[0], counts), loading.end
    past = loading.beyond or (end.past if end else None)  # a membrane collapses as it yields
    points = [*loading.points, *filter(None, [past])]
    index = bisect_left(points, True, lo=1, key=lambda point: bool(gauges.read(point).max() >= 1))
    if index == len(points):
        return None
    point, gauge = reaching_one(loading.shell, gauges.read, points[index - 1], points[index], loading.accuracy)
    if point.load > before * (1 + CLOSE):
        return None
    x, where = gauges.place(gauge)
    where = layer.where or where if (layer := gauges.in_layers(gauge, point)) else where
    return replace(loading.structure.event(min(point.load, before), x), where=where)
