"""Every way in which a layered wall is checked for strength. Each index grows in step with the load, and fails at 1."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ringshell.model.materials.failure import TSAI_WU, YIELD, shear_strengths
from ringshell.model.materials.laminate import ACROSS, Laminate
from ringshell.model.materials.material import Material
from ringshell.model.materials.ply import Ply
from ringshell.model.quantities import Array
from ringshell.walls.axes import BENDING, PLANE, THROUGH, TRANSVERSE
from ringshell.walls.kinds import layered_law
from ringshell.walls.layered import LayeredWall

MAXIMUM_STRESS, FRACTURE, INTERLAMINAR = "maximum stress", "fracture", "interlaminar shear"
CORE_SHEAR, CORE_CRUSHING, CRIMPING, WRINKLING = "core shear", "core crushing", "shear crimping", "face wrinkling"
_HOFF = 0.5  # Hoff and Mautner's factor for design, against 0.8 to 0.9 for a perfect face
_CELLULAR = 0.33  # the same for a face on a honeycomb, against 0.82
_ANGLES = np.radians(np.arange(0, 180, 5))
_C, _S = np.cos(_ANGLES), np.sin(_ANGLES)


class Check(NamedTuple):
    criterion: str
    layer: int  # among the laminate's; for wrinkling, the face's layer next to the core
    mode: str
    index: Array  # type: ignore[assignment]  # (the layer's inner and outer face, ...)


def checks(
    laminate: Laminate, thickness: Array | float, stresses: Array, layers: Collection[int] | None = None
) -> list[Check]:
    """``stresses`` is (ss, θθ, sθ, and if known sn, θn, nn; layers; inner and outer face; ...).

    Only the given ``layers`` are checked one by one, by default all that have a strength. No
    criterion here depends on the ``thickness`` itself.
    """
    chosen = range(len(laminate.layers)) if layers is None else sorted(layers)
    found = [check for index in chosen for check in _of_layer(laminate, index, stresses[:, index])]
    if not laminate.cores:
        return found
    forces = np.einsum("il...,l->il...", stresses[PLANE].mean(axis=2), np.diff(laminate.heights))
    for core in laminate.cores:
        found += _wrinkling(laminate, core, forces)
    index = crimping_index(layered_law(laminate), forces.sum(axis=1))
    return [*found, Check(CRIMPING, laminate.cores[0].start, CRIMPING, np.stack([index, index]))]


def crimping_index(law: LayeredWall, mean: Array) -> Array:
    """The compression over the shear stiffness, in the worst direction, from the mean stresses ss, θθ and sθ."""
    return largest_root(-np.moveaxis(mean[[[0, 2], [2, 1]],], (0, 1), (-2, -1)), law.shear_stiffness).clip(0)


def largest_root(a: Array, b: Array) -> Array:
    """The largest μ of a x = μ b x, for symmetric 2 x 2 matrices on the last axes, with b positive definite."""
    (a11, a12, a22), (b11, b12, b22) = ((m[..., 0, 0], m[..., 0, 1], m[..., 1, 1]) for m in (a, b))
    size = b11 * b22 - b12**2
    half = (a11 * b22 + a22 * b11 - 2 * a12 * b12) / (2 * size)
    return half + np.sqrt(np.maximum(half**2 - (a11 * a22 - a12**2) / size, 0))


def _of_layer(laminate: Laminate, index: int, stresses: Array) -> Iterator[Check]:
    layer, in_space = laminate.layers[index], len(stresses) > THROUGH
    made, is_core = layer.material, laminate.is_core(index)
    for mode, level in layer.failure_indices(stresses[PLANE], stresses[THROUGH] if in_space else 0).items():
        criterion = mode if mode in (TSAI_WU, YIELD) else MAXIMUM_STRESS if isinstance(made, Ply) else FRACTURE
        yield Check(criterion, index, mode, level)
    if not in_space:
        return
    if (strengths := shear_strengths(made, is_core)) is not None:
        along, across = np.tensordot(layer.to_fibres[np.ix_(ACROSS, ACROSS)], stresses[TRANSVERSE], 1)
        name = CORE_SHEAR if is_core else INTERLAMINAR
        yield Check(name, index, name, np.hypot(along / strengths[0], across / strengths[1]))
    if is_core and isinstance(made, Material) and (strength := made.compressive_strength or made.yield_strength):
        yield Check(CORE_CRUSHING, index, CORE_CRUSHING, np.maximum(-stresses[THROUGH], 0) / strength)


def _wrinkling(laminate: Laminate, core: range, forces: Array) -> Iterator[Check]:
    """Each face as a plate on the softest of the core's layers, with waves in every direction."""
    softest = np.max([np.diag(laminate.layers[index].compliance) for index in core], axis=0)
    modulus, shear = 1 / softest[2], 1 / (softest[4] * _C**2 + softest[3] * _S**2)
    depth = laminate.heights[core.stop] - laminate.heights[core.start]
    cellular = any(isinstance(laminate.layers[index].material, Ply) for index in core)
    direction = np.array([_C**2, _S**2, 2 * _C * _S])
    for face in laminate.faces_of(core):
        alone = LayeredWall(Laminate(laminate.layers[face.start : face.stop])).stiffness(np.array(1.0))
        bending = np.linalg.inv(np.linalg.inv(alone)[BENDING, BENDING])
        flexural = 12 * np.einsum("ia,ij,ja->a", direction, bending, direction)
        t = laminate.heights[face.stop] - laminate.heights[face.start]
        strength = _HOFF * np.cbrt(flexural * modulus * shear)
        if cellular:
            strength = np.minimum(strength, _CELLULAR * np.sqrt(flexural * modulus * t / depth))
        carried = forces[:, face.start : face.stop].sum(axis=1)
        index = np.tensordot(-direction.T / (strength * t)[:, None], carried, 1).max(axis=0).clip(0)
        yield Check(
            WRINKLING, core.stop if face.start == core.stop else core.start - 1, WRINKLING, np.stack([index] * 2)
        )
