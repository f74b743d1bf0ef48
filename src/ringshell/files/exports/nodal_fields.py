"""Fields at the nodes of a solid model, for export: stresses, modes and imperfections."""

import numpy as np

from ringshell.analysis.buckling import buckle
from ringshell.discrete.circle import Wave
from ringshell.methods.nonlinear.imperfect_shapes import NO_MODE, check_fit, radial_profile
from ringshell.methods.nonlinear.load_path import Structure
from ringshell.methods.nonlinear.survey import harmonics_of
from ringshell.methods.nonlinear.tolerance import worst_shape
from ringshell.methods.solid.mesh import lobatto
from ringshell.methods.solid.model import SolidModel
from ringshell.methods.stress_summary import UNSTABLE
from ringshell.model.errors import ConvergenceError, InputError
from ringshell.model.imperfections import Imperfection
from ringshell.model.quantities import Array
from ringshell.results.warnings import Caution
from ringshell.solvers.eigen import lowest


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
    """Each harmonic of the case's imperfections with the (axial, radial, hoop) offset of each node, and warnings."""
    case, mesh, hull = model.case, model.mesh, model.case.hull
    shapes, found, warnings = [one for one in case.imperfection if one.shape != "worst"], [], []
    if len(shapes) < len(case.imperfection):
        shapes.append(worst := worst_shape(Structure.for_collapse(case), None))
        warnings.append(
            Caution(
                "worst-shape",
                f"The deck holds the worst shape that `collapse` finds: {worst.shape}, n = {worst.waves or 0}.",
            )
        )
    x = np.clip(mesh.places[:, 0], 0, hull.length)
    for block in mesh.blocks[len(hull.walls) :]:  # a ring moves as its root
        x[block.nodes] = hull.rings[block.owner].x
    for given in shapes:
        check_fit(given, hull)
        if given.radii is not None:
            profiles, notes = harmonics_of(np.array(given.radii), hull)
            found += [(wave, np.outer(profile(x), [0, 1, 0])) for wave, profile in profiles.items()]
            warnings += notes
        else:
            n, unit = _unit_field(model, given, x)
            found.append((Wave(n), (given.amplitude or 0.0) * unit))
    return found, warnings


def _unit_field(model: SolidModel, given: Imperfection, x: Array) -> tuple[int, Array]:
    mesh, hull, offsets = model.mesh, model.case.hull, np.zeros((len(x), 3))
    if given.shape == "mode":
        mode = buckle(model.case, None if given.waves is None else [given.waves], critical_only=True).critical
        if mode is None:
            raise InputError(NO_MODE)
        return mode.waves, mode_field(model, mode.waves, mode.load_factor)
    if given.shape == "tilt":
        for block in mesh.blocks[len(hull.walls) :]:
            ring = hull.rings[block.owner]
            height = ring.section.sign * (mesh.places[block.nodes, 1] - ring.face_radius)
            offsets[block.nodes, 0] = height / ring.section.height * (ring.share == 1)
    else:
        offsets[:, 1] = radial_profile(given, hull, x)
    return given.waves or 0, offsets
