"""Fields at the nodes of a solid model, for export: stresses, modes and imperfections."""

import numpy as np
from scipy.spatial import KDTree

from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.imperfect_shapes import Departures
from ringshell.methods.nonlinear.load_path import Structure
from ringshell.methods.nonlinear.shapes.sites import Sites
from ringshell.methods.nonlinear.study import worst_shape
from ringshell.methods.shell.mesh import Indices
from ringshell.methods.solid.mesh import SectionMesh, lobatto
from ringshell.methods.solid.model import SolidModel
from ringshell.methods.stress_summary import UNSTABLE
from ringshell.model.errors import ConvergenceError, InputError
from ringshell.model.geometry.mirror import Unfolded, unfolded
from ringshell.model.quantities import Array
from ringshell.results.warnings import Caution
from ringshell.solvers.eigen import lowest

_NO_WALL = -1
_CUT_SHAPE = Caution(
    "imperfection-cut",
    "The deck holds its own part of the whole hull's imperfections. A plane of symmetry stops any shape that is not "
    "symmetric about it from growing, so the deck may be too strong: describe the whole hull to be sure.",
)


def static_fields(model: SolidModel) -> tuple[Array, Array]:
    """Displacements (nodes, 3) and stresses (nodes, 4: xx, rr, θθ, xr), with the beam-column effect."""
    forces = model.forces()
    pencil = model.pencil(model.geometric(model.prestress(forces) * [1, 1, 0, 1], follower=False), 0)
    if (displacements := model.displacements(pencil, forces, 1.0)) is None:
        raise ConvergenceError(UNSTABLE)
    stresses, nodes = model.stresses(displacements, lobatto(model.mesh.degree)).reshape(-1, 4), model.cells.ravel()
    return displacements.reshape(-1, 3), np.array([np.bincount(nodes, s) / np.bincount(nodes) for s in stresses.T]).T


def mode_field(model: SolidModel, n: int, guess: float | None = None) -> Array:
    """The lowest mode of a harmonic, (nodes, 3), scaled so that its largest axial or radial motion is 1."""
    found = lowest(model.pencil(model.geometric(model.prestress(model.forces()), follower=True), n), guess)
    if found is None:
        raise InputError(f"this load has no buckling mode with waves = {n}: use another imperfection")
    motion = (model.allowed(n) @ found[1]).reshape(-1, 3)
    return motion / motion[:, :2].flat[np.abs(motion[:, :2]).argmax()]


def imperfection_fields(model: SolidModel) -> tuple[list[tuple[Wave, Array]], list[Caution]]:
    """Each harmonic of the case's imperfections with the (axial, radial, hoop) offset of each node, and warnings.

    They are the shapes that ``collapse`` uses. A node goes with the point of the mid-surface that it stands on.
    """
    if not model.case.imperfection:
        return [], []
    whole = unfolded(model.case)
    case, places = whole.case, model.mesh.places + np.array([whole.origin, 0.0])
    departures = Departures(Structure.for_collapse(case))
    shapes = [one for one in case.imperfection if not one.tolerance]
    searched = len(shapes) < len(case.imperfection)
    departure, words, warnings = departures.of(
        [*shapes, worst_shape(departures.structure, None)] if searched else shapes
    )
    if searched:
        warnings.append(Caution("worst-shape", f"The deck holds the worst shape that `collapse` finds: {words[-1]}."))
    warnings += [_CUT_SHAPE] * whole.is_mirrored
    fine, (element, first, share) = departures.fine, _footing(model.mesh, places, departures.fine, whole)

    def at_nodes(values: Array) -> Array:
        return values[..., element, first] * (1 - share) + values[..., element, first + 1] * share

    offsets = {wave: at_nodes(motion) for wave, motion in departures.motions(departure).items()}
    if added := departures.thicknesses(departure):  # each face moves by half of it, and takes its rings along
        cos, sin = map(at_nodes, fine.tangent)
        x, r = (places - np.column_stack([at_nodes(fine.at.x), at_nodes(fine.at.r)])).T
        sides = np.array([*(ring.section.sign / 2 for ring in case.hull.rings), 0.0])[fine.ring[element]]
        height = np.where(fine.wall[element] >= 0, (cos * r - sin * x) / at_nodes(fine.samples.thickness), sides)
        for wave, part in added.items():
            offsets[wave] += height * at_nodes(fine.at_roots(part)) * np.array([-sin, cos, 0 * cos])
    return [(wave, offset.T) for wave, offset in offsets.items()], warnings


def _footing(mesh: SectionMesh, places: Array, sites: Sites, whole: Unfolded) -> tuple[Indices, Indices, Array]:
    """For each node: the shell's element, the nearest interval between its sites, and how far along that it lies."""
    points = np.stack([sites.at.x, sites.at.r], axis=-1)
    middles, steps = (points[:, 1:] + points[:, :-1]) / 2, np.diff(points, axis=1)
    element, first = np.zeros((2, len(mesh.places)), np.intp)
    segments = np.array([*(whole.segment(wall.segment) for wall in sites.hull.walls), _NO_WALL])[sites.wall]
    groups: dict[tuple[int, str], list[Indices]] = {}
    for block in mesh.blocks:
        segment = mesh.hull.walls[block.owner].segment if block.part == "wall" else _NO_WALL
        groups.setdefault((segment, block.part), []).append(block.nodes.ravel())
    for segment, part in sorted(groups):  # the walls come last, and keep the nodes that they share with rings
        nodes = np.concatenate(groups[segment, part])
        own = np.flatnonzero((segments == segment) & (sites.mesh.column("part") == part))
        if not len(own):
            own = np.arange(len(points))
        nearest = KDTree(middles[own].reshape(-1, 2)).query(places[nodes])[1]
        element[nodes], first[nodes] = own[nearest // steps.shape[1]], nearest % steps.shape[1]
    step, offset = steps[element, first], places - points[element, first]
    return element, first, np.clip((offset * step).sum(axis=1) / (step**2).sum(axis=1), 0, 1)
