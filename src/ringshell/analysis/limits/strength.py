"""The limits of stress that cap a rating: membrane yield, and the strength of what must not be taken past it."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ringshell.analysis.layered import need_layer_strengths
from ringshell.analysis.stress import stress
from ringshell.loads.kinds import bending_sides
from ringshell.methods.shell.model import ShellModel
from ringshell.methods.shell.validity import shell_doubt
from ringshell.model.case import Case
from ringshell.model.errors import InputError
from ringshell.model.materials.failure import YIELD
from ringshell.model.materials.material import Material
from ringshell.model.materials.ply import Ply
from ringshell.model.structure import RingSet, Segment, Stringers
from ringshell.results.layered import LayerLimit
from ringshell.results.limit import Limit
from ringshell.results.stress import Stress
from ringshell.walls.kinds import breaks, fibre_index, law_of

Made = TypeVar("Made", Case, Segment, RingSet, Stringers)
_SMALL = 1e-6  # first yield does not depend on the size of the load, and a small one is stable on any hull


def without_strength(case: Case) -> list[str]:
    """The tables whose material has no strength."""
    hull = case.hull
    made = {f"segment[{wall.segment}]": wall.material for wall in hull.walls}
    made |= {f"rings[{ring.set}]": ring.section.material for ring in hull.rings}
    made |= {"stringers": hull.stringer.material} if hull.stringer else {}
    return [key for key, material in made.items() if not law_of(material).has_strength]


def need_strength(case: Case, purpose: str) -> None:
    need_layer_strengths(case, purpose)
    if missing := without_strength(case):
        raise InputError(
            f"the material of {missing[0]} has no strength, and {purpose} needs it: add yield_strength, or "
            "tensile_strength and compressive_strength if it is brittle, or name a library material"
        )


def plain_materials(case: Case) -> list[Material]:
    """Those of the walls that have no layers, of the rings and of the stringers."""
    hull = case.hull
    sections = [*(ring.section for ring in hull.rings), *filter(None, [hull.stringer])]
    made = [part.material for part in hull.walls] + [section.material for section in sections]
    return [material for material in dict.fromkeys(made) if isinstance(material, Material)]


def is_fragile(material: Material | Ply) -> bool:
    """Glass breaks at its strength, and a plastic crazes and creeps: neither has a reserve past it."""
    return isinstance(material, Material) and (breaks(material) or material.creeps)


def layer_failure(result: Stress | None, case: Case) -> LayerLimit | None:
    """The first limit of a layer that is not the mere yielding of a metal."""
    limits = result.layered.limits if result and result.layered else ()
    for limit in limits:
        made = case.hull.laminates[limit.segment].layers[limit.ply - 1].material
        if limit.criterion != YIELD or is_fragile(made):
            return limit
    return None


def first_layer_failure(case: Case) -> tuple[LayerLimit | None, str]:
    """That of the perfect hull, whether or not it stands under the case's load, and its method."""
    result = stress(case.with_load_times(_SMALL))
    first = layer_failure(result, case)
    return first and replace(first, load_factor=first.load_factor * _SMALL), result.method


def membrane_yield(case: Case) -> float:
    """The load factor at which the mean stress through a wall, web, flange or stringer first reaches its strength."""
    model, index = ShellModel(case), 0.0
    for side in bending_sides(case):
        state = model.prestress(model.forces(True, side))
        index = max(index, model.yield_ratio(state))
        for (ring, _), force in zip(model.beams, state.beams, strict=True):
            index = max(index, float(fibre_index(ring.section.material, force / ring.section.area)))
        if stringer := case.hull.stringer:
            stretch = state.strains[..., 0]
            stresses = model.stringer_stress(stretch, np.zeros_like(stretch), model.points.thickness)
            index = max(index, float(fibre_index(stringer.material, stresses).max()))
    return 1 / index if index else math.inf


def elastic_limit(case: Case, method: str) -> Limit | None:
    """First yield or fracture of the perfect hull, whether or not it stands under the case's load."""
    first = stress(case.with_load_times(_SMALL), method).first_yield
    return first and replace(first, load_factor=first.load_factor * _SMALL)


def strength_of(case: Case, counts: Callable[[Material], bool]) -> tuple[Limit | None, str]:
    """The same in only some materials, and its method: 3D elasticity where shell theory is in doubt."""

    def stripped(table: Made) -> Made:
        if not isinstance(material := table.material, Material) or counts(material):
            return table
        elastic = Material(youngs_modulus=material.youngs_modulus, poisson_ratio=material.poisson_ratio)
        return table.model_copy(update={"material": elastic})

    if not any(map(counts, plain_materials(case))):
        return None, "shell"
    tables = {"segment": tuple(map(stripped, case.segment)), "rings": tuple(map(stripped, case.rings))}
    only = stripped(case).model_copy(update={**tables, "stringers": case.stringers and stripped(case.stringers)})
    if shell_doubt(case):
        with suppress(InputError):  # the hull has no solid model
            return elastic_limit(only, "solid"), "solid"
    return elastic_limit(only, "shell"), "shell"
