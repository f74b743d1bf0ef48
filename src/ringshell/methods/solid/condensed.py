"""K + λ G of a solid model, factored in two stages: the inside of each element, and then a band of their sides.

With i for an element's inner unknowns and b for those on its sides, A_ii = L Lᴴ, W = L⁻¹ A_ib, and the sides are left
with S = A_bb - Wᴴ W. The whole is positive definite exactly when every A_ii and the sum of the S are.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from ringshell.methods.shell.mesh import Indices
from ringshell.methods.solid.matrices import Geometric, Stiffness, unknowns_of
from ringshell.model.quantities import Array
from ringshell.solvers.eigen import narrow_order

_BATCH = 300_000  # entries of the element matrices that are worked on together, so that they stay in the cache


class Layout:
    """The free unknowns of one family of harmonics: every element's inner ones, then those of the sides in a band."""

    def __init__(self, nodes: Indices, inner: int, motions: int, allowed: sparse.csr_array, springs: sparse.csr_array):
        """``nodes`` (elements, nodes) has the ``inner`` ones first. No constraint or spring may touch those."""
        self.motions, self.count, self.inner = motions, len(nodes), inner * motions
        own, shared = unknowns_of(nodes[:, :inner], motions).ravel(), unknowns_of(nodes[:, inner:], motions)
        on_sides = allowed[:, np.setdiff1d(np.arange(allowed.shape[1]), allowed[own].indices)]
        self.sides = sparse.csr_array(on_sides[:, _narrow(on_sides, nodes[:, inner:], springs)])
        """All the mesh's unknowns from those of the band."""
        self.gather = self.sides[shared.ravel()]
        self.scatter, self.split = self.gather.T.tocsr(), len(own)
        inside = sparse.csr_array((np.ones(len(own)), (own, np.arange(len(own)))), (allowed.shape[0], len(own)))
        self.basis = sparse.hstack([inside, self.sides], format="csr")
        self.springs = self.reduced(springs)

        # Most elements' unknowns are the band's own, or held. The rest are mixed by a constraint.
        rows, entries = self.gather, np.diff(self.gather.indptr)
        plain = (entries <= 1) & (rows.sum(axis=1) == entries)
        self.mixed = np.flatnonzero(~plain.reshape(shared.shape).all(axis=1))
        direct: Indices = np.full(len(entries), -1)
        direct[entries > 0] = rows.indices[rows.indptr[:-1][entries > 0]]
        direct = direct.reshape(shared.shape)
        direct[self.mixed] = -1
        parts = [rows[element * shared.shape[1] : (element + 1) * shared.shape[1]] for element in self.mixed]
        used = [np.unique(part.indices) for part in parts]
        self.mixings = [part.toarray()[:, columns] for part, columns in zip(parts, used, strict=True)]
        spans = direct.max(axis=1) - np.where(direct < 0, direct.max(), direct).min(axis=1)
        reach = [spans.max(), *(np.ptp(columns) for columns in used if len(columns))]
        self.width = int(max(*reach, (self.springs.row - self.springs.col).max(initial=0))) + 1
        self.direct = self._places(direct)
        self.mixed_places = [self._places(columns[None]) for columns in used]

    def _places(self, unknowns: Indices) -> tuple[Indices, Indices]:
        """The entries of these elements' matrices that lie in the lower band, and their places in it."""
        rows, columns = unknowns[:, :, None], unknowns[:, None, :]
        taken = np.flatnonzero((rows >= columns) & (columns >= 0))
        return taken, (columns * (self.width - 1) + rows).take(taken)

    def reduced(self, matrix: sparse.csr_array) -> sparse.coo_array:
        """A matrix that touches only the sides, over the unknowns of the band."""
        return sparse.coo_array(self.sides.T.tocsr() @ matrix @ self.sides)


def _narrow(sides: sparse.csr_array, nodes: Indices, springs: sparse.csr_array) -> Indices:
    """An order of the columns of ``sides``. It is sought among the nodes, each column going with its first."""
    columns, count = sparse.csc_array(sides), sides.shape[0] // 3
    columns.sort_indices()
    groups = np.unique(columns.indices[columns.indptr[:-1]] // 3, return_inverse=True)[1]
    entries, sprung = columns.tocoo(), springs.tocoo()
    members = sparse.csr_array(
        (np.ones(entries.nnz), (entries.row // 3, groups[entries.col])), (count, groups.max() + 1)
    )
    cells = sparse.csr_array((np.ones(nodes.size), nodes.ravel(), nodes.shape[1] * np.arange(len(nodes) + 1)))
    cells.resize(len(nodes), count)
    linked = sparse.csr_array((np.ones(sprung.nnz), (sprung.row // 3, sprung.col // 3)), (count, count))
    touched = cells @ members
    pattern = sparse.csr_array(touched.T @ touched + members.T @ linked @ members)
    return np.argsort(np.argsort(narrow_order(pattern))[groups], kind="stable")


class Factor(NamedTuple):
    inverses: Array  # L⁻¹ of each element
    couplings: Array  # W
    band: Array  # the Cholesky factor of the sides


class CondensedPencil:
    """One harmonic, as an ``Eigenproblem`` over the unknowns of its layout. Without a G it can only solve."""

    order = None

    def __init__(
        self, layout: Layout, n: int, stiffness: Stiffness, geometric: Geometric | None, faces: sparse.coo_array | None
    ) -> None:
        """``faces`` is the part of G that a follower pressure gives, over the unknowns of the band."""
        self.layout, self.size, self._kind = layout, layout.basis.shape[1], stiffness.kind
        self._stiffness, self.dtype = stiffness.at(n, layout.motions), stiffness.terms.dtype
        self._integrals = np.zeros((0, 0)) if geometric is None else geometric.integrals
        self._factors = np.zeros((0, 0, 0)) if geometric is None else geometric.factors_at(n, layout.motions)
        self._faces = sparse.coo_array(layout.springs.shape) if faces is None else faces

    @cached_property
    def _geometric(self) -> dict[tuple[int, int], Array]:
        """G of the elements, (elements, nodes, nodes), for each pair of motions that it joins."""
        pairs = zip(*np.nonzero(self._factors.any(axis=0)), strict=True)
        return {(c, d): np.tensordot(self._factors[:, c, d], self._integrals, 1) for c, d in pairs}

    def factor(self, load: float) -> Factor | None:
        layout, inner = self.layout, self.layout.inner
        cholesky, invert, banded = get_lapack_funcs(("potrf", "trtri", "pbtrf"), dtype=self.dtype)
        size = self._stiffness.shape[1] * layout.motions
        inverses = np.empty((layout.count, inner, inner), self.dtype)
        couplings = np.empty((layout.count, inner, size - inner), self.dtype)
        left = np.empty((layout.count, size - inner, size - inner), self.dtype)
        step = max(_BATCH // size**2, 1)
        for batch in (slice(start, start + step) for start in range(0, layout.count, step)):
            blocks = self._stiffness[self._kind[batch]]
            for (c, d), term in self._geometric.items() if load else ():
                blocks[:, :, c, :, d] += load * term[batch]
            blocks = blocks.reshape(-1, size, size)
            for inverse, block in zip(inverses[batch], blocks, strict=True):
                lower, failed = cholesky(block[:inner, :inner], lower=1)
                if failed:
                    return None
                inverse[:] = invert(lower, lower=1, overwrite_c=1)[0]
            own = np.matmul(inverses[batch], blocks[:, :inner, inner:], out=couplings[batch])
            np.subtract(blocks[:, inner:, inner:], np.conj(own).swapaxes(1, 2) @ own, out=left[batch])
        band, failed = banded(self._band(left, load), lower=1, overwrite_ab=1)
        return None if failed or not np.isfinite(band[0, -1]) else Factor(inverses, couplings, band)

    def _band(self, left: Array, load: float) -> Array:
        """The sum of what is ``left`` on each element's sides, in LAPACK's lower band storage."""
        layout = self.layout
        band = np.zeros((self.size - layout.split) * layout.width, self.dtype)
        np.add.at(band, layout.direct[1], left.take(layout.direct[0]))
        for element, mixing, (taken, places) in zip(layout.mixed, layout.mixings, layout.mixed_places, strict=True):
            band[places] += (mixing.T @ left[element] @ mixing).take(taken)
        for matrix, scale in ((layout.springs, 1.0), (self._faces, load)):
            lower = matrix.row >= matrix.col
            places = matrix.col[lower].astype(np.intp) * (layout.width - 1) + matrix.row[lower]
            band[places] += scale * matrix.data[lower]
        return band.reshape(-1, layout.width).T

    def is_stable(self, load: float) -> bool:
        return self.factor(load) is not None

    def _parts(self, vector: Array) -> tuple[Array, Array]:
        return vector[: self.layout.split].reshape(self.layout.count, -1), vector[self.layout.split :]

    def push(self, vector: Array) -> Array:
        layout, (inner, sides) = self.layout, self._parts(vector)
        motion = np.hstack([inner, (layout.gather @ sides).reshape(layout.count, -1)])
        motion = motion.reshape(layout.count, -1, layout.motions)
        force: Array = np.zeros(motion.shape, self.dtype)
        for integrals, factors in zip(self._integrals, self._factors, strict=True):
            mixed = (motion.reshape(-1, layout.motions) @ factors.T).astype(self.dtype).reshape(motion.shape)
            force += (integrals @ mixed.view(float)).view(self.dtype)
        force = force.reshape(layout.count, -1)
        on_sides = layout.scatter @ force[:, layout.inner :].ravel() + self._faces @ sides
        return np.append(force[:, : layout.inner], on_sides)

    def divide(self, factor: Factor, vector: Array, transposed: bool = False) -> Array:
        layout, (inner, sides) = self.layout, self._parts(vector)
        banded = get_blas_funcs("tbsv", dtype=self.dtype)
        if transposed:
            sides = banded(layout.width - 1, factor.band, sides, lower=1, trans=2)
            inner = inner - (factor.couplings @ (layout.gather @ sides).reshape(layout.count, -1, 1))[..., 0]
            return np.append((inner.conj()[:, None] @ factor.inverses).conj(), sides)
        inner = (factor.inverses @ inner[..., None])[..., 0]
        sides = sides - layout.scatter @ (inner.conj()[:, None] @ factor.couplings).conj().ravel()
        return np.append(inner, banded(layout.width - 1, factor.band, sides, lower=1))

    def solve(self, load: float, right: Array) -> Array | None:
        """x from (K + load G) x = right; None if that matrix is not positive definite."""
        factor = self.factor(load)
        return None if factor is None else self.divide(factor, self.divide(factor, right), transposed=True)

    @cached_property
    def natural_load(self) -> float:
        """A load at which G is as large as K somewhere on an element's diagonal."""
        stiffness = np.einsum("kicic->cki", self._stiffness)[:, self._kind]
        own = [np.einsum("eii->ei", term) / stiffness[c] for (c, d), term in self._geometric.items() if c == d]
        ratio = np.abs(own).max(initial=0.0)
        return 1 / ratio if ratio > 0 else np.inf
