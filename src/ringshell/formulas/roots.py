"""The first root of a function, for one problem or for arrays of them."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from ringshell.formulas.bay import Real

_STEPS = 2**50


def first_root(function: Callable[[Real], Real], low: Real, high: Real, samples: int = 60) -> Real:
    """The first change of sign between ``low`` and ``high``, sampled geometrically; NaN where there is none."""
    start = np.sign(function(low))
    below, above = low + 0.0 * start, np.full(np.shape(start), np.nan)
    for fraction in np.arange(1, samples + 1) / samples:
        point, searching = low * (high / low) ** fraction, np.isnan(above)
        crossed = np.sign(function(point)) != start
        below, above = np.where(searching & ~crossed, point, below), np.where(searching & crossed, point, above)
        if not np.isnan(above).any():
            break
    found = ~np.isnan(above)
    above = np.where(found, above, below)
    for _ in range(36):
        middle = (below + above) / 2
        crossed = np.sign(function(middle)) != start
        below, above = np.where(crossed, below, middle), np.where(crossed, middle, above)
    return np.where(found, below, np.nan)[()]


def zero_of_rising(function: Callable[[float], float], low: float, high: float) -> float:
    """Where one rising function reaches zero, or else the nearer bound. SciPy's solvers take too long to load."""
    step = (high - low) / _STEPS
    return low + step * bisect_left(range(_STEPS), 0.0, key=lambda count: function(low + count * step))
