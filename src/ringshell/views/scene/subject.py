"""A shape to draw, with the words that go with it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ringshell.model.case import Case
from ringshell.model.geometry.hull import is_symmetry
from ringshell.results.buckling import Buckling, Mode
from ringshell.results.collapse import Collapse
from ringshell.results.shapes import Shape
from ringshell.views.scene.camera import Crest, camera_for, crest_of
from ringshell.views.scene.outline import Outline, outline_of
from ringshell.views.scene.shading import Shot
from ringshell.views.text import mode_words, number, unit

COLLAPSED = "collapsed"
FAR_ABOVE = 5  # a mode at more than this many times the critical load is of no use to a designer


class Legend(NamedTuple):
    """What the colours mean. They run to ``top`` from its negative, or from 0 for plastic strain."""

    title: str
    top: float


@dataclass(frozen=True)
class Subject:
    """``name`` is the stem of its files, and ``bulkheads`` holds the x of each support."""

    name: str
    heading: str
    detail: str
    shape: Shape
    units: str = "mm-MPa"
    bulkheads: tuple[float, ...] = ()

    @cached_property
    def outline(self) -> Outline:
        return outline_of(self.shape, self.bulkheads)

    @cached_property
    def crest(self) -> Crest:
        return crest_of(self.outline)

    @cached_property
    def shot(self) -> Shot:
        return Shot(self.outline, camera_for(self.outline, self.crest))

    @property
    def motion_legend(self) -> Legend:
        what = "wall outward, rings along x" if self.outline.tripping else "outward motion"
        if self.name == COLLAPSED:
            return Legend(f"{what} ({unit(self.units, 'length')})", self.outline.largest)
        return Legend(f"{what}, over its largest", 1.0)

    @property
    def legend(self) -> Legend:
        strain = self.outline.strain
        return (
            self.motion_legend
            if strain is None
            else Legend("plastic strain (%); grey is elastic", 100 * float(strain.max()))
        )

    @property
    def scale(self) -> str:
        """The magnification in words. A mode has no size of its own."""
        outline = self.outline
        if self.name == COLLAPSED:
            return f"Motion magnified {number(outline.magnification, 3)} times"
        drawn = number(outline.magnification * outline.largest, 3)
        return f"Magnified to a largest motion of {drawn} {unit(self.units, 'length')}"


def mode_subject(mode: Mode, units: str, framed: bool = True, case: Case | None = None) -> Subject:
    level = _level(mode.load_factor, mode.pressure, units)
    detail = f"n = {mode.waves}, elastic buckling at {level}" + " (past yield)" * mode.past_yield
    heading = f"{mode_words(mode.mode, framed).capitalize()} mode" + f", {mode.where}" * bool(mode.where)
    return Subject(f"mode-{mode.mode}", heading, detail, mode.shape, units, _bulkheads(case, mode.shape))


def collapse_subject(result: Collapse, case: Case | None = None) -> Subject:
    detail = f"{result.mechanism}, at {_level(result.collapse.load_factor, result.collapse.pressure, result.units)}"
    heading = "Collapsed shape" + " of the perfect hull" * (not result.imperfections)
    return Subject(COLLAPSED, heading, detail, result.shape, result.units, _bulkheads(case, result.shape))


def far_above(result: Buckling) -> list[str]:
    """The kinds of mode that lie far above any use."""
    lowest = result.critical.load_factor if result.critical else np.inf
    return [kind for kind, mode in result.modes.items() if mode.load_factor > FAR_ABOVE * lowest]


def _level(load_factor: float, pressure: float, units: str) -> str:
    return f"{number(pressure)} {unit(units, 'stress')}" if pressure > 0 else f"load factor {number(load_factor)}"


def _bulkheads(case: Case | None, shape: Shape) -> tuple[float, ...]:
    """The supports, and their images in a plane of symmetry where the shape spans those."""
    if case is None or not shape:
        return ()
    hull, x = case.hull, np.concatenate([strip.x for strip in shape])
    found = set(hull.supports)
    for plane, held in ((0.0, hull.start), (hull.length, hull.end)):
        if is_symmetry(held):
            found |= {2 * plane - at for at in found}
    slack = 1e-6 * hull.length
    return tuple(sorted(at for at in found if x.min() - slack <= at <= x.max() + slack))
