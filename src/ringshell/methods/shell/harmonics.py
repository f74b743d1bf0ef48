"""The buckling eigenproblem of each wave number of a prestressed shell model, and how far in n to look."""

import math
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ringshell.methods.shell import ring_beam
from ringshell.methods.shell.constraints import top_bubbles
from ringshell.methods.shell.layered.periodic import PeriodicModel
from ringshell.methods.shell.mesh import Indices
from ringshell.methods.shell.model import Prestress, ShellModel
from ringshell.methods.variants import antisymmetric_hull
from ringshell.model import limits
from ringshell.model.errors import InputError
from ringshell.model.quantities import Array
from ringshell.solvers.eigen import PROOF_MARGIN, Pencil, energy, lowest_few
from ringshell.walls.axes import BENDING, CURVATURES, K2, MEMBRANE, STRETCHES
from ringshell.walls.layer_failure import largest_root

LARGEST_STRAIN = 0.25  # no buckling load is sought past this membrane strain
_SMALL_ERROR = 2e-3
_ROUND_OFF = 1e-7  # of the largest strain on a face


@dataclass(frozen=True)
class Root:
    n: float
    load: float
    vector: Array
    error: float | None = None
    found_by: str = "eigenvector"
    rank: int = 0  # 0 for the lowest mode of its harmonic


def face_strain(model: ShellModel, prestress: Prestress) -> float:
    """The largest, of stretching and bending together."""
    stretches, curvatures = np.abs(prestress.strains[..., STRETCHES]), np.abs(prestress.strains[..., CURVATURES])
    return float((stretches + curvatures * model.points.thickness[..., None] / 2).max())


def strain_ceiling(model: ShellModel, prestress: Prestress) -> float:
    """The load above which no mode is sought, by any method. A hull that only bends is judged by its faces."""
    membrane, faces = np.abs(prestress.strains[..., STRETCHES]).max(), face_strain(model, prestress)
    strain = membrane if membrane > _ROUND_OFF * faces else faces
    if not strain:
        raise InputError("the load puts no stress in the hull: give a load that acts on it")
    return float(LARGEST_STRAIN / strain)


def prestressed(model: ShellModel, pressure: str, antisymmetric: bool = False) -> "Harmonics":
    """Under the case's load. The prestress is symmetric about a plane of symmetry, even if the modes are not."""
    prestress = model.prestress(model.forces(on_face=False))
    if antisymmetric:
        model = copy(model)
        model.mesh, model._held = replace(model.mesh, hull=antisymmetric_hull(model.case)), {}
    return Harmonics(model, prestress, pressure == "follower")


def periodic(model: ShellModel, pressure: str) -> "Harmonics":
    """The same for an endless hull, with the modes that repeat in its length."""
    prestress = model.prestress(model.forces(on_face=False))
    return Harmonics(PeriodicModel(model.case, model.refinement), prestress, pressure == "follower")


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
        self.geometric = model.geometric(
            prestress.meridional, prestress.hoop, prestress.beams, follower, prestress.shear
        )
        self.ceiling = strain_ceiling(model, prestress)
        self._last: tuple[float, Pencil] | None = None
        self._top = top_bubbles(model.mesh)
        bending, coupling = model.skin[..., BENDING, BENDING], model.skin[..., MEMBRANE, BENDING]
        if coupling.any():
            membrane = model.skin[..., MEMBRANE, MEMBRANE]
            bending = bending - coupling.swapaxes(-1, -2) @ np.linalg.solve(membrane, coupling)
        around = bending[..., 1, 1] - bending[..., 0, 1] ** 2 / bending[..., 0, 0]
        slenderness = np.maximum(-prestress.hoop / around, -prestress.meridional / (4 * bending[..., 2, 2]))
        if model.spirals:  # over the slopes β1 and β2, whose changes round the hull are the twist and κ2
            left = bending[..., 1:, 1:] - bending[..., 1:, :1] * bending[..., :1, 1:] / bending[..., :1, :1]
            shear = prestress.shear + 0 * prestress.hoop
            forces = np.array([[prestress.meridional, shear], [shear, prestress.hoop]]).transpose(2, 3, 0, 1)
            slenderness = largest_root(-forces, left[..., ::-1, ::-1] * [[4, 2], [2, 1]])
        self._around = around if model.hull.laminates else model.skin[..., K2, K2]
        slenderness *= model.points.at.r**2
        self._slenderness = max(float(slenderness.max()), 0.0)

    def pencil(self, n: float) -> Pencil:
        """The last one is kept, so it must not be changed."""
        if self._last is None or self._last[0] != n:
            self._last = None  # before the next is built, to save its memory
            self._last = n, self.model.pencil(self.stiffness, self.geometric, n, self.held)
        return self._last[1]

    def last_wave(self, load: float) -> int:
        """Above this n no mode lies below ``load``.

        Whatever its edges, a wall stores at least D (1 - ν²) (n/r)⁴ w² + 2 D (1 - ν) (n/r)² w'² in bending, and the
        prestress releases |N2| (n/r)² w² + |N1| w'². The first wins at every point once n passes the root below.
        The margin covers the terms of lower order in n.
        """
        n = walls = math.sqrt(load * self._slenderness)
        for (ring, _), force in zip(self.model.beams, -load * self.prestress.beams, strict=True):
            if force > 0:
                n = max(n, ring_beam.last_wave(ring, force, *self._weakest_bay, walls))
        return math.ceil(1.1 * n) + 2

    @cached_property
    def _weakest_bay(self) -> tuple[float, float]:
        """The least length of wall that a ring has to itself, and the least modulus of that wall."""
        hull = self.model.hull
        length = np.diff([ring.x for ring in hull.rings]).min(initial=hull.length) / 2
        on_barrel = self.model.mesh.on_barrel
        moduli = 12 * self._around[on_barrel] / self.model.points.thickness[on_barrel] ** 3
        return float(length), float(moduli.min())

    def reach(self, load: float) -> int:
        """The last n to scan for a mode below ``load``."""
        return min(self.last_wave(load), limits.WAVES)

    def root(self, n: float, guess: float | None = None, below: float | None = None) -> Root | None:
        """The lowest mode of one harmonic, if it has one (under ``below``)."""
        return next(iter(self.roots(n, 1, guess, below)), None)

    def roots(
        self, n: float, count: int, guess: float | None = None, below: float | None = None, like: Array | None = None
    ) -> list[Root]:
        """Up to ``count`` modes of one harmonic, in rising order; none unless the first is under ``below``."""
        pencil = self.pencil(n)
        if below is not None and pencil.is_stable(below):
            return []
        found = lowest_few(pencil, count, guess, like)
        return [Root(n, load, vector, rank=rank) for rank, (load, vector) in enumerate(found) if load <= self.ceiling]

    def critical(self, waves: list[float], best: Root | None = None) -> Root | None:
        """The lowest mode over ``waves``. One factorisation rules out each harmonic that cannot beat the best."""
        for n in waves:
            below = best.load * (1 - PROOF_MARGIN) if best else self.ceiling
            if best is None or n != best.n:
                guess, like = (below / 1.1, best.vector) if best else (None, None)
                best = next(iter(self.roots(n, 1, guess, below, like)), best)
        return best

    def error(self, root: Root) -> float:
        """How much higher the load is with elements of one degree less, which overstates the error of this one."""
        pencil, cut = self.pencil(root.n), root.vector.copy()
        cut[self._top] = 0
        bound = -energy(pencil.stiffness, cut) / energy(pencil.geometric, cut) / root.load - 1
        if abs(bound) < _SMALL_ERROR:  # Rayleigh's quotient already shows that it is small
            return float(abs(bound))
        held = self._top if self.held is None else np.concatenate([self._top, self.held])
        coarse = self.model.pencil(self.stiffness, self.geometric, root.n, held)
        found = lowest_few(coarse, root.rank + 1, root.load * 1.02, cut)
        return abs(found[-1][0] / root.load - 1) if len(found) > root.rank else math.inf
