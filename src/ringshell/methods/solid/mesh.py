"""A mesh of the hull's meridian section: grids of Lagrange quadrilaterals, one for each wall and ring plate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ringshell.methods.shell.mesh import Indices, wall_divisions
from ringshell.methods.solid.wall_maps import WallMap, wall_maps
from ringshell.model import limits
from ringshell.model.errors import InputError
from ringshell.model.geometry.hull import Hull, Ring, is_symmetry
from ringshell.model.geometry.joints import Joint
from ringshell.model.materials.material import Material
from ringshell.model.quantities import Array

_GROWTH = 3.0  # of element sizes away from a corner
_NEAREST_KINK = 0.05  # of the thickness: a kink of the load that is closer to a break shares it


@cache
def lobatto(degree: int) -> Array:
    return np.concatenate([[-1], legendre.Legendre.basis(degree).deriv().roots(), [1]])


@cache
def _from_legendre(degree: int) -> tuple[Array, Array]:
    inverse = np.linalg.inv(legendre.legvander(lobatto(degree), degree))
    return np.asarray(inverse, float), np.asarray(legendre.legder(inverse), float)


def lagrange(xi: Array, degree: int) -> tuple[Array, Array]:
    """Values and slopes, (points, degree + 1), of the Lagrange polynomials through the Lobatto points."""
    values, slopes = _from_legendre(degree)
    table = legendre.legvander(xi, degree)
    return table @ values, table[..., :-1] @ slopes


@dataclass(frozen=True, eq=False)
class Block:
    """A grid of nodes. Its first index runs along the meridian or x, and its second outward."""

    nodes: Indices
    part: str  # "wall", "web" or "flange"
    owner: int  # index into the hull's walls or rings
    material: Material


@dataclass(frozen=True, eq=False)
class SectionMesh:
    hull: Hull
    degree: int
    places: Array  # (nodes, 2): x and r
    blocks: tuple[Block, ...]  # the walls first, in order
    ties: tuple[tuple[Indices, Indices, Array], ...]  # at a step: thin edge, thick edge, where in -1..1 they touch
    seats: tuple[tuple[Indices, Indices], ...]  # at each of the hull's joints: the head's edge and the tube's
    moved: bool  # a ring on a joint or an end was moved to stand clear of it

    def cells(self, block: Block) -> Indices:
        """The nodes of each element, (elements, degree + 1, degree + 1)."""
        size = self.degree + 1
        windows = np.lib.stride_tricks.sliding_window_view(block.nodes, (size, size))
        return windows[:: self.degree, :: self.degree].reshape(-1, size, size)

    def edge_at(self, x: float) -> Indices:
        """The nodes through the wall of a cylinder or cone nearest to x, or at the base of the heads."""
        walls = [b for b in self.blocks if b.part == "wall" and not self.hull.walls[b.owner].is_head]
        if not walls:
            first = [b.nodes[-1] for b in self.blocks if self.hull.walls[b.owner].segment == 0]
            return max(first, key=lambda edge: self.places[edge, 1].mean())
        means = [np.abs(self.places[block.nodes[:: self.degree], 0].mean(axis=1) - x) for block in walls]
        nearest = int(np.argmin([distances.min() for distances in means]))
        return walls[nearest].nodes[self.degree * int(means[nearest].argmin())]


def interpolation(where: Array, count: int, degree: int) -> Array:
    """The matrix from ``count`` nodes along an edge of equal elements to points at -1 <= where <= 1."""
    layers = (count - 1) // degree
    scaled = (where + 1) / 2 * layers
    layer = np.clip(scaled.astype(int), 0, layers - 1)
    matrix = np.zeros((len(where), count))
    values = lagrange(2 * (scaled - layer) - 1, degree)[0]
    np.put_along_axis(matrix, layer[:, None] * degree + np.arange(degree + 1), values, axis=1)
    return matrix


def _with_nodes(breaks: Array | list[float], degree: int) -> Array:
    breaks = np.asarray(breaks, float)
    inner = breaks[:-1, None] + np.diff(breaks)[:, None] * (lobatto(degree)[:-1] + 1) / 2
    return np.append(inner, breaks[-1])


def _graded(length: float, first: float, both: bool) -> list[float]:
    """Breaks from 0 to ``length`` that grow from ``first``, at one end or at both."""
    steps, reach = [0.0], length / 2 if both else length
    while (ahead := steps[-1] + first * _GROWTH ** (len(steps) - 1)) < 0.7 * reach:
        steps.append(ahead)
    return steps + [length - step for step in reversed(steps)] if both else [*steps, length]


def _columns(ring: Ring, x: float, cuts: tuple[float, float], graded: bool) -> Array:
    """The x of the lines that cut all of a ring's plates."""
    web = ring.section.plate("web")
    assert web is not None
    lines = {web.left, web.right, *([0.0] if graded and web.width > 1.5 * ring.shell_thickness else [])}
    for plate in ring.section.plates:
        for edge, root in ((plate.left, web.left), (plate.right, web.right)):
            steps = _graded(abs(edge - root), plate.height, False)[:-1] if graded else []
            lines |= {edge, *(root + math.copysign(d, edge) for d in steps)}
    columns = np.unique(np.clip(x + np.array(sorted(lines)), *cuts))
    return columns[np.append(True, np.diff(columns) > 1e-6 * web.width)]


def build_section(
    hull: Hull, degree: int = 4, refinement: int | None = None, least_layers: int = 1, kinks: Sequence[float] = ()
) -> SectionMesh:
    """Elements shrink towards each corner; or, with a ``refinement``, are even and that many to a shell element."""
    if hull.stringer is not None:
        raise InputError(
            "stringers are no solid of revolution, so the solid method cannot model them: use the shell method"
        )
    if bare := [ring.set for ring in hull.rings if not ring.section.plates]:
        raise InputError(
            f"rings[{bare[0]}] is given by its area, but a solid model needs its web_height and web_thickness"
        )
    if hull.second_walls:
        raise InputError(f"the solid method has no mesh for rings[{hull.second_walls[0].set}].second_wall")
    maps = wall_maps(hull)
    barrel = [i for i, wall in enumerate(hull.walls) if not wall.is_head]
    feet: dict[int, list[Array]] = {i: [] for i in range(len(maps))}
    seats, moved = [], False
    for ring in hull.rings:
        side, foot = ring.section.sign, ring.section.plates[0]
        ends = {i: maps[i](np.array([0.0, 1.0]), np.array([float(side)]))[:, 0] for i in barrel}
        holding = [i for i in barrel if hull.walls[i].curve.at(0.0).x - 1e-9 * hull.length <= ring.x] or barrel[:1]
        holding = [i for i in holding if ring.x <= hull.walls[i].curve.at(1.0).x + 1e-9 * hull.length] or holding[-1:]
        seat = max(holding, key=lambda i: side * np.interp(ring.x, *ends[i].T))
        low, high = ends[seat][:, 0]
        x = ring.x if ring.share < 1 else min(max(ring.x, low - foot.left), high - foot.right)
        moved |= bool(x != ring.x)
        cuts = (0.0 if is_symmetry(hull.start) else -np.inf, hull.length if is_symmetry(hull.end) else np.inf)
        columns = _columns(ring, x, cuts, refinement is None)
        seats.append((seat, x, columns))
        feet[seat].append(maps[seat].under(_within(columns, x, foot.left, foot.right), side))

    grids: list[tuple[Array, str, int, Material]] = []
    for index, wall_map in enumerate(maps):
        wall = wall_map.wall
        breaks = _wall_breaks(wall_map, feet[index], list(hull.supports), kinks, refinement)
        t = max(wall.start_thickness, wall.end_thickness)
        layers = max(least_layers, min(4, math.ceil(5 * t / wall.largest_radius + 1e-9)))
        layers = 2 if layers == 1 and not refinement and any(len(foot) > 2 for foot in feet[index]) else layers
        if sum(grid[0].size for grid in grids) / 2 + len(breaks) * layers * degree**2 > limits.SOLID_NODES:
            raise _too_large()
        heights = _with_nodes(np.linspace(-1, 1, layers + 1), degree)
        grids.append((wall_map(_with_nodes(breaks, degree), heights), "wall", index, wall.material))
    for joint in hull.joints:
        if (cap := hull.walls[joint.head]).shape == "flat":
            end_face = grids[joint.tube][0][0 if joint.at_start else -1, ::degree, 1]
            disc = _cap_grid(maps[joint.head], end_face, degree, refinement, least_layers)
            grids[joint.head] = (disc, "wall", joint.head, cap.material)
    for index, (ring, (seat, x, columns)) in enumerate(zip(hull.rings, seats, strict=True)):
        face = grids[seat][0][:, -1 if ring.section.sign > 0 else 0]
        for plate in ring.section.plates:
            if plate.near == 0:  # the foot takes its nodes from the wall
                slack = 1e-6 * plate.width
                xs, near = face[(face[:, 0] > x + plate.left - slack) & (face[:, 0] < x + plate.right + slack)].T
                columns = np.union1d(columns[(columns < xs[0] - slack) | (columns > xs[-1] + slack)], xs[::degree])
            else:
                xs = _with_nodes(_within(columns, x, plate.left, plate.right), degree)
                near = 0 * xs + ring.radius(plate.near)
            rows = [0.0, plate.height]
            if plate.role == "web" and refinement:
                count = max(least_layers, math.ceil(refinement * min(plate.height / plate.width / 4, 2)))
                rows = np.linspace(0, plate.height, count + 1).tolist()
            elif plate.role == "web":
                rows = _graded(plate.height, min(plate.width, ring.shell_thickness) / 2, len(ring.section.plates) > 1)
            r = near[:, None] + (ring.radius(plate.far) - near[:, None]) * _with_nodes(rows, degree) / plate.height
            grid = np.stack(np.broadcast_arrays(xs[:, None], r), axis=-1)[:, :: ring.section.sign]
            grids.append((grid, "web" if plate.role == "web" else "flange", index, ring.section.material))
    return _joined(hull, degree, grids, moved)


def _cap_grid(wall_map: WallMap, end_face: Array, degree: int, refinement: int | None, least_layers: int) -> Array:
    """A flat cap, graded away from the tube, with the tube's own breaks over the radii of its ``end_face``."""
    cap, (bore, rim) = wall_map.wall, end_face[[0, -1]]
    t, first = cap.start_thickness, min(rim - bore, cap.start_thickness) / (refinement or 3)
    radii = np.append(
        _subdivided(bore - np.array(_graded(bore, first, False))[::-1], rim / (refinement or 1) / 3), end_face[1:]
    )
    depths = _subdivided(np.array(_graded(t, first * (2 if refinement else 1), False)), t / least_layers)
    from_pole = _with_nodes(radii, degree) / rim
    return wall_map(
        from_pole if cap.curve.at(0.0).r == 0 else 1 - from_pole[::-1], _with_nodes(2 * depths / t - 1, degree)
    )


def _subdivided(breaks: Array, longest: float) -> Array:
    counts = np.ceil(np.diff(breaks) / longest - 1e-9).astype(int)
    return np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), breaks)


def _too_large() -> InputError:
    return InputError(f"the solid model needs more than the limit of {limits.SOLID_NODES} nodes: use the shell method")


def _within(columns: Array, x: float, left: float, right: float) -> Array:
    slack = 1e-6 * (right - left)
    return columns[(columns > x + left - slack) & (columns < x + right + slack)]


def _wall_breaks(
    wall_map: WallMap, feet: list[Array], supports: list[float], kinks: Sequence[float], refinement: int | None
) -> Array:
    """The feet of the rings exactly; then supports, elements graded from each corner, and the shell's own spacing."""
    wall = wall_map.wall
    t = min(wall.start_thickness, wall.end_thickness) / wall.length
    fixed = np.unique(np.concatenate([[0.0, 1.0], *feet]).round(12))
    held = [] if wall.is_head else wall_map.under(np.array(supports), 0).tolist()
    for u in (*held, *wall_map.kinks):
        if np.abs(fixed - u).min() > 1e-3 * t:
            fixed = np.union1d(fixed, [u])
    for u in wall.places_at(kinks):
        if np.abs(fixed - u).min() > _NEAREST_KINK * t and not any(foot[0] < u < foot[-1] for foot in feet):
            fixed = np.union1d(fixed, [u])
    plain = wall_divisions(wall, [], refinement or 2)
    breaks = [0.0]
    for a, b in pairwise(fixed):
        even = refinement or any(f[0] < (a + b) / 2 < f[-1] for f in feet)
        steps = [0.0, b - a] if even else _graded(b - a, t / 3, True)
        for c, d in pairwise(a + np.array(steps)):
            low, high = np.interp([c, d], plain, np.arange(len(plain)))
            inner = np.linspace(low, high, math.ceil(high - low) + 1)[1:-1]
            breaks += [*np.interp(inner, np.arange(len(plain)), plain), d]
    return np.array([*breaks[:-1], 1.0])


def _joined(hull: Hull, degree: int, grids: list[tuple[Array, str, int, Material]], moved: bool) -> SectionMesh:
    """Merge coincident nodes, and tie the edges that meet without matching."""
    steps = []
    for index in sorted(set(range(len(hull.walls) - 1)) - {min(joint.head, joint.tube) for joint in hull.joints}):
        edges = {0: grids[index][0][-1], 1: grids[index + 1][0][0]}
        thick = max(
            edges,
            key=lambda k: (
                round(np.linalg.norm(edges[k][-1] - edges[k][0]) / hull.walls[index].end_thickness, 6),
                -len(edges[k]),
            ),
        )
        wide, narrow = edges[thick], edges[1 - thick]
        across = wide[-1] - wide[0]
        where = np.clip((narrow - wide[0]) @ across / (across @ across) * 2 - 1, -1, 1)
        narrow[:] = wide[0] + (where[:, None] + 1) / 2 * across
        steps.append((index, thick, where))
    points = np.concatenate([grid.reshape(-1, 2) for grid, *_ in grids])
    if len(points) > limits.SOLID_NODES:
        raise _too_large()
    near = 1e-6 * min(wall.start_thickness for wall in hull.walls)
    bodies = [np.zeros(grid.shape[:2]) for grid, *_ in grids]  # only the nodes of one body are merged
    touching = [_touching(hull, joint, grids[joint.tube][0].shape[1]) for joint in hull.joints]
    for body, (joint, (edge, _)) in enumerate(zip(hull.joints, touching, strict=True), 1):
        for index, wall in enumerate(hull.walls):
            bodies[index] += body * (wall.segment == hull.walls[joint.head].segment)
        if joint.kind == "welded":
            bodies[joint.head][edge] = 0
    apart = np.column_stack([points, 2 * near * np.concatenate([body.ravel() for body in bodies])])
    pairs = KDTree(apart).query_pairs(near, output_type="ndarray")
    count, labels = connected_components(coo_array((np.ones(len(pairs)), pairs.T), (len(points),) * 2), directed=False)
    places = np.zeros((count, 2))
    places[labels] = points
    numbers = np.split(labels.astype(np.intp), np.cumsum([grid.size // 2 for grid, *_ in grids]))
    blocks = tuple(Block(ids.reshape(g.shape[:2]), *rest) for ids, (g, *rest) in zip(numbers, grids, strict=False))  # type: ignore[arg-type]
    seats = tuple(
        (blocks[joint.head].nodes[head], blocks[joint.tube].nodes[tube])
        for joint, (head, tube) in zip(hull.joints, touching, strict=True)
    )
    ties = []
    for index, thick, where in steps:
        sides = (blocks[index].nodes[-1], blocks[index + 1].nodes[0])
        if not np.array_equal(*sides):
            ties.append((sides[1 - thick], sides[thick], where))
    return SectionMesh(hull, degree, places, blocks, tuple(ties), seats, moved)


def _touching(hull: Hull, joint: Joint, count: int) -> tuple[Any, int]:
    """Indices into the head's grid and the tube's of the edges that touch, outward. The tube's has ``count`` nodes."""
    head, tube = (-1, 0) if joint.at_start else (0, -1)
    if hull.walls[joint.head].shape != "flat":
        return head, tube
    return (slice(-count, None) if joint.at_start else slice(count - 1, None, -1), 0), tube
