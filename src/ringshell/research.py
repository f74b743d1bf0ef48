"""The shell core, open to researchers: its operators, and their own strains or wall law in place of ours."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ringshell.analysis.buckling import checked_waves, with_cautions
from ringshell.methods.shell.buckling import buckle_shell
from ringshell.methods.shell.constraints import against_drift
from ringshell.methods.shell.fields import Fields, Terms
from ringshell.methods.shell.mass import mass_polynomial
from ringshell.methods.shell.mesh import Indices
from ringshell.methods.shell.model import ShellModel
from ringshell.methods.shell.sanders import rotations as sanders_rotations
from ringshell.methods.shell.sanders import strains as sanders_strains
from ringshell.methods.shell.theory import Theory, in_theory
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError, InputError, choose
from ringshell.model.quantities import Array
from ringshell.results.base import Result
from ringshell.results.buckling import Buckling
from ringshell.results.warnings import Caution
from ringshell.solvers.eigen import lowest_few, unbanded

__all__ = ["Fields", "Frequencies", "Operators", "sanders_rotations", "sanders_strains"]


@dataclass(frozen=True, kw_only=True)
class Frequencies(Result):
    """The lowest natural frequencies of one harmonic, in a vacuum."""

    waves: int
    load_factor: float
    hertz: tuple[float, ...]


class Operators:
    """K(n), G(n) and M(n) of a case. It buckles where K + λ G is singular, and vibrates where K + λ G - ω² M is.

    ``strains`` gives (e1, e2, γ, κ1, κ2, 2 κ12) from Fields, and ``rotations`` gives (β1, β2, β3). ``wall_law`` takes
    an array of thicknesses and gives the wall's 6 x 6 stiffness for each; rings keep the case's material.
    """

    def __init__(
        self,
        case: Case,
        *,
        strains: Terms = sanders_strains,
        rotations: Terms = sanders_rotations,
        wall_law: Callable[[Array], Array] | None = None,
        pressure: str = "follower",
        refinement: int = 1,
    ) -> None:
        choose("pressure", pressure, ("follower", "dead"))
        if not isinstance(refinement, int) or refinement < 1:
            raise InputError(f"refinement = {refinement!r}: use a whole number from 1 up")
        law = None if wall_law is None else partial(_checked_law, wall_law)
        theory = Theory(strains, rotations, wall_law)
        self._build = lambda case, more: ShellModel(in_theory(case, theory), refinement * more)
        self._case, self._pressure, self._model = case, pressure, self._build(case, 1)

    @cached_property
    def _geometric(self) -> Array:
        model = self._model
        state = model.prestress(model.forces(on_face=False))
        follower = self._pressure == "follower"
        return model.geometric(state.meridional, state.hoop, state.beams, follower)

    @cached_property
    def _mass(self) -> Array:
        return mass_polynomial(self._model)

    def free(self, waves: int) -> Indices:
        """The unknowns of the tensors that this harmonic leaves free, which are the rows of its matrices."""
        return np.setdiff1d(np.arange(self._model.mesh.size), self._model.held(*checked_waves([waves])))

    def _matrix(self, polynomial: Array, waves: int) -> csr_array:
        free = self.free(waves)
        return unbanded(self._model.band(polynomial, waves))[free][:, free]

    def stiffness(self, waves: int) -> csr_array:
        return self._matrix(self._model.stiffness, waves)

    def geometric(self, waves: int) -> csr_array:
        """For the case's load, with the stiffness of a pressure that follows the wall."""
        return self._matrix(self._geometric, waves)

    def mass(self, waves: int) -> csr_array:
        """In the units that make ω radians a second."""
        return self._matrix(self._mass, waves)

    def tensor(self, name: str) -> Any:
        """The "stiffness", "geometric" or "mass" operator as a ``sparse.COO`` of shape (powers of n, size, size)."""
        choose("name", name, ("stiffness", "geometric", "mass"))
        try:
            import sparse
        except ImportError as error:
            raise ImportError('Tensors need the research extra. In the checkout: pip install ".[research]"') from error
        polynomial = self._model.stiffness if name == "stiffness" else getattr(self, f"_{name}")
        matrices = (unbanded(self._model.band(term[None], 0)) for term in polynomial)
        return sparse.stack([sparse.COO.from_scipy_sparse(matrix) for matrix in matrices])

    def buckle(self, waves: Iterable[int] | None = None) -> Buckling:
        """As ``ringshell.buckle``, with this theory."""
        wanted = None if waves is None else checked_waves(waves)
        return with_cautions(buckle_shell(self._case, wanted, self._pressure, build=self._build), self._case, wanted)

    def frequencies(self, waves: int, count: int = 3, load_factor: float = 1.0) -> Frequencies:
        """Under the case's load times ``load_factor``."""
        model, (n,) = self._model, checked_waves([waves])
        pencil = model.pencil(model.stiffness + load_factor * self._geometric, -self._mass, n)
        if not pencil.is_stable(0.0):
            raise ConvergenceError(f"load_factor = {load_factor:g} is above the buckling load of n = {n}: lower it")
        hertz = tuple(float(np.sqrt(value) / (2 * np.pi)) for value, _ in lowest_few(pencil, count))
        notes = []
        if n == 0:
            notes.append(Caution("axially-held", "At n = 0 one end is held axially, and torsional modes are left out."))
        if n == 1 and against_drift(model.mesh):
            notes.append(
                Caution(
                    "pinned-against-drift",
                    "At n = 1 this hull is pinned against drift, so these are not its free-free frequencies.",
                )
            )
        return Frequencies(units=self._case.units, warnings=tuple(notes), waves=n, load_factor=load_factor, hertz=hertz)


def _checked_law(law: Callable[[Array], Array], thickness: Array) -> Array:
    stiffness = np.asarray(law(thickness), float)
    if stiffness.shape != (*thickness.shape, 6, 6):
        raise InputError(f"wall_law gave shape {stiffness.shape}: return {(*thickness.shape, 6, 6)}")
    if not np.allclose(stiffness, stiffness.swapaxes(-1, -2)) or not (np.linalg.eigvalsh(stiffness) > 0).all():
        raise InputError("wall_law gave a stiffness that is not symmetric and positive definite: correct it")
    return stiffness
