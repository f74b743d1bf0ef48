"""Richardson's extrapolation with an observed order, for values that tend to a limit as level ** -order."""

from collections.abc import Sequence
from dataclasses import dataclass

from scipy.optimize import brentq

_ORDERS = (0.1, 60.0)  # outside these, three values show no power law
_SAME_ORDER = 0.1  # relative
_LEAST_NOISE = 1e-12


@dataclass(frozen=True)
class Trend:
    """Only the first ``clear`` values count: the next differs from its forerunner by round-off alone."""

    orders: tuple[float | None, ...]  # for each value, from it and the two before it
    clear: int
    order: float | None
    limit: float | None
    asymptotic: bool

    @property
    def settled(self) -> bool:
        return self.clear < len(self.orders)


def trend_of(levels: Sequence[float], values: Sequence[float], noises: Sequence[float]) -> Trend:
    """``noises`` are the relative errors that round-off may have put in the values.

    >>> from ringshell.solvers.extrapolation import trend_of
    >>> trend = trend_of([1, 2, 3, 5], [7 + 1 / level**2 for level in (1, 2, 3, 5)], [0, 0, 0, 0])
    >>> round(trend.order, 6), round(trend.limit, 6), trend.asymptotic
    (2.0, 7.0, True)
    """

    def is_noise(i: int) -> bool:
        return abs(values[i] - values[i - 1]) <= (noises[i] + noises[i - 1] + _LEAST_NOISE) * abs(values[i])

    count = len(values)
    clear = next(filter(is_noise, range(1, count)), count)
    if not all(map(is_noise, range(clear, count))):  # two values met by chance
        clear = count
    orders = tuple(
        _order(levels[i - 2 : i + 1], values[i - 2 : i + 1]) if 2 <= i < clear else None for i in range(count)
    )
    last = clear - 1
    if (order := orders[last]) is None:
        return Trend(orders, clear, None, values[clear] if clear < count else None, False)
    limit = values[last] + (values[last] - values[last - 1]) / ((levels[last] / levels[last - 1]) ** order - 1)
    before = orders[last - 1]
    return Trend(orders, clear, order, limit, before is not None and abs(before / order - 1) < _SAME_ORDER)


def _order(levels: Sequence[float], values: Sequence[float]) -> float | None:
    (coarse, middle, fine), first, second = levels, values[1] - values[0], values[2] - values[1]

    def misfit(order: float) -> float:
        return ((middle / coarse) ** order - 1) / (1 - (middle / fine) ** order) - first / second

    return float(brentq(misfit, *_ORDERS)) if second and misfit(_ORDERS[0]) < 0 < misfit(_ORDERS[1]) else None
