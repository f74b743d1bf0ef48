"""Barrels, spheroids, tables of points and double walls, of steel with the pressure on the mid-surface."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ringshell
from verification.records import Comparison

TITLE = "Doubly curved hulls and double walls"
CASES = Path(__file__).parents[1] / "cases"
E, NU = 200_000.0, 0.3
CLASSICAL = E / math.sqrt(3 * (1 - NU**2))  # times t²/R, the force at which a wall of radius R across it buckles
SIMPLE = {"start": "simple", "end": "simple"}
SMALL = 1e-4  # a pressure with no beam-column effect
WEB_CORE = 19.774  # at n = 3


def hull(segment: dict, surface: str = "middle", **tables) -> ringshell.Case:
    material, load = {"youngs_modulus": E, "poisson_ratio": NU}, {"pressure": SMALL, "surface": surface}
    return ringshell.make_case(units="mm-MPa", material=material, segment=[segment], load=load, **tables)


def spheroid(a: float, b: float, t: float) -> dict:
    """Of half length a and radius b."""
    return {"shape": "spheroid", "length": 2 * a, "radius": b, "thickness": t}


def _critical(case: ringshell.Case) -> float:
    return ringshell.buckle(case, critical_only=True).critical.pressure


def _membrane(name: str, case: ringshell.Case, x: float, along: float, around: float) -> Iterator[Comparison]:
    """``along`` and ``around`` are the principal radii at x."""
    at, t = ringshell.stress(case, "shell").stations, case.segment[0].thickness
    exact = {"axial": around / 2, "hoop": around * (1 - around / (2 * along))}
    for way, force in exact.items():
        found = np.interp(x, at.x, getattr(at, f"{way}_outer") + getattr(at, f"{way}_inner")) / 2
        yield Comparison(f"{name}: {way} stress", found / SMALL, -force / t, 0.1, "Membrane theory")


def _stresses() -> Iterator[Comparison]:
    for name, a, b in (("Prolate", 1500, 500), ("Oblate", 250, 500)):
        g = math.hypot(a * math.sqrt(0.75), b * 0.5)  # half way from the equator to a pole
        yield from _membrane(f"{name} spheroid", hull(spheroid(a, b, 0.5)), a / 2, g**3 / (a * b), g * b / a)
    waisted = {"shape": "barrel", "radius": 600, "mid_radius": 500, "length": 1000, "thickness": 0.5}
    yield from _membrane("Waisted barrel", hull(waisted, ends=SIMPLE), 500, -(500**2 + 100**2) / 200, 500)


def _thin_limits() -> Iterator[Comparison]:
    sphere = _critical(hull(spheroid(500, 500, 1)))
    yield Comparison("A spheroid that is a sphere, R/t = 500", sphere, 2 * CLASSICAL / 500**2, 0.2, "Zoelly")
    oblate = _critical(hull(spheroid(250, 500, 0.05)))
    yield Comparison("Oblate spheroid, 1:2", oblate, 2 * CLASSICAL * (0.05 / 1000) ** 2, 1.5, "Zoelly, at the crown")
    # The equator buckles when its hoop force, p b (1 - b²/2a²), is the classical one for the meridian's radius a²/b.
    # The buckle's length adds a part in √t, which two thicknesses remove.
    for a, b in ((1000, 500), (1500, 500)):
        thick, thin = (_critical(hull(spheroid(a, b, t))) / t**2 for t in (0.4, 0.1))
        name, source = f"Prolate spheroid, {a // b}:1, p/t² as t tends to 0", "Local buckling of the equator"
        yield Comparison(name, 2 * thin - thick, 2 * CLASSICAL / (2 * a**2 - b**2), 1, source)


def _shallow_barrels() -> Iterator[Comparison]:
    """Shallow-shell theory, with one half wave along a simply supported barrel in a membrane state."""
    radius, length, t = 1000.0, 300.0, 0.25
    m, n = math.pi / length, np.arange(2, 400) / radius
    for name, along in (("Bulging", 20_000), ("Waisted", -20_000)):
        k4, rise = (m**2 + n**2) ** 2, length**2 / (8 * along)
        stiffness = E * t**3 / (12 * (1 - NU**2)) * k4 + E * t * (m**2 / radius + n**2 / along) ** 2 / k4
        exact = (stiffness / (radius * (m**2 / 2 + n**2 * (1 - radius / (2 * along))))).min()
        barrel = {"shape": "barrel", "radius": radius - rise, "meridian_radius": along, "length": length}
        found = _critical(hull(barrel | {"thickness": t}, ends=SIMPLE))
        yield Comparison(f"{name} barrel, shallow", found, exact, 1, "Donnell's equations for a shallow toroid")


def _against_solid() -> Iterator[Comparison]:
    rings = [{"spacing": 300, "side": "inside", "web_height": 20, "web_thickness": 4}]
    waisted = {"shape": "barrel", "radius": 500, "bulge": -40, "length": 900, "thickness": 4}
    angles = np.linspace(0, math.pi, 21)
    points = np.column_stack([750 * (1 - np.cos(angles)), 400 * np.sin(angles).round(12)]).tolist()
    table = hull({"shape": "meridian", "points": points, "thickness": 4}, "wetted")
    pairs = {
        "Spheroid with rings": [hull(spheroid(750, 400, 4), "wetted", rings=rings)] * 2,
        "Waisted barrel with rings": [hull(waisted, "wetted", rings=rings, ends=SIMPLE)] * 2,
        "21 points, against their spheroid": [table, hull(spheroid(750, 400, 4), "wetted")],
    }
    for name, (case, other) in pairs.items():
        shell = ringshell.buckle(case, method="shell", critical_only=True).critical
        solid = ringshell.buckle(other, [shell.waves], "solid").critical
        yield Comparison(f"{name} (n = {shell.waves})", shell.pressure, solid.pressure, 2, "The solid method")


def _double_walls() -> Iterator[Comparison]:
    found = ringshell.buckle(ringshell.load_case(CASES / "web-core.toml"), [3], "shell").critical.pressure
    yield Comparison("Web-core sandwich, n = 3", found, WEB_CORE, 3, "3D elasticity, by a separate program")


def run() -> Iterator[Comparison]:
    for rows in (_stresses, _thin_limits, _shallow_barrels, _against_solid, _double_walls):
        yield from rows()
