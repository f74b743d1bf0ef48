"""Axisymmetric stresses by 3D elasticity.

The elastic stress at a sharp corner is unbounded. So within one thickness of a ring, support, joint or end, and in the
rings, stresses are linearised through the thickness into membrane plus bending. Elsewhere they are those of the face.
"""

from collections.abc import Iterator

import numpy as np

from ringshell.methods.solid.edges import edge_weights
from ringshell.methods.solid.mesh import Block, lobatto
from ringshell.methods.solid.model import SolidModel
from ringshell.methods.stress_summary import typical_bay, worse_side, yield_notes
from ringshell.model.case import Case
from ringshell.model.materials.mises import von_mises
from ringshell.model.quantities import Array
from ringshell.results.stress import Peak, RingStress, Stations, Stress
from ringshell.results.warnings import Caution
from ringshell.walls.kinds import law_of

MOVED = Caution(
    "ring-moved",
    "A ring on a joint or an end was moved by up to half its width, to stand on one segment of the solid model.",
)


class _Face:
    """Stresses along one block: ``axial``, ``hoop`` and ``von_mises`` are (inner, outer) x points."""

    def __init__(self, model: SolidModel, block: Block, stress: Array) -> None:
        mesh, hull = model.mesh, model.case.hull
        grid = block.nodes.T if block.part == "web" else block.nodes
        stress = stress.transpose(1, 0, 2) if block.part == "web" else stress
        places, weights = mesh.places[grid], edge_weights(mesh, grid[0])
        self.block, self.grid, self.weights, self.middle = block, grid, weights, weights @ places
        across = places[:, -1] - places[:, 0]
        thickness = np.linalg.norm(across, axis=1)
        tangent = np.gradient(self.middle, axis=0)
        c, s = (tangent / np.linalg.norm(tangent, axis=1)[:, None]).T[:, :, None]
        xx, rr, hoop, xr = stress.transpose(2, 0, 1)
        along, normal = c * c * xx + s * s * rr + 2 * c * s * xr, s * s * xx + c * c * rr - 2 * c * s * xr
        height = 2 * np.linalg.norm(places[0] - places[0, 0], axis=1) / thickness[0] - 1
        near = np.ones(len(grid), bool)
        if block.part == "wall":
            corners = [np.linalg.norm(self.middle - end, axis=1) for end in self.middle[[0, -1]] if end[1] > 0]
            if not hull.walls[block.owner].is_head:
                spots = [(r.x, r.section.faying_width / 2) for r in hull.rings] + [(x, 0.0) for x in hull.supports]
                corners += [np.abs(self.middle[:, 0] - x) - half for x, half in spots]
            for joint, (seat, _) in zip(hull.joints, mesh.seats, strict=True):
                if joint.head == block.owner and hull.walls[joint.head].shape == "flat":
                    corners.append(mesh.places[seat[0], 1] - self.middle[:, 1])
            near = np.min(corners, axis=0) < thickness

        def faces(field: Array, bending: int = 3) -> Array:
            linear = field @ weights + bending * np.outer([-1, 1], field @ (weights * height))
            return np.where(near, linear, field[:, [0, -1]].T)

        self.axial, self.hoop, through = faces(along), faces(hoop), faces(normal, bending=0)
        self.von_mises = von_mises(self.axial, self.hoop, through=through)
        self.failure_index = law_of(block.material).failure_index(self.axial, self.hoop, through=through)


class _Problem:
    def __init__(self, model: SolidModel, bending_side: int) -> None:
        self.model, self.forces = model, model.forces(bending_side)
        meridional = model.prestress(self.forces) * [1, 1, 0, 1]
        self.pencil = model.pencil(model.geometric(meridional, follower=False), 0)

    def state(self, load_factor: float, linear: bool = False) -> tuple[Array, list[_Face]] | None:
        displacements = self.model.displacements(self.pencil, load_factor * self.forces, 0.0 if linear else load_factor)
        return None if displacements is None else (displacements, list(self._faces(displacements)))

    def _faces(self, displacements: Array) -> Iterator[_Face]:
        model = self.model
        stresses = model.stresses(displacements, lobatto(model.mesh.degree))
        for index, block in enumerate(model.mesh.blocks):
            own = model.block_of == index
            nodes, place = np.unique(model.cells[own], return_inverse=True)
            sums = np.array([np.bincount(place.ravel(), part.ravel()) for part in stresses[own].transpose(2, 0, 1)]).T
            yield _Face(model, block, (sums / np.bincount(place.ravel())[:, None])[np.searchsorted(nodes, block.nodes)])

    def peak(self, state: tuple[Array, list[_Face]], over_yield: bool = False) -> tuple[float, Peak]:
        def level(face: _Face) -> Array:
            return face.failure_index if over_yield else face.von_mises

        face = max(state[1], key=lambda face: level(face).max())
        side, point = np.unravel_index(level(face).argmax(), face.von_mises.shape)
        where = f"ring {face.block.part}"
        if face.block.part == "wall":
            wall = self.model.case.hull.walls[face.block.owner]
            where = f"{wall.name}, {('inner', 'outer')[side]} face"
        x, r = face.middle[point].tolist()
        return float(level(face).max()), Peak(von_mises=float(face.von_mises[side, point]), x=x, radius=r, where=where)


def solid_stress(case: Case) -> Stress:
    model = SolidModel(case)
    (displacements, faces), maximum, first = worse_side(case, lambda side: _Problem(model, side))
    walls = faces[: len(case.hull.walls)]
    x, r = np.concatenate([face.middle for face in walls]).T
    motion = np.concatenate([face.weights @ displacements.reshape(-1, 3)[face.grid] for face in walls])
    axial, hoop, largest = (np.hstack([getattr(f, name) for f in walls]) for name in ("axial", "hoop", "von_mises"))
    stations = Stations(
        x=x,
        radius=r,
        arc_length=np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(r)))),
        radial_displacement=motion[:, 1],
        axial_displacement=motion[:, 0],
        axial_outer=axial[1],
        axial_inner=axial[0],
        hoop_outer=hoop[1],
        hoop_inner=hoop[0],
        von_mises=largest.max(axis=0),
    )
    rings = []
    for index, ring in enumerate(case.hull.rings):
        own = [face for face in faces[len(walls) :] if face.block.owner == index]
        root, tip = next(f for f in own if f.block.part == "web").hoop.mean(axis=0)[:: ring.section.sign][[0, -1]]
        tip = own[-1].hoop.mean() if own[-1].block.part == "flange" else tip
        peak = max(float(face.von_mises.max()) for face in own)
        rings.append(RingStress(x=ring.x, hoop_root=float(root), hoop_tip=float(tip), von_mises=peak))
    midbay, frame = typical_bay(case, stations, lambda ring: ring.section.faying_width)
    return Stress(
        units=case.units,
        warnings=(*yield_notes(case, first, maximum), *[MOVED] * model.mesh.moved),
        method="solid",
        pressure=case.pressure,
        ends=case.hull.describe_ends(),
        stations=stations,
        midbay=midbay,
        frame=frame,
        rings=tuple(rings),
        maximum=maximum,
        first_yield=first,
        shape=model.shape(displacements, 0),
    )
