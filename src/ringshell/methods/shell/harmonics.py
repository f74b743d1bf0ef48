"""The buckling eigenproblem of each wave number of a prestressed shell model, and how far in n to look."""

import math
from dataclasses import dataclass

import numpy as np

from ringshell.methods.shell.constraints import top_bubbles
from ringshell.methods.shell.mesh import Indices
from ringshell.methods.shell.model import Prestress, ShellModel
from ringshell.model.quantities import Array
from ringshell.solvers.eigen import PROOF_MARGIN, Pencil, lowest, times

LARGEST_STRAIN = 0.25  # no buckling load is sought past this membrane strain
_SMALL_ERROR = 2e-3


@dataclass(frozen=True)
class Root:
    n: float
    load: float
    vector: Array
    error: float | None = None
    found_by: str = "eigenvector"


class Harmonics:
    def __init__(
        self,
        model: ShellModel,
        prestress: Prestress,
        follower: bool | np.ndarray,
        law: Array | None = None,
        held: Indices | None = None,
    ) -> None:
        """``law`` and ``held`` replace and add to the model's."""
        self.model, self.prestress, self.held = model, prestress, held
        self.stiffness = model.stiffness if law is None else model.stiffness_of(law)
        self.geometric = model.geometric(prestress.meridional, prestress.hoop, prestress.beams, follower)
        self.ceiling = LARGEST_STRAIN / np.abs(prestress.strains[..., :2]).max()
        self._top = top_bubbles(model.mesh)
        bending, coupling = model.skin[..., 3:, 3:], model.skin[..., :3, 3:]
        if coupling.any():
            bending = bending - coupling.swapaxes(-1, -2) @ np.linalg.solve(model.skin[..., :3, :3], coupling)
        around = bending[..., 1, 1] - bending[..., 0, 1] ** 2 / bending[..., 0, 0]
        slenderness = np.maximum(-prestress.hoop / around, -prestress.meridional / (4 * bending[..., 2, 2]))
        slenderness *= model.points.at.r**2
        self._slenderness = max(float(slenderness.max()), 0.0)

    def pencil(self, n: float) -> Pencil:
        return self.model.pencil(self.stiffness, self.geometric, n, self.held)

    def last_wave(self, load: float) -> int:
        """Above this n no mode lies below ``load``.

        Whatever its edges, a wall stores at least D (1 - ν²) (n/r)⁴ w² + 2 D (1 - ν) (n/r)² w'² in bending, and the
        prestress releases |N2| (n/r)² w² + |N1| w'². The first wins at every point once n passes the root below.
        The margin covers the terms of lower order in n.
        """
        n = math.sqrt(load * self._slenderness)
        for (ring, _), force in zip(self.model.beams, -load * self.prestress.beams, strict=True):
            if force > 0:  # either the ring's own bending or the wall's resists the ring's force
                e = ring.section.material.youngs_modulus
                by_wall = 12 * force / (e * ring.shell_thickness**3)
                by_ring = math.sqrt(force / (e * ring.section.inertia)) if ring.section.inertia else math.inf
                n = max(n, ring.centroid_radius * min(by_wall, by_ring))
        return math.ceil(1.1 * n) + 2

    def root(self, n: float, guess: float | None = None, below: float | None = None) -> Root | None:
        """The lowest mode of one harmonic, if it has one (under ``below``)."""
        pencil = self.pencil(n)
        if below is not None and pencil.is_stable(below):
            return None
        found = lowest(pencil, guess)
        return None if found is None or found[0] > self.ceiling else Root(n, *found)

    def critical(self, waves: list[float], best: Root | None = None) -> Root | None:
        """The lowest mode over ``waves``. One factorisation rules out each harmonic that cannot beat the best."""
        for n in waves:
            below = best.load * (1 - PROOF_MARGIN) if best else self.ceiling
            if best is None or n != best.n:
                best = self.root(n, below / 1.1 if best else None, below) or best
        return best

    def error(self, root: Root) -> float:
        """How much higher the load is with elements of one degree less, which overstates the error of this one."""
        pencil, cut = self.pencil(root.n), root.vector.copy()
        cut[self._top] = 0
        bound = -(cut @ times(pencil.stiffness, cut)) / (cut @ times(pencil.geometric, cut)) / root.load - 1
        if abs(bound) < _SMALL_ERROR:  # Rayleigh's quotient already shows that it is small
            return float(abs(bound))
        held = self._top if self.held is None else np.concatenate([self._top, self.held])
        coarse = lowest(self.model.pencil(self.stiffness, self.geometric, root.n, held), root.load * 1.02)
        return abs(coarse[0] / root.load - 1) if coarse else math.inf
