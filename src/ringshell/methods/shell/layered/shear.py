"""What transverse shear, which shell theory leaves out, does to a layered wall.

A wall of shear stiffness S crimps when its compression N reaches S. Its flexibilities in bending and in shear add, so
one that buckles at λ without shear does so at no less than about λ / (1 + λ N / S), by Dunkerley's rule.
Round a ring, shear counts n² / (n² - 1) times as much.
"""

import numpy as np

from ringshell.loads.kinds import bending_sides
from ringshell.methods.shell.model import Prestress, ShellModel
from ringshell.model.case import Case
from ringshell.model.geometry.hull import Hull
from ringshell.model.materials.laminate import Laminate
from ringshell.results.warnings import Caution
from ringshell.walls.axes import K1, MEMBRANE
from ringshell.walls.layer_failure import crimping_index
from ringshell.walls.layered import LayeredWall

_MOST_LOSS = 0.03  # of a buckling load, as for every other doubt of shell theory
_SOFTEST_AT_EDGE = 0.25  # √(D A) / (R S), which is 0.94 t / R in a metal


def shear_ratio(model: ShellModel, prestress: Prestress) -> float:
    """The largest N / S in a layered wall. Zero if there is none, or if its layers are all one isotropic material."""
    ratio = 0.0
    for law, own in model.walls.groups:
        if isinstance(law, LayeredWall) and not law.material.is_plain:
            forces = np.einsum("epij,epj->iep", model.skin[own][..., MEMBRANE, :], prestress.strains[own])
            ratio = max(ratio, float(crimping_index(law, forces / model.points.thickness[own]).max()))
    return ratio


def shear_ratio_of(case: Case) -> float:
    """The same under a case's load, on its worse side."""
    if all(laminate.is_plain for laminate in case.hull.laminates.values()):
        return 0.0
    model = ShellModel(case)
    return max(shear_ratio(model, model.prestress(model.forces(False, side))) for side in bending_sides(case))


def sheared(ratio: float, waves: int) -> float:
    """What shear adds to one over a buckling load."""
    return ratio * (waves**2 / (waves**2 - 1) if waves > 1 else 1.0)


def with_shear(load: float, ratio: float, waves: int) -> float:
    return load / (1 + load * sheared(ratio, waves))


def shear_in_buckling(load: float, ratio: float, waves: int) -> list[Caution]:
    """A warning, if shear may lower this load factor much."""
    if (least := with_shear(load, ratio, waves)) >= (1 - _MOST_LOSS) * load:
        return []
    words = (
        f"These loads are too high: shell theory leaves out the transverse shear of the layers, which may lower the "
        f"buckling load by {1 - least / load:.0%}, to a load factor of {least:.4g}. Use --method solid."
    )
    return [Caution("transverse-shear", words)]


def shear_in_stress(hull: Hull) -> list[Caution]:
    """A warning, of a sandwich, or of a wall that shears much in the length over which an edge bends it."""
    walls = [(wall, made) for wall in hull.walls if isinstance(made := wall.material, Laminate) and not made.is_plain]
    for wall, laminate in sorted(walls, key=lambda pair: not pair[1].cores):
        if laminate.cores:
            words = (
                f"segment[{wall.segment}] is a sandwich. Near rings, joints and ends its core shears and its faces "
                "bend alone, which shell theory leaves out: it may fail there at a third of the load shown, or less."
            )
            return [Caution("transverse-shear", words)]
        law, t = LayeredWall(laminate), wall.start_thickness
        compliance, radius = np.linalg.inv(law.stiffness(np.array(t))), wall.largest_radius
        bending, shear = 1 / compliance[K1, K1], t * law.shear_stiffness[0, 0]
        reach = 16 * bending / radius**2 if wall.shape == "flat" else np.sqrt(bending / compliance[1, 1]) / radius
        if reach > _SOFTEST_AT_EDGE * shear:
            words = (
                f"segment[{wall.segment}] is soft in transverse shear, which shell theory leaves out. Near rings, "
                "joints and ends its stresses may be a quarter out or more, and it deflects more than is shown."
            )
            return [Caution("transverse-shear", words)]
    return []
