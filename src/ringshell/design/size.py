"""The lightest hull that meets its constraints.

Ring spacings are searched outermost, since the number of rings jumps. For each, SLSQP sizes the other dimensions in
logarithms, with branch and bound for stock sizes. Buckling is watched at a few wave numbers, and any other that the
full analysis finds too weak joins them.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from scipy.optimize import minimize

from ringshell.analysis.mass import mass
from ringshell.design.margins import Margin, margins
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError, InputError
from ringshell.model.quantities import Array
from ringshell.model.sizing import Free
from ringshell.results.base import INTERNAL, Result
from ringshell.results.warnings import Caution

Values = dict[str, float]
Bounds = dict[str, tuple[float, float]]
_CLEARANCE = 1e-3  # the optimiser aims this far inside each constraint, so that its tolerance stays on the safe side
_STEP = 4e-3  # of a logarithm, for differences: well above the steps that a change of mesh causes
_FIRST_LOOK = 4  # spacings tried before the search narrows


@dataclass(frozen=True, kw_only=True)
class Sized(Result):
    """When ``feasible`` is false this is the hull that came nearest, and ``governs`` names what stops it."""

    feasible: bool
    governs: str
    values: Mapping[str, float]
    mass: float
    safety_factor: float
    margins: tuple[Margin, ...]
    case: Case = field(metadata=INTERNAL, repr=False)


@dataclass(frozen=True)
class _Design:
    values: Values
    mass: float
    shortfall: float  # zero when every margin is met

    @property
    def rank(self) -> tuple[float, float]:
        return self.shortfall, self.mass


def lightest(case: Case, build: Callable[[Values], Case], progress: Callable[[], object] = lambda: None) -> Sized:
    """``build`` gives the case with some dimensions changed. ``progress`` is called for each trial hull."""
    if case.size is None:
        raise InputError("the case has no [size] table: add one with safety_factor and [[size.free]] entries")
    search = _Search(case, build, progress)
    best = search.over_spacings()
    winner = build(best.values)
    found, warnings = margins(winner)
    if not found:
        raise InputError("none of size.constraints limits this hull under its load: add one that does")
    governing = min(found, key=lambda margin: margin.margin)
    if search.failures:
        warnings.append(
            Caution(
                "failed-trials", f"{search.failures} trial hulls could not be built or solved, and counted as failing."
            )
        )
    return Sized(
        units=case.units,
        warnings=tuple(warnings),
        feasible=governing.margin >= 0,
        governs=governing.constraint,
        values={free.key: best.values[free.key] for free in case.size.free},
        mass=mass(winner).mass,
        safety_factor=case.size.safety_factor,
        margins=tuple(found),
        case=winner,
    )


def _spacings(free: Free, length: float) -> list[float]:
    """The stock spacings, or those within the bounds that give equal bays."""
    if free.stock:
        return sorted(free.stock)
    assert free.min is not None and free.max is not None
    most = min(math.floor(length / free.min + 1e-9), 5000)
    bays = range(most, max(math.ceil(length / free.max - 1e-9), 2) - 1, -1)
    return [length / count for count in bays] or [free.min, free.max]


class _Search:
    def __init__(self, case: Case, build: Callable[[Values], Case], progress: Callable[[], object]) -> None:
        assert case.size is not None
        self.build, self.progress, self.failures = build, progress, 0
        frees = case.size.free
        self.spacings = {f.key: _spacings(f, case.hull.length) for f in frees if f.key.endswith(".spacing")}
        self.stock = {f.key: sorted(f.stock) for f in frees if f.stock and f.key not in self.spacings}
        self.bounds: Bounds = {
            f.key: (f.min or min(f.stock or ()), f.max or max(f.stock or ()))
            for f in frees
            if f.key not in self.spacings
        }
        self.start = {key: math.sqrt(low * high) for key, (low, high) in self.bounds.items()}
        # The case as given shows up any fault of input, which must not pass for a failing trial.
        mass(case)
        self.waves = {margin.waves for margin in margins(case)[0] if margin.waves is not None} or {2}
        self.best: _Design | None = None

    def over_spacings(self) -> _Design:
        """A coarse grid, then steps to the best neighbour, halving the stride down to one."""
        lists, seen = list(self.spacings.values()), {}

        def design(place: tuple[int, ...]) -> tuple[float, float]:
            if place not in seen:
                fixed = {key: options[i] for (key, options), i in zip(self.spacings.items(), place, strict=True)}
                seen[place] = self._branch(fixed, self.bounds, root=True)
            return seen[place]

        looks = [np.unique(np.linspace(0, len(options) - 1, _FIRST_LOOK).round().astype(int)) for options in lists]
        place = min(product(*looks), key=design)
        stride = max([len(options) // (2 * _FIRST_LOOK - 2) for options in lists] + [1])
        while stride:
            moves = [(*place[:k], i + d, *place[k + 1 :]) for k, i in enumerate(place) for d in (-stride, stride)]
            moves = [
                move for move in moves if all(0 <= i < len(options) for i, options in zip(move, lists, strict=True))
            ]
            better = min([place, *moves], key=design)
            place, stride = better, stride if better != place else stride // 2
        if self.stock and self.best is not None:  # rounding to stock can favour any spacing whose relaxation is lighter
            for other in product(*(range(len(options)) for options in lists)):
                nearest = min(seen, key=lambda known: sum(abs(a - b) for a, b in zip(known, other, strict=True)))
                if seen[nearest] < self.best.rank:
                    design(other)
        if self.best is None:
            raise InputError("no hull within the bounds of [[size.free]] can be built and solved: narrow them")
        return self.best

    def _branch(self, fixed: Values, bounds: Bounds, root: bool = False) -> tuple[float, float]:
        """Searches one box for a better design, and returns the rank of its continuous relaxation."""
        relaxed = self._relax(fixed, bounds)
        if relaxed is None:
            return math.inf, math.inf
        if root and not relaxed.shortfall:
            self.start = {key: relaxed.values[key] for key in bounds}
        if self.best is not None and relaxed.rank >= self.best.rank:
            return relaxed.rank
        key = next((key for key, sizes in self.stock.items() if relaxed.values[key] not in sizes), None)
        if key is None:
            self.best = relaxed
            return relaxed.rank
        above = int(np.searchsorted(self.stock[key], relaxed.values[key]))
        for part in ((self.stock[key][above], bounds[key][1]), (bounds[key][0], self.stock[key][above - 1])):
            self._branch(fixed, bounds | {key: part})
        return relaxed.rank

    def _relax(self, fixed: Values, bounds: Bounds) -> _Design | None:
        values, clearance = fixed | {k: min(max(self.start[k], lo), hi) for k, (lo, hi) in bounds.items()}, _CLEARANCE
        moving = {key: pair for key, pair in bounds.items() if pair[0] < pair[1]}
        design = None
        for _ in range(6):
            values, met = self._optimise(values, moving, clearance) if moving else (values, False)
            try:
                case = self.build(values)
                found = margins(case)[0]
            except (InputError, ConvergenceError):
                self.failures += 1
                return design
            self.progress()
            design = _Design(values, mass(case).mass, max([0.0, *(-margin.margin for margin in found)]))
            new = {m.waves for m in found if m.waves is not None and m.margin < 0} - self.waves
            self.waves |= new
            if not design.shortfall or not moving or not (new or met):
                break
            clearance *= 1 if new else 3
        return design

    def _optimise(self, start: Values, bounds: Bounds, clearance: float) -> tuple[Values, bool]:
        """The lightest values that meet the watched margins, or those that come nearest; and whether they do."""
        waves, known = sorted(self.waves), dict[bytes, Array]()
        low, high = np.array(list(bounds.values())).T

        def values(x: Array) -> Values:
            sizes = np.where(x < np.log(low) + 1e-6, low, np.where(x > np.log(high) - 1e-6, high, np.exp(x)))
            return start | dict(zip(bounds, sizes.tolist(), strict=True))

        def trial(x: Array) -> Array | None:
            """The logarithms of the mass, and of each capacity over its demand."""
            if x.tobytes() not in known:
                self.progress()
                try:
                    case = self.build(values(x))
                    known[x.tobytes()] = np.log([mass(case).mass, *(1 + m.margin for m in margins(case, waves)[0])])
                except (InputError, ConvergenceError):
                    self.failures += 1
                    return None
            return known[x.tobytes()]

        x0 = np.log([start[key] for key in bounds])
        if (first := trial(x0)) is None:
            return start, False
        failing = np.append(first[0] + 1, np.full(len(first) - 1, -5.0))

        def logs(x: Array) -> Array:
            return failing if (found := trial(x)) is None else found

        def slopes(x: Array) -> Array:
            steps = np.diag(np.where(x + _STEP < np.log(high), _STEP, -_STEP))
            return np.array(
                [
                    (logs(x + step) - logs(x)) / step.sum() if trial(x + step) is not None else 0 * first
                    for step in steps
                ]
            ).T

        # The last unknown is a dear slack, so that an impossible problem ends at its least shortfall.
        price = 10.0
        result = minimize(
            lambda z: logs(z[:-1])[0] + price * z[-1],
            np.append(x0, max(0.0, clearance - first[1:].min())),
            jac=lambda z: np.append(slopes(z[:-1])[0], price),
            bounds=[*zip(np.log(low), np.log(high), strict=True), (0, None)],
            constraints={
                "type": "ineq",
                "fun": lambda z: logs(z[:-1])[1:] + z[-1] - clearance,
                "jac": lambda z: np.column_stack([slopes(z[:-1])[1:], np.ones(len(first) - 1)]),
            },
            method="SLSQP",
            options={"ftol": 3e-4, "maxiter": 25},
        )
        return values(result.x[:-1]), bool(result.x[-1] < clearance)
