"""Spheres, flat caps, joints and elastic ends. The closure tests are in inches and psi, and the rest in mm and MPa."""

import csv
import math
from collections.abc import Iterator

import ringshell
from verification import joints_calculix as contact
from verification.records import Comparison

TITLE = "Heads, joints and ends"
E, NU = contact.MODULUS, contact.POISSON
CYLINDERS = {"2-A": (27.512, 0.508), "4-A": (42.25, 0.965), "6": (15.639, 0.9075)}  # length, and first ring
CLOSURES = {"I": (0.5, 0.5), "III": (2.0, 0.5), "IV": (None, 0.5), "V": (2.0, 2.0)}  # plates; None is clamped
TESTS = {
    "2-A": {"I": 339, "III": 394, "IV": 398, "V": 409},
    "4-A": {"I": 178, "III": 231, "IV": 228, "V": 289},
    "6": {"I": 504, "III": 576, "V": 700},
}
EXTRAPOLATED = "Extrapolated from two widths of seat to none"
NOT_MODELLED = "The model passes no moment, but a real cap bears on the edge of the bore"


def hull(*segments: dict, pressure: float = 1.0, **tables) -> ringshell.Case:
    material = {"youngs_modulus": E, "poisson_ratio": NU, "density": 2700}
    tables = {"material": material, "load": {"pressure": pressure}} | tables
    return ringshell.make_case(units="mm-MPa", segment=list(segments), **tables)


def cylinder(radius: float = 100, thickness: float = 2, length: float = 150) -> dict:
    return {"shape": "cylinder", "radius": radius, "thickness": thickness, "length": length}


def housing(joint: str, cap: float, tube: dict, shape: str = "flat", **tables) -> ringshell.Case:
    head = {"shape": shape, "thickness": cap, "joint": joint}
    return hull(head, tube, head, **tables)


def critical(case: ringshell.Case) -> float:
    return ringshell.buckle(case, critical_only=True).critical.pressure


def contact_rows(joint: str) -> Iterator[tuple[str, str, float, float]]:
    """Each seat and quantity, with the solid method's figure and that of CalculiX with contact.

    A seat's moment goes as its width, so a full one and one a fifth as wide are extrapolated to a line.
    """
    tube = cylinder(contact.BORE + contact.WALL / 2, contact.WALL, contact.LENGTH)
    stations = ringshell.stress(housing(joint, contact.CAP, tube, pressure=contact.PRESSURE), "solid").stations
    clear = (stations.x >= 2 * contact.WALL) & (stations.x <= contact.LENGTH / 2)
    ours = {"cap_centre": stations.axial_inner[0], "tube_peak": stations.von_mises[clear].max()}
    rows = {row["seat"]: row for row in csv.DictReader(contact.TABLE.read_text().splitlines()) if row["joint"] == joint}
    for key, value in ours.items():
        narrow, full = (float(rows[seat][key]) for seat in ("narrow", "full"))
        yield from (("line", key, value, narrow - (full - narrow) / 4), ("full", key, value, full))


def _joints() -> Iterator[Comparison]:
    tube = cylinder(100, 0.5, 150)
    for method in ("shell", "solid"):
        stations = ringshell.stress(housing("seated", 5, tube, pressure=1e-3), method).stations
        centre = (stations.axial_inner[0] - stations.axial_outer[0]) / 2
        plate = 3 * (3 + NU) * 1e-3 * 100**2 / (8 * 5**2)
        yield Comparison(f"Seated cap, bending at its centre ({method})", centre, plate, 0.5, "Simply supported plate")
    ring = E / (4 * (1 - NU**2)) * (0.5 / 100) ** 3
    yield Comparison("Tube between seated caps, buckling", critical(housing("seated", 20, tube)), ring, 2, "3 D / R³")
    sliding = hull(tube, ends={"start": ["radial"], "end": ["radial"]})
    yield Comparison(
        "Tube between plugs, buckling", critical(housing("plug", 20, tube)), critical(sliding), 1, "Ends held radially"
    )
    source = "CalculiX 2.20, axisymmetric, frictionless contact"
    names = {"cap_centre": "stress at the cap's centre", "tube_peak": "largest stress in the tube"}
    for joint in ("seated", "plug"):
        for seat, key, ours, theirs in contact_rows(joint):
            percent, note = (5, EXTRAPOLATED) if seat == "line" else (None, NOT_MODELLED)
            yield Comparison(f"{joint.capitalize()}, {seat} seat, {names[key]}", ours, theirs, percent, source, note)


def _closure_tests() -> Iterator[Comparison]:
    source = "Reynolds and Blumenberg, DTMB 1324, Table 1 (second-hand; Southwell estimates, lengths reconstructed)"
    for name, (length, first) in CYLINDERS.items():
        tube = {"shape": "cylinder", "inner_diameter": 8.118, "thickness": 0.035, "length": length}
        rings = {"spacing": 1.152, "first": first, "side": "outside", "web_height": 0.169, "web_thickness": 0.086}
        for closure, tested in TESTS[name].items():
            start, end = ([{"shape": "flat", "thickness": plate}] if plate else [] for plate in CLOSURES[closure])
            case = ringshell.make_case(
                units="in-psi",
                material={"youngs_modulus": 30e6, "poisson_ratio": 0.3},
                segment=[*start, tube, *end],
                rings=[rings],
                ends={} if start else {"start": "clamped"},
                load={"pressure": tested},
            )
            found = ringshell.buckle(case, [2, 3, 4], critical_only=True).critical
            title = f"Cylinder {name}, closure {closure} (n = {found.waves})"
            yield Comparison(title, found.pressure, tested, 12, source)


def run() -> Iterator[Comparison]:
    sphere = hull({"shape": "sphere", "radius": 100, "thickness": 1})
    yield Comparison("Sphere, buckling", critical(sphere), 2 * E * 0.01**2 / math.sqrt(3 * (1 - NU**2)), 1, "Zoelly")
    yield from _joints()
    beta = (3 * (1 - NU**2)) ** 0.25 / math.sqrt(100 * 2)
    spring = {"rotational_stiffness": 2 * beta * E * 2**3 / (12 * (1 - NU**2))}  # the tube's own: half the moment
    load = {"pressure": 1e-3, "kind": "lateral", "surface": "middle"}
    case = hull(cylinder(length=300), ends={"start": spring, "end": spring}, load=load)
    for method in ("shell", "solid"):
        stations = ringshell.stress(case, method).stations
        found, half = (stations.axial_outer[0] - stations.axial_inner[0]) / 2, 6 / 2**2 * 1e-3 / (4 * beta**2)
        yield Comparison(f"End on a rotational spring, bending ({method})", found, half, 2, "Beam on a foundation")
    yield from _closure_tests()
