"""A section mesh swept about the x axis into 20-node bricks, with its constraints as linear equations."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from ringshell.methods.shell.mesh import Indices
from ringshell.methods.solid import edges
from ringshell.methods.solid.edges import area_weights
from ringshell.methods.solid.mesh import SectionMesh
from ringshell.model import limits
from ringshell.model.errors import InputError
from ringshell.model.geometry import holds
from ringshell.model.geometry.hull import is_symmetry
from ringshell.model.quantities import Array
from ringshell.model.structure import Motion
from ringshell.results.shapes import cartesian

Terms = list[tuple[int, float]]
"""A sum over unknowns, numbered 3 node + (0, 1, 2) for x, y, z."""

_CORNERS, _SIDES = [(0, 0), (2, 0), (2, 2), (0, 2)], [(1, 0), (2, 1), (1, 2), (0, 1)]
_BRICK = [
    (*at, k) for group, k in ((_CORNERS, 0), (_CORNERS, 2), (_SIDES, 0), (_SIDES, 2), (_CORNERS, 1)) for at in group
]


class Revolved:
    """``number[node, station]`` is the 3D node of a section node at ``angles[station]``, or -1 if there is none.

    A ``sector`` of n spans half a wave, π / n, between two planes of symmetry. A hull with angle plies has no such
    planes, so its sector spans a whole wave, and the two cuts move alike. The angle runs from y towards z.
    """

    def __init__(self, mesh: SectionMesh, around: int, sector: int | None = None) -> None:
        self.spirals = any(laminate.spirals for laminate in mesh.hull.laminates.values())
        sector = None if self.spirals and sector == 1 else sector
        self.mesh, self.around, self.sector, self.mirrored = mesh, around, sector, bool(sector) and not self.spirals
        step = mesh.degree // 2
        cells = np.concatenate([mesh.cells(block) for block in mesh.blocks])[:, ::step, ::step]
        if len(cells) * around > limits.BRICKS:
            raise InputError(
                f"around = {around} gives {len(cells) * around} elements, past the limit of {limits.BRICKS}: lower it"
            )
        self.span = (np.pi if self.mirrored else 2 * np.pi) / (sector or 1)
        self.angles = np.linspace(0, self.span, 2 * around + 1)[: None if sector else -1]
        count, pole = len(self.angles), mesh.places[:, 1] == 0
        i, j, k = np.array(_BRICK).T
        nodes = np.repeat(cells[:, None, i, j], around, axis=1)
        stations = np.where(pole[nodes], 0, (2 * np.arange(around)[:, None] + k) % count)
        used, bricks = np.unique(nodes * count + stations, return_inverse=True)
        self.bricks = bricks.reshape(-1, 20)  # those of one section element follow each other
        self.node, self.station = np.divmod(used, count)
        self.number = np.full((len(pole), count), -1)
        self.number[self.node, self.station] = np.arange(len(used))
        self.number[pole] = self.number[pole, :1]
        self.points = self.vectors(np.pad(mesh.places, ((0, 0), (0, 1))), 0)

    def vectors(self, amplitudes: Array, n: int) -> Array:
        """Axial, radial and hoop amplitudes of harmonic n at the section's nodes, as x, y, z at the 3D nodes.

        Those of a spiral are complex.
        """
        own, angles = amplitudes[self.node], self.angles[self.station]
        found = cartesian(own.real, angles, n)
        if np.iscomplexobj(own):
            found += cartesian(-own.imag, angles, -n) if n else cartesian(own.imag * [0, 0, 1], angles, None)
        return found

    def at(self, edge: Indices, index: int, station: int) -> Terms:
        """The 3D nodes and weights that give the value at a node of an edge. A brick's face has no middle node."""
        if (number := self.number[edge[index], station]) >= 0:
            return [(int(number), 1.0)]
        near = [(i, k) for i in (-1, 0, 1) for k in (-1, 0, 1) if i or k]
        count = len(self.angles)
        return [(int(self.number[edge[index + i], (station + k) % count]), -0.25 if i and k else 0.5) for i, k in near]

    def spread(self, edge: Indices) -> Terms:
        """The share that each 3D node has in the area of a swept edge."""
        shares = np.outer(area_weights(self.mesh, edge), self.shares)
        return _summed((node, w * share) for (i, k), share in np.ndenumerate(shares) for node, w in self.at(edge, i, k))

    @cached_property
    def shares(self) -> Array:
        """Each station's share of the span, by Simpson's rule."""
        simpson = np.where(np.arange(len(self.angles)) % 2, 4.0, 2.0)
        if self.sector:
            simpson[[0, -1]] = 1.0
        return simpson / simpson.sum()

    def reading(self, station: int, *gauges: edges.Gauge) -> Terms:
        """The sum of some gauges at one station."""
        ways = list(enumerate(np.eye(3)))
        return [
            t for edge, weights in gauges for c, unit in ways for t in self._along(edge, weights[:, c], station, unit)
        ]

    def _harmonic(self, n: int, motion: Motion, *gauges: edges.Gauge) -> Iterator[Terms]:
        """The amplitudes of harmonic n, 0 or 1, in a motion, for each phase that the model holds."""
        if n == 0:
            phases = [] if self.mirrored and motion == "hoop" else [np.ones(len(self.angles))]
        else:
            own, other = (np.sin, np.cos) if motion == "hoop" else (np.cos, np.sin)
            phases = [wave(self.angles) for wave in {None: (own, other), 1: (own,)}.get(self.sector, ())]
        for phase in phases:
            weights = phase * self.shares * len(self.angles)
            yield [(key, w * weight) for k, weight in enumerate(weights) for key, w in self.reading(k, *gauges)]

    def _joints(self) -> Iterator[Terms]:
        """What every harmonic shares is tied at each station, and the rest harmonic by harmonic."""
        for joint in (joint for joint in self.mesh.hull.joints if joint.kind != "welded"):
            for motion in joint.shared(2):
                yield from (self.reading(k, *edges.gap(self.mesh, joint, motion)) for k in range(len(self.angles)))
            for n in (0, 1):
                for motion in (motion for motion in joint.shared(n) if motion not in joint.shared(2)):
                    yield from self._harmonic(n, motion, *edges.gap(self.mesh, joint, motion))

    def springs(self) -> tuple[list[tuple[int, float]], list[Terms]]:
        """The elastic ends, as extra nodes on springs along x: each node with its stiffness, and their equations.

        A node moves as one motion of the end at one station. Axial ones are measured from a further node, whose
        spring has no stiffness, so that the end slides freely. So are hoop ones, if the hull twists.
        """
        nodes, equations = list[tuple[int, float]](), list[Terms]()

        def new_unknown(stiffness: float) -> int:
            nodes.append((len(self.points) + len(nodes), stiffness))
            return 3 * nodes[-1][0]

        for x, motion, stiffness in holds.springs(self.mesh.hull, 1):
            both = self.mesh.edges_at(x)  # two walls share the spring
            length = self.mesh.places[both[0][[0, -1]], 1].mean() * self.span / len(both)
            for gauge in (edges.mean(self.mesh, edge, motion) for edge in both):
                slides = motion == "axial" or (motion == "hoop" and self.spirals)
                slide = [(new_unknown(0.0), -1.0)] if slides else []
                for k, share in enumerate(self.shares):
                    own = new_unknown(stiffness * length * share)
                    equations.append([(own, -1.0), *self.reading(k, gauge), *slide])
        return nodes, equations

    def _along(self, edge: Indices, weights: Iterable[float], station: int, direction: Iterable[float]) -> Terms:
        unit = cartesian(np.array([list(direction)]), self.angles[[station]], None)[0]
        nodes = [(node, w * share) for i, share in enumerate(weights) if share for node, w in self.at(edge, i, station)]
        return [(3 * node + axis, w * unit[axis]) for node, w in nodes for axis in range(3)]

    def equations(self) -> Iterator[Terms]:
        """Sums that must vanish: the solid method's ends, supports, joints and ties, and no rigid-body motion."""
        mesh, hull, stations = self.mesh, self.mesh.hull, range(len(self.angles))
        axial, radial, hoop = np.eye(3)

        def each(nodes: Indices, station: int, direction: Array) -> list[Terms]:
            real = nodes[self.number[nodes, station] >= 0]
            return [self._along(node, [1.0], station, direction) for node in real[:, None]]

        def mean(edge: Indices, station: int, direction: Array) -> Terms:
            return self._along(edge, area_weights(mesh, edge), station, direction)

        def turns(edge: Indices, station: int, of_each: bool) -> list[Terms]:
            real = edge[self.number[edge, station] >= 0]
            radii = mesh.places[real, 1] / mesh.places[edge, 1].mean()
            own = [self._along(node, [1 / r], station, hoop) for node, r in zip(real[:, None], radii, strict=True)]
            return own if of_each else [mean(edge, station, hoop)]

        def equal(sums: list[Terms]) -> list[Terms]:
            return [terms + [(unknown, -w) for unknown, w in sums[0]] for terms in sums[1:]]

        every, last = np.arange(len(mesh.places)), len(self.angles) - 1
        for k in (0, last) if self.mirrored else ():
            yield from each(every, k, hoop)
        for unit in np.eye(3) if self.sector and not self.mirrored else ():
            for pair in zip(each(every, 0, unit), each(every, last, unit), strict=True):
                yield from equal(list(pair))
        for node, edge, weights in mesh.followers():
            for k in np.flatnonzero(self.number[node] >= 0).tolist():
                for unit in np.eye(3):
                    yield self._along(np.array([node]), [-1.0], k, unit) + self._along(edge, weights, k, unit)
        yield from self._joints()
        for gauges in edges.lids(mesh):
            yield from self._harmonic(0, "axial", *gauges)
        for edge, held in ((edge, held) for x, held in holds.given_holds(hull) for edge in mesh.edges_at(x)):
            dx, dr = mesh.places[edge[-1]] - mesh.places[edge[0]]
            square = abs(dx) < 1e-9 * abs(dr)
            cut = np.flatnonzero(np.abs(mesh.places[:, 0] - mesh.places[edge[0], 0]) < 1e-6 * abs(dr))
            fixed = [("radial", radial), *[("hoop", hoop)] * (not self.spirals)]
            for k in stations:
                for unit in [unit for name, unit in fixed if name in held]:
                    yield from each(edge, k, unit) if square else [mean(edge, k, unit)]
                if "radial" in held and not square:
                    yield from (self.reading(k, *gauges) for gauges in edges.squeezes(mesh, edge))
                if "rotation" in held:
                    face = cut if square and is_symmetry(held) else edge
                    yield from equal(each(face, k, np.array([dr, -dx, 0]) / np.hypot(dx, dr)))
            if "hoop" in held and self.spirals:  # the end turns as a whole, so that the hull is free to twist
                yield from equal([turn for k in stations for turn in turns(edge, k, square)])
            if "axial" in held:  # the end stays plane, but may slide
                yield from equal([mean(edge, k, axial) for k in stations])
        yield [(3 * node, w) for node, w in self.spread(mesh.edge_at(holds.axial_anchor(hull)))]
        spin = [holds.Hold(holds.axial_anchor(hull), ("hoop",))] if self.spirals else holds.against_spin(hull)
        for n, extra in enumerate((spin, holds.against_drift(hull))):
            for x, (motion,) in extra:
                yield from self._harmonic(n, motion, edges.mean(mesh, mesh.edge_at(x), motion))


def _summed(terms: Iterable[tuple[int, float]]) -> Terms:
    total: dict[int, float] = defaultdict(float)
    for key, weight in terms:
        total[key] += weight
    return [(key, weight) for key, weight in total.items() if abs(weight) > 1e-10]


def eliminated(equations: Iterable[Terms]) -> dict[int, Terms]:
    """Each dependent unknown as a sum of free ones, by Gaussian elimination. Redundant equations drop out."""
    solved: dict[int, Terms] = {}

    def free(terms: Terms) -> Terms:
        while any(key in solved for key, _ in terms):
            terms = _summed((k, w * v) for key, w in terms for k, v in solved.get(key, [(key, 1.0)]))
        return terms

    for equation in equations:
        if terms := free(_summed(equation)):
            largest = max(abs(w) for _, w in terms)
            pivot, scale = next(term for term in terms if abs(term[1]) > 0.9 * largest)
            solved[pivot] = [(key, -w / scale) for key, w in terms if key != pivot]
    return {key: free(terms) for key, terms in solved.items()}
