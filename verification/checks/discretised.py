"""Each method against its closed form under the same assumptions, on geometry A of the closed forms."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import ringshell
from ringshell import basin
from ringshell import formulas as f
from ringshell.methods.basin.reynolds import PeriodicBay
from verification.checks.closed_forms import RINGS, TILT, YIELD, A
from verification.records import Comparison

TITLE = "The Model Basin methods, discretised"
DIVISIONS = (10, 20, 40, 80)


def _hull(centroid_radius: float) -> ringshell.Case:
    return ringshell.make_case(
        units="in-psi",
        material={"youngs_modulus": 30e6, "poisson_ratio": 0.3},
        segment=[{"shape": "cylinder", "radius": 100, "thickness": 1, "length": 400}],
        rings=[
            {
                "spacing": 20,
                "side": "inside" if centroid_radius < 100 else "outside",
                "area": 8,
                "centroid_radius": centroid_radius,
                "inertia": 40,
            }
        ],
        ends={"start": "simple", "end": "simple"},
        load={"pressure": 1000},
    )


def _errors() -> np.ndarray:
    exact = f.pulos_salerno(A, 1000).frame_bending
    return np.abs([basin.beam_column(A, 1000, divisions=k).axial_bending[0, 0] / exact - 1 for k in DIVISIONS])


def run() -> Iterator[Comparison]:
    for bow in (0.0, 0.05):
        found, exact = basin.beam_column(A, 1000, bow), f.pulos_salerno(A, 1000, bow)
        source = "15'-18'" if bow else "15-18"
        yield Comparison(
            f"Differences, bow {bow}: frame bending", found.axial_bending[0, 0], exact.frame_bending, 0.1, source
        )
        yield Comparison("Mid-bay hoop stress", found.hoop_membrane[0, 100], exact.midbay_hoop_membrane, 0.1, source)
    yield Comparison(
        "Axisymmetric buckling",
        found.buckling_pressure,
        f.salerno_pulos_buckling(A),
        None,
        "39",
        "Equation 39 leaves out modes that are odd about mid-bay",
    )
    stiff = replace(A, effective_area=800.0)
    found = basin.beam_column(stiff, 0).buckling_pressure
    yield Comparison("The same, with frames too stiff for those", found, f.salerno_pulos_buckling(stiff), 0.1, "39")
    row = basin.beam_column(replace(A, spacing=np.full(21, 20.0)), 1000, ends="clamped").axial_bending[10, 0]
    yield Comparison("Middle of 21 bays: frame bending", row, f.pulos_salerno(A, 1000).frame_bending, 0.1, "17")
    bare = f.Bay(100, 1, 19, 30e6)
    found = basin.beam_column(bare, 0, ends="simple").buckling_pressure
    yield Comparison("A simply supported bay buckles", found, f.lunchick_axisymmetric(bare, 30e6, 30e6, 2), 0.1, "49")
    errors = _errors()
    yield Comparison("Order of the differences", np.log2(errors[-2] / errors[-1]), 2, 2, "Central differences")

    for radius, expected in ((95, (2444.36, 2358.82)), (105, (2181.56, 2004.89))):
        old, new = (basin.kendrick(_hull(radius), [2, 3], historical).spectrum for historical in (True, False))
        for a, b, value in zip(old, new, expected, strict=True):
            name = f"Kendrick, frames at {radius}, n = {a.waves}"
            yield Comparison(f"{name}, five terms", a.pressure, value, 0.1, "Check value of 138-143")
            yield Comparison(f"{name}, converged", b.pressure, value, None, "The same", "What truncation costs")

    weightless = f.Bay(100, 1, 20, 30e6)
    for torsion, n in ((0, 14), (2, 16), (1e9, 20)):
        found = PeriodicBay(weightless, (0, 0, 0, torsion)).root(n)[0]
        series = f.reynolds_series(weightless, n, 0, 0, 0, torsion, terms=2001)
        yield Comparison(f"Reynolds, frames of no area, K = {torsion:g}", found, series, 0.1, "62")
    for offset, n in ((-5, 9), (5, 10)):
        found, series = PeriodicBay(A, (offset, 40, 5, 2)).root(n)[0], f.reynolds_series(A, n, offset, 40, 5, 2)
        note = "The series keeps only the diagonal of the varying prestress"
        yield Comparison(f"Reynolds, frames offset {offset}", found, series, None, "62", note)

    yield Comparison(
        "Galletly-Bart, one term", basin.galletly_bart_pressure(A, 19, 1, True), f.galletly_bart(A, 19), 0.1, "126"
    )
    for n, clamped in ((14, False), (19, True)):
        amplitude = f.out_of_roundness(A, n, 700, YIELD, clamped)
        found = basin.galletly_bart_yield(A, n, amplitude, YIELD, 1, clamped)
        yield Comparison(f"Its first yield, {'clamped' if clamped else 'simple'}", found, 700, 0.1, "132")
    found = basin.galletly_bart_pressure(weightless, 20, 400, True)
    yield Comparison("Galletly-Bart, 400 terms, clamped", found, 3652.80, 0.1, "Check value, exact")

    for table in (2, 3):
        found, exact = (
            basin.tilted_web(RINGS[table], 3386, TILT, averaged=True),
            f.wenk_kennard(RINGS[table], 3386, TILT),
        )
        yield Comparison(
            f"Tilted web {table}, mean force: M0", found.moments.root, exact.root, 0.1, "DTMB 1073, 45 and 47"
        )
        yield Comparison("Md", found.moments.flange, exact.flange, 0.1, "DTMB 1073, 44 and 46")
    found = basin.tilted_web(RINGS[2], 1, TILT, averaged=True).buckling_force
    yield Comparison("Its buckling force", found, f.wenk_kennard_buckling(RINGS[2]), 0.1, "DTMB 1073, 49")
    found, exact = basin.tilted_web(RINGS[2], 1, TILT), f.wenk_kennard(RINGS[2], 1, TILT, "first")
    yield Comparison("Varying force, lightly loaded: M0", found.moments.root, exact.root, 0.1, "DTMB 1073, 23")


def plot(folder: Path) -> list[Path]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5, 3.5), layout="constrained")
    axes = figure.subplots()
    axes.loglog(DIVISIONS, _errors(), "o-")
    axes.set(xlabel="Divisions of the bay", ylabel="Relative error of the frame bending stress")
    axes.set_xticks(DIVISIONS, map(str, DIVISIONS))
    axes.set_xticks([], minor=True)
    figure.savefig(path := folder / "difference-convergence.png", dpi=100)
    return [path]
