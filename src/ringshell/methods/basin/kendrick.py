"""Kendrick's general instability: converged on finite elements, or on his own trial functions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from ringshell.discrete.line import Elements, Trial, divide, quadrature
from ringshell.formulas.bay import require
from ringshell.methods.basin.kendrick_energy import frame_energy, shell_energy
from ringshell.methods.basin.uniform_hull import Classical, classical, mode_of, result_of, scan
from ringshell.methods.interface import Method
from ringshell.model import limits
from ringshell.model.case import Case
from ringshell.model.quantities import Array
from ringshell.results.buckling import Buckling, Mode
from ringshell.results.limit import ModeKind
from ringshell.results.warnings import Caution
from ringshell.solvers.eigen import Pencil, lowest

Profile = tuple[Array, Array, Array]  # a function of x and two derivatives


def _sine(x: Array, length: float) -> Profile:
    k = np.pi / length
    return np.sin(k * x), k * np.cos(k * x), -k * k * np.sin(k * x)


def _arches(x: Array, spacing: float) -> Profile:
    """|sin(π x / spacing)|, whose slope at a kink is the mean of its two sides."""
    value, slope, curvature = _sine(x, spacing)
    sign = np.sign(value.round(9))
    return sign * value, sign * slope, sign * curvature


def _trial(x: Array, weights: Array, axial: list[tuple[Array, Array]], radial: list[Profile]) -> Trial:
    """v and w each take the ``radial`` functions."""
    starts, size = (0, len(axial), len(axial) + len(radial)), len(axial) + 2 * len(radial)
    fields = []
    families: tuple[Sequence[tuple[Array, ...]], ...] = (axial, radial, radial)
    for start, functions, orders in zip(starts, families, (2, 2, 3), strict=True):
        for order in range(orders):
            rows = np.zeros((len(x), size))
            rows[:, start : start + len(functions)] = np.array([f[order] for f in functions]).T
            fields.append(sparse.csr_array(rows))
    return Trial(x, weights + 0 * x, *fields)


def _historical(view: Classical, at: Array, heavy: Array) -> Iterator[tuple[Trial, Trial]]:
    """Equation 143; or with heavy frames 160-164, once for each length of the straight middle."""
    length, L_f = view.case.hull.length, float(view.bay.spacing)
    for places in (at, heavy):
        even = np.allclose(places, np.linspace(0, length, len(places) + 2)[1:-1])
        require(even and not view.case.hull.supports, "the historical trial functions need equal bays and no supports")
    points = quadrature(np.linspace(0, length, 2 * len(at) + 3), 12), (at, np.ones(len(at)))

    def functions(x: Array, ramp: float) -> tuple[list[tuple[Array, Array]], list[Profile]]:
        shifted = np.where(x < ramp, x, np.maximum(x - length + 2 * ramp, ramp))
        value, slope, curvature = _sine(shifted, 2 * ramp)
        curvature = curvature * ((x < ramp) | (x > length - ramp))
        axial, radial = [(slope * ramp, curvature * ramp)], [(value, slope, curvature)]
        if not len(heavy):
            s, ds, dds = _sine(x, L_f)
            return axial, [*radial, (s * s, 2 * s * ds, 2 * (ds * ds + s * dds))]
        between = _arches(x, length / (len(heavy) + 1))
        return [*axial, (between[1] * ramp, between[2] * ramp)], [*radial, _arches(x, L_f), between]

    for ramp in np.unique([length / 2, *(at[at < length / 2] if len(heavy) else [])]):
        inside, frames = (_trial(x, weights, *functions(x, float(ramp))) for x, weights in points)
        yield inside, frames


def buckle_kendrick(case: Case, waves: Iterable[int] | None = None, historical: bool = False) -> Buckling:
    """``historical`` restricts the mode to the trial functions of equation 143, or 160-164 with heavy frames."""
    view, hull = classical(case), case.hull
    light = view.need_frames()
    view.need_simple_ends()
    require(all(ring.section.inertia is not None for ring in hull.rings), "the rings have no inertia")
    at = np.array([ring.x for ring in hull.rings])
    bay = replace(view.bay, spacing=hull.length / (1 + np.count_nonzero((at > 0) & (at < hull.length))))
    heavy = at[[ring.section != light.section for ring in hull.rings]]
    area, inertia, inward = np.array(
        [(r.section.area, r.section.inertia, bay.radius - r.centroid_radius) for r in hull.rings]
    ).T
    if historical:
        spaces = list(_historical(view, at, heavy))
    else:
        held = [0.0, hull.length, *hull.supports]
        nodes = divide([*held, *at], 1.5 * np.sqrt(bay.radius * bay.thickness))
        require(len(nodes) < limits.ELEMENTS, f"the hull needs more than the limit of {limits.ELEMENTS} elements")
        elements = Elements(nodes, held)
        spaces = [(elements.inside, elements.at(at))]

    def solve(n: int) -> Mode | None:
        found = []
        for inside, frames in spaces:
            shell, rings = (
                shell_energy(inside, bay, n),
                frame_energy(frames, bay, n, area, inertia, inward, len(heavy) > 0),
            )
            if root := lowest(Pencil.from_sparse(shell[0] + rings[0], shell[1] + rings[1])):
                motion = np.column_stack([inside.u @ root[1], -inside.w @ root[1], inside.v @ root[1]])
                name = (
                    ModeKind.GENERAL
                    if np.abs(frames.w @ root[1]).max() > np.abs(motion[:, 1]).max() / 2
                    else ModeKind.INTERFRAME
                )
                found.append(mode_of(view, n, root[0], name, inside.x, motion, None))
        return min(found, key=lambda mode: mode.load_factor, default=None)

    note = Caution(
        "method-scope",
        "Kendrick's energy has a uniform prestress and frames that are free to twist, so it has no tripping mode.",
    )
    return result_of(view, "kendrick", scan(solve, waves, bay), note)


KENDRICK = Method(buckle=lambda case, asked: buckle_kendrick(case, asked.waves))
