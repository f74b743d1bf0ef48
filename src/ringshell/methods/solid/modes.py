"""The buckling eigenproblem of each wave number of a solid model, and the reading of its modes."""

from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from ringshell.methods.mode_names import Movement, name_mode
from ringshell.methods.shell.mesh import AXIAL, HOOP, RADIAL
from ringshell.methods.solid.constraints import springs_of
from ringshell.methods.solid.model import SolidModel
from ringshell.methods.variants import antisymmetric_hull
from ringshell.model.case import Case
from ringshell.model.geometry.hull import SAME_PLACE, Hull
from ringshell.model.geometry.mirror import planes
from ringshell.model.quantities import Array
from ringshell.results.buckling import Mode
from ringshell.results.shapes import Shape
from ringshell.solvers.eigen import Pencil, PencilPolynomial, lowest_few
from ringshell.walls.kinds import Walls

_LOBES = 2  # the first n that cannot move the hull as a rigid body


class SolidHarmonics:
    def __init__(self, case: Case, pressure: str, degree: int, ceiling: float, antisymmetric: bool) -> None:
        model, self.ceiling = SolidModel(case, degree), ceiling
        stress = model.prestress(model.forces())
        self.geometric = model.geometric(stress, pressure == "follower")
        xx, rr, hoop, xr = stress.mean(axis=1).T
        means, materials = np.array([xx, hoop, xr, rr]), [model.mesh.blocks[i].material for i in model.block_of]
        self.yield_ratio = float(Walls(materials).failure_index(means[..., None]).max())
        self.model = _antisymmetric(model) if antisymmetric else model
        self._like: Array | None = None  # the last mode found with lobes

    @cached_property
    def _lobed(self) -> PencilPolynomial:
        """Every n from 2 up is held alike, so its terms are reduced and ordered once."""
        model, allowed = self.model, self.model.allowed(_LOBES)
        stiffness = [model.stiffness[0] + springs_of(model.mesh, _LOBES), *model.stiffness[1:]]
        reduce = allowed.T.tocsr()
        stiffness, geometric = ([reduce @ term @ allowed for term in terms] for terms in (stiffness, self.geometric))
        return PencilPolynomial(stiffness, geometric)

    def _pencil(self, n: int) -> Pencil:
        return self._lobed(n) if n >= _LOBES else self.model.pencil(self.geometric, n)

    def modes(self, n: int, count: int, guess: float | None, below: float | None = None) -> list[Mode]:
        """Up to ``count`` in rising order; none unless the first is under ``below``."""
        pencil, like = self._pencil(n), self._like if n >= _LOBES else None
        found = [] if below and pencil.is_stable(below) else lowest_few(pencil, count, guess, like)
        if found and n >= _LOBES:
            self._like = found[0][1]
        return [self._mode(n, float(load), vector) for load, vector in found if load <= self.ceiling]

    def loads(self, n: int, count: int, guess: float | None) -> list[float]:
        return [load for load, _ in lowest_few(self._pencil(n), count, guess)]

    def _mode(self, n: int, load: float, vector: Array) -> Mode:
        model, hull = self.model, self.model.case.hull
        motion = (model.allowed(n) @ vector).reshape(-1, 3)
        if n == 1 and hull.closed and not hull.supports:
            motion = _without_drift(motion, model.mesh.places)
        shape = model.shape(motion.ravel() / motion.flat[np.abs(motion).argmax()], n)
        name, x, _ = name_mode(n, _movement(hull, shape, n))
        pressure, past_yield = load * model.case.pressure, load * self.yield_ratio > 1
        return Mode(load_factor=load, pressure=pressure, waves=n, mode=name, x=x, past_yield=past_yield, shape=shape)


def outline(case: Case) -> Shape:
    """The lines on which the solid method draws the case's shapes."""
    model = SolidModel(case)
    return model.shape(np.zeros(model.size), 0)


def _antisymmetric(model: SolidModel) -> SolidModel:
    """The same matrices. The whole cut through a plane of symmetry, a ring's too, is held radially and round it."""
    odd, length = copy(model), model.case.hull.length
    odd.mesh, odd._allowed, odd._orders = replace(model.mesh, hull=antisymmetric_hull(model.case)), {}, {}
    cuts = [0.0 if end == "start" else length for end in planes(model.case)]
    on_cut = np.abs(np.subtract.outer(model.mesh.places[:, 0], cuts)).min(axis=1) <= SAME_PLACE * length
    held = np.add.outer(3 * np.flatnonzero(on_cut), [RADIAL, HOOP]).ravel()
    for family in range(_LOBES + 1):
        allowed = odd.allowed(family)
        odd._allowed[family] = allowed[:, np.flatnonzero(abs(allowed[held]).sum(axis=0) == 0)]
    return odd


def _without_drift(motion: Array, places: Array) -> Array:
    """Less the sideways shift and the tilt that fit it best."""
    x, r = places.T
    rigid = np.array([np.column_stack([0 * x, 1 + 0 * x, 0 * x - 1]), np.column_stack([-r, x, -x])])
    fitted = rigid[..., [AXIAL, RADIAL]].reshape(len(rigid), -1).T
    return motion - np.tensordot(np.linalg.lstsq(fitted, motion[:, [AXIAL, RADIAL]].ravel())[0], rigid, 1)


def _movement(hull: Hull, shape: Shape, n: int) -> Movement:
    """The walls' strips come first. The hoop stress counts as the same everywhere."""
    x, r, thickness = (np.concatenate([getattr(strip, key) for strip in shape]) for key in ("x", "r", "thickness"))
    dx, dr = (np.concatenate([np.gradient(getattr(strip, key)) for strip in shape]) for key in ("x", "r"))
    axial, radial, hoop = np.concatenate([strip.motion[n] for strip in shape]).T
    webs, sizes = [strip for strip in shape if strip.part == "web"], [len(strip.x) for strip in shape]
    roots, places = np.array([web.motion[n][0] for web in webs]).reshape(-1, 3), np.array([web.x[0] for web in webs])
    rings = [-1 if strip.part == "wall" else np.abs(places - strip.x.mean()).argmin() for strip in shape]
    heads = [index < len(hull.walls) and hull.walls[index].is_head for index in range(len(shape))]
    return Movement(
        x=x,
        axial=axial,
        radial=radial,
        hoop=hoop,
        normal=(radial * dx - axial * dr) / np.hypot(dx, dr),
        weight=np.hypot(dx, dr) * thickness / r.clip(thickness),
        ring=np.repeat(rings, sizes),
        on_head=np.repeat(heads, sizes),
        root_axial=roots[:, AXIAL],
        root_radial=roots[:, RADIAL],
    )
