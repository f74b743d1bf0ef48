"""The terms of a theory at points of a mesh, for all harmonics at once.

A term is a polynomial in the wave number n, so one matrix for each element serves every harmonic. It acts on the
unknowns times 1, n and n², stacked.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ringshell.model.quantities import Array

POWERS = 3  # of n in a term: 0, 1 and 2
ENERGY_POWERS = 2 * POWERS - 1


class Patch(NamedTuple):
    """Elements with equally many points. A column is one of an element's unknowns times one power of n."""

    rows: Array  # (elements, points, terms, columns)
    unknowns: NDArray[np.intp]  # (elements, columns)
    powers: NDArray[np.intp]  # (columns,)

    @classmethod
    def of(cls, rows: Array, unknowns: NDArray[np.intp]) -> "Patch":
        """From ``rows`` (elements, points, terms, powers, unknowns), less the columns that are zero throughout."""
        powers, own = np.nonzero(rows.any(axis=(0, 1, 2)))
        return cls(np.ascontiguousarray(rows[..., powers, own]), unknowns[:, own], powers)

    @property
    def points(self) -> int:
        return self.rows.shape[0] * self.rows.shape[1]


def _multiply(matrices: Array, vectors: Array, out: Array) -> None:
    """Each element's matrix times its share of ``vectors``, whose last axis is the harmonics."""
    shape = len(matrices), -1, vectors.shape[-1]
    np.matmul(matrices, vectors.reshape(shape), out=out.reshape(shape))


class Sampler:
    """Points are numbered through the patches in turn. Vectors are (unknowns, harmonics)."""

    def __init__(self, patches: Sequence[Patch], size: int) -> None:
        self.patches, self.size = patches, size
        self.terms = patches[0].rows.shape[2]
        self._starts = np.cumsum([0, *(patch.points for patch in patches)])
        self.points = int(self._starts[-1])
        self.width = 1 + max(int(np.ptp(patch.unknowns, axis=1).max()) for patch in patches)
        self._scatters: dict[int, list[tuple[NDArray[np.intp], NDArray[np.intp]]]] = {}

    @cached_property
    def _columns(self) -> NDArray[np.intp]:
        """For every column of every element, its place among the unknowns times 1, n and n², stacked."""
        return np.concatenate([(powers * self.size + unknowns).ravel() for _, unknowns, powers in self.patches])

    @cached_property
    def _summation(self) -> sparse.csr_array:
        count = len(self._columns)
        return sparse.csr_array((np.ones(count), (self._columns, np.arange(count))), shape=(POWERS * self.size, count))

    @cached_property
    def _blocks(self) -> list[tuple[Array, slice, slice]]:
        """Each patch's rows as (elements, points and terms, columns), and its share of the points and the columns."""
        firsts = np.cumsum([0, *(patch.unknowns.size for patch in self.patches)]).tolist()
        shares = zip(self.patches, pairwise(self._starts.tolist()), pairwise(firsts), strict=True)
        return [(rows.reshape(len(rows), -1, rows.shape[-1]), slice(*a), slice(*b)) for (rows, _, _), a, b in shares]

    def amplitudes(self, vector: Array, powers: Array) -> Array:
        """(terms, points, harmonics). ``powers`` is (POWERS, 1, harmonics): those of each harmonic's n."""
        count = vector.shape[1]
        local = (powers * vector).reshape(-1, count).take(self._columns, axis=0)
        found = np.empty((self.points, self.terms, count))
        for rows, points, columns in self._blocks:
            _multiply(rows, local[columns], found[points])
        return found.swapaxes(0, 1)

    def forces(self, stresses: Array, powers: Array) -> Array:
        """The transpose of ``amplitudes``."""
        count, by_point = stresses.shape[2], stresses.swapaxes(0, 1)
        local = np.empty((len(self._columns), count))
        for rows, points, columns in self._blocks:
            _multiply(rows.swapaxes(1, 2), by_point[points], local[columns])
        constant, linear, square = (self._summation @ local).reshape(POWERS, self.size, count)
        return constant + powers[1] * (linear + powers[1] * square)

    def energy(self, weights: Array, width: int) -> Array:
        """The matrix of termsᵀ weights terms, for ``weights`` (points, terms, terms), as a polynomial in n.

        It is shaped (ENERGY_POWERS, unknowns, width): entry [k, j, i - j] is the coefficient of nᵏ in row i, column j.
        """
        bands = np.zeros(ENERGY_POWERS * self.size * width)
        for (rows, _, _), start, (taken, places) in zip(self.patches, self._starts, self._scatter(width), strict=False):
            elements, points, terms, columns = rows.shape
            own = weights[start : start + elements * points].reshape(elements, points, terms, terms)
            flat = (elements, points * terms, columns)
            blocks = rows.reshape(flat).swapaxes(1, 2) @ (own @ rows).reshape(flat)
            np.add.at(bands, places, blocks.take(taken))
        return bands.reshape(ENERGY_POWERS, self.size, width)

    def _scatter(self, width: int) -> list[tuple[NDArray[np.intp], NDArray[np.intp]]]:
        """For each patch, the entries of its element matrices that lie in the lower band, and their places there."""
        if width not in self._scatters:
            self._scatters[width] = []
            for _, unknowns, powers in self.patches:
                row, column = unknowns[:, :, None], unknowns[:, None, :]
                taken = np.flatnonzero(row >= column)
                places = np.add.outer(powers, powers) * self.size * width + column * (width - 1) + row
                self._scatters[width].append((taken, places.take(taken)))
        return self._scatters[width]
