"""Steel, R = 100 mm and t = 1 mm unless stated. D is the flexural rigidity of the wall."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import spsolve

import ringshell
from ringshell.discrete.assembly import assemble
from ringshell.discrete.basis import gauss, shape_functions
from ringshell.methods.shell.harmonics import Harmonics
from ringshell.methods.shell.mesh import JUNCTION_LENGTH
from ringshell.methods.shell.model import ShellModel
from ringshell.model.geometry.mirror import unfolded
from ringshell.research import Operators
from verification.hulls import random_hull
from verification.records import Comparison

TITLE = "Shell model: exact limits, convergence and the sparse solver"
E, NU, R, T = 200000.0, 0.3, 100.0, 1.0
D = E * T**3 / (12 * (1 - NU**2))
MATERIAL = {"youngs_modulus": E, "poisson_ratio": NU, "density": 7850}
REFINEMENTS = (2, 4, 8, 16)


def _case(segments, ends=None, **tables):
    tables.setdefault("load", {"pressure": 0.01})
    ends = {"start": ends, "end": ends} if isinstance(ends, str) else ends or {}
    return ringshell.make_case(units="mm-MPa", material=MATERIAL, segment=segments, ends=ends, **tables)


def _tube(length, ends="simple", thickness=T, **tables):
    return _case([{"shape": "cylinder", "radius": R, "thickness": thickness, "length": length}], ends, **tables)


def _limits() -> Iterator[Comparison]:
    tube = _tube(100, "symmetry")
    endless = ringshell.buckle(tube).critical
    yield Comparison("Endless tube", endless.pressure, 3 * D / R**3, 0.1, "3 D / R³")
    yield Comparison("Its n", endless.waves, 2, 0, "The same")
    dead = ringshell.buckle(tube, [2], pressure="dead").critical.pressure
    yield Comparison("Endless tube, dead pressure", dead, 4 * D / R**3, 0.1, "4 D / R³")
    hertz = np.sqrt(D / (7850e-12 * T * R**4) * 36 / 5) / (2 * np.pi)
    found = Operators(tube).frequencies(2, load_factor=0).hertz[0]
    yield Comparison("Its frequency at n = 2", found, hertz, 0.1, "ω² = D n² (n² - 1)² / (ρ t R⁴ (n² + 1))")
    narrow = _tube(0.2, {"start": ["axial", "rotation"], "end": "free"}, load={"pressure": 0.01, "kind": "lateral"})
    yield Comparison(
        "Narrow ring", ringshell.buckle(narrow, [2]).critical.pressure, E * T**3 / (4 * R**3), 0.1, "3 E I / R³"
    )

    classical = 2 * np.pi * E * T**2 / np.sqrt(3 * (1 - NU**2))
    found = ringshell.buckle(_tube(200, "symmetry", load={"axial_force": 1.0}), [0]).critical.load_factor
    yield Comparison("Axial load, n = 0", found, classical, 0.5, "2π E t² / sqrt(3 (1 - ν²))", "Whole half waves only")
    column = ringshell.buckle(_tube(20000, thickness=5, load={"axial_force": 1.0})).critical
    yield Comparison("Tube as a column, t = 5", column.load_factor, np.pi**3 * E * R**3 * 5 / 20000**2, 0.5, "Euler")
    yield Comparison("Its n", column.waves, 1, 0, "The same")
    sphere = _case([{"shape": "hemisphere", "radius": R, "thickness": 0.25}] * 2)
    zoelly = 2 * E * (0.25 / R) ** 2 / np.sqrt(3 * (1 - NU**2))
    yield Comparison("Floating sphere, t = 0.25", ringshell.buckle(sphere).critical.pressure, zoelly, 1, "Zoelly")

    on_middle = {"pressure": 0.001, "surface": "middle"}
    plate = ringshell.stress(
        _case([{"shape": "flat", "radius": R, "thickness": T}], {"end": "clamped"}, load=on_middle)
    )
    sag = plate.stations.axial_displacement[0]
    yield Comparison("Clamped flat head, sag", sag, 0.001 * R**4 / (64 * D), 0.1, "p R⁴ / 64 D")
    yield Comparison("Its edge stress", plate.maximum.von_mises, 7.5 * np.sqrt(1 - NU + NU**2), 0.1, "3 p R² / 4 t²")
    egg = _case([{"shape": "ellipsoidal", "radius": R, "height": R / 2, "thickness": 0.1}] * 2, load=on_middle)
    stations = ringshell.stress(egg).stations
    crown = (stations.hoop_outer[0] + stations.hoop_inner[0]) / 2
    yield Comparison("2:1 ellipsoid, t = 0.1, stress at the pole", crown, -0.001 * R / 0.1, 0.5, "Membrane theory")


def _errors(degree: int) -> np.ndarray:
    """Relative errors of the n = 8 buckling load of a short clamped cylinder, against elements of degree 10."""
    case, loads = _tube(49, "clamped"), []
    for refinement, order in [(refinement, degree) for refinement in REFINEMENTS] + [(8, 10)]:
        model = ShellModel(case, refinement, order)
        loads.append(Harmonics(model, model.prestress(model.forces(False)), case.pressure).root(8).load)
    return np.abs(np.array(loads[:-1]) / loads[-1] - 1)


def junction_length(half_width: float = 8.0, degree: int = 4, nu: float = 0.3) -> float:
    """Bend a strip of unit thickness that is flush with one face of a tall block; return its extra length."""
    grade = np.array([0.004, 0.02, 0.1, 0.4, 1.0])
    xs = np.concatenate([-half_width * grade[::-1], [0], 3 * grade])
    ys = np.concatenate([1 - grade[::-1], [1], 1 + 2 * half_width * grade])
    xi, weight = gauss(degree + 1)
    value, slope, _ = shape_functions(xi, degree, smooth=False)
    law = np.array([[1 - nu, nu, 0], [nu, 1 - nu, 0], [0, 0, 0.5 - nu]]) / ((1 + nu) * (1 - 2 * nu))
    local, row = np.array([0, degree, *range(1, degree)]), degree * (len(ys) - 1) + 1
    size = 2 * row * (degree * (len(xs) - 1) + 1)
    blocks, unknowns, load = [], [], np.zeros(size)
    for i, width in enumerate(np.diff(xs)):
        for j, height in enumerate(np.diff(ys)):
            if xs[i] >= 0 and ys[j] >= 1:
                continue
            dx, dy = np.kron(slope, value) * 2 / width, np.kron(value, slope) * 2 / height
            strain = np.array([np.hstack([dx, 0 * dx]), np.hstack([0 * dy, dy]), np.hstack([dy, dx])])
            area = np.kron(weight, weight) * width * height / 4
            blocks.append(np.einsum("aqi,ab,bqj,q->ij", strain, law, strain, area, optimize=True))
            nodes = (i * degree + local)[:, None] * row + j * degree + local
            unknowns.append(np.concatenate([2 * nodes.ravel(), 2 * nodes.ravel() + 1]))
            if i == len(xs) - 2:
                load[2 * nodes[1]] += (12 * (ys[j] + height * (xi + 1) / 2 - 0.5) * weight * height / 2) @ value
    free = np.setdiff1d(unknowns, [1, *range(0, 2 * row, 2)])
    stiffness = assemble(np.array(blocks), np.array(unknowns), size)[free][:, free]
    return float(load[free] @ spsolve(stiffness.tocsc(), load[free]) / (12 * (1 - nu**2)) - xs[-1])


def _junction() -> Iterator[Comparison]:
    source = "plane-strain finite elements of a strip and a block"
    yield Comparison(
        "Length of wall that bends under a wide ring, over t", JUNCTION_LENGTH, junction_length(), 1, source
    )


def run() -> Iterator[Comparison]:
    yield from _limits()
    errors = _errors(4)
    yield Comparison("Order of convergence, degree 4", np.log2(errors[-2] / errors[-1]), 6, 5, "2 (degree - 1)")
    for seed in range(6):
        case = random_hull(np.random.default_rng(seed))
        operators, critical = Operators(unfolded(case).case), ringshell.buckle(case).critical
        loads = {}
        for n in {0, 1, 2, 3, 5, 9, 17, 33, *range(max(critical.waves - 1, 0), critical.waves + 2)}:
            stiffness, geometric = operators.stiffness(n).toarray(), operators.geometric(n).toarray()
            softening = eigh(-geometric, stiffness, eigvals_only=True)[-1]
            loads[n] = 1 / softening if softening > 0 else np.inf
        n, source = min(loads, key=loads.__getitem__), "Dense LAPACK solver"
        yield Comparison(f"Random hull {seed}, critical load", critical.load_factor, loads[n], 0.1, source)
        yield Comparison("Its n, plus one", critical.waves + 1, n + 1, 0, source)
    yield from _junction()


def plot(folder: Path) -> list[Path]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5, 3.5), layout="constrained")
    axes = figure.subplots()
    for degree in (3, 4):
        axes.loglog(REFINEMENTS, _errors(degree), "o-", label=f"degree {degree}")
    axes.set(xlabel="Parts to each element", ylabel="Relative error of the buckling load")
    axes.set_xticks(REFINEMENTS, map(str, REFINEMENTS))
    axes.set_xticks([], minor=True)
    axes.legend()
    figure.savefig(path := folder / "shell-convergence.png", dpi=100)
    return [path]
