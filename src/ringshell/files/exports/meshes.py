"""The 3D mesh with its stresses and modes, for ParaView."""

import meshio

from ringshell.analysis.buckling import buckle
from ringshell.analysis.stress import stress
from ringshell.files.exports.nodal_fields import mode_field, static_fields
from ringshell.methods.solid.model import SolidModel
from ringshell.methods.solid.revolved import Revolved
from ringshell.model.case import Case
from ringshell.model.materials.mises import von_mises
from ringshell.results.surface import mid_surface
from ringshell.results.warnings import Caution


def solid_mesh(case: Case, around: int | None) -> tuple[meshio.Mesh, list[Caution]]:
    """Bricks, with the stresses at their nodes."""
    model = SolidModel(case)
    displacements, stresses = static_fields(model)
    result = buckle(case, method="solid")
    modes = {name: mode for name, mode in result.modes.items() if mode.found_by == "eigenvector"}
    solid = Revolved(model.mesh, around or max([24, *(4 * mode.waves for mode in modes.values())]))
    xx, rr, hoop, xr = stresses[solid.node].T
    data = {
        "displacement": solid.vectors(displacements, 0),
        **{"axial": xx, "radial": rr, "hoop": hoop, "shear": xr},
        "von_mises": von_mises(xx, hoop, xr, rr),
    }
    for name, mode in modes.items():
        data[f"mode_{name}"] = solid.vectors(mode_field(model, mode.waves, mode.load_factor), mode.waves)
    corners = Caution(
        "corner-stresses", "These stresses are not linearised: at a sharp corner they depend on the mesh."
    )
    return meshio.Mesh(solid.points, [("hexahedron20", solid.bricks)], data), [corners, *result.warnings]


def shell_mesh(case: Case, around: int | None) -> tuple[meshio.Mesh, list[Caution]]:
    """Quadrilaterals on the mid-surfaces of walls, webs and flanges. Only the walls carry stresses."""
    static, buckling = stress(case), buckle(case)
    shapes = {f"mode_{name}": mode.shape for name, mode in buckling.modes.items() if mode.shape}
    mesh = mid_surface(shapes | {"displacement": static.shape}, static.stations, around, static.second_wall).to_meshio()
    return mesh, [*static.warnings, *buckling.warnings]
