"""Allows for the transverse shear of layered walls, which the shell's strains leave out.

Such a wall, with its rings, keeps its strengths, and has every modulus lowered by one factor: that which brings its
buckling load down to the load with shear. An imperfection in that mode then grows as it should. Bending at edges and
rings stays that of a wall that does not shear, which errs high.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ringshell.methods.nonlinear.coupled.points import Mask, is_mixed
from ringshell.methods.nonlinear.linear import lowest_root, prestressed_in
from ringshell.methods.shell.buckling import buckle_shell
from ringshell.methods.shell.layered.shear import shear_in_buckling, shear_ratio, with_shear
from ringshell.methods.shell.mesh import Cuts
from ringshell.methods.shell.model import ShellModel
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError, InputError
from ringshell.model.geometry.mirror import planes
from ringshell.model.quantities import Array
from ringshell.results.warnings import Caution

_CRITICAL = 1.05  # walls that buckle within this factor of the whole hull are taken to hold its critical mode
_MATCHED, _PASSES = 1.003, 4


class Group(NamedTuple):
    """A layered head, or all other layered walls together. With shear they buckle at ``load``, in ``waves``."""

    walls: tuple[int, ...]
    factor: float
    load: float
    waves: int
    source: str  # of that load; empty if shear lowers it too little to speak of


def mixed_walls(case: Case) -> list[int]:
    return [index for index, wall in enumerate(case.hull.walls) if is_mixed(wall.material)]


def elements_of(model: ShellModel, walls: Sequence[int]) -> tuple[Mask, Mask]:
    """Which elements belong to some walls or to their rings, and which of the rings that are beams."""
    mesh = model.mesh
    own = np.isin(mesh.column("wall"), walls)
    nodes = mesh.column("nodes")[own & mesh.on_barrel]
    rings = np.flatnonzero(np.isin(mesh.ring_nodes, nodes))
    return own | np.isin(mesh.column("ring"), rings), np.isin([node for _, node in model.beams], nodes)


class SoftenedModel(ShellModel):
    """``factors`` are those of each element, and ``beam_factors`` those of each ring that is a beam."""

    def __init__(
        self,
        case: Case,
        groups: Sequence[Group],
        refinement: int = 1,
        cuts: Cuts | None = None,
        marks: Sequence[float] = (),
    ) -> None:
        super().__init__(case, refinement, cuts=cuts, marks=marks)
        self.groups, self.factors, self.beam_factors = groups, np.ones(len(self.on_wall)), np.ones(len(self.beams))
        for group in groups:
            elements, beams = elements_of(self, group.walls)
            self.factors[elements] = self.beam_factors[beams] = group.factor
        self.skin, self.law = (law * self.factors[:, None, None, None] for law in (self.skin, self.law))
        self._beam_energies[0] *= self.beam_factors[:, None, None]

    def beam_stresses(self, displacements: Array) -> Array:
        return super().beam_stresses(displacements) * self.beam_factors


def softness(model: ShellModel) -> tuple[Array, Array]:
    """The factors on the moduli of any model's elements and beams."""
    if isinstance(model, SoftenedModel):
        return model.factors, model.beam_factors
    return np.ones(len(model.on_wall)), np.ones(len(model.beams))


def _buckling(model: ShellModel, walls: Sequence[int] | None) -> tuple[float, int]:
    """With only some walls prestressed. Infinite if they cannot buckle."""
    own = elements_of(model, walls) if walls else (np.ones_like(model.on_wall), np.ones(len(model.beams), bool))
    root = lowest_root(prestressed_in(model, model.prestress(model.forces(True)), own[0][:, None], own[1]))
    return (root.load, int(root.n)) if root else (np.inf, 0)


def _solid_load(case: Case) -> float | None:
    from ringshell.methods.interface import Question
    from ringshell.methods.solid.buckling import buckle_solid

    with suppress(InputError, ConvergenceError):
        if mode := buckle_solid(case, Question(critical_only=True)).critical:
            return mode.load_factor
    return None


def softened_groups(case: Case) -> tuple[Group, ...]:
    """Empty if no wall shears, or none that does can buckle."""
    return _groups(case.model_copy(update={"imperfection": ()})) if mixed_walls(case) else ()


@lru_cache(maxsize=8)
def _groups(case: Case) -> tuple[Group, ...]:
    """The solid's critical load is that of the critical group, and a lower bound for the rest, as Dunkerley's is."""
    model, walls, members = ShellModel(case), case.hull.walls, dict[int, list[int]]()
    for index in mixed_walls(case):
        members.setdefault(walls[index].segment if walls[index].is_head else -1, []).append(index)
    thin: Mapping[tuple[int, ...], tuple[float, int]] = {tuple(own): _buckling(model, own) for own in members.values()}
    ratio, groups = shear_ratio(model, model.prestress(model.forces(True))), []
    matters = {own: bool(shear_in_buckling(load, ratio, n)) for own, (load, n) in thin.items() if load < np.inf}
    solid = _solid_load(case) if any(matters.values()) else None
    whole = _buckling(model, None)[0] if solid and len(next(iter(thin))) < len(walls) else np.inf
    for own in matters:
        (load, waves), source = thin[own], "Dunkerley's rule, which errs low" * matters[own]
        target = with_shear(load, ratio, waves)
        if model.spirals and len(planes(case)) == 2 and (mode := buckle_shell(case, None, "follower", True).critical):
            target = min(
                target, with_shear(mode.load_factor, ratio, mode.waves)
            )  # planes of symmetry would hinder a spiral
        if solid and matters[own] and (solid > target or load < _CRITICAL * whole):
            target, source = min(solid, load), "the solid method"
        groups.append(Group(own, target / load, target, waves, source))
    for _ in range(_PASSES if len(mixed_walls(case)) < len(walls) or len(groups) > 1 else 0):
        model = SoftenedModel(case, groups)  # stiffer neighbours now hold a group better
        excess = [max(_buckling(model, group.walls)[0] / group.load, 1.0) for group in groups]
        groups = [group._replace(factor=group.factor / over) for group, over in zip(groups, excess, strict=True)]
        if max(excess, default=1.0) < _MATCHED:
            break
    return tuple(groups)


def shear_cautions(case: Case) -> list[Caution]:
    """Of a case with no bending moment and no mirror."""
    if not (group := min((one for one in softened_groups(case) if one.source), key=lambda g: g.factor, default=None)):
        return []
    words = (
        f"The layers shear, so their moduli were taken at {group.factor:.0%}, which gives the buckling load factor of "
        f"{group.load:.4g} by {group.source}. Collapse is an estimate that should err low, and the deflections are "
        "too large."
    )
    return [Caution("shear-softened", words)]
