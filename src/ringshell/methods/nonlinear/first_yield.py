"""Where a nonlinear path first reaches the yield strength."""

from dataclasses import replace

import numpy as np

from ringshell.methods.nonlinear.coupled_shell import green_strains, operator
from ringshell.methods.nonlinear.load_path import Loading
from ringshell.methods.shell.fields import Samples
from ringshell.model.quantities import Array
from ringshell.results.limit import Limit
from ringshell.solvers import path
from ringshell.solvers.path import Point
from ringshell.walls.kinds import fibre_index

_CLOSE = 4e-3  # relative, in stress or in load; what is left is interpolated


class _Gauges:
    """Elastic stress over yield strength, on both faces of every element, then in stringers and in beam rings."""

    def __init__(self, loading: Loading) -> None:
        self.shell, self.model = loading.shell, loading.model
        inside = np.linspace(-1, 1, 9) * (1 - 1e-4)  # just off a pole
        self.samples = Samples(self.model.mesh, inside, like=self.model.points)
        self.rows = operator(self.samples, self.shell.circle.ns)
        self.initial = self.shell.on_grid(self.rows, self.shell.departure)

    def read(self, point: Point) -> Array:
        shell, model, t = self.shell, self.model, self.samples.thickness
        local = shell.local(point.vector)
        strains = green_strains(shell.on_grid(self.rows, local), self.initial).reshape(6, -1, *t.shape)
        faces = model.walls.failure_index(model.walls.face_stresses(strains, t)).max(axis=1)
        stringers = np.zeros_like(t)
        if section := model.hull.stringer:
            stringers = fibre_index(section.material, model.stringer_stress(strains[0], strains[3], t)).max(axis=(0, 1))
        rings = shell.rings.yield_ratios(local) if shell.rings else np.zeros(0)
        active = shell.wall.active.any(axis=1, keepdims=True)
        return np.concatenate([(faces * active).ravel(), (stringers * active).ravel(), rings * shell.wall.active_beams])

    def place(self, gauge: int) -> tuple[float, str]:
        xs = self.samples.at.x
        if gauge >= 3 * xs.size:
            return self.model.beams[gauge - 3 * xs.size][0].x, "ring"
        layer, element, point = np.unravel_index(gauge, (3, *xs.shape))
        part = self.model.mesh.elements[element].part
        where = ("wall, inner face", "wall, outer face", "stringer")[layer] if part == "wall" else f"ring {part}"
        return float(xs[element, point]), where


def first_yield(loading: Loading, before: float) -> Limit | None:
    """None unless it comes under the load ``before``. The crossing is found by false position."""
    gauges, below = _Gauges(loading), loading.points[0]
    low = gauges.read(below)
    for above in [*loading.points[1:], *filter(None, [loading.beyond])]:  # a membrane collapses as it yields
        if (high := gauges.read(above)).max() >= 1:
            break
        below, low = above, high
    else:
        return None
    for attempt in range(12):
        parts = np.where(high >= 1, (1 - low) / np.maximum(high - low, 1e-12), np.inf)
        load = float(below.load + parts.min() * (above.load - below.load))
        if min(1 - low.max(), high.max() - 1, 1 - below.load / above.load) < _CLOSE:
            break
        middle = path.between(loading.shell, below, above, parts.min() if attempt % 3 < 2 else 0.5)
        if middle is None:
            break
        if (ratios := gauges.read(middle)).max() < 1:
            below, low = middle, ratios
        else:
            above, high = middle, ratios
    if load > before * (1 + _CLOSE):
        return None
    x, where = gauges.place(int(parts.argmin()))
    return replace(loading.structure.event(min(load, before), x), where=where)
