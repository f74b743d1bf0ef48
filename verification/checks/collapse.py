"""Collapse and nonlinear buckling against 3D finite elements, published solutions and closed forms."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path

import ringshell
from verification.records import Comparison

TITLE = "Collapse and nonlinear buckling"
CASES = Path(__file__).parents[1] / "cases"
MOST_HIGH, MOST_LOW = 2.0, 3.0  # per cent, against CalculiX
_BOSOR5_CURVE = (
    (0.3889, 70), (0.46, 80), (0.54, 90), (0.6, 96), (0.65, 100), (0.7, 103.5),
    (0.78, 107), (0.9, 115), (1.2, 118), (1.8, 124), (2.2, 125),
)  # fmt: skip


def bosor5_hull() -> ringshell.Case:
    t, inner, flange = 0.822, 44.214, 0.261
    ring = {"at": [11.47 * i for i in range(8)], "side": "inside", "web_thickness": 0.346}
    ring |= {"web_height": inner - 37.364 - flange / 2, "flange_width": 4.46, "flange_thickness": flange}
    curve = [[strain / 100, 1000 * stress] for strain, stress in _BOSOR5_CURVE]
    return ringshell.make_case(
        units="in-psi",
        material={"youngs_modulus": 18e6, "poisson_ratio": 0.3, "curve": curve},
        segment=[{"shape": "cylinder", "radius": inner + t / 2, "thickness": t, "length": 86}],
        rings=[ring],
        ends={"start": "symmetry", "end": "symmetry"},
        load={"pressure": 1000, "surface": "inner"},
    )


def shallow_cap(slenderness: float, poisson: float) -> ringshell.Case:
    """A clamped cap with r/t = 100, under the classical buckling pressure of the whole sphere."""
    root = math.sqrt(3 * (1 - poisson**2))
    rise = slenderness**2 / (4 * root)
    return ringshell.make_case(
        units="mm-MPa",
        material={"youngs_modulus": 2e5, "poisson_ratio": poisson},
        segment=[{"shape": "spherical-cap", "radius": math.sqrt(200 * rise - rise**2), "height": rise, "thickness": 1}],
        ends={"end": "clamped"},
        load={"pressure": 2 * 2e5 * 1e-4 / root},
    )


def _calculix() -> Iterator[Comparison]:
    with open(CASES / "collapse.csv", newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            result = ringshell.collapse(ringshell.load_case(CASES / f"{row['case']}.toml"))
            computed = getattr(result, row["result"]).pressure
            name, expected = f"{row['case']}: {row['result']}", float(row["pressure"])
            yield Comparison(name, computed, expected, MOST_HIGH, row["source"], percent_low=MOST_LOW)


def _published() -> Iterator[Comparison]:
    limit = ringshell.collapse(bosor5_hull()).axisymmetric_limit.pressure
    source = "Bushnell's BOSOR5 sample: equilibrium at 2800 psi, none at 2850"
    note = "The middle of a bracket that proves no collapse: the path has a knee near it, and rises on (next row)"
    yield Comparison("Plastic T-ring hull: axisymmetric limit", limit, 2825, None, source, note)
    limit = ringshell.collapse(ringshell.vary(bosor5_hull(), {"load.surface": None})).axisymmetric_limit.pressure
    source = "CalculiX 2.20, axisymmetric solids with large strains, by `verification.bosor5_calculix`"
    yield Comparison("The same, as really loaded", limit, 2922, MOST_HIGH, source, percent_low=MOST_LOW)
    for slenderness, expected in ((4, 0.563), (5, 0.615), (6, 0.972), (7, 1.046)):
        snap = ringshell.buckle(shallow_cap(slenderness, 0.3), [0], prebuckling="nonlinear").critical.load_factor
        yield Comparison(
            f"Clamped cap, λ = {slenderness}: snap", snap, expected, 2.0, "Teng & Rotter 1989, second-hand"
        )
    for slenderness, expected, n in ((6, 0.775, 2), (8, 0.766, 4), (10, 0.776, 5), (12, 0.780, 7)):
        mode = ringshell.buckle(shallow_cap(slenderness, 1 / 3), prebuckling="nonlinear").critical
        name, note = f"Clamped cap, λ = {slenderness}: bifurcation", f"n = {mode.waves}; published n = {n}"
        yield Comparison(name, mode.load_factor, expected, 2.0, "Huang 1964, second-hand", note, waves=(mode.waves, n))


def run() -> Iterator[Comparison]:
    yield from _calculix()
    yield from _published()
