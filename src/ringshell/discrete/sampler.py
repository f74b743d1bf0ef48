"""The terms of a theory at points of a mesh, for all harmonics at once.

A term is a polynomial in the wave number n, so one sparse matrix serves every harmonic: it acts on the unknowns times
1, n and n², stacked.
"""

from collections.abc import Sequence
from functools import cached_property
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
    def _matrix(self) -> sparse.csr_array:
        values, columns, counts = [], [], []
        for term in range(self.terms):
            for rows, unknowns, powers in self.patches:
                own = rows[:, :, term]
                present = own != 0
                values.append(own[present])
                columns.append(np.broadcast_to((powers * self.size + unknowns)[:, None], own.shape)[present])
                counts.append(present.sum(axis=2).ravel())
        starts = np.concatenate([[0], *counts]).cumsum()
        entries = np.concatenate(values), np.concatenate(columns).astype(np.int32), starts.astype(np.int32)
        return sparse.csr_array(entries, shape=(self.terms * self.points, POWERS * self.size))

    @cached_property
    def _transpose(self) -> sparse.csr_array:
        return self._matrix.T.tocsr()

    def amplitudes(self, vector: Array, powers: Array) -> Array:
        """(terms, points, harmonics). ``powers`` is (POWERS, 1, harmonics): those of each harmonic's n."""
        stacked = (powers * vector).reshape(POWERS * self.size, -1)
        return (self._matrix @ stacked).reshape(self.terms, self.points, -1)

    def forces(self, stresses: Array, powers: Array) -> Array:
        """The transpose of ``amplitudes``."""
        stacked = self._transpose @ stresses.reshape(self.terms * self.points, -1)
        constant, linear, square = stacked.reshape(POWERS, self.size, -1)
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
