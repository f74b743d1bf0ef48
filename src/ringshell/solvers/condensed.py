"""Solves with element matrices by condensing each element's inner unknowns, which leaves a small band."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack, solve_banded

from ringshell.model.quantities import Array


class Blocks(NamedTuple):
    """Symmetric matrices of consecutive elements, with k outer and j inner unknowns. Each load adds a row."""

    outer: Array  # (elements, k + loads, k)
    coupling: Array  # (elements, k + loads, j)
    inner: Array  # (elements, j, j); only the lower triangle is read


class Condenser:
    """``outer`` (elements, k) numbers the unknowns that the elements share."""

    def __init__(self, outer: NDArray[np.intp]) -> None:
        self.outer, self.size = outer, int(outer.max()) + 1
        self.width = int(np.ptp(outer, axis=1).max())

    def solve(self, groups: Iterable[Blocks]) -> tuple[Array, Array, bool]:
        """Outer and inner displacements, (elements, loads, k or j), and whether the matrix is positive definite.

        The elements come in groups, so that only one group's whole matrices are in memory at a time.
        """
        k, width, definite, first = self.outer.shape[1], self.width, True, 0
        band, solutions, forces = np.zeros((self.size, 2 * width + 1)), [], []
        for outer, coupling, inner in groups:
            solved = coupling.copy()
            for matrix, right in zip(inner, solved, strict=True):
                if lapack.dposv(matrix.T, right.T, overwrite_b=1)[2]:
                    right[:], definite = np.linalg.solve(np.tril(matrix) + np.tril(matrix, -1).T, right.T).T, False
            condensed = outer - solved @ coupling[:, :k].swapaxes(1, 2)
            shared = self.outer[first : first + len(inner)]
            places = shared[:, :, None] * 2 * width + width + shared[:, None, :]
            np.add.at(band.ravel(), places.ravel(), condensed[:, :k].ravel())
            solutions.append(solved)
            forces.append(condensed[:, k:].copy())
            first += len(inner)
        loads = np.zeros((self.size, forces[0].shape[1]))
        np.add.at(loads, self.outer, np.concatenate(forces).swapaxes(1, 2))
        _, nodal, info = lapack.dpbsv(band.T[width:], loads, lower=1)
        if info:
            nodal, definite = solve_banded((width, width), band.T, loads, check_finite=False), False
        ends = nodal[self.outer].swapaxes(1, 2)
        parts = np.split(ends, np.cumsum([len(solved) for solved in solutions])[:-1])
        inside = [solved[:, k:] - part @ solved[:, :k] for solved, part in zip(solutions, parts, strict=True)]
        return ends, np.concatenate(inside), definite
