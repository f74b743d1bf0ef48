"""What the classical buckling methods share: from their matrices to shapes, modes and a spectrum."""

from abc import abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from ringshell.formulas.bay import Bay, require
from ringshell.methods.basin.uniform_hull import Classical, mode_of, scan
from ringshell.methods.matrices import Matrices
from ringshell.model.quantities import Array
from ringshell.results.buckling import Mode
from ringshell.results.limit import ModeKind
from ringshell.results.shapes import Shape, Strip


class ClassicalMatrices(Matrices):
    view: Classical

    @abstractmethod
    def motion(self, vector: Array, n: int) -> tuple[Array, Array]:
        """Places along the wall, and a row of axial, outward and hoop amplitudes for each."""

    def kind(self, vector: Array) -> ModeKind:
        return ModeKind.INTERFRAME

    def errors(self, n: int, loads: list[float]) -> list[float | None]:
        """The relative error of each of the lowest loads, where the method estimates it."""
        return [None] * len(loads)

    def shape(self, vector: Array, n: int) -> Shape:
        (x, motion), bay = self.motion(vector, n), self.view.bay
        return (Strip("wall", x, np.full_like(x, bay.radius), np.full_like(x, bay.thickness), {n: motion}),)

    def modes(self, n: int, count: int) -> list[Mode]:
        roots, pressure = self.roots(n, count), self.view.case.pressure
        return [
            mode_of(self.view, n, load * pressure, self.kind(vector), *self.motion(vector, n), error)
            for (load, vector), error in zip(roots, self.errors(n, [load for load, _ in roots]), strict=True)
        ]


def need_lobes(n: int) -> None:
    require(n >= 2, f"waves holds {n}, but this method needs n >= 2: leave out 0 and 1")


def spectrum_of(
    modes: Callable[[int, int], list[Mode]], waves: Sequence[int] | None, bay: Bay, count: int
) -> list[Mode]:
    """The ``count`` lowest modes of each n that ``scan`` visits, by n and then by load."""
    found: dict[int, list[Mode]] = {}

    def lowest(n: int) -> Mode | None:
        found[n] = modes(n, count)
        return next(iter(found[n]), None)

    return [mode for first in scan(lowest, waves, bay) for mode in found[first.waves]]
