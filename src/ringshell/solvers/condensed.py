"""Solves with element matrices by condensing each element's inner unknowns, which leaves a small band."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack, solve_banded

from ringshell.model.quantities import Array


class Blocks(NamedTuple):
    """Symmetric matrices of some elements, with k outer and j inner unknowns. Each load adds a row."""

    elements: NDArray[np.intp]
    outer: Array  # (elements, k + loads, k)
    coupling: Array  # (elements, k + loads, j)
    inner: Array  # (elements, j, j); only the lower triangle is read


class Condenser:
    """``outer`` (elements, k) numbers the unknowns that the elements share."""

    def __init__(self, outer: NDArray[np.intp]) -> None:
        self.outer, self.size = outer, int(outer.max()) + 1
        self.width = int(np.ptp(outer, axis=1).max())

    def solve(self, groups: Iterable[Blocks]) -> tuple[list[tuple[Array, Array]], bool]:
        """Each group's outer and inner displacements, (elements, loads, k or j), and whether K is definite.

        The elements come in groups, so that only one group's whole matrices are in memory at a time.
        """
        k, width, definite = self.outer.shape[1], self.width, True
        band, loads, solutions = np.zeros((self.size, 2 * width + 1)), np.zeros((self.size, 1)), []
        for elements, outer, coupling, inner in groups:
            solved = coupling.copy()
            for matrix, right in zip(inner, solved, strict=True):
                if matrix.size and lapack.dposv(matrix.T, right.T, overwrite_b=1)[2]:
                    right[:], definite = np.linalg.solve(np.tril(matrix) + np.tril(matrix, -1).T, right.T).T, False
            condensed, shared = outer - solved @ coupling[:, :k].swapaxes(1, 2), self.outer[elements]
            places = shared[:, :, None] * 2 * width + width + shared[:, None, :]
            np.add.at(band.ravel(), places.ravel(), condensed[:, :k].ravel())
            solutions.append((elements, solved))
            rows = condensed[:, k:].swapaxes(0, 1)
            loads = loads + np.column_stack([np.bincount(shared.ravel(), row.ravel(), self.size) for row in rows])
        _, nodal, info = lapack.dpbsv(band.T[width:], loads, lower=1)
        if info:
            nodal, definite = solve_banded((width, width), band.T, loads, check_finite=False), False
        found = []
        for elements, solved in solutions:
            ends = nodal[self.outer[elements]].swapaxes(1, 2)
            found.append((ends, solved[:, k:] - ends @ solved[:, :k]))
        return found, definite
