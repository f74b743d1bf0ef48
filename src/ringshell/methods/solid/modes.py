"""The buckling eigenproblem of each wave number of a solid model, and the reading of its modes."""

from functools import cached_property
from typing import Literal

import numpy as np

from ringshell.methods.mode_names import Movement, name_mode
from ringshell.methods.shell.mesh import AXIAL, HOOP, RADIAL
from ringshell.methods.solid.constraints import allowed_motions
from ringshell.methods.solid.mesh import SectionMesh
from ringshell.methods.solid.model import SolidModel
from ringshell.methods.variants import antisymmetric_hull
from ringshell.model.case import Case
from ringshell.model.geometry import holds
from ringshell.model.geometry.hull import SAME_PLACE
from ringshell.model.geometry.mirror import planes
from ringshell.model.materials.material import Material
from ringshell.model.quantities import Array
from ringshell.results.buckling import Mode
from ringshell.results.shapes import SECOND, Shape
from ringshell.solvers.eigen import lowest_few
from ringshell.walls.kinds import law_of

_LOBES = 2  # the first n that cannot move the hull as a rigid body


Ends = Literal["given", "odd", "periodic"]
"""What the modes do at planes of symmetry. An odd one is antisymmetric about them."""


class SolidHarmonics:
    def __init__(self, model: SolidModel, pressure: str, ceiling: float, ends: Ends = "given") -> None:
        """The prestress is that of the case's own ends, whatever those of the modes."""
        self.ceiling, self.stress = ceiling, model.prestress(model.forces())
        self.geometric = model.geometric(self.stress, pressure == "follower")
        self.model = model if ends == "given" else _antisymmetric(model) if ends == "odd" else _periodic(model)
        self._like: Array | None = None  # the last mode found with lobes

    @cached_property
    def yield_ratio(self) -> float:
        """The largest failure index of an element's mean stress, outside the layered walls."""
        model = self.model
        means = self.stress.mean(axis=1).T[[0, 2, 3, 1]]
        plain = [(made, model.make_of == i) for i, made in enumerate(model.makes) if isinstance(made, Material)]
        return max((float(law_of(made).failure_index(*means[:, own]).max()) for made, own in plain), default=0.0)

    def modes(self, n: int, count: int, guess: float | None, below: float | None = None) -> list[Mode]:
        """Up to ``count`` in rising order; none unless the first is under ``below``."""
        pencil, like = self.model.pencil(self.geometric, n), self._like if n >= _LOBES else None
        found = [] if below and pencil.is_stable(below) else lowest_few(pencil, count, guess, like)
        if found and n >= _LOBES:
            self._like = found[0][1]
        return [self._mode(n, float(load), vector) for load, vector in found if load <= self.ceiling]

    def is_stable(self, n: int, load: float) -> bool:
        return self.model.pencil(self.geometric, n).is_stable(load)

    def loads(self, n: int, count: int, guess: float | None) -> list[float]:
        return [load for load, _ in lowest_few(self.model.pencil(self.geometric, n), count, guess)]

    def _mode(self, n: int, load: float, vector: Array) -> Mode:
        model, hull = self.model, self.model.case.hull
        motion = (model.layout(n).basis @ vector).reshape(-1, 3)
        if n == 1 and holds.floats(hull):
            motion = _without_drift(motion, model.mesh.places)
        scaled = motion[:, :2] if n == 0 else motion  # a twist is not drawn
        shape = model.shape(motion.ravel() / scaled.flat[np.abs(scaled).argmax()], n)
        name, x, where = name_mode(n, _movement(model.mesh, shape, n))
        return Mode(
            load_factor=load,
            pressure=load * model.case.pressure,
            waves=n,
            mode=name,
            x=x,
            where=where,
            past_yield=load * self.yield_ratio > 1,
            shape=shape,
        )


def outline(case: Case) -> Shape:
    """The lines on which the solid method draws the case's shapes."""
    model = SolidModel(case)
    return model.shape(np.zeros(model.size), 0)


def _antisymmetric(model: SolidModel) -> SolidModel:
    """The same matrices. The whole cut through a plane of symmetry, a ring's too, is held radially and round it."""
    odd, length = model.held_otherwise({}, antisymmetric_hull(model.case)), model.case.hull.length
    cuts = [0.0 if end == "start" else length for end in planes(model.case)]
    on_cut = np.abs(np.subtract.outer(model.mesh.places[:, 0], cuts)).min(axis=1) <= SAME_PLACE * length
    held = np.add.outer(3 * np.flatnonzero(on_cut), [RADIAL, HOOP]).ravel()
    allowed = {family: odd.allowed(family) for family in range(_LOBES + 1)}
    left = {family: own[:, np.flatnonzero(abs(own[held]).sum(axis=0) == 0)] for family, own in allowed.items()}
    return odd.held_otherwise(left, odd.mesh.hull)


def _periodic(model: SolidModel) -> SolidModel:
    """The same matrices, for the modes that repeat in the length of an endless hull. Spirals have no symmetry."""
    allowed = {family: allowed_motions(model.mesh, family, 3, periodic=True) for family in range(_LOBES + 1)}
    return model.held_otherwise(allowed, model.mesh.hull)


def _without_drift(motion: Array, places: Array) -> Array:
    """Less the sideways shift and the tilt that fit it best."""
    rigid = holds.drifts(*places.T)[..., [AXIAL, RADIAL, HOOP]]
    fitted = rigid[..., [AXIAL, RADIAL]].reshape(len(rigid), -1).T
    return motion - np.tensordot(np.linalg.lstsq(fitted, motion[:, [AXIAL, RADIAL]].ravel())[0], rigid, 1)


def _movement(mesh: SectionMesh, shape: Shape, n: int) -> Movement:
    """There is a strip for each block. The hoop stress counts as the same everywhere."""
    hull, blocks = mesh.hull, mesh.blocks
    x, r, thickness = (np.concatenate([getattr(strip, key) for strip in shape]) for key in ("x", "r", "thickness"))
    dx, dr = (np.concatenate([np.gradient(getattr(strip, key)) for strip in shape]) for key in ("x", "r"))
    motions = [strip.motion[n] for strip in shape]  # of a spiral, those at the angle of its peak
    axial, radial, hoop = np.concatenate(motions).T
    sizes = [len(strip.x) for strip in shape]
    roots = np.reshape([own[0] for own, block in zip(motions, blocks, strict=True) if block.part == "web"], (-1, 3))
    rings = [block.owner if block.in_ring else -1 for block in blocks]
    heads = [block.part == "wall" and hull.walls[block.owner].is_head for block in blocks]

    def which_wall(point: int) -> str | None:
        block = blocks[np.searchsorted(np.cumsum(sizes), point, "right")]
        return hull.which_wall(block.owner, block.part == SECOND)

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
        which_wall=which_wall,
    )
