"""What every path of one case shares: the model, the region that is nonlinear, and the scale of the load."""

from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from ringshell.methods.nonlinear.coupled.points import Mask, Points
from ringshell.methods.nonlinear.coupled.region import Region, active_beams
from ringshell.methods.nonlinear.coupled.resultants import Resultants
from ringshell.methods.nonlinear.coupled_shell import Body, Rims
from ringshell.methods.shell.harmonics import Harmonics
from ringshell.methods.shell.mesh import AXIAL, RADIAL, Cuts
from ringshell.methods.shell.model import ShellModel, need_inertias
from ringshell.methods.shell.regions import points_of
from ringshell.methods.shell.shapes import ShapeReader
from ringshell.model.case import Case
from ringshell.model.geometry.parts import Part
from ringshell.model.quantities import Array
from ringshell.results.limit import Limit, ModeKind

_TRIAL_WAVES = [16.0, 8.0, 4.0, 2.0, 32.0, 0.0]  # enough for the order of the buckling load
_MUCH_LOWER = 0.8
_GAUGES = np.linspace(-1, 1, 9) * (1 - 1e-4)  # in each element; just off a pole


class Setting:
    """With a part ``alone``, only it and its joints are ``active``. The rest cannot yield or buckle.

    Unless it is ``plastic``, the hull is elastic and its strains are those of thin shells, as in linear buckling.
    """

    def __init__(
        self,
        case: Case,
        plastic: bool,
        on_face: bool,
        follower: bool = True,
        refinement: int = 1,
        alone: Part | None = None,
        cuts: Cuts | None = None,
    ) -> None:
        need_inertias(case)
        self.case, self.refinement, self.model = case, refinement, ShellModel(case, refinement, cuts=cuts)
        self.plastic, self.on_face, self.follower, self.alone = plastic, on_face, follower, alone
        self.reader, self.forces = ShapeReader(self.model), self.model.forces(on_face)
        self._prestress = self.model.prestress(self.forces)
        self._begin()

    @classmethod
    def for_collapse(cls, case: Case, refinement: int = 1, alone: Part | None = None) -> Self:
        # Yield depends on σθ - σr = p R_o/t - p/2 = p R/t, which plane stress gives with pressure on the mid-surface.
        return cls(case, plastic=True, on_face=case.load.surface != "wetted", refinement=refinement, alone=alone)

    def cut(self, cuts: Cuts, parts: int) -> Self:
        """The same with more nodes, which cut some elements into ``parts``."""
        other = type(self)(self.case, self.plastic, self.on_face, self.follower, self.refinement, self.alone, cuts)
        other.refinement *= parts
        return other

    def of_part(self, part: Part | None) -> Self:
        """The same model with another part alone."""
        other = copy(self)
        other.alone = part
        other._begin()
        return other

    def _begin(self) -> None:
        points = self.model.points
        self.active = (
            points_of(self.alone, points, with_joints=self.alone.is_head)
            if self.alone
            else np.ones(points.area.shape, bool)
        )
        for name in ("region", "body", "linear", "scale", "gauges"):
            vars(self).pop(name, None)

    @cached_property
    def region(self) -> Region:
        return Region(self.model, self.active, self.forces, thick=self.plastic)

    @cached_property
    def flat_and_ductile(self) -> Mask:
        """The elements of flat heads that can yield. They are given no strength as membranes."""
        model = self.model
        flat = np.isin(
            model.mesh.column("wall"), [i for i, wall in enumerate(model.hull.walls) if wall.shape == "flat"]
        )
        return flat & self._ductile

    @cached_property
    def _ductile(self) -> Mask:
        ductile = np.zeros(len(self.active), bool)
        for law, own in self.model.walls.groups:
            ductile[own] = self.plastic and law.metal is not None
        return ductile

    @cached_property
    def body(self) -> Body:
        points = self.region.points
        active = points.nearest(self.active)
        large = active & ~self.flat_and_ductile[points.element]
        pressure = self.follower * points.sample(self.model.pressure) * points.area
        wall = Resultants(points, active & self.plastic)
        return Body(self.region, wall, self.plastic, large.astype(float), pressure, self._rims())

    def _rims(self) -> Rims:
        mesh, region = self.model.mesh, self.region
        nodes = mesh.column("nodes")[region.elements & self.model.on_wall]
        x, r = np.moveaxis(mesh.places[nodes], -1, 0)
        weights = np.bincount(nodes.ravel(), (self.follower * self.model.loads.pressure(x) * r * [-0.5, 0.5]).ravel())
        unknowns = region.numbers[mesh.node_unknowns[np.flatnonzero(weights)]]
        return Rims(unknowns[:, AXIAL], unknowns[:, RADIAL], weights[weights != 0])

    @cached_property
    def gauges(self) -> Points:
        """Evenly spaced points in each element of the region, its ends among them."""
        return Points(self.model, self.region.evenly(_GAUGES), self.region.numbers, self.plastic)

    @cached_property
    def linear(self) -> Harmonics:
        """Linear buckling under the prestress of the active part."""
        whole, active = self._prestress, self.active
        beams = active_beams(self.model, active) * whole.beams
        prestress = replace(whole, meridional=whole.meridional * active, hoop=whole.hoop * active, beams=beams)
        return Harmonics(self.model, prestress, self.follower * active)

    def last_wave(self, load: float) -> int:
        return self.linear.last_wave(load)

    @cached_property
    def scale(self) -> float:
        """The order of the failure load: that of first yield or fracture, or of elastic buckling if it is lower."""
        model, linear = self.model, self.linear
        load = linear.ceiling
        if self.plastic:
            faces = model.walls.face_stresses(np.moveaxis(self._prestress.strains, 2, 0), model.points.thickness)
            load = 1 / max(1 / load, float((model.walls.failure_index(faces) * self.active).max()))
        for n in _TRIAL_WAVES:
            root = linear.root(n, None if load == linear.ceiling else load / 1.1, _MUCH_LOWER * load)
            load = root.load if root else load
        return float(load)

    @property
    def yield_strain(self) -> float:
        return min((m.yield_strength or np.inf) / m.youngs_modulus for m in self.model.hull.isotropic_materials)

    def event(self, load: float, x: float, waves: int | None = None, mode: ModeKind | None = None) -> Limit:
        return Limit(load_factor=float(load), pressure=float(load * self.case.pressure), x=x, waves=waves, mode=mode)

    def named(self, load: float, vector: Array, n: int) -> Limit:
        """``vector`` is a mode on the whole mesh."""
        mode, x, where = self.reader.name(vector, n, self.linear.prestress)
        return replace(self.event(load, x, n, mode), where=where)
