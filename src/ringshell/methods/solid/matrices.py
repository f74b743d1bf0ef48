"""The solid model's matrices as polynomials in n, summed from the elements."""

import numpy as np
from scipy import sparse

from ringshell.methods.shell.mesh import Indices
from ringshell.model.quantities import Array

Polynomial = list[sparse.csr_array]
_MOTIONS = 3


class NodePairs:
    """The pairs of nodes that share an element, worked out once for every matrix of a mesh."""

    def __init__(self, cells: Indices, count: int) -> None:
        nodes = cells.reshape(len(cells), -1)
        pairs, place = np.unique((nodes[:, :, None] * count + nodes[:, None, :]).ravel(), return_inverse=True)
        self._sum = sparse.csc_array((np.ones(len(place)), place, np.arange(len(place) + 1)))
        self._columns, self._starts = pairs % count, np.searchsorted(pairs, count * np.arange(count + 1))

    def polynomial(self, integrals: Array, factors: Array) -> Polynomial:
        """From ``integrals`` (elements, pairs of nodes, terms) and ``factors`` (elements, terms, powers, 3, 3)."""
        terms, shape = [], (_MOTIONS * (len(self._starts) - 1),) * 2
        for factor in np.moveaxis(factors, 2, 0):
            blocks = (integrals @ factor.reshape(*factor.shape[:2], -1)).reshape(-1, _MOTIONS**2)
            summed = (self._sum @ blocks).reshape(-1, _MOTIONS, _MOTIONS)
            terms.append(sparse.bsr_array((summed, self._columns, self._starts), shape=shape).tocsr())
            terms[-1].eliminate_zeros()
        return terms
