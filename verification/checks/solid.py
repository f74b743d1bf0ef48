"""The solid method against Lamé's solutions, the shell method, and the separately computed 3D pressures."""

import csv
import math
from collections.abc import Iterator

import numpy as np

import ringshell
from verification.checks.shell_against_3d import CASES
from verification.records import Comparison

TITLE = "The solid method"
STEEL = {"youngs_modulus": 200e3, "poisson_ratio": 0.3}
HULLS = ("plain-clamped", "long-tube", "hemisphere-heads", "cone", "thick-tube")  # small enough to scan every n


def hull(*segments: dict, **tables) -> ringshell.Case:
    return ringshell.make_case(units="mm-MPa", material=STEEL, segment=list(segments), load={"pressure": 1}, **tables)


def run() -> Iterator[Comparison]:
    a, b = 60.0, 100.0
    size = {"outer_diameter": 2 * b, "thickness": b - a}
    tube = hull({"shape": "cylinder", "length": 400, **size}, ends={"start": "symmetry", "end": "symmetry"})
    bay, k = ringshell.stress(tube, "solid").midbay, -(b**2) / (b**2 - a**2)
    yield Comparison("Thick tube, inner hoop stress", bay.hoop_inner, 2 * k, 0.1, "Lamé")
    yield Comparison("Thick tube, outer hoop stress", bay.hoop_outer, k * (1 + a**2 / b**2), 0.1, "Lamé")
    yield Comparison("Thick tube, axial stress", bay.axial_outer, k, 0.1, "Lamé")
    half = {"shape": "hemisphere", **size}
    pole = ringshell.stress(hull(half, half), "solid").stations.hoop_inner[0]
    yield Comparison("Thick sphere, inner stress at the pole", pole, -1.5 * b**3 / (b**3 - a**3), 0.5, "Lamé")

    half = {"shape": "hemisphere", "radius": 100, "thickness": 0.5}
    sphere = ringshell.buckle(hull(half, half), [0, 1, 2], "solid").critical.pressure
    yield Comparison("Sphere, R/t = 200", sphere, 2 * 200e3 / 200**2 / math.sqrt(3 * 0.91), 1, "Zoelly")

    head = hull({"shape": "ellipsoidal", "radius": 100, "thickness": 1}, ends={"end": "clamped"})
    shell, solid = (ringshell.buckle(head, [0, 1, 2], method).spectrum for method in ("shell", "solid"))
    for thin, thick in zip(shell, solid, strict=True):
        yield Comparison(f"2:1 ellipsoidal head, n = {thin.waves}", thick.pressure, thin.pressure, 1, "shell method")
    thin, thick = (ringshell.stress(head, method).stations for method in ("shell", "solid"))
    crown = [float(np.mean([s.hoop_outer[0], s.hoop_inner[0]])) for s in (thick, thin)]
    yield Comparison("2:1 ellipsoidal head, stress at the crown", *crown, 1, "shell method")

    with open(CASES / "buckling.csv") as file:
        for row in csv.DictReader(file):
            if row["critical"] and row["case"] in HULLS:
                case = ringshell.load_case(CASES / f"{row['case']}.toml")
                found, name = ringshell.buckle(case, method="solid").critical, row["case"]
                source = "3D elasticity, a separate program"
                yield Comparison(f"{name}, critical pressure", found.pressure, float(row["pressure"]), 0.5, source)
                yield Comparison(f"{name}, the critical n", found.waves, int(row["waves"]), 0, source)
