"""What every stress analysis reads from the stresses in layered walls: each ply's extremes, and each limit."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from ringshell.methods.stress_summary import load_at_limit
from ringshell.model.case import Case
from ringshell.model.geometry.meridian import Wall
from ringshell.model.layer_keys import missing_strengths
from ringshell.model.materials.failure import TSAI_WU
from ringshell.model.materials.laminate import Laminate
from ringshell.model.quantities import Array
from ringshell.results.layered import Layered, LayerLimit, PlyStress, Profile
from ringshell.results.limit import Limit
from ringshell.walls.axes import PLANE, TRANSVERSE
from ringshell.walls.layer_failure import CRIMPING, MAXIMUM_STRESS, WRINKLING, Check, checks

_NOTHING = 1e-6  # of the largest index: a criterion under this is met only by round-off


class LayerField(NamedTuple):
    """``stresses`` is (ss, θθ, sθ, sn, θn, nn; layers; inner and outer face; points along the wall)."""

    wall: Wall
    x: Array
    r: Array
    stresses: Array

    @property
    def laminate(self) -> Laminate:
        assert isinstance(self.wall.material, Laminate)
        return self.wall.material

    def checks(self, layers: Collection[int] | None = None) -> list[Check]:
        return checks(self.laminate, self.wall.start_thickness, self.stresses, layers)


class LayeredProblem(Protocol):
    def state(self, load_factor: float, linear: bool = False) -> Any:
        """None at or above the load at which the beam-column is unstable."""

    def layer_fields(self, state: Any) -> list[LayerField]:
        """One for each layered wall."""


def layered_summary(case: Case, problems: Sequence[LayeredProblem]) -> Layered | None:
    """From the problem of each side of the hull. None if no wall has layers."""
    if not case.hull.laminates:
        return None
    sides = [problem.layer_fields(problem.state(1.0)) for problem in problems]
    walls = [[(field, field.checks()) for field in same] for same in zip(*sides, strict=True)]
    lowest: dict[str, LayerLimit] = {}
    for limit in sorted((one for problem in problems for one in _limits(case, problem)), key=_load_factor):
        lowest.setdefault(limit.criterion, limit)
    plies = []
    for segment, laminate in case.hull.laminates.items():
        own = [pair for pairs in walls for pair in pairs if pair[0].wall.segment == segment]
        plies += [_ply(own, index) for index in range(len(laminate.layers))]
    return Layered(
        plies=tuple(plies),
        limits=tuple(lowest.values()),
        first_failure=next(iter(lowest.values()), None),
        missing_strengths=tuple(missing_strengths(case)),
        profiles=tuple(map(_profile, walls)),
    )


def earlier(first: Limit | None, layered: Layered | None) -> Limit | None:
    """The first yield of the parts without layers, or the first failure of a layer."""
    both = (first, layered.first_failure if layered else None)
    return min((limit for limit in both if limit), key=_load_factor, default=None)


def _load_factor(limit: Limit) -> float:
    return limit.load_factor


def _worst(fields: Sequence[LayerField], layers: Callable[[LayerField], set[int] | None]) -> dict[str, tuple]:
    """For each criterion: its largest index, and the field and check that hold it."""
    found: dict[str, tuple] = {}
    for field in fields:
        for check in field.checks(layers(field)):
            if (level := float(check.index.max())) > found.get(check.criterion, (0.0,))[0]:
                found[check.criterion] = level, field, check
    return found


def _limits(case: Case, problem: LayeredProblem) -> list[LayerLimit]:
    """With the beam-column effect. If the wall turns unstable first, the limit is that of linear theory."""
    linear = _worst(problem.layer_fields(problem.state(1.0, True)), lambda field: None)

    def likely(field: LayerField) -> set[int]:
        """Stress is linear through plies of one kind, so the first and the last of them are the worst."""
        kinds = [(id(layer.material), layer.angle) for layer in field.laminate.layers]
        last, first = ({kinds[i]: i for i in range(len(kinds))[::way]} for way in (1, -1))
        return {*first.values(), *last.values(), *(c.layer for _, f, c in linear.values() if f.wall is field.wall)}

    def index_at(criterion: str, load_factor: float) -> tuple[float, Any] | None:
        if (state := problem.state(load_factor)) is None:
            return None
        level, *place = _worst(problem.layer_fields(state), likely).get(criterion, (0.0,))
        return level, place

    found, largest = [], max((level for level, *_ in linear.values()), default=0.0)
    for criterion, (level, *place) in linear.items():
        if level > _NOTHING * largest:
            load, place = load_at_limit(partial(index_at, criterion), 1 / level) or (1 / level, place)
            found.append(limit_at(case, load, *place))
    return found


def limit_at(case: Case, load: float, field: LayerField, check: Check) -> LayerLimit:
    face, point = np.unravel_index(check.index.argmax(), check.index.shape)
    failure, name = _mode(field, check), field.laminate.name_of(check.layer)
    if check.criterion == WRINKLING:
        name = f"{'inner' if field.laminate.is_core(check.layer + 1) else 'outer'} face from {name}"
    elif check.criterion != CRIMPING and "shear" not in check.criterion:
        name += f", {('inner', 'outer')[face]} face"
    wall = case.hull.which_wall(case.hull.walls.index(field.wall), second=False) or field.wall.name
    return LayerLimit(
        load_factor=load,
        pressure=load * case.pressure,
        x=float(field.x[point]),
        where=f"{wall}, {name}: {failure}" + f" by {TSAI_WU}" * (check.criterion == TSAI_WU),
        criterion=check.criterion,
        failure=failure,
        segment=field.wall.segment,
        ply=check.layer + 1,
    )


def _mode(field: LayerField, check: Check) -> str:
    """Tsai and Wu name no mode, so theirs is that of the stress nearest to its own strength."""
    if check.criterion != TSAI_WU:
        return check.mode
    others = [one for one in field.checks({check.layer}) if one.criterion == MAXIMUM_STRESS]
    return max(others, key=lambda one: one.index.flat[check.index.argmax()]).mode


def _ply(solved: list[tuple[LayerField, list[Check]]], index: int) -> PlyStress:
    first = solved[0][0]
    layer = first.laminate.layers[index]
    stresses = np.concatenate([field.stresses[:, index] for field, _ in solved], axis=-1)
    along, across, shear = layer.along_fibres(stresses[PLANE])
    own = [(field, check) for field, found in solved for check in found if check.layer == index]
    worst = max(own, key=lambda pair: pair[1].index.max()) if layer.has_strength else None
    return PlyStress(
        segment=first.wall.segment,
        ply=index + 1,
        name=first.laminate.name_of(index),
        angle=layer.angle,
        along_fibres=(float(along.min()), float(along.max())),
        across_fibres=(float(across.min()), float(across.max())),
        in_plane_shear=float(np.abs(shear).max()),
        transverse_shear=float(np.hypot(*stresses[TRANSVERSE]).max()),
        failure_index=worst and float(worst[1].index.max()),
        failure=worst and _mode(*worst),
        x=worst and float(worst[0].x[worst[1].index.max(axis=0).argmax()]),
    )


def _profile(sides: list[tuple[LayerField, list[Check]]]) -> Profile:
    indices: dict[str, Array] = {}
    for check in (check for _, found in sides for check in found):
        indices[check.criterion] = np.maximum(indices.get(check.criterion, 0.0), check.index.max(axis=0))

    def levels(field: LayerField, found: list[Check]) -> Array:
        of_stress = [check.index for check in found if check.criterion not in (CRIMPING, WRINKLING)]
        return np.max(of_stress or np.abs(field.stresses[PLANE]).max(axis=0), axis=(0, 1))

    field, level = max(((side[0], levels(*side)) for side in sides), key=lambda pair: pair[1].max())
    point, laminate = level.argmax(), field.laminate
    turned = [layer.along_fibres(field.stresses[PLANE, i, :, point]) for i, layer in enumerate(laminate.layers)]
    return Profile(
        segment=field.wall.segment,
        x=field.x,
        radius=field.r,
        indices=indices,
        at=float(field.x[point]),
        heights=laminate.heights * field.wall.start_thickness,
        stresses=np.stack(turned, axis=1),
    )
