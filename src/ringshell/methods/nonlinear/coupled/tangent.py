"""Solves with the tangent of the coupled shell, and tests its stability, from products with it alone.

The preconditioner is each harmonic's own banded stiffness, with the Hessian averaged round the hull.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ringshell.methods.nonlinear.coupled.region import Region
from ringshell.model.errors import ConvergenceError
from ringshell.model.quantities import Array
from ringshell.solvers.conjugate import Directions
from ringshell.solvers.eigen import solve

# Residuals, in the preconditioner's norm, over what they were at the start.
_STEP_TOLERANCE = 0.12
_RATE_TOLERANCE = 0.08
_PROBE_TOLERANCE = 2e-3
_MOST_DIRECTIONS = 200
_PAST_A_LIMIT = 40  # directions, once K has proved indefinite: a step that needs more has gone too far
_STALE = 7  # a solve that took more directions than this renews the preconditioner
_STIFFENING = (0.0, 0.01, 0.1, 1.0, 100.0)  # shares of the elastic stiffness, tried until a block is definite
_RESIDUAL, _APPLIED = range(2)


class Preconditioner:
    def __init__(self, region: Region, ns: Sequence[int], mean_squares: Array) -> None:
        """Where modes spiral, ``ns`` come in pairs, and each pair shares one complex block."""
        self._region, self._ns, self._mean_squares = region, np.array(ns[:: 1 + region.model.spirals]), mean_squares
        self._factors = np.empty((len(self._ns), region.size, region.width), region.dtype)
        self.stale, self.is_exact = True, not any(ns)

    def renew(self, polynomial: Array) -> bool:
        """Factorise each harmonic's block. Returns whether all were positive definite as they stood."""
        region, definite, stiffened = self._region, True, {0.0: polynomial}
        for n in np.unique(self._ns).tolist():
            for share in _STIFFENING:
                if share not in stiffened:
                    stiffened[share] = polynomial + share * region.stiffness
                if (factor := region.factor(stiffened[share], n)) is not None:
                    break
                definite = False
            else:
                if region.factor(region.stiffness, n) is None:
                    raise ConvergenceError("the stiffness matrix is not positive definite: the model is a mechanism")
                raise np.linalg.LinAlgError("the tangent is far from definite")
            self._factors[self._ns == n] = factor.T
        self.stale = False
        return definite

    def __call__(self, residual: Array) -> Array:
        count, region = len(self._ns), self._region
        right = residual.view(region.dtype).conj().reshape(-1, count).T.ravel()
        solved = solve(self._factors.reshape(-1, region.width).T, right).conj().reshape(count, -1)
        return (np.ascontiguousarray(solved.T).view(float) / self._mean_squares).ravel()


class Shell(Protocol):
    metric: Array
    preconditioner: Preconditioner

    def largest_strain(self, vector: Array) -> float: ...


class Tangent:
    """K at one point, with the ``residual`` force and the ``applied`` force of a unit load. It solves on demand."""

    def __init__(
        self,
        product: Callable[[Array], Array],
        residual: Array,
        applied: Array,
        shell: Shell,
        averaged: Callable[[], Array],
        state: Any,
    ) -> None:
        self.product, self.residual, self.applied, self.state = product, residual, applied, state
        self._shell, self._metric, self._preconditioner, self._averaged = (
            shell,
            shell.metric,
            shell.preconditioner,
            averaged,
        )
        self.unstable_mode: Array | None = None  # roughly, once ``is_definite`` has met one
        self._directions = Directions(product, np.array([residual.ravel(), applied.ravel()]))

    def _iterate(self, directions: Directions, residual: Callable[[], Array], tolerance: float, doubt: bool) -> bool:
        """Add directions until the residual falls to ``tolerance``, or in ``doubt`` until K proves indefinite."""
        preconditioner, goal, since = self._preconditioner, None, 0
        if preconditioner.stale:
            preconditioner.renew(self._averaged())
        for count in range(_MOST_DIRECTIONS):
            left = residual()
            direction = preconditioner(left)
            size = float(left @ direction)
            if not np.isfinite(size):
                raise np.linalg.LinAlgError("the residual is not finite")
            goal = tolerance**2 * size if goal is None else goal
            if size <= goal or (doubt and not directions.definite):
                return True
            if not directions.definite and (since := since + 1) > _PAST_A_LIMIT:
                break
            directions.add(direction)
            preconditioner.stale |= count >= _STALE
        return False

    def step(self, move: Array) -> tuple[Array, float]:
        """Newton's change of the vector, normal to ``move``, and that of the load."""
        directions, normal = self._directions, (self._metric * move).ravel()

        def mix() -> Array:
            along = directions.solutions @ normal
            return np.array([1.0, -along[_RESIDUAL] / along[_APPLIED]])

        directions.add(move.ravel())
        if not self._iterate(directions, lambda: mix() @ directions.residuals, _STEP_TOLERANCE, False):
            raise np.linalg.LinAlgError("the linear solve did not converge")
        return (mix() @ directions.solutions).reshape(move.shape), float(mix()[_APPLIED])

    def correction(self) -> Array:
        """Newton's change of the vector at a fixed load."""
        directions = self._directions
        self._iterate(directions, lambda: directions.residuals[_RESIDUAL], _STEP_TOLERANCE**2, False)
        return directions.solutions[_RESIDUAL].reshape(self.residual.shape).copy()

    def local_ratio(self, change: Array, move: Array) -> float:
        """A change that is slight as a whole may still bend a hinge far."""
        return self._shell.largest_strain(change) / self._shell.largest_strain(move)

    @cached_property
    def rate(self) -> Array:
        """K⁻¹ times the applied force."""
        directions = self._directions
        tolerance = _RATE_TOLERANCE if directions.count else _RATE_TOLERANCE**3
        self._iterate(directions, lambda: directions.residuals[_APPLIED], tolerance, False)
        return directions.solutions[_APPLIED].reshape(self.applied.shape).copy()

    @property
    def stable(self) -> bool:
        """False if the solve for the rate met a direction of negative stiffness. It misses unloaded modes."""
        return self.rate is not None and self._directions.definite

    def is_definite(self, soft: Array) -> bool:
        """Whether K is positive definite. ``soft`` is a guess at its softest mode, which saves time.

        Conjugate gradients cannot reduce the part of a residual that lies in a mode of negative stiffness without
        meeting a direction of negative stiffness. A random force has a part in every mode.
        """
        blocks_are_definite = self._preconditioner.renew(self._averaged())
        if self._preconditioner.is_exact and blocks_are_definite:  # the one block is K
            return True
        force = self._metric.ravel() * np.random.default_rng(0).standard_normal(self._metric.size)
        directions = Directions(self.product, force[None])
        directions.add(soft.ravel())
        self._iterate(directions, lambda: directions.residuals[0], _PROBE_TOLERANCE, True)
        if directions.negative is not None:
            self.unstable_mode = directions.negative.reshape(soft.shape)
        return directions.definite and not self._preconditioner.is_exact
