"""The least mass under some constraints, by SLSQP. Sizes, the mass, and capacities over demands are all logarithms."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from ringshell.model.quantities import Array

CLEARANCE = 1e-3
"""The optimiser aims this far inside each constraint, so that its tolerance stays on the safe side."""
_PRICE = 10.0  # of the slack
_NO_MOVE = 1e-4
_STALLS = 2  # iterations in a row without a move


class _Stalled(Exception):
    pass


def least_mass(
    logs: Callable[[Array], Array],
    slopes: Callable[[Array], Array],
    start: Array,
    low: Array,
    high: Array,
    clearance: float,
) -> Array:
    """``logs`` gives the mass and then each constraint, and ``slopes`` their rates with the sizes.

    A last unknown is a dear slack, so that an impossible problem ends at its least shortfall.
    """
    visited: list[Array] = []

    def near(z: Array) -> Array:
        """A failing line search creeps back to where it began, and there is nothing new to find there."""
        return visited[-1] if visited and np.abs(z[:-1] - visited[-1]).max() < _NO_MOVE else z[:-1].copy()

    def gradient(z: Array) -> Array:
        visited.append(near(z))
        if len(visited) > _STALLS and visited[-1] is visited[-1 - _STALLS]:
            raise _Stalled
        return np.append(slopes(visited[-1])[0], _PRICE)

    constraints = logs(start)[1:]
    try:
        found = minimize(
            lambda z: logs(near(z))[0] + _PRICE * z[-1],
            np.append(start, max(0.0, clearance - constraints.min())),
            jac=gradient,
            bounds=[*zip(low, high, strict=True), (0, None)],
            constraints={
                "type": "ineq",
                "fun": lambda z: logs(near(z))[1:] + z[-1] - clearance,
                "jac": lambda z: np.column_stack([slopes(near(z))[1:], np.ones(len(constraints))]),
            },
            method="SLSQP",
            options={"ftol": 3e-4, "maxiter": 8 + 3 * len(start)},
        )
    except _Stalled:
        return visited[-1]
    return near(found.x)


def scaled(x: Array, excess: Callable[[Array], float], low: Array, high: Array) -> Array:
    """All sizes scaled together until nothing is to spare. SLSQP stalls at a kink, as where two walls are equal."""
    tried, shift, slope = [(excess(x), x)], 0.0, 1.5
    for _ in range(4):
        if abs(last := tried[-1][0]) < CLEARANCE:
            break
        step = float(np.clip(-last / slope, -0.5, 0.5))
        moved = np.clip(x + (shift := shift + step), low, high)
        tried.append((excess(moved), moved))
        if (slope := (tried[-1][0] - last) / step) < 0.05:  # the bounds have taken hold
            break
    enough = [place for spare, place in tried if spare > -CLEARANCE]
    return min(enough, key=np.sum) if enough else max(tried, key=lambda pair: pair[0])[1]
