"""Modes that are not the lowest of any harmonic: general instability under shell modes, and the like."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.linalg import eigh

from ringshell.methods.shell.harmonics import Harmonics, Root
from ringshell.methods.shell.mesh import RADIAL
from ringshell.results.limit import ModeKind
from ringshell.solvers.eigen import energy, lowest, solve, times

Namer = Callable[[Root], ModeKind]
_MOST_SHAPES = 40


def buried_general(harmonics: Harmonics, n: int, name: Namer) -> Root | None:
    """Rayleigh-Ritz on the static shapes under radial ring loads, which cannot hold a wave between rings."""
    mesh, pencil = harmonics.model.mesh, harmonics.pencil(n)
    unknowns = np.setdiff1d(mesh.node_unknowns[mesh.ring_nodes, RADIAL], harmonics.model.held(n))
    factor = pencil.factor(0.0)
    if not len(unknowns) or factor is None:
        return None
    # Few rings are loaded one by one, and many in the longest waves along the hull.
    count = len(unknowns)
    loads = np.zeros((mesh.size, min(count, _MOST_SHAPES)), order="F")
    loads[unknowns] = np.cos(np.pi * np.outer((np.arange(count) + 0.5) / count, np.arange(loads.shape[1])))
    shapes = solve(factor, loads)
    pushed = np.array([times(pencil.geometric, shape) for shape in shapes.T])
    values, mixes = eigh(-pushed.conj() @ shapes, loads[unknowns].T @ shapes[unknowns])
    for value, mix in zip(values[:-4:-1], mixes.T[:-4:-1], strict=True):
        if value * harmonics.ceiling > 1:
            root = Root(n, float(1 / value), shapes @ mix, found_by="ritz")
            if name(root) == ModeKind.GENERAL:
                return root
    return None


def buried_in_part(harmonics: Harmonics, kind: ModeKind, below: float, name: Namer) -> Root | None:
    """The lowest tripping, interframe or head mode under ``below``.

    Its shape is that in which the hull buckles when only that part is prestressed, with the rings kept round. Its load
    is Rayleigh's quotient of that shape with the whole prestress.
    """
    model, prestress, mesh = harmonics.model, harmonics.prestress, harmonics.model.mesh
    part = {
        ModeKind.TRIPPING: ~model.on_wall,
        ModeKind.INTERFRAME: mesh.on_barrel,
        ModeKind.HEAD: model.on_wall & ~mesh.on_barrel,
    }[kind]
    if not part.any():
        return None
    forces = prestress.meridional * part[:, None], prestress.hoop * part[:, None]
    geometric = model.geometric(*forces, 0 * prestress.beams, False, np.where(part[:, None], prestress.shear, 0.0))
    held = mesh.node_unknowns[mesh.ring_nodes, RADIAL]
    tried: dict[int, Root | None] = {}

    def attempt(n: int, limit: float) -> None:
        if n not in tried:
            pencil = model.pencil(harmonics.stiffness, geometric, n, held)
            found = None if pencil.is_stable(limit) else lowest(pencil, limit / 1.1)
            tried[n] = found and Root(n, *found, found_by="ritz")

    def best() -> Root | None:
        return min(filter(None, tried.values()), key=lambda root: root.load, default=None)

    n = 2
    while n <= harmonics.reach(limit := root.load if (root := best()) else below):
        attempt(n, limit)
        n = max(n + 1, round(1.3 * n))
    while root := best():
        around = [m for m in (int(root.n) - 1, int(root.n) + 1) if m >= 2 and m not in tried]
        if not around:
            full, x = harmonics.pencil(root.n), root.vector
            load = -energy(full.stiffness, x) / energy(full.geometric, x)
            return replace(root, load=load) if load > 0 and name(root) == kind else None
        for m in around:
            attempt(m, root.load)
    return None
