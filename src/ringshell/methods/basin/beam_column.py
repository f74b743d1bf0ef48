"""The beam-column equation (DTMB 1639, 1) by finite differences, second order on an uneven grid.

D w'''' + (p R/2) (w + w0)'' + (E h/R²) w = -p (1 - ν/2). A frame and the strip of shell under it share one point.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ringshell.formulas.bay import Bay, require
from ringshell.model.errors import ConvergenceError
from ringshell.model.quantities import Array
from ringshell.solvers.eigen import Pencil, lowest

_ENDS = ("periodic", "simple", "clamped")


@dataclass(frozen=True)
class BeamColumn:
    """Each array has a row a bay and a column a point of its clear span. Bending is that of the outer face."""

    x: Array
    radial_displacement: Array
    axial_bending: Array
    hoop_membrane: Array
    buckling_pressure: float


def beam_column(
    bays: Bay, pressure: float, bow: float | Sequence[float] = 0.0, ends: str = "periodic", divisions: int = 200
) -> BeamColumn:
    """Stresses and the axisymmetric buckling pressure of a row of bays, whose arrays hold one value a bay.

    A bay's frame is shared: each frame takes the mean of the bays on its two sides. "periodic" ends have half a frame
    and no slope. ``bow`` is the inward sag of a parabola across each clear span.
    """
    require(ends in _ENDS, f"ends = {ends!r} is not known: use one of {', '.join(_ENDS)}")
    require(np.ptp(bays.radius) == 0 and 4 <= divisions <= 5000, "use one radius, and 4 to 5000 divisions")
    columns = (*bays.symbols, bays.rigidity, bays.effective_area, bays.faying_width, np.asarray(bow, float))
    R, h, L, E, nu, D, area, b, sag = (a[:, None] for a in np.broadcast_arrays(*map(np.atleast_1d, columns)))
    count, s = len(h), np.linspace(0, 1, divisions + 1)
    size, step = count * divisions + 1, np.repeat(L / divisions, divisions)
    points = divisions * np.arange(count)[:, None] + np.arange(divisions + 1)
    width, edge = L / divisions * np.where(s % 1 == 0, 0.5, 1.0), (s % 1 == 0) / 2

    def lumped(values: Array) -> Array:
        return np.asarray(np.bincount(points.ravel(), values.ravel()), float)

    slope = sparse.diags_array([-1 / step, 1 / step], offsets=[0, 1], shape=(size - 1, size))
    turn = sparse.diags_array([1.0, -1.0], offsets=[0, -1], shape=(size, size - 1)) @ slope
    bending = 1 / lumped(width / D)
    if ends == "simple":
        bending[[0, -1]] = 0
    stiffness = turn.T @ sparse.diags_array(bending) @ turn + sparse.diags_array(
        lumped(E * (h * width + edge * (area + b * h)) / R**2)
    )
    thrust = slope.T @ sparse.diags_array(-R[0, 0] / 2 * step)
    initial_slope = (-4 * sag / L * (1 - s[:-1] - s[1:])).ravel()
    load = -pressure * (lumped((1 - nu / 2) * (width + edge * b)) + thrust @ initial_slope)

    free = slice(None) if ends == "periodic" else slice(1, -1)
    pencil = Pencil.from_sparse(*(sparse.csr_array(m)[free, free] for m in (stiffness, thrust @ slope)))
    solution, root = pencil.solve(pressure, load[free]), lowest(pencil)
    if solution is None or root is None:
        raise ConvergenceError("the pressure is above that of axisymmetric buckling: lower it")
    w = np.zeros(size)
    w[free] = solution
    x = np.cumsum(L + b, axis=0) - L - b / 2 + L * s
    hoop = E * w[points] / R - nu * pressure * R / (2 * h)
    return BeamColumn(x, w[points], -6 * (bending * (turn @ w))[points] / h**2, hoop, float(root[0]))
