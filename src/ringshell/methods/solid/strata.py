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

from ringshell.discrete.basis import gauss
from ringshell.model.materials.laminate import IN_PLANE, Laminate
from ringshell.model.quantities import Array

THROUGH = [2, 3, 4]  # nn, θn and sn: the stresses that are continuous from ply to ply
_ALIKE = 3.0  # layers share a row only if their stiffnesses through the wall are within this ratio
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
    for span in pairwise(faces[[*starts, -1]]):
        low, high = np.interp(span, cuts, np.arange(len(cuts)))
        inner = np.linspace(low, high, max(math.ceil(high - low - _SAME), 1) + 1)[1:-1]
        levels += [*np.interp(inner, np.arange(len(cuts)), cuts), span[1]]
    return np.array(levels)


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

    A polynomial cannot kink at each ply. So the row is given the stresses through the wall, which are smooth, and their
    mean compliance (Backus's average), while each ply keeps its own stiffness in the plane. With one ply that is exact.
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
    def _laws(self) -> tuple[Array, Array]:
        layers = [self.laminate.layers[index] for index in self.plies]
        whole, shares = np.array([layer.stiffness for layer in layers]), np.diff(self.faces) / 2
        compliance = np.linalg.inv(whole[:, THROUGH][..., THROUGH])
        own = compliance @ whole[:, THROUGH]  # the strains that make each ply's stresses through the wall
        plane = np.zeros_like(whole)
        plane[:, *np.ix_(IN_PLANE, IN_PLANE)] = [layer.plane_stiffness for layer in layers]
        mean = np.tensordot(shares, own, 1)
        through = np.linalg.solve(np.tensordot(shares, compliance, 1), mean)
        return plane + mean.T @ through, plane + own.swapaxes(1, 2) @ through

    @property
    def ply_laws(self) -> Array:
        """Each ply's stresses from the row's strains, (plies, 6, 6)."""
        return self._laws[1]

    def law_at(self, eta: Array) -> Array:
        return self.ply_laws[np.searchsorted(self.faces[1:-1], eta)]

    def fitted(self, count: int) -> Array:
        """A law at each of ``count`` Gauss points, such that they integrate each ply exactly up to degree count - 1."""
        if not self.is_shared:
            return np.repeat(self._laws[0][:1], count, axis=0)
        integrals = legendre.legvander(self.faces, count) @ legendre.legint(np.eye(count))
        series = np.diff(integrals, axis=0) * (np.arange(count) + 0.5)
        return np.tensordot(legendre.legvander(gauss(count)[0], count - 1) @ series.T, self._laws[0], 1)

    @cached_property
    def modulus(self) -> float:
        """Its mean stiffness along the meridian."""
        moduli = [self.laminate.layers[index].plane_stiffness[0, 0] for index in self.plies]
        return float(np.diff(self.faces) / 2 @ moduli)

    @property
    def shear_modulus(self) -> float:
        """The least across the wall. At a compression this large its fibres would kink."""
        return float(np.linalg.eigvalsh(self._laws[0][0, 3:5, 3:5])[0])
