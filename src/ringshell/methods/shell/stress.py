"""Axisymmetric stresses by shell theory, with the beam-column effect of the meridional force."""

from dataclasses import dataclass, fields

import numpy as np

from ringshell.loads.kinds import bending_sides
from ringshell.methods.layer_summary import LayerField, earlier, layered_summary
from ringshell.methods.shell.forces import pressure_on
from ringshell.methods.shell.layered.plies import layer_fields
from ringshell.methods.shell.layered.shear import shear_in_stress
from ringshell.methods.shell.mesh import RADIAL, footprint
from ringshell.methods.shell.model import ShellModel
from ringshell.methods.shell.shapes import ShapeReader
from ringshell.methods.stress_summary import typical_bay, worse_side, yield_notes
from ringshell.model.case import Case
from ringshell.model.materials.laminate import Laminate
from ringshell.model.materials.material import Material
from ringshell.model.materials.mises import von_mises
from ringshell.model.quantities import Array
from ringshell.results.stress import Peak, RingStress, Stations, Stress
from ringshell.results.warnings import Caution
from ringshell.solvers.eigen import solve
from ringshell.walls.kinds import fibre_index

_DEGREE = 8  # curvature converges two orders more slowly than a buckling load


@dataclass(frozen=True)
class _State:
    """``faces`` is (meridional, hoop) x (outer, inner) x elements x points."""

    displacements: Array
    faces: Array
    von_mises: Array
    beams: Array
    stringers: Array  # (root and tip, elements, points)
    strains: Array  # (6, elements, points)
    load_factor: float


class _Problem:
    def __init__(self, model: ShellModel, reader: ShapeReader, bending_side: int) -> None:
        self.model, self.points = model, reader.samples
        self.forces = model.forces(True, bending_side)
        linear = model.prestress(self.forces)
        weights = linear.meridional[..., None, None]
        beam_column = model.polynomial(lambda f: model.rotations(f)[:1], weights)
        self.pencil = model.pencil(model.stiffness, beam_column, 0)
        self._in_layers = np.array([[isinstance(element.material, Laminate)] for element in model.mesh.elements])

    def state(self, load_factor: float, linear: bool = False) -> _State | None:
        model, points = self.model, self.points
        factor = self.pencil.factor(0.0 if linear else load_factor)
        if factor is None:
            return None
        displacements = solve(factor, load_factor * self.forces)
        with np.errstate(divide="ignore", invalid="ignore"):
            strains = model.axisymmetric_strains(points, displacements).transpose(2, 0, 1)
        e1, e2, shear, k1, k2, twist = strains
        pole = points.at.r == 0
        e2[pole], k2[pole], shear[pole], twist[pole] = e1[pole], k1[pole], 0, 0
        faces = model.walls.face_stresses(strains, points.thickness)[:, ::-1]
        stringers = model.stringer_stress(e1, k1, points.thickness)
        beams = model.beam_stresses(displacements)
        return _State(displacements.real, faces[:2], von_mises(*faces), beams, stringers, strains, load_factor)

    def layer_fields(self, state: _State) -> list[LayerField]:
        pressure = pressure_on(self.model.loads, self.model.mesh, self.points.at.x)
        return layer_fields(self.points, state.strains, state.load_factor * pressure)

    def peak(self, state: _State, over_yield: bool = False) -> tuple[float, Peak]:
        model, at = self.model, self.points.at

        def level(stress: Array, material: Material) -> Array:
            return fibre_index(material, stress) if over_yield else np.abs(stress)

        levels = model.walls.failure_index(state.faces) * ~self._in_layers if over_yield else state.von_mises
        face, index, point = np.unravel_index(levels.argmax(), levels.shape)
        element, value = model.mesh.elements[index], float(state.von_mises[face, index, point])
        where = f"ring {element.part}"
        if element.wall >= 0:
            wall = model.hull.walls[element.wall]
            where = f"{model.mesh.which_wall(index) or wall.name}, {('outer', 'inner')[face]} face"
        place = float(at.x[index, point]), float(at.r[index, point])
        found = [(float(levels.max()), Peak(von_mises=value, x=place[0], radius=place[1], where=where))]
        for (ring, _), stress in zip(model.beams, state.beams, strict=True):
            peak = Peak(von_mises=float(abs(stress)), x=ring.x, radius=ring.centroid_radius, where="ring")
            found.append((float(level(stress, ring.section.material)), peak))
        if model.hull.stringer is not None:
            levels = level(state.stringers, model.hull.stringer.material)
            k, value = levels.max(axis=0).argmax(), float(abs(state.stringers.flat[levels.argmax()]))
            peak = Peak(von_mises=value, x=float(at.x.flat[k]), radius=float(at.r.flat[k]), where="stringer")
            found.append((float(levels.max()), peak))
        return max(found, key=lambda item: item[0])


def shell_stress(case: Case) -> Stress:
    finer = not all(laminate.is_plain for laminate in case.hull.laminates.values())  # hoop fibres shorten the bends
    model = ShellModel(case, 1 + finer, _DEGREE)
    reader = ShapeReader(model, points=17)
    problems = {side: _Problem(model, reader, side) for side in bending_sides(case)}
    state, maximum, first = worse_side(case, problems.__getitem__)
    layered = layered_summary(case, list(problems.values()))
    first = earlier(first, layered)
    warnings = [*yield_notes(case, first, maximum), *shear_in_stress(case.hull)]
    stations = _stations(reader, state, model.mesh.on_first)
    midbay, frame = typical_bay(case, stations, footprint)
    normal = reader.samples.motion(state.displacements, 0)[3]
    for index, wall in enumerate(case.hull.walls):
        if wall.shape == "flat" and np.ptp(normal[model.mesh.column("wall") == index]) > wall.start_thickness / 2:
            warnings.append(
                Caution(
                    "large-deflection",
                    f"The flat head, segment[{wall.segment}], sags over half its thickness: past this theory.",
                )
            )
    return Stress(
        units=case.units,
        warnings=tuple(warnings),
        method="shell",
        pressure=case.pressure,
        ends=case.hull.describe_ends(),
        stations=stations,
        second_wall=_stations(reader, state, model.mesh.on_second) if case.hull.second_walls else None,
        midbay=midbay,
        frame=frame,
        rings=_rings(model, state),
        maximum=maximum,
        first_yield=first,
        layered=layered,
        shape=reader.shape(state.displacements, 0, normalised=False),
    )


def _stations(reader: ShapeReader, state: _State, wall: np.ndarray) -> Stations:
    """Where two elements meet, one station: that of the side with the higher stress. So x rises along a cylinder.

    Both sides of a joint keep their own.
    """
    at = reader.samples.at
    axial, radial = reader.samples.motion(state.displacements, 0)[:2]
    (axial_outer, axial_inner), (hoop_outer, hoop_inner) = state.faces
    columns = [at.x, at.r, radial, axial, axial_outer, axial_inner, hoop_outer, hoop_inner, state.von_mises.max(axis=0)]
    table = np.array(columns)[:, wall]
    nodes = reader.mesh.column("nodes")[wall]
    kept = np.ones(table.shape[1:], bool)
    kept[:-1, -1] = nodes[:-1, 1] != nodes[1:, 0]
    before = np.flatnonzero((table[-1, :-1, -1] > table[-1, 1:, 0]) & ~kept[:-1, -1])
    table[:, before + 1, 0] = table[:, before, -1]
    x, r, *rest = table[:, kept]
    arc_length = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(r))))
    return Stations(**dict(zip((f.name for f in fields(Stations)), (x, r, arc_length, *rest), strict=True)))


def _rings(model: ShellModel, state: _State) -> tuple[RingStress, ...]:
    hoop, largest = state.faces[1].mean(axis=0), state.von_mises.max(axis=(0, 2))
    members: dict[int, list[int]] = {}
    for index, element in enumerate(model.mesh.elements):
        members.setdefault(element.ring, []).append(index)
    found = []
    for index, (ring, node) in enumerate(zip(model.hull.rings, model.mesh.ring_nodes, strict=True)):
        if own := members.get(index):
            web = next(i for i in own if model.mesh.elements[i].part == "web")
            root, tip, peak = hoop[web, 0], hoop[own[-1], -1], largest[own].max()
        else:
            w = state.displacements[model.mesh.node_unknowns[node, RADIAL]]
            root = tip = ring.section.material.youngs_modulus * w / ring.centroid_radius
            peak = abs(root)
        found.append(RingStress(x=ring.x, hoop_root=float(root), hoop_tip=float(tip), von_mises=float(peak)))
    return tuple(found)
