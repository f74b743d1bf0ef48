"""Turns load factors, under which all loads rise together, into pressures under which the end forces stay as given."""

import math
from collections.abc import Callable
from functools import cache

from ringshell.loads.kinds import Loads
from ringshell.model.case import Case
from ringshell.model.quantities import SYSTEMS

_REFERENCE = 1e6  # Pa; results do not depend on it
_LEAST = 1e-6  # of the first guess: a hull that fails under this has failed under its end forces alone
_CLOSE = 2e-3


def under_pressure(case: Case) -> Case:
    """The case itself if its pressure is external. Otherwise the same with a uniform one in its place."""
    if case.pressure > 0:
        return case
    load = case.load.made_uniform(case.units, _REFERENCE / SYSTEMS[case.units]["stress"].si)
    return case.model_copy(update={"load": load})


def has_end_forces(case: Case) -> bool:
    return any(map(Loads(case).axial_force, (1, -1)))


def at_pressure(case: Case, pressure: float) -> Case:
    return case.model_copy(update={"load": case.load.scaled(case.units, pressure / case.pressure, 1.0)})


def limit_pressure(case: Case, factor: float, factor_of: Callable[[Case], float]) -> float:
    """The pressure at which a load factor is 1, or zero if the end forces alone bring it there.

    ``factor`` is the case's own load factor. ``factor_of`` need only be proportional to it.
    """
    if not has_end_forces(case) or not math.isfinite(factor):
        return factor * case.pressure
    from scipy.optimize import brentq

    scale = factor / factor_of(case)

    @cache
    def excess(log_pressure: float) -> float:
        return math.log(min(scale * factor_of(at_pressure(case, math.exp(log_pressure))), 1 / _LEAST))

    near, step = math.log(case.pressure), math.log(factor)
    if abs(step) < _CLOSE:
        return factor * case.pressure
    if excess(lowest := near + math.log(_LEAST * min(factor, 1.0))) <= 0:
        return 0.0
    while excess(far := max(near + step, lowest)) * step > 0:
        near, step = far, 2 * step
    return math.exp(brentq(excess, near, far, xtol=_CLOSE))
