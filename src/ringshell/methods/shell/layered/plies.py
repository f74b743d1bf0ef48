"""The stresses in each layer, from the axisymmetric strains of a shell model."""

import numpy as np

from ringshell.discrete.basis import slopes_of_fit
from ringshell.methods.layer_summary import LayerField
from ringshell.methods.shell.fields import Samples
from ringshell.model.materials.laminate import Laminate
from ringshell.model.quantities import Array
from ringshell.walls.axes import BENDING, PLANE, THROUGH, TRANSVERSE
from ringshell.walls.kinds import layered_law

_POLAR = 2  # elements


def layer_fields(points: Samples, strains: Array, pressure: Array) -> list[LayerField]:
    """``strains`` is (6, elements, points), at points evenly spaced through each element.

    The shear forces balance the change of the moments. A core is taken to pass on the whole ``pressure``.
    """
    mesh, found = points.mesh, []
    for index, wall in enumerate(mesh.hull.walls):
        if not isinstance(laminate := wall.material, Laminate):
            continue
        own, law = mesh.on_first & (mesh.column("wall") == index), layered_law(laminate)
        x, r, sin, speed = (getattr(points.at, name)[own] for name in ("x", "r", "sin", "speed"))
        t = np.array(wall.start_thickness)
        along, around, twist = np.tensordot(law.stiffness(t)[BENDING], strains[:, own], 1)
        spread = np.divide(sin, r, out=np.zeros_like(r), where=r > 0)
        slopes = np.array([along, twist]) @ slopes_of_fit(len(points.xi), mesh.degree).T / speed
        shear = (slopes + spread * np.array([along - around, 2 * twist])) * (r > 0)
        for way in (1, -1):
            _near_pole(shear[:, ::way, ::way], r[::way, ::way])
        stresses = np.zeros((6, len(laminate.layers), 2, x.size))
        stresses[PLANE] = law.ply_stresses(strains[:, own].reshape(6, -1), t)
        stresses[TRANSVERSE] = law.shear_stresses(shear.reshape(2, -1), t)
        stresses[THROUGH, [layer for core in laminate.cores for layer in core]] = -np.abs(pressure[own]).ravel()
        found.append(LayerField(wall, x.ravel(), r.ravel(), stresses))
    return found


def _near_pole(shear: Array, r: Array) -> None:
    """Where the first point is a pole, the moments' slopes are noise, and the shear force grows as r. In place."""
    if r[0, 0] == 0 and len(r) > _POLAR:
        middle = r.shape[1] // 2
        shear[:, :_POLAR] = shear[:, _POLAR, middle, None, None] * r[:_POLAR] / r[_POLAR, middle]
