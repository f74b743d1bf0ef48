"""The faces of a section mesh that the pressure reaches, and the forces on its ends."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from ringshell.discrete.basis import gauss
from ringshell.loads.kinds import Loads
from ringshell.methods.shell.mesh import Indices
from ringshell.methods.solid import elasticity
from ringshell.methods.solid.edges import area_weights
from ringshell.methods.solid.matrices import unknowns_of
from ringshell.methods.solid.mesh import Block, SectionMesh, lagrange
from ringshell.model.geometry.hull import is_symmetry
from ringshell.model.quantities import Array
from ringshell.results.shapes import SECOND

OUTSIDE, INSIDE, BETWEEN, CUT = 1, -1, 2, 0
"""What a face looks on to. ``BETWEEN`` is the space between two walls, and a ``CUT`` bears no pressure."""


class Boundary:
    def __init__(self, mesh: SectionMesh, loads: Loads) -> None:
        self.mesh, self.loads, self.hull = mesh, loads, mesh.hull

    def pressure(self, x: Array, side: Array | int) -> Array:
        """The space between two walls is dry: it is like the inside under external pressure, else like the outside."""
        dry = np.where(self.loads.pressure(x) >= 0, INSIDE, OUTSIDE)
        return self.loads.face_pressure(x, np.where(np.equal(side, BETWEEN), dry, side))

    def sides(self) -> Iterator[tuple[Indices, float, float, int]]:
        """Element sides in the water or the air, the metal on their right: nodes, the range of xi, and which side."""
        mesh, hull = self.mesh, self.hull
        sides = [side for block in mesh.blocks for side in self._outline(block)]
        for joint, (seat, _) in zip(hull.joints, mesh.seats, strict=True):
            if hull.walls[joint.head].shape == "flat":  # its rim is wet, and its seat is covered
                grid = mesh.blocks[joint.head].nodes
                rim, covered = set(grid[-1 if joint.at_start else 0].tolist()), set(seat.tolist())
                sides = [(n, OUTSIDE if n[0] in rim and n[-1] in rim else side) for n, side in sides]
                sides = [(n, side) for n, side in sides if not (n[0] in covered and n[-1] in covered)]
        ends = [frozenset((int(nodes[0]), int(nodes[-1]))) for nodes, _ in sides]
        uses = Counter(ends)
        mirrors = [x for x, held in ((0.0, hull.start), (hull.length, hull.end)) if is_symmetry(held)]
        for (nodes, side), pair in zip(sides, ends, strict=True):
            cut = any(np.abs(mesh.places[nodes, 0] - x).max() <= 1e-9 * hull.length for x in mirrors)
            if side != CUT and uses[pair] == 1 and not cut:
                yield nodes, -1.0, 1.0, side
        for _, thick, where, _ in mesh.ties:  # what a step leaves bare
            forward = any(np.array_equal(thick, block.nodes[0]) for block in mesh.blocks)
            for nodes, span in zip(self._split(thick), pairwise(mesh.heights(thick)[:: mesh.degree]), strict=True):
                inner, outer = np.interp(where[[0, -1]], span, [-1, 1])
                for low, high, side in ((-1.0, inner, INSIDE), (outer, 1.0, OUTSIDE)):
                    if high - low > 1e-6:
                        yield (nodes, low, high, side) if forward else (nodes[::-1], -high, -low, side)

    def _split(self, line: Indices) -> list[Indices]:
        degree = self.mesh.degree
        return [line[start : start + degree + 1] for start in range(0, len(line) - 1, degree)]

    def _outline(self, block: Block) -> Iterator[tuple[Indices, int]]:
        """Round a block: its outer face, its inner one, its start and its end."""
        hull, grid = self.hull, block.nodes
        looks, is_open = [OUTSIDE, INSIDE, CUT, CUT], None
        if block.in_ring:
            looks = [hull.rings[block.owner].section.sign] * 4
        elif block.part == SECOND and (second := hull.second_of(block.owner)):
            looks = [second.sign] * 2 + [CUT if self._is_open_end(x) else second.sign for x in second.span]
            is_open = int(second.sign < 0)  # its far face
        for index, line in enumerate((grid[:, -1], grid[::-1, 0], grid[0], grid[-1, ::-1])):
            spaces = [(a, b) for a, b, sign in self._spaces if sign == looks[index] and index != is_open]
            for nodes in self._split(line):
                shut_in = any(a < self.mesh.places[nodes, 0].mean() < b for a, b in spaces)
                yield nodes, BETWEEN if shut_in else looks[index]

    def _is_open_end(self, x: float) -> bool:
        return any(abs(x - end) <= 1e-9 * self.hull.length for end in self.hull.open_ends)

    @cached_property
    def _spaces(self) -> list[tuple[float, float, int]]:
        """Each space between two walls: from the middle of one closing web to the next, and on which side it lies."""
        hull, mesh = self.hull, self.mesh
        if not hull.second_walls:
            return []
        webs = [(hull.rings[block.owner], block) for block in mesh.blocks if block.part == "web"]
        shut = [
            (float(mesh.places[b.nodes, 0].mean()), ring.closes, ring.section.sign) for ring, b in webs if ring.closes
        ]
        first, last = hull.second_walls[0], hull.second_walls[-1]
        shut = [(-np.inf, 1, first.sign)] * self._is_open_end(first.span[0]) + shut
        shut += [(np.inf, -1, last.sign)] * self._is_open_end(last.span[1])
        return [(a, b, sign) for (a, opens, sign), (b, _, _) in pairwise(sorted(shut)) if opens > 0]

    @cached_property
    def faces(self) -> tuple[Indices, Array, Array]:
        """The unknowns of each side, its surface terms, and pressure times area at its Gauss points."""
        nodes, low, high, side = map(np.array, zip(*self.sides(), strict=True))
        xi, weight = gauss(self.mesh.degree + 1)
        points = low[:, None] + (high - low)[:, None] * (xi + 1) / 2
        value, slope = (a.reshape(*points.shape, -1) for a in lagrange(points.ravel(), self.mesh.degree))
        places = self.mesh.places[nodes]
        (x, r), (dx, dr) = (value @ places).transpose(2, 0, 1), (slope @ places).transpose(2, 0, 1)
        speed = np.hypot(dx, dr)
        rows = elasticity.surface_terms(value, slope / speed[..., None], dx / speed, dr / speed, r)
        push = self.pressure(x, side[:, None]) * (high - low)[:, None] / 2 * r * speed * weight
        return unknowns_of(nodes), rows, push

    def _thrust(self, x: float, radii: dict[int, float]) -> float:
        """The inward force per radian on a lid at x, whose faces outside (+1) and inside (-1) have these radii."""
        return float(sum(side * self.loads.face_pressure(np.array(x), side) * r**2 / 2 for side, r in radii.items()))

    def _lid(self, at_start: bool) -> tuple[Indices, float]:
        """The edge that a lid bears on, and its force. Of two walls, it seals the one that is wet."""
        mesh, hull = self.mesh, self.hull
        edges = [mesh.blocks[0].nodes[0] if at_start else mesh.blocks[len(hull.walls) - 1].nodes[-1]]
        if (hull.start if at_start else hull.end) is not None:
            edges += mesh.edges_at(0.0 if at_start else hull.length)[1:]
        x = float(mesh.places[edges[0][[0, -1]], 0].mean())
        faces = np.sort([mesh.places[edge[[0, -1]], 1] for edge in edges], axis=0)
        radii = dict(zip((INSIDE, OUTSIDE), faces[-1 if self.loads.pressure(np.array(x)) >= 0 else 0], strict=True))
        for ring in hull.rings:  # it covers the cut through half a ring
            if ring.share < 1 and (ring.x < hull.length / 2) == at_start:
                sign = ring.section.sign
                if ring.second:
                    radii = {INSIDE: faces[0, 0], OUTSIDE: faces[-1, -1]}
                else:
                    radii[sign] = sign * max(sign * radii[sign], sign * ring.radius(ring.section.height))
        return edges[0], self._thrust(x, radii) * (1 if at_start else -1)

    def end_forces(self, bending_side: int = 1) -> list[tuple[Indices, float]]:
        """Axial forces per radian, each spread over an edge through the wall."""
        mesh, hull = self.mesh, self.hull
        forces = [self._lid(True), self._lid(False)] if self.loads.case.load.kind == "hydrostatic" else []
        for joint, seat in zip(hull.joints, mesh.seats, strict=True):  # what a loose dome leaves bare, or overhangs
            head, tube = (self._thrust(joint.x, {-1: r[0], 1: r[-1]}) for r in (mesh.places[e, 1] for e in seat))
            if hull.walls[joint.head].shape != "flat":
                wider = max(seat, key=lambda edge: np.ptp(mesh.places[edge, 1]))
                forces.append((wider, (tube - head) * (1 if joint.at_start else -1)))
        _, rows, push = self.faces
        net = sum(force for _, force in forces) - float((push[..., None] * rows[2, 0, ..., ::3]).sum())
        ends = self.loads.end_forces(net if abs(net) > 1e-6 * np.abs(push).sum() else 0.0, bending_side)
        forces += [(mesh.edge_at(x), force) for x, force in zip(hull.bearings, ends, strict=True)]
        return [(edge, force) for edge, force in forces if force]

    def forces(self, bending_side: int = 1) -> Array:
        """On every unknown of the mesh."""
        unknowns, rows, push = self.faces
        forces = np.zeros(3 * len(self.mesh.places))
        np.add.at(forces, unknowns, -(push[..., None] * rows[2, 0]).sum(axis=1))
        for edge, force in self.end_forces(bending_side):
            forces[3 * edge] += force * area_weights(self.mesh, edge)
        return forces
