"""How a laminate is cut into rows of elements, and the law of a row.

A layer has a row of its own. Only where there are many do like ones share a row, which is then integrated ply by ply.
Heights run from -1 on the inner face to 1 on the outer, and the six stresses are in the wall's axes.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, pairwise

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from ringshell.discrete.basis import gauss
from ringshell.model.materials.laminate import IN_PLANE, Laminate
from ringshell.model.quantities import Array

THROUGH = [2, 3, 4]  # nn, θn and sn: the stresses that are continuous from ply to ply
_ALIKE = 3.0  # layers share a row only if their stiffnesses through the wall are within this ratio
_DEEPEST, _GROWTH = 0.3, 4.0  # of the rows in a core: their reach from a face, as a share of its depth, and their ratio
_SAME = 1e-9


@lru_cache(maxsize=32)
def runs_of(laminate: Laminate) -> list[range]:
    """The layers, with neighbours of one material and angle taken together."""
    sizes = [len(list(run)) for _, run in groupby(laminate.layers, lambda layer: (layer.material, layer.angle))]
    return [range(a, b) for a, b in pairwise(np.cumsum([0, *sizes]).tolist())]


def levels_of(laminate: Laminate, most: float, cuts: Array) -> Array:
    """The heights between the rows: about ``most`` at the most, but no coarser than the ``cuts`` of a plain wall."""
    faces, starts = 2 * laminate.heights, [run.start for run in runs_of(laminate)]
    if len(starts) > most:
        starts = _shared_rows(laminate, starts, int(most) // 2)
    levels = [-1.0]
    for span in pairwise(_with_wrinkles(laminate, faces[[*starts, -1]])):
        low, high = np.interp(span, cuts, np.arange(len(cuts)))
        inner = np.linspace(low, high, max(math.ceil(high - low - _SAME), 1) + 1)[1:-1]
        levels += [*np.interp(inner, np.arange(len(cuts)), cuts), span[1]]
    return np.array(levels)


def _with_wrinkles(laminate: Laminate, levels: Array) -> Array:
    """A wrinkle dies away within a thick core, so rows there grow from each face, starting from that depth."""
    faces = 2 * laminate.heights
    for core in laminate.cores:
        modulus = max(1 / laminate.layers[index].compliance[2, 2] for index in core)
        for face, way in zip(laminate.faces_of(core), (1, -1), strict=True):
            stiffness = min(min(np.diag(laminate.layers[index].plane_stiffness)[:2]) for index in face)
            first = 2 * (faces[face.stop] - faces[face.start]) * max(stiffness / modulus / 4, 1) ** (1 / 3)
            depth, start = first, faces[core.start if way > 0 else core.stop]
            while depth < _DEEPEST * (faces[core.stop] - faces[core.start]):
                if np.abs(levels - start - way * depth).min() > first / 4:
                    levels = np.union1d(levels, [start + way * depth])
                depth *= _GROWTH
    return levels


def _shared_rows(laminate: Laminate, starts: list[int], rows: int) -> list[int]:
    """The first layer of each row. Every stretch of like layers has its share of the ``rows``, and at least one."""
    faces, kept, stretches = laminate.heights, [], list[list[int]]()
    low = high = np.zeros(len(THROUGH))
    for start in starts:
        own = 1 / np.diag(laminate.layers[start].compliance)[THROUGH]
        low, high = np.minimum(low, own), np.maximum(high, own)
        if (high > _ALIKE * low).any():
            stretches.append([])
            low = high = own
        stretches[-1].append(start)
    for stretch, end in zip(stretches, [*(one[0] for one in stretches[1:]), -1], strict=True):
        bottom, top = faces[[stretch[0], end]]
        aims = np.linspace(bottom, top, math.ceil((top - bottom) * rows - _SAME), endpoint=False)
        kept += sorted({stretch[0], *(stretch[np.abs(faces[stretch] - aim).argmin()] for aim in aims)})
    return kept


@dataclass(frozen=True)
class Stratum:
    """The part of a laminate from one height to another. Its own coordinate η runs from -1 to 1 across it.

    A polynomial cannot kink at each ply. So the row is given the stresses through the wall, which are smooth, with the
    straight line that best fits their compliance: Backus's average, to first order. Each ply keeps its own stiffness in
    the plane. With one ply that is exact.
    """

    laminate: Laminate
    low: float
    high: float

    @cached_property
    def plies(self) -> range:
        faces = 2 * self.laminate.heights
        first = int(np.searchsorted(faces, self.low + _SAME)) - 1
        return range(first, max(int(np.searchsorted(faces, self.high - _SAME)), first + 1))

    @cached_property
    def faces(self) -> Array:
        """η at the faces of its plies."""
        own = 2 * self.laminate.heights[self.plies.start : self.plies.stop + 1]
        return np.clip(2 * (own - self.low) / (self.high - self.low) - 1, -1, 1)

    @property
    def is_shared(self) -> bool:
        return not any(self.plies.start in run and self.plies[-1] in run for run in runs_of(self.laminate))

    @cached_property
    def _split(self) -> tuple[Array, Array, Array]:
        """Each ply's stiffness in the plane, compliance through the wall, and the strains that load the latter."""
        layers = [self.laminate.layers[index] for index in self.plies]
        whole = np.array([layer.stiffness for layer in layers])
        plane, compliance = np.zeros_like(whole), np.linalg.inv(whole[:, THROUGH][..., THROUGH])
        plane[:, np.array(IN_PLANE)[:, None], IN_PLANE] = [layer.plane_stiffness for layer in layers]
        return plane, compliance, compliance @ whole[:, THROUGH]

    def _fit(self, of_plies: Array, eta: Array, terms: int) -> Array:
        """A Legendre series for something that is constant in each ply, at ``eta``."""
        integrals = legendre.legvander(self.faces, terms) @ legendre.legint(np.eye(terms))
        series = np.diff(integrals, axis=0) * (np.arange(terms) + 0.5)
        return np.tensordot(legendre.legvander(eta, terms - 1) @ series.T, of_plies, 1)

    def _through(self, eta: Array) -> tuple[Array, Array]:
        """The strains through the wall that cause stress there, and those stresses: (points, 3, 6) on all six."""
        compliance, strains = (self._fit(part, eta, 2) for part in self._split[1:])
        return strains, np.asarray(np.linalg.solve(compliance, strains), float)

    def law_at(self, eta: Array, plies: NDArray[np.intp] | None = None) -> Array:
        """Stresses from the row's strains. ``plies`` says which of its own a point is in, as on a face between two."""
        plane, _, own = (
            part[np.searchsorted(self.faces[1:-1], eta) if plies is None else plies] for part in self._split
        )
        return plane + own.swapaxes(1, 2) @ self._through(eta)[1]

    def fitted(self, count: int) -> Array:
        """A law at each of ``count`` Gauss points, such that they integrate each ply exactly up to degree count - 1."""
        eta = gauss(count)[0]
        strains, stresses = self._through(eta)
        return self._fit(self._split[0], eta, count) + strains.swapaxes(1, 2) @ stresses

    @cached_property
    def modulus(self) -> float:
        """Its mean stiffness along the meridian."""
        moduli = [self.laminate.layers[index].plane_stiffness[0, 0] for index in self.plies]
        return float(np.diff(self.faces) / 2 @ moduli)

    @property
    def shear_modulus(self) -> float:
        """The least across the wall. At a compression this large its fibres would kink."""
        return float(np.linalg.eigvalsh(self.law_at(np.zeros(1))[0, 3:5, 3:5])[0])
