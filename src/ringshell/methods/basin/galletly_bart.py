"""Galerkin's method on the Donnell equations of Galletly and Bart (DTMB 1639, 119-122), for one bay.

w is inward, and a sum of cos(λ y) about mid-bay. The operators are diagonal in those cosines. Clamped ends tie
neighbouring cosines into functions with no deflection or slope there, which makes the matrices tridiagonal.
"""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from ringshell.formulas.bay import Bay, require
from ringshell.formulas.roots import first_root
from ringshell.methods.basin.uniform_hull import classical, mode_of, result_of, scan
from ringshell.methods.interface import Method
from ringshell.model.case import Case
from ringshell.model.errors import ConvergenceError
from ringshell.model.materials.mises import von_mises
from ringshell.model.quantities import Array
from ringshell.model.structure import HELD
from ringshell.results.buckling import Buckling, Mode
from ringshell.results.limit import ModeKind
from ringshell.results.warnings import Caution
from ringshell.solvers.eigen import Pencil, lowest

TERMS = 60


class _Galerkin:
    def __init__(self, bay: Bay, n: int, terms: int, clamped: bool) -> None:
        require(terms >= 1 and n >= 2, f"terms = {terms} and waves = {n}: use at least 1 term and 2 waves")
        R, h, L, E, _ = bay.symbols
        self.halves = 2.0 * np.arange(terms + 1) if clamped else 2.0 * np.arange(terms) + 1
        self.k, self.q = (np.pi * self.halves / L) ** 2, (n / R) ** 2
        self.ties = sparse.eye_array(len(self.k), terms, format="csr")
        if clamped:
            self.ties += sparse.eye_array(terms + 1, terms, k=-1)
        self.membrane = E * self.k / (R * (self.k + self.q) ** 2)  # the stress function over w (122)
        mean_square = np.where(self.k == 0, 2.0, 1.0)
        diagonals = bay.rigidity * (self.k + self.q) ** 2 + h * self.k * self.membrane / R, -R * (self.k / 2 + self.q)
        self.matrices = [self.ties.T @ sparse.diags_array(mean_square * d) @ self.ties for d in diagonals]
        self.pencil = Pencil.from_sparse(*self.matrices)

    def root(self) -> tuple[float, Array]:
        if (found := lowest(self.pencil)) is None:
            raise ConvergenceError("the Galerkin equations have no buckling pressure")
        return found[0], self.ties @ found[1]


def galletly_bart_pressure(bay: Bay, waves: int, terms: int = TERMS, clamped: bool = False) -> float:
    """The buckling pressure. One term gives equation 57, or 126 when clamped."""
    return float(_Galerkin(bay, waves, terms, clamped).root()[0])


def galletly_bart_yield(
    bay: Bay, waves: int, amplitude: float, yield_strength: float, terms: int = TERMS, clamped: bool = False
) -> float:
    """The pressure at which the outer face first yields in a trough at mid-bay. One term gives equation 132."""
    require(amplitude > 0, f"amplitude = {amplitude:g}: give a positive one")
    (R, h, _, E, nu), problem = bay.symbols, _Galerkin(bay, waves, terms, clamped)
    k, q, plate = problem.k, problem.q, E * h / (2 * (1 - nu**2))
    push = -problem.matrices[1] @ np.eye(terms)[0] * amplitude / (2 if clamped else 1)

    def excess(p: float) -> float:
        amplitudes = problem.pencil.solve(float(p), p * push)
        assert amplitudes is not None  # the search stays below the buckling pressure
        w = problem.ties @ amplitudes
        axial = p * R / (2 * h) + w @ (q * problem.membrane + plate * (k + nu * q))
        hoop = p * R / h + w @ (k * problem.membrane + plate * (q + nu * k))
        return float(von_mises(axial, hoop)) - yield_strength

    critical = problem.root()[0] * (1 - 1e-6)
    found = float(first_root(excess, 1e-6 * critical, critical, samples=10))
    return found if np.isfinite(found) else critical


def buckle_galletly_bart(case: Case, waves: Iterable[int] | None = None) -> Buckling:
    """The longest bay: clamped if the hull is a single bay with clamped ends, and otherwise simply supported."""
    view, hull = classical(case), case.hull
    clamped = not (hull.rings or hull.supports) and all(
        set(h or ()) == set(HELD["clamped"]) for h in (hull.start, hull.end)
    )
    y = np.linspace(-0.5, 0.5, 41)

    def solve(n: int) -> Mode:
        problem = _Galerkin(view.bay, n, TERMS, clamped)
        pressure, amplitudes = problem.root()
        error = abs(galletly_bart_pressure(view.bay, n, TERMS // 2, clamped) / pressure - 1)
        w = np.cos(np.pi * np.outer(y, problem.halves)) @ amplitudes
        x = view.start + view.bay.spacing / 2 + y * view.bay.span
        return mode_of(view, n, pressure, ModeKind.INTERFRAME, x, np.column_stack([0 * w, w, 0 * w]), error)

    result = result_of(view, "galletly-bart", scan(solve, waves, view.bay))
    notes = [
        Caution(
            "method-scope",
            f"This is the longest bay alone, {'clamped' if clamped else 'simply supported'}, "
            "with a hoop stress of p R/h.",
        )
    ]
    if result.critical and result.critical.waves < 5:
        notes.append(
            Caution("few-waves", "Donnell's equations are too stiff for so few waves: up to a third at n = 2.")
        )
    return result_of(view, "galletly-bart", list(result.spectrum), *notes)


GALLETLY_BART = Method(buckle=lambda case, asked: buckle_galletly_bart(case, asked.waves))
