"""A case as the matrices of 3D elasticity: K(n) and G(n) are quadratics in n."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from ringshell.discrete.assembly import assemble, quadratic_form
from ringshell.discrete.basis import gauss
from ringshell.loads.kinds import Loads
from ringshell.methods.shell.mesh import Indices
from ringshell.methods.solid import elasticity
from ringshell.methods.solid.constraints import allowed_motions, springs_of
from ringshell.methods.solid.edges import area_weights, edge_weights
from ringshell.methods.solid.matrices import NodePairs, Polynomial
from ringshell.methods.solid.mesh import build_section, lagrange
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError, InputError
from ringshell.model.geometry.hull import is_symmetry
from ringshell.model.quantities import Array
from ringshell.results.shapes import Shape, Strip
from ringshell.solvers.eigen import Pencil
from ringshell.walls.kinds import law_of

_BENDING_ZONE = 1.5  # times sqrt(R t): how far a cap bends its tube


def _unknowns(nodes: Indices) -> Indices:
    return (3 * nodes.reshape(len(nodes), -1, 1) + np.arange(3)).reshape(len(nodes), -1)


class SolidModel:
    def __init__(self, case: Case, degree: int = 4, refinement: int | None = None, least_layers: int = 1) -> None:
        self.case, self.loads = case, Loads(case)
        self.mesh = build_section(case.hull, degree, refinement, least_layers, self.loads.kinks())
        cells = [self.mesh.cells(block) for block in self.mesh.blocks]
        self.cells = np.concatenate(cells)
        self.block_of = np.repeat(np.arange(len(cells)), [len(part) for part in cells])
        materials = [block.material for block in self.mesh.blocks]
        self.law = np.array([law_of(m).solid_stiffness() for m in materials])[self.block_of]
        self.size = 3 * len(self.mesh.places)
        self._allowed: dict[int, sparse.csr_array] = {}
        self._orders: dict[int, Indices | None] = {}

    def _shapes(self, xi: Array, cells: Indices) -> tuple[Array, Array, Array, Array, Array]:
        """Shape functions, their x and r derivatives, the radius and the Jacobian at the points xi x xi."""
        line, slope = lagrange(xi, self.mesh.degree)
        value, first, second = (np.kron(a, b).astype(float) for a, b in ((line, line), (slope, line), (line, slope)))
        x, r = self.mesh.places[cells.reshape(len(cells), -1)].transpose(2, 0, 1)
        x1, x2, r1, r2 = (c @ d.T for c in (x, r) for d in (first, second))
        jacobian = x1 * r2 - x2 * r1
        if jacobian.min() <= 0:
            raise InputError(
                "the section folds over itself at a joint or ring, so it has no solid mesh: use the shell method"
            )
        dx = (r2[..., None] * first - r1[..., None] * second) / jacobian[..., None]
        dr = (x1[..., None] * second - x2[..., None] * first) / jacobian[..., None]
        return value, dx, dr, r @ value.T, jacobian

    @cached_property
    def _operators(self) -> tuple[Array, Array]:
        """The gradient's operators (3, elements, Gauss points, nodes), and each point's volume per radian."""
        xi, weight = gauss(self.mesh.degree + 1)
        value, dx, dr, r, jacobian = self._shapes(xi, self.cells)
        return np.array([dx, dr, value / r[..., None]]), r * jacobian * np.kron(weight, weight)

    @cached_property
    def _pairs(self) -> NodePairs:
        return NodePairs(self.cells, len(self.mesh.places))

    def _integrals(self, terms: Iterable[tuple[Array | float, int, int]]) -> Array:
        """Of a weight times two operators, for each term: (elements, pairs of nodes, terms)."""
        operators, volume = self._operators
        each = [operators[a].swapaxes(1, 2) @ ((w * volume)[..., None] * operators[b]) for w, a, b in terms]
        return np.array(each).reshape(len(each), len(volume), -1).transpose(1, 2, 0)

    @cached_property
    def stiffness(self) -> Polynomial:
        factors = elasticity.factors(elasticity.STRAINS.T @ self.law @ elasticity.STRAINS)
        integrals = self._integrals((1.0, a, b) for a, b in np.ndindex(factors.shape[1:3]))
        return self._pairs.polynomial(integrals, factors.reshape(len(factors), -1, *factors.shape[3:]))

    def stresses(self, displacements: Array, xi: Array) -> Array:
        """Axisymmetric (xx, rr, θθ, xr) at the points xi x xi of each element."""
        value, dx, dr, r, _ = self._shapes(xi, self.cells)
        a, b = displacements.reshape(-1, 3)[self.cells.reshape(len(self.cells), -1), :2].transpose(2, 0, 1)
        (a_x, a_r), (b_x, b_r) = ([(d @ c[..., None])[..., 0] for d in (dx, dr)] for c in (a, b))
        on_axis = r < 1e-9 * r.max()
        hoop = np.where(on_axis, b_r, b @ value.T / np.where(on_axis, 1.0, r))
        return np.stack([a_x, b_r, hoop, a_r + b_x], axis=-1) @ self.law[:, :4, :4]

    def geometric(self, stress: Array, follower: bool) -> Polynomial:
        """``stress`` is at the Gauss points."""
        integrals = self._integrals((stress[..., k], a, b) for k, a, b in elasticity.PRESTRESS_TERMS)
        terms = self._pairs.polynomial(integrals, elasticity.prestress_factors()[None])
        if follower and self.case.pressure:
            nodes, rows, push = self._faces
            weights = push[..., None, None] * (np.eye(6, k=3) + np.eye(6, k=-3)) / 2
            faces = [assemble(term, _unknowns(nodes), self.size) for term in quadratic_form(rows, weights)]
            terms = [a + b for a, b in zip(terms, faces, strict=True)]
        return terms

    def boundary(self) -> Iterator[tuple[Indices, float, float, int]]:
        """Element sides in the water or the air, the metal on their right: nodes, the range of xi, and which side."""
        mesh, hull, sides = self.mesh, self.case.hull, []
        for cell, index in zip(self.cells, self.block_of, strict=True):
            block = mesh.blocks[index]
            side = 0 if block.part == "wall" else hull.rings[block.owner].section.sign
            sides += [(cell[:, -1], side or 1), (cell[::-1, 0], side or -1), (cell[0], side), (cell[-1, ::-1], side)]
        for joint, (seat, _) in zip(hull.joints, mesh.seats, strict=True):
            if hull.walls[joint.head].shape == "flat":  # its rim is wet, and its seat is covered
                grid = mesh.blocks[joint.head].nodes
                rim, covered = set(grid[-1 if joint.at_start else 0].tolist()), set(seat.tolist())
                sides = [(n, 1 if n[0] in rim and n[-1] in rim else side) for n, side in sides]
                sides = [(n, side) for n, side in sides if not (n[0] in covered and n[-1] in covered)]
        uses = Counter(frozenset(nodes[[0, -1]].tolist()) for nodes, _ in sides)
        mirrors = [x for x, held in ((0.0, hull.start), (hull.length, hull.end)) if is_symmetry(held)]
        for nodes, side in sides:
            cut = any(np.allclose(mesh.places[nodes, 0], x, 0, 1e-9 * hull.length) for x in mirrors)
            if side and uses[frozenset(nodes[[0, -1]].tolist())] == 1 and not cut:
                yield nodes, -1.0, 1.0, side
        for _, thick, where in mesh.ties:  # what a step leaves bare
            forward = any(np.array_equal(thick, block.nodes[0]) for block in mesh.blocks)
            layers = (len(thick) - 1) // mesh.degree
            for layer in range(layers):
                nodes = thick[layer * mesh.degree : (layer + 1) * mesh.degree + 1]
                inner, outer = np.clip((where[[0, -1]] + 1) * layers - 2 * layer - 1, -1, 1)
                for low, high, side in ((-1.0, inner, -1), (outer, 1.0, 1)):
                    if high - low > 1e-6:
                        yield (nodes, low, high, side) if forward else (nodes[::-1], -high, -low, side)

    @cached_property
    def _faces(self) -> tuple[Indices, Array, Array]:
        """The boundary's nodes, its surface terms, and pressure times area at its Gauss points."""
        nodes, low, high, side = map(np.array, zip(*self.boundary(), strict=True))
        xi, weight = gauss(self.mesh.degree + 1)
        points = low[:, None] + (high - low)[:, None] * (xi + 1) / 2
        value, slope = (a.reshape(*points.shape, -1) for a in lagrange(points.ravel(), self.mesh.degree))
        places = self.mesh.places[nodes]
        (x, r), (dx, dr) = (value @ places).transpose(2, 0, 1), (slope @ places).transpose(2, 0, 1)
        speed = np.hypot(dx, dr)
        rows = elasticity.surface_terms(value, slope / speed[..., None], dx / speed, dr / speed, r)
        pressure = self.loads.face_pressure(x, side[:, None])
        return nodes, rows, pressure * (high - low)[:, None] / 2 * r * speed * weight

    def _thrust(self, x: float, radii: dict[int, float]) -> float:
        """The inward force per radian on a lid at x, whose faces outside (+1) and inside (-1) have these radii."""
        return float(sum(side * self.loads.face_pressure(np.array(x), side) * r**2 / 2 for side, r in radii.items()))

    def end_forces(self, bending_side: int = 1) -> list[tuple[Indices, float]]:
        """Axial forces per radian, each spread over an edge through the wall."""
        mesh, hull, forces = self.mesh, self.case.hull, []
        if self.case.load.kind == "hydrostatic":
            for edge, sign in ((mesh.blocks[0].nodes[0], 1), (mesh.blocks[len(hull.walls) - 1].nodes[-1], -1)):
                radii = {-1: mesh.places[edge[0], 1], 1: mesh.places[edge[-1], 1]}
                for ring in hull.rings:  # the cap covers the cut through half a ring
                    if ring.share < 1 and (ring.x < hull.length / 2) == (sign > 0):
                        radii[ring.section.sign] = ring.radius(ring.section.height)
                forces.append((edge, sign * self._thrust(mesh.places[edge, 0].mean(), radii)))
        for joint, seat in zip(hull.joints, mesh.seats, strict=True):  # what a loose dome leaves bare, or overhangs
            head, tube = (self._thrust(joint.x, {-1: r[0], 1: r[-1]}) for r in (mesh.places[e, 1] for e in seat))
            if hull.walls[joint.head].shape != "flat":
                wider = max(seat, key=lambda edge: np.ptp(mesh.places[edge, 1]))
                forces.append((wider, (tube - head) * (1 if joint.at_start else -1)))
        _, rows, push = self._faces
        net = sum(force for _, force in forces) - float((push[..., None] * rows[2, 0, ..., ::3]).sum())
        ends = self.loads.end_forces(net if abs(net) > 1e-6 * np.abs(push).sum() else 0.0, bending_side)
        forces += [(mesh.edge_at(0.0), ends[0]), (mesh.edge_at(hull.length), ends[1])]
        return [(edge, force) for edge, force in forces if force]

    def forces(self, bending_side: int = 1) -> Array:
        nodes, rows, push = self._faces
        forces = np.zeros(self.size)
        np.add.at(forces, _unknowns(nodes), -(push[..., None] * rows[2, 0]).sum(axis=1))
        for edge, force in self.end_forces(bending_side):
            forces[3 * edge] += force * area_weights(self.mesh, edge)
        return forces

    def allowed(self, n: int) -> sparse.csr_array:
        if min(n, 2) not in self._allowed:
            self._allowed[min(n, 2)] = allowed_motions(self.mesh, min(n, 2))
        return self._allowed[min(n, 2)]

    def matrix(self, polynomial: Polynomial, n: int) -> sparse.csr_array:
        whole = polynomial[0] + n * polynomial[1] + n * n * polynomial[2] if n else polynomial[0]
        if polynomial is self.stiffness and any(self.case.hull.springs):
            whole = whole + springs_of(self.mesh, n)
        return self.allowed(n).T.tocsr() @ whole @ self.allowed(n)

    def pencil(self, geometric: Polynomial, n: int) -> Pencil:
        stiffness, family = self.matrix(self.stiffness, n), min(n, 2)
        loaded = stiffness if geometric is self.stiffness else self.matrix(geometric, n)
        pencil = Pencil.from_sparse(stiffness, loaded, self._orders.get(family))
        self._orders[family] = pencil.order
        return pencil

    def displacements(self, pencil: Pencil, forces: Array, load_factor: float) -> Array | None:
        """The n = 0 solution of (K + load_factor G) u = forces; None if that matrix is not positive definite."""
        found = pencil.solve(load_factor, self.allowed(0).T @ forces)
        return None if found is None else self.allowed(0) @ found

    def prestress(self, forces: Array) -> Array:
        """The linear stresses at the Gauss points, as they count towards instability."""
        displacements = self.displacements(self.pencil(self.stiffness, 0), forces, 0.0)
        if displacements is None:
            raise ConvergenceError("the stiffness matrix is not positive definite: the model is a mechanism")
        return self._without_cap_bending(self.stresses(displacements, gauss(self.mesh.degree + 1)[0]))

    def _without_cap_bending(self, stress: Array) -> Array:
        """In a flat cap and the wall beside it, the mean through the thickness in place of each stress.

        Bending there is many times the membrane stress, and unbounded in the corner. It drives no buckle of the hull,
        but it would crease the surface at a load that falls as the mesh is refined.
        """
        mesh, hull = self.mesh, self.case.hull
        xi, weight = gauss(mesh.degree + 1)
        for joint in (joint for joint in hull.joints if hull.walls[joint.head].shape == "flat"):
            reach = _BENDING_ZONE * np.sqrt(joint.radius * hull.walls[joint.tube].thickness(float(not joint.at_start)))
            for index in range(len(hull.walls)):
                own, layers = self.block_of == index, (mesh.blocks[index].nodes.shape[1] - 1) // mesh.degree
                value, _, _, r, jacobian = self._shapes(xi, self.cells[own])
                x = mesh.places[self.cells[own].reshape(len(r), -1), 0] @ value.T
                grid = (-1, layers, len(xi), len(xi), 1)  # elements along and across, then points along and across
                volume, here = (r * jacobian * np.kron(weight, weight)).reshape(grid), stress[own]
                here = here.reshape(*volume.shape[:-1], -1)
                mean = (volume * here).sum((1, 3), keepdims=True) / volume.sum((1, 3), keepdims=True)
                near = np.abs(x - joint.x).reshape(grid).mean((1, 3), keepdims=True) < reach
                stress[own] = np.where(near | (index == joint.head), mean, here).reshape(*r.shape, -1)
        return stress

    def shape(self, displacements: Array, n: int) -> Shape:
        """The motion of each block's middle line. A web's runs from its root."""
        mesh, strips = self.mesh, []
        for block in mesh.blocks:
            grid = block.nodes
            if block.part == "web":
                grid = grid.T[:: mesh.hull.rings[block.owner].section.sign]
            weights = edge_weights(mesh, grid[0])
            x, r = (weights @ mesh.places[grid]).T
            thickness = np.linalg.norm(mesh.places[grid[:, -1]] - mesh.places[grid[:, 0]], axis=1)
            strips.append(Strip(block.part, x, r, thickness, {n: weights @ displacements.reshape(-1, 3)[grid]}))
        return tuple(strips)
