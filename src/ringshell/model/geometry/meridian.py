"""Curves in the (x, r) half plane, and the walls that follow them.

A curve runs from the hull's start to its end as its parameter u goes from 0 to 1. Its tangent is (cos, sin) in (x, r),
its outward normal (-sin, cos), and its curvature is positive where the wall is convex.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ringshell.model.materials.laminate import Laminate
from ringshell.model.materials.material import Material
from ringshell.model.quantities import Array


class Points(NamedTuple):
    """Geometry along a curve. ``speed`` is ds/du, ``curvature_rate`` is d(curvature)/ds."""

    x: Array
    r: Array
    cos: Array
    sin: Array
    speed: Array
    curvature: Array
    curvature_rate: Array


@dataclass(frozen=True)
class Line:
    x0: float
    r0: float
    x1: float
    r1: float

    def at(self, u: ArrayLike) -> Points:
        u = np.asarray(u, float)
        dx, dr, one = self.x1 - self.x0, self.r1 - self.r0, np.ones_like(u)
        speed = np.hypot(dx, dr)
        x, r = self.x0 + dx * u, self.r0 + dr * u
        return Points(x, r, one * dx / speed, one * dr / speed, one * speed, 0 * one, 0 * one)


@dataclass(frozen=True)
class Arc:
    """Part of the ellipse x = xc - a cos(t), r = rc + b sin(t), from t0 to t1."""

    xc: float
    rc: float
    a: float
    b: float
    t0: float
    t1: float

    def at(self, u: ArrayLike) -> Points:
        t = self.t0 + (self.t1 - self.t0) * np.asarray(u, float)
        a, b, sin, cos = self.a, self.b, np.where(t > np.pi / 2, np.sin(np.pi - t), np.sin(t)), np.cos(t)
        g = np.hypot(a * sin, b * cos)
        rate = -3 * a * b * (a * a - b * b) * sin * cos / g**6
        x, r = self.xc - a * cos, self.rc + b * sin
        return Points(x, r, a * sin / g, b * cos / g, g * (self.t1 - self.t0), a * b / g**3, rate)


@dataclass(frozen=True)
class Wall:
    """One smooth piece of the pressure boundary's mid-surface. A torispherical head has two, as has a sphere."""

    segment: int
    shape: str
    curve: Line | Arc
    start_thickness: float
    end_thickness: float
    material: Material | Laminate

    @property
    def is_head(self) -> bool:
        return self.shape not in ("cylinder", "cone")

    @property
    def name(self) -> str:
        return f"{self.shape} head" if self.is_head and self.shape != "sphere" else self.shape

    def places_at(self, xs: Sequence[float]) -> list[float]:
        """The parameter at each x that lies within the wall's own stretch of the axis."""
        u = np.linspace(0, 1, 2 if isinstance(self.curve, Line) else 1025)
        own = self.curve.at(u).x
        return np.interp([x for x in xs if own[0] < x < own[-1]], own, u).tolist()

    def thickness(self, u: ArrayLike) -> Array:
        return self.start_thickness + (self.end_thickness - self.start_thickness) * np.asarray(u, float)

    @cached_property
    def length(self) -> float:
        """Length along the meridian."""
        return float(np.mean(self.curve.at((np.arange(64) + 0.5) / 64).speed))
